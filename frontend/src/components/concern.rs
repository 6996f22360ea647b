//! One thing that is wrong: the sentence, the evidence, and what would mend it.

use super::mutant::{folded_diffs, mutant_diff, witness_table};
use super::repair::{accept, repair};
use super::results_props::Props;
use super::widgets::{Fold, line_link, paragraphs, sentence};
use super::{Act, LineFocus};
use crate::logic::prose::plain;
use mutator_presentation::words::{capitalised, count};
use mutator_presentation::{Concern, ConcernKind, Level};
use yew::prelude::*;

/// A syntax error or the like, before any run.
pub fn banner(act: &Act, concern: &Concern) -> Html {
    html! {
        <p class={classes!("banner", "diagnostic", tone(concern))}>
            {heading(act, concern)}{": "}{sentence(&concern.message)}
        </p>
    }
}

pub fn concern(props: &Props, concern: &Concern) -> Html {
    let Props { act, run, focus, .. } = props;
    let shown = concern.mutants(&run.file).filter(|_| concern.kind() != ConcernKind::VerifierError);
    let mutants: Vec<_> = shown.collect();
    let is_focused = focus.is_some_and(|LineFocus { line, .. }| {
        concern.line == Some(line) || mutants.iter().any(|mutant| mutant.line == line)
    });
    let (first, others) = mutants.split_at(mutants.len().min(concern.is_shown_by_mutants().into()));
    let kind = concern.finding.as_ref().map(|finding| classes!("finding", finding.kind.name()));
    // A task asks for a stronger spec, and a comment does not solve it.
    let comment = concern.finding.iter().flat_map(|it| &it.accept).filter(|_| run.task.is_none());
    html! {
        <div class={classes!("concern", kind, tone(concern), is_focused.then_some("focused"))} tabindex="-1">
            <p class="concern-title">{heading(act, concern)}</p>
            <p class="concern-message">{sentence(&concern.message)}</p>
            {witness(concern)}
            {turns(&concern.turns)}
            if let Some(remark) = &concern.remark { <p class="remark">{sentence(remark)}</p> }
            {for first.iter().map(|mutant| mutant_diff(act, run, mutant))}
            {folded_diffs(act, run, count(others.len(), if first.is_empty() { "mutant" } else { "more mutant" }), others)}
            <div class="suggestions">{for concern.repairs.iter().map(|each| repair(props, each))}</div>
            {for comment.map(|edit| accept(props, edit))}
            if concern.finding.is_some() {
                <Fold summary={format!("What “{}” means", concern.rule.title)}>
                    <p>{sentence(&concern.rule.summary)}</p>
                    {paragraphs(&plain(&concern.rule.explanation))}
                </Fold>
            } else if concern.remark.is_none() {
                <p class="muted">{sentence(&concern.rule.summary)}</p>
            }
        </div>
    }
}

fn tone(concern: &Concern) -> &'static str {
    if concern.level() == Level::Note { "warn" } else { "bad" }
}

fn heading(act: &Act, concern: &Concern) -> Html {
    html! {
        <>
            <strong>{capitalised(&concern.rule.title)}</strong>
            if let Some(line) = concern.line { {" on "}{line_link(act, line)} }
        </>
    }
}

/// Other findings give their one input in the sentence.
fn witness(concern: &Concern) -> Html {
    let gap = concern.finding.iter().filter(|_| concern.kind().is_gap());
    let table = |finding: &mutator_model::Finding| {
        let witness = finding.witness.as_ref().filter(|it| !it.mutant.is_empty())?;
        Some(witness_table(witness, finding.without_code))
    };
    gap.filter_map(table).collect()
}

fn turns(table: &[Vec<String>]) -> Html {
    let [headings, turns @ ..] = table else { return Html::default() };
    html! {
        <div class="turns" role="region" aria-label="The loop, turn by turn" tabindex="0">
            <table>
                <thead>
                    <tr><th>{"The loop"}</th>for name in &headings[1..] { <th><code>{name}</code></th> }</tr>
                </thead>
                <tbody>
                    for turn in turns {
                        <tr><th scope="row">{&turn[0]}</th>for value in &turn[1..] { <td><code>{value}</code></td> }</tr>
                    }
                </tbody>
            </table>
        </div>
    }
}
