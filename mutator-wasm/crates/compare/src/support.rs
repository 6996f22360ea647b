//! Decides an implication: by a short search, then by Dafny, and failing that by a long search.

use crate::implication::{Implication, Part};
use crate::probe::Probe;
use crate::search::{Case, Hints, Search, Tried};
use futures_util::future::{join_all, join4};
use mutator_batch::Obligation;
use mutator_model::CheckKind;
use mutator_scheduler::{Context, Subject};
use mutator_syntax::ast::{ClauseKind, MemberId};

/// What is known about an implication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Support {
    Proved,
    /// Not proved, and true on this many cases.
    Tested(usize),
    /// The given side accepts this case, and the goal rejects it.
    Refuted(Box<Case>),
    /// Dafny proved that no input meets both preconditions, so postconditions cannot be compared.
    NoInput,
    /// Not proved, and one side has a case with numbers that are too large to try.
    OutOfReach,
    /// Neither proved nor testable.
    Unknown,
    OutOfTime,
}

impl Implication {
    /// `cx` is that of the joined program.
    pub async fn decide(self, cx: &Context) -> Support {
        self.settle(cx, self.try_quickly(cx).await).await
    }

    /// A short search, which finds most witnesses and spares Dafny those questions.
    pub async fn try_quickly(self, cx: &Context) -> Tried {
        if Probe::new(cx.parsed(), self).is_evident() {
            return Tried::evident();
        }
        let search = cx.run(move |subject| Search::new(subject.runner(), self).quickly());
        search.await.unwrap_or_default()
    }

    /// Asks Dafny, in one round, and searches at length if that gives no proof.
    pub async fn settle(self, cx: &Context, mut tried: Tried) -> Support {
        let probe = Probe::new(cx.parsed(), self);
        if let Some(case) = tried.witness.take() {
            return Support::Refuted(Box::new(case));
        }
        if tried.is_evident {
            return Support::Proved;
        }
        let counterexample = match self.prove(cx, &probe, &tried).await {
            Ok(support) => return support,
            Err(counterexample) => counterexample,
        };
        let counterexample = counterexample.iter().map(|fact| probe.in_own_names(fact)).collect();
        let hints = Hints { claims: probe.claims_in_own_names(), counterexample };
        match cx.run(move |subject| Search::new(subject.runner(), self).thoroughly(&hints)).await {
            Some(Tried { witness: Some(case), .. }) => Support::Refuted(Box::new(case)),
            _ if cx.is_out_of_time() => Support::OutOfTime,
            Some(Tried { is_incomplete: true, has_simple_doubts: false, .. }) => {
                Support::OutOfReach
            }
            Some(tried) if tried.is_telling() => Support::Tested(tried.agreed),
            _ => Support::Unknown,
        }
    }

    /// Without a proof, gives Dafny's counterexample.
    async fn prove(
        self,
        cx: &Context,
        probe: &Probe<'_>,
        tried: &Tried,
    ) -> Result<Support, Vec<String>> {
        if probe.is_automatic() {
            return Err(Vec::new());
        }
        let ways = probe.obligations();
        let vacuity = probe.vacuity().filter(|_| self.part == Part::Ensures && tried.inputs == 0);
        let holds = async |obligation| cx.holds(obligation).await == Some(true);
        let (counterexample, proofs, is_vacuous, is_sound) = join4(
            cx.counterexample(ways[0].clone()),
            join_all(ways.iter().cloned().map(holds)),
            join_all(vacuity.map(holds)),
            is_sound(cx, probe),
        )
        .await;
        if is_sound && is_vacuous.contains(&true) {
            return Ok(Support::NoInput);
        }
        if is_sound && proofs.contains(&true) {
            return Ok(Support::Proved);
        }
        Err(counterexample)
    }
}

/// Whether a proof of the probe can be believed. It takes the functions that the contracts use at
/// their word, and a false postcondition or an endless recursion in one proves anything.
async fn is_sound(cx: &Context, probe: &Probe<'_>) -> bool {
    let mut used = probe.used().concat();
    used.sort();
    used.dedup();
    let promises = |id: &MemberId| {
        cx.program().member(*id).clauses.iter().any(|clause| clause.kind == ClauseKind::Ensures)
    };
    let is_assumed = |id: &MemberId| match cx.program().member(*id).body {
        None => promises(id),
        Some(_) => !cx.program().unproved_in(*id).is_empty(),
    };
    let checked = used
        .iter()
        .filter(|id| cx.layout().is_checkable(**id) && cx.program().member(**id).body.is_some());
    let proofs = join_all(checked.map(|id| cx.holds(Obligation::Original(*id)))).await;
    // Dafny has been known to verify a function whose postcondition a run shows to be false.
    let promising: Vec<_> = used.iter().copied().filter(promises).collect();
    let is_kept = move |subject: &Subject| {
        let failures =
            promising.iter().filter_map(|id| subject.runner().check_original(*id).failure);
        failures.into_iter().all(|failure| failure.kind != CheckKind::Ensures)
    };
    !used.iter().any(is_assumed)
        && cx.run(is_kept).await == Some(true)
        && proofs.iter().all(|proof| *proof == Some(true))
}
