//! The score, and what an edit to the spec did to it.

use super::Act;
use super::mutant::folded_diffs;
use crate::logic::changes::changes;
use crate::logic::run::Run;
use crate::logic::words::{count, percent};
use mutator_model::Summary;
use yew::prelude::*;

pub fn score_card(act: &Act, run: &Run, previous: Option<&Run>) -> Html {
    let Some(score) = run.score() else { return Html::default() };
    let Summary { killed, alive, equivalent, .. } = Summary::of(&run.file.mutants);
    let previous =
        previous.filter(|previous| previous.source != run.source && shares_a_member(previous, run));
    html! {
        <div class="score-card">
            <p>
                {"Score "}
                if let Some(before) = previous.and_then(Run::score) {
                    <span class="score before">{percent(before)}</span>
                    <span aria-hidden="true">{" → "}</span><span class="unseen">{" before, and now "}</span>
                }
                <strong class="score">{percent(score)}</strong>
                <span class="muted">{format!(" {killed} killed, {alive} survived")}</span>
                if equivalent > 0 { <span class="muted">{format!(" ({equivalent} harmless)")}</span> }
                if run.partial { <strong>{" Only a chosen part of the mutants was judged."}</strong> }
            </p>
            {for previous.map(|previous| since(act, previous, run))}
        </div>
    }
}

fn shares_a_member(previous: &Run, run: &Run) -> bool {
    run.file.members.iter().any(|member| previous.file.member(&member.name).is_some())
}

fn since(act: &Act, previous: &Run, run: &Run) -> Html {
    let changes = changes(previous, run);
    let pick = |indices: &[usize]| {
        indices.iter().map(|&index| &run.file.mutants[index]).collect::<Vec<_>>()
    };
    let (died, new) = (pick(&changes.died), pick(&changes.new_survivors));
    html! {
        <div class="changes">
            if died.is_empty() && new.is_empty() {
                <p class="muted">{"Your edit killed no survivor, and let no new one through."}</p>
            }
            {folded_diffs(act, run, format!("✓ Your edit killed {}", count(died.len(), "survivor")), &died)}
            {folded_diffs(act, run, format!("▲ {} since the last run", count(new.len(), "new survivor")), &new)}
        </div>
    }
}
