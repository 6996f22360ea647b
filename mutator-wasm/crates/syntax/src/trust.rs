//! Where a program takes something on trust.

use crate::Program;
use crate::ast::{FileId, MemberId, MemberKind, Span, Stmt, StmtKind};
use crate::visit::{Node, walk_member};
use mutator_model::Unproved;

impl Program {
    /// Every `assume`, `{:axiom}`, `{:verify false}`, `{:only}`, missing body and `decreases *`.
    pub fn unproved(&self) -> Vec<Unproved> {
        self.file_ids().flat_map(|file| self.unproved_in_file(file)).collect()
    }

    pub fn unproved_in_file(&self, file: FileId) -> Vec<Unproved> {
        let written = self.written_trust(self.file_span(file));
        let bodiless = self.members_in(file).flat_map(|id| self.missing_bodies(id));
        let mut found: Vec<_> = written.into_iter().chain(bodiless).collect();
        found.sort_unstable();
        let describe = |(offset, construct): (usize, &str)| Unproved {
            construct: construct.to_owned(),
            member: self
                .member_at(offset)
                .map_or_else(String::new, |id| self.member(id).qualified_name.clone()),
            line: self.line(offset),
        };
        found.into_iter().map(describe).collect()
    }

    /// The offsets and names of the same constructs in one member.
    pub fn unproved_in(&self, id: MemberId) -> Vec<(usize, &'static str)> {
        let mut found = self.written_trust(self.member(id).span);
        found.extend(self.missing_bodies(id));
        found
    }

    /// Goes by tokens, so that it also sees into `calc` hints and unreadable members.
    fn written_trust(&self, span: Span) -> Vec<(usize, &'static str)> {
        let tokens = self.tokens_in(span);
        let word = |at: usize| tokens.get(at).map_or("", |token| self.text(token.span));
        let construct = |at: usize| match [0, 1, 2, 3].map(|ahead| word(at + ahead)) {
            ["assume", ..] => Some("assume"),
            ["decreases", "*", ..] => Some("decreases *"),
            ["{:", "axiom", ..] | ["@", "Axiom", ..] => Some("{:axiom}"),
            ["{:", "only", ..] | ["@", "VerifyOnly", ..] => Some("{:only}"),
            ["{:", "verify", "true" | "}", _] | ["@", "Verify", "(", "true"] => None,
            ["{:", "verify", ..] | ["@", "Verify", ..] => Some("{:verify false}"),
            _ => None,
        };
        (0..tokens.len()).filter_map(|at| Some((tokens[at].span.start, construct(at)?))).collect()
    }

    fn missing_bodies(&self, id: MemberId) -> Vec<(usize, &'static str)> {
        let member = self.member(id);
        let mut offsets = Vec::new();
        let is_callable = member.is_function() || member.is_method_like();
        let may_be_overridden = member.owner.is_some_and(|owner| {
            self.type_decl(owner).kind == crate::ast::TypeDeclKind::Trait && !member.is_static()
        });
        if is_callable
            && member.body.is_none()
            && !may_be_overridden
            && member.kind != MemberKind::Iterator
        {
            offsets.push(member.keyword.span.start);
        }
        walk_member(member, |node| {
            let Node::Stmt(Stmt { kind, span }) = node else { return false };
            let is_missing = match kind {
                StmtKind::While { body, .. } | StmtKind::Forall { body, .. } => body.is_none(),
                StmtKind::For(for_loop) => for_loop.body.is_none(),
                _ => false,
            };
            offsets.extend(is_missing.then_some(span.start));
            true
        });
        offsets.into_iter().map(|offset| (offset, "no body")).collect()
    }
}
