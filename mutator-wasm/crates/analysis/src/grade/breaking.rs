//! "Break this spec": the attempt's code must verify, and yet differ from the right code.

use super::material::Material;
use super::sheet::{Fault, Sheet, Stopped};
use super::verifies;
use super::wording::{contrast, for_input};
use futures_util::future::join_all;
use mutator_compare::{Deviation, Joined, deviation};
use mutator_lessons::{AssignmentKind, Requirement};
use mutator_scheduler::Context;

pub async fn judge(cx: &Context, material: &Material, sheet: &mut Sheet) -> Result<(), Stopped> {
    let joined = Joined::new(cx.parsed(), material.measure(), &[]);
    let both = joined.context(cx);
    if let Some(fault) =
        verifies::broken_promise(&both, &joined, material, AssignmentKind::Break).await
    {
        sheet.enter(Requirement::Verifies, Err(fault));
    }
    let pairs = material.code_names().filter_map(|name| Some((name, joined.pair(name)?.ok()?)));
    let searches =
        pairs.filter(|(_, pair)| pair.file != pair.reference).map(async |(name, pair)| {
            Some((name, both.run(move |subject| deviation(subject.runner(), pair)).await?))
        });
    let mut tried = None;
    for search in join_all(searches).await {
        match search.ok_or(Stopped::OutOfTime)? {
            (name, Deviation::Found(witness)) => {
                let opening = for_input(&witness.inputs, "your");
                let [right, wrong] = contrast(&witness);
                let message = format!(
                    "{opening} `{name}` gives {wrong}, where the right code gives {right}."
                );
                sheet.enter_wrong_result(message, *witness);
                if !sheet.has_failure() {
                    let verification = verifies::verify(cx).await?;
                    sheet.enter(Requirement::Verifies, verification.map_err(|it| it.fault));
                }
                return Ok(());
            }
            (_, Deviation::NoneIn(inputs)) => *tried.get_or_insert(0) += inputs,
        }
    }
    let message = match tried {
        None => {
            "This is still the right code. Change it so that it gives a wrong result.".to_owned()
        }
        Some(0) => {
            "Your code could not be run on any input, so no wrong result was seen.".to_owned()
        }
        Some(inputs) => format!(
            "Your code gave the right result on all {inputs} inputs that were tried. If it is wrong \
             only on a rare input, make it wrong on a small one."
        ),
    };
    sheet.enter(
        Requirement::CodeIsWrong,
        Err(Fault::new(message, "The code gives no wrong result.")),
    );
    Ok(())
}
