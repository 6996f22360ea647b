//! Checks triage a second way: tries to prove each weak mutant harmless, and puts witnesses to Dafny.

use crate::harness::describe;
use backend_jobs::Driver;
use futures_util::future::join_all;
use mutator_analysis::{Job, scheduler::Context};
use mutator_batch::{Obligation, ProbeMember};
use mutator_execution::Search;
use mutator_model::{FileReport, Mutant, Triage, Verdict};
use mutator_triage::Questions;

/// So that a sample of witnesses is spread over many programs.
const WITNESSES_PER_PROGRAM: usize = 15;

#[derive(Default)]
pub(crate) struct CrossCheck {
    pub survivors_tried: usize,
    /// Survivors of specified members that have no triage, since their run was stopped.
    pub cut_off: usize,
    pub contradictions: Vec<String>,
    pub confirmed: usize,
    pub undecided: usize,
    pub refuted: Vec<String>,
}

impl CrossCheck {
    pub fn absorb(&mut self, other: Self) {
        self.survivors_tried += other.survivors_tried;
        self.contradictions.extend(other.contradictions);
        self.cut_off += other.cut_off;
        self.confirmed += other.confirmed;
        self.undecided += other.undecided;
        self.refuted.extend(other.refuted);
    }

    pub async fn of(driver: &Driver, job: &Job, file: &FileReport) -> Self {
        let file = file.clone();
        let task = job.analysis.task(async move |cx| Self::run(&cx, &file).await);
        driver.start(task).result().await.expect("the cross-check ends")
    }

    async fn run(cx: &Context, file: &FileReport) -> Self {
        let (program, questions) = (cx.program(), Questions::of(cx));
        let triaged = |triage| file.mutants.iter().filter(move |it| it.triage() == Some(triage));
        let weak: Vec<_> = triaged(Triage::Weak).collect();
        let survivors_tried = weak.len() + triaged(Triage::Equivalent).count();
        let is_cut_off = |mutant: &&Mutant| {
            (mutant.verdict(), mutant.triage()) == (Some(Verdict::Alive), None)
                && program.touched(&mutant.edits).into_iter().any(|id| questions.is_specified(id))
        };
        let cut_off = file.mutants.iter().filter(is_cut_off).count();
        let mut check = Self { survivors_tried, cut_off, ..Self::default() };
        check.try_to_clear(cx, file, &weak).await;
        check.put_witnesses(cx, file, &weak).await;
        check
    }

    /// A mutant is `equivalent` only after the search for a witness has failed, so only the weak
    /// ones have a side left to try.
    async fn try_to_clear(&mut self, cx: &Context, file: &FileReport, weak: &[&Mutant]) {
        let (program, questions) = (cx.program(), Questions::of(cx));
        // Each proof is tagged with the mutant and the member that it would clear.
        let (mut tags, mut proofs) = (Vec::new(), Vec::<Obligation>::new());
        for (index, mutant) in weak.iter().enumerate() {
            for id in program.touched(&mutant.edits) {
                let arguments = questions
                    .equivalence(id, &mutant.edits)
                    .into_iter()
                    .map(|argument| argument.obligation);
                for proof in arguments.chain(questions.completeness(id)) {
                    let known = proofs.iter().position(|known| *known == proof);
                    tags.push((index, id, known.unwrap_or(proofs.len())));
                    proofs.extend(known.is_none().then_some(proof));
                }
            }
        }
        let proved = join_all(proofs.into_iter().map(|proof| cx.holds(proof))).await;
        for (index, mutant) in weak.iter().enumerate() {
            let is_cleared = |id| {
                tags.iter().any(|&(of, member, proof)| {
                    (of, member) == (index, id) && proved[proof] == Some(true)
                })
            };
            if program.touched(&mutant.edits).into_iter().all(is_cleared) {
                self.contradictions.push(format!(
                    "{} {:?}",
                    describe(&file.path, mutant),
                    mutant.judgement
                ));
            }
        }
    }

    async fn put_witnesses(&mut self, cx: &Context, file: &FileReport, weak: &[&Mutant]) {
        let runner = cx.runner();
        for mutant in weak.iter().step_by(weak.len().div_ceil(WITNESSES_PER_PROGRAM).max(1)) {
            let Search::Found(evidence) = runner.search_witness(&mutant.edits) else { continue };
            let Some(check) = evidence.dafny_check(runner) else { continue };
            let probe = |name: &str, text| Obligation::Probe {
                beside: evidence.member,
                members: vec![ProbeMember { name: name.into(), text, is_target: true }],
            };
            let probes =
                [probe("WitnessAccepted", check.accepts), probe("WitnessRefuted", check.refutes)];
            match join_all(probes.map(|probe| cx.holds(probe))).await[..] {
                [_, Some(true)] => self.refuted.push(format!(
                    "{} {:?}",
                    describe(&file.path, mutant),
                    evidence.witness
                )),
                [Some(true), _] => self.confirmed += 1,
                _ => self.undecided += 1,
            }
        }
    }
}
