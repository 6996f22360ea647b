//! The claims that held at the heads of loops, with their truth in the states of detours.

use crate::claims::{Claims, Truth};
use crate::cover::{Cover, Problem, Row, Step};
use crate::patch::{Addition, Role};
use crate::term::{Op, Term};
use mutator_execution::State;

/// A claim that held at a loop's head.
pub struct Invariant {
    pub at: usize,
    pub term: Term,
}

pub struct Detour {
    /// Its run breaks a check or a postcondition.
    pub is_wrong: bool,
    /// Where it starts, then where it next comes to each loop, each with that loop.
    pub states: Vec<(usize, State)>,
}

#[derive(Default)]
pub struct Table<'r> {
    /// For each loop.
    claims: Vec<Claims<'r>>,
    /// One for each row.
    pub invariants: Vec<Invariant>,
    pub rows: Vec<Row>,
    pub steps: Vec<Step>,
    state_count: usize,
}

impl<'r> Table<'r> {
    /// All loops come before the first detour.
    pub fn add_loop(&mut self, mut claims: Claims<'r>, goals: &[Term]) {
        let called: Vec<&Op> = goals
            .iter()
            .flat_map(Term::parts)
            .filter(|it| it.is_user_call())
            .map(|it| &it.op)
            .collect();
        for claim in std::mem::take(&mut claims.held) {
            if let Some(term) = claims.term(&claim) {
                // Dafny cannot get from a closed form to the function that a goal speaks of.
                let is_near_goal = term.parts().iter().any(|it| called.contains(&&it.op));
                let cost = if is_near_goal { claim.cost * 2 / 3 } else { claim.cost };
                self.invariants.push(Invariant { at: self.claims.len(), term });
                self.rows.push(Row { cost, truths: Vec::new() });
                claims.held.push(claim);
            }
        }
        self.claims.push(claims);
    }

    pub fn add(&mut self, detours: Vec<Detour>) {
        let mut states = Vec::new();
        for Detour { is_wrong, states: own } in detours {
            let state = self.state_count;
            self.state_count += own.len();
            self.steps.push(Step {
                state,
                is_wrong,
                next: (state + 1..self.state_count).collect(),
            });
            states.extend(own);
        }
        let mut rows = self.rows.iter_mut();
        for (at, claims) in self.claims.iter().enumerate() {
            let own: Vec<State> =
                states.iter().filter(|it| it.0 == at).map(|it| it.1.clone()).collect();
            for (truths, row) in claims.table(&own).into_iter().zip(&mut rows) {
                let mut truths = truths.into_iter();
                let cell = |(of, _): &(usize, State)| {
                    if *of == at { truths.next().unwrap_or(Truth::True) } else { Truth::True }
                };
                row.truths.extend(states.iter().map(cell));
            }
        }
    }

    /// With the rows `wished`, unless they leave more open.
    pub fn solve(&self, wished: &[usize]) -> Cover {
        let problem = Problem::new(&self.rows, &self.steps);
        let with = problem.solve(wished, &[]);
        let without = (with.open > 0 && !wished.is_empty()).then(|| problem.solve(&[], &[]));
        without.filter(|it| it.open < with.open).unwrap_or(with)
    }
}

impl Invariant {
    pub fn addition(&self, row: &Row) -> Addition {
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
