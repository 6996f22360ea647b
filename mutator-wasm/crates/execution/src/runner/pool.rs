//! The inputs of a member, with what the original did on each.

use super::Runner;
use crate::code::{Body, Code};
use crate::inputs::{Input, Source, build};
use crate::machine::{Checks, Coverage, Failure, Machine, Run, Stop};
use crate::value::{Heap, Value};
use mutator_syntax::ast::MemberId;
use std::collections::BTreeSet;
use std::sync::OnceLock;

/// Failed draws in a row after which a precondition is given up.
const PATIENCE: usize = 60;

/// The state in which a run ended.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) results: Vec<Value>,
    pub(crate) heap: Heap,
}

/// An input on which the original passed.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub input: Input,
    pub outcome: Outcome,
    pub steps: u64,
    pub chose: bool,
    /// Of the input as it is shown.
    pub complexity: usize,
    coverage: Coverage,
    /// What the original can be seen to do, under all its choices. Empty if that is not known.
    pub behaviours: OnceLock<Vec<Vec<Value>>>,
}

#[derive(Default)]
pub(super) struct Pool {
    pub cases: Vec<Case>,
    pub satisfying: usize,
    pub failure: Option<(Input, Failure)>,
    obstacle: Option<&'static str>,
}

impl Pool {
    /// Why it has no cases.
    pub fn reason(&self) -> String {
        match (&self.failure, self.obstacle) {
            (Some(_), _) => "the original fails its own checks".into(),
            (_, Some(obstacle)) => format!("execution stopped at {obstacle}"),
            _ => "no input was found that satisfies the precondition".into(),
        }
    }

    /// Simplest first, except that inputs which take a new path through the code go before the
    /// rest. Most mutants then die on one of the first few.
    fn arrange(&mut self) {
        self.cases.sort_by_key(|case| case.complexity);
        let mut seen = Coverage::default();
        let (novel, rest): (Vec<Case>, Vec<Case>) =
            self.cases.drain(..).partition(|case| seen.absorb(&case.coverage));
        self.cases = novel.into_iter().chain(rest).collect();
    }
}

struct Recipe {
    inputs: usize,
    largest: usize,
    checks: Checks,
    steps: u64,
}

impl Runner<'_> {
    pub(super) fn kill_pool(&self, member: MemberId) -> &Pool {
        let options = &self.library.options;
        let recipe = Recipe {
            inputs: options.kill_inputs,
            largest: 6,
            checks: Checks::All,
            steps: 2 * options.steps,
        };
        self.kill_pools[member.0].get_or_init(|| self.fill(member, &recipe, BTreeSet::new()))
    }

    fn witness_pool(&self, member: MemberId) -> &Pool {
        let options = &self.library.options;
        let recipe = Recipe {
            inputs: options.witness_inputs,
            largest: 12,
            checks: Checks::Results,
            steps: 3 * options.steps,
        };
        self.witness_pools[member.0].get_or_init(|| {
            let known = self.kill_pool(member).cases.iter().map(|case| case.input.plans.clone());
            self.fill(member, &recipe, known.collect())
        })
    }

    /// The larger inputs are made only if the iterator gets that far.
    pub(super) fn all_cases(&self, member: MemberId) -> impl Iterator<Item = &Case> {
        let first = self.kill_pool(member);
        let second = first.failure.is_none().then_some(member).into_iter();
        first.cases.iter().chain(second.flat_map(|member| &self.witness_pool(member).cases))
    }

    fn fill(&self, member: MemberId, recipe: &Recipe, mut seen: BTreeSet<Vec<Value>>) -> Pool {
        let (mut pool, code) = (Pool::default(), self.library.code(member));
        if let Body::Unsupported(reason) = code.body {
            return Pool { obstacle: Some(reason), ..pool };
        }
        let mut source =
            Source::new(&self.library, member, self.library.options.seed ^ recipe.largest as u64);
        let (mut misses, mut chooses, mut spent) = (0, false, 0);
        let patience = if code.params.is_empty() && code.is_static { 1 } else { PATIENCE };
        for draw in 0..4 * recipe.inputs {
            if pool.cases.len() >= recipe.inputs
                || misses > patience
                || spent + source.spent / 2 > recipe.steps
            {
                break;
            }
            // Sizes go round, so that a budget that runs out early has seen large inputs too.
            let size = 1 + (draw / 2) % recipe.largest + misses / 12;
            let input =
                source.draw(size).filter(|input| seen.insert(input.plans.clone()) || chooses);
            misses = if input.is_some() { 0 } else { misses + 1 };
            let Some(input) = input else { continue };
            pool.satisfying += 1;
            // The first run may be the only one, so it may take all the steps that the options allow.
            let limit = if pool.satisfying == 1 { recipe.steps } else { recipe.steps / 24 };
            match self.run_original(member, &input, recipe.checks, limit) {
                (Ok(case), steps) => {
                    (chooses, spent) = (chooses || case.chose, spent + steps);
                    pool.cases.push(case);
                }
                (Err(Stop::Failed(failure)), _) => {
                    return Pool { cases: Vec::new(), failure: Some((input, *failure)), ..pool };
                }
                (Err(stop), steps) => {
                    (pool.obstacle, spent) = (Some(stop.reason()), spent + steps / 2)
                }
            }
        }
        pool.obstacle = pool.obstacle.or(source.obstacle);
        pool.arrange();
        pool
    }

    pub(crate) fn machine<'m>(
        &'m self,
        patch: &'m [Code],
        input: &Input,
        checks: Checks,
    ) -> Machine<'m> {
        let mut machine = Machine::new(&self.library, patch, input.heap.clone(), input.seed);
        machine.checks = checks;
        machine.look_from(input.member);
        machine
    }

    fn run_original(
        &self,
        member: MemberId,
        input: &Input,
        checks: Checks,
        limit: u64,
    ) -> (Run<Case>, u64) {
        let mut machine = self.machine(&[], input, checks);
        machine.limit_steps(limit);
        let allowed = machine.steps_left();
        let results = machine.run(member, &input.values);
        let steps = allowed - machine.steps_left();
        let case = results.map(|results| Case {
            input: input.clone(),
            outcome: Outcome { results, heap: machine.heap.clone() },
            steps,
            chose: machine.choices.any_made(),
            complexity: input.complexity(&self.library),
            coverage: machine.coverage,
            behaviours: OnceLock::new(),
        });
        (case, steps)
    }

    /// The case for other plans, if they satisfy the precondition and the original passes.
    pub(super) fn variant(
        &self,
        member: MemberId,
        of: &Case,
        plans: &[Value],
        checks: Checks,
    ) -> Option<Case> {
        let mut machine = Machine::new(&self.library, &[], Heap::default(), of.input.seed);
        let input = build(&mut machine, &self.library, member, plans, of.input.seed).ok()?;
        machine.admits(member, &input.values).ok().filter(|admitted| *admitted)?;
        self.run_original(member, &input, checks, 4 * of.steps + 2000).0.ok()
    }

    /// Unknown if a mutated function has put the input outside the precondition.
    pub(super) fn run_mutant<'m>(
        &'m self,
        member: MemberId,
        patch: &'m [Code],
        case: &Case,
        checks: Checks,
    ) -> (Run<Vec<Value>>, Machine<'m>) {
        let mut machine = self.machine(patch, &case.input, checks);
        machine.limit_steps(16 * case.steps + self.library.options.steps / 16);
        let values = &case.input.values;
        let admitted = if patch.iter().all(|code| code.is_method) {
            Ok(true)
        } else {
            machine.admits(member, values)
        };
        let results = match admitted {
            Ok(true) => machine.run(member, values),
            Ok(false) => Err(Stop::Unknown("an input that the mutant's precondition rules out")),
            Err(stop) => Err(stop),
        };
        (results, machine)
    }
}
