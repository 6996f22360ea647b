//! One program's run, from its listing to its files' reports.

use super::progress::Progress;
use crate::selection::{Listed, Selected};
use backend_jobs::{Driver, Run};
use backend_reports::CheckedFile;
use mutator_analysis::{Ending, Job, Listing};
use mutator_model::{
    Event, Failure, FailureKind, FileReport, Judgement, MemberStatus, Strategy, Verdict,
};
use std::time::Duration;
use tokio::sync::watch;

pub struct Judge {
    /// Or why there is no verifier.
    pub driver: Result<Driver, String>,
    pub strategy: Strategy,
    pub time_limit: Option<Duration>,
    /// Whether a program without mutants is still verified. Under a filter it is of no interest.
    pub verifies_empty: bool,
    pub progress: Progress,
    pub stopped: watch::Receiver<bool>,
}

pub struct Judged {
    pub files: Vec<CheckedFile>,
    /// Why the verifier gave up on the program.
    pub failure: Option<Failure>,
}

impl Judge {
    /// One more than there are Dafny processes, so that one can be prepared while they work.
    pub fn programs_at_once(&self) -> usize {
        self.driver.as_ref().map_or(1, |driver| driver.verifier().capacity() + 1)
    }

    pub fn is_stopped(&self) -> bool {
        *self.stopped.borrow()
    }

    pub async fn judge(&self, selected: Selected) -> Judged {
        let judged = match selected {
            Selected::Unreadable(files) => Judged { files, failure: None },
            Selected::Program(mut listed) => {
                let failure = self.verify(&mut listed).await.err();
                failure
                    .iter()
                    .for_each(|failure| give_up(&mut listed.listing.report, &failure.message));
                listed.listing.report.summarise();
                Judged { files: listed.into_files(), failure }
            }
        };
        self.progress.program_done();
        judged
    }

    async fn verify(&self, listed: &mut Listed) -> Result<(), Failure> {
        let Listed { plan, analysis, listing: Listing { report: listing, .. } } = listed;
        if listing.mutants.is_empty() && listing.diagnostics.is_empty() && !self.verifies_empty {
            return Ok(());
        }
        let driver = self.driver.as_ref().map_err(verifier_failure)?;
        let mut job = Job::new(analysis.clone(), listing.clone());
        job.strategy = self.strategy;
        job.time_limit = self.time_limit.or(plan.time_limit).unwrap_or(job.time_limit);
        job.flags.clone_from(&plan.flags);
        let job = if self.verifies_empty { job } else { job.only_listed() };
        self.progress.program_started(listing.mutants.len());
        let mut stopped = self.stopped.clone();
        tokio::select! {
            biased;
            _ = stopped.wait_for(|stopped| *stopped) => Ok(()),
            result = self.follow(driver.check(job), listing) => result,
        }
    }

    async fn follow(&self, mut run: Run<Ending>, report: &mut FileReport) -> Result<(), Failure> {
        while let Some(event) = run.next().await {
            report.apply(&event);
            match event {
                Event::Verdict(judged) => self.progress.verdict(judged.judgement.verdict),
                Event::Done { .. } => return Ok(()),
                Event::Failed(failure) => return Err(failure),
                _ => {}
            }
        }
        Err(verifier_failure("internal error: the run ended without a result"))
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
