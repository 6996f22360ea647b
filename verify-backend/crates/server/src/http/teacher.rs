//! What a teacher can do with a class and its students.

use super::{
    body,
    extract::{Id, Shared, Teaching},
};
use crate::{
    blocking::blocking,
    classes::{export, hand_ins, names, progress},
    refusal::Refusal,
};
use axum::{
    Json,
    body::Body,
    extract::State,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use backend_store::now;
use futures_util::{StreamExt, TryFutureExt, stream};
use mutator_analysis::Grade;
use mutator_model::api::class::{Access, ClassRequest, HandIn, TeacherView};
use std::sync::Arc;

pub async fn create(State(app): Shared, body: Body) -> Result<Json<Access>, Refusal> {
    let ClassRequest { title, .. } = body::small_json(body).await?;
    let title = names::tidy(&title, "The title")?;
    let (class, key) = blocking(move || Ok(app.store.add_class(&title, app.quota())?)).await?;
    Ok(Json(Access { id: class.id, key }))
}

pub async fn read(
    State(app): Shared,
    Teaching(class): Teaching,
) -> Result<Json<TeacherView>, Refusal> {
    blocking(move || progress::of_class(&app.store, class, now()).map(Json)).await
}

pub async fn change(
    State(app): Shared,
    Teaching(class): Teaching,
    body: Body,
) -> Result<StatusCode, Refusal> {
    let ClassRequest { title, joining } = body::small_json(body).await?;
    let (title, joining) = (names::tidy(&title, "The title")?, joining.unwrap_or(class.joining));
    blocking(move || Ok(app.store.change_class(&class.id, &title, joining)?)).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn erase(State(app): Shared, Teaching(class): Teaching) -> Result<StatusCode, Refusal> {
    blocking(move || Ok(app.store.erase_class(&class.id)?)).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn erase_student(
    State(app): Shared,
    Teaching(class): Teaching,
    Id(student): Id,
) -> Result<StatusCode, Refusal> {
    let erased = blocking(move || Ok(app.store.erase_student(&class.id, &student)?)).await?;
    erased.then_some(StatusCode::NO_CONTENT).ok_or_else(no_such_student)
}

pub async fn renew_key(
    State(app): Shared,
    Teaching(class): Teaching,
    Id(id): Id,
) -> Result<Json<Access>, Refusal> {
    blocking(move || {
        let key = app.store.renew_key(&class.id, &id)?.ok_or_else(no_such_student)?;
        Ok(Json(Access { id, key }))
    })
    .await
}

pub async fn attempts(
    State(app): Shared,
    Teaching(class): Teaching,
    Id((student, exercise)): Id<(String, String)>,
) -> Result<Json<Vec<HandIn<Grade>>>, Refusal> {
    blocking(move || {
        if !app.store.students(&class.id)?.iter().any(|known| known.id == student) {
            return Err(no_such_student());
        }
        let mut attempts = Vec::new();
        for mark in app.store.marks_at(&student, &exercise)? {
            let hand_in = app.store.hand_in(&class.id, &mark.id)?;
            attempts.extend(hand_in.map(hand_ins::for_teacher).transpose()?);
        }
        Ok(Json(attempts))
    })
    .await
}

pub async fn progress_csv(
    State(app): Shared,
    Teaching(class): Teaching,
) -> Result<Response, Refusal> {
    let rows = blocking(move || export::progress(&progress::of_class(&app.store, class, now())?));
    Ok(csv(rows.await?.into()))
}

/// A row at a time, since the sources of a whole term need not fit in memory.
pub async fn attempts_csv(
    State(app): Shared,
    Teaching(class): Teaching,
) -> Result<Response, Refusal> {
    let store = app.store.clone();
    let (marks, class) = blocking(move || {
        Ok((store.marks_of_class(&class.id)?, Arc::new(progress::of_class(&store, class, now())?)))
    })
    .await?;
    let rows = stream::iter(marks).then(move |mark| {
        let (store, class) = (app.store.clone(), class.clone());
        let row = blocking(move || match store.hand_in(&class.id, &mark.id)? {
            Some(hand_in) => export::attempt(&class, hand_in),
            None => Ok(Vec::new()),
        });
        row.map_err(|refusal| refusal.to_string())
    });
    Ok(csv(Body::from_stream(stream::iter([Ok(export::attempts_header()?)]).chain(rows))))
}

fn csv(body: Body) -> Response {
    ([(header::CONTENT_TYPE, "text/csv; charset=utf-8")], body).into_response()
}

fn no_such_student() -> Refusal {
    Refusal::not_found("The class has no such student.")
}
