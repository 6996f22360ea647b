//! The rules of a run: the baseline, then findings, verdicts and triage, as a stream of events.

pub(crate) mod baseline;
mod branches;
mod definitions;
mod findings;
mod inquiry;
pub(crate) mod originals;
mod questioning;
mod recovery;
mod repairs;
mod triage;
mod verdict;

use crate::job::Job;
use baseline::{Baseline, NoBaseline};
use futures_util::future::{Either, FutureExt, join, join_all, select, try_join};
use inquiry::Inquiry;
use mutator_batch::Settings;
use mutator_model::{
    DecidedBy, Event, Failure, FailureKind, Judged, Judgement, Strategy, Summary, Verdict,
    VerifierInfo,
};
use mutator_scheduler::{Answer, Context, Lane, Priority, Task};
use recovery::{MAX_ROUNDS, Recovery};
use std::pin::pin;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// A second run could say no more.
    Settled,
    /// Something timed out, crashed or failed.
    Unsettled,
    /// The deadline came, or the user stopped the run, with work left.
    OutOfTime,
}

struct Run<'a> {
    job: &'a Job,
    verifier: &'a VerifierInfo,
}

impl Job {
    /// Emits the events of a whole run, up to `done` or `failed`.
    pub fn check(mut self, verifier: VerifierInfo) -> Task<Ending> {
        self.list_specified_members();
        let (analysis, limits) = (self.analysis.clone(), self.limits());
        let task = async move |cx| {
            self.listing.definition_mutants = definitions::list(&cx, &self);
            check(&cx, &self, &verifier).await
        };
        analysis.task(task).with_limits(limits)
    }

    /// Emits the findings, and then the kills, that the interpreter alone can show. Dafny has not
    /// verified the program, so a kill is true only if it will.
    pub fn preview(self) -> Task<()> {
        let (analysis, limits) = (self.analysis.clone(), self.limits());
        analysis.task(async move |cx| preview(&cx, &self).await).with_limits(limits)
    }
}

async fn check(cx: &Context, job: &Job, verifier: &VerifierInfo) -> Ending {
    let run = Run { job, verifier };
    match run.judge(cx).await {
        Ok((summary, is_settled)) => {
            cx.emit(Event::Done { summary });
            match is_settled && !cx.gave_up() && summary.timeout + summary.error == 0 {
                _ if cx.is_out_of_time() => Ending::OutOfTime,
                true => Ending::Settled,
                false => Ending::Unsettled,
            }
        }
        Err(NoBaseline::OutOfTime) => {
            run.send_listing(cx);
            cx.emit(Event::Done { summary: Summary::of(&job.listing.mutants) });
            Ending::OutOfTime
        }
        Err(NoBaseline::Unavailable(failure)) => run.fail(cx, failure),
        Err(NoBaseline::ProgramRejected) => {
            let message =
                "Dafny accepts the program, but not as it was prepared; please report this";
            run.fail(cx, Failure { kind: FailureKind::Internal, message: message.into() })
        }
    }
}

async fn preview(cx: &Context, job: &Job) {
    let inquiry = Inquiry::new(cx, job, &Baseline::default());
    let report_kill = async |case| {
        if let Some(kill) = inquiry.kill(case).await {
            let judgement = Judgement::killed(DecidedBy::Execution, kill.killed_by.clone());
            cx.emit(Event::Verdict(case.judged(&judgement)));
        }
    };
    join(inquiry.question_members(), join_all(inquiry.cases.iter().map(report_kill))).await;
}

/// The summary, and whether every member's proof came to an end.
type Judging = Result<(Summary, bool), NoBaseline>;

impl Run<'_> {
    fn send_listing(&self, cx: &Context) {
        cx.emit(Event::Baseline {
            verifier: self.verifier.clone(),
            file: self.job.listing.clone(),
        });
    }

    fn send_baseline(&self, cx: &Context, baseline: &Baseline) {
        let file = baseline.report(cx.layout(), &self.job.listing);
        cx.emit(Event::Baseline { verifier: self.verifier.clone(), file });
    }

    /// Without a verifier every mutant is an `error`, and never `killed` or `alive`.
    fn fail(&self, cx: &Context, failure: Failure) -> Ending {
        self.send_listing(cx);
        for (index, mutant) in self.job.listing.mutants.iter().enumerate() {
            let judgement = Judgement::by_verifier(Verdict::Error).because(&failure.message);
            cx.emit(Event::Verdict(Judged { id: mutant.id.clone(), index, judgement }));
        }
        cx.emit(Event::Failed(failure));
        Ending::Unsettled
    }

    async fn judge(&self, cx: &Context) -> Judging {
        let settings = self.job.analysis.settings();
        let whole = Settings { keep_everything: true, ..settings.clone() };
        let prepared = |settings| cx.prepared(cx.parsed().clone(), settings, Vec::new());
        let is_fast = self.job.strategy == Strategy::Fast;
        let is_readable = cx.program().diagnostics.is_empty();
        if is_readable {
            let (cx, settings) =
                if is_fast { (cx.clone(), &settings) } else { (prepared(whole.clone()), &whole) };
            match self.attempt(&cx, settings, Baseline::default()).await {
                Err(NoBaseline::ProgramRejected) => {}
                judging => return judging,
            }
        }
        // Only the whole program shows whether an error is the user's, or came from a slice.
        let (mut recovery, mut round) = (Recovery::new(cx.program(), whole), 0);
        loop {
            round += 1;
            let cx = prepared(recovery.settings.clone());
            let resolve_only = cx.layout().plan_in_place(&[]);
            match cx.at(Priority::Baseline).ask_planned(resolve_only, Lane::Solo).await {
                Answer::Checked { .. } => {
                    recovery.excuse_dependents(cx.layout());
                    if is_fast && !(is_readable && recovery.settings.omitted.is_empty()) {
                        let sliced =
                            Settings { keep_everything: false, ..recovery.settings.clone() };
                        let cx = prepared(sliced.clone());
                        match self.attempt(&cx, &sliced, recovery.baseline.clone()).await {
                            Err(NoBaseline::ProgramRejected) => {}
                            judging => return judging,
                        }
                    }
                    return self.attempt(&cx, &recovery.settings, recovery.baseline).await;
                }
                Answer::Rejected { messages, .. }
                    if round < MAX_ROUNDS && recovery.omit(&messages) => {}
                Answer::Rejected { messages, .. } => {
                    recovery.give_up(messages);
                    self.send_baseline(&cx, &recovery.baseline);
                    return Ok((Summary::of(&self.job.listing.mutants), true));
                }
                Answer::ProgramRejected => return Err(NoBaseline::ProgramRejected),
                Answer::Unavailable(failure) => return Err(NoBaseline::Unavailable(failure)),
                Answer::OutOfTime => return Err(NoBaseline::OutOfTime),
            }
        }
    }

    /// Works on the mutants while the baseline is still out, in the hope that every member
    /// verifies. If one does not, the work starts again without it; Dafny's answers are kept.
    async fn attempt(&self, cx: &Context, settings: &Settings, known: Baseline) -> Judging {
        let knowing =
            |baseline: &Baseline| match baseline.faults.keys().copied().collect::<Vec<_>>() {
                unverified if unverified.is_empty() => cx.clone(),
                unverified => cx.prepared(cx.parsed().clone(), settings.clone(), unverified),
            };
        let hoping = Inquiry::new(&knowing(&known), self.job, &known);
        let judging = async {
            let wanted = originals::wanted_first(cx, self.job);
            let baseline = pin!(known.clone().verify(cx, &wanted, true));
            let Either::Left((baseline, judging)) = select(baseline, Box::pin(hoping.run())).await
            else {
                unreachable!("an inquiry waits for its baseline")
            };
            let baseline = baseline?;
            self.send_baseline(cx, &baseline);
            let is_settled = !baseline.is_unsettled();
            if baseline.faults.len() == known.faults.len() || cx.is_out_of_time() {
                return Ok((join(hoping.confirm(baseline), judging).await.1, is_settled));
            }
            drop(judging);
            let informed = Inquiry {
                questioned: hoping.questioned.clone(),
                ..Inquiry::new(&knowing(&baseline), self.job, &baseline)
            };
            Ok((join(informed.confirm(baseline), informed.run()).await.1, is_settled))
        };
        // The checks of the specifications need no baseline, so they never start again.
        Ok(try_join(hoping.question_members().map(Ok), judging).await?.1)
    }
}
