//! Run, Cancel, and where the run stands.

use super::widgets::button;
use super::{Act, Action, Shared};
use crate::logic::run::Run;
use crate::logic::words::headline;
use mutator_presentation::Status;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub run: Option<Shared<Run>>,
    /// Said while there is no run and no listing.
    pub waiting: &'static str,
}

#[component]
pub fn RunBar(props: &Props) -> Html {
    let active = props.run.as_ref().filter(|run| run.phase.is_active());
    html! {
        <div class="run-bar">
            <button
                type="button"
                class="primary run"
                title="Ctrl+Enter, or ⌘+Enter"
                aria-keyshortcuts="Control+Enter Meta+Enter"
                onclick={props.act.reform(|_| Action::Run)}
            >
                <span aria-hidden="true">{"▶ "}</span>{"Run"}
            </button>
            <p role="status" class="headline">
                {props.run.as_ref().map_or_else(|| props.waiting.to_owned(), |run| headline(run))}
            </p>
            if let Some(run) = active {
                {button(&props.act, Action::Cancel, "", "Cancel")}
                {progress(run)}
            }
        </div>
    }
}

fn progress(run: &Run) -> Html {
    let judged = run.statuses().filter(|&status| status != Status::Unjudged).count();
    let total = run.file.mutants.len().max(1);
    html! { <progress aria-label="Mutants judged" max={total.to_string()} value={judged.to_string()} /> }
}
