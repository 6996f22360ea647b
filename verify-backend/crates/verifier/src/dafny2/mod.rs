//! Dafny 2.3, the fallback: Dafny's own driver for each request, or a warm host of ours.

mod flags;
mod runtime;
mod solver;
pub mod trace;

pub use runtime::version;
pub use solver::{Z3_REMEDY, Z3_VERSION, find_z3};

use crate::local::{Toolchain, whole_seconds};
use crate::locate::INSTALL_REMEDY;
use crate::pool::{Pool, Warm};
use crate::process::{Launcher, Process, Stop, deadline_in};
use crate::results::{Results, died};
use crate::submission::{FILE_NAME, Submission};
use crate::{Message, Outcome, Proof, Request, VerifierError, messages};
use async_trait::async_trait;
use mutator_legacy::{Problem, Translation, Translator};
use runtime::Runtime;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tokio::sync::OnceCell;
use tokio::time::Instant;
use trace::Trace;

/// The host's last line for a request.
const END: &str = "[end]";
/// How often a text is tried again without what Dafny 2.3 could not read.
const MAX_ROUNDS: usize = 24;

pub struct Dafny2 {
    dafny: PathBuf,
    z3: PathBuf,
    launcher: Launcher,
    pool: Pool,
    runtime: OnceCell<Runtime>,
}

/// One text in Dafny 2.3, and how to verify it.
struct Attempt<'a> {
    submission: Submission,
    translation: &'a Translation,
    options: &'a [String],
    seconds: u32,
}

pub fn fingerprint() -> String {
    format!(", host {}, translation {}", runtime::host_digest(), mutator_legacy::VERSION)
}

impl Dafny2 {
    pub fn new(dafny: &Path, z3: &Path, launcher: Launcher, pool: Pool) -> Self {
        Self { dafny: dafny.into(), z3: z3.into(), launcher, pool, runtime: OnceCell::new() }
    }

    async fn attempt(
        &self,
        attempt: &Attempt<'_>,
        fresh: bool,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        let runtime = self.runtime.get_or_init(|| Runtime::prepare(&self.dafny, &self.z3)).await;
        // An option for the solver would stay set for whoever comes next.
        let shareable = !fresh && !attempt.submission.text.contains("smt_option");
        if shareable
            && self.pool.is_open()
            && let Some(outcome) = self.run_warm(runtime, attempt, results).await
        {
            return outcome;
        }
        let own = ["/trace", &format!("/timeLimit:{}", attempt.seconds), FILE_NAME];
        let launch = runtime.driver.clone().args(attempt.options).args(own);
        let mut process = self.launcher.start(&launch, &[(FILE_NAME, &attempt.submission.text)])?;
        match self.follow(&mut process, attempt, results).await {
            Ending::Complete(outcome) => outcome,
            Ending::Stopped(outcome) => Ok(outcome),
            Ending::Died(said) => {
                Ok(results.crash(died(said.or(process.complaint().await).as_deref())))
            }
        }
    }

    /// `None` if the host dies, which leaves the request to Dafny's own driver.
    async fn run_warm(
        &self,
        runtime: &Runtime,
        attempt: &Attempt<'_>,
        results: &mut Results<'_>,
    ) -> Option<Result<Outcome, VerifierError>> {
        let start = || {
            let process =
                self.launcher.start(&runtime.host.clone().ok()?.args(attempt.options), &[]).ok()?;
            Some(Warm { process, options: attempt.options.into(), served: 0 })
        };
        let mut host = self.pool.take(attempt.options).or_else(start)?;
        write_anew(&host.process.scratch.path().join(FILE_NAME), &attempt.submission.text).ok()?;
        let line = format!("{} {FILE_NAME}\n", attempt.seconds);
        host.process.send(line.as_bytes(), self.patience(attempt)).await.then_some(())?;
        match self.follow(&mut host.process, attempt, results).await {
            Ending::Complete(outcome) => {
                self.pool.put_back(host);
                Some(outcome)
            }
            Ending::Stopped(outcome) => Some(Ok(outcome)),
            Ending::Died(_) => None,
        }
    }

    /// Each proof prints a line, so the deadline is for the next line.
    fn patience(&self, attempt: &Attempt<'_>) -> Instant {
        deadline_in(
            Duration::from_secs(2 * u64::from(attempt.seconds))
                .saturating_add(self.launcher.limits.grace),
        )
    }

    async fn follow(
        &self,
        process: &mut Process,
        attempt: &Attempt<'_>,
        results: &mut Results<'_>,
    ) -> Ending {
        let mut trace =
            Trace::new(&attempt.submission, attempt.translation, results, attempt.seconds);
        loop {
            match process.line(self.patience(attempt)).await {
                Ok(Some(line)) if line != END => trace.hear(&line),
                Ok(_) => return trace.finish(),
                Err(Stop::Deadline) => return Ending::Stopped(trace.time_out()),
                Err(stop) => return Ending::Stopped(results.crash(stop)),
            }
        }
    }
}

pub enum Ending {
    Complete(Result<Outcome, VerifierError>),
    /// It went past a limit, as it would again.
    Stopped(Outcome),
    /// With its last words.
    Died(Option<String>),
}

/// Never writes through a link that the sandbox may have left there.
fn write_anew(path: &Path, text: &str) -> std::io::Result<()> {
    let _ = std::fs::remove_file(path);
    std::io::Write::write_all(&mut std::fs::File::create_new(path)?, text.as_bytes())
}

#[async_trait]
impl Toolchain for Dafny2 {
    async fn run(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        let flags::Translated { options, syntax } = flags::translate(&request.flags)?;
        let text = request.text.clone();
        let mut translator = off_the_runtime(move || Translator::new(&text, syntax)).await?;
        for _ in 0..MAX_ROUNDS {
            let translation;
            (translation, translator) =
                off_the_runtime(move || (translator.translate(), translator)).await?;
            if !translation.errors().is_empty() {
                return Ok(rejection(translation.errors()));
            }
            let attempt = Attempt {
                submission: Submission::new(translation.text()),
                translation: &translation,
                options: &options,
                seconds: whole_seconds(request.time_limit),
            };
            results.presume(|target| {
                Some(Proof::Unsupported(translation.left_out(target.span)?.into()))
            });
            match self.attempt(&attempt, request.fresh_process, results).await? {
                Outcome::Rejected(errors) if translator.learn(&problems(&errors)) => {}
                outcome => return Ok(outcome),
            }
        }
        Ok(results.finish(&Proof::Unsupported("Dafny 2.3 refuses too much of this program".into())))
    }

    fn pool(&self) -> &Pool {
        &self.pool
    }

    fn handicap(&self) -> Option<String> {
        let reason = match &self.runtime.get()?.host {
            Err(reason) => reason,
            Ok(_) if !self.pool.is_open() => "its host failed the self-check",
            Ok(_) => return None,
        };
        Some(format!("Dafny 2.3 starts anew for each request: {reason}"))
    }
}

/// A large batch takes long enough to translate that other tasks would notice.
async fn off_the_runtime<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, VerifierError> {
    tokio::task::spawn_blocking(work).await.map_err(|error| {
        VerifierError::Failed(format!(
            "The translation to Dafny 2.3 failed: {error}. {INSTALL_REMEDY}"
        ))
    })
}

fn problems(errors: &[Message]) -> Vec<Problem> {
    errors.iter().map(|error| Problem { offset: error.offset, text: error.text.clone() }).collect()
}

fn rejection(errors: &[Problem]) -> Outcome {
    Outcome::Rejected(
        errors.iter().map(|error| messages::rejection(error.offset, &error.text)).collect(),
    )
}
