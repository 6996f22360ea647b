//! A student's exercises and progress.

use super::membership::Membership;
use super::requests::{Caller, use_answer};
use super::widgets::{deadline_note, forget_button, problem, waiting};
use super::words::tone;
use crate::browser::location;
use crate::components::CopyField;
use crate::logic::route::Document;
use mutator_model::api::class::{ExerciseSummary, Progress, Standing, StudentView};
use mutator_presentation::words::count;
use yew::prelude::*;

/// A whole class has this screen open, and it changes seldom.
const REFRESH_MS: u32 = 5_000;
const BEFORE_FORGETTING: &str = "Your attempts stay on the server, but you will need your private \
                                 link to come back to them. Forget this class on this device?";

#[derive(Properties, PartialEq)]
pub struct Props {
    pub member: Membership,
}

#[component]
pub fn Exercises(Props { member }: &Props) -> Html {
    let answer = use_answer::<StudentView>(&Caller::of(member), "", Some(REFRESH_MS));
    let Some(view) = &answer.value else { return waiting(answer.error.as_ref(), member) };
    let progress = &view.student.progress;
    let solved = progress.iter().filter(|at| at.standing == Standing::Solved).count();
    html! {
        <div class="cards">
            <section class="card whole">
                {problem(answer.out_of_date().as_ref())}
                <h2>{&view.title}</h2>
                <p>
                    {"You are here as "}<strong><bdi>{&view.student.name}</bdi></strong>{". "}
                    if progress.is_empty() {
                        {"Your teacher has not set an exercise yet. It will appear here."}
                    } else {
                        {format!("You have solved {solved} of {}.", count(progress.len(), "exercise"))}
                    }
                </p>
                <ol class="exercises">
                    for (exercise, progress) in view.exercises.iter().zip(progress) {
                        {entry(view, exercise, progress)}
                    }
                </ol>
            </section>
            <section class="card whole">
                <h2>{"Go on from another device"}</h2>
                <p>{"Save this link, and keep it to yourself. Whoever has it can read your work and hand in as you."}</p>
                <CopyField label="Private link" value={member.secret_link()} secret=true />
                <p class="muted">{"On a shared computer, do this before you leave:"}</p>
                {forget_button(member, Some(BEFORE_FORGETTING))}
            </section>
        </div>
    }
}

fn entry(view: &StudentView, exercise: &ExerciseSummary, progress: &Progress) -> Html {
    let document =
        Document::Class { student: view.student.id.clone(), exercise: exercise.id.clone() };
    // "Stuck" is a call for the teacher's attention, and no verdict for the student to read.
    let standing =
        if progress.standing == Standing::Stuck { Standing::Trying } else { progress.standing };
    let rules = exercise.rules;
    let notes = [
        (progress.attempts > 0).then(|| count(progress.attempts, "attempt")),
        (progress.ungraded > 0).then(|| format!("{} not graded yet", progress.ungraded)),
        progress.caveat.clone(),
        rules.deadline.map(|deadline| deadline_note(deadline, rules.is_closed(view.now))),
    ];
    html! {
        <li>
            <div class="spread">
                <a href={location::url(&document.address(false))}>{&exercise.title}</a>
                <span class={classes!("badge", tone(standing))}>{standing.label()}</span>
            </div>
            <p class="muted">{notes.into_iter().flatten().collect::<Vec<_>>().join(" · ")}</p>
        </li>
    }
}
