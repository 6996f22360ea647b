//! Draws the screen that the address asks for, or else the playground.

use super::attempts::StudentWork;
use super::exercise_form::{AddExercises, EditExercise};
use super::home::{Home, Opening};
use super::membership::Membership;
use super::projector::Projector;
use super::requests::{Caller, LIVE_MS, use_answer};
use super::student::Exercises;
use super::teacher::Overview;
use super::widgets::{link, problem, waiting};
use crate::browser::{self, location, storage};
use crate::logic::screen::{Role, Screen, View};
use gloo::events::EventListener;
use mutator_model::api::class::TeacherView;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    /// The playground.
    pub children: Html,
}

#[component]
pub fn Screens(props: &Props) -> Html {
    let current = || Screen::at(&location::fragment());
    let screen = use_state_eq(current);
    let set = screen.setter();
    use_effect_with((), move |()| {
        browser::set_theme(&storage::get("theme").unwrap_or_default());
        if let Some(notice) = gloo::utils::document().get_element_by_id("loading") {
            notice.remove();
        }
        let listener =
            EventListener::new(&gloo::utils::window(), "popstate", move |_| set.set(current()));
        || drop(listener)
    });
    use_effect_with((*screen).clone(), |screen| {
        if screen.is_some() {
            browser::focus(".class-page");
        }
    });
    let Some(screen) = &*screen else { return props.children.clone() };
    let is_projected = matches!(screen, Screen::Teach(_, View::Projector(_)));
    html! {
        <div class={classes!("class-page", is_projected.then_some("projector"))} tabindex="-1">
            <header class="top">
                <h1>{"Dafny "}<span>{"Mutants"}</span></h1>
                <nav aria-label="Pages">
                    {link(&Screen::Home, "Classes")}
                    <a href={location::url("/#own")}>{"Playground"}</a>
                </nav>
            </header>
            <main key={screen.address()}>{content(screen)}</main>
        </div>
    }
}

fn content(screen: &Screen) -> Html {
    let missing = |link: &str| {
        let cause = format!("This browser has no key to that class. Open your {link} here first.");
        html! { <>{problem(Some(&cause))}<Home code="" /></> }
    };
    match screen.clone() {
        Screen::Home => html! { <Home code="" /> },
        Screen::Join(code) => html! { <Home {code} /> },
        Screen::Link(role, secret) => html! { <Opening {role} {secret} /> },
        Screen::Study(id) => match Membership::find(Role::Student, &id) {
            Some(member) => html! { <Exercises {member} /> },
            None => missing("private link"),
        },
        Screen::Teach(id, view) => match Membership::find(Role::Teacher, &id) {
            Some(member) => html! { <Teaching {member} {view} /> },
            None => missing("secret link"),
        },
    }
}

#[derive(Properties, PartialEq)]
struct TeachingProps {
    member: Membership,
    view: View,
}

#[component]
fn Teaching(TeachingProps { member, view }: &TeachingProps) -> Html {
    let caller = Caller::of(member);
    let is_form = matches!(view, View::AddExercise | View::Exercise(_));
    let answer = use_answer::<TeacherView>(&caller, "", (!is_form).then_some(LIVE_MS));
    let Some(class) = answer.value.clone() else { return waiting(answer.error.as_ref(), member) };
    let back = link(&Screen::of(Role::Teacher, &class.id), &format!("← {}", class.title));
    let (member, changed) = (member.clone(), answer.refresh.clone());
    html! {
        <>
            {problem(answer.out_of_date().as_ref())}
            if *view != View::Grid { <p class="back">{back}</p> }
            {match view.clone() {
                View::Grid => html! { <Overview {member} {class} {changed} /> },
                View::AddExercise => html! { <AddExercises {caller} {class} /> },
                View::Exercise(id) => html! { <EditExercise {caller} {class} {id} /> },
                View::Projector(id) => html! { <Projector {caller} {class} {id} /> },
                View::Student { id, exercise } => html! { <StudentWork {caller} {class} {id} {exercise} /> },
            }}
        </>
    }
}
