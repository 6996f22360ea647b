//! Verdicts as a stacked bar, with a legend that explains each.

use mutator_presentation::Status;
use yew::prelude::*;

/// An SVG, because widths as attributes need no inline style. The legend says the same in words.
pub fn stacked_bar(tally: &[(Status, usize)]) -> Html {
    let total: usize = tally.iter().map(|(_, count)| count).sum();
    let segments = tally.iter().scan(0, |start, &(status, count)| {
        let x = std::mem::replace(start, *start + count);
        Some(html! { <rect class={status.tone().name()} x={x.to_string()} width={count.to_string()} height="1" /> })
    });
    html! {
        <svg class="bar" viewBox={format!("0 0 {total} 1")} preserveAspectRatio="none" aria-hidden="true">
            {for segments}
        </svg>
    }
}

pub fn legend(tally: &[(Status, usize)]) -> Html {
    let entry = |&(status, count): &(Status, usize)| {
        let (sign, label, meaning) = (status.sign(), status.label(), status.meaning());
        html! {
            <li>
                <span class={classes!("badge", status.tone().name())}>{format!("{sign} {count} {label}")}</span>
                if status != Status::Unjudged { <span class="muted">{" "}{meaning}</span> }
            </li>
        }
    };
    html! { <ul class="legend">{for tally.iter().map(entry)}</ul> }
}

pub fn badge(status: Status) -> Html {
    let (sign, label) = (status.sign(), status.label());
    html! { <span class={classes!("badge", status.tone().name())}>{format!("{sign} {label}")}</span> }
}
