//! What a user asks to have checked.

use crate::workspace::Analysis;
use mutator_model::{FileReport, RepairEffort, Strategy};
use mutator_scheduler::{Key, Limits};
use mutator_syntax::{Role, ast::MemberId};
use std::collections::HashSet;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Job {
    pub analysis: Analysis,
    /// From [`Analysis::list`], perhaps with some mutants taken out.
    pub listing: FileReport,
    /// The qualified names of the members whose specifications are checked. Absent means all.
    pub members: Option<Vec<String>>,
    pub strategy: Strategy,
    pub repairs: RepairEffort,
    /// For each proof.
    pub time_limit: Duration,
    /// For the whole job, from its start.
    pub deadline: Option<Duration>,
    /// The user's own Dafny flags.
    pub flags: Vec<String>,
}

impl Job {
    pub fn new(analysis: Analysis, listing: FileReport) -> Self {
        let Limits { time_limit, deadline, flags, .. } = Limits::default();
        let (strategy, repairs) = Default::default();
        Self { analysis, listing, members: None, strategy, repairs, time_limit, deadline, flags }
    }

    /// Whether the user asked about this member.
    pub(crate) fn is_about(&self, id: MemberId) -> bool {
        let program = self.analysis.program();
        let member = program.member(id);
        program.file_at(member.span.start).role == Role::Mutated
            && self.members.as_ref().is_none_or(|names| names.contains(&member.qualified_name))
    }

    /// A lemma has no mutants, and the report must still say that it was verified and checked.
    pub(crate) fn list_specified_members(&mut self) {
        let program = self.analysis.program();
        let listed: HashSet<_> = self.listing.members.iter().map(|member| member.span).collect();
        let is_missing = |&id: &MemberId| {
            let member = program.member(id);
            member.body.is_some()
                && (member.is_function() || !member.clauses.is_empty())
                && self.is_about(id)
                && !listed.contains(&member.span)
        };
        let missing = program.member_ids().filter(is_missing).map(|id| program.member_report(id));
        let missing: Vec<_> = missing.collect();
        self.listing.members.extend(missing);
        self.listing.members.sort_by_key(|member| member.span);
    }

    /// The same for two jobs exactly when they give the same events, time allowing.
    pub fn key(&self, salt: impl serde::Serialize) -> Key {
        let Self { analysis, listing, members, strategy, repairs, time_limit, flags, deadline: _ } =
            self;
        Key::of(&(
            analysis.identity(),
            listing,
            members,
            strategy,
            repairs,
            time_limit,
            flags,
            salt,
        ))
    }

    pub fn limits(&self) -> Limits {
        Limits {
            time_limit: self.time_limit,
            deadline: self.deadline,
            flags: self.flags.clone(),
            // `plain` is the oracle, so it takes nothing from earlier runs.
            uses_cache: self.strategy == Strategy::Fast,
        }
    }
}
