//! Finds the invariants that prove a member, with the interpreter alone.
//!
//! An invariant has to be true in every state that a run reaches. It also has to be false in each
//! state from which the rest of the run would go wrong, and detours supply such states.

mod candidates;
mod hints;
mod table;

use crate::claims::{Claims, Truth};
use crate::code::Code;
use crate::cover::Problem;
use crate::patch::Addition;
use crate::plan::{Budget, Plan, spread};
use crate::runs;
use crate::term::{Op, Term, distinct};
use mutator_execution::{Detours, Ending, Observed, Site, State, Trace};
use mutator_syntax::ast::ClauseKind;
use std::cell::OnceCell;
use table::{Detour, Invariant, Table};

/// For each loop, of those that held on every run.
const MAX_CLAIMS: usize = 160;
/// How many of them Dafny gets to choose from.
const POOL: usize = 16;
/// Most changed states break the invariants so far, and cost little.
const ATTEMPTS_PER_DETOUR: usize = 12;
const NEW_DETOURS: usize = 30;
const MAX_LOOPS: usize = 6;

pub struct Prover<'p> {
    code: &'p Code<'p>,
    traces: Vec<Trace>,
    budget: Budget,
    detours: OnceCell<Vec<Trace>>,
}

impl<'p> Prover<'p> {
    pub fn new(code: &'p Code<'p>, traces: &[Trace], budget: Budget) -> Self {
        Self { code, traces: runs::mixed(traces), budget, detours: OnceCell::new() }
    }

    /// Runs from states that the user's own invariants allow.
    pub fn detours(&self) -> &[Trace] {
        self.detours.get_or_init(|| {
            let wanted = self.budget.detours;
            let detours =
                |at| Detours { at, wanted, attempts: 3 * wanted, seed: 0, admits: &|_| true };
            self.loops()
                .flat_map(|at| self.code.runner.detours(self.code.id, &self.traces, detours(at)))
                .collect()
        })
    }

    fn loops(&self) -> std::ops::Range<usize> {
        0..self.code.loops.len().min(MAX_LOOPS)
    }

    /// Runs from states that these invariants allow too.
    fn detours_within(&self, chosen: &[&Invariant], seed: u64) -> Vec<Trace> {
        let (runner, id, wanted) = (self.code.runner, self.code.id, self.budget.detours);
        let of_loop = |at: usize| {
            let own = chosen.iter().filter(|it| it.at == at);
            let texts: Vec<String> = own.map(|it| it.term.to_string()).collect();
            let expressions = runner.expressions(id, Site::Loop(at), &texts);
            let admits = |state: &State| {
                let mut values = (0..texts.len()).map(|it| expressions.value(it, state));
                values
                    .find(|it| *it != Observed::Bool(true))
                    .is_none_or(|it| it == Observed::Undefined)
            };
            let detours = Detours {
                at,
                wanted,
                attempts: ATTEMPTS_PER_DETOUR * wanted,
                seed,
                admits: &admits,
            };
            runner.detours(id, &self.traces, detours)
        };
        self.loops().flat_map(of_loop).collect()
    }

    /// The invariants for the member as it stands, with `goals` as further postconditions.
    pub fn plan(&self, goals: &[Term]) -> Plan {
        if self.code.loops.is_empty() {
            return Plan { is_promising: true, ..Plan::default() };
        }
        let mut table = self.table(goals);
        // Few detours step past a counter's end and keep all else true, so its bounds go in anyway.
        let is_bound = |at: &usize| {
            let Invariant { at, term } = &table.invariants[*at];
            let each = &self.code.loops[*at];
            !each.is_for
                && each.invariants.is_empty()
                && each.counters.first().and_then(|it| it.bounds()).as_ref() == Some(term)
        };
        let bounds: Vec<usize> = (0..table.rows.len()).filter(is_bound).collect();
        table.add(self.steps(goals, self.detours()));
        let mut cover = table.solve(&bounds);
        // A claim may rule out the first detours by luck, so further ones are aimed past it.
        for seed in 1..=self.budget.refinements as u64 {
            let chosen: Vec<&Invariant> =
                cover.rows.iter().map(|it| &table.invariants[*it]).collect();
            let mut found = self.steps(goals, &self.detours_within(&chosen, seed));
            found.retain(self.breaks(&chosen));
            if found.is_empty() {
                break;
            }
            found.truncate(NEW_DETOURS);
            table.add(found);
            cover = table.solve(&bounds);
        }
        let Table { invariants, rows, steps, .. } = &table;
        let (problem, is_promising) = (Problem::new(rows, steps), cover.open == 0);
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
            hints: hints::for_invariants(self.code, chosen, &self.traces),
            pool: additions(pool.into_iter().take(POOL.max(cover.rows.len())).collect()),
            additions: additions(cover.rows),
            is_promising,
            ..Plan::default()
        }
    }

    fn steps(&self, goals: &[Term], detours: &[Trace]) -> Vec<Detour> {
        let texts: Vec<String> = goals.iter().map(Term::to_string).collect();
        let goals = self.code.runner.expressions(self.code.id, Site::Exit, &texts);
        let fails = |state: &State| {
            (0..texts.len()).any(|at| {
                matches!(goals.value(at, state), Observed::Bool(false) | Observed::Undefined)
            })
        };
        let step = |Trace { visits, ending }: &Trace| {
            let is_wrong = match ending {
                Ending::Exit(state) => fails(state),
                Ending::Broken(_) => true,
                Ending::Unknown => false,
            };
            let later = self.loops().filter_map(|at| visits[1..].iter().find(|it| it.at == at));
            let visits = [&visits[0]].into_iter().chain(later.filter(|_| !is_wrong));
            Detour { is_wrong, states: visits.map(|it| (it.at, it.state.clone())).collect() }
        };
        detours.iter().map(step).collect()
    }

    /// Whether a detour shows that the invariants do not prove the member.
    fn breaks(&self, chosen: &[&Invariant]) -> impl Fn(&Detour) -> bool {
        let read = |it: &&Invariant| {
            (
                it.at,
                self.code.runner.expressions(
                    self.code.id,
                    Site::Loop(it.at),
                    &[it.term.to_string()],
                ),
            )
        };
        let claims: Vec<_> = chosen.iter().map(read).collect();
        move |detour| {
            let fails = |(at, state): &(usize, State)| {
                let mut own = claims.iter().filter(|it| it.0 == *at);
                own.any(|it| {
                    matches!(it.1.value(0, state), Observed::Bool(false) | Observed::Undefined)
                })
            };
            detour.is_wrong || detour.states.iter().any(fails)
        }
    }

    /// The claims that held at each loop.
    fn table(&self, goals: &[Term]) -> Table<'p> {
        let (code, mut table) = (self.code, Table::default());
        let goals = [goals, &code.clauses(ClauseKind::Ensures)].concat();
        for at in self.loops() {
            let visits = self.traces.iter().flat_map(|it| &it.visits).filter(|it| it.at == at);
            let reached: Vec<&State> = visits.map(|it| &it.state).collect();
            let reached = runs::mixed(
                &spread(&reached, self.budget.states).copied().cloned().collect::<Vec<_>>(),
            );
            let inherited = self.inherited(at, &table.invariants);
            let found = candidates::candidates(
                code,
                at,
                &goals,
                &inherited,
                &reached,
                self.budget.is_broad,
            );
            let guards = candidates::guards(&code.loops[at]);
            let mut claims =
                Claims::sift(code.runner, (code.id, Site::Loop(at)), guards, found, &reached);
            claims.keep_cheapest(if self.budget.is_broad { 2 * MAX_CLAIMS } else { MAX_CLAIMS });
            table.add_loop(claims, &goals);
        }
        table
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
