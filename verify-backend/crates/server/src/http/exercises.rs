//! What a teacher can do with the exercises of a class.

use super::{
    body,
    extract::{Id, Shared, Teaching},
};
use crate::{
    app::App,
    blocking::blocking,
    classes::{
        exercise::{self, Content, Exercise},
        gaps,
    },
    client::Client,
    refusal::{Refusal, to_json},
};
use axum::{Json, body::Body, extract::State, http::StatusCode};
use backend_store::now;
use mutator_analysis::Lesson;
use mutator_model::api::class::{ExerciseRequest, ExerciseSummary, ExerciseView, GapGroup};
use std::sync::Arc;

const MOST_EXERCISES: usize = 100;
const JSON_BYTES_FOR_PROSE: usize = 128 << 10;

pub async fn add(
    State(app): Shared,
    Teaching(class): Teaching,
    client: Client,
    body: Body,
) -> Result<Json<ExerciseSummary>, Refusal> {
    let content = content(&app, &client, body, None).await?;
    if content.copy_of.is_none() {
        check(&app, &client, &content.text).await?;
    }
    blocking(move || {
        if app.store.exercises(&class.id)?.len() >= MOST_EXERCISES {
            let message = format!("A class may have at most {MOST_EXERCISES} exercises.");
            return Err(Refusal::refused(message));
        }
        let id = app.store.add_exercise(&class.id, &to_json(&content)?, app.quota())?;
        Ok(Json(Exercise { id, revision: 0, content }.summary()))
    })
    .await
}

pub async fn change(
    State(app): Shared,
    Teaching(class): Teaching,
    Id(id): Id,
    client: Client,
    body: Body,
) -> Result<Json<ExerciseSummary>, Refusal> {
    let (store, class_id) = (app.store.clone(), class.id.clone());
    let old = blocking(move || Exercise::load(&store, &class_id, &id)).await?;
    let content = content(&app, &client, body, Some(&old.content)).await?;
    let regrade = content.text.assignment() != old.content.text.assignment();
    let is_new = regrade || content.text.solution != old.content.text.solution;
    if is_new && content.copy_of.is_none() {
        check(&app, &client, &content.text).await?;
    }
    blocking(move || {
        let (before, after) = (&old.content.text, &content.text);
        if (&before.start, before.kind) != (&after.start, after.kind)
            && app.store.marks_of_class(&class.id)?.iter().any(|mark| mark.exercise == old.id)
        {
            return Err(Refusal::refused(
                "Students have worked on this start, so it can no longer change. \
                 Add a new exercise instead.",
            ));
        }
        app.store.change_exercise(&class.id, &old.id, &to_json(&content)?, regrade)?;
        app.hand_ins.wake();
        Ok(Json(Exercise { content, ..old }.summary()))
    })
    .await
}

pub async fn read(
    State(app): Shared,
    Teaching(class): Teaching,
    Id(id): Id,
) -> Result<Json<ExerciseView<Lesson>>, Refusal> {
    blocking(move || Ok(Json(Exercise::load(&app.store, &class.id, &id)?.for_teacher(now())))).await
}

pub async fn erase(
    State(app): Shared,
    Teaching(class): Teaching,
    Id(id): Id,
) -> Result<StatusCode, Refusal> {
    blocking(move || {
        app.store.erase_exercise(&class.id, &Exercise::load(&app.store, &class.id, &id)?.id)?;
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}

pub async fn gaps(
    State(app): Shared,
    Teaching(class): Teaching,
    Id(id): Id,
) -> Result<Json<Vec<GapGroup>>, Refusal> {
    blocking(move || {
        let exercise = Exercise::load(&app.store, &class.id, &id)?;
        gaps::of_exercise(&app.store, &class.id, &exercise.id).map(Json)
    })
    .await
}

/// What the request asks to store, checked as far as that takes no Dafny.
async fn content(
    app: &Arc<App>,
    client: &Client,
    body: Body,
    old: Option<&Content>,
) -> Result<Content, Refusal> {
    let limits = app.args.limits.published();
    let most = 2 * limits.source_bytes * body::JSON_BYTES_PER_BYTE + JSON_BYTES_FOR_PROSE;
    let bytes = body::read(body, most).await?.ok_or_else(|| {
        let most = limits.source_bytes;
        let cause = format!("The request is too large: the source size limit is {most} bytes");
        Refusal::too_large("max-source-bytes", cause)
    })?;
    let turn = app.intake.turn(client.address).await.ok_or_else(|| app.runs.queue_is_full())?;
    let (app, old) = (app.clone(), old.cloned());
    blocking(move || {
        let _turn = turn;
        let ExerciseRequest { lesson, own, rules } = body::json(&bytes)?;
        let (text, copy_of) = match (lesson, own, old) {
            (Some(id), None, _) => (app.lesson(&id)?.clone(), Some(id)),
            (None, Some(own), _) => (exercise::tidy(own, &limits)?, None),
            (None, None, Some(old)) => (old.text, old.copy_of),
            _ => return Err(Refusal::refused("An exercise needs either `lesson` or `own`.")),
        };
        Ok(Content { text, rules: exercise::check_rules(rules)?, copy_of })
    })
    .await
}

/// Has Dafny see that the reference solves the exercise, and that the start does not.
async fn check(app: &App, client: &Client, text: &Lesson) -> Result<(), Refusal> {
    let grader = app.runs.grader()?;
    let _turn = app.checks.turn(client.address).await.ok_or_else(|| app.runs.queue_is_full())?;
    grader.check(text).await
}
