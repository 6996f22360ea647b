//! The teacher's first screen: how students join, the grid, the exercises, and the class itself.

use super::grid::grid;
use super::membership::Membership;
use super::requests::{Caller, Change, use_change};
use super::widgets::*;
use super::words::switched_off;
use crate::browser::host;
use crate::components::CopyField;
use crate::logic::screen::{Screen, View};
use mutator_model::api::class::{ClassRequest, ExerciseSummary, LONGEST_NAME, TeacherView};
use std::rc::Rc;
use yew::prelude::*;

const BEFORE_FORGETTING: &str = "The class stays on the server, but only your secret link can open \
                                 it again. Forget this class on this device?";

#[derive(Clone, Properties, PartialEq)]
pub struct Props {
    pub member: Membership,
    pub class: Rc<TeacherView>,
    /// Asks for the class again.
    pub changed: Callback<()>,
}

#[component]
pub fn Overview(props: &Props) -> Html {
    let Props { member, class, .. } = props;
    let add = href(&Screen::Teach(class.id.clone(), View::AddExercise));
    html! {
        <div class="cards">
            <h2 class="whole title">{&class.title}</h2>
            <Joining ..props.clone() />
            <section class="card">
                <h3>{"Your way back"}</h3>
                <p>
                    <strong>{"Save this link now. "}</strong>
                    {"It is the only key to the class, and it cannot be recovered. Whoever has it can read and erase everything."}
                </p>
                <CopyField label="Secret link" value={member.secret_link()} secret=true />
            </section>
            <section class="card whole">
                <h3>{"Progress"}</h3>
                {grid(class)}
                if !class.students.is_empty() { <Export ..props.clone() /> }
            </section>
            <section class="card whole">
                <div class="spread">
                    <h3>{"Exercises"}</h3>
                    <a class="button" href={add}>{"Add exercises"}</a>
                </div>
                if class.exercises.is_empty() { <p>{"Pick some lessons, or write an exercise of your own."}</p> }
                <ol class="exercises">{for class.exercises.iter().map(|each| exercise(class, each))}</ol>
            </section>
            <Settings ..props.clone() />
        </div>
    }
}

fn exercise(class: &TeacherView, exercise: &ExerciseSummary) -> Html {
    let to = |view: fn(String) -> View| {
        href(&Screen::Teach(class.id.clone(), view(exercise.id.clone())))
    };
    let rules = exercise.rules;
    let deadline = rules.deadline.map(|at| deadline_note(at, rules.is_closed(class.now)));
    let of = html! { <span class="unseen">{": "}{&exercise.title}</span> };
    html! {
        <li>
            <div class="spread">
                <strong>{&exercise.title}</strong>
                <span class="actions">
                    <a href={to(View::Projector)}>{"Projector"}{of.clone()}</a>
                    <a href={to(View::Exercise)}>{"Edit"}{of}</a>
                </span>
            </div>
            <p class="muted">
                {switched_off(&rules).unwrap_or_else(|| "All help is on.".into())}
                {format!(" {}.", deadline.as_deref().unwrap_or("No deadline"))}
            </p>
        </li>
    }
}

impl Props {
    fn save(&self, change: &Change, request: ClassRequest) {
        let sent = Caller::of(&self.member).send("PUT", "", &request);
        let (member, changed) = (self.member.clone(), self.changed.clone());
        change.start(async move {
            let saved = sent.text().await;
            changed.emit(());
            saved.map(|_| Membership { title: request.title, ..member }.remember())
        });
    }
}

#[component]
fn Joining(props: &Props) -> Html {
    let (class, change) = (&props.class, use_change());
    let (own, saving) = (props.clone(), change.clone());
    let toggle = move |on| {
        own.save(&saving, ClassRequest { title: own.class.title.clone(), joining: Some(on) });
    };
    let checked = class.joining != change.is_under_way();
    html! {
        <section class="card">
            <h3>{"How students join"}</h3>
            <p>{"They choose Classes in the playground and enter this code, or they open the join link."}</p>
            <p class="join-code">{&class.code}</p>
            <CopyField label="Join link" value={href(&Screen::Join(class.code.clone()))} />
            {checkbox("New students can join".into(), checked, toggle)}
            {problem(change.failure())}
        </section>
    }
}

#[component]
fn Export(props: &Props) -> Html {
    let change = use_change();
    let download = |name: &'static str, label: &str| {
        let (request, change) =
            (Caller::of(&props.member).request("GET", &format!("/{name}")), change.clone());
        let onclick = move |_| {
            let request = request.clone().patient();
            // A browser drops the byte order mark as it reads an answer, and Excel needs it.
            let save = move |csv| host::download(name, &format!("\u{feff}{csv}"));
            change.start(async move { request.text().await.map(save) });
        };
        html! { <button type="button" {onclick}>{label}</button> }
    };
    html! {
        <>
            <div class="actions">
                {download("progress.csv", "Download the grid as CSV")}
                {download("attempts.csv", "Download every attempt as CSV")}
            </div>
            {problem(change.failure())}
        </>
    }
}

#[component]
fn Settings(props: &Props) -> Html {
    let (title, change) = (use_field(&props.class.title), use_change());
    let (own, field, saving) = (props.clone(), title.clone(), change.clone());
    let onsubmit =
        on_submit(move || own.save(&saving, ClassRequest { title: typed(&field), joining: None }));
    let (own, erasing) = (props.clone(), change.clone());
    let erase = move |_| {
        let (member, title) = (own.member.clone(), &own.class.title);
        if confirm(&format!(
            "Erase “{title}”, with all its students, exercises and attempts? This cannot be undone."
        )) {
            erasing.start(async move {
                Caller::of(&member).request("DELETE", "").text().await?;
                member.forget();
                go(&Screen::Home);
                Ok(())
            });
        }
    };
    html! {
        <section class="card whole">
            <h3>{"This class"}</h3>
            <form class="copy stacked" {onsubmit}>
                <label>{"Class title"}<input ref={title} required=true maxlength={LONGEST_NAME.to_string()} /></label>
                <button type="submit">{"Rename"}</button>
            </form>
            {problem(change.failure())}
            <div class="actions">
                {forget_button(&props.member, Some(BEFORE_FORGETTING))}
                <button type="button" class="danger" onclick={erase}>{"Erase the class"}</button>
            </div>
        </section>
    }
}
