//! One thing that is wrong: the sentence, the evidence, and what would mend it.

use super::mutant::{folded_diffs, mutant_diff, witness_table};
use super::results::Props;
use super::widgets::{button, line_link, sentence};
use super::{Act, Action, LineFocus};
use crate::logic::run::Run;
use mutator_model::{Edit, Finding, Suggestion};
use mutator_presentation::words::{self, capitalised, count};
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
    let is_shown_by_mutants = concern.finding.is_none() || concern.kind().is_gap();
    let (first, others) = mutants.split_at(mutants.len().min(is_shown_by_mutants.into()));
    let noun = if first.is_empty() { "mutant" } else { "more mutant" };
    let kind = concern.finding.as_ref().map(|finding| classes!("finding", finding.kind.name()));
    html! {
        <div class={classes!("concern", kind, tone(concern), is_focused.then_some("focused"))} tabindex="-1">
            <p class="concern-title">{heading(act, concern)}</p>
            <p class="concern-message">{sentence(&concern.message)}</p>
            {for concern.finding.iter().map(|finding| evidence(concern, finding))}
            {for first.iter().map(|mutant| mutant_diff(act, run, mutant))}
            {for concern.finding.iter().map(|finding| remedies(props, finding))}
            <p class="muted">{sentence(&concern.rule.summary)}</p>
            {folded_diffs(act, run, count(others.len(), noun), others)}
        </div>
    }
}

fn tone(concern: &Concern) -> &'static str {
    if concern.rule.level == Level::Note { "warn" } else { "bad" }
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
fn evidence(concern: &Concern, finding: &Finding) -> Html {
    let witness =
        finding.witness.iter().filter(|it| concern.kind().is_gap() && !it.mutant.is_empty());
    html! {
        <>
            {for witness.map(|witness| witness_table(witness, finding.without_code))}
            if let Some(text) = words::evidence(finding) { <p>{sentence(&text)}</p> }
        </>
    }
}

fn remedies(props: &Props, finding: &Finding) -> Html {
    let Props { act, run, is_graded, .. } = props;
    // A task asks for a stronger spec, and a comment does not solve it.
    let accept = finding.accept.as_ref().filter(|_| !is_graded);
    html! {
        <>
            if !finding.suggestions.is_empty() {
                <ul class="suggestions" aria-label="Suggested clauses">
                    {for finding.suggestions.iter().map(|each| suggestion(props, each))}
                </ul>
            }
            if let Some(edit) = accept {
                if props.has_added(&edit.text) {
                    <p class="muted accept">{"A comment now accepts this freedom."}</p>
                } else {
                    <p class="muted accept">
                        {"Is this freedom intended? "}
                        {button(act, apply(run, std::slice::from_ref(edit)), "link", "Accept it with a comment")}
                    </p>
                }
            }
        </>
    }
}

fn apply(run: &Run, edits: &[Edit]) -> Action {
    Action::Apply { source: run.source.clone(), edits: edits.to_vec() }
}

fn suggestion(props: &Props, suggestion: &Suggestion) -> Html {
    let is_added = props.has_added(&suggestion.clause);
    let action = apply(&props.run, suggestion.all_edits());
    html! {
        <li>
            <div>
                <code>{&suggestion.clause}</code>
                <p class="muted">{words::suggestion(suggestion)}</p>
            </div>
            <button type="button" disabled={is_added} onclick={props.act.reform(move |_| action.clone())}>
                {if is_added { "Inserted" } else { "Insert" }}
                <span class="unseen">{" "}{&suggestion.clause}</span>
            </button>
        </li>
    }
}
