//! Where each member stands, in a few words.

use crate::harness::is_harness;
use crate::{Concern, ConcernKind, Level, Rank, Rule, Rules, Tone};
use indexmap::IndexMap;
use mutator_model::{Assessment, FileReport, FindingKind, MemberReport, MemberStatus};

#[derive(Clone, Debug)]
pub struct MemberSummary<'a> {
    pub name: &'a str,
    pub line: usize,
    /// Absent for a member that only a finding names.
    pub report: Option<&'a MemberReport>,
    /// Absent while nothing is known about it.
    pub standing: Option<Standing>,
    pub rank: Rank,
    /// Worst first.
    pub concerns: Vec<&'a Concern>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Standing {
    /// In lower case.
    pub label: String,
    /// Empty if the member's concerns say it.
    pub meaning: String,
    pub tone: Tone,
}

impl Standing {
    pub const COMPLETE: &str = "allows exactly one result for each input";
    pub const NO_EXAMPLES: &str =
        "There are no examples, so read the contract to see which result that is.";
    pub const NO_GAP_FOUND: &str = "no gap found";

    fn new(label: &str, meaning: &str, tone: Tone) -> Self {
        Self { label: label.into(), meaning: meaning.into(), tone }
    }

    fn of_rule(rule: &Rule, meaning: &str) -> Self {
        Self::new(
            &rule.title,
            meaning,
            if rule.level == Level::Note { Tone::Warn } else { Tone::Bad },
        )
    }
}

/// The members of a report, and those that its concerns name: worst first, then in text order.
pub fn members<'a>(
    report: &'a FileReport,
    source: &str,
    concerns: impl IntoIterator<Item = &'a Concern>,
    rules: &Rules,
) -> Vec<MemberSummary<'a>> {
    let summary = |name, line, report: Option<&'a MemberReport>| {
        let is_last = report.is_some_and(|report| is_harness(report, source));
        let rank = if is_last { Rank::Harness } else { Rank::Clear };
        MemberSummary { name, line, report, standing: None, rank, concerns: Vec::new() }
    };
    let listed = report.members.iter().map(|it| (&*it.name, summary(&it.name, it.line, Some(it))));
    let mut members: IndexMap<&str, MemberSummary> = listed.collect();
    let mut causes: IndexMap<&str, &Concern> = IndexMap::new();
    for concern in concerns {
        for affected in concern.finding.iter().flat_map(|finding| &finding.affects) {
            causes.entry(affected).or_insert(concern);
        }
        if !concern.member.is_empty() {
            let unlisted = || summary(&concern.member, concern.line.unwrap_or(1), None);
            let member = members.entry(&concern.member).or_insert_with(unlisted);
            member.rank = member.rank.min(concern.rank);
            member.concerns.push(concern);
        }
    }
    for member in members.values_mut() {
        let cause = causes.get(member.name).copied();
        member.rank = member.rank.min(cause.map_or(Rank::Harness, |_| Rank::Flawed));
        member.standing = standing(member, cause, rules);
    }
    let mut members: Vec<_> = members.into_values().collect();
    members.sort_by_key(|member| {
        let worst = member.concerns.first().map(|concern| concern.kind());
        (member.rank, worst.is_none(), worst, member.line)
    });
    members
}

/// Good news is given only where no finding or error speaks against it.
fn standing(member: &MemberSummary, cause: Option<&Concern>, rules: &Rules) -> Option<Standing> {
    let told = |concern: &&Concern| match concern.is_usual() {
        true => Standing::new(&concern.rule.title, "", Tone::Plain),
        false => Standing::of_rule(&concern.rule, ""),
    };
    if let Some(worst) = member.concerns.iter().find(|it| it.rule.level != Level::Note) {
        return Some(told(worst));
    }
    if let Some(Concern { rule, member: culprit, .. }) = cause {
        let meaning = format!("Its proof uses `{culprit}`, so it cannot be believed.");
        return Some(Standing::new(
            &format!("affected by {} in {culprit}", rule.title),
            &meaning,
            Tone::Bad,
        ));
    }
    let explained = |kind| {
        let rule = rules.of(kind);
        let is_told = member.concerns.iter().any(|concern| concern.kind() == kind);
        Standing::of_rule(&rule, if is_told { "" } else { &rule.summary })
    };
    let found = |kind| explained(ConcernKind::Finding(kind));
    let Some(report) = member.report else { return member.concerns.first().map(told) };
    Some(match (report.status, report.assessment) {
        (Some(MemberStatus::Failed), _) => explained(ConcernKind::DoesNotVerify),
        (Some(MemberStatus::NotChecked), _) => explained(ConcernKind::NotChecked),
        (_, Some(Assessment::Complete)) if report.examples.is_empty() => {
            Standing::new(Standing::COMPLETE, Standing::NO_EXAMPLES, Tone::Calm)
        }
        (_, Some(Assessment::Complete)) => Standing::new(
            Standing::COMPLETE,
            "Dafny proved that. Only you can tell whether it is the result that you meant.",
            Tone::Calm,
        ),
        (_, Some(Assessment::NoGapFound)) => Standing::new(
            Standing::NO_GAP_FOUND,
            "No check found a gap. That is not a proof that there is none.",
            Tone::Calm,
        ),
        (_, Some(Assessment::Weak | Assessment::Unspecified)) if !report.allowed.is_empty() => {
            let meaning = "A comment says that this spec is meant to allow more than one result.";
            Standing::new("no gap found beyond what a comment allows", meaning, Tone::Calm)
        }
        (_, Some(Assessment::Weak)) => found(FindingKind::Weak),
        (_, Some(Assessment::Unspecified)) => found(FindingKind::Unspecified),
        (_, Some(Assessment::Vacuous)) => found(FindingKind::Vacuous),
        (_, Some(Assessment::Undecided)) => explained(ConcernKind::Undecided),
        (Some(MemberStatus::Verified), None) => Standing::new("verifies", "", Tone::Plain),
        (None, None) => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::*;
    use serde_json::json;

    #[test]
    fn survivors_that_a_comment_allows_are_no_concern() {
        let (mut free, mut gap) = (member("Free", 1), finding("weak", "Free"));
        gap["mutants"] = json!(["a"]);
        (free["assessment"], free["allowed"]) = (json!("weak"), json!([gap]));
        let mut report = file(json!({ "members": [free] }));
        let survivor = json!({ "id": "a", "operator": "ROR", "member": "Free", "line": 1, "edits": [],
                               "verdict": "alive", "decided_by": "verifier", "triage": "weak" });
        report.mutants.push(serde_json::from_value(survivor).unwrap());
        assert_eq!(crate::concerns(&report, "", &rules()), []);
        let standing = super::members(&report, "", [], &rules()).remove(0).standing.unwrap();
        assert_eq!(standing.label, "no gap found beyond what a comment allows");
    }

    #[test]
    fn no_member_is_cleared_beside_a_finding() {
        let complete = |name, line| {
            let mut member = member(name, line);
            member["assessment"] = json!("complete");
            member
        };
        let mut assumption = finding("false_assumption", "Axiom");
        assumption["affects"] = json!(["User"]);
        let report = file(json!({
            "members": [
                member("TestAll", 1), complete("Noted", 2), complete("Dead", 3), complete("User", 4),
            ],
            "findings": [
                assumption, finding("dead_clause", "Dead"), finding("needless_requires", "Noted"),
            ],
        }));
        let concerns = crate::concerns(&report, "", &rules());
        let members = super::members(&report, "", &concerns, &rules());
        let told =
            members.into_iter().map(|it| format!("{}: {}", it.name, it.standing.unwrap().label));
        let expected = [
            "Axiom: false assumption",
            "Dead: dead clause",
            "User: affected by false assumption in Axiom",
            "Noted: allows exactly one result for each input",
            "TestAll: verifies",
        ];
        assert_eq!(told.collect::<Vec<_>>(), expected);
    }
}
