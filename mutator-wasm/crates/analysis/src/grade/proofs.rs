//! Finds the specifications and proof steps in one member, which a student is free to change.

use mutator_syntax::Program;
use mutator_syntax::ast::{
    Block, ClauseKind, Expr, ExprKind, Member, MemberKind, Name, Span, Stmt, StmtKind,
};
use mutator_syntax::visit::{Node, walk_member};
use std::collections::HashSet;

pub struct Proofs<'a> {
    program: &'a Program,
    member: &'a Member,
    /// Names that can only mean a ghost variable here.
    ghosts: HashSet<&'a str>,
    /// Names that the code uses. A ghost variable with such a name could take its assignments.
    real: HashSet<&'a str>,
    /// The `assume` statements that must stay where they are: moving one could make it false.
    assumptions: &'a [Vec<&'a str>],
}

impl<'a> Proofs<'a> {
    pub fn new(program: &'a Program, member: &'a Member, assumptions: &'a [Vec<&'a str>]) -> Self {
        let formals = member.params.iter().chain(&member.results).map(|var| &var.name);
        let outer = formals.chain(program.members.iter().map(|member| &member.name));
        let mut real: HashSet<&str> = outer.map(|name| name.text.as_str()).collect();
        let (mut ghosts, mut counters) = (HashSet::new(), HashSet::new());
        walk_member(member, |node| {
            match node {
                Node::Stmt(Stmt { kind: StmtKind::VarDecl { ghost, vars, .. }, .. }) => {
                    let names = if *ghost { &mut ghosts } else { &mut real };
                    names.extend(vars.iter().map(|var| var.name.text.as_str()));
                }
                Node::Stmt(Stmt {
                    kind: StmtKind::VarPattern { ghost: false, pattern, .. },
                    ..
                }) => {
                    real.extend(program.words(pattern.span));
                }
                Node::Stmt(Stmt { kind: StmtKind::For(counted), .. }) => {
                    counters.insert(counted.var.name.text.as_str());
                }
                _ => {}
            }
            true
        });
        real.extend(counters);
        Self { program, member, ghosts: &ghosts - &real, real, assumptions }
    }

    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = self.member.clauses.iter().map(|clause| clause.span).collect();
        spans.extend(self.result_name().into_iter().flatten());
        // Another guard says which attributes an answer may use.
        spans.extend(self.member.attributes.iter().map(|attribute| attribute.span));
        walk_member(self.member, |node| {
            match node {
                Node::Stmt(stmt) if self.is_proof(stmt) => spans.push(stmt.span),
                Node::Stmt(stmt) => {
                    spans.extend(self.opening_of_proof(stmt));
                    return true;
                }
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

    /// An `else` that holds only a proof, or labels that only `old@` can point at.
    fn opening_of_proof(&self, stmt: &Stmt) -> Option<Span> {
        match &stmt.kind {
            StmtKind::If { otherwise: Some((word, rest)), .. } if self.is_proof(rest) => {
                Some(*word)
            }
            StmtKind::Labeled { labels, stmt: rest } if !self.jumps_to(labels) => {
                Some(Span::new(stmt.span.start, rest.span.start))
            }
            _ => None,
        }
    }

    fn jumps_to(&self, labels: &[Name]) -> bool {
        let mut jumps = false;
        walk_member(self.member, |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Jump { label: Some(to), .. }, .. }) = node {
                jumps |= labels.iter().any(|label| label.text == to.text);
            }
            true
        });
        jumps
    }

    fn is_proof(&self, stmt: &Stmt) -> bool {
        // A variable that is declared among proof steps can reach no code.
        let is_local = |stmt: &Stmt| match &stmt.kind {
            StmtKind::VarDecl { init, .. } => init.iter().all(|init| {
                self.program.text(init.op_span) != ":-"
                    && !init.values.iter().any(|it| self.may_act(it))
            }),
            _ => false,
        };
        let all_proof =
            |block: &Block| block.stmts.iter().all(|it| self.is_proof(it) || is_local(it));
        match &stmt.kind {
            StmtKind::Assert { .. } | StmtKind::Calc | StmtKind::Reveal => true,
            StmtKind::VarDecl { ghost, vars, .. } => {
                *ghost && vars.iter().all(|var| !self.real.contains(var.name.text.as_str()))
            }
            StmtKind::VarPattern { ghost, pattern, .. } => {
                let is_taken =
                    |word: &str| word.starts_with(char::is_alphabetic) && self.real.contains(word);
                *ghost && !self.program.words(pattern.span).any(is_taken)
            }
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
            StmtKind::Match { cases, .. } => cases.iter().all(|case| all_proof(&case.body)),
            StmtKind::Block(block) | StmtKind::While { body: Some(block), .. } => all_proof(block),
            _ => false,
        }
    }

    /// Whether it mentions a method or makes an object.
    fn may_act(&self, value: &Expr) -> bool {
        let is_method = |word: &str| {
            self.program
                .members
                .iter()
                .any(|it| it.kind == MemberKind::Method && it.name.text == word)
        };
        self.program.words(value.span).any(|word| word == "new" || is_method(word))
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
