//! Mutants of functions that specifications use. They are kept out of the score, and each may cost
//! a proof of every user, so Dafny gets only a few unless the user asked about that one function.

use super::inquiry::{Case, Inquiry};
use crate::job::Job;
use futures_util::future::join_all;
use mutator_batch::{Isolation, Obligation};
use mutator_checks::{allow::Allowed, weak::definition};
use mutator_execution::Evidence;
use mutator_model::{
    Event, Finding, FindingKind, Judgement, MemberReport, MemberStatus, Mutant, Strategy, Triage,
    Verdict,
};
use mutator_operators::Lister;
use mutator_scheduler::{Context, Priority};
use mutator_syntax::ast::MemberId;
use std::cell::LazyCell;

/// For each function.
const MAX_MUTANTS: usize = 24;
const MAX_ASKED: usize = 2;
const MAX_PROOFS: usize = 12;

fn is_thorough(job: &Job) -> bool {
    job.members.as_ref().is_some_and(|members| members.len() == 1)
}

pub(super) fn list(cx: &Context, job: &Job) -> Vec<Mutant> {
    let lister = LazyCell::new(|| Lister::new(cx.program(), cx.resolution()));
    let is_wanted = |&id: &MemberId| {
        job.strategy == Strategy::Fast && job.is_about(id) && definition::is_worth_mutating(cx, id)
    };
    let sample = |id| {
        let all = lister.definition_mutants(id);
        let count = if is_thorough(job) { all.len() } else { all.len().min(MAX_MUTANTS) };
        (0..count).map(move |at| all[at * all.len() / count].clone())
    };
    cx.program().member_ids().filter(is_wanted).flat_map(sample).collect()
}

impl<'a> Inquiry<'a> {
    /// The findings of a member with no scored mutants: those of the checks, and what the mutants
    /// of its definition add.
    pub(super) async fn report_on_specification(&self, id: MemberId) -> Vec<Finding> {
        let (program, listing) = (self.cx.program(), &self.job.listing);
        let own = (listing.mutants.len()..).zip(&listing.definition_mutants);
        let own = own.filter(|(_, mutant)| mutant.member == program.member(id).qualified_name);
        let cases: Vec<_> = own.map(|(at, it)| Case::new(at, it, vec![id], false)).collect();
        let values = join_all(cases.iter().map(|case| self.other_value(id, case))).await;
        let mut differing: Vec<_> =
            cases.iter().zip(&values).filter_map(|(case, it)| Some((case, it.as_ref()?))).collect();
        differing.sort_by_key(|(_, evidence)| evidence.complexity());
        let asked = self.affordable(differing.iter().map(|it| it.0));
        let judge = async |case: &Case<'a>| match self.kill(case).await {
            None if asked.contains(&case.index) => self.survival(case).await,
            None if !is_thorough(self.job) => None,
            _ => self.decide(case).await,
        };
        let judgements = join_all(cases.iter().map(judge)).await;
        let Some(direct) = self.direct_findings(id).await else { return Vec::new() };
        let [mut findings, mut allowed] = direct.open_and_allowed(&self.cx, id);
        if cases.is_empty() {
            return findings;
        }
        // A lemma that fails as it stands says nothing about a mutant.
        let (users, baseline) = (self.cx.layout().dependents(id), self.baseline.wait().await);
        if users.iter().chain([&id]).any(|it| baseline.faults.contains_key(it)) {
            return findings;
        }
        let mut mutants = Vec::new();
        for ((case, judgement), value) in cases.iter().zip(judgements).zip(&values) {
            let Some(mut judgement) = judgement else { continue };
            if judgement.verdict == Verdict::Alive {
                judgement.triage = Some(value.as_ref().map_or(Triage::Undecided, |_| Triage::Weak));
                judgement.witness = value.as_ref().map(|evidence| evidence.witness.clone());
            }
            mutants.push(case.judged(&judgement));
        }
        differing.retain(|(case, _)| {
            mutants.iter().any(|it| it.index == case.index && it.judgement.witness.is_some())
        });
        let survivors: Vec<_> = differing.iter().map(|(case, it)| (case.mutant, *it)).collect();
        if let Some(finding) = definition::finding(&self.cx, &survivors) {
            match findings.iter_mut().find(|it| it.kind == FindingKind::Weak) {
                Some(known) => known.mutants = finding.mutants,
                None if !definition::stands_on_lemmas(&self.cx, id) => {}
                None if Allowed::of(program, id).has_any() => {
                    allowed = vec![Finding { accept: None, ..finding }];
                }
                None => findings.push(finding),
            }
        }
        let member = MemberReport {
            status: Some(MemberStatus::Verified),
            allowed,
            ..program.member_report(id)
        };
        self.cx.emit(Event::Triage { member, findings: findings.clone(), mutants });
        findings
    }

    /// Where no run kills the mutant: an input on which it gives another value.
    async fn other_value(&self, id: MemberId, case: &Case<'a>) -> Option<Evidence> {
        self.kill(case).await.is_none().then_some(())?;
        let (cx, edits) = (self.on(case, Priority::Triage), case.mutant.edits.clone());
        cx.run(move |it| it.runner().other_value(id, &edits)).await.flatten()
    }

    fn obligation(case: &Case<'a>) -> Obligation {
        Obligation::Mutant { edits: case.mutant.edits.clone(), isolation: Isolation::Copies }
    }

    /// The indices of the first few that can join a batch at little cost.
    fn affordable<'c>(&self, cases: impl Iterator<Item = &'c Case<'a>>) -> Vec<usize>
    where
        'a: 'c,
    {
        let mut proofs = 0;
        let fits = |case: &&Case<'a>| {
            let plan = self.cx.layout().plan(Self::obligation(case));
            proofs += plan.map_or(MAX_PROOFS + 1, |plan| plan.cost());
            proofs <= MAX_PROOFS && !is_thorough(self.job)
        };
        let valid = cases.filter(|it| self.questions().resolves(&it.mutant.edits) == Some(true));
        valid.take(MAX_ASKED).take_while(fits).map(|case| case.index).collect()
    }

    /// A proof that fails in a batch would need a run of its own to count as a kill, so only
    /// success gives a verdict.
    async fn survival(&self, case: &Case<'a>) -> Option<Judgement> {
        let is_verified =
            self.on(case, Priority::Triage).holds_readily(Self::obligation(case)).await;
        is_verified.then(|| Judgement::by_verifier(Verdict::Alive))
    }
}
