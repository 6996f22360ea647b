//! Every mutant, in a list that draws only the rows in view.

use super::bar::badge;
use super::mutant::mutant_detail;
use super::widgets::{Select, sentence, toggle_handler};
use super::{Act, LineFocus, Shared};
use crate::browser;
use crate::logic::rows::{Filter, ROW_HEIGHT, rows, step, window};
use crate::logic::run::Run;
use gloo::timers::callback::Timeout;
use mutator_messages::Operator;
use mutator_presentation::tally;
use mutator_presentation::words::count;
use web_sys::HtmlElement;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub run: Shared<Run>,
    pub operators: Shared<Vec<Operator>>,
    pub focus: Option<LineFocus>,
}

#[component]
pub fn MutantList(props: &Props) -> Html {
    let Props { act, run, operators, focus } = props;
    let open = use_state_eq(|| false);
    let filter = use_state_eq(Filter::default);
    let (set_open, set_filter) = (open.setter(), filter.setter());
    use_effect_with(*focus, move |focus| {
        set_filter.set(Filter { line: focus.map(|focus| focus.line), ..Filter::default() });
        if focus.is_some() {
            set_open.set(true);
            // Once the list is drawn. A finding about the line says more than the list does.
            let show = || _ = browser::focus(".concern.focused") || browser::focus(".rows");
            Timeout::new(0, show).forget();
        }
    });
    html! {
        <details class="fold panel mutant-list" open={*open} ontoggle={toggle_handler(open.setter())}>
            <summary>{format!("All mutants ({})", run.file.mutants.len())}</summary>
            if *open {
                {filters(props, &filter)}
                <Rows {act} run={run.clone()} operators={operators.clone()} filter={(*filter).clone()} />
            }
        </details>
    }
}

fn filters(Props { run, operators, .. }: &Props, filter: &UseStateHandle<Filter>) -> Html {
    let all = || (String::new(), "All".to_owned());
    let statuses = tally(run.statuses().chain(filter.status));
    let labels = statuses.iter().map(|(status, _)| status.label());
    let verdicts: Vec<_> =
        [all()].into_iter().chain(labels.map(|label| (label.into(), label.into()))).collect();
    let is_used = |operator: &&Operator| {
        filter.operator.as_ref() == Some(&operator.code)
            || run.file.mutants.iter().any(|mutant| mutant.operator == operator.code)
    };
    let used = operators
        .iter()
        .filter(is_used)
        .map(|each| (each.code.clone(), format!("{}: {}", each.code, each.name)));
    let (by_verdict, by_operator, by_line) = (filter.clone(), filter.clone(), filter.clone());
    let set_verdict = move |label: String| {
        let status =
            statuses.iter().map(|&(status, _)| status).find(|status| status.label() == label);
        by_verdict.set(Filter { status, ..(*by_verdict).clone() });
    };
    let set_operator = move |code: String| {
        by_operator.set(Filter {
            operator: Some(code).filter(|code| !code.is_empty()),
            ..(*by_operator).clone()
        });
    };
    html! {
        <div class="actions">
            <Select
                label="Verdict"
                options={verdicts}
                value={filter.status.map_or("", |status| status.label()).to_owned()}
                onchange={set_verdict}
            />
            <Select
                label="Operator (kind of change)"
                options={[all()].into_iter().chain(used).collect::<Vec<_>>()}
                value={filter.operator.clone().unwrap_or_default()}
                onchange={set_operator}
            />
            if let Some(line) = filter.line {
                <button type="button" onclick={move |_| by_line.set(Filter { line: None, ..(*by_line).clone() })}>
                    {format!("Only line {line}: show all lines")}
                </button>
            }
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct RowsProps {
    act: Act,
    run: Shared<Run>,
    operators: Shared<Vec<Operator>>,
    filter: Filter,
}

#[component]
fn Rows(RowsProps { act, run, operators, filter }: &RowsProps) -> Html {
    let rows = use_memo((run.clone(), filter.clone()), |(run, filter)| rows(run, filter));
    let top = use_state_eq(|| 0);
    let chosen = use_state_eq(|| None::<usize>);
    let (viewport, content) = (use_node_ref(), use_node_ref());
    let (total, drawn) = (rows.len(), window(*top, rows.len()));
    use_effect_with((content.clone(), drawn.start, total), |(content, first, total)| {
        // Set from script, because the Content-Security-Policy forbids a `style` attribute.
        if let Some(style) = content.cast::<HtmlElement>().map(|content| content.style()) {
            let _ = style.set_property("height", &format!("{}px", total * ROW_HEIGHT));
            let _ = style.set_property("padding-top", &format!("{}px", first * ROW_HEIGHT));
        }
    });
    let current = chosen.and_then(|index| rows.iter().position(|&row| row == index));
    let set_top = top.setter();
    let onscroll = move |event: Event| {
        set_top.set(
            event.target_unchecked_into::<HtmlElement>().scroll_top().max(0) as usize / ROW_HEIGHT,
        );
    };
    let (choose, order, list) = (chosen.setter(), rows.clone(), viewport.clone());
    let onkeydown = move |event: KeyboardEvent| {
        if let Some(row) = step(&event.key(), current, total) {
            event.prevent_default();
            choose.set(Some(order[row]));
            list.cast().iter().for_each(|list| scroll_to(list, row));
        }
    };
    let row = |place: usize| {
        let (index, choose) = (rows[place], chosen.setter());
        let mutant = &run.file.mutants[index];
        html! {
            <div
                key={index}
                id={format!("row-{place}")}
                role="option"
                aria-selected={(current == Some(place)).to_string()}
                aria-posinset={(place + 1).to_string()}
                aria-setsize={total.to_string()}
                onclick={move |_| choose.set(Some(index))}
            >
                <div>{sentence(&mutant.description)}</div>
                <div class="muted">
                    {badge(run.status(mutant))}{format!(" line {} · {} · {}", mutant.line, mutant.operator, mutant.member)}
                </div>
            </div>
        }
    };
    let active = current.filter(|place| drawn.contains(place)).map(|place| format!("row-{place}"));
    html! {
        <>
            <p class="muted row-count">{count(total, "mutant")}{if total > 0 { ". Choose one to see its diff." } else { "." }}</p>
            <div
                ref={viewport}
                class="rows"
                role="listbox"
                tabindex="0"
                hidden={total == 0}
                aria-label="Mutants"
                aria-activedescendant={active}
                {onscroll}
                {onkeydown}
            >
                <div ref={content}>{for drawn.map(row)}</div>
            </div>
            // With `for`, the number of children would change, and Yew would make a new list.
            if let Some(place) = current {
                {mutant_detail(act, run, &run.file.mutants[rows[place]], operators)}
            }
        </>
    }
}

fn scroll_to(list: &HtmlElement, row: usize) {
    let (top, height) = ((row * ROW_HEIGHT) as i32, ROW_HEIGHT as i32);
    list.set_scroll_top(list.scroll_top().max(top + height - list.client_height()).min(top));
}
