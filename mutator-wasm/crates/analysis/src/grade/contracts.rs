//! Whether an attempt's contracts are as strong as the reference's, and ask no more of a caller.

use super::sheet::{Fault, Sheet};
use super::wording::{assignments, for_input, outcome};
use super::{Material, Stopped, code, gaps, verifies};
use futures_util::future::{join_all, join3};
use mutator_compare::{Case, Implication, Joined, Mismatch, Part, Side, Support, Tried, reached};
use mutator_lessons::Requirement;
use mutator_model::Witness;
use mutator_scheduler::{Context, Parsed};
use mutator_syntax::ast::{Member, MemberId, MemberKind};

/// One thing that must be true of a member of the attempt.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    AdmitsEveryInput,
    PromisesAsMuch,
    /// A lemma is true on every case, whatever it states, so only a proof shows that it says enough.
    StatesAsMuch,
    /// A definition holds in no case in which the reference's does not.
    HoldsNoMore,
    HoldsNoLess,
}

impl Demand {
    fn requirement(self) -> Requirement {
        match self {
            Self::AdmitsEveryInput => Requirement::PreconditionNoStronger,
            _ => Requirement::NoWeaknessLeft,
        }
    }

    /// A definition is compared as the precondition of a lemma.
    fn direction(self) -> (Part, Side) {
        match self {
            Self::AdmitsEveryInput | Self::HoldsNoLess => (Part::Requires, Side::Reference),
            Self::PromisesAsMuch | Self::StatesAsMuch => (Part::Ensures, Side::File),
            Self::HoldsNoMore => (Part::Requires, Side::File),
        }
    }
}

pub async fn judge(cx: &Context, material: &Material, sheet: &mut Sheet) -> Result<(), Stopped> {
    let demands = demands(material);
    let definitions = demands.iter().filter(|(_, demand)| *demand == Demand::HoldsNoMore);
    let definitions: Vec<String> =
        definitions.map(|(member, _)| member.qualified_name.clone()).collect();
    let joined = Joined::new(cx.parsed(), material.measure(), &definitions);
    let both = joined.context(cx);

    let implications = demands.iter().map(|(member, demand)| {
        let (part, given) = demand.direction();
        let pair = joined.pair(&member.qualified_name).unwrap_or(Err(Mismatch::Signature));
        pair.map(|pair| Implication { pair, part, given })
    });
    let tried = join_all(implications.map(async |implication| {
        let implication = implication?;
        Ok((implication, implication.try_quickly(&both).await))
    }));
    let mut tried: Vec<Result<(Implication, Tried), Mismatch>> = tried.await;
    // One witness fails the attempt, so Dafny is spared the rest of that check.
    let is_refuted = |requirement| {
        let mut own =
            demands.iter().zip(&tried).filter(|((_, it), _)| it.requirement() == requirement);
        own.any(|(_, tried)| tried.as_ref().is_ok_and(|(_, tried)| tried.witness.is_some()))
    };
    let wanted: Vec<bool> = (demands.iter().zip(&tried))
        .map(|((_, demand), it)| {
            !is_refuted(demand.requirement()) || it.as_ref().is_ok_and(|it| it.1.witness.is_some())
        })
        .collect();
    let open: Vec<_> = demands
        .iter()
        .zip(tried.drain(..))
        .zip(wanted)
        .filter_map(|(it, wanted)| wanted.then_some(it))
        .collect();
    let needs_dafny =
        open.iter().any(|(_, tried)| tried.as_ref().is_ok_and(|(_, it)| !it.is_conclusive()));

    let settled = open.into_iter().map(async |((member, demand), tried)| {
        let judged = match tried {
            Ok((implication, tried)) => {
                judge_demand(member, *demand, implication.settle(&both, tried).await)
            }
            Err(mismatch) => Judged::Failed(incomparable(&member.qualified_name, &mismatch)),
        };
        (demand.requirement(), judged)
    });
    let unguided = material.code.iter().filter(|_| material.reference.is_none());
    let searched = unguided
        .map(async |id| (Requirement::NoWeaknessLeft, gaps::judge(cx, material, *id).await));
    let verification = verifies::verify(cx, needs_dafny.then_some((&joined, &both)));
    let (verification, mut all, searched) =
        join3(verification, join_all(settled), join_all(searched)).await;
    all.extend(searched);
    if material.reference.is_none() && material.code.is_empty() {
        let message = "The exercise has no code to specify, and no solution to compare with.";
        all.push((Requirement::NoWeaknessLeft, Judged::Failed(Fault::new(message, message))));
    }
    enter(sheet, verification?, all)
}

/// What became of one demand.
pub enum Judged {
    Proved,
    Tested(usize),
    Failed(Fault),
    /// It fails for lack of evidence, which a program that does not verify would explain.
    Undecided(Fault),
    OutOfTime,
}

fn enter(
    sheet: &mut Sheet,
    verification: Result<(), verifies::Unverified>,
    all: Vec<(Requirement, Judged)>,
) -> Result<(), Stopped> {
    let (verifies, is_rejected) =
        (verification.is_ok(), verification.as_ref().is_err_and(|it| it.is_rejected));
    sheet.enter(Requirement::Verifies, verification.map_err(|it| it.fault));
    let (preconditions, promises): (Vec<_>, Vec<_>) = all
        .into_iter()
        .partition(|(requirement, _)| *requirement == Requirement::PreconditionNoStronger);
    let checks = [
        (Requirement::PreconditionNoStronger, preconditions),
        (Requirement::NoWeaknessLeft, promises),
    ];
    for (requirement, judged) in checks.into_iter().filter(|_| !is_rejected) {
        let (mut failed, mut undecided, mut is_late) = (None, None, false);
        for (_, judged) in judged {
            match judged {
                Judged::Proved => {}
                Judged::Tested(cases) => sheet.rests_on_tests(cases),
                Judged::Failed(fault) => failed = failed.or(Some(fault)),
                Judged::Undecided(fault) => undecided = undecided.or(Some(fault)),
                Judged::OutOfTime => is_late = true,
            }
        }
        match (failed, undecided) {
            (Some(fault), _) => sheet.enter(requirement, Err(fault)),
            _ if is_late => return Err(Stopped::OutOfTime),
            (_, Some(_)) if !verifies || sheet.has_failure() => {}
            (_, undecided) => sheet.enter(requirement, undecided.map_or(Ok(()), Err)),
        }
    }
    Ok(())
}

/// Each with the start's member that it is about.
fn demands(material: &Material) -> Vec<(&Member, Demand)> {
    let start = &material.start.program;
    let given = code::Given::of(material);
    let callable = given.members().filter(|member| member.is_function() || member.is_method_like());
    let mut demands: Vec<_> = callable.map(|member| (member, Demand::AdmitsEveryInput)).collect();
    let Some(reference) = &material.reference else { return demands };
    demands.extend(material.code.iter().map(|id| (start.member(*id), Demand::PromisesAsMuch)));
    let mut standalone = standalone(material, reference);
    standalone.retain(|member| !given.members().any(|fixed| fixed.span == member.span));
    for member in standalone {
        let own = match member.kind {
            MemberKind::Lemma => [Demand::AdmitsEveryInput, Demand::StatesAsMuch],
            _ => [Demand::HoldsNoMore, Demand::HoldsNoLess],
        };
        demands.extend(own.map(|demand| (member, demand)));
    }
    demands
}

/// The definitions and lemmas that no code uses, such as the steps of a state machine. They are what
/// the assignment is about if the reference changes one, and otherwise only there to help.
fn standalone<'m>(material: &'m Material, reference: &Parsed) -> Vec<&'m Member> {
    let used_by_code = |parsed: &Parsed| -> Vec<String> {
        let program = &parsed.program;
        let is_code = |id: &MemberId| {
            material.code_names().any(|name| name == program.member(*id).qualified_name)
        };
        let used = program
            .member_ids()
            .filter(is_code)
            .flat_map(|id| reached(parsed, id, &[program.member(id).span]));
        used.map(|id| program.member(id).qualified_name.clone()).collect()
    };
    let used = [used_by_code(&material.start), used_by_code(reference)].concat();
    let is_standalone = |member: &&Member| {
        (member.kind == MemberKind::Lemma || (member.is_function() && member.body.is_some()))
            && !used.contains(&member.qualified_name)
            && reference.program.members.iter().any(|it| it.qualified_name == member.qualified_name)
    };
    let members: Vec<_> = material.start.program.members.iter().filter(is_standalone).collect();
    let is_the_point = !members.is_empty() && {
        let joined = Joined::new(&material.start, reference, &[]);
        members.iter().any(|member| joined.is_changed(&member.qualified_name))
    };
    if is_the_point { members } else { Vec::new() }
}

fn judge_demand(member: &Member, demand: Demand, support: Support) -> Judged {
    let name = &member.qualified_name;
    let undecided = |message: String| {
        let summary = format!("The spec of `{name}` could be neither proved nor tested.");
        Judged::Undecided(Fault::new(message, summary).in_member(name, "undecided"))
    };
    match support {
        Support::Proved => Judged::Proved,
        Support::Refuted(case) => Judged::Failed(refuted(member, demand, *case)),
        Support::OutOfTime => Judged::OutOfTime,
        Support::NoInput => {
            undecided(format!("No input that `{name}` must accept meets its precondition."))
        }
        _ if demand == Demand::StatesAsMuch => undecided(format!(
            "Dafny could not prove that `{name}` states all that the task asks for."
        )),
        Support::Tested(cases) => Judged::Tested(cases),
        Support::Unknown => undecided(format!(
            "The spec of `{name}` could be neither proved strong enough nor tried on inputs. \
             Give each quantifier a finite range."
        )),
    }
}

fn refuted(member: &Member, demand: Demand, Case { inputs, outputs, by_code }: Case) -> Fault {
    let name = &member.qualified_name;
    let case =
        if inputs.is_empty() { "every call".into() } else { format!("`{}`", assignments(&inputs)) };
    let is_predicate =
        member.ty.as_ref().is_none_or(|ty| ty.kind == mutator_syntax::ast::TypeKind::Bool);
    let (kind, summary) = match demand {
        Demand::AdmitsEveryInput => (
            "turns away",
            format!("The precondition of `{name}` turns away {case}, which it should accept."),
        ),
        Demand::HoldsNoMore if is_predicate => {
            ("true", format!("`{name}` is true for {case}, but should be false."))
        }
        Demand::HoldsNoLess if is_predicate => {
            ("false", format!("`{name}` is false for {case}, but should be true."))
        }
        Demand::HoldsNoMore => ("gives", format!("`{name}` has {case}, which is wrong.")),
        Demand::HoldsNoLess => ("lacks", format!("`{name}` should have {case}, but does not.")),
        Demand::PromisesAsMuch | Demand::StatesAsMuch => {
            let witness =
                Witness { inputs, original: by_code.unwrap_or_default(), mutant: outputs };
            return accepts(name, witness);
        }
    };
    Fault::new(&summary, &summary)
        .in_member(name, kind)
        .shown_by(Witness { inputs, ..Witness::default() })
}

/// The contract accepts the witness's second outcome.
pub fn accepts(name: &str, witness: Witness) -> Fault {
    let (opening, wrong) = (for_input(&witness.inputs, "the"), outcome(&witness.mutant));
    let summary = format!("{opening} spec of `{name}` accepts {wrong}.");
    let message = match witness.original.is_empty() || witness.original == witness.mutant {
        true => format!("{opening} spec of `{name}` accepts {wrong}, which it should rule out."),
        false => format!(
            "{opening} code gives {}, but the spec of `{name}` also accepts {wrong}.",
            outcome(&witness.original)
        ),
    };
    Fault::new(message, summary).in_member(name, "accepts").shown_by(witness)
}

/// It names nothing of the reference, not even the declaration that is in the way.
fn incomparable(name: &str, mismatch: &Mismatch) -> Fault {
    let message = match mismatch {
        Mismatch::Signature => {
            format!("`{name}` must stay, with the parameters and results that the task gave it.")
        }
        Mismatch::Declaration(_) => {
            format!("`{name}` uses a type that is not declared as in the task.")
        }
        Mismatch::Implicit => {
            format!("`{name}` cannot be graded, since part of its contract is not written out.")
        }
    };
    Fault::new(&message, &message).in_member(name, "incomparable")
}
