//! Repairs a whole program, and has Dafny verify the very text that comes out.

use crate::job::Job;
use crate::run::baseline::{Baseline, Fault, NoBaseline};
use crate::run::originals;
use futures_util::future::{Either, join, join_all, select};
use mutator_checks::{gap, weak};
use mutator_model::verifier::Proof;
use mutator_model::{
    Edit, Failure, FailureKind, FileId, FindingKind, RepairEffort, Suggestion, apply_edits,
};
use mutator_repair::{Remedy, Search, composed};
use mutator_scheduler::{Answer, Context, Lane, Priority, Task};
use mutator_syntax::ast::MemberId;
use std::collections::{BTreeMap, BTreeSet};
use std::pin::pin;

/// A member may need invariants, then a clause reworded, then a new one, or wait for its callee.
const MAX_ROUNDS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Fixed {
    /// The new text of each file that changes, as it is to be saved.
    pub texts: BTreeMap<FileId, String>,
    /// In the order of the members.
    pub notes: Vec<FixNote>,
    /// Dafny rejects the program, or some member's proof still fails.
    pub still_fails: bool,
    pub is_out_of_time: bool,
}

/// What became of one member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixNote {
    pub file: FileId,
    /// In the text as it was.
    pub line: usize,
    pub member: String,
    pub outcome: FixOutcome,
}

/// The edits of a suggestion in here refer to a text on the way, and are not to be applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FixOutcome {
    Repaired(Suggestion),
    /// The best that was found, which is not in the new text.
    Unproved(Suggestion),
    /// Dafny proved it alone, but not together with the rest of the program.
    Withdrawn(Suggestion),
    /// The finding for which nothing was found.
    Open(String),
    /// Why its proof still fails.
    Fails(String),
}

impl Job {
    /// Changes only postconditions, invariants and assertions, and only in the files to mutate.
    pub fn fix(self) -> Task<Result<Fixed, Failure>> {
        let (analysis, limits) = (self.analysis.clone(), self.limits());
        analysis.task(async move |cx| fix(cx.at(Priority::Repair), &self).await).with_limits(limits)
    }
}

async fn fix(original: Context, job: &Job) -> Result<Fixed, Failure> {
    let program = original.program();
    let is_wanted = |&id: &MemberId| job.is_about(id) && original.layout().is_checkable(id);
    let wanted: Vec<MemberId> = program.member_ids().filter(is_wanted).collect();
    let mut state =
        State { cx: original.clone(), baseline: Baseline::default(), edits: Vec::new() };
    let mut found = match state.first_round(job, &wanted).await {
        Ok(found) => found,
        Err(NoBaseline::Unavailable(failure)) => return Err(failure),
        Err(NoBaseline::OutOfTime) => {
            return Ok(Fixed { is_out_of_time: true, ..Fixed::default() });
        }
        Err(NoBaseline::ProgramRejected) => {
            return Ok(Fixed { still_fails: true, ..Fixed::default() });
        }
    };
    let mut outcomes = BTreeMap::<MemberId, Vec<FixOutcome>>::new();
    for round in 1..=MAX_ROUNDS {
        state.apply(&mut found).await?;
        let due = state.due_after(&found, &outcomes);
        for (id, attempt) in found {
            let known = outcomes.entry(id).or_default();
            known.retain(|it| matches!(it, FixOutcome::Repaired(_)));
            known.extend(attempt.outcomes);
        }
        if due.is_empty() || round == MAX_ROUNDS {
            break;
        }
        found = state.search(&due).await;
    }
    let notes = outcomes.into_iter().flat_map(|(id, outcomes)| {
        let member = program.member_report(id);
        let (file, line) = (member.span.file(), member.line);
        let note = move |outcome| FixNote { file, line, member: member.name.clone(), outcome };
        outcomes.into_iter().map(note)
    });
    Ok(Fixed {
        texts: saved_texts(job, &state.edits)?,
        notes: notes.collect(),
        still_fails: wanted.iter().any(|id| {
            matches!(state.baseline.faults.get(id), Some(Fault::Error(_) | Fault::TimedOut { .. }))
        }),
        is_out_of_time: original.is_out_of_time(),
    })
}

/// The program after the repairs so far.
struct State {
    cx: Context,
    baseline: Baseline,
    /// From the original to here.
    edits: Vec<Edit>,
}

/// One round's work on one member.
#[derive(Default)]
struct Attempt {
    outcomes: Vec<FixOutcome>,
    /// Its gaps are yet to be looked at.
    is_preparation: bool,
}

type Round = BTreeMap<MemberId, Attempt>;

impl Attempt {
    fn of(suggestions: impl IntoIterator<Item = Suggestion>, is_preparation: bool) -> Self {
        let outcome = |it: Suggestion| match it.is_proved() {
            true => FixOutcome::Repaired(it),
            false => FixOutcome::Unproved(it),
        };
        Self { outcomes: suggestions.into_iter().map(outcome).collect(), is_preparation }
    }

    fn left(outcome: FixOutcome) -> Self {
        Self { outcomes: vec![outcome], is_preparation: false }
    }

    fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.outcomes.iter().flat_map(|it| match it {
            FixOutcome::Repaired(repair) => repair.all_edits(),
            _ => &[],
        })
    }

    fn is_repair(&self) -> bool {
        self.edits().next().is_some()
    }

    fn withdraw(&mut self) {
        for outcome in &mut self.outcomes {
            if let FixOutcome::Repaired(repair) = outcome {
                *outcome = FixOutcome::Withdrawn(repair.clone());
            }
        }
    }
}

impl State {
    /// Searches while the baseline is out, in the hope that every member verifies.
    async fn first_round(&mut self, job: &Job, wanted: &[MemberId]) -> Result<Round, NoBaseline> {
        if !self.cx.program().diagnostics.is_empty() {
            return Err(NoBaseline::ProgramRejected);
        }
        let asked = originals::wanted_first(&self.cx, job);
        let (baseline, found) = {
            let (baseline, hoping) = (
                pin!(Baseline::default().verify(&self.cx, &asked, true)),
                pin!(self.search(wanted)),
            );
            let (baseline, hoping) = match select(baseline, hoping).await {
                Either::Left((baseline, hoping)) => (baseline?, Either::Left(hoping)),
                Either::Right((found, baseline)) => {
                    (baseline.await?, Either::Right(std::future::ready(found)))
                }
            };
            let found = if baseline.faults.is_empty() { Some(hoping.await) } else { None };
            (baseline, found)
        };
        self.baseline = baseline;
        match found {
            Some(found) => Ok(found),
            None => Ok(self.search(wanted).await),
        }
    }

    async fn search(&self, members: &[MemberId]) -> Round {
        let failing: Vec<MemberId> = self.baseline.faults.keys().copied().collect();
        let (cx, effort) = (&self.cx, RepairEffort::Full);
        let search = Search { cx, effort, failing: &failing, skips_last_proof: true };
        let attempt = async |&id: &MemberId| match self.baseline.faults.get(&id) {
            Some(fault) => (id, restore(search, id, fault).await),
            None => (id, strengthen(search, id).await),
        };
        join_all(members.iter().map(attempt)).await.into_iter().collect()
    }

    /// Makes the round's repairs, less those with which something does not verify.
    async fn apply(&mut self, round: &mut Round) -> Result<(), Failure> {
        loop {
            let repaired: Vec<MemberId> =
                round.iter().filter(|it| it.1.is_repair()).map(|it| *it.0).collect();
            if repaired.is_empty() {
                return Ok(());
            }
            let edits: Vec<Edit> = round.values().flat_map(Attempt::edits).cloned().collect();
            let edited = self.cx.program().edited(&edits).map(|it| self.cx.about(it));
            let broken = match edited {
                Ok(cx) => match self.broken_in(&cx, &repaired).await? {
                    broken if broken.is_empty() => {
                        self.edits = composed(self.cx.program(), &self.edits, &edits);
                        self.baseline.faults.retain(|id, _| !repaired.contains(id));
                        self.cx = cx;
                        return Ok(());
                    }
                    broken => broken,
                },
                Err(_) => repaired.clone(),
            };
            let used = self.cx.resolution().dependencies(self.cx.program()).with_used(&broken);
            let suspects = [&broken, &used, &repaired].into_iter();
            let blamed = suspects.into_iter().find(|it| it.iter().any(|id| repaired.contains(id)));
            for (_, attempt) in
                round.iter_mut().filter(|it| blamed.is_some_and(|ids| ids.contains(it.0)))
            {
                attempt.withdraw();
            }
        }
    }

    /// Verifies the changed files as the user would, and the users of what changed in other files.
    async fn broken_in(
        &self,
        edited: &Context,
        repaired: &[MemberId],
    ) -> Result<Vec<MemberId>, Failure> {
        let program = edited.program();
        let neighbours =
            repaired.iter().flat_map(|&id| program.members_in(program.member(id).span.file()));
        let users = edited.resolution().dependencies(program).with_users(repaired);
        let has_to_verify = |id: &MemberId| {
            edited.layout().is_checkable(*id)
                && (repaired.contains(id) || !self.baseline.faults.contains_key(id))
        };
        let members: BTreeSet<MemberId> = neighbours.chain(users).filter(has_to_verify).collect();
        let plan = edited.layout().plan_in_place(&Vec::from_iter(members));
        let mut broken: Vec<MemberId> = match edited.ask_planned(plan, Lane::Solo).await {
            Answer::Checked { proofs, .. }
                if repaired.iter().all(|id| proofs.iter().any(|it| it.0 == *id)) =>
            {
                proofs.into_iter().filter(|it| it.1 != Proof::Verified).map(|it| it.0).collect()
            }
            Answer::Unavailable(failure) => return Err(failure),
            _ => return Ok(repaired.to_vec()),
        };
        // One that was not asked about at the start may have failed all along.
        let unknown = broken.iter().copied().filter(|id| !self.baseline.asked.contains(id));
        let unknown: Vec<MemberId> = unknown.collect();
        if let Ok(before) = Baseline::default().verify(&self.cx, &unknown, false).await {
            broken.retain(|id| !matches!(before.faults.get(id), Some(Fault::Error(_))));
        }
        Ok(broken)
    }

    /// Those that were made ready for a repair, and those that may have waited for one that they use.
    fn due_after(
        &self,
        round: &Round,
        earlier: &BTreeMap<MemberId, Vec<FixOutcome>>,
    ) -> Vec<MemberId> {
        let repaired: Vec<MemberId> =
            round.iter().filter(|it| it.1.is_repair()).map(|it| *it.0).collect();
        let is_left = |outcome: &FixOutcome| !matches!(outcome, FixOutcome::Repaired(_));
        let is_due = |id: &MemberId| match round.get(id) {
            Some(attempt) if attempt.is_repair() => attempt.is_preparation,
            Some(attempt) => attempt.outcomes.iter().any(is_left),
            None => earlier.get(id).is_some_and(|it| it.iter().any(is_left)),
        };
        let graph = self.cx.resolution().dependencies(self.cx.program());
        graph.with_users(&repaired).into_iter().filter(is_due).collect()
    }
}

async fn restore(search: Search<'_>, id: MemberId, fault: &Fault) -> Attempt {
    let (error, reason) = match fault {
        Fault::Error(error) => (error.related.unwrap_or(error.offset), error.text.clone()),
        Fault::TimedOut { seconds } => {
            let reason = format!("Its proof did not finish in {seconds} s.");
            return Attempt::left(FixOutcome::Fails(reason));
        }
        Fault::OutOfTime => return Attempt::default(),
        Fault::NotChecked(reason) | Fault::Crashed(reason) => {
            return Attempt::left(FixOutcome::Open(format!("It was not checked: {reason}")));
        }
    };
    match search.help(id, error).await {
        Some(help) => match help.repair {
            Some(repair) => Attempt::of([repair], true),
            None => Attempt::left(FixOutcome::Fails(help.message)),
        },
        None => Attempt::left(FixOutcome::Fails(format!("Dafny says: {reason}"))),
    }
}

async fn strengthen(search: Search<'_>, id: MemberId) -> Attempt {
    let cx = search.cx;
    let kinds = [
        FindingKind::Vacuous,
        FindingKind::Precedence,
        FindingKind::EmptyClause,
        FindingKind::Unspecified,
    ];
    let finders = kinds.into_iter().filter_map(|kind| mutator_checks::check(kind).find);
    let checks = async { join_all(finders.map(|find| find(cx, id))).await.concat() };
    // The clauses are sought at once, so that their proofs share a run with those of the checks.
    let closing = async {
        let evidence = weak::evidence(cx, id).await;
        let [open, _] = gap::group(cx.program(), &evidence, Vec::new());
        let finding = open.first()?.finding(cx.program(), id);
        Some((search.close(id, evidence).await, finding))
    };
    let (findings, closed) = join(checks, closing).await;
    if let Some(vacuous) = findings.iter().find(|it| it.kind == FindingKind::Vacuous) {
        let advice = "Only you can say which inputs it is meant for.";
        return Attempt::left(FixOutcome::Open(format!("{} {advice}", vacuous.message)));
    }
    if Remedy::of(&findings) == Remedy::Reword {
        let drafts: Vec<&Suggestion> = findings.iter().flat_map(|it| &it.suggestions).collect();
        let mut reworded: Vec<Suggestion> = join_all(drafts.iter().map(|it| search.reword(id, it)))
            .await
            .into_iter()
            .flatten()
            .collect();
        // Two of them may touch one clause, so each round makes one.
        if let Some(at) = reworded.iter().position(Suggestion::is_proved) {
            reworded = vec![reworded.swap_remove(at)];
        }
        return Attempt::of(reworded, true);
    }
    let (repair, finding) = match (closed, findings.into_iter().find(Remedy::is_for_gap)) {
        (Some(closed), _) => closed,
        (None, Some(unspecified)) => (search.close(id, Vec::new()).await, unspecified),
        (None, None) => return Attempt::default(),
    };
    match repair {
        Some(repair) => Attempt::of([repair], false),
        None => Attempt::left(FixOutcome::Open(finding.message)),
    }
}

fn saved_texts(job: &Job, edits: &[Edit]) -> Result<BTreeMap<FileId, String>, Failure> {
    let mut by_file = BTreeMap::<FileId, Vec<Edit>>::new();
    for (file, edit) in edits.iter().map(|edit| job.analysis.saved_edit(edit)) {
        by_file.entry(file).or_default().push(edit);
    }
    let edited = |(file, edits): (FileId, Vec<Edit>)| match apply_edits(
        job.analysis.files()[file.0].saved_text(),
        &edits,
    ) {
        Ok(text) => Ok((file, text)),
        Err(error) => Err(Failure { kind: FailureKind::Internal, message: error.to_string() }),
    };
    by_file.into_iter().map(edited).collect()
}
