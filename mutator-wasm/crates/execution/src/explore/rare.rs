//! The search for a rare case, such as a spec that is silent only when `key == 404` occurs twice.
//!
//! It is a fuzzer that is guided by coverage. An input that makes some comparison go a new way is
//! kept, and is changed in ways that may turn the comparisons that have gone only one way so far.

use super::Contract;
use super::aim::{Aim, MAX_LENGTH, edge, is_list, number, with_items};
use super::changes::{Palette, distinct, interleave, replaced};
use super::inputs::{Side, is_on_edge, side};
use crate::inputs::{Input, conjuncts, input_types};
use crate::machine::Comparison;
use crate::runner::Outcome;
use crate::value::{Int, Value};
use mutator_syntax::ast::BinaryOp;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A whole search takes at most the steps of this many runs.
const RUNS: u64 = 40;
const SEEDS: usize = 32;
const OUTCOMES: usize = 40;
/// From how many inputs one side of a comparison is aimed at.
const TRIES_PER_SIDE: usize = 3;
const CHANGES_PER_TRY: usize = 32;
const MENDS: usize = 6;
const MAX_UNITS: usize = 4;
/// A comparison with a smaller constant that goes only one way is likely a tautology.
const LARGE: i64 = 100;

/// What a search for a rare case came to.
#[derive(Default)]
pub struct Rare {
    /// With its outcome, where the search is for one.
    pub found: Option<(Input, Option<Outcome>)>,
    /// The contract has a threshold of its own that no input crossed, such as `|s| < 1000000`, so
    /// the search says nothing of what lies beyond it.
    pub is_incomplete: bool,
}

/// Either what is sought, or the comparisons that stood in the way.
type Attempt = Result<Option<Outcome>, Vec<Comparison>>;

impl Contract<'_> {
    /// Looks for an input that this precondition allows, and that of `other` does not.
    pub fn rare_input(&self, other: &Self) -> Rare {
        let mut own = Coverage::default();
        let (found, coverage) = self.fuzz(other, &[], &mut |input| {
            own.note(&self.trial(input, None, &conjuncts(&self.code().requires)).comparisons);
            let trial = other.trial(input, None, &conjuncts(&other.code().requires));
            let is_turned_away = trial.truth == Some(false) || other.admits(input) == Some(false);
            if is_turned_away { Ok(None) } else { Err(trial.comparisons) }
        });
        Rare { found, is_incomplete: coverage.has_threshold_unlike(&own) }
    }

    /// Looks for an outcome that this contract accepts, and `other` rejects. The starts are inputs
    /// that may be close to one.
    pub fn rare_outcome(&self, other: &Self, starts: &[Input]) -> Rare {
        self.rare_among(other, starts, &|input, _, outcome| {
            other.accepts(input, outcome) == Some(false)
        })
    }

    /// Looks for an accepted outcome that is not the code's.
    pub fn rare_second_outcome(&self) -> Rare {
        self.rare_among(self, &[], &|input, own, outcome| {
            own.is_some_and(|own| self.runner.differ(self.member, input, own, outcome))
        })
    }

    /// Looks for an input on which the code of `other` does something else than this member's.
    pub fn rare_deviation(&self, other: &Self) -> Option<Input> {
        let (found, _) =
            self.fuzz(other, &[], &mut |input| match (self.run(input), other.run(input)) {
                (Some((a, _)), Some((b, _))) if self.runner.differ(self.member, input, &a, &b) => {
                    Ok(None)
                }
                _ => Err(other.body_trial(input).comparisons),
            });
        found.map(|(input, _)| input)
    }

    /// `is_wrong` is given the code's outcome, and then the one to judge.
    fn rare_among(
        &self,
        other: &Self,
        starts: &[Input],
        is_wrong: &dyn Fn(&Input, Option<&Outcome>, &Outcome) -> bool,
    ) -> Rare {
        let (mut own, mut known) = (Coverage::default(), Coverage::default());
        let (found, _) = self.fuzz(other, starts, &mut |input| {
            if other.admits(input) != Some(true) {
                return Err(Vec::new());
            }
            let by_code = other.run(input).or_else(|| self.run(input)).map(|(outcome, _)| outcome);
            let near =
                by_code.clone().or_else(|| other.some_outcome(input, None, &other.promises()));
            let outcomes = self.runner.candidates(self.member, input, near.as_ref());
            self.spend(4 * outcomes.len() as u64 * input_size(input));
            // The first few, and an even share of the rest.
            let (first, rest) = outcomes.split_at(outcomes.len().min(OUTCOMES / 2));
            let rest = rest.iter().rev().step_by(rest.len().div_ceil(OUTCOMES / 2).max(1));
            let (mut made, mut is_mended) = (Vec::new(), false);
            let counts = |outcome: &Outcome| {
                is_wrong(input, by_code.as_ref(), outcome)
                    && self.accepts(input, outcome) == Some(true)
            };
            for outcome in near.iter().chain(first).chain(rest) {
                let trial = self.trial(input, Some(outcome), &self.promises());
                own.note(&trial.comparisons);
                if !is_wrong(input, by_code.as_ref(), outcome) {
                    continue;
                }
                if trial.truth == Some(true) && self.accepts(input, outcome) == Some(true) {
                    return Ok(Some(outcome.clone()));
                }
                // The spec may accept one far-off result, which its own comparisons point to.
                if !is_mended && trial.comparisons.last().is_some_and(is_far) {
                    is_mended = true;
                    let promises = self.promises();
                    let mended =
                        self.some_outcome_within(input, Some(outcome), &promises, MENDS, &counts);
                    if mended.is_some() {
                        return Ok(mended);
                    }
                }
                made.extend(trial.comparisons);
            }
            if let Some(outcome) = near.as_ref().filter(|_| !std::ptr::eq(self, other)) {
                known.note(&other.trial(input, Some(outcome), &other.promises()).comparisons);
            }
            Err(made)
        });
        // A bound on a result is reached only by an outcome that an earlier clause may reject.
        for input in self.runner.inputs(self.member).iter().take(2) {
            let near = self.run(input).map(|(outcome, _)| outcome);
            for outcome in self.runner.candidates(self.member, input, near.as_ref()) {
                for promise in self.promises() {
                    own.note(&self.trial(input, Some(&outcome), &[promise]).comparisons);
                }
            }
        }
        Rare { found, is_incomplete: own.has_threshold_unlike(&known) }
    }

    /// Goes through inputs of this member. The steps of `other` count as well.
    fn fuzz(
        &self,
        other: &Self,
        starts: &[Input],
        attempt: &mut dyn FnMut(&Input) -> Attempt,
    ) -> (Option<(Input, Option<Outcome>)>, Coverage) {
        let library = &self.runner.library;
        let (palette, types) = (Palette::new(library), input_types(library, self.member));
        let precondition = conjuncts(&self.code().requires);
        let spent = || self.spent() + other.spent();
        let give_up = spent() + RUNS * library.options.steps;
        let inputs = self.runner.sorted_inputs(self.member);
        let (drawn, aimed) = inputs.all.split_at(inputs.drawn);
        let (first, rest) = drawn.split_at(drawn.len().min(SEEDS / 2));
        let rest = rest.iter().step_by(rest.len().div_ceil(SEEDS / 2).max(1));
        let mut waiting: VecDeque<Input> =
            first.iter().chain(rest).chain(aimed).chain(starts).cloned().collect();

        let numbers =
            [self, other].map(|it| &self.runner.constants(it.member).numbers[..]).concat();
        let mut units = distinct(numbers.into_iter().filter(|it| *it >= 10).collect());
        units.truncate(MAX_UNITS);

        let (mut coverage, mut seen) = (Coverage::default(), BTreeSet::new());
        let (mut kept, mut tries) = (VecDeque::new(), BTreeMap::<Side, usize>::new());
        // Each is a comparison that an input made, and that may still have to be turned.
        let mut leads: VecDeque<(usize, Comparison)> = VecDeque::new();
        while spent() < give_up {
            if let Some(input) = waiting.pop_front() {
                if seen.insert(input.plans.clone()) {
                    let made = match attempt(&input) {
                        Ok(outcome) => return (Some((input, outcome)), coverage),
                        Err(made) => made,
                    };
                    if coverage.note(&made) {
                        let last: BTreeMap<_, _> =
                            made.into_iter().map(|it| (side(&it), it)).collect();
                        leads.extend(last.into_values().map(|it| (kept.len(), it)));
                        kept.push_back(input);
                    }
                }
                continue;
            }
            let is_uncovered =
                |(_, it): &(usize, Comparison)| !coverage.sides.contains(&turned(it));
            let next = leads.iter().rposition(is_uncovered).unwrap_or(0);
            let Some((from, comparison)) = leads.remove(next) else { break };
            let wanted = turned(&comparison);
            let tried = tries.entry(wanted).or_default();
            // A way that was taken once may be worth taking again, from an input that differs.
            *tried += if coverage.sides.contains(&wanted) { TRIES_PER_SIDE - 1 } else { 1 };
            if *tried > TRIES_PER_SIDE + 1 {
                continue;
            }
            let from: &Input = &kept[from];
            let aim = Aim { comparison: &comparison, truth: wanted.3 };
            let changes = interleave(vec![
                aim.changes(&palette, &from.plans, &types),
                moved_together(&from.plans, &aim),
                moved_by_units(&from.plans, &aim, &units),
                stretched(&from.plans, &aim, 1),
                stretched(&from.plans, &aim, 2),
            ]);
            let changes = distinct(changes).into_iter().take(CHANGES_PER_TRY);
            waiting.extend(
                changes.filter_map(|it| self.input_meeting(from, it, &precondition, &|_| true)),
            );
        }
        (None, coverage)
    }
}

fn turned(comparison: &Comparison) -> Side {
    let (start, end, op, truth) = side(comparison);
    (start, end, op, !truth)
}

fn is_far(comparison: &Comparison) -> bool {
    let aim = Aim { comparison, truth: !comparison.truth };
    gap(&aim).is_some_and(|(_, _, step)| step.small().is_none_or(|it| it.unsigned_abs() > 2))
}

/// About how many values it holds.
fn input_size(input: &Input) -> u64 {
    input.plans.iter().map(|plan| plan.parts().len() as u64).sum::<u64>().max(1)
}

/// The two integers that are compared, and by how much the left one must grow.
fn gap(aim: &Aim) -> Option<(Int, Int, Int)> {
    let Comparison { op, left: Value::Int(left), right: Value::Int(right), .. } = aim.comparison
    else {
        return None;
    };
    let step = right.sub(left).add(&Int::Small(edge(*op, aim.truth)?));
    Some((left.clone(), right.clone(), step))
}

fn with_integers(value: &Value, change: &dyn Fn(&Int) -> Int) -> Value {
    match (value, value.parts()) {
        (Value::Int(number), _) => Value::Int(change(number)),
        (_, parts) if parts.is_empty() => value.clone(),
        (_, parts) => value.with_parts(parts.iter().map(|it| with_integers(it, change)).collect()),
    }
}

/// Moves many integers at once, so that those that were equal, or in order, still are.
fn moved_together(plans: &[Value], aim: &Aim) -> Vec<Vec<Value>> {
    let Some((left, right, step)) = gap(aim) else { return Vec::new() };
    let mut all = Vec::new();
    for (from, step) in [(left, step.clone()), (right, step.neg())] {
        let equal = |it: &Int| if *it == from { it.add(&step) } else { it.clone() };
        let changes: [&dyn Fn(&Int) -> Int; 2] = [&equal, &|it| it.add(&step)];
        for change in changes {
            let moved: Vec<Value> = plans.iter().map(|it| with_integers(it, change)).collect();
            // One of them may be an index, which has to stay.
            let integers = (0..plans.len()).filter(|at| matches!(plans[*at], Value::Int(_)));
            let but_one = integers.map(|at| replaced(&moved, at, plans[at].clone()));
            all.push([moved.clone()].into_iter().chain(but_one).collect());
        }
    }
    interleave(all)
}

/// Moves one integer parameter in multiples of a constant, which it may be divided by, and by a
/// part of the distance, since it may be multiplied.
fn moved_by_units(plans: &[Value], aim: &Aim, units: &[i64]) -> Vec<Vec<Value>> {
    let Some((_, _, step)) = gap(aim) else { return Vec::new() };
    let multiples = units.iter().map(|it| Int::Small(*it)).flat_map(|unit| {
        let rounded = step.div(&unit).map(|it| it.add(&Int::ONE).mul(&unit));
        [Some(step.mul(&unit)), rounded]
    });
    let parts = [2, 3].map(|it| step.div(&Int::Small(it)));
    let steps = multiples.chain(parts).flatten().flat_map(|it| [it.clone(), it.neg()]);
    let moved = |step: Int| {
        let integers = (0..plans.len()).filter(|at| matches!(plans[*at], Value::Int(_)));
        let moved = |at: usize| with_integers(&plans[at], &|it| it.add(&step));
        integers.map(|at| replaced(plans, at, moved(at))).collect::<Vec<_>>()
    };
    steps.flat_map(moved).collect()
}

/// Makes a list longer by `times` as much as the comparison is from turning: at its start, its middle or its
/// end, with an element that it has or with a new one.
fn stretched(plans: &[Value], aim: &Aim, times: u64) -> Vec<Vec<Value>> {
    let count = gap(aim)
        .and_then(|(_, _, step)| step.small())
        .map(|it| it.unsigned_abs().saturating_mul(times));
    let Some(count) = count.filter(|it| (2..=MAX_LENGTH as u64).contains(it)) else {
        return Vec::new();
    };
    let mut all = Vec::new();
    for (at, list) in plans.iter().enumerate().filter(|(_, plan)| is_list(plan)) {
        let items = list.parts();
        let (Some(least), Some(most)) = (items.iter().min(), items.iter().max()) else { continue };
        let beyond = |item, step| with_integers(item, &|it| it.add(&Int::Small(step)));
        for place in distinct(vec![items.len() / 2, 0, items.len()]) {
            let neighbour = items[place.min(items.len() - 1)].clone();
            let longer = distinct(vec![beyond(most, 1), neighbour, beyond(least, -1)]);
            let longer = longer.into_iter().flat_map(|filler| {
                let longer = [&items[..place], &vec![filler; count as usize], &items[place..]];
                let plans = replaced(plans, at, with_items(list, longer.concat()));
                // An index into the part that moved may have to follow it.
                let follow = |plan: &Value| match plan {
                    Value::Int(it)
                        if it.index().is_some_and(|it| (place..=items.len()).contains(&it)) =>
                    {
                        Value::Int(it.add(&Int::Small(count as i64)))
                    }
                    other => other.clone(),
                };
                let followed = plans.iter().map(follow).collect();
                [plans, followed]
            });
            all.push(longer.collect());
        }
    }
    interleave(all)
}

/// Which ways comparisons have gone.
#[derive(Default)]
struct Coverage {
    sides: BTreeSet<Side>,
    numeric: BTreeMap<(usize, usize, BinaryOp), Operands>,
}

struct Operands {
    /// Each is absent once it has had two values.
    constants: [Option<Value>; 2],
    has_met: bool,
}

impl Coverage {
    /// Whether one of them went a new way.
    fn note(&mut self, comparisons: &[Comparison]) -> bool {
        let known = self.sides.len();
        for comparison in comparisons {
            let (start, end, op, truth) = side(comparison);
            self.sides.insert((start, end, op, truth));
            let values = [&comparison.left, &comparison.right];
            if !matches!(values[0], Value::Int(_) | Value::Real(_)) || edge(op, truth).is_none() {
                continue;
            }
            let first =
                || Operands { constants: values.map(|it| Some(it.clone())), has_met: false };
            let operands = self.numeric.entry((start, end, op)).or_insert_with(first);
            for (constant, value) in operands.constants.iter_mut().zip(values) {
                constant.take_if(|known| known != value);
            }
            let is_equation = matches!(op, BinaryOp::Eq | BinaryOp::Ne);
            operands.has_met = operands.has_met
                || self.sides.contains(&(start, end, op, !truth))
                || (!is_equation && is_on_edge(comparison));
        }
        self.sides.len() > known
    }

    /// The constants that something which varies was compared with, and whether it ever got there.
    fn thresholds(&self) -> impl Iterator<Item = (BigRational, bool)> {
        self.numeric.values().filter_map(|operands| match &operands.constants {
            [Some(constant), None] | [None, Some(constant)] => {
                Some((number(constant)?, operands.has_met))
            }
            _ => None,
        })
    }

    fn has_threshold_unlike(&self, other: &Self) -> bool {
        let [one, large] = [1, LARGE].map(|it| BigRational::from(BigInt::from(it)));
        self.thresholds().any(|(own, has_met)| {
            !has_met
                && own.abs() >= large
                && other.thresholds().all(|(known, _)| (known - &own).abs() > one)
        })
    }
}
