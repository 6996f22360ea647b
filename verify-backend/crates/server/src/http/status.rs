//! What the server says about itself.

use super::extract::Shared;
use crate::{blocking::blocking, metrics::CONTENT_TYPE, refusal::Refusal};
use axum::{
    Json,
    extract::State,
    http::header,
    response::{IntoResponse, Response},
};
use mutator_model::api::ServerInfo;

pub async fn health() -> &'static str {
    "ok\n"
}

pub async fn info(State(app): Shared) -> Json<ServerInfo> {
    let grader = app.runs.grader();
    Json(ServerInfo {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        verifier: grader.as_ref().ok().map(|grader| grader.driver.verifier().info().clone()),
        verifier_error: grader.err().map(|why| why.to_string()),
        limits: app.args.limits.published(),
    })
}

pub async fn lessons(State(app): Shared) -> Response {
    Json(&app.lessons).into_response()
}

pub async fn metrics(State(app): Shared) -> Result<impl IntoResponse, Refusal> {
    let text = blocking(move || {
        let capacity = app.runs.grader().map_or(0, |grader| grader.driver.verifier().capacity());
        app.metrics.verifier_capacity.set(capacity as i64);
        // A failing store is when the other figures are needed most.
        if let Ok(bytes) = app.store.used_bytes() {
            app.metrics.stored_bytes.set(bytes as i64);
        }
        Ok(app.metrics.render())
    });
    Ok(([(header::CONTENT_TYPE, CONTENT_TYPE)], text.await?))
}
