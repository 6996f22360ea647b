//! Everything in a report that needs the user's attention, worst first, in one shape.

use crate::harness::is_harness;
use crate::words::{self, count};
use crate::{ConcernKind, Level, Rule, Rules};
use indexmap::IndexMap;
use mutator_model::{
    Diagnostic, FileReport, Finding, FindingKind, HelpKind, MemberReport, MemberStatus, Mutant,
    Origin, Severity, Stage, Suggestion, Triage, Verdict,
};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Concern {
    pub rule: Rule,
    pub rank: Rank,
    /// Empty if it is about no one member.
    pub member: String,
    /// Absent if it is about the whole file.
    pub line: Option<usize>,
    /// Text between backticks is Dafny.
    pub message: String,
    /// The finding behind it, with its evidence.
    pub finding: Option<Finding>,
    /// For a false invariant: a row of headings, then the variables at each turn of the loop.
    pub turns: Vec<Vec<String>>,
    /// What follows the evidence: whose proofs it bears on, or Dafny's own words.
    pub remark: Option<String>,
    /// What would mend it. One that mends several concerns stands with the first.
    pub repairs: Vec<Suggestion>,
    /// The baseline file has it already.
    pub accepted: bool,
    /// Places in the report's mutants followed by its definition mutants.
    mutants: Vec<usize>,
}

/// How pressing a concern is. The most pressing sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// The program could not be read, or the verifier could not work.
    Blocked,
    /// A proof cannot be believed.
    Unsound,
    Unverified,
    Flawed,
    /// Something was left open.
    Open,
    Note,
    /// Nothing needs attention.
    Clear,
    /// `Main` or a test with no contract, which is how they are usually written.
    Harness,
}

impl Concern {
    pub fn new(rule: Rule, member: &str, line: Option<usize>, message: &str) -> Self {
        let rank = match (rule.kind, rule.level) {
            (ConcernKind::Finding(_), Level::Error) => Rank::Unsound,
            (ConcernKind::Finding(_), Level::Warning) => Rank::Flawed,
            (ConcernKind::Finding(_), Level::Note) | (ConcernKind::Warning, _) => Rank::Note,
            (ConcernKind::DoesNotVerify, _) => Rank::Unverified,
            (_, Level::Error) => Rank::Blocked,
            _ => Rank::Open,
        };
        Self {
            rule,
            rank,
            member: member.to_owned(),
            line,
            message: message.to_owned(),
            finding: None,
            turns: Vec::new(),
            remark: None,
            repairs: Vec::new(),
            accepted: false,
            mutants: Vec::new(),
        }
    }

    pub const fn kind(&self) -> ConcernKind {
        self.rule.kind
    }

    /// Whether it only says that `Main` or a test has no contract.
    pub fn is_usual(&self) -> bool {
        self.rank == Rank::Harness && self.kind() == ConcernKind::Finding(FindingKind::Unspecified)
    }

    /// Its rule's level, or less where it is usual.
    pub fn level(&self) -> Level {
        if self.is_usual() { Level::Note } else { self.rule.level }
    }

    /// Whether a mutant is its evidence. Other findings only list the mutants that they let live.
    pub fn is_shown_by_mutants(&self) -> bool {
        let is_explained = self.is_usual() || (self.finding.is_some() && !self.kind().is_gap());
        !self.mutants.is_empty() && !is_explained && self.kind() != ConcernKind::VerifierError
    }

    /// The mutants that show it, out of the report that it was made from.
    pub fn mutants<'a>(&'a self, report: &'a FileReport) -> impl Iterator<Item = &'a Mutant> {
        let definition = |index| report.definition_mutants.get(index - report.mutants.len());
        self.mutants.iter().filter_map(move |&at| report.mutants.get(at).or_else(|| definition(at)))
    }
}

pub fn concerns(report: &FileReport, source: &str, rules: &Rules) -> Vec<Concern> {
    let mutants = report.mutants.iter().chain(&report.definition_mutants);
    let places: HashMap<&str, usize> = mutants.map(|mutant| &*mutant.id).zip(0..).collect();
    let found = |finding: &Finding| {
        let rule = rules.of(ConcernKind::Finding(finding.kind));
        Concern {
            mutants: finding.mutants.iter().filter_map(|id| places.get(&**id).copied()).collect(),
            finding: Some(finding.clone()),
            remark: words::evidence(finding),
            repairs: finding.suggestions.clone(),
            ..Concern::new(rule, &finding.member, Some(finding.line), &finding.message)
        }
    };
    let mut concerns: Vec<Concern> = report.findings.iter().map(found).collect();
    let allowed = report.members.iter().flat_map(|member| &member.allowed);
    let explained = report.findings.iter().chain(allowed).flat_map(|finding| &finding.mutants);
    let explained = explained.filter_map(|id| places.get(&**id).copied()).collect();
    concerns.extend(unexplained(report, &explained, rules));
    concerns.extend(diagnosed(report, rules));
    concerns.extend(unverified(report, rules));
    report.members.iter().for_each(|member| add_help(member, &mut concerns, rules));
    let harnesses = report.members.iter().filter(|member| is_harness(member, source));
    let harnesses: HashSet<&str> = harnesses.map(|member| &*member.name).collect();
    for concern in &mut concerns {
        if concern.rank >= Rank::Flawed && harnesses.contains(&*concern.member) {
            concern.rank = Rank::Harness;
        }
        if concern.is_usual() {
            concern.remark = Some("That is usual for `Main` and for a test.".into());
        }
    }
    concerns.sort_by_key(|concern| (concern.rank, concern.kind(), concern.line));
    let mut offered = HashSet::new();
    for concern in &mut concerns {
        concern.repairs.retain(|repair| offered.insert(repair.all_edits().to_vec()));
    }
    concerns
}

/// The cause of a failed proof takes the place of Dafny's message, so that both are told once.
fn add_help(member: &MemberReport, concerns: &mut Vec<Concern>, rules: &Rules) {
    let Some(help) = &member.help else { return };
    let is_failure = |it: &Concern| it.kind() == ConcernKind::DoesNotVerify;
    let failure = concerns.iter().position(|it| is_failure(it) && it.member == member.name);
    let is_refuted = matches!(help.kind, HelpKind::FalseClause | HelpKind::FalseInvariant);
    let remark = match failure.map(|index| concerns.remove(index)) {
        Some(Concern { line, message, .. }) => {
            let place = line.filter(|&line| line != help.line).map(|it| format!(" on line {it}"));
            let message =
                words::sentence(&message.replace(&format!(" (see line {})", help.line), ""));
            Some(format!("Dafny's message{}: {message}", place.unwrap_or_default()))
        }
        // A run that goes wrong needs no verifier to confirm it.
        None if is_refuted && member.status.is_none() => None,
        None => return,
    };
    let rule = rules.of(ConcernKind::DoesNotVerify);
    concerns.push(Concern {
        turns: help.table(),
        remark,
        repairs: help.repair.iter().cloned().collect(),
        ..Concern::new(rule, &member.name, Some(help.line), &help.message)
    });
}

/// The mutants that are neither settled nor part of a finding, by member and reason.
fn unexplained(report: &FileReport, explained: &HashSet<usize>, rules: &Rules) -> Vec<Concern> {
    let mut groups: IndexMap<(ConcernKind, &str, &str), Vec<usize>> = IndexMap::new();
    for (index, mutant) in report.mutants.iter().enumerate() {
        if let Some((kind, reason)) = open_question(mutant).filter(|_| !explained.contains(&index))
        {
            // A broken verifier is one fact, however many members it leaves unjudged.
            let member = if kind == ConcernKind::VerifierError { "" } else { &mutant.member };
            groups.entry((kind, member, reason)).or_default().push(index);
        }
    }
    let concern = |((kind, member, reason), mutants): ((ConcernKind, &str, &str), Vec<usize>)| {
        let what = match kind {
            ConcernKind::Timeout => "ran out of time, which counts as neither killed nor alive",
            ConcernKind::VerifierError => "could not be judged",
            _ => "survived",
        };
        let reason = match mutants.len() {
            _ if reason.is_empty() => String::new(),
            _ if kind == ConcernKind::VerifierError => format!(": {reason}"),
            1 => format!(". {}", words::capitalised(reason)),
            _ => format!(". For each of them: {reason}"),
        };
        let message =
            words::sentence(&format!("{} {what}{reason}", count(mutants.len(), "mutant")));
        let line = (!member.is_empty()).then(|| report.mutants[mutants[0]].line);
        Concern { mutants, ..Concern::new(rules.of(kind), member, line, &message) }
    };
    groups.into_iter().map(concern).collect()
}

fn open_question(mutant: &Mutant) -> Option<(ConcernKind, &str)> {
    let judgement = mutant.judgement.as_ref()?;
    let kind = match (judgement.verdict, judgement.triage) {
        (Verdict::Killed | Verdict::Invalid, _) | (_, Some(Triage::Equivalent)) => return None,
        (Verdict::Alive, Some(Triage::Weak)) => ConcernKind::Finding(FindingKind::Weak),
        (Verdict::Alive, Some(Triage::Unspecified)) => {
            ConcernKind::Finding(FindingKind::Unspecified)
        }
        (Verdict::Alive, Some(Triage::Undecided) | None) => ConcernKind::Undecided,
        (Verdict::Timeout, _) => ConcernKind::Timeout,
        (Verdict::Error, _) => ConcernKind::VerifierError,
    };
    Some((kind, judgement.reason.as_deref().unwrap_or_default()))
}

fn diagnosed(report: &FileReport, rules: &Rules) -> Vec<Concern> {
    let member_of = |diagnostic: &Diagnostic| {
        let around = report.members.iter().find(|it| it.span.contains(diagnostic.span.start));
        around.map_or("", |member| &member.name)
    };
    let is_ours = |it: &&Diagnostic| it.origin == Origin::Scanner && it.severity == Severity::Error;
    let ours: Vec<_> =
        report.diagnostics.iter().filter(is_ours).map(|it| (it.line, member_of(it))).collect();
    let concern = |diagnostic: &Diagnostic| {
        let kind = match (diagnostic.severity, diagnostic.origin, diagnostic.stage) {
            (Severity::Warning, ..) => ConcernKind::Warning,
            (.., Some(Stage::Resolution)) => ConcernKind::TypeError,
            (_, Origin::Scanner, _) | (.., Some(Stage::Parsing)) => ConcernKind::Syntax,
            _ => ConcernKind::DoesNotVerify,
        };
        let member = member_of(diagnostic);
        // Dafny trips over the same slip as our reader, whose message says more.
        let is_same_place = |&(line, other): &(usize, &str)| {
            line == diagnostic.line || (other == member && !member.is_empty())
        };
        let is_dafnys = diagnostic.origin == Origin::Dafny;
        if is_dafnys && kind.is_program_error() && ours.iter().any(is_same_place) {
            return None;
        }
        let speaker = if is_dafnys && kind == ConcernKind::Warning { "Dafny warns: " } else { "" };
        let message = format!("{speaker}{}", diagnostic.message);
        Some(Concern::new(rules.of(kind), member, Some(diagnostic.line), &message))
    };
    report.diagnostics.iter().filter_map(concern).collect()
}

/// Members without verdicts, unless the error that is the cause already stands in the report.
fn unverified(report: &FileReport, rules: &Rules) -> Vec<Concern> {
    let errors = || report.diagnostics.iter().filter(|it| it.severity == Severity::Error);
    let concerns = report.members.iter().filter_map(|member| {
        let rule = rules.of(match member.status? {
            MemberStatus::Verified => return None,
            MemberStatus::Failed => ConcernKind::DoesNotVerify,
            MemberStatus::NotChecked => ConcernKind::NotChecked,
        });
        let message = member.message.clone().unwrap_or_else(|| rule.summary.clone());
        let is_told = errors().any(|error| message.contains(&error.message));
        (!is_told).then(|| Concern::new(rule, &member.name, Some(member.line), &message))
    });
    concerns.collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::*;
    use serde_json::json;

    fn told(report: serde_json::Value) -> Vec<String> {
        let concerns = super::concerns(&file(report), "", &rules());
        concerns.iter().map(|it| format!("{} in {}", it.rule.title, it.member)).collect()
    }

    #[test]
    fn the_worst_comes_first_and_main_last() {
        let report = json!({
            "members": [member("Main", 1), member("A", 2), member("B", 3)],
            "findings": [
                finding("unspecified", "Main"), finding("needless_requires", "A"),
                finding("weak", "A"), finding("false_assumption", "B"),
            ],
        });
        let expected =
            ["false assumption in B", "weak in A", "needless requires in A", "unspecified in Main"];
        assert_eq!(told(report), expected);
    }

    #[test]
    fn help_takes_the_place_of_dafnys_message() {
        let mut failed = member("A", 1);
        (failed["status"], failed["message"]) =
            (json!("failed"), json!("line 1: it might not hold"));
        failed["help"] = json!({
            "kind": "false_invariant", "line": 3, "message": "It is false.",
            "turns": [{ "i": "0" }, { "i": "1" }],
        });
        let error = json!({ "origin": "dafny", "severity": "error", "line": 1,
                            "span": failed["span"], "message": "it might not hold" });
        let report = file(json!({ "members": [failed], "diagnostics": [error] }));
        let [concern] = &super::concerns(&report, "", &rules())[..] else { panic!("not one") };
        assert_eq!((concern.line, &*concern.message), (Some(3), "It is false."));
        assert_eq!(
            concern.remark.as_deref(),
            Some("Dafny's message on line 1: it might not hold.")
        );
        assert_eq!(concern.turns[2], ["after turn 1", "1"]);
    }

    #[test]
    fn a_repair_of_two_findings_is_offered_once() {
        let mut gap = finding("weak", "A");
        let edit = json!({ "start": 0, "end": 0, "text": "ensures P" });
        gap["suggestions"] =
            json!([{ "clause": "", "removes": 0, "status": "proved", "edit": edit }]);
        let concerns = super::concerns(&file(json!({ "findings": [gap, gap] })), "", &rules());
        assert_eq!(concerns.iter().map(|it| it.repairs.len()).collect::<Vec<_>>(), [1, 0]);
    }

    #[test]
    fn an_error_is_told_once_and_by_its_name() {
        let error = |origin: &str, stage: Option<&str>, line: usize| {
            let span = json!({ "start": line * 10, "end": line * 10 });
            json!({ "origin": origin, "severity": "error", "stage": stage, "line": line,
                    "span": span, "message": format!("wrong {line}") })
        };
        let failed = |name, line| {
            let mut member = member(name, line);
            member["status"] = json!("failed");
            member["message"] = json!(format!("line {line}: wrong {line}"));
            member
        };
        let report = json!({
            "members": [failed("A", 1), failed("B", 2), failed("C", 3)],
            "diagnostics": [
                error("dafny", None, 1), error("dafny", Some("resolution"), 2),
                error("scanner", None, 3), error("dafny", Some("parsing"), 3),
            ],
        });
        assert_eq!(told(report), ["syntax error in C", "type error in B", "does not verify in A"]);
    }
}
