//! Every sentence about a repair or a failed proof. Text between backticks is Dafny.

use crate::plan::Plan;
use mutator_execution::{BrokenCheck, loops};
use mutator_model::{CheckKind, HelpKind, ProofHelp, RepairEffort, SuggestionStatus, Values};
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;

/// What the runs show, before it is put into words.
pub enum Cause {
    /// `part` is the piece of the clause that is false, with the bound variables at which it is.
    Broken {
        check: BrokenCheck,
        clause: Option<String>,
        part: Option<(String, Values)>,
        turns_taken: usize,
    },
    /// `leads_to` is what goes wrong after the state that no run reaches, and the line of its loop.
    Held { runs: usize, leads_to: Option<(BrokenCheck, usize)> },
}

/// What is known of a repair.
pub enum Standing {
    Proved,
    Unproved,
    /// Dafny verifies it, but perhaps from a contradiction. The words follow "because".
    Doubted(String),
    /// It changes something that proofs take as given.
    ForTheAuthor,
}

impl Standing {
    pub fn status(&self) -> SuggestionStatus {
        if matches!(self, Self::Proved) {
            SuggestionStatus::Proved
        } else {
            SuggestionStatus::Unproved
        }
    }

    fn told(&self, proved: &str, unproved: &str) -> String {
        match self {
            Self::Proved => proved.into(),
            Self::Unproved => unproved.into(),
            Self::Doubted(reason) => {
                format!(
                    "Dafny accepts the member with this, but that is no proof, because {reason}."
                )
            }
            Self::ForTheAuthor => {
                "Proofs take this part as given, so only you can tell whether the change is right."
                    .into()
            }
        }
    }
}

pub const NO_INPUT: &str = "no input was found that meets its precondition";

pub fn rests_on_unverified(name: &str) -> String {
    format!("it rests on `{name}`, which does not verify and may be false")
}

pub fn clauses(plan: &Plan, standing: &Standing) -> String {
    let proof = standing
        .told("Dafny proves this.", "This held on every run, but no proof of it was found.");
    let effect = match plan.closes_gaps {
        true => "No second result was found with it.",
        false => "It narrows the gap, but may not close it.",
    };
    let meaning = match plan.restates_code {
        true => {
            "It only restates the code, so it would repeat any mistake in it: say what you mean in other words if you can."
        }
        false => "It describes what the code does, so check that this is what you meant.",
    };
    format!("{proof} {effect} {meaning}")
}

pub fn invariants(standing: &Standing) -> String {
    standing.told("Dafny proves the member with these lines added.", "")
}

pub fn reworded(standing: &Standing, has_invariants: bool) -> String {
    let proved = match has_invariants {
        true => "Dafny proves the clause in this form, with the invariants that come with it.",
        false => "Dafny proves the clause in this form.",
    };
    standing.told(
        proved,
        "No proof was found for the clause in this form, so check that the code keeps it.",
    )
}

fn assignments(values: &Values) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// The start of a sentence about one input.
fn given(inputs: &Values, rest: &str) -> String {
    match inputs.is_empty() {
        true => rest[..1].to_uppercase() + &rest[1..],
        false => format!("For `{}`, {rest}", assignments(inputs)),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn help(
    program: &Program,
    member: MemberId,
    cause: &Cause,
    help: &ProofHelp,
    effort: RepairEffort,
) -> String {
    match cause {
        Cause::Broken { check, clause, part, turns_taken } => {
            let blame = match part {
                Some((part, bound)) if bound.is_empty() => {
                    format!(" The part that fails is `{part}`.")
                }
                Some((part, bound)) => {
                    format!(" It fails at `{}`, where `{part}` is false.", assignments(bound))
                }
                None => String::new(),
            };
            broken(check, clause.as_deref(), *turns_taken, help) + &blame
        }
        Cause::Held { runs, leads_to } => {
            let held = format!("Nothing went wrong in {}", counted(*runs, "run"));
            let has_loops = !loops(program.member(member)).is_empty();
            let opening = match (help.kind, effort) {
                (HelpKind::NeedsInvariants, _) => {
                    return format!(
                        "{held}. Dafny knows only what the invariants say about a loop, and they say too little."
                    );
                }
                _ if !has_loops => format!(
                    "{held}. It may fail on another input, or Dafny may need a lemma, an assertion, or a stronger contract on what is called."
                ),
                (_, RepairEffort::Off) => format!("{held}."),
                _ => {
                    format!("{held}, but no invariants that prove it were found.")
                }
            };
            let state = leads_to.iter().map(|(check, line)| {
                let allowed = format!("the invariants of the loop on line {line} allow `{}`, which no run reaches", assignments(&help.state));
                let (allowed, line) = (given(&help.inputs, &allowed), program.line(check.span.start));
                format!(" {allowed}. From there, {} on line {line}, so an invariant has to rule that state out.", check.description)
            });
            opening + &state.collect::<String>()
        }
    }
}

fn broken(check: &BrokenCheck, clause: Option<&str>, turns: usize, help: &ProofHelp) -> String {
    let line = help.line;
    let (verdict, story) = match (help.kind, check.kind, clause) {
        (HelpKind::FalseInvariant, _, Some(clause)) if turns == 0 => {
            ("This invariant is false.", format!("`{clause}` does not hold when the loop starts"))
        }
        (HelpKind::FalseInvariant, _, Some(clause)) => (
            "This invariant is false.",
            format!("`{clause}` does not hold after {} of the loop", counted(turns, "turn")),
        ),
        (_, CheckKind::Ensures, Some(clause)) if !help.results.is_empty() => (
            "This postcondition is false, so either it or the code is wrong.",
            format!("the code ends with `{}`, which breaks `{clause}`", assignments(&help.results)),
        ),
        (_, _, Some(clause)) => (
            "No proof can succeed, because a run goes wrong.",
            format!("`{clause}` on line {line} is false"),
        ),
        _ => (
            "No proof can succeed, because a run goes wrong.",
            format!("{} on line {line}", check.description),
        ),
    };
    format!("{verdict} {}.", given(&help.inputs, &story))
}
