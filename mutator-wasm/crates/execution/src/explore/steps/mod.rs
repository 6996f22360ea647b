//! Predicates that relate a state to the next one, and what they leave free.

mod shape;

pub use shape::Step;

use super::Contract;
use super::changes::{Palette, part_types, replaced};
use super::parts::Parts;
use super::solve::{Miss, Solver};
use crate::code::{Body, Code};
use crate::inputs::{Input, complexity, conjuncts, input_types};
use crate::lower;
use crate::machine::Comparison;
use crate::runner::{Outcome, Runner};
use crate::value::Value;
use mutator_model::{Values, Witness};
use mutator_syntax::ast::BinaryOp::{Ge, Gt, Le, Lt, Ne};
use mutator_syntax::ast::MemberId;
use mutator_types::Ty;

const STARTS: usize = 30;
const ATTEMPTS: usize = 120;
const CHANGES: usize = 30;
/// What it costs, in steps, to make new candidates after one got further than the last.
const CLIMB: u64 = 1000;

/// A field of the next state that a step does not settle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FreePart {
    /// Such as `h.open`.
    pub name: String,
    /// The other inputs, and two next states that the step allows.
    pub witness: Witness,
}

impl Runner<'_> {
    /// Whether some input was found on which the predicate is true.
    pub fn can_step(&self, member: MemberId) -> bool {
        match self.as_method(member) {
            Some(method) => method.transitions().next().is_some(),
            None => self.contract(member).true_inputs().next().is_some(),
        }
    }

    /// The fields of the next state that a step leaves open, on some state where it can be taken.
    /// A step that names a choice, or lists the cases, has settled the field.
    pub fn free_parts(&self, member: MemberId) -> Vec<FreePart> {
        let own = self.own_free_parts(member);
        if own.is_empty() {
            return own;
        }
        // A fault in one step shows again in every step that is built from it.
        let used = self.resolution().dependencies(self.program()).with_used(&[member]);
        let is_inherited = used[1..].iter().any(|id| !self.own_free_parts(*id).is_empty());
        if is_inherited { Vec::new() } else { own }
    }

    fn own_free_parts(&self, member: MemberId) -> Vec<FreePart> {
        let Some(step) = self.step(member).filter(|_| self.is_whole_step(member)) else {
            return Vec::new();
        };
        let all: Vec<FreePart> = if let Some(method) = self.as_method(member) {
            method.transitions().flat_map(|(input, next)| method.free_in(input, &next)).collect()
        } else {
            let contract = self.contract(member);
            let mut inputs: Vec<Input> = contract.true_inputs().collect();
            inputs.sort_by_cached_key(|input| input.complexity(&self.library));
            let places =
                inputs.iter().flat_map(|input| step.pairs.iter().map(move |it| (input, it)));
            places.flat_map(|(input, [_, next])| contract.free_on(input, *next)).collect()
        };
        let mut found: Vec<FreePart> = Vec::new();
        for part in all {
            if found.iter().all(|known| known.name != part.name) {
                found.push(part);
            }
        }
        found
    }

    /// A `twostate` predicate says the same as a method that may change what the predicate reads,
    /// and has its body as a postcondition.
    fn as_method(&self, id: MemberId) -> Option<Contract<'_>> {
        self.library.code(id).is_two_state.then_some(())?;
        let (member, tables) = (self.program().member(id), self.resolution().member(id));
        let mut code = lower::member(&self.library, id, member, tables);
        let Body::Expr(body) = std::mem::take(&mut code.body) else { return None };
        let (modifies, ensures, results) =
            (std::mem::take(&mut code.reads), vec![body], Vec::new());
        Some(self.contract_of(id, Code { is_method: true, modifies, ensures, results, ..code }))
    }
}

impl Contract<'_> {
    /// Inputs that make the predicate true. A step starts from a next state that changes nothing.
    pub(super) fn true_inputs(&self) -> impl Iterator<Item = Input> {
        let library = &self.runner.library;
        let pairs = self.runner.states(self.member).map(|step| step.pairs).unwrap_or_default();
        let give_up = self.spent() + library.options.steps;
        let inputs = self.runner.inputs(self.member);
        let starts = inputs.iter().step_by(inputs.len().div_ceil(STARTS).max(1));
        starts.take_while(move |_| self.spent() < give_up).filter_map(move |start| {
            let mut plans = start.plans.clone();
            for [current, next] in &pairs {
                plans[*next] = plans[*current].clone();
            }
            let (palette, types) = (self.palette_of_plans(), input_types(library, self.member));
            let precondition = conjuncts(&self.code().requires);
            let solver =
                Solver { palette: &palette, types: &types, attempts: ATTEMPTS, blind: true };
            let mut furthest = 0;
            solver.solve(plans, |plans| {
                (self.spent() < give_up).then_some(()).ok_or_else(Miss::default)?;
                let input = self.built(plans, start.seed).ok_or_else(Miss::default)?;
                let admitted = self.trial(&input, None, &precondition).into_result();
                admitted.map_err(|_| Miss::default())?;
                let before = self.spent();
                let mut trial = self.body_trial(&input);
                // A false `s.open` makes no comparison, so the steps tell how far it got.
                trial.passed = (self.spent() - before) as usize;
                if trial.passed > furthest {
                    furthest = trial.passed;
                    self.spend(CLIMB);
                }
                trial.into_result().map(|()| input)
            })
        })
    }

    /// For a predicate that was made a method: states, each with a next one.
    fn transitions(&self) -> impl Iterator<Item = (&Input, Outcome)> {
        let give_up = self.spent() + self.runner.library.options.steps;
        let inputs = self.runner.inputs(self.member);
        let (small, large) = inputs.split_at(inputs.len() / 8);
        let starts = small.iter().chain(large.iter().step_by(large.len().div_ceil(STARTS).max(1)));
        let starts = starts.take_while(move |_| self.spent() < give_up);
        starts.filter_map(|it| Some((it, self.some_outcome(it, None, &self.promises())?)))
    }

    /// Whether a step was true twice for the same reasons. Only a bound, or an invariant, may have
    /// seen other values.
    fn is_same_case(&self, trials: [&[Comparison]; 2]) -> bool {
        let program = self.runner.program();
        let is_in_step = |comparison: &&Comparison| {
            let home = program.member_at(comparison.span.start);
            home.is_none_or(|id| {
                !self.runner.contract(id).is_predicate() || self.runner.states(id).is_some()
            })
        };
        let [first, second] = trials.map(|all| all.iter().filter(is_in_step).collect::<Vec<_>>());
        let is_same = |(a, b): (&&Comparison, &&Comparison)| {
            let is_bound = matches!(a.op, Lt | Le | Gt | Ge | Ne);
            a == b || (is_bound && (a.span, a.truth) == (b.span, b.truth))
        };
        first.len() == second.len() && first.iter().zip(&second).all(is_same)
    }

    /// What is free in the input at this position, which holds a next state.
    fn free_on(&self, input: &Input, position: usize) -> Vec<FreePart> {
        let (runner, library) = (self.runner, &self.runner.library);
        let (types, known) = (input_types(library, self.member), self.body_trial(input));
        let (state, next) = (&types[position], &input.plans[position]);
        let mut palette = Palette::new(library);
        input.plans.iter().zip(&types).for_each(|(it, ty)| palette.add_all(it, ty, &input.heap));
        let is_record = matches!(next, Value::Data(data) if !data.fields.is_empty());
        let (fields, types) = match is_record {
            true => (next.parts(), part_types(library, next, state)),
            false => (vec![next.clone()], vec![state.clone()]),
        };
        let name = runner.input_names(self.member)[position];
        let free = |(at, (field, ty)): (usize, (&Value, &Ty))| {
            let other = simplest_changes(&palette, field, ty).into_iter().find_map(|value| {
                let other =
                    if is_record { next.with_parts(replaced(&fields, at, value)) } else { value };
                let other = self.built(&replaced(&input.plans, position, other), input.seed)?;
                let trial = self.body_trial(&other);
                (trial.truth == Some(true)
                    && self.admits(&other) == Some(true)
                    && self.is_same_case([&known.comparisons, &trial.comparisons]))
                .then_some(other)
            })?;
            let [mut inputs, second] = [input, &other].map(|it| runner.show_input(self.member, it));
            let original = Values::from_iter([inputs.shift_remove_entry(name)?]);
            let mutant = second.into_iter().filter(|(key, _)| key == name).collect();
            let name = name.to_owned() + &self.path_to_difference(next, &other.plans[position]);
            (original != mutant).then_some(())?;
            Some(FreePart { name, witness: Witness { inputs, original, mutant } })
        };
        fields.iter().zip(&types).enumerate().filter_map(free).collect()
    }

    /// Such as `.door.locked`.
    fn path_to_difference(&self, left: &Value, right: &Value) -> String {
        let (Value::Data(a), Value::Data(b)) = (left, right) else { return String::new() };
        let differing = (0..a.fields.len()).filter(|at| a.fields.get(*at) != b.fields.get(*at));
        let (Some(ty), [at]) = (a.ty, &differing.collect::<Vec<_>>()[..]) else {
            return String::new();
        };
        let name = &self.runner.library.constructors(ty)[a.constructor].fields[*at].name.text;
        if a.constructor != b.constructor || name.is_empty() {
            return String::new();
        }
        format!(".{name}{}", self.path_to_difference(&a.fields[*at], &b.fields[*at]))
    }

    /// What is free in a next heap.
    fn free_in(&self, input: &Input, next: &Outcome) -> Vec<FreePart> {
        let (parts, palette) = (Parts::of(self, input, next), self.palette(input, next));
        let promises = self.promises();
        let known = self.trial(input, Some(next), &promises);
        let shown = |state: &Outcome| {
            let input = Input { heap: state.heap.clone(), ..input.clone() };
            self.runner.show_input(self.member, &input)
        };
        let apart = |values: &Values, other: &Values| -> Values {
            values.clone().into_iter().filter(|(key, it)| other.get(key) != Some(it)).collect()
        };
        let free = |at: usize| {
            let changes = simplest_changes(&palette, &parts.values[at], &parts.types[at]);
            let other = changes.into_iter().find_map(|value| {
                let other = parts.outcome(&replaced(&parts.values, at, value))?;
                let trial = self.trial(input, Some(&other), &promises);
                (trial.truth == Some(true)
                    && self.is_same_case([&known.comparisons, &trial.comparisons]))
                .then_some(other)
            })?;
            let (first, second) = (shown(next), shown(&other));
            let (original, mutant) = (apart(&first, &second), apart(&second, &first));
            let inputs = self.runner.show_input(self.member, input);
            let name = original.keys().next()?.clone();
            Some(FreePart { name, witness: Witness { inputs, original, mutant } })
        };
        parts.leads().filter_map(free).collect()
    }
}

fn simplest_changes(palette: &Palette, value: &Value, ty: &Ty) -> Vec<Value> {
    let mut changes = palette.changes(value, ty);
    changes.truncate(CHANGES);
    changes.sort_by_cached_key(complexity);
    changes
}
