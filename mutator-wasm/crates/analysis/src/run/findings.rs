//! A member's findings: first what the checks find, then what its explained mutants add.

use super::inquiry::{Case, Explained, Inquiry};
use futures_util::future::{join, join_all};
use mutator_execution::Evidence;
use mutator_model::{
    Assessment, Event, Finding, FindingKind, MemberReport, MemberStatus, Suggestion,
    SuggestionStatus, Verdict,
};
use mutator_scheduler::Priority;
use mutator_syntax::ast::MemberId;
use mutator_triage::{Standing, assess};
use std::collections::BTreeMap;

impl<'a> Inquiry<'a> {
    /// Sends each member's findings as soon as its checks are done. They need no verdict.
    pub(super) async fn question_members(&self) {
        join_all(self.questioned.keys().map(|&id| self.direct_findings(id))).await;
    }

    async fn direct_findings(&self, id: MemberId) -> &[Finding] {
        let Some(cell) = self.questioned.get(&id) else { return &[] };
        let find = async || {
            let findings = mutator_checks::find(&self.cx.at(Priority::Finding), id).await;
            let member = self.cx.program().member_report(id);
            self.cx.emit(Event::Findings { member, findings: findings.clone() });
            findings
        };
        cell.get_or_init(find).await
    }

    pub(super) async fn report_on(&self, id: MemberId) {
        let explain = async |case| Some((case, self.explained(case).await?));
        let (standing, cases) =
            join(self.standing(id), join_all(self.cases_of(id).map(explain))).await;
        let is_unfinished = cases.iter().any(Option::is_none);
        let cases: Vec<_> = cases.into_iter().flatten().collect();
        self.baseline.wait().await;
        let report = self.cx.program().member_report(id);
        let mut findings: Vec<_> = match standing {
            Standing::Vacuous | Standing::Unspecified => {
                blanket_finding(&report, standing, &cases).into_iter().collect()
            }
            Standing::Complete | Standing::Open => self.gaps(id).await,
        };
        findings.extend_from_slice(self.direct_findings(id).await);
        let shows_gap_in_user = |(case, explained): &(&Case<'_>, &Explained)| {
            let is_of_user = |evidence: &Evidence| !case.touched.contains(&evidence.member);
            case.touched == [id] && explained.evidence.as_ref().is_some_and(is_of_user)
        };
        let has_gap = cases.iter().any(shows_gap_in_user)
            || findings.iter().any(|it| matches!(it.kind, FindingKind::Weak | FindingKind::Masked));
        let assessment =
            assess(standing, has_gap, cases.iter().map(|(_, explained)| &explained.judgement));
        let assessment = match assessment {
            Assessment::NoGapFound if is_unfinished => Assessment::Undecided,
            other => other,
        };
        let member = MemberReport {
            status: Some(MemberStatus::Verified),
            assessment: Some(assessment),
            ..report
        };
        let added_to = cases.iter().filter(|(case, explained)| {
            case.verdict.get().and_then(Option::as_ref) != Some(&explained.judgement)
        });
        let mutants = added_to.map(|(case, explained)| case.judged(&explained.judgement)).collect();
        self.cx.emit(Event::Triage { member, findings, mutants });
    }

    /// A function's mutant may show a gap in the contract of a member that uses it. The finding
    /// then goes to that member, if it has a report of its own.
    async fn gaps(&self, id: MemberId) -> Vec<Finding> {
        let sources = self.members[&id].leans_on.iter().chain([&id]);
        let cases: BTreeMap<usize, _> =
            sources.flat_map(|&id| self.cases_of(id)).map(|case| (case.index, case)).collect();
        let shown_here = async |case: &Case<'a>| {
            let Explained { judgement, evidence } = self.explained(case).await?;
            let evidence = evidence.as_ref()?;
            let home = if self.members.contains_key(&evidence.member) {
                evidence.member
            } else {
                case.touched[0]
            };
            (home == id).then(|| (judgement.masked, (case.mutant.id.clone(), evidence.clone())))
        };
        let shown: Vec<_> =
            join_all(cases.into_values().map(shown_here)).await.into_iter().flatten().collect();
        let of_kind = async |kind| {
            let of_kind =
                shown.iter().filter(|(masked, _)| *masked == (kind == FindingKind::Masked));
            let evidence: Vec<_> = of_kind.map(|(_, evidence)| evidence.clone()).collect();
            if evidence.is_empty() {
                return Vec::new();
            }
            self.cx
                .at(Priority::Triage)
                .run(move |it| mutator_suggest::explain(it.runner(), id, kind, &evidence))
                .await
                .unwrap_or_default()
        };
        let findings =
            join_all([FindingKind::Weak, FindingKind::Masked].map(of_kind)).await.concat();
        let name = &self.cx.program().member(id).qualified_name;
        let filed_here = findings.into_iter().map(|mut finding| {
            if finding.member != *name {
                finding.message = format!("In `{}`: {}", finding.member, finding.message);
                finding.member.clone_from(name);
            }
            self.with_proved_suggestions(finding)
        });
        join_all(filed_here).await
    }

    async fn with_proved_suggestions(&self, mut finding: Finding) -> Finding {
        let check = async |suggestion: Suggestion| {
            // A clause that Dafny rejects is no advice at all.
            let is_proved = self
                .cx
                .at(Priority::Triage)
                .holds(self.questions().with_clause(&suggestion.edit)?)
                .await?;
            let status =
                if is_proved { SuggestionStatus::Proved } else { SuggestionStatus::Unproved };
            Some(Suggestion { status, ..suggestion })
        };
        let checked =
            join_all(std::mem::take(&mut finding.suggestions).into_iter().map(check)).await;
        Finding { suggestions: checked.into_iter().flatten().collect(), ..finding }
    }
}

/// One finding for all the survivors of a member that has no working contract.
fn blanket_finding(
    member: &MemberReport,
    standing: Standing,
    cases: &[(&Case<'_>, &Explained)],
) -> Option<Finding> {
    let is_blanketed = |(_, explained): &&(_, &Explained)| {
        explained.judgement.verdict == Verdict::Alive && explained.evidence.is_none()
    };
    let mutants: Vec<String> =
        cases.iter().filter(is_blanketed).map(|(case, _)| case.mutant.id.clone()).collect();
    let name = &member.name;
    let (kind, message) = match standing {
        Standing::Vacuous => (
            FindingKind::Vacuous,
            format!(
                "No input satisfies the precondition of `{name}`, so any code verifies and nothing can call it."
            ),
        ),
        _ if mutants.is_empty() => return None,
        _ => (
            FindingKind::Unspecified,
            format!(
                "Nothing says what `{name}` should do: it has no `ensures`, and no proof depends on its body."
            ),
        ),
    };
    Some(Finding { mutants, ..Finding::new(kind, name, member.line, message) })
}
