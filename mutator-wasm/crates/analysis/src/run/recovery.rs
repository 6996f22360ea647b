//! Dafny verifies nothing in a file that has one syntax or type error. This leaves out the
//! members at fault, round by round, so that the others can go on.

use super::baseline::{Baseline, Fault};
use mutator_batch::{Layout, Omission, Settings};
use mutator_model::verifier::Message;
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, MemberKind};

/// Dafny reports errors in passes, and each omission can uncover more.
pub(crate) const MAX_ROUNDS: usize = 8;

pub(crate) struct Recovery<'a> {
    program: &'a Program,
    pub settings: Settings,
    pub baseline: Baseline,
}

impl<'a> Recovery<'a> {
    pub fn new(program: &'a Program, settings: Settings) -> Self {
        Self { program, settings, baseline: Baseline::default() }
    }

    /// Leaves out what the errors point at. False if there is nothing more to leave out.
    pub fn omit(&mut self, messages: &[Message]) -> bool {
        let before = self.settings.omitted.clone();
        self.baseline.rejections.extend_from_slice(messages);
        if !self.omit_unreadable(messages) {
            messages.iter().for_each(|message| self.omit_culprit(message));
        }
        self.settings.omitted != before
    }

    /// After a lost brace, Dafny's error may lie in an innocent member, so these go first.
    fn omit_unreadable(&mut self, messages: &[Message]) -> bool {
        let mut found = false;
        for id in self.program.member_ids() {
            let member = self.program.member(id);
            let MemberKind::Unreadable { reason } = &member.kind else { continue };
            if self.settings.omitted.insert(id, Omission::Whole).is_none() {
                let own = messages.iter().find(|message| member.span.contains(message.offset));
                let fault =
                    own.cloned().map_or_else(|| Fault::NotChecked(reason.clone()), Fault::Error);
                self.baseline.faults.insert(id, fault);
                found = true;
            }
        }
        let is_unexplained =
            !self.baseline.faults.values().any(|fault| matches!(fault, Fault::Error(_)));
        if found && is_unexplained {
            self.baseline.elsewhere.extend(messages.first().cloned());
        }
        found
    }

    fn omit_culprit(&mut self, message: &Message) {
        let Some(id) = self.program.member_at(message.offset) else { return };
        let member = self.program.member(id);
        let fault = self.lost_name_in(id).map_or_else(|| Fault::Error(message.clone()), leans_on);
        self.baseline.faults.entry(id).or_insert(fault);
        let in_body = member.body.as_ref().is_some_and(|body| body.span().start <= message.offset);
        let omission = if in_body && member.kind != MemberKind::Const {
            Omission::Body
        } else {
            Omission::Whole
        };
        let omitted = self.settings.omitted.entry(id).or_insert(omission);
        *omitted = omission.max(*omitted);
    }

    /// The name of a member that was left out whole, if this one mentions it.
    fn lost_name_in(&self, id: MemberId) -> Option<&str> {
        let lost = self
            .settings
            .omitted
            .iter()
            .filter(|&(&other, &omission)| other != id && omission == Omission::Whole);
        let mut names = lost.map(|(&other, _)| self.program.member(other).name.text.as_str());
        names
            .find(|name| self.program.words(self.program.member(id).span).any(|word| word == *name))
    }

    /// Without a function's body, its users' proofs would fail through no fault of their own.
    pub fn excuse_dependents(&mut self, layout: &Layout<'_>) {
        for &id in self.settings.omitted.keys() {
            for user in layout.dependents(id) {
                self.baseline
                    .faults
                    .entry(user)
                    .or_insert_with(|| leans_on(&self.program.member(id).name.text));
            }
        }
    }

    /// The errors lie outside all members, so nothing can be verified.
    pub fn give_up(&mut self, messages: Vec<Message>) {
        let first = messages.first().map_or(0, |message| message.offset);
        for id in self.program.member_ids() {
            let line = self.program.line_from(first, self.program.member(id).span.start);
            let reason =
                format!("Dafny cannot read the program until the error on {line} is fixed");
            self.baseline.faults.entry(id).or_insert(Fault::NotChecked(reason));
        }
        self.baseline.rejections.extend_from_slice(&messages);
        self.baseline.elsewhere.extend(messages);
    }
}

fn leans_on(name: &str) -> Fault {
    Fault::NotChecked(format!("it uses `{name}`, which has an error"))
}
