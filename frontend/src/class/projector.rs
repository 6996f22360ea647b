//! The wrong specs of one exercise, for the whole room to see. It shows no name and no secret.

use super::grid::with_standing;
use super::requests::{Caller, LIVE_MS, use_answer};
use super::widgets::{href, problem, program};
use super::words::tone;
use crate::components::sentence;
use crate::logic::screen::Screen;
use mutator_model::api::class::{GapGroup, Standing, TeacherView};
use mutator_presentation::words::count;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub caller: Caller,
    pub class: Rc<TeacherView>,
    pub id: String,
}

#[component]
pub fn Projector(Props { caller, class, id }: &Props) -> Html {
    let answer =
        use_answer::<Vec<GapGroup>>(caller, &format!("/exercises/{id}/gaps"), Some(LIVE_MS));
    let column = class.exercises.iter().position(|exercise| exercise.id == *id);
    let (Some(column), Some(groups)) = (column, &answer.value) else {
        return problem(answer.out_of_date().as_ref());
    };
    let badge = |standing: Standing| {
        let text = format!(
            "{} {}",
            with_standing(class, column, standing),
            standing.label().to_lowercase()
        );
        html! { <span class={classes!("badge", tone(standing))}>{text}</span> }
    };
    html! {
        <div class="cards">
            <div class="whole">
                <h2 class="title">{&class.exercises[column].title}</h2>
                <p class="actions">
                    {for [Standing::Solved, Standing::Trying, Standing::Stuck, Standing::NotStarted].map(badge)}
                </p>
                if class.joining {
                    <p>{"Join at "}<strong>{href(&Screen::Join(class.code.clone()))}</strong></p>
                }
                if groups.is_empty() { <p>{"Wrong specs will appear here, grouped by the gap that they leave."}</p> }
            </div>
            {for groups.iter().map(group)}
        </div>
    }
}

fn group(group: &GapGroup) -> Html {
    let now = match group.still_there {
        0 => "nobody is there now".to_owned(),
        1 => "1 is still there".to_owned(),
        number => format!("{number} are still there"),
    };
    html! {
        <section class="card gap">
            <h3>{sentence(&group.summary)}</h3>
            <p>{format!("{} tried this, and {now}.", count(group.students, "student"))}</p>
            for specification in &group.specifications {
                <figure>
                    {program(&specification.text)}
                    <figcaption class="muted">{count(specification.students, "student")}</figcaption>
                </figure>
            }
        </section>
    }
}
