//! Triage of one mutant: a witness from the interpreter, or a proof from Dafny.

use super::inquiry::{Case, Explained, Inquiry};
use futures_util::future::{join, join_all, join3};
use mutator_batch::Obligation;
use mutator_checks::trust::{self, Doubt};
use mutator_checks::{vacuous::is_vacuous, weak};
use mutator_execution::{Evidence, Search};
use mutator_model::{CheckKind, Judgement, Triage, Verdict};
use mutator_scheduler::{Context, Priority};
use mutator_syntax::ast::MemberId;
use mutator_triage::{Argument, Standing};

/// With more likely survivors than this in a member, a proof of completeness is the better bet.
const MAX_EARLY_CASES: usize = 12;

const OUT_OF_TIME: &str = "time ran out before it was explained";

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
        let (cx, questions) = (self.triaging(), self.questions());
        let is_specified = questions.is_specified(id);
        let is_complete = async {
            self.may_be_complete(id).await && self.proves(questions.completeness(id)).await
        };
        match join3(is_vacuous(&cx, id), trust::doubt(&cx, id), is_complete).await {
            (true, ..) => Standing::Vacuous,
            _ if !is_specified => Standing::Unspecified,
            (_, Some(doubt), _) if doubt.is_refuted => Standing::Refuted,
            (_, None, true) => Standing::Complete,
            _ => Standing::Open,
        }
    }

    /// Whether runs neither kill it nor tell it from the original.
    async fn seems_harmless(&self, case: &Case<'a>) -> bool {
        self.kill(case).await.is_none()
            && matches!(self.search(case).await, Search::NoDifference { .. })
    }

    /// Whether a proof of completeness can be tried, and no run has shown that it must fail.
    async fn may_be_complete(&self, id: MemberId) -> bool {
        let Some(member) = self.members.get(&id) else { return false };
        let has_witness = async |case| {
            self.kill(case).await.is_none()
                && matches!(self.search(case).await, Search::Found(evidence) if evidence.member == id)
        };
        let decide = async || {
            self.questions().is_specified(id)
                && self.questions().completeness(id).is_some()
                && !join_all(self.cases_of(id).map(has_witness)).await.contains(&true)
                && weak::by_running(&self.triaging(), id).await.is_empty()
        };
        *member.may_be_complete.get_or_init(decide).await
    }

    /// A second start of Dafny costs more than a few light proofs that turn out not to be needed,
    /// so these go with the mutant's verdict. The scheduler keeps their answers.
    async fn argue_early(&self, case: &Case<'a>) {
        let [id] = case.touched[..] else { return };
        if !(self.cx.is_cold()
            && self.questions().is_specified(id)
            && self.seems_harmless(case).await)
        {
            return;
        }
        let are_few_and_light = async || {
            let alike = join_all(self.cases_of(id).map(|other| self.seems_harmless(other))).await;
            !self.cx.has_loop(id) && alike.into_iter().filter(|it| *it).count() <= MAX_EARLY_CASES
        };
        if !self.may_be_complete(id).await || are_few_and_light().await {
            self.argue(case, id).await;
        }
    }

    async fn explain(&self, case: &Case<'a>) -> Option<Explained> {
        let judgement = join(self.verdict(case), self.argue_early(case)).await.0?.clone();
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
        let cx = self.triaging();
        let in_members = join_all(case.touched.iter().map(|&id| trust::doubt(&cx, id)));
        let (in_members, in_edits) =
            join(in_members, trust::doubt_in_edits(&cx, &case.mutant.edits)).await;
        let out_of_time = || triaged(Triage::Undecided, Some(OUT_OF_TIME.into()));
        match in_members.into_iter().flatten().chain(in_edits).next() {
            Some(doubt) if !doubt.is_refuted && cx.is_out_of_time() => return out_of_time(),
            Some(Doubt { reason, .. }) => {
                let reason = format!("no proof about it counts, because {reason}");
                return triaged(Triage::Undecided, Some(reason));
            }
            None => {}
        }
        let harmless_in = async |(&id, standing)| match standing {
            &Standing::Complete => Some("the contract admits one result per input"),
            &Standing::Open | &Standing::Unspecified => self.argue(case, id).await,
            &Standing::Vacuous | &Standing::Refuted => None,
        };
        let claims = join_all(case.touched.iter().zip(standings).map(harmless_in)).await;
        match claims.into_iter().collect::<Option<Vec<_>>>().as_deref() {
            Some([claim, ..]) => {
                triaged(Triage::Equivalent, Some(format!("Dafny proved that {claim}")))
            }
            _ if cx.is_out_of_time() => out_of_time(),
            _ => triaged(Triage::Undecided, Some(unproved)),
        }
    }

    /// What Dafny proves about the mutant's edits to one member, if anything.
    async fn argue(&self, case: &Case<'a>, id: MemberId) -> Option<&'static str> {
        let if_open = async |argument: Argument| {
            (!self.is_refuted(&argument.obligation).await).then_some(argument)
        };
        let attempt = async |Argument { obligation, claim }| {
            self.triaging().optional().holds_readily(obligation).await.then_some(claim)
        };
        let arguments = self.questions().equivalence(id, &case.mutant.edits);
        let mut open = join_all(arguments.into_iter().map(if_open)).await.into_iter().flatten();
        // With no loop to hide anything from Dafny, it nearly always proves what runs bear out.
        if !self.cx.has_loop(id)
            && let Some(claim) = attempt(open.next()?).await
        {
            return Some(claim);
        }
        join_all(open.map(attempt)).await.into_iter().flatten().next()
    }
}
