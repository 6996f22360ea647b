//! What an edit to the spec did, and folded away the score.

use super::Act;
use super::mutant::folded_diffs;
use super::widgets::Fold;
use crate::logic::changes::changes;
use crate::logic::run::Run;
use crate::logic::words::findings_left;
use mutator_model::Summary;
use mutator_presentation::words::{self, count, percent};
use yew::prelude::*;

/// The run before this one, if both are finished and about versions of one program.
pub fn comparable<'a>(run: &Run, previous: Option<&'a Run>) -> Option<&'a Run> {
    let is_earlier_version = |it: &&Run| it.source != run.source && shares_a_member(it, run);
    previous.filter(|_| run.score().is_some()).filter(is_earlier_version)
}

/// A weak spec can score 98%, and one that leaves nothing open 94%, so the score does not lead.
pub fn score_details(run: &Run, previous: Option<&Run>) -> Html {
    let Some(score) = run.score() else { return Html::default() };
    html! {
        <Fold summary="Mutation score" class="panel score-card">
            <p>
                if let Some(before) = previous.and_then(Run::score) {
                    <span class="score before">{percent(before)}</span>
                    <span aria-hidden="true">{" → "}</span><span class="unseen">{" before, and now "}</span>
                }
                <strong class="score">{percent(score)}</strong>
                <span class="muted">{" "}{words::tally(&Summary::of(&run.file.mutants))}</span>
            </p>
            if let Some(left) = findings_left(&run.concerns()) {
                <p><strong>{format!("Whatever the score: {left}.")}</strong></p>
            }
            <p class="muted">{words::SCORE}</p>
        </Fold>
    }
}

fn shares_a_member(previous: &Run, run: &Run) -> bool {
    run.file.members.iter().any(|member| previous.file.member(&member.name).is_some())
}

pub fn since(act: &Act, previous: &Run, run: &Run) -> Html {
    let changes = changes(previous, run);
    let pick = |indices: &[usize]| {
        indices.iter().map(|&index| &run.file.mutants[index]).collect::<Vec<_>>()
    };
    let (died, new) = (pick(&changes.died), pick(&changes.new_survivors));
    html! {
        <div class="panel changes">
            if let Some(left) = findings_left(&previous.concerns()) {
                <p>{format!("Before your edit: {left}.")}</p>
            }
            if died.is_empty() && new.is_empty() {
                <p class="muted">{"Your edit killed no survivor, and let no new one through."}</p>
            }
            {folded_diffs(act, run, format!("✓ Your edit killed {}", count(died.len(), "survivor")), &died)}
            {folded_diffs(act, run, format!("▲ {} since the last run", count(new.len(), "new survivor")), &new)}
        </div>
    }
}
