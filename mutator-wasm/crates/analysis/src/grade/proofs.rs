//! Finds the specifications and proof steps in one member, which a student is free to change.

use mutator_syntax::Program;
use mutator_syntax::ast::{
    Block, ClauseKind, Expr, ExprKind, Member, MemberKind, Span, Stmt, StmtKind,
};
use mutator_syntax::visit::{Node, walk_member};
use std::collections::HashSet;

pub struct Proofs<'a> {
    program: &'a Program,
    member: &'a Member,
    /// Names that can only mean a ghost variable here.
    ghosts: HashSet<&'a str>,
    /// The `assume` statements that must stay where they are: moving one could make it false.
    assumptions: &'a [Vec<&'a str>],
}

impl<'a> Proofs<'a> {
    pub fn new(program: &'a Program, member: &'a Member, assumptions: &'a [Vec<&'a str>]) -> Self {
        let formals = member.params.iter().chain(&member.results).map(|var| &var.name);
        let outer = formals.chain(program.members.iter().map(|member| &member.name));
        let mut real: HashSet<&str> = outer.map(|name| name.text.as_str()).collect();
        let mut ghosts = HashSet::new();
        walk_member(member, |node| {
            match node {
                Node::Stmt(Stmt { kind: StmtKind::VarDecl { ghost, vars, .. }, .. }) => {
                    let names = if *ghost { &mut ghosts } else { &mut real };
                    names.extend(vars.iter().map(|var| var.name.text.as_str()));
                }
                Node::Stmt(Stmt { kind: StmtKind::VarPattern { pattern, .. }, .. }) => {
                    real.extend(program.words(pattern.span));
                }
                _ => {}
            }
            true
        });
        Self { program, member, ghosts: &ghosts - &real, assumptions }
    }

    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = self.member.clauses.iter().map(|clause| clause.span).collect();
        spans.extend(self.result_name().into_iter().flatten());
        walk_member(self.member, |node| {
            match node {
                Node::Stmt(stmt) if self.is_proof(stmt) => spans.push(stmt.span),
                Node::Clause(clause) if !is_lambda_clause(clause.kind) => spans.push(clause.span),
                Node::Expr(Expr { kind: ExprKind::WithProof { step_span, .. }, .. }) => {
                    spans.push(*step_span);
                    return true;
                }
                _ => return true,
            }
            false
        });
        spans
    }

    /// The `(r:` and `)` with which a function names its result for a postcondition.
    fn result_name(&self) -> Option<[Span; 2]> {
        let result = self.member.results.first().filter(|_| self.member.is_function())?;
        let ty = result.ty.as_ref().or(self.member.ty.as_ref())?;
        let before = self.program.tokens_in(Span::new(self.member.span.start, result.span.start));
        let open = Span::new(before.last()?.span.start, ty.span.start);
        Some([open, Span::new(ty.span.end, self.member.signature_end)])
    }

    fn is_proof(&self, stmt: &Stmt) -> bool {
        let all_proof = |block: &Block| block.stmts.iter().all(|stmt| self.is_proof(stmt));
        match &stmt.kind {
            StmtKind::Assert { .. } | StmtKind::Calc | StmtKind::Reveal => true,
            StmtKind::VarDecl { ghost, .. } | StmtKind::VarPattern { ghost, .. } => *ghost,
            StmtKind::Assume(_) => !self
                .assumptions
                .iter()
                .any(|kept| self.program.words(stmt.span).eq(kept.iter().copied())),
            StmtKind::Call { call, .. } => self.calls_lemma(call),
            StmtKind::Assign { targets, .. } => {
                let is_ghost =
                    |target: &Expr| target.as_name().is_some_and(|n| self.ghosts.contains(n));
                !targets.is_empty() && targets.iter().all(is_ghost)
            }
            StmtKind::Forall { clauses, body: Some(body), .. } => {
                !clauses.is_empty() || all_proof(body)
            }
            StmtKind::If { then, otherwise, .. } => {
                all_proof(then) && otherwise.as_ref().is_none_or(|(_, stmt)| self.is_proof(stmt))
            }
            StmtKind::Block(block) => all_proof(block),
            _ => false,
        }
    }

    fn calls_lemma(&self, call: &Expr) -> bool {
        let ExprKind::Call { callee, .. } = &call.kind else { return false };
        let (ExprKind::Name { name, .. } | ExprKind::Member { name, .. }) = &callee.kind else {
            return false;
        };
        let mut named = self.program.members.iter().filter(|m| m.name.text == name.text).peekable();
        named.peek().is_some() && named.all(|member| member.kind == MemberKind::Lemma)
    }
}

/// Inside a body, only a lambda has these, and they are part of its value.
fn is_lambda_clause(kind: ClauseKind) -> bool {
    matches!(kind, ClauseKind::Requires | ClauseKind::Reads)
}
