//! Adding exercises to a class, and changing one.

use super::requests::{Caller, Change, use_answer, use_change};
use super::rules_form::{RulesForm, USUAL};
use super::widgets::{checkbox, confirm, go, on_submit, problem, radio, typed, use_field};
use crate::browser::api;
use crate::logic::screen::{Role, Screen};
use mutator_lessons::{AssignmentKind, Lesson};
use mutator_model::api::class::{ExerciseRequest, ExerciseView, LONGEST_NAME, TeacherView};
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, Properties, PartialEq)]
pub struct Props {
    pub caller: Caller,
    pub class: Rc<TeacherView>,
}

#[component]
pub fn AddExercises(props: &Props) -> Html {
    let is_own = use_state(|| false);
    let Props { caller, class } = props.clone();
    // Both forms stay in the page, so that a look at the other loses nothing that was typed.
    html! {
        <section class="card">
            <h2>{"Add exercises"}</h2>
            <div class="actions" role="radiogroup" aria-label="Source of the exercises">
                {radio("source", "Pick lessons", &is_own, false)}{radio("source", "Write my own", &is_own, true)}
            </div>
            <div hidden={*is_own}><PickLessons ..props.clone() /></div>
            <div hidden={!*is_own}><ExerciseForm {caller} {class} old={None} /></div>
        </section>
    }
}

#[component]
fn PickLessons(Props { caller, class }: &Props) -> Html {
    let (lessons, picked) = (use_state(Vec::<Lesson>::new), use_state(Vec::<String>::new));
    let (rules, change) = (use_state(|| USUAL), use_change());
    let (loading, show) = (change.clone(), lessons.setter());
    use_effect_with((), move |()| {
        loading.start(async move { api::lessons().await.map(|lessons| show.set(lessons)) });
    });
    let entry = |lesson: &Lesson| {
        let (id, state) = (lesson.id.clone(), picked.clone());
        let is_set = class.exercises.iter().any(|set| set.copy_of.as_ref() == Some(&id));
        let label = html! { <>{&lesson.title}if is_set { <span class="muted">{" (already in the class)"}</span> }</> };
        checkbox(label, picked.contains(&id), move |on| {
            let others = state.iter().filter(|other| **other != id).cloned();
            state.set(others.chain(on.then(|| id.clone())).collect());
        })
    };
    let in_order = lessons.iter().map(|lesson| lesson.id.clone()).filter(|id| picked.contains(id));
    let (ids, chosen, left) = (in_order.collect::<Vec<_>>(), *rules, picked.setter());
    let (caller, grid, adding) =
        (caller.clone(), Screen::of(Role::Teacher, &class.id), change.clone());
    let onsubmit = on_submit(move || {
        if ids.is_empty() {
            return adding.fail("Tick at least one lesson.");
        }
        let (caller, grid, ids, left) = (caller.clone(), grid.clone(), ids.clone(), left.clone());
        adding.start(async move {
            for (index, id) in ids.iter().enumerate() {
                let request = ExerciseRequest::<Lesson> {
                    lesson: Some(id.clone()),
                    own: None,
                    rules: chosen,
                };
                let added = caller.send("POST", "/exercises", &request).text().await;
                // A second try must not add again those that went through.
                added.inspect_err(|_| left.set(ids[index..].to_vec()))?;
            }
            go(&grid);
            Ok(())
        });
    });
    html! {
        <form {onsubmit}>
            <fieldset><legend>{"Lessons"}</legend>{for lessons.iter().map(entry)}</fieldset>
            <RulesForm {rules} is_public=true />
            {problem(change.failure())}
            <button type="submit" class="primary" disabled={change.is_under_way()}>{"Add the lessons"}</button>
        </form>
    }
}

#[derive(Properties, PartialEq)]
pub struct EditProps {
    pub caller: Caller,
    pub class: Rc<TeacherView>,
    pub id: String,
}

#[component]
pub fn EditExercise(EditProps { caller, class, id }: &EditProps) -> Html {
    let answer = use_answer::<ExerciseView<Lesson>>(caller, &format!("/exercises/{id}"), None);
    let Some(old) = answer.value.clone() else { return problem(answer.out_of_date().as_ref()) };
    html! {
        <section class="card">
            <h2>{&old.summary.title}</h2>
            <ExerciseForm caller={caller.clone()} class={class.clone()} old={Some(old.clone())} />
        </section>
    }
}

#[derive(Properties, PartialEq)]
struct FormProps {
    caller: Caller,
    class: Rc<TeacherView>,
    old: Option<Rc<ExerciseView<Lesson>>>,
}

#[component]
fn ExerciseForm(FormProps { caller, class, old }: &FormProps) -> Html {
    let text = old.as_ref().map(|old| old.text.clone()).unwrap_or_default();
    let is_public = old.as_ref().is_some_and(|old| old.summary.copy_of.is_some());
    let rules = use_state(|| old.as_ref().map_or(USUAL, |old| old.summary.rules));
    let (title, goal, hints) =
        (use_field(&text.title), use_field(&text.goal), use_field(&text.hints.join("\n")));
    let (start, reference) =
        (use_field(&text.start), use_field(text.solution.as_deref().unwrap_or_default()));
    let kind = use_state(|| text.kind);
    let (chosen_kind, labels) = (*kind, Labels::of(*kind));
    let (change, grid) = (use_change(), Screen::of(Role::Teacher, &class.id));
    let route = old.as_ref().map(|old| format!("/exercises/{}", old.summary.id));
    let request = caller.request(
        if old.is_some() { "PUT" } else { "POST" },
        route.as_deref().unwrap_or("/exercises"),
    );
    let fields = [&title, &goal, &hints, &start, &reference].map(NodeRef::clone);
    let (chosen, saving, next) = (*rules, change.clone(), grid.clone());
    let onsubmit = on_submit(move || {
        let [title, goal, hints, start, reference] = fields.each_ref().map(typed);
        let (hints, solution) = (hints.lines().map(str::to_owned).collect(), Some(reference));
        let own = Lesson { kind: chosen_kind, title, goal, hints, start, solution, ..text.clone() };
        let own = Some(own).filter(|_| !is_public);
        let request = request.clone().body(&ExerciseRequest { lesson: None, own, rules: chosen });
        let next = next.clone();
        saving.start(async move { request.patient().text().await.map(|_| go(&next)) });
    });
    html! {
        <form {onsubmit}>
            if !is_public {
                <fieldset>
                    <legend>{"The task"}</legend>
                    {radio("kind", "Strengthen a spec: the code is fixed, and students write its specification", &kind, AssignmentKind::Strengthen)}
                    {radio("kind", "Break this spec: the spec is fixed, and students write wrong code that verifies", &kind, AssignmentKind::Break)}
                </fieldset>
                <div class="stacked">
                    <label>{"Title"}<input ref={title} required=true maxlength={LONGEST_NAME.to_string()} /></label>
                    <label>{labels.goal}<textarea ref={goal} rows="2" /></label>
                    <div class="programs">
                        {program_field(labels.start, start, true)}
                        {program_field(labels.reference, reference, false)}
                    </div>
                    <p class="muted">
                        {labels.grading}
                        if old.is_some() && chosen_kind == AssignmentKind::Strengthen {
                            {" If you change the reference, every attempt is graded again."}
                        }
                    </p>
                    <label>{"Hints, one on each line"}<textarea ref={hints} rows="3" /></label>
                </div>
            }
            <RulesForm {rules} {is_public} />
            {problem(change.failure())}
            <div class="actions">
                <button type="submit" class="primary" disabled={change.is_under_way()}>
                    {if is_public { "Save" } else { "Check and save" }}
                </button>
                {for route.map(|route| erase_button(caller.request("DELETE", &route), &change, grid))}
                <span role="status">if change.is_under_way() && !is_public { {"Checking the exercise…"} }</span>
            </div>
        </form>
    }
}

/// The words of the form that depend on the kind of task.
struct Labels {
    goal: &'static str,
    start: &'static str,
    reference: &'static str,
    grading: &'static str,
}

impl Labels {
    const fn of(kind: AssignmentKind) -> Self {
        match kind {
            AssignmentKind::Strengthen => Self {
                goal: "Goal: what the spec should say, in words",
                start: "Start: the program that students get, with a weak spec",
                reference: "Reference: the same code with the full spec, hidden from students",
                grading: "An attempt passes when its contract is as strong as the reference’s. \
                          With no reference, it passes when no gap is found.",
            },
            AssignmentKind::Break => Self {
                goal: "Goal: what the code is meant to do, in words",
                start: "Start: the right code, with a weak spec",
                reference: "Solution (optional): wrong code that verifies, hidden from students",
                grading: "An attempt passes when it verifies, and its result differs from the \
                          start’s on some input.",
            },
        }
    }
}

fn program_field(label: &str, field: NodeRef, required: bool) -> Html {
    html! {
        <label>{label}
            <textarea ref={field} class="program" rows="12" wrap="off" spellcheck="false" autocapitalize="off" {required} />
        </label>
    }
}

fn erase_button(request: api::Request, change: &Change, next: Screen) -> Html {
    let change = change.clone();
    let onclick = move |_| {
        let (request, next) = (request.clone(), next.clone());
        if confirm("Erase this exercise and every attempt at it? This cannot be undone.") {
            change.start(async move { request.text().await.map(|_| go(&next)) });
        }
    };
    html! { <button type="button" class="danger" {onclick}>{"Erase the exercise"}</button> }
}
