//! What would mend a concern: a repair, shown before it is applied, or a comment that accepts it.

use super::Action;
use super::examples::examples;
use super::results_props::Props;
use super::widgets::{button, sentence};
use mutator_model::{Edit, Suggestion};
use mutator_presentation::change::{Row, Side, rows};
use mutator_presentation::words;
use yew::prelude::*;

pub fn repair(props: &Props, repair: &Suggestion) -> Html {
    let (run, edits) = (&props.run, repair.all_edits());
    let (is_applied, action) = (props.has_applied(edits), apply(props, edits));
    html! {
        <div class="repair">
            <div class="spread">
                <h3>{words::repair_title(repair)}</h3>
                <button type="button" disabled={is_applied} onclick={props.act.reform(move |_| action.clone())}>
                    {if is_applied { "Applied" } else { "Apply" }}
                    <span class="unseen">{" "}{&repair.clause}</span>
                </button>
            </div>
            <div class="diff">{for rows(&run.source, &run.lines, edits).iter().map(row)}</div>
            <p>{sentence(words::suggestion(repair))}</p>
            {examples("With this change, is this what you meant?", &repair.examples)}
        </div>
    }
}

fn row(Row { side, text }: &Row) -> Html {
    let (class, line, sign, spoken) = match side {
        Side::Kept(line) => ("kept", line.to_string(), "", ""),
        Side::Removed(line) => ("removed", line.to_string(), "−", "removed: "),
        Side::Added => ("added", String::new(), "+", "added: "),
    };
    html! {
        <div class={classes!("diff-line", class)}>
            <span class="line-number">{line}</span>
            <span class="sign" aria-hidden="true">{sign}</span>
            <span class="unseen">{spoken}</span>
            <code>{text}</code>
        </div>
    }
}

pub fn accept(props: &Props, comment: &Edit) -> Html {
    let edits = std::slice::from_ref(comment);
    html! {
        <p class="muted accept">
            if props.has_applied(edits) {
                {"A comment now accepts this freedom."}
            } else {
                {"Is this freedom intended? "}
                {button(&props.act, apply(props, edits), "link", "Accept it with a comment")}
            }
        </p>
    }
}

fn apply(props: &Props, edits: &[Edit]) -> Action {
    Action::Apply { source: props.run.source.clone(), edits: edits.to_vec() }
}
