//! One student, as the teacher sees them: their attempts, a new link, and erasing.

use super::grid::cell;
use super::requests::{Caller, use_answer, use_change};
use super::widgets::{confirm, go, href, local_time, problem, program};
use crate::components::{CopyField, sentence};
use crate::logic::screen::{Role, Screen, View};
use mutator_lessons::Grade;
use mutator_model::api::class::{Access, HandIn, StudentRow, TeacherView};
use std::rc::Rc;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub caller: Caller,
    pub class: Rc<TeacherView>,
    pub id: String,
    pub exercise: Option<String>,
}

#[component]
pub fn StudentWork(Props { caller, class, id, exercise }: &Props) -> Html {
    let Some(student) = class.students.iter().find(|student| student.id == *id) else {
        return problem(Some(&"The class has no such student.".into()));
    };
    let to = |exercise: &String| {
        let view = View::Student { id: id.clone(), exercise: Some(exercise.clone()) };
        href(&Screen::Teach(class.id.clone(), view))
    };
    let cells = || class.exercises.iter().zip(&student.progress);
    html! {
        <div class="cards">
            <h2 class="whole title">{&student.name}</h2>
            if let Some((exercise, progress)) = cells().find(|(at, _)| Some(&at.id) == exercise.as_ref()) {
                <section class="card whole">
                    <h3>{"Attempts at "}{&exercise.title}</h3>
                    <Attempts
                        caller={caller.clone()}
                        route={format!("/students/{id}/exercises/{}", exercise.id)}
                        counts={(progress.attempts, progress.ungraded)}
                    />
                </section>
            }
            <section class="card whole">
                <h3>{"All exercises"}</h3>
                <ol class="exercises">
                    for (exercise, progress) in cells() {
                        <li><div class="spread">{&exercise.title}{cell(progress, to(&exercise.id))}</div></li>
                    }
                </ol>
            </section>
            <Manage caller={caller.clone()} class={class.id.clone()} student={student.clone()} />
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct AttemptsProps {
    caller: Caller,
    route: String,
    /// The grid's counts of all attempts and of ungraded ones, which tell when to ask again.
    counts: (usize, usize),
}

#[component]
fn Attempts(props: &AttemptsProps) -> Html {
    let answer = use_answer::<Vec<HandIn<Grade>>>(&props.caller, &props.route, None);
    let (refresh, seen) = (answer.refresh.clone(), use_mut_ref(|| props.counts));
    use_effect_with(props.counts, move |&counts| {
        if seen.replace(counts) != counts {
            refresh.emit(());
        }
    });
    let attempts = answer.value.as_deref();
    html! {
        <>
            {problem(answer.out_of_date().as_ref())}
            if attempts.is_some_and(Vec::is_empty) { <p>{"There is no attempt yet."}</p> }
            {for attempts.into_iter().flat_map(|all| all.iter().enumerate().rev()).map(attempt)}
        </>
    }
}

fn attempt((index, hand_in): (usize, &HandIn<Grade>)) -> Html {
    let (tone, label) = match &hand_in.grade {
        Some(grade) if grade.passed => ("good", "Passed"),
        Some(_) => ("bad", "Not passed"),
        None => ("plain", "No grade"),
    };
    html! {
        <article class="attempt" key={index}>
            <div class="actions">
                <h4>{format!("Attempt {}", index + 1)}</h4>
                <span class={classes!("badge", tone)}>{label}</span>
                <span class="muted">{local_time(hand_in.at)}</span>
            </div>
            <p>{sentence(&hand_in.summary)}</p>
            {program(&hand_in.source)}
        </article>
    }
}

#[derive(Properties, PartialEq)]
struct ManageProps {
    caller: Caller,
    class: String,
    student: StudentRow,
}

#[component]
fn Manage(ManageProps { caller, class, student }: &ManageProps) -> Html {
    let (change, new_link) = (use_change(), use_state(|| None));
    let (route, name) = (format!("/students/{}", student.id), &student.name);
    let (request, renewing, show) =
        (caller.request("POST", &format!("{route}/key")), change.clone(), new_link.setter());
    let question = format!("Make a new private link for {name}? The old one will stop working.");
    let renew = move |_| {
        let (request, show) = (request.clone(), show.clone());
        let show = move |new: Access| show.set(Some(href(&Screen::Link(Role::Student, new.key))));
        if confirm(&question) {
            renewing.start(async move { request.json().await.map(show) });
        }
    };
    let (request, erasing) = (caller.request("DELETE", &route), change.clone());
    let question = format!("Erase {name} and all their attempts? This cannot be undone.");
    let grid = Screen::of(Role::Teacher, class);
    let erase = move |_| {
        let (request, grid) = (request.clone(), grid.clone());
        if confirm(&question) {
            erasing.start(async move { request.text().await.map(|_| go(&grid)) });
        }
    };
    html! {
        <section class="card whole">
            <h3>{"This student"}</h3>
            <p>{"If they have lost their private link, give them a new one. It opens the same work."}</p>
            if let Some(link) = (*new_link).clone() { <CopyField label="New private link" value={link} /> }
            {problem(change.failure())}
            <div class="actions">
                <button type="button" onclick={renew}>{"Make a new private link"}</button>
                <button type="button" class="danger" onclick={erase}>{"Erase this student"}</button>
            </div>
        </section>
    }
}
