//! A member's findings and assessment, once all of its mutants are explained.

use super::explain::Explained;
use super::{Case, Inquiry};
use futures_util::future::{join, join_all};
use mutator_model::{
    Event, Finding, FindingKind, MemberReport, MemberStatus, Suggestion, SuggestionStatus, Verdict,
};
use mutator_syntax::ast::MemberId;
use mutator_triage::{Standing, assess};

impl<'env> Inquiry<'_, 'env> {
    pub(super) async fn report_on(&self, id: MemberId) {
        let explain = async |case| (case, self.explained(case).await);
        let (standing, cases) =
            join(self.standing(id), join_all(self.cases_of(id).map(explain))).await;
        let report = self.tools.questions.program.member_report(id);
        let findings = match standing {
            Standing::Vacuous | Standing::Unspecified => {
                blanket_finding(&report, standing, &cases).into_iter().collect()
            }
            Standing::Complete | Standing::Open => self.gaps(id, &cases).await,
        };
        let assessment =
            assess(standing, &findings, cases.iter().map(|(_, explained)| &explained.judgement));
        let member = MemberReport {
            status: Some(MemberStatus::Verified),
            assessment: Some(assessment),
            ..report
        };
        let added_to = cases
            .iter()
            .filter(|(case, explained)| case.verdict.get() != Some(&explained.judgement));
        let mutants = added_to.map(|(case, explained)| case.judged(&explained.judgement)).collect();
        (self.send)(Event::Triage { member, findings, mutants });
    }

    async fn gaps(&self, id: MemberId, cases: &[(&Case<'env>, &Explained)]) -> Vec<Finding> {
        let of_kind = async |kind| {
            let shown = cases.iter().filter(|(_, explained)| {
                explained.judgement.masked == (kind == FindingKind::Masked)
            });
            let evidence = shown.filter_map(|(case, explained)| {
                Some((case.mutant.id.clone(), explained.evidence.clone()?))
            });
            let evidence: Vec<_> = evidence.filter(|(_, evidence)| evidence.member == id).collect();
            if evidence.is_empty() {
                return Vec::new();
            }
            self.study(move |tools| mutator_suggest::explain(tools.runner, id, kind, &evidence))
                .await
                .unwrap_or_default()
        };
        let findings =
            join_all([FindingKind::Weak, FindingKind::Masked].map(of_kind)).await.concat();
        join_all(findings.into_iter().map(|finding| self.with_proved_suggestions(finding))).await
    }

    async fn with_proved_suggestions(&self, mut finding: Finding) -> Finding {
        let check = async |suggestion: Suggestion| {
            // A clause that Dafny rejects is no advice at all.
            let is_proved =
                self.prover.holds(self.tools.questions.with_clause(&suggestion.edit)?).await?;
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
    Some(Finding {
        kind,
        member: name.clone(),
        line: member.line,
        message,
        mutants,
        witness: None,
        suggestions: Vec::new(),
    })
}
