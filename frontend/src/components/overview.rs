//! A line for each member of a long program, worst first.

use super::Act;
use super::member::standing_badge;
use super::widgets::line_link;
use mutator_presentation::MemberSummary;
use yew::prelude::*;

/// Fewer members are taken in at a glance.
pub const LONG: usize = 3;
/// More rows would slow typing down.
const MAX_ROWS: usize = 200;

/// `show` is called with the place in `members` of the one that is chosen.
pub fn overview(act: &Act, members: &[MemberSummary], show: &Callback<usize>) -> Html {
    if members.len() < LONG {
        return Html::default();
    }
    let row = |(place, member): (usize, &MemberSummary)| {
        html! {
            <li>
                <span>
                    <button type="button" class="link" onclick={show.reform(move |_| place)}>{member.name}</button>
                    <span class="muted">{" "}{for member.report.map(|it| &it.kind)}{", "}{line_link(act, member.line)}</span>
                </span>
                {for member.standing.iter().map(|standing| standing_badge(standing, ""))}
            </li>
        }
    };
    html! {
        <nav class="panel overview" aria-label="Members">
            <h2>{format!("{} members", members.len())}</h2>
            <ul>{for members.iter().enumerate().take(MAX_ROWS).map(row)}</ul>
            if members.len() > MAX_ROWS {
                <p class="muted">{format!("Only the first {MAX_ROWS} are listed.")}</p>
            }
        </nav>
    }
}
