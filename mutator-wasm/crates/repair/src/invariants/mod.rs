//! Finds the invariants that prove a member, with the interpreter alone.
//!
//! An invariant has to be true in every state that a run reaches. It also has to be false in each
//! state from which the rest of the run would go wrong, and detours supply such states.

mod candidates;
mod hints;

use crate::claims::{Claims, Truth};
use crate::code::Code;
use crate::cover::{Problem, Row, Step};
use crate::patch::{Addition, Role};
use crate::plan::{Budget, Plan, spread};
use crate::runs;
use crate::term::{Op, Term, distinct};
use mutator_execution::{Ending, Observed, Site, State, Trace};
use mutator_syntax::ast::ClauseKind;
use std::cell::OnceCell;

/// For each loop, of those that held on every run.
const MAX_CLAIMS: usize = 160;
/// How many of them Dafny gets to choose from.
const POOL: usize = 16;
const MAX_LOOPS: usize = 6;

pub struct Prover<'p> {
    code: &'p Code<'p>,
    traces: &'p [Trace],
    budget: Budget,
    detours: OnceCell<Vec<Trace>>,
}

/// A claim that held at a loop's head.
struct Invariant {
    at: usize,
    term: Term,
}

impl<'p> Prover<'p> {
    pub fn new(code: &'p Code<'p>, traces: &'p [Trace], budget: Budget) -> Self {
        Self { code, traces, budget, detours: OnceCell::new() }
    }

    pub fn detours(&self) -> &[Trace] {
        self.detours.get_or_init(|| {
            let (code, traces) = (self.code, runs::mixed(self.traces));
            let of_loop = |at| code.runner.detours(code.id, at, &traces, self.budget.detours);
            (0..code.loops.len().min(MAX_LOOPS)).flat_map(of_loop).collect()
        })
    }

    /// The invariants for the member as it stands, with `goals` as further postconditions.
    pub fn plan(&self, goals: &[Term]) -> Plan {
        if self.code.loops.is_empty() {
            return Plan { is_promising: true, ..Plan::default() };
        }
        let (states, steps) = self.steps(goals);
        let (invariants, rows) = self.table(goals, &states);
        let problem = Problem::new(&rows, &steps);
        let mut cover = problem.solve(&[], &[]);
        let is_promising = cover.open == 0;
        // Few detours step past a counter's end and keep all else true, so its bounds go in anyway.
        let is_bound = |at: &usize| {
            let Invariant { at, term } = &invariants[*at];
            let each = &self.code.loops[*at];
            !each.is_for
                && each.invariants.is_empty()
                && each.counters.first().and_then(|it| it.bounds()).as_ref() == Some(term)
        };
        let bounds: Vec<usize> = (0..rows.len()).filter(is_bound).collect();
        if !bounds.is_empty() {
            cover = Some(problem.solve(&bounds, &[]))
                .filter(|it| it.open <= cover.open)
                .unwrap_or(cover);
        }
        let other = problem.solve(&bounds, &cover.rows).rows;
        let is_telling = |at: &usize| rows[*at].truths.contains(&Truth::False);
        let mut cheap: Vec<usize> = (0..rows.len()).filter(is_telling).collect();
        cheap.sort_by_key(|at| rows[*at].cost);
        let wanted = |at: &usize| goals.iter().any(|goal| *goal == invariants[*at].term);
        let pool = distinct(
            cover
                .rows
                .iter()
                .copied()
                .chain((0..rows.len()).filter(wanted))
                .chain(other)
                .chain(cheap),
        );
        let additions = |chosen: Vec<usize>| -> Vec<Addition> {
            problem
                .ordered(chosen)
                .into_iter()
                .map(|at| invariants[at].addition(&rows[at]))
                .collect()
        };
        let chosen = cover.rows.iter().map(|at| (invariants[*at].at, &invariants[*at].term));
        Plan {
            hints: hints::for_invariants(self.code, chosen, self.traces),
            pool: additions(pool.into_iter().take(POOL.max(cover.rows.len())).collect()),
            additions: additions(cover.rows),
            is_promising,
            ..Plan::default()
        }
    }

    /// The states that detours start in or come to next, each with its loop.
    fn steps(&self, goals: &[Term]) -> (Vec<(usize, State)>, Vec<Step>) {
        let texts: Vec<String> = goals.iter().map(Term::to_string).collect();
        let goals = self.code.runner.expressions(self.code.id, Site::Exit, &texts);
        let fails = |state: &State| {
            (0..texts.len()).any(|at| {
                matches!(goals.value(at, state), Observed::Bool(false) | Observed::Undefined)
            })
        };
        let (mut states, mut steps) = (Vec::new(), Vec::new());
        for Trace { visits, ending } in self.detours() {
            let is_wrong = match ending {
                Ending::Exit(state) => fails(state),
                Ending::Broken(_) => true,
                Ending::Unknown => false,
            };
            let later = (0..self.code.loops.len())
                .filter_map(|at| visits[1..].iter().find(|it| it.at == at));
            let state = states.len();
            states.extend(
                [&visits[0]]
                    .into_iter()
                    .chain(later.filter(|_| !is_wrong))
                    .map(|it| (it.at, it.state.clone())),
            );
            steps.push(Step { state, is_wrong, next: (state + 1..states.len()).collect() });
        }
        (states, steps)
    }

    /// The claims that held at each loop, with their truth in the states of the detours.
    fn table(&self, goals: &[Term], states: &[(usize, State)]) -> (Vec<Invariant>, Vec<Row>) {
        let (code, mut invariants, mut rows) =
            (self.code, Vec::<Invariant>::new(), Vec::<Row>::new());
        let goals = [goals, &code.clauses(ClauseKind::Ensures)].concat();
        for at in 0..code.loops.len().min(MAX_LOOPS) {
            let visits = self.traces.iter().flat_map(|it| &it.visits).filter(|it| it.at == at);
            let reached: Vec<&State> = visits.map(|it| &it.state).collect();
            let reached = runs::mixed(
                &spread(&reached, self.budget.states).copied().cloned().collect::<Vec<_>>(),
            );
            let found = candidates::candidates(
                code,
                at,
                &goals,
                &self.inherited(at, &invariants),
                &reached,
            );
            let mut claims = Claims::sift(
                code.runner,
                (code.id, Site::Loop(at)),
                candidates::guards(&code.loops[at]),
                found,
                &reached,
            );
            claims.keep_cheapest(MAX_CLAIMS);
            let own: Vec<State> =
                states.iter().filter(|it| it.0 == at).map(|it| it.1.clone()).collect();
            for (claim, truths) in claims.held.iter().zip(claims.table(&own)) {
                let mut truths = truths.into_iter();
                let cell = |(of, _): &(usize, State)| {
                    if *of == at { truths.next().unwrap_or(Truth::True) } else { Truth::True }
                };
                if let Some(term) = claims.term(claim) {
                    rows.push(Row { cost: claim.cost, truths: states.iter().map(cell).collect() });
                    invariants.push(Invariant { at, term });
                }
            }
        }
        (invariants, rows)
    }

    /// What holds at the loops around this one, and what the loops before it have achieved.
    fn inherited(&self, at: usize, known: &[Invariant]) -> Vec<Term> {
        let code = self.code;
        let is_around = |other: usize| {
            std::iter::successors(code.loops[at].parent, |it| code.loops[*it].parent)
                .any(|it| it == other)
        };
        let held = known.iter().filter(|it| {
            is_around(it.at)
                && it.term.parts().iter().any(|part| matches!(part.op, Op::Index | Op::Call(_)))
        });
        let finished = (0..at)
            .filter(|it| !is_around(*it))
            .flat_map(|it| crate::summaries::when_finished(code, it));
        held.map(|it| it.term.clone()).chain(finished).collect()
    }
}

impl Invariant {
    fn addition(&self, row: &Row) -> Addition {
        let is_arithmetic = |it: &&Term| {
            matches!(
                it.op,
                Op::Name(_) | Op::Int(_) | Op::Binary(_) | Op::Chain(_) | Op::Size | Op::Field(_)
            )
        };
        let is_bound = self.term.parts().iter().all(is_arithmetic)
            && self.term.as_binary(mutator_syntax::ast::BinaryOp::In).is_none()
            && !row.truths.contains(&Truth::Undefined);
        Addition {
            role: if is_bound { Role::Bound(self.at) } else { Role::Invariant(self.at) },
            text: self.term.to_string(),
        }
    }
}
