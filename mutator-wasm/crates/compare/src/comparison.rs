//! Two programs compared member by member. This is the JSON of `compare`.

use crate::implication::{Implication, Part, Side};
use crate::join::{Joined, Mismatch, Pair, is_compared, named};
use crate::support::Support;
use crate::words::reached;
use futures_util::future::{join, join_all};
use mutator_model::Values;
use mutator_scheduler::{Context, Parsed};
use mutator_syntax::Program;
use mutator_syntax::ast::{ClauseKind, Member};
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Comparison {
    pub schema_version: u32,
    pub members: Vec<MemberComparison>,
    /// Functions that each side defines in its own way. They count through the contracts that use
    /// them.
    pub different_definitions: Vec<String>,
    /// Members with a contract that the other side lacks.
    pub only_in_file: Vec<String>,
    pub only_in_reference: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct MemberComparison {
    pub name: String,
    pub requires: Relation,
    pub ensures: Relation,
    /// Both parts are proved to be the same.
    pub proved: bool,
    /// The fewest cases behind a direction that is taken to hold without a proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tested: Option<usize>,
    /// The first of the differences.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Difference>,
    /// One for each direction that fails, those of the postcondition first.
    pub differences: Vec<Difference>,
    /// Why a part is undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// Said of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Same,
    /// It accepts all that the reference does, and more.
    Weaker,
    Stronger,
    /// Each accepts something that the other rejects.
    Different,
    Undecided,
}

/// A case that only one side accepts, in the file's names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Difference {
    pub inputs: Values,
    /// The results, and the state that changed. Empty for a precondition.
    pub outputs: Values,
    pub clause: Part,
    pub accepted_by: Side,
}

impl Comparison {
    /// False when there was nothing to compare.
    pub fn is_same(&self) -> bool {
        !self.members.is_empty() && self.members.iter().all(MemberComparison::is_same)
    }
}

impl MemberComparison {
    pub fn is_same(&self) -> bool {
        (self.requires, self.ensures) == (Relation::Same, Relation::Same)
    }

    fn undecided(name: &str, reason: String) -> Self {
        let (name, differences, reason) = (name.to_owned(), Vec::new(), Some(reason));
        let (requires, ensures) = (Relation::Undecided, Relation::Undecided);
        Self {
            name,
            requires,
            ensures,
            proved: false,
            tested: None,
            witness: None,
            differences,
            reason,
        }
    }
}

impl Relation {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Weaker => "weaker",
            Self::Stronger => "stronger",
            Self::Different => "different",
            Self::Undecided => "undecided",
        }
    }

    /// From whether the file implies the reference, and whether the reference implies the file.
    fn of(directions: &[Support]) -> Self {
        let holds = |support: &Support| match support {
            Support::Proved | Support::Tested(_) => Some(true),
            Support::Refuted(_) => Some(false),
            Support::NoInput | Support::OutOfReach | Support::Unknown | Support::OutOfTime => None,
        };
        match (holds(&directions[0]), holds(&directions[1])) {
            (Some(true), Some(true)) => Self::Same,
            (Some(false), Some(true)) => Self::Weaker,
            (Some(true), Some(false)) => Self::Stronger,
            (Some(false), Some(false)) => Self::Different,
            _ => Self::Undecided,
        }
    }
}

/// Compares the contracts of the members that the program of `cx` and the reference both have.
pub async fn compare(cx: &Context, reference: &Parsed) -> Comparison {
    let joined = Joined::new(cx.parsed(), reference, &[]);
    let (file, both) = (cx.program(), joined.context(cx));
    let (mut compared, mut different_definitions) = (Vec::new(), Vec::new());
    let helpers = [helpers(cx.parsed()), helpers(reference)].concat();
    for member in file.members.iter().filter(|member| is_compared(file, member)) {
        let name = &member.qualified_name;
        let Some((pair, other)) = joined.pair(name).zip(named(&reference.program, name)) else {
            continue;
        };
        let sides = [member, reference.program.member(other)];
        if sides.iter().any(|it| it.is_method_like() || promises(it))
            || (pair.is_ok() && sides.iter().any(|it| has_contract(it)) && !helpers.contains(name))
        {
            let error = type_error(cx.parsed(), member, "file")
                .or_else(|| type_error(reference, sides[1], "reference"));
            compared.push(compare_member(&both, name, pair, error));
        }
        if joined.is_changed(name) && !sides.iter().any(|it| it.is_method_like() || promises(it)) {
            different_definitions.push(name.clone());
        }
    }
    Comparison {
        schema_version: 1,
        members: join_all(compared).await,
        different_definitions,
        only_in_file: only_in(file, &reference.program),
        only_in_reference: only_in(&reference.program, file),
    }
}

/// The functions that contracts use. A precondition of one only keeps its definition well-formed.
fn helpers(parsed: &Parsed) -> Vec<String> {
    let program = &parsed.program;
    let used = program.member_ids().flat_map(|id| {
        let clauses: Vec<_> = program.member(id).clauses.iter().map(|clause| clause.span).collect();
        reached(parsed, id, &clauses).into_iter().filter(move |used| *used != id)
    });
    used.map(|id| program.member(id).qualified_name.clone()).collect()
}

fn promises(member: &Member) -> bool {
    member.clauses.iter().any(|clause| clause.kind == ClauseKind::Ensures)
}

fn has_contract(member: &Member) -> bool {
    use ClauseKind::{Ensures, Modifies, Requires};
    member.clauses.iter().any(|clause| matches!(clause.kind, Requires | Ensures | Modifies))
}

fn only_in(program: &Program, other: &Program) -> Vec<String> {
    let own = program.members.iter().filter(|it| is_compared(program, it));
    let specified = own.filter(|it| promises(it) || (it.is_method_like() && has_contract(it)));
    let names = specified.map(|member| member.qualified_name.clone());
    names.filter(|name| named(other, name).is_none()).collect()
}

async fn compare_member(
    cx: &Context,
    name: &str,
    pair: Result<Pair, Mismatch>,
    type_error: Option<String>,
) -> MemberComparison {
    let pair = match pair {
        Ok(pair) => pair,
        Err(mismatch) => return MemberComparison::undecided(name, obstacle(&mismatch)),
    };
    let directions = |part| {
        [Side::File, Side::Reference].map(|given| Implication {
            pair,
            part,
            given,
            accepts_code: false,
        })
    };
    let decide = |part| join_all(directions(part).map(|implication| implication.decide(cx)));
    let (ensures, requires) = join(decide(Part::Ensures), decide(Part::Requires)).await;
    let implications = directions(Part::Ensures).into_iter().chain(directions(Part::Requires));
    let all = || ensures.iter().chain(&requires);
    let difference = |(Implication { part, given, .. }, support): (Implication, &Support)| {
        let Support::Refuted(case) = support else { return None };
        let (inputs, outputs) = (case.inputs.clone(), case.outputs.clone());
        Some(Difference { inputs, outputs, clause: part, accepted_by: given })
    };
    let differences: Vec<Difference> = implications.zip(all()).filter_map(difference).collect();
    let cases =
        |support: &Support| if let Support::Tested(cases) = support { Some(*cases) } else { None };
    MemberComparison {
        name: name.to_owned(),
        requires: Relation::of(&requires),
        ensures: Relation::of(&ensures),
        proved: all().all(|support| *support == Support::Proved),
        tested: all().filter_map(cases).min(),
        witness: differences.first().cloned(),
        differences,
        reason: all().find_map(doubt).map(|doubt| type_error.unwrap_or_else(|| doubt.to_owned())),
    }
}

/// The likeliest cause, should the contract stay undecided.
fn type_error(
    Parsed { program, resolution }: &Parsed,
    member: &Member,
    side: &str,
) -> Option<String> {
    let errors = resolution.member(named(program, &member.qualified_name)?).errors();
    let error =
        errors.iter().find(|it| member.clauses.iter().any(|clause| clause.span.covers(it.span)))?;
    let (line, cause) = (program.line(error.span.start), error.message.trim_end_matches('.'));
    Some(format!("Line {line} of the {side} seems to have a type error: {cause}."))
}

fn obstacle(mismatch: &Mismatch) -> String {
    match mismatch {
        Mismatch::Signature => "The two take or return values of different types.".into(),
        Mismatch::Declaration(name) => {
            format!("It uses `{name}`, which the two files declare differently.")
        }
        Mismatch::Implicit => "Dafny adds to its written contract, since it is an iterator, refines \
                               another member or has an automatic contract, and that part may differ."
            .into(),
    }
}

fn doubt(support: &Support) -> Option<&'static str> {
    match support {
        Support::NoInput => Some("No input meets both preconditions."),
        Support::Unknown => {
            Some("One direction could be neither proved nor tried on enough cases.")
        }
        Support::OutOfReach => Some(
            "One direction could not be proved, and a contract has a case with a number that \
             is too large to try.",
        ),
        Support::OutOfTime => Some("Time ran out."),
        Support::Proved | Support::Tested(_) | Support::Refuted(_) => None,
    }
}
