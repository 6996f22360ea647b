//! Everything that is found out about a job's members and mutants. Each fact is worked out once,
//! when it is first wanted, so the interpreter and Dafny overlap without any fixed order of stages.

use super::baseline::Baseline;
use super::originals::LateOriginals;
use super::questioning::Direct;
use crate::job::Job;
use async_lock::OnceCell;
use futures_util::future::{join, join_all};
use mutator_execution::{Evidence, Kill, Search};
use mutator_model::{Finding, Judged, Judgement, Mutant, Summary};
use mutator_scheduler::{Context, Priority};
use mutator_syntax::ast::{MemberId, MemberKind};
use mutator_triage::{Questions, Standing};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub(super) struct Inquiry<'a> {
    pub cx: Context,
    pub job: &'a Job,
    /// No verdict is sent before this is set.
    pub baseline: OnceCell<Baseline>,
    pub late_originals: LateOriginals,
    /// The mutants of members that verify, or that crashed the verifier.
    pub cases: Vec<Case<'a>>,
    /// The verified members that have cases.
    pub members: BTreeMap<MemberId, Mutated>,
    /// The members whose specifications are checked, each with what the checks find.
    pub questioned: Rc<BTreeMap<MemberId, OnceCell<Direct>>>,
}

pub(super) struct Case<'a> {
    /// Its place in the listing.
    pub index: usize,
    pub mutant: &'a Mutant,
    pub touched: Vec<MemberId>,
    is_specified: bool,
    pub kill: OnceCell<Option<Kill>>,
    pub search: OnceCell<Search>,
    /// `None` inside if time ran out first.
    pub verdict: OnceCell<Option<Judgement>>,
    pub explained: OnceCell<Option<Explained>>,
}

pub(super) struct Explained {
    pub judgement: Judgement,
    pub evidence: Option<Evidence>,
}

#[derive(Default)]
pub(super) struct Mutated {
    /// Indices of the cases that touch the member.
    cases: Vec<usize>,
    /// The members that have cases and whose bodies this one can see.
    pub leans_on: Vec<MemberId>,
    pub standing: OnceCell<Standing>,
    /// Whether it is worth asking Dafny if the contract admits one result for each input.
    pub may_be_complete: OnceCell<bool>,
    pub proved_branches: OnceCell<BTreeSet<usize>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(cx: &Context, job: &'a Job, known: &Baseline) -> Self {
        let (program, layout) = (cx.program(), cx.layout());
        let gets_verdicts = |id: &MemberId| {
            layout.is_checkable(*id)
                && known.faults.get(id).is_none_or(|fault| fault.crash().is_some())
        };
        let (mut cases, mut members) = (Vec::new(), BTreeMap::<_, Mutated>::new());
        let mut specified = BTreeMap::new();
        for (index, mutant) in job.listing.mutants.iter().enumerate() {
            let touched = program.touched(&mutant.edits);
            if touched.iter().all(gets_verdicts) {
                let verified = touched.iter().filter(|id| !known.faults.contains_key(id));
                verified.for_each(|&id| members.entry(id).or_default().cases.push(cases.len()));
                let is_specified = touched.iter().any(|&id| {
                    *specified.entry(id).or_insert_with(|| Questions::of(cx).is_specified(id))
                });
                cases.push(Case::new(index, mutant, touched, is_specified));
            }
        }
        for id in members.keys().copied().collect::<Vec<_>>() {
            for user in layout.dependents(id) {
                members.entry(user).and_modify(|user| user.leans_on.push(id));
            }
        }
        let is_questioned = |&id: &MemberId| {
            let kind = &program.member(id).kind;
            job.is_about(id) && !matches!(kind, MemberKind::Field | MemberKind::Unreadable { .. })
        };
        let questioned = program.member_ids().filter(is_questioned).map(|id| (id, OnceCell::new()));
        let (cx, questioned) = (cx.clone(), Rc::new(questioned.collect()));
        let (baseline, late_originals) = Default::default();
        Self { cx, job, baseline, late_originals, cases, members, questioned }
    }

    /// Lets verdicts out.
    pub async fn confirm(&self, baseline: Baseline) {
        let _ = self.baseline.set(baseline).await;
    }

    /// The baseline, once it speaks of these members too. `None` if time ran out first.
    pub async fn baseline_with(&self, members: &[MemberId]) -> Option<Cow<'_, Baseline>> {
        self.late_originals.added_to(&self.cx, self.baseline.wait().await, members).await
    }

    pub async fn run(&self) -> Summary {
        let verdicts = join_all(self.cases.iter().map(|case| self.verdict(case)));
        join(verdicts, self.report_and_repair()).await;
        self.baseline.wait().await;
        let mut mutants = self.job.listing.mutants.clone();
        for case in &self.cases {
            let explained = case.explained.get().and_then(Option::as_ref);
            let judgement =
                explained.map(|it| &it.judgement).or(case.verdict.get().and_then(Option::as_ref));
            mutants[case.index].judgement = judgement.cloned();
        }
        Summary::of(&mutants)
    }

    /// The member's findings, once they are all out.
    pub async fn reported(&self, id: MemberId) -> Vec<Finding> {
        if self.members.contains_key(&id) {
            // These questions go out with the baseline's.
            join(self.standing(id), join_all(self.cases_of(id).map(|it| self.explained(it)))).await;
            if !self.baseline.wait().await.faults.contains_key(&id) {
                return self.report_on(id).await;
            }
        }
        self.report_on_specification(id).await
    }

    pub fn questions(&self) -> Questions<'_> {
        Questions::of(&self.cx)
    }

    /// The context for work on a mutant. Members with no contract come last.
    pub fn on(&self, case: &Case<'_>, priority: Priority) -> Context {
        self.cx.at(if case.is_specified { priority } else { Priority::Unspecified })
    }

    pub fn cases_of(&self, id: MemberId) -> impl Iterator<Item = &Case<'a>> {
        let indices = self.members.get(&id).into_iter().flat_map(|member| &member.cases);
        indices.map(|&index| &self.cases[index])
    }
}

impl<'a> Case<'a> {
    pub fn new(
        index: usize,
        mutant: &'a Mutant,
        touched: Vec<MemberId>,
        is_specified: bool,
    ) -> Self {
        let (kill, search, verdict, explained) = Default::default();
        Self { index, mutant, touched, is_specified, kill, search, verdict, explained }
    }

    pub fn start(&self) -> usize {
        self.mutant.edits.first().map_or(0, |edit| edit.start)
    }

    pub fn judged(&self, judgement: &Judgement) -> Judged {
        Judged { id: self.mutant.id.clone(), index: self.index, judgement: judgement.clone() }
    }
}
