//! Running a member on inputs that its precondition shuts out.

use crate::explore::changes::{Palette, interleave, replaced};
use crate::inputs::{Generator, Input, build, conjuncts, input_types};
use crate::machine::{Checks, Machine, Stop};
use crate::runner::Runner;
use crate::value::{Heap, Value};
use mutator_model::{Edit, Values};
use mutator_syntax::ast::MemberId;
use std::collections::BTreeSet;

/// How many allowed inputs are changed, and how many changed ones are tried.
const STARTS: usize = 10;
const NEARBY: usize = 150;

/// What runs say about a member whose precondition has lost a part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relaxed {
    /// Every run on the inputs that this lets in passed, and this is the simplest of them.
    Runs(Values),
    /// No new input was found, although the part can be false.
    Implied,
    /// A run breaks something, nothing could be run, or the part is true for every input.
    Inconclusive,
}

impl Runner<'_> {
    /// Inputs of the right types that differ from an allowed one in one place. Simplest first.
    fn nearby_inputs(&self, member: MemberId) -> Vec<Input> {
        let (library, allowed) = (&self.library, self.inputs(member));
        let (palette, types) = (Palette::new(library), input_types(library, member));
        let mut generator =
            Generator::of_plans(library, member, fastrand::Rng::with_seed(library.options.seed));
        let mut lists = Vec::new();
        // A bound in the precondition is crossed only by a number next to it.
        let numbers = self.constants(member).numbers.iter();
        let edges = numbers.flat_map(|it| [*it, it.saturating_add(1), it.saturating_sub(1)]);
        let edges: Vec<Value> = edges.map(Value::int).collect();
        for start in allowed.iter().step_by(allowed.len().div_ceil(STARTS).max(1)) {
            for (at, plan) in
                start.plans.iter().enumerate().filter(|(at, plan)| *at > 0 || **plan != Value::Null)
            {
                let drawn =
                    (0..NEARBY / STARTS).filter_map(|_| generator.value(&types[at])).collect();
                let edges = if matches!(plan, Value::Int(_)) { edges.clone() } else { Vec::new() };
                let changes =
                    interleave(vec![palette.changes(plan, &types[at]), drawn, edges]).into_iter();
                lists.push(
                    changes.take(NEARBY).map(|new| replaced(&start.plans, at, new)).collect(),
                );
            }
        }
        let (mut seen, mut steps_left) = (BTreeSet::new(), library.options.steps / 2);
        let built = |plans: Vec<Value>| {
            let mut machine = Machine::new(library, &[], Heap::default(), 0);
            machine.limit_steps(steps_left);
            let input = build(&mut machine, library, member, &plans, 0).ok();
            steps_left = machine.steps_left();
            input
        };
        let distinct = interleave(lists).into_iter().filter(|plans| seen.insert(plans.clone()));
        let mut inputs: Vec<Input> = distinct.take(NEARBY).filter_map(built).collect();
        inputs.sort_by_cached_key(|input| input.complexity(library));
        inputs
    }

    /// Runs the member, with every check, on inputs that only its edited precondition allows.
    pub fn run_relaxed(&self, member: MemberId, edit: &Edit) -> Relaxed {
        let patch = self.library.patch(std::slice::from_ref(edit)).unwrap_or_default();
        if patch.is_empty() {
            return Relaxed::Inconclusive;
        }
        let code = self.library.code(member);
        let mut parts = conjuncts(&code.requires);
        parts.retain(|part| edit.span().covers(part.span));
        let nearby = self.nearby_inputs(member);
        let (mut simplest, mut can_be_false, mut steps_left) =
            (None, false, self.library.options.steps / 2);
        let mut is_new = false;
        for input in &nearby {
            let mut machine = self.machine(&patch, input, Checks::All);
            machine.limit_steps(steps_left.min(self.library.options.steps / 16));
            let allowed = machine.steps_left();
            let is_false = machine.before(code, &input.values, |machine| {
                Ok(parts.iter().any(|part| matches!(machine.holds(part), Ok(false))))
            });
            let is_false = is_false.unwrap_or(false);
            can_be_false |= is_false;
            let admitted = if is_false { machine.admits(member, &input.values) } else { Ok(false) };
            if !matches!(admitted, Ok(false)) {
                is_new = true;
                let is_admitted = matches!(admitted, Ok(true))
                    && self.contract(member).admits(input) == Some(false);
                match admitted.and_then(|_| machine.run(member, &input.values)) {
                    Ok(_) if is_admitted => simplest = simplest.or(Some(input)),
                    Err(Stop::Failed(_)) => return Relaxed::Inconclusive,
                    // Outside a precondition, a run that never ends is a usual fault.
                    Err(Stop::Limit(_)) if simplest.is_none() => return Relaxed::Inconclusive,
                    _ => {}
                }
            }
            steps_left -= allowed - machine.steps_left();
        }
        match simplest {
            Some(input) => Relaxed::Runs(self.show_input(member, input)),
            None if can_be_false && !is_new => Relaxed::Implied,
            None => Relaxed::Inconclusive,
        }
    }
}
