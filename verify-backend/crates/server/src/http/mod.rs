//! The routes, and what wraps them all.

mod body;
mod client;
mod exercises;
mod extract;
mod guard;
mod page;
mod runs;
mod shares;
mod status;
mod student;
mod submit;
mod teacher;

use crate::{
    app::App,
    metrics,
    refusal::{PassedLimit, Refusal},
};
use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::StatusCode,
    middleware::{Next, from_fn_with_state, map_response},
    response::{Redirect, Response},
    routing::{delete, get, post},
};
use extract::Shared;
use std::{sync::Arc, time::Instant};

pub fn router(app: Arc<App>) -> Router {
    let prefix = &app.args.path_prefix;
    let at = |path: &str| format!("{prefix}{path}");
    let mut router = Router::new()
        .route(&at("/api/runs"), post(submit::create))
        .route(&at("/api/runs/{id}"), get(runs::read).delete(runs::cancel))
        .route(&at("/api/runs/{id}/events"), get(runs::events))
        .route(&at("/api/runs/{id}/share"), post(shares::create))
        .route(&at("/api/shares/{key}"), get(shares::read))
        .route(&at("/api/info"), get(status::info))
        .route(&at("/api/lessons"), get(status::lessons))
        .route(&at("/api/classes"), post(teacher::create))
        .route(&at("/api/teacher"), get(teacher::read).put(teacher::change).delete(teacher::erase))
        .route(&at("/api/teacher/progress.csv"), get(teacher::progress_csv))
        .route(&at("/api/teacher/attempts.csv"), get(teacher::attempts_csv))
        .route(&at("/api/teacher/students/{id}"), delete(teacher::erase_student))
        .route(&at("/api/teacher/students/{id}/key"), post(teacher::renew_key))
        .route(&at("/api/teacher/students/{id}/exercises/{exercise}"), get(teacher::attempts))
        .route(&at("/api/teacher/exercises"), post(exercises::add))
        .route(
            &at("/api/teacher/exercises/{id}"),
            get(exercises::read).put(exercises::change).delete(exercises::erase),
        )
        .route(&at("/api/teacher/exercises/{id}/gaps"), get(exercises::gaps))
        .route(&at("/api/students"), post(student::join))
        .route(&at("/api/student"), get(student::read))
        .route(&at("/api/student/exercises/{id}"), get(student::exercise))
        .route_layer(from_fn_with_state(app.clone(), guard::limit_rate))
        .route(&at("/"), get(page::home))
        .route(&at("/r/{key}"), get(page::share))
        .route(&at("/embed"), get(page::embed))
        .route(&at("/embed/{key}"), get(page::embedded_share))
        .route(&at("/healthz"), get(status::health))
        .route(&at("/metrics"), get(status::metrics));
    if !prefix.is_empty() {
        let home = Redirect::temporary(&at("/"));
        router = router
            .route(prefix, get(|| async { home }))
            .route("/healthz", get(status::health))
            .route("/metrics", get(status::metrics));
    }
    router
        .method_not_allowed_fallback(|| async {
            let message = "This route does not take that HTTP method.";
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", message)
        })
        .fallback(page::asset)
        .layer(from_fn_with_state(app.clone(), guard::check_site))
        .layer(map_response(guard::add_security_headers))
        .layer(from_fn_with_state(app.clone(), observe))
        .with_state(app)
}

async fn observe(State(app): Shared, request: Request, next: Next) -> Response {
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map_or("other", MatchedPath::as_str);
    let (is_read, started) = (request.method().is_safe(), Instant::now());
    let response = next.run(request).await;

    let (status, seconds) = (response.status().as_u16(), started.elapsed().as_secs_f64());
    let labels = [("route", route.to_owned()), ("status", status.to_string())];
    app.metrics.requests.get_or_create(&labels).inc();
    app.metrics.request_seconds.observe(seconds);
    let limit = response.extensions().get().map(|&PassedLimit(limit)| limit);
    if let Some(limit) = limit {
        metrics::count(&app.metrics.refusals, "limit", limit);
    }
    if !is_read || status >= 400 {
        tracing::info!(route, status, seconds, limit, "request");
    }
    response
}
