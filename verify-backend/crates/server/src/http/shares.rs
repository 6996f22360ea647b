//! Storing a finished run, and reading it back with no verifier.

use super::{
    body,
    extract::{Id, Shared},
    runs,
};
use crate::{
    app::App,
    blocking::blocking,
    refusal::{Refusal, to_json},
    runs::Ticket,
};
use axum::{
    Json,
    body::Body,
    extract::State,
    http::{StatusCode, header},
    response::IntoResponse,
};
use mutator_model::api::{Attempt, RunState, RunView, ShareCreated, ShareRequest};
use serde::de::IgnoredAny;

const MOST_REQUEST_BYTES: usize = 16 << 10;

pub async fn create(
    State(app): Shared,
    Id(id): Id,
    body: Body,
) -> Result<Json<ShareCreated>, Refusal> {
    let bytes = body::read(body, MOST_REQUEST_BYTES).await?.ok_or_else(|| {
        let message = format!("An exercise's text may have at most {MOST_REQUEST_BYTES} bytes.");
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, "limit", message)
    })?;
    let request = match bytes.trim_ascii() {
        [] => ShareRequest::default(),
        bytes => body::json(bytes)?,
    };
    let ticket = runs::find(&app, &id)?;
    blocking(move || store(&app, &ticket, request).map(Json)).await
}

fn store(app: &App, ticket: &Ticket, request: ShareRequest) -> Result<ShareCreated, Refusal> {
    let mut view = RunView { exercise: request.exercise, ..ticket.view() };
    if view.state != RunState::Done {
        let message = "Only a run that went to its end can be shared.";
        return Err(Refusal::new(StatusCode::CONFLICT, "not_done", message));
    }
    match view.attempt {
        // Its exercise is not public, and the teacher has the hand-in already.
        Some(Attempt::Class(_)) => (view.attempt, view.grade) = (None, None),
        // Or else two students with the same answer would get one link, with the first one's date.
        Some(_) => view.receipt = Some(ticket.receipt()),
        None => {}
    }
    let key = app.store.put(&to_json(&view)?, app.quota())?;
    app.metrics.shares.inc();
    let prefix = &app.args.path_prefix;
    let (url, embed_url) = (format!("{prefix}/r/{key}"), format!("{prefix}/embed/{key}"));
    Ok(ShareCreated { key, url, embed_url })
}

pub async fn read(State(app): Shared, Id(key): Id) -> Result<impl IntoResponse, Refusal> {
    let missing = || Refusal::not_found("There is no such share. Check that the link is whole.");
    let share = blocking(move || app.store.get(&key)?.ok_or_else(missing)).await?;
    // The date is kept apart from the content that makes the key. Splicing it in leaves the stored
    // JSON exactly as the release that wrote it meant it.
    let fields = share.body.strip_prefix('{').ok_or_else(damaged)?;
    let json = format!("{{\"date\":\"{}\",{fields}", share.created);
    Ok(([(header::CONTENT_TYPE, "application/json")], json))
}

pub fn exercise_source(app: &App, key: &str) -> Result<String, Refusal> {
    let missing = || Refusal::refused("This server has no exercise with that key.");
    let share = app.store.get(key)?.ok_or_else(missing)?;
    let view: RunView<IgnoredAny> = serde_json::from_str(&share.body).map_err(|_| damaged())?;
    view.exercise.map(|_| view.source).ok_or_else(missing)
}

fn damaged() -> Refusal {
    Refusal::damaged("share")
}
