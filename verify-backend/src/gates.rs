//! Whether a run passes, and its exit status.

use crate::exit::Status;
use backend_reports::{ConcernKind, Gate, Open, RULES, Totals, count, percent};
use clap::{ValueEnum, builder::PossibleValue};
use indexmap::IndexMap;
use mutator_analysis::{CHECKS, check};
use mutator_model::FindingKind;
use serde::Deserialize;
use std::sync::LazyLock;

/// 0.29 and 29 / 100 are the same score, whatever their last bits say.
const ROUNDING: f64 = 1e-9;

/// A value of `--fail-on`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum FailOn {
    Kind(FindingKind),
    Alive,
    Warning,
    Any,
}

static VALUES: LazyLock<Vec<FailOn>> = LazyLock::new(|| {
    CHECKS
        .iter()
        .map(|check| FailOn::Kind(check.kind))
        .chain([FailOn::Alive, FailOn::Warning, FailOn::Any])
        .collect()
});

/// Each of [`VALUES`], spelt with `-`.
static DASHED: LazyLock<Vec<String>> =
    LazyLock::new(|| VALUES.iter().map(|value| value.name().replace('_', "-")).collect());

impl FailOn {
    const fn name(self) -> &'static str {
        match self {
            Self::Kind(kind) => kind.name(),
            Self::Alive => "alive",
            Self::Warning => "warning",
            Self::Any => "any",
        }
    }

    fn catches(self, open: &Open) -> bool {
        let is = |kind| open.kind == ConcernKind::Finding(kind);
        match self {
            // A contract that no input satisfies is the weakest of all.
            Self::Kind(FindingKind::Weak) => is(FindingKind::Weak) || is(FindingKind::Vacuous),
            // One finding stands for a gap, whichever mutants show it.
            Self::Kind(FindingKind::Masked) => is(FindingKind::Masked) || open.has_masked_mutant,
            Self::Kind(kind) => is(kind),
            Self::Alive => open.has_survivor || is(FindingKind::Vacuous),
            Self::Warning => open.kind == ConcernKind::Warning,
            Self::Any => {
                let is_finding = matches!(open.kind, ConcernKind::Finding(_));
                is_finding && !open.is_note && !RULES.of(open.kind).verbose_only
            }
        }
    }
}

impl ValueEnum for FailOn {
    fn value_variants<'a>() -> &'a [Self] {
        &VALUES
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match *self {
            Self::Kind(kind) => check(kind).summary,
            Self::Alive => "Any survivor that is not proved equivalent.",
            Self::Warning => "Dafny warns about something in the program.",
            Self::Any => "Any finding that is more than a note.",
        };
        let dashed = &DASHED[VALUES.iter().position(|value| value == self)?];
        Some(PossibleValue::new(self.name()).alias(dashed.as_str()).help(help))
    }
}

impl TryFrom<String> for FailOn {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::from_str(&name, false).map_err(|_| {
            let known: Vec<&str> = VALUES.iter().map(|value| value.name()).collect();
            format!("`{name}` is not a kind of finding; choose from {}", known.join(", "))
        })
    }
}

pub fn judge(min_score: Option<f64>, fail_on: &[FailOn], totals: &Totals) -> Vec<Gate> {
    let gate = |name, outcome: Option<(bool, String)>| {
        let (passed, message) = match outcome {
            _ if totals.is_incomplete() => (false, "the run is incomplete.".into()),
            None => (false, "no mutant could be judged.".into()),
            Some(outcome) => outcome,
        };
        Gate { name, passed, message }
    };
    let score = totals.summary.score;
    let by_score = min_score.map(|least| gate("min-score", score.map(|it| reaches(it, least))));
    let by_findings = (!fail_on.is_empty()).then(|| {
        let outcome = is_free_of(fail_on, totals);
        gate("fail-on", (totals.has_judged() || !outcome.0).then_some(outcome))
    });
    by_score.into_iter().chain(by_findings).collect()
}

fn reaches(score: f64, least: f64) -> (bool, String) {
    let passed = score + ROUNDING >= least;
    let relation = if passed { "at least" } else { "below" };
    (passed, format!("the score of {} is {relation} {}.", percent(score), percent(least)))
}

fn is_free_of(values: &[FailOn], totals: &Totals) -> (bool, String) {
    let mut caught: IndexMap<ConcernKind, usize> = IndexMap::new();
    for (open, number) in &totals.open {
        if values.iter().any(|value| value.catches(open)) {
            *caught.entry(open.kind).or_default() += number;
        }
    }
    let named = |kind: &ConcernKind| match RULES.of(*kind) {
        rule if rule.verbose_only => format!("{}, which --verbose shows", rule.title),
        rule => rule.title,
    };
    let names: Vec<String> = match caught.is_empty() {
        true => values.iter().map(|value| value.name().to_owned()).collect(),
        false => caught.keys().map(named).collect(),
    };
    let noun = if totals.accepted > 0 { "new finding" } else { "finding" };
    (caught.is_empty(), format!("{} ({}).", count(caught.values().sum(), noun), names.join(", ")))
}

/// Why the run fails, for a user whose report goes to another program.
pub fn complaints(totals: &Totals) -> impl Iterator<Item = String> {
    let rejected = (totals.original_fails)
        .then(|| "Dafny finds an error in an original program. The report has its message.".into());
    let failed = totals.gates.iter().filter(|gate| !gate.passed);
    rejected
        .into_iter()
        .chain(failed.map(|gate| format!("--{} failed: {}", gate.name, gate.message)))
}

/// Where several apply, the one that says the most about how far to trust the report.
pub fn status(totals: &Totals) -> Status {
    let reasons = [
        (totals.interrupted, Status::Interrupted),
        (totals.verifier_failed(), Status::VerifierFailed),
        (totals.open_of(ConcernKind::Unreadable) > 0, Status::Usage),
        (totals.original_fails, Status::OriginalFails),
        (totals.gates.iter().any(|gate| !gate.passed), Status::GateFailed),
    ];
    reasons
        .into_iter()
        .find_map(|(applies, status)| applies.then_some(status))
        .unwrap_or(Status::Success)
}
