//! Reading, following and cancelling a run.

use super::extract::{Id, Shared};
use crate::{
    app::App,
    blocking::blocking,
    refusal::Refusal,
    runs::{Sent, Ticket},
};
use axum::{
    Json,
    extract::State,
    http::{HeaderMap, StatusCode, Uri},
    response::{
        IntoResponse, Response,
        sse::{self, KeepAlive, Sse},
    },
};
use futures_util::stream;
use serde_json::json;
use std::{sync::Arc, time::Duration};

const KEEP_ALIVE: Duration = Duration::from_secs(10);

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
        Some((frame(follower.next().await?), follower))
    });
    let stream = Sse::new(events).keep_alive(KeepAlive::new().interval(KEEP_ALIVE));
    Ok(([("x-accel-buffering", "no")], stream).into_response())
}

fn frame(sent: Sent) -> Result<sse::Event, axum::Error> {
    let blank = sse::Event::default;
    match sent {
        Sent::Event(id, event) => {
            let frame = id.map_or_else(blank, |id| blank().id(id.to_string()));
            frame.event(event.name()).json_data(&*event)
        }
        Sent::Grade(grade) => {
            blank().event("grade").json_data(json!({"event": "grade", "grade": *grade}))
        }
        Sent::Hurried => blank().event("hurried").json_data(json!({"event": "hurried"})),
    }
}

/// The header wins, since a browser that reconnects repeats its first URL.
fn last_event_id(headers: &HeaderMap, uri: &Uri) -> Option<usize> {
    let header = headers.get("last-event-id").map(|id| id.to_str()).transpose().ok()?;
    let query = || uri.query()?.split('&').find_map(|pair| pair.strip_prefix("after="));
    header.filter(|id| !id.is_empty()).or_else(query).map_or(Some(0), |id| id.parse().ok())
}
