//! A mutant's verdict: by execution where a run breaks something, else by Dafny.

use super::baseline::Baseline;
use super::inquiry::{Case, Inquiry};
use mutator_batch::{Isolation, Obligation};
use mutator_execution::{Kill, Search};
use mutator_model::verifier::{Message, Proof};
use mutator_model::{CheckKind, DecidedBy, Event, Judgement, KilledBy, Strategy, Verdict};
use mutator_scheduler::{Answer, Lane, Priority};
use mutator_syntax::ast::MemberId;
use mutator_syntax::{Program, TokenKind};

/// With more rejected copies than this in one batch, the copying is the likelier culprit.
const PLAUSIBLY_INVALID: usize = 3;
/// A mutant that takes more proofs than this is first tried against its own contract.
const MANY_USERS: usize = 12;

impl<'a> Inquiry<'a> {
    /// `None` if time ran out first.
    pub(super) async fn verdict<'c>(&self, case: &'c Case<'a>) -> Option<&'c Judgement> {
        let decide = async || {
            let judgement = self.decide(case).await?;
            let faults = &self.baseline.wait().await.faults;
            // At the deadline there is no second attempt to leave such members out.
            if case.touched.iter().filter_map(|id| faults.get(id)).any(|it| it.crash().is_none()) {
                return None;
            }
            self.cx.emit(Event::Verdict(case.judged(&judgement)));
            Some(judgement)
        };
        case.verdict.get_or_init(decide).await.as_ref()
    }

    pub(super) async fn kill<'c>(&self, case: &'c Case<'a>) -> Option<&'c Kill> {
        let try_kill = async || {
            let (cx, edits) = (self.on(case, Priority::Verdict), case.mutant.edits.clone());
            cx.run(move |subject| subject.runner().find_kill(&edits)).await.flatten()
        };
        case.kill.get_or_init(try_kill).await.as_ref()
    }

    pub(super) async fn decide(&self, case: &Case<'a>) -> Option<Judgement> {
        let faults = case.touched.iter().filter_map(|id| self.baseline.get()?.faults.get(id));
        if let Some(reason) = faults.filter_map(|fault| fault.crash()).next() {
            return Some(Judgement::by_verifier(Verdict::Error).because(reason));
        }
        if self.job.strategy == Strategy::Plain {
            self.baseline.wait().await;
            return self.by_dafny(case, Isolation::WholeFile).await;
        }
        if let Some(kill) = self.kill(case).await {
            let baseline = self.baseline_with(&kill.rests_on).await?;
            if !kill.rests_on.iter().any(|id| baseline.faults.contains_key(id)) {
                return Some(Judgement::killed(DecidedBy::Execution, kill.killed_by.clone()));
            }
        }
        if self.cx.is_out_of_time() {
            return None;
        }
        if self.survives_as_a_branch(case).await {
            return Some(Judgement::by_verifier(Verdict::Alive));
        }
        // A mutant that Dafny rejects would cost its whole batch a second start.
        let looks_valid = self.questions().resolves(&case.mutant.edits) == Some(true);
        if looks_valid && let Some(kill) = self.kill_in_itself(case).await {
            return Some(kill);
        }
        self.by_dafny(case, if looks_valid { Isolation::Copies } else { Isolation::Alone }).await
    }

    /// Spares the proofs of a function's many users, if the mutant already fails its own.
    async fn kill_in_itself(&self, case: &Case<'a>) -> Option<Judgement> {
        let (layout, edits) = (self.cx.layout(), case.mutant.edits.clone());
        if case.touched.iter().all(|&id| layout.dependents(id).len() <= MANY_USERS) {
            return None;
        }
        let plan = layout.plan(Obligation::Variant { edits, time_limit_seconds: None }).ok()?;
        let answer = self.on(case, Priority::Verdict).ask_planned(plan, Lane::Shared).await;
        let Answer::Checked { proofs, .. } = answer else { return None };
        let baseline = self.baseline_with(&suspects(self.cx.program(), &proofs, &[])).await?;
        let judgement = judge(self.cx.program(), case.start(), &baseline, &proofs, &[]);
        let is_kill = judgement.verdict == Verdict::Killed;
        (is_kill && !self.may_be_bad_luck(case, &baseline, &proofs).await).then_some(judgement)
    }

    /// Whether a proof may have failed only because of its surroundings in a batch: the original's
    /// did too, or it needs nonlinear arithmetic and no run found anything wrong.
    async fn may_be_bad_luck(
        &self,
        case: &Case<'a>,
        baseline: &Baseline,
        proofs: &[(MemberId, Proof)],
    ) -> bool {
        let program = self.cx.program();
        let is_brittle = |(id, proof): &(MemberId, Proof)| {
            baseline.brittle.contains(id) && *proof != Proof::Verified
        };
        let is_hard = |(id, proof): &(MemberId, Proof)| {
            matches!(proof, Proof::Failed(_))
                && !baseline.faults.contains_key(id)
                && is_nonlinear(program, *id)
        };
        proofs.iter().any(is_brittle)
            || (proofs.iter().any(is_hard)
                && (!matches!(self.search(case).await, Search::Unknown { .. })
                    || self.cx.is_out_of_time()))
    }

    /// Only a file that holds the mutant alone, in place, can show that it is invalid.
    async fn by_dafny(&self, case: &Case<'a>, mut isolation: Isolation) -> Option<Judgement> {
        let mut lane = Lane::Shared;
        loop {
            let mutant = Obligation::Mutant { edits: case.mutant.edits.clone(), isolation };
            let plan = match self.cx.layout().plan(mutant) {
                Ok(plan) => plan,
                Err(reason) => {
                    return Some(Judgement::by_verifier(Verdict::Invalid).because(reason));
                }
            };
            isolation = plan.isolation();
            let is_alone = isolation >= Isolation::Alone;
            let is_slow = is_alone || lane == Lane::Solo;
            let cx = self.on(case, if is_slow { Priority::Slow } else { Priority::Verdict });
            let error = |reason: &str| Some(Judgement::by_verifier(Verdict::Error).because(reason));
            match cx.ask_planned(plan, lane).await {
                Answer::Checked { proofs, elsewhere, .. } => {
                    let suspects = suspects(cx.program(), &proofs, &elsewhere);
                    let baseline = &self.baseline_with(&suspects).await?;
                    let judgement =
                        judge(cx.program(), case.start(), baseline, &proofs, &elsewhere);
                    if isolation < Isolation::WholeFile
                        && self.may_be_bad_luck(case, baseline, &proofs).await
                    {
                        isolation = Isolation::WholeFile;
                        continue;
                    }
                    match judgement.verdict {
                        _ if is_alone => return Some(judgement),
                        Verdict::Timeout if cx.cuts_short(lane) => lane = Lane::Solo,
                        // The cause may be its neighbours, or the copying.
                        Verdict::Error => isolation = Isolation::Alone,
                        _ => return Some(judgement),
                    }
                }
                Answer::Rejected { messages, .. } if is_alone => {
                    let reason = messages.into_iter().next().map(|message| message.text);
                    return Some(Judgement { reason, ..Judgement::by_verifier(Verdict::Invalid) });
                }
                Answer::Rejected { company, .. }
                    if isolation == Isolation::Copies && company >= PLAUSIBLY_INVALID =>
                {
                    (isolation, lane) = (Isolation::Module, Lane::Suspect);
                }
                Answer::Rejected { .. } | Answer::ProgramRejected if !is_alone => {
                    self.baseline.wait().await;
                    isolation = Isolation::Alone;
                }
                Answer::Rejected { .. } | Answer::ProgramRejected => {
                    return error("Dafny rejected it without saying where");
                }
                Answer::Unavailable(failure) => return error(&failure.message),
                Answer::OutOfTime => return None,
            }
        }
    }
}

/// The members whose trouble counts against a mutant only if their originals verify.
fn suspects(
    program: &Program,
    proofs: &[(MemberId, Proof)],
    elsewhere: &[Message],
) -> Vec<MemberId> {
    let unproved = proofs.iter().filter(|(_, proof)| *proof != Proof::Verified).map(|(id, _)| *id);
    unproved.chain(elsewhere.iter().filter_map(|error| program.member_at(error.offset))).collect()
}

/// Goes by tokens, to see into `calc` too.
fn is_nonlinear(program: &Program, id: MemberId) -> bool {
    program.tokens_in(program.member(id).span).windows(3).any(|three| {
        let is_number = |at: usize| three[at].kind == TokenKind::Number;
        match program.text(three[1].span) {
            "*" => !is_number(0) && !is_number(2),
            "/" | "%" => !is_number(2),
            _ => false,
        }
    })
}

/// What was already wrong in the original counts for nothing. Then any error is a kill, and
/// only a run in which every proof finished can say `alive`.
fn judge(
    program: &Program,
    mutant_at: usize,
    baseline: &Baseline,
    proofs: &[(MemberId, Proof)],
    elsewhere: &[Message],
) -> Judgement {
    let proofs = || {
        proofs.iter().filter(|(id, _)| !baseline.faults.contains_key(id)).map(|(_, proof)| proof)
    };
    let is_new = |error: &&Message| {
        let is_known = baseline.elsewhere.iter().any(|known| known.offset == error.offset);
        !is_known
            && program.member_at(error.offset).is_none_or(|id| !baseline.faults.contains_key(&id))
    };
    let failed = proofs()
        .filter_map(|proof| if let Proof::Failed(error) = proof { Some(error) } else { None });
    if let Some(error) = failed.chain(elsewhere.iter().filter(is_new)).next() {
        let clause = error
            .related
            .filter(|_| matches!(error.kind, CheckKind::Ensures | CheckKind::Requires));
        let line = program.line_from(clause.unwrap_or(error.offset), mutant_at);
        let killed_by = KilledBy {
            kind: error.kind,
            line: line.number,
            path: line.path(),
            message: error.text.clone(),
            inputs: None,
        };
        return Judgement::killed(DecidedBy::Verifier, killed_by);
    }
    let not_run = proofs().find_map(|proof| match proof {
        Proof::Crashed(reason) | Proof::Unsupported(reason) => Some(reason),
        _ => None,
    });
    match not_run {
        Some(reason) => Judgement::by_verifier(Verdict::Error).because(reason),
        None if proofs().any(|proof| *proof == Proof::TimedOut) => {
            Judgement::by_verifier(Verdict::Timeout)
        }
        None if proofs().next().is_none() => {
            Judgement::by_verifier(Verdict::Error).because("Dafny checked nothing")
        }
        None => Judgement::by_verifier(Verdict::Alive),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::baseline::Fault;

    fn verdict(baseline: &Baseline, proofs: &[Proof]) -> Verdict {
        let proofs: Vec<_> =
            proofs.iter().cloned().enumerate().map(|(id, proof)| (MemberId(id), proof)).collect();
        judge(&mutator_syntax::parse(""), 0, baseline, &proofs, &[]).verdict
    }

    fn failed() -> Proof {
        Proof::Failed(Message::at(0, "assertion might not hold"))
    }

    #[test]
    fn an_error_outranks_a_crash_which_outranks_a_timeout() {
        let (clean, crashed) = (Baseline::default(), || Proof::Crashed("Z3 died".into()));
        assert_eq!(verdict(&clean, &[Proof::TimedOut, crashed(), failed()]), Verdict::Killed);
        assert_eq!(verdict(&clean, &[Proof::TimedOut, crashed()]), Verdict::Error);
        assert_eq!(verdict(&clean, &[Proof::Verified, Proof::TimedOut]), Verdict::Timeout);
        assert_eq!(verdict(&clean, &[Proof::Verified]), Verdict::Alive);
        assert_eq!(verdict(&clean, &[]), Verdict::Error);
    }

    #[test]
    fn arithmetic_with_a_literal_is_linear() {
        let is_nonlinear =
            |body| is_nonlinear(&mutator_syntax::parse(&format!("const c := {body}")), MemberId(0));
        assert_eq!(
            ["a * b", "1 / b", "2 * b", "a % 2"].map(is_nonlinear),
            [true, true, false, false]
        );
    }

    #[test]
    fn a_member_that_never_verified_kills_nothing() {
        let faults = [(MemberId(1), Fault::TimedOut { seconds: 1 })].into();
        let baseline = Baseline { faults, ..Baseline::default() };
        assert_eq!(verdict(&baseline, &[Proof::Verified, failed()]), Verdict::Alive);
    }
}
