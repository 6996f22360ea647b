//! Finds postconditions that hold on every run and leave no second result.

mod candidates;
mod lists;
mod scalars;

use crate::claims::{Claims, Source, Truth};
use crate::code::Code;
use crate::cover::{Cover, Problem, Row, Step};
use crate::invariants::Prover;
use crate::patch::{Addition, Patcher, Role};
use crate::plan::{Budget, Plan, spread};
use crate::runs;
use crate::term::Term;
use mutator_checks::allow::Allowed;
use mutator_execution::{Contract, Evidence, Runner, Site, State};
use mutator_model::{Example, Witness};
use mutator_syntax::ast::{ClauseKind, MemberId};
use std::collections::VecDeque;
use std::sync::Arc;

const RESULTS_PER_INPUT: usize = 6;
const MAX_EVIDENCE: usize = 10;
const EXAMPLES: usize = 3;
/// Where a gap stays open, a clause is offered only if it rules out one in so many of the second
/// results that the others leave.
const WORTHWHILE: usize = 6;
const MIN_SAMPLE: usize = 18;
const MAX_PARTIAL: usize = 3;

/// Up to `wanted` plans, the best first.
pub fn plans(
    runner: &Runner,
    member: MemberId,
    known: &[Evidence],
    budget: Budget,
    wanted: usize,
) -> Vec<Plan> {
    let (code, mut inputs) = (Code::read(runner, member), runs::inputs(runner, member, budget));
    let allowed = Allowed::of(runner.program(), member);
    let mut evidence = [runner.gaps(member), known].concat();
    evidence.retain(|it| !allowed.covers(&it.parts));
    evidence.truncate(MAX_EVIDENCE);
    inputs.extend(
        evidence.iter().flat_map(|it| it.samples().take(3)).map(|it| Arc::new(it.0.clone())),
    );
    let traces = runs::traces(runner, member, &inputs);
    let right: Vec<State> = traces.iter().filter_map(runs::exit).cloned().collect();
    if right.is_empty() || evidence.is_empty() {
        return Vec::new();
    }
    let states = runs::mixed(&right);
    let (guards, found) =
        (candidates::guards(&code), candidates::candidates(&code, &states, budget.is_broad));
    let claims = Claims::sift(runner, (member, Site::Exit), guards, found, &states);
    let rows = claims.held.iter().map(|it| Row { cost: it.cost, truths: Vec::new() }).collect();
    let mut search = Finder {
        code: &code,
        allowed,
        budget,
        claims,
        rows,
        right,
        wrong: Vec::new(),
        steps: Vec::new(),
    };
    search.learn(&runner.contract(member), &evidence, budget.contested_inputs);
    search.plans(&Prover::new(&code, &traces, budget), wanted)
}

struct Finder<'f> {
    code: &'f Code<'f>,
    /// What a comment leaves open on purpose.
    allowed: Allowed,
    budget: Budget,
    claims: Claims<'f>,
    /// For each claim that held, its truth in each wrong state.
    rows: Vec<Row>,
    right: Vec<State>,
    wrong: Vec<State>,
    steps: Vec<Step>,
}

impl Finder<'_> {
    /// Adds the second results in the evidence, and more that the contract accepts.
    fn learn(&mut self, contract: &Contract, evidence: &[Evidence], inputs: usize) {
        let samples = evidence.iter().flat_map(Evidence::samples);
        let mut found: Vec<State> = samples
            .map(|(input, _, second)| State::at_exit(&Arc::new(input.clone()), second))
            .collect();
        // Only the search for gaps knows which differences are hidden from callers, or intended.
        let is_plain = self.code.member.is_static()
            && !self.code.runner.gaps(self.code.id).iter().any(|it| {
                self.allowed.covers(&it.parts)
                    || it.parts.iter().any(|part| part.trim_end_matches("[..]").contains('.'))
            });
        for state in spread(&self.right, if is_plain { inputs } else { 0 }) {
            let others =
                contract.accepted(state.input(), Some(&state.outcome()), RESULTS_PER_INPUT);
            found.extend(others.iter().map(|it| State::at_exit(state.input(), it)));
        }
        for (row, truths) in self.rows.iter_mut().zip(self.claims.table(&found)) {
            row.truths.extend(truths);
        }
        self.wrong.extend(found);
        self.steps = (0..self.wrong.len())
            .map(|state| Step { state, is_wrong: true, next: Vec::new() })
            .collect();
    }

    fn terms(&self, rows: &[usize]) -> Vec<Term> {
        rows.iter().filter_map(|it| self.claims.term(&self.claims.held[*it])).collect()
    }

    /// The clauses, and whether they leave no second result.
    fn choose(&mut self, banned: &[usize]) -> (Vec<usize>, bool) {
        let (runner, id) = (self.code.runner, self.code.id);
        for _ in 0..self.budget.rounds {
            let Cover { rows, open } = Problem::new(&self.rows, &self.steps).solve(&[], banned);
            let edits =
                Patcher::new(runner.program(), id).edits(&postconditions(&self.terms(&rows)));
            let Some(contract) = runner.contract_with(id, &edits).filter(|_| open == 0) else {
                break;
            };
            let mut left = contract.gaps();
            left.retain(|it| !self.allowed.covers(&it.parts));
            if left.is_empty() {
                return (rows, true);
            }
            self.learn(&contract, &left, self.budget.contested_inputs / 3);
        }
        (self.worthwhile(banned), false)
    }

    /// A few clauses that each narrow the gap a good deal. For a member with no contract at all,
    /// they would only look like one.
    fn worthwhile(&self, banned: &[usize]) -> Vec<usize> {
        let is_restatement =
            |at: &usize| self.claims.source(&self.claims.held[*at]) == Source::Restatement;
        let banned: Vec<usize> =
            (0..self.rows.len()).filter(is_restatement).chain(banned.iter().copied()).collect();
        let problem = Problem::new(&self.rows, &self.steps);
        let mut rows = problem.solve(&[], &banned).rows;
        rows.retain(|_| !self.code.clauses(ClauseKind::Ensures).is_empty());
        let without = |rows: &[usize], at: usize| {
            problem.open(&[&rows[..at], &rows[at + 1..]].concat()).len()
        };
        while let Some(least) = (0..rows.len()).min_by_key(|at| without(&rows, *at)) {
            let (before, after) = (without(&rows, least), problem.open(&rows).len());
            if rows.len() <= MAX_PARTIAL
                && before.saturating_sub(after) * WORTHWHILE >= before.max(MIN_SAMPLE)
            {
                break;
            }
            rows.remove(least);
        }
        rows
    }

    /// Looks past a set of clauses by banning each of them in turn.
    fn plans(&mut self, prover: &Prover, wanted: usize) -> Vec<Plan> {
        let (mut bans, mut seen, mut plans) =
            (VecDeque::from([Vec::new()]), Vec::new(), Vec::<Plan>::new());
        for _ in 0..self.budget.alternatives + wanted - 1 {
            let is_good =
                |plan: &&Plan| plan.is_promising && plan.closes_gaps == plans[0].closes_gaps;
            let Some(banned) =
                bans.pop_front().filter(|_| plans.iter().filter(is_good).count() < wanted)
            else {
                break;
            };
            let (rows, closes_gaps) = self.choose(&banned);
            if rows.is_empty() || seen.contains(&rows) {
                continue;
            }
            bans.extend(rows.iter().rev().map(|it| [&banned[..], &[*it]].concat()));
            let goals = self.terms(&rows);
            let mut plan = prover.plan(&goals);
            plan.additions.splice(..0, postconditions(&goals));
            let restates_code = rows
                .iter()
                .any(|it| self.claims.source(&self.claims.held[*it]) == Source::Restatement);
            plans.push(Plan { closes_gaps, restates_code, examples: self.examples(&rows), ..plan });
            seen.push(rows);
        }
        plans.sort_by_key(|plan| (!plan.is_promising, !plan.closes_gaps));
        plans.truncate(wanted);
        plans
    }

    /// The code's result on a few inputs, beside one that only the new clauses reject.
    fn examples(&self, rows: &[usize]) -> Vec<Example> {
        let (runner, id) = (self.code.runner, self.code.id);
        let is_rejected =
            |at: &usize| rows.iter().any(|it| self.rows[*it].truths[*at] == Truth::False);
        let example = |at: usize| {
            let (input, second) = (self.wrong[at].input(), self.wrong[at].outcome());
            let Witness { inputs, original, mutant } =
                runner.show_witness(id, input, [&runner.outcome(id, input)?, &second]);
            (original != mutant).then(|| Example {
                inputs,
                accepts: vec![original],
                rejects: vec![mutant],
            })
        };
        let rejected: Vec<usize> = (0..self.wrong.len()).filter(is_rejected).collect();
        let mut found: Vec<Example> =
            spread(&rejected, 8 * EXAMPLES).copied().filter_map(example).collect();
        found.sort_by_cached_key(|it| {
            (
                it.inputs.values().map(String::len).sum::<usize>(),
                it.inputs.values().cloned().collect::<Vec<_>>(),
            )
        });
        found.dedup_by(|a, b| a.inputs == b.inputs);
        let mut found: Vec<Example> = spread(&found, EXAMPLES).cloned().collect();
        // Examples that all have one result would hide the other side of the boundary.
        if found.len() > 1 && found.iter().all(|it| it.accepts == found[0].accepts) {
            let shown = |state: &State| Example {
                inputs: runner.show_input(id, state.input()),
                accepts: vec![runner.show_outcome(id, state.input(), &state.outcome())],
                rejects: Vec::new(),
            };
            if let Some(other) = self
                .right
                .iter()
                .filter(|_| !self.code.member.results.is_empty())
                .map(shown)
                .find(|it| it.accepts != found[0].accepts)
            {
                found.truncate(EXAMPLES - 1);
                found.push(other);
            }
        }
        found
    }
}

fn postconditions(terms: &[Term]) -> Vec<Addition> {
    terms.iter().map(|it| Addition { role: Role::Postcondition, text: it.to_string() }).collect()
}
