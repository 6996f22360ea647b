//! What a whole run came to.

use crate::{CheckedFile, ConcernKind, Level, RULES, Rule};
use mutator_model::{MemberStatus, Suggestion, Summary};
use mutator_presentation::{Rank, Status};
use serde::Serialize;
use std::collections::{BTreeMap, HashSet};

#[derive(Clone, Debug, Default)]
pub struct Totals {
    pub files: usize,
    pub summary: Summary,
    /// How many concerns of each sort there are, worst first, without the accepted ones.
    pub open: BTreeMap<Open, usize>,
    pub accepted: usize,
    /// Dafny found an error in an unchanged program.
    pub original_fails: bool,
    pub interrupted: bool,
    /// The run reached `--max-time` with work left.
    pub out_of_time: bool,
    /// Programs that the run ended before it came to.
    pub not_started: usize,
    /// Why the verifier could not do its work, and what to do about it.
    pub failure: Option<String>,
    pub gates: Vec<Gate>,
    /// The members that were still due an assessment.
    pub(crate) unfinished: Vec<String>,
    pub(crate) has_examples: bool,
    pub(crate) has_proved_repair: bool,
    judged_without_mutants: bool,
}

/// All that a gate needs to know about a concern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Open {
    rank: Rank,
    pub kind: ConcernKind,
    pub is_note: bool,
    /// One of its mutants is alive, and not proved equivalent.
    pub has_survivor: bool,
    pub has_masked_mutant: bool,
}

/// A condition that the user asked the run to meet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Gate {
    /// The flag's name: `min-score` or `fail-on`.
    pub name: &'static str,
    pub passed: bool,
    pub message: String,
}

impl Totals {
    pub fn add(&mut self, file: &CheckedFile) {
        self.files += 1;
        self.summary = sum(self.summary, file.summary());
        self.original_fails |= file.report.original_fails();
        self.judged_without_mutants |= file.is_judged_without_mutants();
        self.has_examples |= file.report.members.iter().any(|it| !it.examples.is_empty());
        self.accepted += file.concerns.iter().filter(|concern| concern.accepted).count();
        for concern in file.concerns.iter().filter(|concern| !concern.accepted) {
            self.has_proved_repair |= concern.repairs.iter().any(Suggestion::is_proved);
            let judgements = || file.mutants_of(concern).flat_map(|mutant| &mutant.judgement);
            let open = Open {
                rank: concern.rank,
                kind: concern.kind(),
                is_note: concern.level() == Level::Note,
                has_survivor: judgements().any(|it| Status::of(it).is_open_survivor()),
                has_masked_mutant: judgements().any(|it| it.masked),
            };
            *self.open.entry(open).or_default() += 1;
        }
        let mutated: HashSet<&str> = file.report.mutants.iter().map(|it| &*it.member).collect();
        let unfinished = file.report.members.iter().filter(|member| {
            matches!(member.status, None | Some(MemberStatus::Verified))
                && member.assessment.is_none()
                && (file.is_cut_short || mutated.contains(&*member.name))
        });
        self.unfinished.extend(unfinished.map(|member| member.name.clone()));
    }

    pub fn mutants(&self) -> usize {
        self.summary.judged() + self.summary.unjudged
    }

    pub fn open_of(&self, kind: ConcernKind) -> usize {
        self.open.iter().filter(|(open, _)| open.kind == kind).map(|(_, number)| number).sum()
    }

    pub fn verifier_failed(&self) -> bool {
        self.failure.is_some() || self.summary.error > 0
    }

    /// Such a run passes no gate, and changes no baseline.
    pub fn is_incomplete(&self) -> bool {
        self.interrupted || self.out_of_time || self.verifier_failed()
    }

    /// Whether a mutant was killed or alive. Where there is none, a checked specification counts.
    pub fn has_judged(&self) -> bool {
        self.summary.score.is_some() || (self.mutants() == 0 && self.judged_without_mutants)
    }

    /// The rules of the open concerns, worst first, with their numbers. A rule may come twice.
    pub(crate) fn rules(&self) -> Vec<(Rule, usize)> {
        self.open.iter().map(|(open, &number)| (RULES.of(open.kind), number)).collect()
    }
}

fn sum(a: Summary, b: Summary) -> Summary {
    let (killed, alive) = (a.killed + b.killed, a.alive + b.alive);
    Summary {
        killed,
        alive,
        invalid: a.invalid + b.invalid,
        timeout: a.timeout + b.timeout,
        error: a.error + b.error,
        score: (killed + alive > 0).then(|| killed as f64 / (killed + alive) as f64),
        unjudged: a.unjudged + b.unjudged,
        weak: a.weak + b.weak,
        equivalent: a.equivalent + b.equivalent,
        unspecified: a.unspecified + b.unspecified,
        undecided: a.undecided + b.undecided,
        masked: a.masked + b.masked,
    }
}
