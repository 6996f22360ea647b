//! Dafny 2.3, the fallback: Dafny's own driver for each request, or a warm host of ours.

mod flags;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod runtime;
mod solver;
mod trace;
mod translate;

use crate::backend::{Backend, INSTALL_REMEDY, Installation, Tool, version_in, whole_seconds};
use crate::checks::Check;
use crate::pool::{Pool, Warm};
use crate::process::{Bubblewrap, Launcher, Process, Stop, deadline_in};
use crate::results::{Results, died};
use crate::submission::{FILE_NAME, Submission};
use crate::{Message, Outcome, Proof, Request, Settings, VerifierError, self_check};
use async_trait::async_trait;
use runtime::Runtime;
use std::path::Path;
use std::time::Duration;
use tokio::sync::OnceCell;
use tokio::time::Instant;
use trace::{Ending, Trace};
use translate::{Problem, Translation, Translator};

/// The host's last line for a request.
const END: &str = "[end]";
/// How often a text is tried again without what Dafny 2.3 could not read.
const MAX_ROUNDS: usize = 24;

pub struct Dafny2 {
    installation: Installation,
    launcher: Launcher,
    pool: Pool,
    runtime: OnceCell<Runtime>,
    checked: OnceCell<()>,
}

/// One text in Dafny 2.3, and how to verify it.
struct Attempt<'a> {
    submission: Submission,
    translation: &'a Translation,
    options: &'a [String],
    seconds: u32,
}

/// `None` if this Dafny does not run on Mono.
pub async fn open(
    path: &Path,
    settings: &Settings,
    sandbox: Result<Bubblewrap, String>,
) -> Result<Option<Dafny2>, VerifierError> {
    let Some(version) = runtime::version(path).await.as_deref().and_then(version_in) else {
        return Ok(None);
    };
    let dafny = Tool::new(path, Some(version));
    if !matches!(version, [2, 3, _]) {
        return Err(dafny.too_old());
    }
    Ok(Some(Dafny2 {
        launcher: Launcher { sandbox: sandbox.clone().ok(), limits: settings.limits },
        installation: Installation { dafny, z3: solver::find().await?, sandbox },
        pool: Pool::new(settings),
        runtime: OnceCell::new(),
        checked: OnceCell::new(),
    }))
}

impl Dafny2 {
    fn z3(&self) -> Result<&Path, VerifierError> {
        self.installation.z3.as_ref().map(|z3| &*z3.path).ok_or_else(solver::missing)
    }

    async fn self_check(&self) -> Result<(), VerifierError> {
        let check = async |fresh_process| {
            let request = Request { fresh_process, ..self_check::request() };
            self_check::judge(&self.verify(&request, &mut Results::unheard(&request)).await?)
        };
        let first = check(false).await;
        // The driver steps in for a host that dies, and would hide that no host works.
        if first.is_ok() && self.pool.has_served() {
            return first;
        }
        if first.is_err() {
            check(true).await?;
        }
        self.pool.close();
        Ok(())
    }

    async fn verify(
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

    async fn attempt(
        &self,
        attempt: &Attempt<'_>,
        fresh: bool,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        let (dafny, z3) = (&self.installation.dafny.path, self.z3()?);
        let runtime = self.runtime.get_or_init(|| Runtime::prepare(dafny, z3)).await;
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

/// Never writes through a link that the sandbox may have left there.
fn write_anew(path: &Path, text: &str) -> std::io::Result<()> {
    let _ = std::fs::remove_file(path);
    std::io::Write::write_all(&mut std::fs::File::create_new(path)?, text.as_bytes())
}

#[async_trait]
impl Backend for Dafny2 {
    fn installation(&self) -> &Installation {
        &self.installation
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(
            "This is a fallback that checks a translation of the program, so a verdict can differ \
             from Dafny 4's. `dafny-mutants doctor --install` fetches Dafny 4.",
        )
    }

    fn fingerprint(&self) -> String {
        let (versions, host) = (self.installation.versions(), runtime::host_digest());
        format!("{versions}, host {host}, translation {}", translate::VERSION)
    }

    fn readiness(&self) -> Result<(), VerifierError> {
        self.z3().map(drop)
    }

    fn checks(&self) -> [Check; 2] {
        let dafny = self.installation.dafny.describe("Dafny");
        let detail = format!("{dafny}, a fallback: programs are translated, and some need Dafny 4");
        [
            Check::warning("dafny", detail, INSTALL_REMEDY),
            solver::check(self.installation.z3.as_ref()),
        ]
    }

    fn speed(&self) -> Option<Check> {
        let reason = match &self.runtime.get()?.host {
            Err(reason) => reason,
            Ok(_) if !self.pool.is_open() => "its host failed the self-check",
            Ok(_) => return None,
        };
        let remedy = "Install mono-mcs and binutils, and set DAFNY_MUTANTS_HOME to a folder that you can write to";
        let detail = format!("Dafny 2.3 starts anew for each request: {reason}");
        Some(Check::warning("speed", detail, remedy))
    }

    async fn warm_up(&self) {
        // A failure comes again with the first request.
        let _ = self.checked.get_or_try_init(|| self.self_check()).await;
    }

    async fn run(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError> {
        self.checked.get_or_try_init(|| self.self_check()).await?;
        self.verify(request, results).await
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
    Outcome::Rejected(errors.iter().map(|error| Message::at(error.offset, &error.text)).collect())
}
