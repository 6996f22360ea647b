//! Takes jobs from the queue and runs them on a local verifier.

use crate::broker::{Broker, queue};
use crate::wire::{self, JOBS, Job, Kind, Presence, ROLL_CALL, Reply, WORKERS};
use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::{self, AckKind};
use async_nats::{Client, RequestErrorKind};
use backend_verifier::{Outcome, Request, Verifier, VerifierError};
use futures_util::StreamExt;
use futures_util::future::join_all;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};

/// A job that has outlasted this many workers may be what kills them.
const MAX_DELIVERIES: i64 = 5;
/// These would let whoever can submit a job read the worker's files, or run programs on it.
const REFUSED_FLAGS: [&str; 8] = [
    "--boogie",
    "--bprint",
    "--library",
    "--plugin",
    "--prelude",
    "--print",
    "--rprint",
    "--solver-",
];

struct Worker<'a> {
    broker: &'a Broker,
    client: Client,
    verifier: Arc<dyn Verifier>,
    kind: Kind,
}

/// Runs the self-check, then serves until `shutdown`, when it hands unfinished jobs back. It
/// outlasts restarts of the broker.
pub async fn work(
    broker: &Broker,
    verifier: Arc<dyn Verifier>,
    shutdown: impl Future<Output = ()>,
) -> Result<(), VerifierError> {
    let mut shutdown = std::pin::pin!(shutdown);
    let start = async {
        let client = broker.open().await?;
        verifier.self_check().await.map(|()| client)
    };
    let client = tokio::select! {
        client = start => client?,
        () = &mut shutdown => return Ok(()),
    };
    let worker = Worker { broker, client, kind: Kind::of(&*verifier), verifier };
    let capacity = worker.verifier.capacity();
    let presence =
        Presence { id: wire::new_id(&worker.client), kind: worker.kind.clone(), capacity };
    tracing::info!(%broker, verifier = worker.kind.fingerprint, capacity, "worker ready");

    let (stop, stopping) = watch::channel(false);
    let slots = join_all((0..capacity).map(|_| worker.serve(stopping.clone())));
    let announcing = async {
        tokio::select! {
            () = worker.keep_announcing(&presence) => {}
            () = shutdown => {}
        }
        stop.send_replace(true);
    };
    tokio::join!(slots, announcing);
    let leaving = async {
        worker.announce(&Presence { capacity: 0, ..presence }).await;
        worker.client.flush().await
    };
    // If the broker is away, leases run out instead.
    let _ = timeout(Duration::from_secs(2), leaving).await;
    Ok(())
}

impl Worker<'_> {
    async fn announce(&self, presence: &Presence) {
        let _ = self.client.publish(WORKERS, wire::encode(presence).into()).await;
    }

    async fn keep_announcing(&self, presence: &Presence) {
        let Ok(mut roll_calls) = self.client.subscribe(ROLL_CALL).await else { return };
        loop {
            self.announce(presence).await;
            if let Ok(None) = timeout(self.broker.pulse(), roll_calls.next()).await {
                return;
            }
        }
    }

    /// One slot: it asks for a job only when it is free, so that no job waits behind a busy worker.
    async fn serve(&self, mut stopping: watch::Receiver<bool>) {
        let mut stopped = async || drop(stopping.wait_for(|&stop| stop).await);
        let mut consumer = None;
        loop {
            let message = tokio::select! {
                message = self.next_job(&mut consumer) => message,
                () = stopped() => return,
            };
            let verdict = tokio::select! {
                () = self.handle(&message) => AckKind::Ack,
                () = stopped() => AckKind::Nak(None),
            };
            // A job whose acknowledgement is lost comes again, and is dropped as unwanted.
            let _ = timeout(self.broker.pulse(), message.ack_with(verdict)).await;
        }
    }

    async fn next_job(&self, consumer: &mut Option<PullConsumer>) -> jetstream::Message {
        loop {
            match self.poll(consumer).await {
                Ok(Some(message)) => return message,
                // The broker may have restarted without the queue, which a poll does not always tell.
                Ok(None) => *consumer = None,
                Err(error) => {
                    tracing::warn!(%error, "the queue cannot be read");
                    *consumer = None;
                    sleep(self.broker.pulse()).await;
                }
            }
        }
    }

    async fn poll(
        &self,
        consumer: &mut Option<PullConsumer>,
    ) -> Result<Option<jetstream::Message>, async_nats::Error> {
        let consumer = match consumer {
            Some(consumer) => consumer,
            None => {
                let pool = self.kind.pool();
                let config = pull::Config {
                    durable_name: Some(pool.clone()),
                    filter_subject: format!("{JOBS}.{pool}.*"),
                    ack_wait: self.broker.lease,
                    max_ack_pending: -1,
                    max_waiting: 100_000,
                    ..pull::Config::default()
                };
                consumer
                    .insert(queue(&self.client).await?.get_or_create_consumer(&pool, config).await?)
            }
        };
        let mut batch =
            consumer.batch().max_messages(1).expires(self.broker.lease / 3).messages().await?;
        batch.next().await.transpose()
    }

    async fn handle(&self, message: &jetstream::Message) {
        let Ok(job) = serde_json::from_slice::<Job>(&message.payload) else {
            return tracing::warn!("a job that cannot be read was dropped");
        };
        let inbox = wire::answers_to(&job.id);
        let deliveries = message.info().map_or(1, |info| info.delivered);
        let answer = async {
            if self.tell(&inbox, &Reply::Working).await {
                let result = match admit(&job.request, deliveries) {
                    Ok(()) => self.verify(job.request, &inbox).await,
                    Err(refusal) => Err(refusal),
                };
                self.tell(&inbox, &self.within_limit(Reply::Done(result))).await;
            }
        };
        let keep_lease = async {
            loop {
                sleep(self.broker.pulse()).await;
                let _ = message.ack_with(AckKind::Progress).await;
                if !self.tell(&inbox, &Reply::Working).await {
                    return;
                }
            }
        };
        tokio::select! {
            () = answer => tracing::debug!(job = job.id, deliveries, "job ended"),
            () = keep_lease => tracing::debug!(job = job.id, "job cancelled"),
        }
    }

    async fn verify(&self, request: Request, inbox: &str) -> Result<Outcome, VerifierError> {
        let (early, mut heard) = mpsc::unbounded_channel();
        let mut verifying = self.verifier.verify(request, early);
        loop {
            tokio::select! {
                result = &mut verifying => return result,
                Some((target, proof)) = heard.recv() => {
                    // The outcome repeats any that gets lost.
                    let _ = self.client.publish(inbox.to_owned(), wire::encode(&Reply::Early(target, proof)).into()).await;
                }
            }
        }
    }

    fn within_limit(&self, reply: Reply) -> Reply {
        if wire::encode(&reply).len() <= self.client.max_payload() {
            return reply;
        }
        Reply::Done(Err(VerifierError::Failed(
            "The answer is too large for NATS. Raise max_payload in the settings of nats-server"
                .into(),
        )))
    }

    /// Whether anyone may still be listening. Only the broker's word counts as a no.
    async fn tell(&self, inbox: &str, reply: &Reply) -> bool {
        let request = async_nats::Request::new()
            .payload(wire::encode(reply).into())
            .timeout(Some(self.broker.pulse()));
        let sent = self.client.send_request(inbox.to_owned(), request).await;
        !sent.is_err_and(|error| error.kind() == RequestErrorKind::NoResponders)
    }
}

fn admit(request: &Request, deliveries: i64) -> Result<(), VerifierError> {
    if deliveries > MAX_DELIVERIES {
        return Err(VerifierError::Failed(format!(
            "{MAX_DELIVERIES} workers in a row stopped in the middle of this request. Look at their logs and their memory"
        )));
    }
    let is_plain = |flag: &&String| {
        let names_no_file =
            flag.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_:=".contains(letter));
        names_no_file && !REFUSED_FLAGS.iter().any(|refused| flag.starts_with(refused))
    };
    match request.flags.iter().find(|flag| !is_plain(flag)) {
        Some(flag) => Err(VerifierError::BadRequest(format!(
            "Workers refuse the flag {flag}, which reaches files or programs. Leave it out, or run without --nats"
        ))),
        None => Ok(()),
    }
}
