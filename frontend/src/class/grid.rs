//! Students down, exercises across.

use super::widgets::href;
use super::words::{effort, tone};
use crate::logic::screen::{Screen, View};
use mutator_model::api::class::{
    Progress, STUCK_ATTEMPTS, STUCK_MINUTES, Standing, StudentRow, TeacherView,
};
use yew::prelude::*;

pub fn grid(class: &TeacherView) -> Html {
    if class.students.is_empty() {
        return html! { <p>{"Nobody has joined yet. Students appear here as they do."}</p> };
    }
    html! {
        <>
            <div class="grid" role="region" aria-label="Progress of each student" tabindex="0">
                <table>
                    <thead>
                        <tr>
                            <th scope="col">{"Student"}</th>
                            for (column, exercise) in class.exercises.iter().enumerate() {
                                <th scope="col">
                                    {&exercise.title}
                                    <small>{format!("{} of {} solved", with_standing(class, column, Standing::Solved), class.students.len())}</small>
                                </th>
                            }
                        </tr>
                    </thead>
                    <tbody>{for class.students.iter().map(|student| row(class, student))}</tbody>
                </table>
            </div>
            <p class="muted">
                {format!(
                    "The grid updates by itself, and a cell opens that student’s attempts. Times count from the first attempt. \
                     Stuck means {STUCK_ATTEMPTS} wrong attempts, or {STUCK_MINUTES} minutes without a pass."
                )}
            </p>
        </>
    }
}

/// The students with this standing in the exercise of a column.
pub fn with_standing(class: &TeacherView, column: usize, standing: Standing) -> usize {
    let cells = class.students.iter().filter_map(|student| student.progress.get(column));
    cells.filter(|cell| cell.standing == standing).count()
}

fn row(class: &TeacherView, student: &StudentRow) -> Html {
    let to = |exercise: Option<&String>| {
        let view = View::Student { id: student.id.clone(), exercise: exercise.cloned() };
        href(&Screen::Teach(class.id.clone(), view))
    };
    html! {
        <tr key={student.id.clone()}>
            <th scope="row"><a href={to(None)}>{&student.name}</a></th>
            for (exercise, progress) in class.exercises.iter().zip(&student.progress) {
                <td>{cell(progress, to(Some(&exercise.id)))}</td>
            }
        </tr>
    }
}

pub fn cell(progress: &Progress, href: String) -> Html {
    let tone = if progress.caveat.is_some() { "warn" } else { tone(progress.standing) };
    html! {
        <a class={classes!("cell", tone)} {href}>
            <strong>{progress.standing.label()}</strong>{" "}
            <small>{effort(progress)}</small>{" "}
            if let Some(caveat) = &progress.caveat { <small>{caveat}</small> }
        </a>
    }
}
