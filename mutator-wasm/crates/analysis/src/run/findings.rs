//! A member's findings: first what the checks find, then what its explained mutants add.

use super::inquiry::{Case, Explained, Inquiry};
use super::questioning::{Direct, question};
use futures_util::future::{join, join_all};
use mutator_checks::gap::{self, Gap, MutantGap};
use mutator_checks::{allow::Allowed, unspecified, weak};
use mutator_execution::Evidence;
use mutator_model::{Assessment, Event, Finding, FindingKind, MemberReport, MemberStatus, Verdict};
use mutator_scheduler::Priority;
use mutator_syntax::ast::MemberId;
use mutator_triage::{Standing, assess};
use std::collections::BTreeMap;

impl<'a> Inquiry<'a> {
    pub(super) async fn question_members(&self) {
        join_all(self.questioned.keys().map(|&id| self.direct_findings(id))).await;
    }

    pub(super) async fn direct_findings(&self, id: MemberId) -> Option<&Direct> {
        Some(self.questioned.get(&id)?.get_or_init(|| question(&self.cx, id)).await)
    }

    pub(super) async fn report_on(&self, id: MemberId) -> Vec<Finding> {
        let explain = async |case| Some((case, self.explained(case).await?));
        let (standing, cases) =
            join(self.standing(id), join_all(self.cases_of(id).map(explain))).await;
        let is_unfinished = cases.iter().any(Option::is_none);
        let cases: Vec<_> = cases.into_iter().flatten().collect();
        self.baseline.wait().await;
        let Direct { mut findings, gaps, allowed } =
            self.direct_findings(id).await.cloned().unwrap_or_default();
        let mut allowed = Vec::from_iter(allowed);
        if matches!(standing, Standing::Vacuous | Standing::Unspecified) {
            allowed.extend(self.add_survivors(id, standing, &cases, &mut findings));
        } else {
            let gaps = self.gaps(id, standing, gaps).await;
            for (list, gaps) in [&mut findings, &mut allowed].into_iter().zip(gaps) {
                list.extend(gaps.iter().map(|gap| gap.finding(self.cx.program(), id)));
            }
        }
        let shows_gap_in_user = |(case, explained): &(&Case<'_>, &Explained)| {
            let is_of_user = |evidence: &Evidence| !case.touched.contains(&evidence.member);
            case.touched == [id] && explained.evidence.as_ref().is_some_and(is_of_user)
        };
        let has_gap = cases.iter().any(shows_gap_in_user)
            || !allowed.is_empty()
            || findings.iter().any(|it| matches!(it.kind, FindingKind::Weak | FindingKind::Masked));
        let judgements = cases.iter().map(|(_, explained)| &explained.judgement);
        let assessment = match assess(standing, has_gap, judgements) {
            Assessment::NoGapFound if is_unfinished => Assessment::Undecided,
            other => other,
        };
        let member = MemberReport {
            status: Some(MemberStatus::Verified),
            assessment: Some(assessment),
            allowed: allowed.into_iter().map(|it| Finding { accept: None, ..it }).collect(),
            ..self.cx.program().member_report(id)
        };
        let added_to = cases.iter().filter(|(case, explained)| {
            case.verdict.get().and_then(Option::as_ref) != Some(&explained.judgement)
        });
        let mutants = added_to.map(|(case, explained)| case.judged(&explained.judgement)).collect();
        self.cx.emit(Event::Triage { member, findings: findings.clone(), mutants });
        findings
    }

    /// The open gaps, and those that a comment allows.
    async fn gaps(
        &self,
        id: MemberId,
        standing: Standing,
        mut direct: Vec<Evidence>,
    ) -> [Vec<Gap>; 2] {
        let mutants = self.mutants_with_gaps(id).await;
        let is_in_doubt = direct.is_empty() && mutants.is_empty() && standing == Standing::Open;
        if is_in_doubt && weak::stands_on_contract(&self.cx, id) {
            let own = self.cases_of(id).filter(|case| case.touched == [id]);
            let edits = own.map(|case| case.mutant.edits.clone()).collect();
            direct = weak::by_mutants(&self.cx.at(Priority::Triage), id, edits).await;
        }
        gap::group(self.cx.program(), &direct, mutants)
    }

    /// A function's mutant may show a gap in the contract of a member that uses it. It then counts
    /// for that member, if that has a report of its own.
    async fn mutants_with_gaps(&self, id: MemberId) -> Vec<MutantGap> {
        let sources = self.members[&id].leans_on.iter().chain([&id]);
        let cases: BTreeMap<usize, _> =
            sources.flat_map(|&id| self.cases_of(id)).map(|case| (case.index, case)).collect();
        let shown_here = async |case: &Case<'a>| {
            let Explained { judgement, evidence } = self.explained(case).await?;
            let evidence = evidence.as_ref()?;
            let has_report = self.members.contains_key(&evidence.member);
            let home = if has_report { evidence.member } else { case.touched[0] };
            (home == id).then(|| MutantGap {
                id: case.mutant.id.clone(),
                is_masked: judgement.masked,
                evidence: evidence.clone(),
            })
        };
        join_all(cases.into_values().map(shown_here)).await.into_iter().flatten().collect()
    }

    /// A member with no working contract has one finding for all its survivors. It is returned,
    /// and not added, if a comment allows it.
    fn add_survivors(
        &self,
        id: MemberId,
        standing: Standing,
        cases: &[(&Case<'_>, &Explained)],
        findings: &mut Vec<Finding>,
    ) -> Option<Finding> {
        let is_unexplained = |(_, explained): &&(_, &Explained)| {
            explained.judgement.verdict == Verdict::Alive && explained.evidence.is_none()
        };
        let survivors = cases.iter().filter(is_unexplained).map(|(case, _)| case.mutant.id.clone());
        let (program, mutants) = (self.cx.program(), survivors.collect::<Vec<_>>());
        let kind = match standing {
            Standing::Vacuous => FindingKind::Vacuous,
            _ => FindingKind::Unspecified,
        };
        match findings.iter_mut().find(|finding| finding.kind == kind) {
            Some(finding) => finding.mutants = mutants,
            None if kind == FindingKind::Vacuous => {
                let MemberReport { name, line, .. } = program.member_report(id);
                let message = format!(
                    "No input satisfies the precondition of `{name}`, so any code verifies and nothing can call it."
                );
                findings.push(Finding { mutants, ..Finding::new(kind, &name, line, message) });
            }
            None if mutants.is_empty() => {}
            None => {
                let finding = Finding { mutants, ..unspecified::finding(program, id) };
                if Allowed::of(program, id).has_any() {
                    return Some(finding);
                }
                findings.push(finding);
            }
        }
        None
    }
}
