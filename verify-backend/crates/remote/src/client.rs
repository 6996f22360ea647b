//! A verifier whose Dafny is on the workers.

use crate::broker::{Broker, queue};
use crate::roster::Roster;
use crate::wire::{self, JOBS, Job, Kind, ROLL_CALL, Reply, WORKERS};
use async_nats::jetstream::{self, stream::LastRawMessageErrorKind};
use async_nats::{Client, Subscriber};
use backend_verifier::*;
use futures_util::StreamExt;
use mutator_model::VerifierInfo;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, timeout_at};

/// How long the other workers get to answer a roll call after the first.
const STRAGGLERS: Duration = Duration::from_millis(250);
/// NATS counts headers as part of a message.
const HEADER_ROOM: usize = 512;

struct Remote {
    broker: Broker,
    client: Client,
    kind: Kind,
    roster: Arc<Mutex<Roster>>,
    listener: JoinHandle<()>,
}

/// Waits for a worker, and from then on uses only those with the same Dafny, Z3 and confinement.
pub async fn connect(broker: &Broker) -> Result<Arc<dyn Verifier>, VerifierError> {
    let client = broker.open().await?;
    let mut presences = client.subscribe(WORKERS).await.map_err(|error| lost(broker, &error))?;
    client.publish(ROLL_CALL, "".into()).await.map_err(|error| lost(broker, &error))?;
    let mut roster = Roster::new(broker.lease);
    let mut deadline = Instant::now() + broker.patience;
    while let Ok(Some(message)) = timeout_at(deadline, presences.next()).await {
        roster.hear(&message.payload);
        if roster.best_kind().is_some() {
            deadline = deadline.min(Instant::now() + STRAGGLERS);
        }
    }
    let kind = roster.best_kind().ok_or_else(|| no_worker(broker, "Dafny"))?;
    let roster = Arc::new(Mutex::new(roster));
    let listener = tokio::spawn(listen(presences, Arc::clone(&roster)));
    Ok(Arc::new(Remote { broker: broker.clone(), client, kind, roster, listener }))
}

async fn listen(mut presences: Subscriber, roster: Arc<Mutex<Roster>>) {
    while let Some(message) = presences.next().await {
        lock(&roster).hear(&message.payload);
    }
}

fn lock(roster: &Mutex<Roster>) -> MutexGuard<'_, Roster> {
    roster.lock().unwrap_or_else(PoisonError::into_inner)
}

fn lost(broker: &Broker, cause: &dyn std::fmt::Display) -> VerifierError {
    VerifierError::Unavailable(format!(
        "NATS at {broker} failed: {cause}. Check that nats-server runs"
    ))
}

fn no_worker(broker: &Broker, dafny: &str) -> VerifierError {
    VerifierError::Unavailable(format!(
        "No worker with {dafny} has answered on NATS at {broker} for {} s. Check that nats-server runs, and start `dafny-mutants worker --nats URL`",
        broker.patience.as_secs()
    ))
}

impl Drop for Remote {
    fn drop(&mut self) {
        self.listener.abort();
    }
}

#[async_trait]
impl Verifier for Remote {
    fn info(&self) -> &VerifierInfo {
        &self.kind.verifier
    }

    fn fingerprint(&self) -> String {
        self.kind.fingerprint.clone()
    }

    /// Follows the workers as they come and go.
    fn capacity(&self) -> usize {
        lock(&self.roster).capacity(&self.kind).max(1)
    }

    fn confined(&self) -> bool {
        self.kind.confined
    }

    async fn verify(&self, request: Request, early: EarlySink) -> Result<Outcome, VerifierError> {
        let (id, targets) = (wire::new_id(&self.client), request.targets.len());
        let payload = wire::encode(&Job { id: id.clone(), request });
        let limit = self.client.max_payload();
        if payload.len() + HEADER_ROOM > limit {
            return Err(VerifierError::BadRequest(format!(
                "The request has {} bytes, and NATS takes {limit}. Raise max_payload in the settings of nats-server",
                payload.len()
            )));
        }
        // Dropping this is what cancels the job.
        let answers = self
            .client
            .subscribe(wire::answers_to(&id))
            .await
            .map_err(|error| lost(&self.broker, &error))?;
        let subject = format!("{JOBS}.{}.{id}", self.kind.pool());
        tokio::select! {
            biased;
            result = self.collect(answers, targets, early) => result,
            error = self.run_out_of_workers() => Err(error),
            Err(error) = self.keep_queued(subject, payload) => Err(error),
        }
    }
}

impl Remote {
    /// A job that is run twice gives each target's result twice. The first stands.
    async fn collect(
        &self,
        mut answers: Subscriber,
        targets: usize,
        early: EarlySink,
    ) -> Result<Outcome, VerifierError> {
        let mut first: Vec<Option<Proof>> = vec![None; targets];
        while let Some(message) = answers.next().await {
            if let Some(reply) = message.reply {
                // A worker that hears nothing asks again.
                let _ = self.client.publish(reply, "".into()).await;
            }
            match serde_json::from_slice(&message.payload) {
                Ok(Reply::Early(target, proof)) if first.get(target) == Some(&None) => {
                    first[target] = Some(proof.clone());
                    let _ = early.send((target, proof));
                }
                Ok(Reply::Done(Ok(Outcome::Finished { proofs, other_errors, warnings })))
                    if proofs.len() == targets =>
                {
                    let proofs =
                        first.into_iter().zip(proofs).map(|(first, last)| first.unwrap_or(last));
                    return Ok(Outcome::Finished {
                        proofs: proofs.collect(),
                        other_errors,
                        warnings,
                    });
                }
                Ok(Reply::Done(Ok(Outcome::Finished { .. }))) | Err(_) => {
                    return Err(VerifierError::Failed("A worker's answer cannot be read. Run the same release of dafny-mutants everywhere".into()));
                }
                Ok(Reply::Done(result)) => return result,
                Ok(Reply::Working | Reply::Early(..)) => {}
            }
        }
        Err(lost(&self.broker, &"the connection was closed"))
    }

    /// A dead broker looks the same from here.
    async fn run_out_of_workers(&self) -> VerifierError {
        let mut last_seen = Instant::now();
        while last_seen.elapsed() < self.broker.patience {
            sleep(self.broker.pulse()).await;
            if lock(&self.roster).capacity(&self.kind) > 0 {
                last_seen = Instant::now();
            }
        }
        no_worker(&self.broker, &self.kind.fingerprint)
    }

    /// Submits the job, and again whenever it has left the queue unanswered, as after a restart.
    async fn keep_queued(
        &self,
        subject: String,
        payload: Vec<u8>,
    ) -> Result<Infallible, VerifierError> {
        let context = jetstream::new(self.client.clone());
        let submit = async || -> Result<_, async_nats::Error> {
            Ok(context.publish(subject.clone(), payload.clone().into()).await?.await?)
        };
        let is_queued = async || -> Result<bool, async_nats::Error> {
            match queue(&self.client).await?.get_last_raw_message_by_subject(&subject).await {
                Err(error) if error.kind() == LastRawMessageErrorKind::NoMessageFound => Ok(false),
                found => Ok(found.map(|_| true)?),
            }
        };
        let mut state = submit().await.map(drop);
        let mut last_success = Instant::now();
        loop {
            match &state {
                Ok(()) => last_success = Instant::now(),
                Err(error) if last_success.elapsed() > self.broker.patience => {
                    return Err(lost(&self.broker, error));
                }
                Err(_) => {}
            }
            sleep(if state.is_ok() { self.broker.lease / 3 } else { self.broker.pulse() }).await;
            state = match is_queued().await {
                Ok(false) => submit().await.map(drop),
                queued => queued.map(drop),
            };
        }
    }
}
