//! Dafny 4.8 and later: `dafny verify` for a few requests, and a warm `dafny server` for many.

mod document;
mod flags;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod hints;
mod installation;
mod output;
mod protocol;
mod remembered;
mod report;
mod routing;
mod rpc;
mod server;

pub use routing::{is_worth_a_server, is_worth_two_cores};

use crate::api::WARM_OVERHEAD;
use crate::backend::{Backend, INSTALL_REMEDY, Installation, Versions, whole_seconds};
use crate::checks::Check;
use crate::pool::Pool;
use crate::process::{Bubblewrap, Launch, Launcher, Stop, deadline_in};
use crate::results::Results;
use crate::submission::{FILE_NAME, Submission};
use crate::{Outcome, Proof, Request, Settings, VerifierError};
use async_trait::async_trait;
use report::{Ending, Report};
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::time::Instant;

const COLD_OVERHEAD: Duration = Duration::from_millis(1400);
const LOG_NAME: &str = "log.json";

pub struct Dafny4 {
    installation: Installation,
    launch: Launch,
    launcher: Launcher,
    pool: Pool,
    /// Starts a server for the first request already.
    warm: bool,
    /// The options of each request that no server was started for.
    runs: Mutex<Vec<Vec<String>>>,
    capacity: usize,
    /// Each request under way holds a clone.
    running: Arc<()>,
}

pub async fn open(
    path: &Path,
    settings: &Settings,
    sandbox: Result<Bubblewrap, String>,
    versions: Versions,
) -> Result<Dafny4, VerifierError> {
    let installation = installation::inspect(path, sandbox, settings.limits, versions).await?;
    let z3 = installation.z3.as_ref().map(|z3| &*z3.path);
    let launch = Launch { waits_for_solver: true, ..installation::launch(path, z3) };
    let launcher = Launcher { sandbox: installation.sandbox.clone().ok(), limits: settings.limits };
    let pool = Pool::new(settings);
    // The language server obeys a project file in any folder above a document.
    let project_above =
        std::env::temp_dir().ancestors().any(|folder| folder.join("dfyconfig.toml").exists());
    if project_above && launcher.sandbox.is_none() {
        pool.close();
    }
    let (warm, capacity, (runs, running)) =
        (settings.warm, settings.capacity(), Default::default());
    Ok(Dafny4 { installation, launch, launcher, pool, warm, runs, capacity, running })
}

impl Dafny4 {
    /// Dafny 4 is silent between errors, so there is one deadline for all the proofs.
    fn deadline(&self, request: &Request) -> Instant {
        let each = Duration::from_secs(2 * u64::from(whole_seconds(request.time_limit)));
        let proofs =
            each.saturating_mul(request.targets.len().max(1).try_into().unwrap_or(u32::MAX));
        deadline_in(proofs.saturating_add(self.launcher.limits.grace))
    }

    async fn run_once(
        &self,
        request: &Request,
        counterexamples: bool,
        results: &mut Results<'_>,
    ) -> Result<Ending, VerifierError> {
        let submission = Submission::with_truth(&request.text);
        let seconds = whole_seconds(request.time_limit);
        let is_alone = self.capacity > 1 && Arc::strong_count(&self.running) == 2;
        let has_two_cores = is_alone && is_worth_two_cores(request);
        let launch = self
            .launch
            .clone()
            .args(["verify", FILE_NAME, "--allow-warnings", "--show-snippets:false"])
            .args(["--log-format", &format!("json;LogFileName={LOG_NAME}")])
            .args(["--verification-time-limit", &seconds.to_string()])
            .args(["--error-limit", "1", "--cores", if has_two_cores { "2" } else { "1" }])
            .args(counterexamples.then_some("--extract-counterexample"));
        let launch = flags::add(launch, &request.flags)?;
        let mut process = self.launcher.start(&launch, &[(FILE_NAME, &submission.text)])?;
        let output = match process.output(self.deadline(request)).await {
            Ok(output) => output,
            Err(stop) => return Ok(stopped(stop, results)),
        };
        let limit = self.launcher.limits.output;
        let log = read_log(&process.scratch.path().join(LOG_NAME), limit);
        if log.len() as u64 >= limit {
            return Ok(stopped(Stop::Output(limit), results));
        }
        let complaint = process.complaint().await;
        let report = Report {
            exit: output.exit,
            stdout: &output.stdout,
            complaint: complaint.as_deref(),
            log: &log,
            seconds,
        };
        report.read(&submission, results)
    }
}

#[async_trait]
impl Backend for Dafny4 {
    fn installation(&self) -> &Installation {
        &self.installation
    }

    fn checks(&self) -> [Check; 2] {
        let z3 = match &self.installation.z3 {
            Some(z3) => Check::ok("z3", z3.describe("Z3")),
            None => Check::warning(
                "z3",
                "Z3 was not found beside Dafny or on PATH".into(),
                INSTALL_REMEDY,
            ),
        };
        [Check::ok("dafny", self.installation.dafny.describe("Dafny")), z3]
    }

    fn overhead(&self) -> Duration {
        if self.pool.is_open() && self.pool.has_served() { WARM_OVERHEAD } else { COLD_OVERHEAD }
    }

    async fn run(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        let _running = Arc::clone(&self.running);
        if let Some(outcome) = self.run_warm(request, results).await {
            return Ok(outcome);
        }
        if let Ending::Complete(outcome) =
            self.run_once(request, request.counterexamples, results).await?
        {
            return Ok(outcome);
        }
        // Dafny can also break down over a counterexample, which is only a hint.
        Ok(match self.run_once(request, false, results).await? {
            Ending::Complete(outcome) => outcome,
            Ending::Died(reason) => results.crash(reason),
        })
    }
}

fn stopped(stop: Stop, results: &Results<'_>) -> Ending {
    match stop {
        Stop::SolverLost => Ending::Died(stop.to_string()),
        // Only with one target do we know whose proof would not end.
        Stop::Deadline if results.targets.len() == 1 => {
            Ending::Complete(results.finish(&Proof::TimedOut))
        }
        _ => Ending::Complete(results.crash(stop)),
    }
}

/// Empty if there is none. A link could point out of the sandbox, so it counts as none.
fn read_log(path: &Path, limit: u64) -> Vec<u8> {
    let mut log = Vec::new();
    if path.symlink_metadata().is_ok_and(|file| file.is_file()) {
        let _ = std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut log));
    }
    log
}
