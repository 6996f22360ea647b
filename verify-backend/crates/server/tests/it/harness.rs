//! A server in this process, on a port and a folder of its own.

use crate::client::Api;
use backend_jobs::Driver;
use backend_server::{ServeArgs, ServeError, Server, StoreCommand};
use backend_verifier::{
    EarlySink, Outcome, Proof, Request, Settings, Verifier, VerifierError, async_trait, locate,
};
use clap::Parser;
use mutator_model::VerifierInfo;
use std::{
    ops::Deref,
    path::Path,
    sync::{Arc, LazyLock},
};
use tempfile::TempDir;
use tokio::{
    runtime::Runtime,
    sync::{oneshot, watch},
    task::JoinHandle,
};

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

/// A small program with a weak spec. The script holds it if its name starts with `Held`.
pub fn program(name: &str) -> String {
    format!("method {name}(x: bool) returns (y: bool)\n  ensures x ==> y\n{{\n  y := x;\n}}\n")
}

/// Verifies everything, and makes held programs wait until it is released.
pub struct Script {
    info: VerifierInfo,
    capacity: usize,
    released: watch::Sender<bool>,
}

impl Script {
    pub fn new() -> Arc<Self> {
        Self::with_capacity(16)
    }

    pub fn with_capacity(capacity: usize) -> Arc<Self> {
        let info = VerifierInfo {
            name: "script".into(),
            version: "1".into(),
            fallback: false,
            caveat: None,
        };
        Arc::new(Self { info, capacity, released: watch::Sender::new(false) })
    }

    pub fn release(&self) {
        self.released.send_replace(true);
    }

    /// Whether any request is being held. A cancelled one is not.
    pub fn is_holding(&self) -> bool {
        self.released.receiver_count() > 0
    }
}

#[async_trait]
impl Verifier for Script {
    fn info(&self) -> &VerifierInfo {
        &self.info
    }

    fn fingerprint(&self) -> String {
        "script".into()
    }

    fn capacity(&self) -> usize {
        self.capacity
    }

    async fn self_check(&self) -> Result<(), VerifierError> {
        Ok(())
    }

    async fn verify(&self, request: Request, _: EarlySink) -> Result<Outcome, VerifierError> {
        if request.text.contains("Held") {
            self.released.subscribe().wait_for(|&released| released).await.unwrap();
        }
        if request.text.contains("Broken") {
            return Err(VerifierError::Failed("Dafny could not be started.".into()));
        }
        let proofs = vec![Proof::Verified; request.targets.len()];
        Ok(Outcome::Finished { proofs, warnings: Vec::new(), other_errors: Vec::new() })
    }
}

pub fn driver(verifier: Arc<dyn Verifier>) -> Result<Driver, String> {
    Ok(Driver::new(verifier, None))
}

#[derive(Parser)]
#[command(args_override_self = true)]
struct Command {
    #[command(flatten)]
    args: ServeArgs,
}

/// Takes a port without serving on it yet.
pub fn bind(
    data: &Path,
    flags: &str,
    driver: Result<Driver, String>,
) -> Result<Server, ServeError> {
    let fixed = ["serve", "--listen", "127.0.0.1:0", "--data-dir", data.to_str().unwrap()];
    let command = Command::parse_from(fixed.into_iter().chain(flags.split_whitespace()));
    RUNTIME.block_on(Server::bind(command.args, driver))
}

/// Shuts down when dropped.
pub struct Running {
    api: Api,
    pub data: Arc<TempDir>,
    stop: Option<oneshot::Sender<()>>,
    task: JoinHandle<()>,
}

impl Running {
    pub fn new(flags: &str, driver: Result<Driver, String>) -> Self {
        Self::on(Arc::new(TempDir::new().unwrap()), flags, driver)
    }

    pub fn on(data: Arc<TempDir>, flags: &str, driver: Result<Driver, String>) -> Self {
        let server = bind(data.path(), flags, driver).unwrap();
        let api = Api::new(&server.url());
        let (stop, stopped) = oneshot::channel();
        let task = RUNTIME.spawn(server.run(async { stopped.await.unwrap_or_default() }));
        Self { api, data, stop: Some(stop), task }
    }

    pub fn begin_shutdown(&mut self) {
        self.stop = None;
    }

    pub fn has_stopped(&self) -> bool {
        self.task.is_finished()
    }
}

impl Deref for Running {
    type Target = Api;

    fn deref(&self) -> &Api {
        &self.api
    }
}

pub fn scripted(flags: &str) -> (Running, Arc<Script>) {
    let script = Script::new();
    (Running::new(flags, driver(script.clone())), script)
}

pub fn dafny() -> Result<Driver, String> {
    driver(RUNTIME.block_on(locate(&Settings { warm: true, ..Settings::default() })).unwrap())
}

pub fn with_dafny() -> Running {
    Running::new("", dafny())
}

pub fn no_verifier() -> Result<Driver, String> {
    Err("Dafny was not found. Install it, or pass --dafny PATH.".into())
}

#[derive(Parser)]
struct Operator {
    #[command(subcommand)]
    command: StoreCommand,
}

pub fn operate(command: &str, argument: &str, data: &Path) -> Result<String, String> {
    let words = ["dafny-mutants", command, argument, "--data-dir", data.to_str().unwrap()];
    Operator::parse_from(words).command.run().map_err(|error| error.to_string())
}

/// Flags with which a test may speak for other addresses, through [`from`].
pub const BEHIND_PROXY: &str = "--trusted-proxy 127.0.0.1 --allow-unconfined";

pub fn from(api: &Api, address: u8, browser: &str) -> Api {
    api.with("x-forwarded-for", &format!("192.0.2.{address}")).with("x-client-id", browser)
}
