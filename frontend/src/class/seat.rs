//! An exercise of a class, open in the playground.

use super::membership::Membership;
use super::requests::Caller;
use super::widgets::{deadline_note, link};
use super::words::switched_off;
use crate::browser::api;
use crate::logic::screen::{Role, Screen};
use mutator_lessons::Lesson;
use mutator_model::api::Attempt;
use mutator_model::api::class::ExerciseView;
use std::rc::Rc;
use yew::prelude::*;

/// A student at an exercise.
#[derive(Clone, PartialEq)]
pub struct Seat {
    member: Membership,
    pub exercise: Rc<ExerciseView<Lesson>>,
}

impl Seat {
    pub async fn take(student: String, exercise: String) -> api::Result<Self> {
        let member = Membership::find(Role::Student, &student).ok_or_else(|| {
            let message = "This browser has no key to that class. Open your private link first.";
            api::Error::Refused { status: 403, message: message.to_owned() }
        })?;
        let request = Caller::of(&member).request("GET", &format!("/exercises/{exercise}"));
        let answer = request.json::<ExerciseView<Lesson>>().await;
        match &answer {
            Ok(view) => member.clone().note_exercise(&exercise, Some(&view.summary.title)),
            Err(api::Error::Refused { status: 403 | 404, .. }) => {
                member.clone().note_exercise(&exercise, None);
            }
            Err(_) => {}
        }
        Ok(Self { exercise: Rc::new(answer?), member })
    }

    pub fn key(&self) -> &str {
        &self.member.key
    }

    /// After the deadline a run is only practice.
    pub fn attempt(&self) -> Option<Attempt> {
        (!self.exercise.closed).then(|| Attempt::Class(self.exercise.summary.id.clone()))
    }
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub seat: Seat,
}

#[component]
pub fn SeatBanner(Props { seat: Seat { member, exercise } }: &Props) -> Html {
    let rules = &exercise.summary.rules;
    html! {
        <p class={classes!("banner", "seat", if exercise.closed { "warn" } else { "plain" })}>
            {link(&Screen::of(Role::Student, &member.id), &format!("← {}", member.title))}{" "}
            if exercise.closed {
                {"You can still run this exercise, but nothing is graded or handed in. "}
            } else {
                {"Each run is handed in as "}<strong><bdi>{&member.name}</bdi></strong>{". "}
                {for switched_off(rules)}{" "}
            }
            {for rules.deadline.map(|deadline| format!("{}.", deadline_note(deadline, exercise.closed)))}
        </p>
    }
}
