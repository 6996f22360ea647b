//! Spec helpers: the functions that a specification calls. Changing one would change the spec.

use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::{
    Block, ClauseKind, Expr, ExprKind, Member, MemberId, ProofStep, StmtKind, TypeDeclKind, TypeId,
};
use mutator_syntax::visit::{Node, walk, walk_member};
use mutator_types::{Resolution, Tables, Target};
use std::collections::HashSet;

pub(crate) fn spec_helpers(program: &Program, resolution: &Resolution) -> HashSet<MemberId> {
    let mut mentions =
        Mentions { program, resolution, called: HashSet::new(), unresolved: HashSet::new() };
    for id in program.member_ids() {
        walk_member(program.member(id), |node| mentions.in_code(id, node));
    }
    for (index, decl) in program.types.iter().enumerate() {
        if let TypeDeclKind::Newtype { constraint: Some(constraint), .. }
        | TypeDeclKind::Synonym { constraint: Some(constraint), .. } = &decl.kind
        {
            mentions.in_spec(
                resolution.type_decl(TypeId(index)),
                Node::Expr(&constraint.condition),
                None,
            );
        }
    }
    let is_helper = |&id: &MemberId| {
        let member = program.member(id);
        let stands_for = |&id: &MemberId| resolution.overridden(id).or(resolution.refined(id));
        let mut versions = std::iter::successors(Some(id), stands_for).take(MAX_OVERRIDES);
        member.is_function()
            && (versions.any(|version| mentions.called.contains(&version))
                || mentions.unresolved.contains(member.name.text.as_str())
                || is_automatic_invariant(program, member))
    };
    program.member_ids().filter(is_helper).collect()
}

/// Half-typed traits can extend each other in a cycle.
const MAX_OVERRIDES: usize = 32;

fn is_automatic_invariant(program: &Program, member: &Member) -> bool {
    member.name.text == "Valid" && program.has_automatic_contract(member)
}

struct Mentions<'a> {
    program: &'a Program,
    resolution: &'a Resolution,
    called: HashSet<MemberId>,
    /// Names called where their declaration is not known.
    unresolved: HashSet<&'a str>,
}

impl<'a> Mentions<'a> {
    /// Says whether the walk goes on below the node.
    fn in_code(&mut self, id: MemberId, node: Node<'a>) -> bool {
        let tables = self.resolution.member(id);
        match node {
            // In its own postcondition, a function's name stands for the result being specified.
            Node::Clause(clause) => {
                self.in_spec(tables, node, (clause.kind == ClauseKind::Ensures).then_some(id));
                return false;
            }
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Assert { .. } | StmtKind::Assume(_) | StmtKind::Expect { .. } => {
                    self.in_spec(tables, node, None);
                    return false;
                }
                StmtKind::Calc => self.in_unread(id, stmt.span),
                StmtKind::Modify { frames, .. } => {
                    frames.iter().for_each(|frame| self.in_spec(tables, Node::Expr(frame), None));
                }
                StmtKind::Call { proof, .. } => self.in_proof(tables, proof),
                StmtKind::Assign { assignment, .. }
                | StmtKind::VarDecl { init: Some(assignment), .. } => {
                    self.in_proof(tables, &assignment.proof);
                }
                _ => {}
            },
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Old { .. } | ExprKind::Unchanged { .. } => {
                    self.in_spec(tables, node, None);
                    return false;
                }
                ExprKind::WithProof { step, step_span, .. }
                    if !matches!(**step, ProofStep::LemmaCall(_)) =>
                {
                    let is_reveal =
                        matches!(self.program.words(*step_span).next(), Some("reveal" | "hide"));
                    if !is_reveal {
                        self.in_unread(id, *step_span);
                    }
                }
                ExprKind::Other => self.in_unread(id, expr.span),
                _ => {}
            },
        }
        true
    }

    fn in_proof(&mut self, tables: &Tables, proof: &'a Option<Block>) {
        for stmt in proof.iter().flat_map(|proof| &proof.stmts) {
            self.in_spec(tables, Node::Stmt(stmt), None);
        }
    }

    fn in_spec(&mut self, tables: &Tables, node: Node<'a>, except: Option<MemberId>) {
        walk(node, &mut |node| {
            if let Node::Expr(expr) = node {
                self.note(tables, expr, except);
            }
            true
        });
    }

    fn note(&mut self, tables: &Tables, expr: &'a Expr, except: Option<MemberId>) {
        match (&expr.kind, tables.target(expr.id)) {
            (ExprKind::Call { .. } | ExprKind::Member { .. }, Some(Target::Member(id)))
                if Some(id) != except =>
            {
                self.called.insert(id);
            }
            (ExprKind::Member { name, .. }, None) => drop(self.unresolved.insert(&name.text)),
            _ => {}
        }
    }

    /// Text that has no tree, such as a `calc`, is searched for `name(`.
    fn in_unread(&mut self, id: MemberId, span: Span) {
        let member = self.program.member(id);
        let words: Vec<&str> = self.program.words(span).collect();
        for at in (1..words.len()).filter(|&at| words[at] == "(") {
            let name = words[at - 1];
            if at > 1 && words[at - 2] == "." {
                self.unresolved.insert(name);
            } else if let Some(Target::Member(found)) =
                self.resolution.lookup(member.module, member.owner, name)
            {
                self.called.insert(found);
            }
        }
    }
}
