//! One mutant: its diff, and what was found out about it.

use super::Act;
use super::bar::badge;
use super::widgets::{Fold, line_link, sentence};
use crate::logic::diff::{Side, diff};
use crate::logic::run::Run;
use mutator_messages::Operator;
use mutator_model::{DecidedBy, Mutant, Values, Witness};
use mutator_presentation::Status;
use mutator_presentation::words::count;
use yew::prelude::*;

/// A folded list stops here. The list of all mutants has the rest.
const MAX_FOLDED: usize = 25;

pub fn mutant_diff(act: &Act, run: &Run, mutant: &Mutant) -> Html {
    let [before, after] = diff(&run.source, &run.lines, &mutant.edits);
    html! {
        <figure class="diff">
            <figcaption>{"Mutant on "}{line_link(act, mutant.line)}{": "}{sentence(&mutant.description)}</figcaption>
            {side(&before, "del", "−", "your code: ")}
            {side(&after, "ins", "+", "the mutant: ")}
        </figure>
    }
}

fn side(side: &Side, tag: &'static str, sign: &'static str, spoken: &'static str) -> Html {
    let row = |content: Html| {
        html! {
            <div class={classes!("diff-line", tag)}>
                <span class="sign" aria-hidden="true">{sign}</span>
                <span class="unseen">{spoken}</span>
                <code>{content}</code>
            </div>
        }
    };
    let piece = |(text, changed): &(String, bool)| {
        if *changed {
            html! { <@{tag}>{text}</@> }
        } else {
            Html::from(text.as_str())
        }
    };
    let lines = side.lines.iter().map(|line| line.iter().map(piece).collect());
    let rest =
        (side.omitted > 0).then(|| format!("… and {}", count(side.omitted, "more line")).into());
    lines.chain(rest).map(row).collect()
}

pub fn folded_diffs(act: &Act, run: &Run, summary: String, mutants: &[&Mutant]) -> Html {
    if mutants.is_empty() {
        return Html::default();
    }
    html! {
        <Fold {summary}>
            {for mutants.iter().take(MAX_FOLDED).map(|mutant| mutant_diff(act, run, mutant))}
            if mutants.len() > MAX_FOLDED {
                <p class="muted">{"The list of all mutants has the rest."}</p>
            }
        </Fold>
    }
}

/// With no code, the first result is only one more that the spec accepts.
pub fn witness_table(witness: &Witness, without_code: bool) -> Html {
    html! {
        <table class="witness">
            <thead>
                <tr><th>{"Input"}</th><th>{if without_code { "Accepted" } else { "Your result" }}</th><th>{"Also accepted"}</th></tr>
            </thead>
            <tbody>
                <tr>
                    for column in [&witness.inputs, &witness.original, &witness.mutant] {
                        <td>{values(column)}</td>
                    }
                </tr>
            </tbody>
        </table>
    }
}

pub fn values(values: &Values) -> Html {
    if values.is_empty() {
        return "none".into();
    }
    values
        .iter()
        .map(|(name, value)| html! { <code class="value">{format!("{name} = {value}")}</code> })
        .collect()
}

pub fn mutant_detail(act: &Act, run: &Run, mutant: &Mutant, operators: &[Operator]) -> Html {
    let (status, judgement) = (run.status(mutant), mutant.judgement.as_ref());
    let by_dafny = judgement.is_some_and(|judgement| judgement.decided_by == DecidedBy::Verifier);
    html! {
        <div class="mutant-detail">
            {mutant_diff(act, run, mutant)}
            if status != Status::Unjudged {
                <p>{badge(status)}{" "}{status.meaning()}</p>
            }
            if let Some(killer) = run.killed_by(mutant) {
                <p>
                    {if by_dafny { "Dafny could not prove the " } else { "A test run broke the " }}
                    {killer.kind.noun()}{" on "}{line_link(act, killer.line)}
                    if let Some(inputs) = killer.inputs.as_ref().filter(|inputs| !inputs.is_empty()) {
                        {" with "}{values(inputs)}
                    }
                </p>
            }
            {for judgement.and_then(|judgement| judgement.witness.as_ref()).map(|it| witness_table(it, false))}
            if let Some(reason) = judgement.and_then(|judgement| judgement.reason.as_ref()) {
                <p>{sentence(reason)}</p>
            }
            if let Some(operator) = operators.iter().find(|operator| operator.code == mutant.operator) {
                <p class="muted">{format!("{} is {}. ", operator.code, operator.name)}{sentence(&operator.lesson)}</p>
            }
        </div>
    }
}
