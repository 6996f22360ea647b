//! A broker, and workers whose requests the test holds up and lets go.

use backend_remote::{Broker, work};
use backend_verifier::*;
use mutator_model::{Span, VerifierInfo};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;
use tempfile::TempDir;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

pub struct Nats {
    process: Child,
    port: String,
    _store: TempDir,
}

impl Nats {
    pub fn start(options: &[&str]) -> Self {
        Self::on_port("-1", options)
    }

    fn on_port(port: &str, options: &[&str]) -> Self {
        let store = tempfile::tempdir().unwrap();
        let mut command = Command::new("nats-server");
        // Debian keeps it where only root's PATH looks.
        command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap_or_default()));
        command
            .args(["--addr", "127.0.0.1", "--port", port, "--store_dir"])
            .arg(store.path())
            .args(options);
        let mut process = command.stderr(Stdio::piped()).spawn().expect("nats-server is installed");
        let mut log = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let port = log.find_map(|line| {
            Some(line.split_once("client connections on 127.0.0.1:")?.1.to_owned())
        });
        std::thread::spawn(move || log.count());
        Self { process, port: port.expect("nats-server listens"), _store: store }
    }

    pub fn with_jetstream() -> Self {
        Self::start(&["--jetstream"])
    }

    /// Kills it, and starts one that remembers nothing on the same port.
    pub fn restart(self) -> Self {
        let port = self.port.clone();
        drop(self);
        Self::on_port(&port, &["--jetstream"])
    }

    pub fn broker(&self) -> Broker {
        let mut broker = Broker::new(format!("nats://127.0.0.1:{}", self.port));
        broker.lease = Duration::from_secs(4);
        broker
    }
}

impl Drop for Nats {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

/// A request as a scripted worker got it.
pub struct Held {
    pub early: EarlySink,
    pub answer: oneshot::Sender<Outcome>,
}

struct Scripted {
    info: VerifierInfo,
    held: mpsc::UnboundedSender<Held>,
}

#[async_trait]
impl Verifier for Scripted {
    fn info(&self) -> &VerifierInfo {
        &self.info
    }

    fn fingerprint(&self) -> String {
        format!("dafny {}", self.info.version)
    }

    fn capacity(&self) -> usize {
        1
    }

    async fn self_check(&self) -> Result<(), VerifierError> {
        Ok(())
    }

    async fn verify(&self, _: Request, early: EarlySink) -> Result<Outcome, VerifierError> {
        let (answer, outcome) = oneshot::channel();
        let _ = self.held.send(Held { early, answer });
        match outcome.await {
            Ok(outcome) => Ok(outcome),
            Err(_) => std::future::pending().await,
        }
    }
}

pub struct Worker {
    pub held: mpsc::UnboundedReceiver<Held>,
    pub shutdown: oneshot::Sender<()>,
    pub task: JoinHandle<Result<(), VerifierError>>,
}

impl Worker {
    pub fn start(broker: &Broker, version: &str) -> Self {
        let ((sender, held), (shutdown, signal)) = (mpsc::unbounded_channel(), oneshot::channel());
        let info = VerifierInfo {
            name: "dafny".into(),
            version: version.into(),
            fallback: false,
            caveat: None,
        };
        let (broker, verifier) = (broker.clone(), Arc::new(Scripted { info, held: sender }));
        let task = tokio::spawn(async move {
            let result = work(&broker, verifier, async { signal.await.unwrap_or(()) }).await;
            result.inspect_err(|error| eprintln!("a worker stopped: {error}"))
        });
        Self { held, shutdown, task }
    }

    pub async fn next(&mut self) -> Held {
        within_reason(self.held.recv()).await.unwrap()
    }
}

pub async fn within_reason<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(300), future)
        .await
        .expect("it should have happened by now")
}

/// Each line is a target, named by its second word.
pub fn request(text: &str) -> Request {
    let target = |line: &str| {
        let start = text.find(line).unwrap();
        Target {
            name: line.split([' ', '(']).nth(1).unwrap().into(),
            span: Span::new(start, start + line.len()),
        }
    };
    Request::new(text, text.lines().map(target).collect())
}

pub struct Asked {
    pub early: mpsc::UnboundedReceiver<(usize, Proof)>,
    pub task: JoinHandle<Result<Outcome, VerifierError>>,
}

impl Asked {
    pub fn new(verifier: &Arc<dyn Verifier>, request: Request) -> Self {
        let ((sender, early), verifier) = (mpsc::unbounded_channel(), Arc::clone(verifier));
        Self { early, task: tokio::spawn(async move { verifier.verify(request, sender).await }) }
    }

    pub fn two_methods(verifier: &Arc<dyn Verifier>) -> Self {
        Self::new(verifier, request("method A() { }\nmethod B() { }"))
    }

    pub async fn result(&mut self) -> Result<Outcome, VerifierError> {
        within_reason(&mut self.task).await.unwrap()
    }
}

pub fn finished<const N: usize>(proofs: [Proof; N]) -> Outcome {
    Outcome::Finished { proofs: proofs.into(), warnings: Vec::new(), other_errors: Vec::new() }
}

pub fn both_verified() -> Outcome {
    finished([Proof::Verified, Proof::Verified])
}
