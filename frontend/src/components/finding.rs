//! One gap in a spec: the sentence, the evidence, and clauses that would close it.

use super::mutant::{folded_diffs, mutant_diff, witness_table};
use super::widgets::{line_link, sentence};
use super::{Act, Action, LineFocus};
use crate::logic::run::Run;
use crate::logic::words::count;
use mutator_model::{Finding, FindingKind, Suggestion, SuggestionStatus};
use yew::prelude::*;

pub fn finding(
    act: &Act,
    run: &Run,
    finding: &Finding,
    added: &[String],
    focus: Option<LineFocus>,
) -> Html {
    let mutants: Vec<_> = finding.mutants.iter().filter_map(|id| run.mutant(id)).collect();
    let is_focused = focus.is_some_and(|LineFocus { line, .. }| {
        finding.line == line || mutants.iter().any(|mutant| mutant.line == line)
    });
    let others = mutants.get(1..).unwrap_or_default();
    html! {
        <div class={classes!("finding", finding.kind.name(), is_focused.then_some("focused"))} tabindex="-1">
            <p class="finding-message">
                {sentence(&finding.message)}
                if mutants.is_empty() { {" See "}{line_link(act, finding.line)}{"."} }
            </p>
            if finding.kind == FindingKind::Masked {
                <p class="muted">
                    {"This weakness is masked: an invariant or an assert kills the mutant, but callers see only the postcondition."}
                </p>
            }
            {for mutants.first().map(|mutant| mutant_diff(act, run, mutant))}
            {for finding.witness.iter().map(witness_table)}
            if !finding.suggestions.is_empty() {
                <ul class="suggestions" aria-label="Suggested clauses">
                    {for finding.suggestions.iter().map(|each| suggestion(act, each, added))}
                </ul>
            }
            {folded_diffs(act, run, format!("{} with the same gap", count(others.len(), "more mutant")), others)}
        </div>
    }
}

fn suggestion(act: &Act, suggestion: &Suggestion, added: &[String]) -> Html {
    let standing = match suggestion.status {
        SuggestionStatus::Proved => "Dafny proves it as your code stands.",
        SuggestionStatus::Unproved => {
            "Not proved yet: it held on every test, but needs a stronger invariant or a proof."
        }
    };
    let (is_added, edit) = (added.contains(&suggestion.clause), suggestion.edit.clone());
    html! {
        <li>
            <div>
                <code>{&suggestion.clause}</code>
                <p class="muted">{format!("Rules out {}. {standing}", count(suggestion.removes, "mutant"))}</p>
            </div>
            <button type="button" disabled={is_added} onclick={act.reform(move |_| Action::Insert(edit.clone()))}>
                {if is_added { "Inserted" } else { "Insert" }}
                <span class="unseen">{" "}{&suggestion.clause}</span>
            </button>
        </li>
    }
}
