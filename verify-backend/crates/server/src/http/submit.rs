//! Starting a run, which in a class is also a hand-in.

use super::{
    body,
    extract::{Enrolled, Shared},
    shares,
};
use crate::{
    app::App,
    blocking::blocking,
    classes::{exercise::Exercise, export, hand_ins::Accepted},
    client::Client,
    help::Help,
    prepare::prepare,
    refusal::Refusal,
};
use axum::{
    Json,
    body::Body,
    extract::State,
    http::{HeaderMap, StatusCode},
};
use backend_store::{NewHandIn, Student, now};
use mutator_analysis::{Analysis, Assignment, AssignmentKind};
use mutator_model::api::{Attempt, RunCreated, RunRequest};

const JSON_BYTES_PER_MUTANT: usize = 512;
const JSON_BYTES_FOR_OPTIONS: usize = 4 << 10;
const MOST_ATTEMPTS: usize = 500;

/// A student at an exercise that was open when the request came.
struct Seat {
    student: Student,
    exercise: Exercise,
}

pub async fn create(
    State(app): Shared,
    client: Client,
    headers: HeaderMap,
    body: Body,
) -> Result<Json<RunCreated>, Refusal> {
    let limits = app.args.limits.published();
    let most = limits.source_bytes * body::JSON_BYTES_PER_BYTE
        + limits.mutants * JSON_BYTES_PER_MUTANT
        + JSON_BYTES_FOR_OPTIONS;
    let bytes = body::read(body, most).await?.ok_or_else(|| {
        let cause = format!(
            "The request is too large: the source size limit is {} bytes, with at most {} mutants",
            limits.source_bytes, limits.mutants
        );
        Refusal::too_large("max-source-bytes", cause)
    })?;
    // A hand-in that came in time must not miss its deadline while it waits behind the class.
    let arrived = now();
    let turn = app.intake.turn(client.address).await.ok_or_else(|| app.runs.queue_is_full())?;
    // All on one thread, which goes on to the end even if the client hangs up.
    blocking(move || {
        let request: RunRequest = body::json(&bytes)?;
        let attempt = request.attempt.clone();
        let found = attempt.as_ref().map(|attempt| assignment(&app, attempt, &headers, arrived));
        let (assignment, seat) = found.transpose()?.unzip();
        let seat = seat.flatten();
        let help =
            seat.as_ref().map_or(Help::ALL, |seat| Help::under(&seat.exercise.content.rules));
        let (prepared, analysis) = prepare(request, assignment, help, &limits)?;
        drop(turn);
        let ticket = app.runs.submit(client, prepared, analysis.clone(), attempt)?;
        if let Some(seat) = seat {
            let accepted = hand_in(&app, &seat, &analysis, arrived);
            let (accepted, ticket) =
                (accepted.inspect_err(|_| app.runs.cancel(&ticket))?, ticket.clone());
            tokio::spawn(async move {
                if let Some(grade) = ticket.grade().await {
                    accepted.record(grade).await;
                }
            });
        }
        Ok(Json(RunCreated { id: ticket.id.clone() }))
    })
    .await
}

fn assignment(
    app: &App,
    attempt: &Attempt,
    headers: &HeaderMap,
    arrived: i64,
) -> Result<(Assignment, Option<Seat>), Refusal> {
    Ok(match attempt {
        Attempt::Lesson(id) => (app.lesson(id)?.assignment(), None),
        Attempt::Exercise(key) => (Assignment::exercise(shares::exercise_source(app, key)?), None),
        Attempt::Class(id) => {
            let seat = seat(app, Enrolled::find(&app.store, headers)?.0, id, arrived)?;
            (seat.exercise.content.text.assignment(), Some(seat))
        }
    })
}

fn seat(app: &App, student: Student, exercise: &str, arrived: i64) -> Result<Seat, Refusal> {
    let exercise = Exercise::load(&app.store, &student.class, exercise)?;
    let rules = exercise.content.rules;
    if let Some(deadline) = rules.deadline.filter(|_| rules.is_closed(arrived)) {
        let message = format!(
            "This was not handed in, since the deadline has passed ({}). \
             Reload the page to go on practising without a grade.",
            export::time(deadline)
        );
        return Err(Refusal::new(StatusCode::FORBIDDEN, "closed", message));
    }
    if app.store.marks_at(&student.id, &exercise.id)?.len() >= MOST_ATTEMPTS {
        let message = format!("An exercise takes at most {MOST_ATTEMPTS} attempts from a student.");
        return Err(Refusal::refused(message));
    }
    Ok(Seat { student, exercise })
}

fn hand_in(app: &App, seat: &Seat, analysis: &Analysis, at: i64) -> Result<Accepted, Refusal> {
    let Seat { student, exercise } = seat;
    // Where the task is to break a spec, everyone has the same one.
    let is_theirs = exercise.content.text.kind != AssignmentKind::Break;
    let specification = &if is_theirs { analysis.specification() } else { String::new() };
    let (student, source) = (&student.id, analysis.source());
    let new = NewHandIn { student, exercise: &exercise.id, at, specification, source };
    app.hand_ins.accept(new, exercise.revision, app.quota())
}
