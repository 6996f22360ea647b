//! Dafny 4.8 and later: `dafny verify` for each request, or a warm `dafny server`.

mod document;
mod flags;
pub mod report;
mod server;

#[cfg(feature = "fuzzing")]
pub use document::Document;

use crate::local::{Toolchain, whole_seconds};
use crate::pool::Pool;
use crate::process::{Launch, Launcher, Stop, deadline_in};
use crate::results::Results;
use crate::submission::{FILE_NAME, Submission};
use crate::{Outcome, Proof, Request, VerifierError, folders};
use async_trait::async_trait;
use report::Report;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tokio::time::Instant;

const LOG_NAME: &str = "log.json";

pub struct Dafny4 {
    launch: Launch,
    launcher: Launcher,
    pool: Pool,
}

impl Dafny4 {
    pub fn new(launch: Launch, launcher: Launcher, pool: Pool, warm: bool) -> Self {
        // The language server obeys a project file in any folder above a document.
        let project_above =
            std::env::temp_dir().ancestors().any(|folder| folder.join("dfyconfig.toml").exists());
        if !warm || (project_above && launcher.sandbox.is_none()) {
            pool.close();
        }
        Self { launch, launcher, pool }
    }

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
        submission: &Submission,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        let seconds = whole_seconds(request.time_limit);
        let launch = self
            .launch
            .clone()
            .args(["verify", FILE_NAME, "--allow-warnings", "--show-snippets:false"])
            .args(["--log-format", &format!("json;LogFileName={LOG_NAME}")])
            .args([
                "--verification-time-limit",
                &seconds.to_string(),
                "--error-limit",
                "1",
                "--cores",
                "1",
            ]);
        let launch = flags::add(launch, &request.flags)?;
        let mut process = self.launcher.start(&launch, &[(FILE_NAME, &submission.text)])?;
        let output = match process.output(self.deadline(request)).await {
            Ok(output) => output,
            Err(stop) => return Ok(stopped(stop, results)),
        };
        let limit = self.launcher.limits.output;
        let log = read_log(&process.scratch.path().join(LOG_NAME), limit);
        if log.len() as u64 >= limit {
            return Ok(results.crash(Stop::Output(limit)));
        }
        let complaint = process.complaint().await;
        let report = Report {
            exit: output.exit,
            stdout: &output.stdout,
            complaint: complaint.as_deref(),
            log: &log,
            seconds,
        };
        report.read(submission, results)
    }
}

#[async_trait]
impl Toolchain for Dafny4 {
    async fn run(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        let submission = Submission::new(&request.text);
        if !request.fresh_process
            && request.flags.is_empty()
            && self.pool.is_open()
            && let Some(outcome) = self.run_warm(request, &submission, results).await
        {
            return Ok(outcome);
        }
        self.run_once(request, &submission, results).await
    }

    fn pool(&self) -> &Pool {
        &self.pool
    }
}

/// Only with one target do we know whose proof would not end.
fn stopped(stop: Stop, results: &Results<'_>) -> Outcome {
    if stop == Stop::Deadline && results.targets.len() == 1 {
        results.finish(&Proof::TimedOut)
    } else {
        results.crash(stop)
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

/// Dafny with its environment and its files, and no arguments yet.
pub fn launch(dafny: &Path, z3: Option<&Path>) -> Launch {
    // Profile-guided tiering costs a short run more than it gains. A `dotnet tool` needs leave to
    // run on a newer .NET.
    let mut launch =
        Launch::new(dafny).env("DOTNET_TieredPGO", "0").env("DOTNET_ROLL_FORWARD", "Major");
    let is_own = |folder: &&Path| {
        ["Dafny.dll", "DafnyCore.dll", ".store"].iter().any(|name| folder.join(name).exists())
    };
    launch = launch.reading(dafny.parent().filter(is_own));
    if let Some(dotnet) = folders::variable("DOTNET_ROOT") {
        launch = launch.env("DOTNET_ROOT", &dotnet).reading([dotnet]);
    }
    if let Some(path) = std::env::var_os("PATH") {
        launch = launch.env("PATH", path);
    }
    launch.reading(z3).reading(z3.and_then(|z3| z3.canonicalize().ok()))
}

/// The Z3 that Dafny will choose: the one beside it, else the one on `PATH`.
pub fn find_z3(dafny: &Path) -> Option<PathBuf> {
    let beside =
        std::fs::read_dir(dafny.with_file_name("z3").join("bin")).into_iter().flatten().flatten();
    let named = |name: &str| name.starts_with("z3-4.12.1");
    let mut bundled: Vec<_> = beside
        .map(|entry| (!entry.file_name().to_str().is_some_and(named), entry.path()))
        .collect();
    bundled.sort();
    bundled.into_iter().map(|(_, path)| path).next().or_else(|| folders::on_path("z3"))
}
