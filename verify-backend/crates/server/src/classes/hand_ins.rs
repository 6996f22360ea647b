//! Sees to it that every stored hand-in gets its grade.
//!
//! As a rule the student's own run brings it. What a cancel, a crash or a new reference leaves
//! without one is graded here, one at a time.

use super::exercise::Exercise;
use crate::{blocking::blocking, grader::Grader, refusal::Refusal};
use backend_store::{HandIn, NewHandIn, Outcome, Store};
use mutator_analysis::{Analysis, Grade, Obstacle};
use mutator_model::api::class;
use parking_lot::Mutex;
use std::{collections::HashMap, sync::Arc, time::Duration};
use tokio::{
    sync::Notify,
    time::{Instant, timeout},
};

/// Another process may add hand-ins, by restoring a backup.
const LOOK_INTERVAL: Duration = Duration::from_secs(30);
/// How long after a failure to grade it is tried again. The wait doubles each time.
const FIRST_RETRY: Duration = Duration::from_secs(30);

pub struct HandIns {
    store: Arc<Store>,
    /// For each hand-in, how many runs are about to bring its grade.
    expected: Mutex<HashMap<String, usize>>,
    wake: Notify,
}

/// A stored hand-in whose grade a run will bring. Dropping it leaves that to [`HandIns::catch_up`].
pub struct Accepted {
    hand_ins: Arc<HandIns>,
    id: String,
    revision: i64,
}

impl HandIns {
    pub fn new(store: Arc<Store>) -> Self {
        Self { store, expected: Mutex::default(), wake: Notify::new() }
    }

    /// The hand-in is on disk when this returns.
    pub fn accept(
        self: &Arc<Self>,
        new: NewHandIn<'_>,
        revision: i64,
        quota: u64,
    ) -> Result<Accepted, Refusal> {
        let id = self.store.add_hand_in(new, quota)?.id;
        *self.expected.lock().entry(id.clone()).or_default() += 1;
        Ok(Accepted { hand_ins: self.clone(), id, revision })
    }

    /// Says that hand-ins have lost their grades.
    pub fn wake(&self) {
        self.wake.notify_one();
    }

    /// Never returns.
    pub async fn catch_up(&self, grader: &Grader) {
        let mut retries = HashMap::<String, (Instant, Duration)>::new();
        loop {
            let store = self.store.clone();
            let found = blocking(move || Ok(store.without_grade()?)).await.unwrap_or_default();
            for (class, mark) in found {
                let retry = retries.get(&mark.id).filter(|_| mark.outcome == Outcome::Ungraded);
                let too_soon = retry.is_some_and(|&(tried, wait)| tried.elapsed() < wait);
                if too_soon || self.expected.lock().contains_key(&mark.id) {
                    continue;
                }
                let wait = retry.map_or(FIRST_RETRY, |&(_, wait)| wait * 2);
                if self.grade(grader, class, mark.id.clone()).await == Ok(true) {
                    retries.remove(&mark.id);
                } else {
                    retries.insert(mark.id, (Instant::now(), wait));
                }
            }
            let _ = timeout(LOOK_INTERVAL, self.wake.notified()).await;
        }
    }

    /// Says whether the hand-in needs no further try.
    async fn grade(&self, grader: &Grader, class: String, id: String) -> Result<bool, Refusal> {
        let store = self.store.clone();
        let loaded = blocking(move || {
            let found = store.hand_in(&class, &id)?.filter(|found| found.grade.is_none());
            let Some(HandIn { mark, source, .. }) = found else { return Ok(None) };
            let exercise = Exercise::load(&store, &class, &mark.exercise)?;
            Ok(Some((id, exercise, Analysis::new(&source))))
        });
        let Some((id, exercise, attempt)) = loaded.await? else { return Ok(true) };
        let grade = grader.grade(&attempt, exercise.content.text.assignment()).await;
        let is_final = !is_transient(&grade);
        self.record(id, exercise.revision, grade).await.map(|()| is_final)
    }

    async fn record(&self, id: String, revision: i64, grade: Grade) -> Result<(), Refusal> {
        let store = self.store.clone();
        blocking(move || {
            let (outcome, note) = match grade.passed {
                _ if is_transient(&grade) => (Outcome::Ungraded, Some(grade.summary())),
                true => (Outcome::Passed, caveat(&grade)),
                false => (Outcome::Wrong, None),
            };
            let json = serde_json::to_string(&grade).ok().filter(|_| outcome != Outcome::Ungraded);
            Ok(store.record_grade(&id, revision, outcome, note.as_deref(), json.as_deref())?)
        })
        .await
    }
}

impl Accepted {
    pub async fn record(self, grade: Grade) {
        // The store logs a failure, and the hand-in then goes on waiting for its grade.
        let _ = self.hand_ins.record(self.id.clone(), self.revision, grade).await;
    }
}

impl Drop for Accepted {
    fn drop(&mut self) {
        self.hand_ins.expected.lock().retain(|id, runs| {
            *runs -= usize::from(*id == self.id);
            *runs > 0
        });
        self.hand_ins.wake();
    }
}

fn is_transient(grade: &Grade) -> bool {
    grade.obstacle.is_some_and(Obstacle::is_transient)
}

/// What a pass rests on, unless that is a proof.
fn caveat(grade: &Grade) -> Option<String> {
    (!grade.proved).then(|| match grade.tested {
        Some(1) => "agrees on 1 case, not proved".to_owned(),
        Some(cases) => format!("agrees on {cases} cases, not proved"),
        None => "not proved".to_owned(),
    })
}

pub fn stored_grade(hand_in: &HandIn) -> Result<Option<Grade>, Refusal> {
    let grade = hand_in.grade.as_deref().map(serde_json::from_str).transpose();
    grade.map_err(|_| Refusal::damaged("grade"))
}

pub fn for_teacher(hand_in: HandIn) -> Result<class::HandIn<Grade>, Refusal> {
    let grade = stored_grade(&hand_in)?;
    let summary = grade.as_ref().map(Grade::summary).or(hand_in.mark.note);
    let summary = summary.unwrap_or_else(|| "Not graded yet.".to_owned());
    Ok(class::HandIn { at: hand_in.mark.at, source: hand_in.source, grade, summary })
}
