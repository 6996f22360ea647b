//! The switches and the deadline of an exercise, and what they cannot prevent.

use super::widgets::{checkbox, use_field};
use js_sys::Date;
use mutator_model::api::class::Rules;
use web_sys::HtmlInputElement;
use yew::prelude::*;

/// What the form for a new exercise starts with.
pub const USUAL: Rules =
    Rules { hints: true, suggestions: false, repairs: false, solution: false, deadline: None };

#[derive(Properties, PartialEq)]
pub struct Props {
    pub rules: UseStateHandle<Rules>,
    /// The exercise is a copy of one of the server's lessons.
    pub is_public: bool,
}

#[component]
pub fn RulesForm(Props { rules, is_public }: &Props) -> Html {
    let deadline = use_field(&rules.deadline.map(field_text).unwrap_or_default());
    let switch = |name: &str, meaning: &str, of: fn(&mut Rules) -> &mut bool| {
        let (now, set) = (**rules, rules.setter());
        let label = html! { <><strong>{name}</strong>{": "}{meaning}</> };
        checkbox(label, *of(&mut { now }), move |on| {
            let mut changed = now;
            *of(&mut changed) = on;
            set.set(changed);
        })
    };
    let state = rules.clone();
    let oninput = move |event: InputEvent| {
        let time = Date::parse(&event.target_unchecked_into::<HtmlInputElement>().value());
        state.set(Rules { deadline: time.is_finite().then_some(time as i64), ..*state });
    };
    html! {
        <fieldset>
            <legend>{"What students get"}</legend>
            {switch("Hints", "the exercise’s own, one at a time", |rules| &mut rules.hints)}
            {switch("Suggestions", "a clause that would close a gap", |rules| &mut rules.suggestions)}
            {switch("Repairs", "a proved fix with its invariants, and invariants for a proof that fails", |rules| &mut rules.repairs)}
            {switch("Solution", "the reference itself, after the last hint", |rules| &mut rules.solution)}
            <label class="deadline">{"Deadline, in your time zone (optional)"}
                <input ref={deadline} type="datetime-local" {oninput} />
            </label>
            <p class="banner warn">
                <strong>{"What a student can still get elsewhere. "}</strong>
                {"The server enforces these switches inside the exercise. But anyone can paste the program into “My own program”, or use the command line, and get suggestions and repairs there. "}
                if *is_public {
                    {"A lesson is public, so its hints and its solution are also open to anyone in the playground."}
                } else {
                    {"Your own hints and reference are available nowhere else."}
                }
            </p>
        </fieldset>
    }
}

/// As a `datetime-local` field takes it.
fn field_text(milliseconds: i64) -> String {
    let time = Date::new(&(milliseconds as f64).into());
    let (year, month, day) = (time.get_full_year(), time.get_month() + 1, time.get_date());
    format!("{year:04}-{month:02}-{day:02}T{:02}:{:02}", time.get_hours(), time.get_minutes())
}
