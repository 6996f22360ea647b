//! Starting, reading, following and cancelling a run.

use super::{Id, Shared, body, shares};
use crate::{
    app::{App, blocking},
    lessons::Assignment,
    prepare::prepare,
    refusal::Refusal,
    runs::{Client, Ticket},
};
use axum::{
    Json,
    body::Body,
    extract::State,
    http::{HeaderMap, StatusCode, Uri},
    response::{
        IntoResponse, Response,
        sse::{self, KeepAlive, Sse},
    },
};
use futures_util::stream;
use mutator_model::api::{Attempt, RunCreated, RunRequest};
use std::{sync::Arc, time::Duration};

/// JSON can spell one byte as `\u0001`.
const JSON_BYTES_PER_SOURCE_BYTE: usize = 6;
const JSON_BYTES_PER_MUTANT: usize = 512;
const JSON_BYTES_FOR_OPTIONS: usize = 4 << 10;
const KEEP_ALIVE: Duration = Duration::from_secs(10);

pub async fn create(
    State(app): Shared,
    client: Client,
    body: Body,
) -> Result<Json<RunCreated>, Refusal> {
    let limits = app.args.limits.published();
    let most = limits.source_bytes * JSON_BYTES_PER_SOURCE_BYTE
        + limits.mutants * JSON_BYTES_PER_MUTANT
        + JSON_BYTES_FOR_OPTIONS;
    let bytes = body::read(body, most).await?.ok_or_else(|| {
        let cause = format!(
            "The request is too large: the source size limit is {} bytes, with at most {} mutants",
            limits.source_bytes, limits.mutants
        );
        Refusal::too_large("max-source-bytes", cause)
    })?;
    let turn = app.intake.turn(client.address).await.ok_or_else(|| app.runs.queue_is_full())?;
    let shared = app.clone();
    let (prepared, assignment) = blocking(move || {
        // Held by the thread, which goes on even if the client hangs up.
        let _turn = turn;
        let request: RunRequest = body::json(&bytes)?;
        let assignment = request.attempt.as_ref().map(|at| assignment(&shared, at)).transpose()?;
        Ok((prepare(request, &limits)?, assignment))
    })
    .await?;
    let ticket = app.runs.submit(client, prepared, assignment)?;
    Ok(Json(RunCreated { id: ticket.id.clone() }))
}

fn assignment(app: &App, attempt: &Attempt) -> Result<Assignment, Refusal> {
    match attempt {
        Attempt::Lesson(id) => {
            let lesson = app.lessons.iter().find(|lesson| lesson.id == *id).cloned();
            let missing = || Refusal::refused("This server has no lesson with that id.");
            lesson.map(Assignment::Lesson).ok_or_else(missing)
        }
        Attempt::Exercise(key) => Ok(Assignment::Exercise {
            key: key.clone(),
            source: shares::exercise_source(app, key)?,
        }),
    }
}

pub fn find(app: &App, id: &str) -> Result<Arc<Ticket>, Refusal> {
    app.runs.get(id).ok_or_else(|| {
        Refusal::not_found(
            "There is no such run. It may have expired, or the server restarted. Run it again.",
        )
    })
}

pub async fn read(State(app): Shared, Id(id): Id) -> Result<Response, Refusal> {
    let ticket = find(&app, &id)?;
    blocking(move || Ok(Json(ticket.view()).into_response())).await
}

pub async fn cancel(State(app): Shared, Id(id): Id) -> Result<StatusCode, Refusal> {
    app.runs.cancel(find(&app, &id)?.as_ref());
    Ok(StatusCode::NO_CONTENT)
}

pub async fn events(
    State(app): Shared,
    Id(id): Id,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response, Refusal> {
    let ticket = find(&app, &id)?;
    let (ended, count) = (ticket.has_ended(), ticket.event_count());
    let seen = last_event_id(&headers, &uri).filter(|&seen| seen <= count).ok_or_else(|| {
        Refusal::bad_request(format!("The last event id must be a number from 0 to {count}."))
    })?;
    if ended && seen == count {
        // This status tells an EventSource to stop reconnecting.
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let events = stream::unfold(ticket.follow(seen), |mut follower| async {
        let (id, event) = follower.next().await?;
        let frame =
            id.map_or_else(sse::Event::default, |id| sse::Event::default().id(id.to_string()));
        Some((frame.event(event.name()).json_data(&*event), follower))
    });
    let stream = Sse::new(events).keep_alive(KeepAlive::new().interval(KEEP_ALIVE));
    Ok(([("x-accel-buffering", "no")], stream).into_response())
}

/// The header wins, since a browser that reconnects repeats its first URL.
fn last_event_id(headers: &HeaderMap, uri: &Uri) -> Option<usize> {
    let header = headers.get("last-event-id").map(|id| id.to_str()).transpose().ok()?;
    let query = || uri.query()?.split('&').find_map(|pair| pair.strip_prefix("after="));
    header.filter(|id| !id.is_empty()).or_else(query).map_or(Some(0), |id| id.parse().ok())
}
