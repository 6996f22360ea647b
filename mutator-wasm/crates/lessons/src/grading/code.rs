//! Whether an attempt changed anything but specifications and proofs.

use super::{Listed, Outcome};
use mutator_syntax::ast::{
    Block, ClauseKind, Expr, ExprKind, Member, MemberKind, Span, Stmt, StmtKind, clause_exprs,
};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{Program, Token};
use std::collections::HashSet;

/// The part of a task that a student may not change: the code, the types, and every function that
/// these or a precondition mention, directly or not.
pub struct Given<'a> {
    pub program: &'a Program,
    /// Qualified names.
    members: HashSet<&'a str>,
    /// Every word in the given part. A new member with such a name could change what it means.
    mentioned: HashSet<&'a str>,
}

impl<'a> Given<'a> {
    pub fn of(start: &'a Listed) -> Self {
        let program = &start.program;
        let is_code =
            |member: &&Member| !may_be_spec(member) || start.mutates(&member.qualified_name);
        let members = program.members.iter().filter(is_code).map(|m| m.qualified_name.as_str());
        let mut given = Self { program, members: members.collect(), mentioned: HashSet::new() };
        let in_types = given.fixed_tokens(program).into_iter().map(|t| program.text(t.span));
        let mut unread: Vec<&str> = in_types.collect();
        unread.extend(given.members().flat_map(|member| precondition_words(program, member)));
        while let Some(word) = unread.pop() {
            if !given.mentioned.insert(word) {
                continue;
            }
            for member in program.members.iter().filter(|member| member.name.text == word) {
                if given.members.insert(&member.qualified_name) {
                    unread.extend(program.words(member.span));
                }
            }
        }
        given
    }

    pub fn members(&self) -> impl Iterator<Item = &'a Member> {
        let members = self.program.members.iter();
        members.filter(|member| self.members.contains(member.qualified_name.as_str()))
    }

    pub fn unchanged_in(&self, attempt: &Program) -> Outcome {
        let mut expected = self.fixed_tokens(self.program).into_iter();
        for token in self.fixed_tokens(attempt) {
            let (line, found) = (attempt.line(token.span.start), attempt.text(token.span));
            match expected.next().map(|token| self.program.text(token.span)) {
                Some(word) if word == found => {}
                Some(word) => {
                    return Err(format!("Line {line} has `{found}` where the task has `{word}`."));
                }
                None => return Err(format!("Line {line} adds code, starting with `{found}`.")),
            }
        }
        match expected.next() {
            Some(token) => Err(format!(
                "The code from line {} of the task is missing.",
                self.program.line(token.span.start)
            )),
            None => Ok(()),
        }
    }

    /// The program's tokens without the parts that a student may write.
    fn fixed_tokens<'p>(&self, program: &'p Program) -> Vec<&'p Token> {
        let mut free = Vec::new();
        for member in &program.members {
            let is_given = self.members.contains(member.qualified_name.as_str())
                || self.mentioned.contains(member.name.text.as_str());
            if may_be_spec(member) && !is_given {
                free.push(member.span);
            } else {
                free.extend(Proofs::new(program, member).spans());
            }
        }
        free.sort();
        let mut free = free.into_iter().peekable();
        let is_fixed = |token: &&Token| {
            while free.next_if(|span| span.end <= token.span.start).is_some() {}
            free.peek().is_none_or(|span| !span.contains(token.span.start))
        };
        program.tokens.iter().filter(is_fixed).collect()
    }
}

fn may_be_spec(member: &Member) -> bool {
    member.is_function() || member.kind == MemberKind::Lemma
}

fn precondition_words<'a>(
    program: &'a Program,
    member: &'a Member,
) -> impl Iterator<Item = &'a str> {
    clause_exprs(&member.clauses, ClauseKind::Requires).flat_map(|e| program.words(e.span))
}

/// Finds the specifications and proof steps in one member.
struct Proofs<'a> {
    program: &'a Program,
    member: &'a Member,
    /// Names that can only mean a ghost variable here.
    ghosts: HashSet<&'a str>,
}

impl<'a> Proofs<'a> {
    fn new(program: &'a Program, member: &'a Member) -> Self {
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
        Self { program, member, ghosts: &ghosts - &real }
    }

    fn spans(&self) -> Vec<Span> {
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

    /// An assumption is not one: moving it could make it false.
    fn is_proof(&self, stmt: &Stmt) -> bool {
        let all_proof = |block: &Block| block.stmts.iter().all(|stmt| self.is_proof(stmt));
        match &stmt.kind {
            StmtKind::Assert { .. } | StmtKind::Calc | StmtKind::Reveal => true,
            StmtKind::VarDecl { ghost, .. } | StmtKind::VarPattern { ghost, .. } => *ghost,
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
