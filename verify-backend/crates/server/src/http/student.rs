//! What a student can ask of a class. No route takes a student's id, so none reaches another's work.

use super::{
    body,
    extract::{Enrolled, Id, Shared},
};
use crate::{
    blocking::blocking,
    classes::{exercise::Exercise, names, progress},
    client::Client,
    refusal::Refusal,
};
use axum::{Json, body::Body, extract::State, http::StatusCode};
use backend_store::{Outcome, now};
use mutator_analysis::Lesson;
use mutator_model::api::class::{Access, ExerciseView, JoinRequest, StudentView};

const MOST_STUDENTS: usize = 1_000;

pub async fn join(State(app): Shared, client: Client, body: Body) -> Result<Json<Access>, Refusal> {
    let JoinRequest { code, name } = body::small_json(body).await?;
    let name = names::tidy(&name, "The name")?;
    let guess = app.guesses.begin(client).await?;
    blocking(move || {
        let Some(class) = app.store.class_with_code(&code)? else {
            return Err(app.guesses.wrong(guess));
        };
        app.guesses.right(guess);
        if !class.joining {
            let message = "This class takes no new students. Ask your teacher to let you in.";
            return Err(Refusal::new(StatusCode::FORBIDDEN, "closed", message));
        }
        if app.store.students(&class.id)?.len() >= MOST_STUDENTS {
            let message = format!("This class is full, with {MOST_STUDENTS} students.");
            return Err(Refusal::refused(message));
        }
        let (student, key) = app.store.add_student(&class.id, &name, app.quota())?;
        Ok(Json(Access { id: student.id, key }))
    })
    .await
}

pub async fn read(
    State(app): Shared,
    Enrolled(student): Enrolled,
) -> Result<Json<StudentView>, Refusal> {
    blocking(move || progress::of_student(&app.store, student, now()).map(Json)).await
}

pub async fn exercise(
    State(app): Shared,
    Enrolled(student): Enrolled,
    Id(id): Id,
) -> Result<Json<ExerciseView<Lesson>>, Refusal> {
    blocking(move || {
        let exercise = Exercise::load(&app.store, &student.class, &id)?;
        let marks = app.store.marks_at(&student.id, &id)?;
        let has_solved = marks.iter().any(|mark| mark.outcome == Outcome::Passed);
        let latest = marks.last().map(|mark| app.store.hand_in(&student.class, &mark.id));
        let latest = latest.transpose()?.flatten().map(|hand_in| hand_in.source);
        Ok(Json(ExerciseView { latest, ..exercise.for_student(now(), has_solved) }))
    })
    .await
}
