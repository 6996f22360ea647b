//! Requests reach the right workers, and only those that are allowed.

use crate::support::*;
use backend_remote::{Broker, connect};
use backend_verifier::*;
use std::time::Duration;

async fn refusal(broker: &Broker) -> String {
    connect(broker).await.err().expect("it should be refused").to_string()
}

#[tokio::test]
async fn workers_of_one_version_share_the_work_and_others_get_none() {
    let nats = Nats::with_jetstream();
    let mut first = Worker::start(&nats.broker(), "4.10.0");
    let verifier = connect(&nats.broker()).await.unwrap();
    let mut other = Worker::start(&nats.broker(), "4.11.0");
    let mut second = Worker::start(&nats.broker(), "4.10.0");

    let asked = [(); 3].map(|()| Asked::two_methods(&verifier));
    for held in [first.next().await, second.next().await] {
        held.answer.send(both_verified()).unwrap();
    }
    let last = tokio::select! { held = first.next() => held, held = second.next() => held };
    last.answer.send(both_verified()).unwrap();
    for mut asked in asked {
        assert_eq!(asked.result().await, Ok(both_verified()));
    }
    assert!(other.held.try_recv().is_err());
    assert_eq!(verifier.info().version, "4.10.0");
    within_reason(async {
        while verifier.capacity() != 2
            || connect(&nats.broker()).await.unwrap().info().version != "4.11.0"
        {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    })
    .await;
}

#[tokio::test]
async fn dropping_a_request_stops_its_worker() {
    let nats = Nats::with_jetstream();
    let mut worker = Worker::start(&nats.broker(), "4.11.0");
    let verifier = connect(&nats.broker()).await.unwrap();
    let running = Asked::two_methods(&verifier);
    let mut held = worker.next().await;
    running.task.abort();
    within_reason(held.answer.closed()).await;

    let mut next = Asked::two_methods(&verifier);
    worker.next().await.answer.send(both_verified()).unwrap();
    assert_eq!(next.result().await, Ok(both_verified()));
}

#[tokio::test]
async fn credentials_come_from_the_url_or_a_file_and_are_never_shown() {
    let nats = Nats::start(&["--jetstream", "--user", "class", "--pass", "p@ss:word"]);
    let signed =
        |secret: &str| Broker::new(nats.broker().url.replace("//", &format!("//class:{secret}@")));
    let _worker = Worker::start(&signed("p%40ss%3Aword"), "4.11.0");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "class:p@ss:word\r\n").unwrap();
    assert!(connect(&nats.broker().with_credentials(Some(file.path().into()))).await.is_ok());

    for broker in [nats.broker(), signed("mistaken")] {
        let error = refusal(&broker).await;
        assert!(
            error.contains("authorization") && !format!("{error}{broker:?}").contains("mistaken"),
            "{error}"
        );
    }
}

#[tokio::test]
async fn a_broker_without_jetstream_or_workers_is_named() {
    assert!(refusal(&Nats::start(&[]).broker()).await.contains("--jetstream"));
    let nats = Nats::with_jetstream();
    let mut broker = nats.broker();
    broker.patience = Duration::from_secs(1);
    assert!(refusal(&broker).await.contains("dafny-mutants worker"));
}

#[tokio::test]
async fn flags_that_reach_files_and_oversized_texts_are_refused() {
    let nats = Nats::with_jetstream();
    let mut worker = Worker::start(&nats.broker(), "4.11.0");
    let verifier = connect(&nats.broker()).await.unwrap();
    let with_flag = |flag: &str| Request { flags: vec![flag.into()], ..request("method A() { }") };
    let large = Request::new(" ".repeat(2 << 20), Vec::new());
    for request in [with_flag("--solver-path=solver"), with_flag("other.dfy"), large] {
        assert!(matches!(
            Asked::new(&verifier, request).result().await,
            Err(VerifierError::BadRequest(_))
        ));
    }
    assert!(worker.held.try_recv().is_err());
}
