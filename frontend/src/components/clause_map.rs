//! Clauses against mutants: a row for each clause, a column for each mutant, a mark for each kill.

use super::widgets::line_link;
use super::{Act, Shared};
use crate::logic::clauses::work;
use crate::logic::run::Run;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub run: Shared<Run>,
    pub member: String,
}

#[component]
pub fn ClauseMap(Props { act, run, member }: &Props) -> Html {
    let Some(member) = run.file.member(member) else { return Html::default() };
    let work = work(run, member);
    let clauses = work.clauses.iter().map(|(clause, kills)| {
        (
            html! { <><code>{&clause.text}</code>{" "}{line_link(act, clause.line)}</> },
            kills.len(),
            "good",
        )
    });
    let rest = [
        ("Dafny’s own checks: bounds, termination, assigned results", work.other.len(), "good"),
        ("Nothing: these survived", work.survivors.len(), "warn"),
    ];
    let rest = rest.into_iter().filter(|&(_, count, _)| count > 0);
    let rows: Vec<_> =
        clauses.chain(rest.map(|(label, count, tone)| (label.into(), count, tone))).collect();
    let total: usize = rows.iter().map(|(_, count, _)| count).sum();
    let rows = rows.into_iter().scan(0, |start, (label, count, tone)| {
        let columns = *start..*start + count;
        *start = columns.end;
        Some(html! {
            <tr>
                <th scope="row">{label}</th>
                <td class="number">{count}</td>
                <td>
                    <svg viewBox={format!("0 0 {} 1", total.max(1))} preserveAspectRatio="none" aria-hidden="true">
                        <path class={tone} d={columns.map(|x| format!("M{x} 0h.8v1h-.8z")).collect::<String>()} />
                    </svg>
                </td>
            </tr>
        })
    });
    html! {
        <>
            <table class="clause-map">
                <thead>
                    <tr><th>{"Caught by"}</th><th class="number">{"Mutants"}</th><th>{"One mark per mutant"}</th></tr>
                </thead>
                <tbody>{for rows}</tbody>
            </table>
            <p class="muted">
                {"A mutant counts for the first check that was seen to catch it, so a clause with 0 may still be needed."}
            </p>
        </>
    }
}
