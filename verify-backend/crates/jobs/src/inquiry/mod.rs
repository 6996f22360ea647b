//! Everything that is found out about a job's mutants. Each fact is worked out once, when it is
//! first wanted, so the interpreter and Dafny overlap without any fixed order of stages.

mod explain;
mod findings;
mod verdict;

use crate::Job;
use crate::baseline::Baseline;
use crate::profile::Recorder;
use crate::prover::Prover;
use crate::workers::Workers;
use explain::Explained;
use futures_util::future::{join, join_all};
use mutator_execution::{Runner, Search};
use mutator_model::{Event, Judged, Judgement, KilledBy, Mutant};
use mutator_syntax::ast::MemberId;
use mutator_triage::{Questions, Standing};
use std::collections::BTreeMap;
use tokio::sync::{OnceCell, SetOnce};

/// What the interpreter's threads may borrow.
#[derive(Clone, Copy)]
pub(crate) struct Tools<'env> {
    pub job: &'env Job,
    pub questions: Questions<'env>,
    pub profile: &'env Recorder,
    pub runner: &'env Runner<'env>,
}

pub(crate) struct Inquiry<'a, 'env> {
    tools: Tools<'env>,
    prover: &'a Prover<'a>,
    workers: &'a Workers<'env>,
    send: &'a dyn Fn(Event),
    /// No event is sent before this is set.
    baseline: SetOnce<Baseline>,
    /// The mutants of members that verify, or that crashed the verifier.
    cases: Vec<Case<'env>>,
    members: BTreeMap<MemberId, Subject>,
}

struct Case<'env> {
    /// Its place in the listing.
    index: usize,
    mutant: &'env Mutant,
    touched: Vec<MemberId>,
    kill: OnceCell<Option<KilledBy>>,
    search: OnceCell<Search>,
    verdict: OnceCell<Judgement>,
    explained: OnceCell<Explained>,
}

#[derive(Default)]
struct Subject {
    /// Indices of the cases that touch the member.
    cases: Vec<usize>,
    /// The members that have cases and whose bodies this one can see.
    leans_on: Vec<MemberId>,
    standing: OnceCell<Standing>,
}

impl<'a, 'env> Inquiry<'a, 'env> {
    pub fn new(
        tools: Tools<'env>,
        prover: &'a Prover<'a>,
        workers: &'a Workers<'env>,
        send: &'a dyn Fn(Event),
        known: &Baseline,
    ) -> Self {
        let Questions { program, layout, .. } = tools.questions;
        let gets_verdicts = |id: &MemberId| {
            layout.is_checkable(*id)
                && known.faults.get(id).is_none_or(|fault| fault.crash().is_some())
        };
        let (mut cases, mut members) = (Vec::new(), BTreeMap::<_, Subject>::new());
        for (index, mutant) in tools.job.listing.mutants.iter().enumerate() {
            let touched = program.touched(&mutant.edits);
            if touched.iter().all(gets_verdicts) {
                let verified = touched.iter().filter(|id| !known.faults.contains_key(id));
                verified.for_each(|&id| members.entry(id).or_default().cases.push(cases.len()));
                let (kill, search, verdict, explained) = Default::default();
                cases.push(Case { index, mutant, touched, kill, search, verdict, explained });
            }
        }
        for id in members.keys().copied().collect::<Vec<_>>() {
            for user in layout.dependents(id) {
                members.entry(user).and_modify(|user| user.leans_on.push(id));
            }
        }
        Self { tools, prover, workers, send, baseline: SetOnce::new(), cases, members }
    }

    /// Lets events out.
    pub fn confirm(&self, baseline: Baseline) {
        let _ = self.baseline.set(baseline);
    }

    pub async fn run(&self) {
        let verdicts = join_all(self.cases.iter().map(|case| self.verdict(case)));
        join(verdicts, join_all(self.members.keys().map(|&id| self.report_on(id)))).await;
        self.baseline.wait().await;
    }

    fn cases_of(&self, id: MemberId) -> impl Iterator<Item = &Case<'env>> {
        self.members
            .get(&id)
            .into_iter()
            .flat_map(|subject| &subject.cases)
            .map(|&index| &self.cases[index])
    }
}

impl Case<'_> {
    fn judged(&self, judgement: &Judgement) -> Judged {
        Judged { id: self.mutant.id.clone(), index: self.index, judgement: judgement.clone() }
    }
}
