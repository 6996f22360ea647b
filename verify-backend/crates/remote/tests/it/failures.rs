//! Whoever dies in mid-run, each target gets exactly one result, or the request fails clearly.

use crate::support::*;
use async_nats::jetstream;
use backend_remote::{Broker, connect, work};
use backend_verifier::*;
use futures_util::StreamExt;
use std::process::Stdio;
use std::time::Duration;

#[tokio::test]
#[ignore = "started by another test, which kills it"]
async fn work_until_killed() {
    let url = std::env::var("BROKER").expect("the test that starts this one names the broker");
    let mut broker = Broker::new(url);
    broker.lease = Duration::from_secs(4);
    let settings =
        Settings { dafny: Some("/usr/bin/dafny".into()), jobs: 1, ..Settings::default() };
    work(&broker, locate(&settings).await.unwrap(), std::future::pending()).await.unwrap();
}

fn real_worker(broker: &Broker) -> tokio::process::Child {
    let mut command = tokio::process::Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", "failures::work_until_killed", "--ignored"])
        .env("BROKER", &broker.url);
    command.stdout(Stdio::null()).kill_on_drop(true).spawn().unwrap()
}

#[tokio::test]
async fn the_job_of_a_killed_worker_goes_to_another() {
    let nats = Nats::with_jetstream();
    let mut broker = nats.broker();
    broker.patience = Duration::from_secs(300);
    let mut doomed = real_worker(&broker);
    let verifier = connect(&broker).await.unwrap();
    verifier.self_check().await.unwrap();
    assert!(verifier.confined() && verifier.info().fallback);

    let text = "method Fine() { assert 1 < 2; }\n\
                lemma Slow(a: bv64, b: bv64, c: bv64) ensures (a | b) * c + (a & b) * c == a * c + b * c { }\n\
                method Wrong() { assert false; }";
    let mut asked =
        Asked::new(&verifier, Request { time_limit: Duration::from_secs(5), ..request(text) });
    assert_eq!(within_reason(asked.early.recv()).await, Some((0, Proof::Verified)));
    doomed.kill().await.unwrap();
    let _heir = real_worker(&broker);

    let Ok(Outcome::Finished { proofs, .. }) = asked.result().await else { panic!("no proofs") };
    assert!(
        matches!(proofs[..], [Proof::Verified, Proof::TimedOut, Proof::Failed(_)]),
        "{proofs:?}"
    );
    assert!(std::iter::from_fn(|| asked.early.try_recv().ok()).all(|(target, _)| target != 0));
}

#[tokio::test]
async fn a_worker_that_shuts_down_hands_its_job_back_and_first_results_stand() {
    let nats = Nats::with_jetstream();
    let mut leaving = Worker::start(&nats.broker(), "4.11.0");
    let mut asked = Asked::two_methods(&connect(&nats.broker()).await.unwrap());
    leaving.next().await.early.send((0, Proof::TimedOut)).unwrap();
    assert_eq!(within_reason(asked.early.recv()).await, Some((0, Proof::TimedOut)));
    leaving.shutdown.send(()).unwrap();
    assert_eq!(within_reason(leaving.task).await.unwrap(), Ok(()));

    let mut heir = Worker::start(&nats.broker(), "4.11.0");
    heir.next().await.answer.send(both_verified()).unwrap();
    assert_eq!(asked.result().await, Ok(finished([Proof::TimedOut, Proof::Verified])));
}

#[tokio::test]
async fn running_and_waiting_jobs_outlast_a_restart_of_the_broker() {
    let nats = Nats::with_jetstream();
    let mut worker = Worker::start(&nats.broker(), "4.11.0");
    let verifier = connect(&nats.broker()).await.unwrap();
    let asked = [(); 2].map(|()| Asked::two_methods(&verifier));
    let running = worker.next().await;
    let _nats = nats.restart();
    // The worker may have given the job up by now, and then gets it again.
    let _ = running.answer.send(both_verified());
    tokio::spawn(async move {
        loop {
            let _ = worker.next().await.answer.send(both_verified());
        }
    });
    for mut asked in asked {
        assert_eq!(asked.result().await, Ok(both_verified()));
    }
}

#[tokio::test]
async fn a_worker_that_loses_the_race_to_make_the_queue_tries_again() {
    let nats = Nats::with_jetstream();
    let mut broker = nats.broker();
    broker.lease = Duration::from_secs(300);
    // A stream on the queue's subjects draws the same refusal as a race does.
    let client = async_nats::connect(&broker.url).await.unwrap();
    let streams = jetstream::new(client.clone());
    let subjects = vec!["dafny-mutants.v1.jobs.>".into()];
    let rival = jetstream::stream::Config { name: "RIVAL".into(), subjects, ..Default::default() };
    streams.create_stream(rival).await.unwrap();
    let mut attempts = client.subscribe("$JS.API.STREAM.CREATE.>").await.unwrap();
    streams.get_stream("RIVAL").await.unwrap();

    let mut worker = Worker::start(&broker, "4.11.0");
    for _ in 0..2 {
        within_reason(attempts.next()).await.unwrap();
    }
    streams.delete_stream("RIVAL").await.unwrap();
    let mut asked = Asked::two_methods(&connect(&broker).await.unwrap());
    worker.next().await.answer.send(both_verified()).unwrap();
    assert_eq!(asked.result().await, Ok(both_verified()));
}

#[tokio::test]
async fn a_broker_that_stays_dead_fails_the_request() {
    let nats = Nats::with_jetstream();
    let mut worker = Worker::start(&nats.broker(), "4.11.0");
    let mut broker = nats.broker();
    broker.patience = Duration::from_secs(6);
    let mut asked = Asked::two_methods(&connect(&broker).await.unwrap());
    let _held = worker.next().await;
    drop(nats);
    let error = asked.result().await.unwrap_err();
    assert!(
        matches!(&error, VerifierError::Unavailable(text) if text.contains("nats-server runs")),
        "{error}"
    );
    worker.shutdown.send(()).unwrap();
    assert_eq!(within_reason(worker.task).await.unwrap(), Ok(()));
}

#[tokio::test]
async fn a_job_that_outlasts_every_worker_is_given_up() {
    let nats = Nats::with_jetstream();
    let mut worker = Worker::start(&nats.broker(), "4.11.0");
    let mut asked = Asked::two_methods(&connect(&nats.broker()).await.unwrap());
    let result = loop {
        tokio::select! {
            result = asked.result() => break result,
            _held = worker.next() => {
                worker.shutdown.send(()).unwrap();
                within_reason(worker.task).await.unwrap().unwrap();
                worker = Worker::start(&nats.broker(), "4.11.0");
            }
        }
    };
    assert!(result.unwrap_err().to_string().starts_with("5 workers in a row"));
}
