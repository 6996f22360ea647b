//! From plans to a repair that Dafny has proved.

use crate::clauses::{self, Gaps};
use crate::code::Code;
use crate::invariants::Prover;
use crate::patch::{Addition, Role};
use crate::plan::{Budget, Plan};
use crate::proof::{Judge, holds_with_callers};
use crate::{runs, wording};
use futures_util::future::join_all;
use mutator_batch::Isolation;
use mutator_model::{Edit, FileId, RepairEffort, Suggestion, SuggestionStatus, original_offset};
use mutator_scheduler::Context;
use mutator_syntax::ast::MemberId;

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
    /// proves none, the best ones come back alone and unproved.
    pub async fn close(&self, member: MemberId, gaps: Gaps) -> Option<Suggestion> {
        let (judge, budget) = (Judge::new(self.cx, member), Budget::of(self.effort));
        let plans = async |wanted| {
            let gaps = gaps.clone();
            self.cx.run(move |it| clauses::plans(it.runner(), member, &gaps, budget, wanted)).await
        };
        let best = plans(1).await?.pop()?;
        let mut found = self.proved(&judge, &best).await.map(|it| (best.clone(), it));
        if found.is_none() && self.effort == RepairEffort::Full {
            let mut others = plans(ALTERNATIVES).await.unwrap_or_default();
            others.retain(|it| it.additions != best.additions);
            others.insert(0, best.clone());
            found = self.first_proved(&judge, others).await;
        }
        if let Some((plan, additions)) = found {
            return suggestion(&judge, &plan, &additions, SuggestionStatus::Proved);
        }
        let clauses: Vec<Addition> =
            best.additions.iter().filter(|it| it.role == Role::Postcondition).cloned().collect();
        suggestion(&judge, &best, &clauses, SuggestionStatus::Unproved)
    }

    /// The invariants and hints with which the member verifies. `cx` must take it as provable.
    pub async fn restore(&self, member: MemberId) -> Option<Suggestion> {
        let (judge, budget) = (Judge::new(self.cx, member), Budget::of(self.effort));
        judge.patcher.loops.first()?;
        let plan = self.cx.run(move |it| {
            let traces =
                runs::traces(it.runner(), member, &runs::inputs(it.runner(), member, budget));
            Prover::new(&Code::read(it.runner(), member), &traces, budget).plan(&[])
        });
        let plan = plan.await?;
        let additions = match self.proved(&judge, &plan).await {
            None if self.effort == RepairEffort::Full => {
                self.first_proved(&judge, vec![plan.clone()]).await?.1
            }
            found => found?,
        };
        suggestion(&judge, &plan, &additions, SuggestionStatus::Proved)
    }

    /// A repair that a check has worked out, such as parentheses, with any invariants that it needs.
    pub async fn prove(&self, member: MemberId, plain: &Suggestion) -> Suggestion {
        let own = plain.all_edits();
        let isolation = if self.effort == RepairEffort::Full && !self.skips_last_proof {
            Isolation::Alone
        } else {
            Isolation::Copies
        };
        let edits = match holds_with_callers(self.cx, own, isolation, self.failing).await {
            Some(true) => Some(own.to_vec()),
            Some(false) if self.effort == RepairEffort::Full => {
                self.with_invariants(member, own).await
            }
            _ => None,
        };
        let status =
            if edits.is_some() { SuggestionStatus::Proved } else { SuggestionStatus::Unproved };
        let edits = edits.unwrap_or_else(|| own.to_vec());
        let message = wording::plain(status, edits.len() > own.len());
        Suggestion {
            status,
            message,
            edits: if edits.len() > 1 { edits } else { Vec::new() },
            ..plain.clone()
        }
    }

    async fn with_invariants(&self, member: MemberId, own: &[Edit]) -> Option<Vec<Edit>> {
        let cx = self.cx.about(self.cx.program().edited(own).ok()?);
        let more = Search { cx: &cx, ..*self }.restore(member).await?;
        let file = own.first()?.span().file();
        let local: Vec<Edit> = own.iter().map(|it| it.relative_to(file.position(0))).collect();
        let back = |at| file.position(original_offset(&local, FileId::offset(at)));
        let more = more.all_edits().iter().map(|it| Edit {
            start: back(it.start),
            end: back(it.end),
            text: it.text.clone(),
        });
        Some(own.iter().cloned().chain(more).collect())
    }

    async fn proved(&self, judge: &Judge<'_>, plan: &Plan) -> Option<Vec<Addition>> {
        if self.effort == RepairEffort::Full {
            return self.confirmed(judge, judge.prove(plan).await?).await;
        }
        let edits = judge.patcher.edits(&plan.additions);
        let is_worth_asking = plan.is_promising && !edits.is_empty();
        (is_worth_asking
            && holds_with_callers(self.cx, &edits, Isolation::Copies, self.failing).await?)
            .then(|| plan.additions.clone())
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
                        judge.prove_from_pool(plan).await.map(|it| (plan, it))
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
}

fn suggestion(
    judge: &Judge<'_>,
    plan: &Plan,
    additions: &[Addition],
    status: SuggestionStatus,
) -> Option<Suggestion> {
    let edits = judge.patcher.edits(additions);
    let first = additions.iter().map(|it| it.role).min()?;
    let is_headline =
        |it: &&Addition| if first == Role::Postcondition { it.role == first } else { true };
    let mut ordered = additions.to_vec();
    ordered.sort_by_key(|it| {
        (it.role != Role::Postcondition, it.invariant_of().is_none(), it.invariant_of(), it.role)
    });
    Some(Suggestion {
        clause: ordered
            .iter()
            .filter(is_headline)
            .map(Addition::line)
            .collect::<Vec<_>>()
            .join("\n"),
        removes: 0,
        status,
        edit: edits.first()?.clone(),
        edits: if edits.len() > 1 { edits } else { Vec::new() },
        message: wording::repair(plan, additions, status),
        examples: plan.examples.clone(),
        closes_gaps: plan.closes_gaps,
    })
}
