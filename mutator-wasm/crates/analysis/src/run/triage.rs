//! Triage of one mutant: a witness from the interpreter, or a proof from Dafny.

use super::inquiry::{Case, Explained, Inquiry};
use futures_util::future::{join, join_all};
use mutator_batch::Obligation;
use mutator_execution::{Evidence, Search};
use mutator_model::{CheckKind, Judgement, Triage, Verdict};
use mutator_scheduler::{Context, Priority};
use mutator_syntax::ast::MemberId;
use mutator_triage::{Argument, Standing};

impl<'a> Inquiry<'a> {
    /// `None` if time ran out before its verdict.
    pub(super) async fn explained<'c>(&self, case: &'c Case<'a>) -> Option<&'c Explained> {
        case.explained.get_or_init(|| self.explain(case)).await.as_ref()
    }

    pub(super) async fn standing(&self, id: MemberId) -> Standing {
        match self.members.get(&id) {
            Some(subject) => *subject.standing.get_or_init(|| self.find_standing(id)).await,
            None => Standing::Open,
        }
    }

    fn triaging(&self) -> Context {
        self.cx.at(Priority::Triage)
    }

    async fn proves(&self, question: Option<Obligation>) -> bool {
        match question {
            Some(obligation) => self.triaging().holds(obligation).await == Some(true),
            None => false,
        }
    }

    /// A proof that is going to fail is the slowest kind, and a run can often spare it.
    async fn is_refuted(&self, obligation: &Obligation) -> bool {
        let Obligation::Variant { edits, .. } = obligation else { return false };
        let edits = edits.clone();
        let kill = self.triaging().run(move |it| it.runner().try_kill(&edits)).await;
        kill.flatten().is_some()
    }

    pub(super) async fn search<'c>(&self, case: &'c Case<'a>) -> &'c Search {
        let search = async || {
            let (cx, edits) = (self.on(case, Priority::Triage), case.mutant.edits.clone());
            let search = cx.run(move |it| it.runner().search_witness(&edits)).await;
            let reason =
                if cx.is_out_of_time() { "time ran out" } else { "the interpreter failed" };
            search.unwrap_or_else(|| Search::Unknown { reason: reason.into() })
        };
        case.search.get_or_init(search).await
    }

    /// Asks only what the interpreter has left open, and does not wait for any verdict, so that
    /// these questions share Dafny's first run.
    async fn find_standing(&self, id: MemberId) -> Standing {
        let questions = self.questions();
        let is_specified = questions.is_specified(id);
        let is_vacuous = async {
            let runs = self
                .triaging()
                .run(move |it| it.runner().check_original(id).satisfying_inputs)
                .await;
            runs.unwrap_or(0) == 0 && self.proves(questions.vacuity(id)).await
        };
        let is_complete = async {
            let has_witness = async |case| {
                self.kill(case).await.is_none()
                    && matches!(self.search(case).await, Search::Found(evidence) if evidence.member == id)
            };
            is_specified
                && !join_all(self.cases_of(id).map(has_witness)).await.contains(&true)
                && self.proves(questions.completeness(id)).await
        };
        match join(is_vacuous, is_complete).await {
            (true, _) => Standing::Vacuous,
            (_, true) => Standing::Complete,
            _ if is_specified => Standing::Open,
            _ => Standing::Unspecified,
        }
    }

    async fn explain(&self, case: &Case<'a>) -> Option<Explained> {
        let judgement = self.verdict(case).await?.clone();
        let standings = join_all(case.touched.iter().map(|&id| self.standing(id))).await;
        let by_proof_aid = judgement
            .killed_by
            .as_ref()
            .is_some_and(|by| matches!(by.kind, CheckKind::Invariant | CheckKind::Assert));
        if judgement.verdict == Verdict::Alive {
            return Some(self.explain_survivor(case, judgement, &standings).await);
        }
        let mut evidence = None;
        if by_proof_aid && standings.contains(&Standing::Open) {
            let edits = case.mutant.edits.clone();
            evidence =
                self.triaging().run(move |it| it.runner().masked_witness(&edits)).await.flatten();
            evidence = self.if_telling(evidence).await;
        }
        let witness = evidence.as_ref().map(|evidence| evidence.witness.clone());
        let judgement = Judgement { masked: evidence.is_some(), witness, ..judgement };
        Some(Explained { judgement, evidence })
    }

    /// A member with no contract accepts any result, which tells nothing.
    async fn if_telling(&self, evidence: Option<Evidence>) -> Option<Evidence> {
        let evidence = evidence?;
        (self.standing(evidence.member).await != Standing::Unspecified).then_some(evidence)
    }

    async fn explain_survivor(
        &self,
        case: &Case<'a>,
        alive: Judgement,
        standings: &[Standing],
    ) -> Explained {
        let triaged = |triage, reason: Option<String>| Explained {
            judgement: Judgement { triage: Some(triage), reason, ..alive.clone() },
            evidence: None,
        };
        if standings.iter().all(|&standing| standing == Standing::Unspecified) {
            return triaged(Triage::Unspecified, None);
        }
        if standings
            .iter()
            .all(|standing| matches!(standing, Standing::Unspecified | Standing::Vacuous))
        {
            return triaged(
                Triage::Undecided,
                Some("no input satisfies the precondition, so any code verifies".into()),
            );
        }
        let unproved = match self.search(case).await {
            Search::Found(evidence) => {
                let Some(evidence) = self.if_telling(Some(evidence.clone())).await else {
                    return triaged(Triage::Unspecified, None);
                };
                let judgement = Judgement {
                    witness: Some(evidence.witness.clone()),
                    ..triaged(Triage::Weak, None).judgement
                };
                return Explained { judgement, evidence: Some(evidence) };
            }
            Search::NoDifference { inputs } => {
                format!("no difference on {inputs} inputs, and no proof that there is none")
            }
            Search::Unknown { reason } => format!("it could not be run: {reason}"),
        };
        let each = case
            .touched
            .iter()
            .zip(standings)
            .map(|(&id, &standing)| self.harmless_in(case, id, standing));
        match join_all(each).await.into_iter().collect::<Option<Vec<_>>>().as_deref() {
            Some([claim, ..]) => {
                triaged(Triage::Equivalent, Some(format!("Dafny proved that {claim}")))
            }
            _ => triaged(Triage::Undecided, Some(unproved)),
        }
    }

    /// What Dafny proves about the mutant's edits to one member, if anything.
    async fn harmless_in(
        &self,
        case: &Case<'a>,
        id: MemberId,
        standing: Standing,
    ) -> Option<&'static str> {
        match standing {
            Standing::Complete => return Some("the contract admits one result per input"),
            Standing::Vacuous => return Some("no input satisfies the precondition"),
            Standing::Open | Standing::Unspecified => {}
        }
        let attempt = async |Argument { obligation, claim }| {
            let is_open = !self.is_refuted(&obligation).await;
            (is_open && self.triaging().holds_readily(obligation).await).then_some(claim)
        };
        let arguments = self.questions().equivalence(id, &case.mutant.edits);
        join_all(arguments.into_iter().map(attempt)).await.into_iter().flatten().next()
    }
}
