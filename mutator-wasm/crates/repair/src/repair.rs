//! From plans to a repair that Dafny has proved.

use crate::clauses;
use crate::code::Code;
use crate::compose::composed;
use crate::invariants::Prover;
use crate::patch::{Addition, Role};
use crate::plan::{Budget, Plan};
use crate::proof::{Judge, holds_with_callers};
use crate::runs;
use crate::wording::{self, Standing};
use crate::{dead, houdini};
use futures_util::future::{join, join_all, join3};
use mutator_batch::Isolation;
use mutator_checks::trust;
use mutator_execution::Evidence;
use mutator_model::{Edit, RepairEffort, Suggestion};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, MemberId};

/// How many sets of clauses Dafny is asked about when the best one fails.
const ALTERNATIVES: usize = 4;

/// How far a search goes, and on what its proofs may rest.
#[derive(Clone, Copy)]
pub struct Search<'s> {
    pub cx: &'s Context,
    pub effort: RepairEffort,
    /// The members that do not verify as they stand.
    pub failing: &'s [MemberId],
    /// The caller will prove the edited text itself, so a last proof here would be wasted.
    pub skips_last_proof: bool,
}

impl Search<'_> {
    /// Postconditions that close the member's gaps, with what it takes to prove them. If Dafny
    /// proves none, the best ones come back alone and unproved. `known` has the evidence that a
    /// plain search for a second result may miss, such as that of mutants.
    pub async fn close(&self, member: MemberId, known: Vec<Evidence>) -> Option<Suggestion> {
        let (mut judge, budget) = (Judge::new(self.cx, member), Budget::of(self.effort));
        let plans = async |wanted| {
            let known = known.clone();
            self.cx.run(move |it| clauses::plans(it.runner(), member, &known, budget, wanted)).await
        };
        let best = plans(1).await?.pop()?;
        judge.patcher.dead = dead::find(self.cx, member).await;
        let bare: Vec<Addition> =
            best.additions.iter().filter(|it| it.role == Role::Postcondition).cloned().collect();
        let attempt = async {
            if self.effort != RepairEffort::Full {
                return Some(self.at_first_try(&judge, &best).await?.map(|it| (best.clone(), it)));
            }
            if let Some(additions) = judge.prove(&best).await {
                return Some(self.confirmed(&judge, additions).await.map(|it| (best.clone(), it)));
            }
            let mut others = plans(ALTERNATIVES).await.unwrap_or_default();
            others.retain(|it| it.additions != best.additions);
            others.insert(0, best.clone());
            match self.first_proved(&judge, others).await {
                // A clause that Dafny cannot even read is no advice at all.
                None => judge.holds(&best.additions).await.map(|_| None),
                found => Some(found),
            }
        };
        match join(attempt, self.doubt(member)).await {
            (None, _) => None,
            (Some(None), _) => suggestion(&judge, &best, &bare, &Standing::Unproved),
            (Some(Some((plan, additions))), doubt) => {
                let standing = self.standing(doubt, &judge.patcher.edits(&additions)).await?;
                suggestion(&judge, &plan, &additions, &standing)
            }
        }
    }

    /// The invariants and hints with which the member verifies. `cx` must take it as provable.
    pub async fn restore(&self, member: MemberId) -> Option<Suggestion> {
        let (judge, budget) = (Judge::new(self.cx, member), Budget::of(RepairEffort::Full));
        judge.patcher.loops.first()?;
        let plan = self.cx.run(move |it| {
            let traces =
                runs::traces(it.runner(), member, &runs::inputs(it.runner(), member, budget));
            Prover::new(&Code::read(it.runner(), member), &traces, budget).plan(&[])
        });
        let plan = plan.await?;
        let attempt = async {
            match judge.prove(&plan).await {
                Some(additions) => self.confirmed(&judge, additions).await,
                None => Some(self.first_proved(&judge, vec![plan.clone()]).await?.1),
            }
        };
        let (additions, doubt) = join(attempt, self.doubt(member)).await;
        let additions = additions?;
        let standing = self.standing(doubt, &judge.patcher.edits(&additions)).await?;
        suggestion(&judge, &plan, &additions, &standing)
    }

    /// Proves what a check has worked out, such as parentheses, with any invariants that it needs.
    pub async fn reword(&self, member: MemberId, draft: &Suggestion) -> Option<Suggestion> {
        let own = draft.all_edits();
        let finished = |standing: Standing, edits: Vec<Edit>| Suggestion {
            status: standing.status(),
            message: wording::reworded(&standing, edits.len() > own.len()),
            edit: edits[0].clone(),
            edits: if edits.len() > 1 { edits } else { Vec::new() },
            ..draft.clone()
        };
        if !own.iter().all(|edit| self.is_in_obligation(member, edit)) {
            return Some(finished(Standing::ForTheAuthor, own.to_vec()));
        }
        let is_full = self.effort == RepairEffort::Full;
        let isolation =
            if is_full && !self.skips_last_proof { Isolation::Alone } else { Isolation::Copies };
        let holds = holds_with_callers(self.cx, own, isolation, self.failing);
        let (holds, doubt) = join(holds, self.doubt(member)).await;
        let edits = match holds? {
            true => Some(own.to_vec()),
            false if is_full => self.with_invariants(member, own).await,
            false => None,
        };
        Some(match edits {
            Some(edits) => finished(self.standing(doubt, &edits).await?, edits),
            None => finished(Standing::Unproved, own.to_vec()),
        })
    }

    /// Whether the edit is in something that Dafny has to prove of the member. A precondition or
    /// the body of a function is taken as given, so no proof speaks for a change to it.
    fn is_in_obligation(&self, member: MemberId, edit: &Edit) -> bool {
        let member = self.cx.program().member(member);
        let invariants = mutator_execution::loops(member).into_iter().flat_map(|it| it.clauses);
        let mut clauses = member.clauses.iter().chain(invariants);
        clauses.any(|it| {
            matches!(it.kind, ClauseKind::Ensures | ClauseKind::Invariant)
                && it.span.covers(edit.span())
        })
    }

    async fn with_invariants(&self, member: MemberId, own: &[Edit]) -> Option<Vec<Edit>> {
        let cx = self.cx.about(self.cx.program().edited(own).ok()?);
        let more = Search { cx: &cx, ..*self }.restore(member).await?;
        more.is_proved().then(|| composed(cx.program(), own, more.all_edits()))
    }

    /// One round of questions, and no trimming. `None` if Dafny rejects the text.
    async fn at_first_try(&self, judge: &Judge<'_>, plan: &Plan) -> Option<Option<Vec<Addition>>> {
        let holds = async |additions: &[Addition]| {
            let edits = judge.patcher.edits(additions);
            holds_with_callers(self.cx, &edits, Isolation::Copies, self.failing).await
        };
        let hinted = [&plan.additions[..], &plan.hints].concat();
        let with_hints = async { !plan.hints.is_empty() && holds(&hinted).await == Some(true) };
        let (bare, with_hints) = join(holds(&plan.additions), with_hints).await;
        Some(if bare? { Some(plan.additions.clone()) } else { with_hints.then_some(hinted) })
    }

    /// The first plan has failed as it is. Plans that close every gap get all chances before the rest.
    async fn first_proved(
        &self,
        judge: &Judge<'_>,
        plans: Vec<Plan>,
    ) -> Option<(Plan, Vec<Addition>)> {
        let mut proved = vec![None];
        proved.extend(join_all(plans[1..].iter().map(|plan| judge.prove(plan))).await);
        for closes_gaps in [true, false] {
            let group = || plans.iter().zip(&proved).filter(|it| it.0.closes_gaps == closes_gaps);
            let found =
                match (group().find_map(|(plan, it)| Some((plan, it.clone()?))), group().next()) {
                    (None, Some((plan, _))) if !plan.pool.is_empty() => {
                        match houdini::largest_inductive(judge, plan).await {
                            Some(additions) => Some((plan, judge.minimal(additions).await)),
                            None => None,
                        }
                    }
                    (found, _) => found,
                };
            if let Some((plan, additions)) = found {
                return Some((plan.clone(), self.confirmed(judge, additions).await?));
            }
        }
        None
    }

    async fn confirmed(
        &self,
        judge: &Judge<'_>,
        additions: Vec<Addition>,
    ) -> Option<Vec<Addition>> {
        let edits = judge.patcher.edits(&additions);
        let holds =
            async || holds_with_callers(self.cx, &edits, Isolation::Alone, self.failing).await;
        (!edits.is_empty() && (self.skips_last_proof || holds().await?)).then_some(additions)
    }

    /// Why a proof of the member may come from a contradiction, in words that follow "because".
    async fn doubt(&self, member: MemberId) -> Option<String> {
        let (cx, program) = (self.cx, self.cx.program());
        let used = cx.resolution().dependencies(program).with_used(&[member]);
        let unverified = used.into_iter().filter(|id| *id != member && self.failing.contains(id));
        let of_unverified = unverified.map(async |id| {
            let is_false = trust::doubt(cx, id).await.is_some();
            is_false.then(|| wording::rests_on_unverified(&program.member(id).qualified_name))
        });
        let has_no_input = cx.run(move |it| it.runner().inputs(member).is_empty());
        let (own, others, has_no_input) =
            join3(trust::doubt(cx, member), join_all(of_unverified), has_no_input).await;
        let vacuous = (has_no_input != Some(false)).then(|| wording::NO_INPUT.to_owned());
        own.map(|it| it.reason).or(others.into_iter().flatten().next()).or(vacuous)
    }

    /// Of edits that Dafny has verified. `None` if time ran out, for then no doubt was looked into.
    async fn standing(&self, doubt: Option<String>, edits: &[Edit]) -> Option<Standing> {
        let doubt = match doubt {
            None => trust::doubt_in_edits(self.cx, edits).await.map(|it| it.reason),
            known => known,
        };
        (!self.cx.is_out_of_time()).then(|| doubt.map_or(Standing::Proved, Standing::Doubted))
    }
}

/// How many of the mutants behind this evidence have a result that the repaired contract rejects.
pub async fn rejected(cx: &Context, repair: &Suggestion, evidence: Vec<Evidence>) -> usize {
    let edits = repair.all_edits().to_vec();
    let count = cx.run(move |it| {
        let contract = it.runner().contract_with(evidence.first()?.member, &edits)?;
        let is_rejected = |it: &&Evidence| {
            it.samples().any(|(input, _, second)| contract.accepts(input, second) == Some(false))
        };
        Some(evidence.iter().filter(is_rejected).count())
    });
    count.await.flatten().unwrap_or(0)
}

fn suggestion(
    judge: &Judge<'_>,
    plan: &Plan,
    additions: &[Addition],
    standing: &Standing,
) -> Option<Suggestion> {
    let edits = judge.patcher.edits(additions);
    let has_clauses = additions.iter().any(|it| it.role == Role::Postcondition);
    let mut headline = additions.to_vec();
    headline.retain(|it| !has_clauses || it.role == Role::Postcondition);
    headline.sort_by_key(|it| (it.invariant_of().is_none(), it.invariant_of(), it.role));
    Some(Suggestion {
        clause: headline.iter().map(Addition::line).collect::<Vec<_>>().join("\n"),
        removes: 0,
        status: standing.status(),
        edit: edits.first()?.clone(),
        edits: if edits.len() > 1 { edits } else { Vec::new() },
        message: if has_clauses {
            wording::clauses(plan, standing)
        } else {
            wording::invariants(standing)
        },
        examples: plan.examples.clone(),
        closes_gaps: plan.closes_gaps,
    })
}
