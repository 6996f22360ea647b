//! Whether an attempt's contracts are as strong as the reference's, and ask no more of a caller.

use super::demands::{Demand, demands};
use super::material::Material;
use super::sheet::{Fault, Judged, Sheet, Stopped};
use super::wording::assignments;
use super::{gaps, verifies};
use futures_util::future::{join, join_all};
use mutator_compare::{Case, Implication, Joined, Mismatch, Support, Tried};
use mutator_lessons::{AssignmentKind, Requirement};
use mutator_model::Witness;
use mutator_scheduler::Context;
use mutator_syntax::ast::{Member, TypeKind};

const REQUIREMENTS: [Requirement; 2] =
    [Requirement::PreconditionNoStronger, Requirement::NoWeaknessLeft];

/// How a demand stands before Dafny is asked.
enum Standing {
    Decided(Judged),
    Comparing(Implication, Tried),
    Searching,
}

pub async fn judge(cx: &Context, material: &Material, sheet: &mut Sheet) -> Result<(), Stopped> {
    if material.reference.is_none() && material.code.is_empty() {
        let message = "The exercise has no code to specify, and no solution to compare with.";
        sheet.enter(Requirement::NoWeaknessLeft, Err(Fault::new(message, message)));
        return Ok(());
    }
    let demands = demands(material);
    let definitions = demands.iter().filter(|(_, demand)| *demand == Demand::HoldsNoMore);
    let definitions: Vec<_> = definitions.map(|(it, _)| it.qualified_name.clone()).collect();
    let joined = Joined::new(cx.parsed(), material.measure(), &definitions);
    let both = joined.context(cx);
    if let Some(fault) =
        verifies::broken_promise(&both, &joined, material, AssignmentKind::Strengthen).await
    {
        sheet.enter(Requirement::Verifies, Err(fault));
    }

    let first =
        demands.iter().map(|(it, demand)| by_running(&both, &joined, material, it, *demand));
    let standings = join_all(first).await;
    let is_failed = sheet.has_failure()
        || standings.iter().any(|it| matches!(it, Standing::Decided(Judged::Failed(_))));
    let settled = demands.iter().zip(standings).map(async |((member, demand), standing)| {
        let judged = match standing {
            Standing::Decided(judged) => Some(judged),
            // The attempt fails whatever Dafny would say, so Dafny is not asked.
            _ if is_failed => None,
            Standing::Comparing(implication, tried) => {
                Some(judge_demand(member, *demand, implication.settle(&both, tried).await))
            }
            Standing::Searching => Some(gaps::with_dafny(&both, material, member).await),
        };
        (demand.requirement(), judged)
    });
    let verification = (!is_failed).then(|| verifies::verify_joined(cx, &joined, &both));
    let (mut verification, mut all) = join(join_all(verification), join_all(settled)).await;
    if let Some(verification) = verification.pop().transpose()? {
        let is_rejected = verification.as_ref().is_err_and(|it| it.is_rejected);
        sheet.enter(Requirement::Verifies, verification.map_err(|it| it.fault));
        if is_rejected {
            return Ok(());
        }
    }
    let mut checks = REQUIREMENTS.map(|requirement| {
        let own: Vec<_> = all.extract_if(.., |it| it.0 == requirement).map(|it| it.1).collect();
        (requirement, own.iter().any(|it| matches!(it, Some(Judged::Failed(_)))), own)
    });
    checks.sort_by_key(|(_, is_refuted, _)| !is_refuted);
    for (requirement, is_refuted, own) in checks {
        if is_refuted || own.iter().all(Option::is_some) {
            sheet.enter_all(requirement, own.into_iter().flatten().collect())?;
        }
    }
    Ok(())
}

/// `member` is the start's.
async fn by_running(
    both: &Context,
    joined: &Joined,
    material: &Material,
    member: &Member,
    demand: Demand,
) -> Standing {
    let Some((part, given)) = demand.direction() else {
        let judged = gaps::by_running(both, material, member).await;
        return judged.map_or(Standing::Searching, Standing::Decided);
    };
    let name = &member.qualified_name;
    let implication = match joined.pair(name).unwrap_or(Err(Mismatch::Signature)) {
        Ok(pair) => {
            Implication { pair, part, given, accepts_code: demand == Demand::PromisesAsMuch }
        }
        Err(mismatch) => return Standing::Decided(Judged::Failed(incomparable(name, &mismatch))),
    };
    let tried = implication.try_quickly(both).await;
    if !tried.is_conclusive() {
        return Standing::Comparing(implication, tried);
    }
    Standing::Decided(judge_demand(member, demand, implication.settle(both, tried).await))
}

fn judge_demand(member: &Member, demand: Demand, support: Support) -> Judged {
    let name = &member.qualified_name;
    let undecided = |message: String| Judged::Undecided(Fault::undecided(name, message));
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
        Support::OutOfReach => Judged::Undecided(Fault::out_of_reach(name)),
        Support::Unknown => Judged::Undecided(Fault::untried(name)),
    }
}

fn refuted(member: &Member, demand: Demand, Case { inputs, outputs, by_code }: Case) -> Fault {
    let name = &member.qualified_name;
    let case =
        if inputs.is_empty() { "every call".into() } else { format!("`{}`", assignments(&inputs)) };
    let is_predicate = member.ty.as_ref().is_none_or(|ty| ty.kind == TypeKind::Bool);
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
        Demand::PromisesAsMuch | Demand::StatesAsMuch | Demand::LeavesNoGap => {
            let witness =
                Witness { inputs, original: by_code.unwrap_or_default(), mutant: outputs };
            return Fault::accepts(name, witness);
        }
    };
    Fault::new(&summary, &summary)
        .in_member(name, kind)
        .shown_by(Witness { inputs, ..Witness::default() })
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
