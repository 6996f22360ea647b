//! One program's run, from its listing to its files' reports.

use super::progress::Progress;
use crate::selection::{Listed, Selected};
use backend_jobs::{Driver, Run};
use backend_reports::CheckedFile;
use mutator_analysis::{Ending, Job, Listing};
use mutator_model::{
    Event, Failure, FailureKind, FileReport, Judgement, MemberStatus, Strategy, Verdict,
};
use std::time::{Duration, Instant};
use tokio::sync::watch;

pub struct Judge {
    /// Or why there is no verifier.
    pub driver: Result<Driver, String>,
    pub strategy: Strategy,
    pub time_limit: Option<Duration>,
    pub deadline: Option<Instant>,
    pub progress: Progress,
    pub stopped: watch::Receiver<bool>,
}

pub struct Judged {
    pub files: Vec<CheckedFile>,
    /// Or why the verifier gave up on the program.
    pub ending: Result<Ending, Failure>,
}

impl Judge {
    /// One more than there are Dafny processes, so that one can be prepared while they work.
    pub fn programs_at_once(&self) -> usize {
        self.driver.as_ref().map_or(1, |driver| driver.verifier().capacity() + 1)
    }

    pub fn is_interrupted(&self) -> bool {
        *self.stopped.borrow()
    }

    pub fn takes_more(&self) -> bool {
        !self.is_interrupted() && self.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }

    pub async fn judge(&self, selected: Selected) -> Judged {
        let judged = match selected {
            Selected::Unreadable(files) => Judged { files, ending: Ok(Ending::Settled) },
            Selected::Program(mut listed) => {
                let ending = self.verify(&mut listed).await;
                if let Err(failure) = &ending {
                    give_up(&mut listed.listing.report, &failure.message);
                }
                listed.listing.report.summarise();
                Judged { files: listed.into_files(), ending }
            }
        };
        self.progress.program_done();
        judged
    }

    async fn verify(&self, listed: &mut Listed) -> Result<Ending, Failure> {
        let Listed { plan, analysis, listing: Listing { report: listing, members, .. } } = listed;
        let is_about_nothing = members.as_ref().is_some_and(Vec::is_empty);
        if is_about_nothing && listing.mutants.is_empty() && listing.diagnostics.is_empty() {
            return Ok(Ending::Settled);
        }
        let driver = self.driver.as_ref().map_err(verifier_failure)?;
        let mut job = Job::new(analysis.clone(), listing.clone());
        job.strategy = self.strategy;
        job.time_limit = self.time_limit.or(plan.time_limit).unwrap_or(job.time_limit);
        job.deadline = self.deadline.map(|it| it.saturating_duration_since(Instant::now()));
        job.flags.clone_from(&plan.flags);
        job.members.clone_from(members);
        self.progress.program_started(listing.mutants.len());
        let run = driver.check(job);
        let (stopper, mut stopped) = (run.stopper(), self.stopped.clone());
        let stop = async {
            let _ = stopped.wait_for(|stopped| *stopped).await;
            stopper.stop();
            std::future::pending().await
        };
        tokio::select! {
            ending = self.follow(run, listing) => ending,
            never = stop => never,
        }
    }

    async fn follow(
        &self,
        mut run: Run<Ending>,
        report: &mut FileReport,
    ) -> Result<Ending, Failure> {
        while let Some(event) = run.next().await {
            report.apply(&event);
            self.progress.event(&event);
            if let Event::Failed(failure) = event {
                return Err(failure);
            }
        }
        run.result().await
    }
}

fn verifier_failure(message: impl ToString) -> Failure {
    Failure { kind: FailureKind::Verifier, message: message.to_string() }
}

/// Gives `error` to each mutant that was still due a verdict.
fn give_up(report: &mut FileReport, reason: &str) {
    let FileReport { mutants, members, .. } = report;
    for mutant in mutants.iter_mut().filter(|mutant| mutant.judgement.is_none()) {
        let status = members.iter().find(|it| it.name == mutant.member).and_then(|it| it.status);
        if matches!(status, None | Some(MemberStatus::Verified)) {
            mutant.judgement = Some(Judgement::by_verifier(Verdict::Error).because(reason));
        }
    }
}
