//! Inputs for questioning a contract: small ones, and those on each side of its boundaries.

use super::Contract;
use super::aim::{Aim, edge, number};
use super::changes::Palette;
use super::solve::{Miss, Solver};
use crate::code::{Body, Expr};
use crate::inputs::{Constants, Input, Inputs, Source, build, conjuncts, input_types, shrink};
use crate::machine::{Comparison, Machine};
use crate::runner::Runner;
use crate::value::{Heap, Value};
use mutator_model::Edit;
use mutator_syntax::ast::{BinaryOp, MemberId};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use std::collections::{BTreeMap, BTreeSet};

/// Failed draws in a row after which a precondition is given up.
const PATIENCE: usize = 40;
const TRACED_INPUTS: usize = 24;
const MAX_BOUNDARIES: usize = 40;
/// Drawn inputs meet a boundary below this by themselves.
const SMALL: i64 = 4;

/// Which inputs to draw.
#[derive(Clone, Debug)]
pub struct Scope {
    pub count: usize,
    /// Roughly the most elements in a collection.
    pub largest: usize,
    pub seed: u64,
    /// Numbers to draw near, beside the member's own.
    pub numbers: Vec<i64>,
    /// Other members whose constants are drawn too.
    pub constants_of: Vec<MemberId>,
}

impl Default for Scope {
    fn default() -> Self {
        Self { count: 90, largest: 6, seed: 0, numbers: Vec::new(), constants_of: Vec::new() }
    }
}

/// A comparison in the text, and which way it went.
pub(super) type Side = (usize, usize, BinaryOp, bool);

pub(super) fn side(comparison: &Comparison) -> Side {
    (comparison.span.start, comparison.span.end, comparison.op, comparison.truth)
}

/// How far an inequality between numbers is from the edge on which it has this truth.
fn distance(comparison: &Comparison, truth: bool) -> Option<BigRational> {
    let is_equation = matches!(comparison.op, BinaryOp::Eq | BinaryOp::Ne);
    let edge = edge(comparison.op, truth).filter(|edge| !is_equation || *edge == 0)?;
    Some((number(&comparison.left)? - number(&comparison.right)? - BigInt::from(edge)).abs())
}

/// Whether it could not be nearer to going the other way.
pub(super) fn is_on_edge(comparison: &Comparison) -> bool {
    distance(comparison, comparison.truth).is_none_or(|far| far < BigInt::from(1).into())
}

impl Runner<'_> {
    /// Inputs that meet the precondition, with no need for a body: small ones, simplest first, and
    /// then those on each side of a boundary in the contract that small ones do not reach.
    pub fn inputs(&self, member: MemberId) -> &[Input] {
        &self.sorted_inputs(member).all
    }

    pub(super) fn sorted_inputs(&self, member: MemberId) -> &Inputs {
        self.inputs[member.0].get_or_init(|| {
            let mut all = self.more_inputs(member, &Scope::default());
            let simplest =
                all.first().and_then(|it| self.shrink_input(member, it, |it| Some(it.clone())));
            all.splice(..0, simplest);
            let drawn = all.len();
            let contract = self.contract(member);
            contract.add_boundaries(&mut all, &|input| contract.comparisons(input));
            Inputs { all, drawn }
        })
    }

    /// More inputs of the member, on each side of each boundary in the code and the contracts of
    /// the others, which have its signature.
    pub fn boundary_inputs(&self, member: MemberId, others: &[MemberId]) -> Vec<Input> {
        let (contract, known) = (self.contract(member), self.sorted_inputs(member));
        let comparisons = |input: &Input| {
            let of_member = |id: &MemberId| {
                let other = self.contract(*id);
                let before = other.trial(input, None, &conjuncts(&other.code().requires));
                let mut all = before.comparisons;
                if before.truth == Some(true) {
                    all.extend(other.body_trial(input).comparisons);
                    all.extend(other.comparisons(input));
                }
                contract.spend(other.spent() / others.len() as u64 / 2);
                all
            };
            others.iter().flat_map(of_member).collect()
        };
        let mut all = known.all[..known.drawn].to_vec();
        contract.add_boundaries(&mut all, &comparisons);
        all.split_off(known.drawn)
    }

    /// Inputs that meet the precondition, simplest first.
    pub fn more_inputs(&self, member: MemberId, scope: &Scope) -> Vec<Input> {
        let library = &self.library;
        if matches!(library.code(member).body, Body::Unsupported(_)) {
            return Vec::new();
        }
        let mut source = Source::new(library, member, library.options.seed ^ scope.seed);
        source.add_constants(&Constants { numbers: scope.numbers.clone(), ..Constants::default() });
        scope.constants_of.iter().for_each(|id| source.add_constants(self.constants(*id)));
        let steps = library.options.steps * scope.count.div_ceil(100) as u64;
        let (mut found, mut seen, mut misses) = (Vec::new(), BTreeSet::new(), 0);
        for draw in 0..4 * scope.count {
            if found.len() >= scope.count || misses > PATIENCE || source.spent > steps {
                break;
            }
            let size = 1 + (draw / 2) % scope.largest.max(1) + misses / 12;
            let input = source.draw(size).filter(|input| seen.insert(input.plans.clone()));
            misses = if input.is_some() { 0 } else { misses + 1 };
            found.extend(input);
        }
        found.sort_by_cached_key(|input| input.complexity(library));
        found
    }

    /// Inputs that meet the precondition and the facts, which are Dafny expressions such as those
    /// of a counterexample. A fact that is not about the inputs, or cannot be met, is left out.
    pub fn inputs_where(&self, member: MemberId, facts: &[String]) -> Vec<Input> {
        let Some(contract) = self.with_facts(member, "requires", facts) else { return Vec::new() };
        let known = self.library.code(member).requires.len();
        let (precondition, facts) = contract.code().requires.split_at(known);
        let inputs = &self.sorted_inputs(member).all;
        let starts = inputs.iter().step_by(inputs.len().div_ceil(3).max(1));
        let solved = |start: &Input| {
            let (mut input, mut wanted) = (start.clone(), Vec::new());
            // Twice, since a fact about an element may need a later one about the length.
            for fact in facts.iter().chain(facts) {
                let all = [&wanted[..], &[fact], &conjuncts(precondition)].concat();
                if let Some(next) =
                    contract.input_meeting(&input, input.plans.clone(), &all, &|_| true)
                {
                    input = next;
                    wanted.push(fact);
                }
            }
            (!wanted.is_empty()).then_some(input)
        };
        starts.filter_map(solved).collect()
    }

    /// The contract with each fact that resolves as one more clause, after its own.
    pub(super) fn with_facts(
        &self,
        member: MemberId,
        keyword: &str,
        facts: &[String],
    ) -> Option<Contract<'_>> {
        let declared = self.program().member(member);
        let end = declared.clauses.last().map_or(declared.signature_end, |clause| clause.span.end);
        let with = |text: String| self.contract_with(member, &[Edit::insert(end, text)]);
        let clauses =
            facts.iter().take(MAX_BOUNDARIES).map(|fact| format!("\n {keyword} {fact}\n"));
        with(clauses.filter(|clause| with(clause.clone()).is_some()).collect())
    }

    /// What `shows` gave for the simplest input that was found, if one simpler than this was.
    pub fn shrink_input<T>(
        &self,
        member: MemberId,
        input: &Input,
        mut shows: impl FnMut(&Input) -> Option<T>,
    ) -> Option<T> {
        let contract = self.contract(member);
        shrink(&input.plans, 100, |plans| {
            (contract.spent() < self.library.options.steps).then_some(())?;
            shows(
                &contract
                    .built(plans, input.seed)
                    .filter(|it| contract.admits(it) == Some(true))?,
            )
        })
    }
}

impl Contract<'_> {
    pub(super) fn built(&self, plans: &[Value], seed: u64) -> Option<Input> {
        fn has_reference(value: &Value) -> bool {
            matches!(value, Value::Ref(_)) || value.parts().iter().any(has_reference)
        }
        let library = &self.runner.library;
        (!plans.iter().any(has_reference)).then_some(())?;
        let mut machine = Machine::new(library, &[], Heap::default(), seed);
        let input = build(&mut machine, library, self.member, plans, seed).ok();
        self.spend(60 + library.options.steps - machine.steps_left());
        input
    }

    /// It has no values at hand, since those of a run may be references.
    pub(super) fn palette_of_plans(&self) -> Palette<'_> {
        Palette::with_factors(&self.runner.library, &self.runner.constants(self.member).numbers)
    }

    /// An input near the plans that meets the conditions, of those that `counts`.
    pub(super) fn input_meeting(
        &self,
        near: &Input,
        plans: Vec<Value>,
        conditions: &[&Expr],
        counts: &dyn Fn(&Input) -> bool,
    ) -> Option<Input> {
        let library = &self.runner.library;
        let (palette, types) = (self.palette_of_plans(), input_types(library, self.member));
        Solver { palette: &palette, types: &types, attempts: 16, blind: false }.solve(
            plans,
            |plans| {
                let input = self.built(plans, near.seed).ok_or_else(Miss::default)?;
                self.trial(&input, None, conditions).into_result()?;
                counts(&input).then_some(input).ok_or_else(Miss::default)
            },
        )
    }

    /// The comparisons that a predicate, or else the postcondition, makes on this input.
    pub(super) fn comparisons(&self, input: &Input) -> Vec<Comparison> {
        let mut all = Vec::new();
        if self.is_predicate() {
            all = self.body_trial(input).comparisons;
        }
        if !self.code().ensures.is_empty() {
            let outcome = self.run(input).map(|it| it.0).or_else(|| self.filled(input, None));
            for promise in self.promises().into_iter().filter(|_| outcome.is_some()) {
                all.extend(self.trial(input, outcome.as_ref(), &[promise]).comparisons);
            }
        }
        all
    }

    /// Adds an input for each side of a comparison that none of those given is on the edge of.
    fn add_boundaries(
        &self,
        inputs: &mut Vec<Input>,
        comparisons: &dyn Fn(&Input) -> Vec<Comparison>,
    ) {
        let library = &self.runner.library;
        let (palette, types) = (self.palette_of_plans(), input_types(library, self.member));
        let precondition = conjuncts(&self.code().requires);
        let mut edges = Edges::default();
        let stride = inputs.len().div_ceil(TRACED_INPUTS).max(1);
        for at in (0..inputs.len()).step_by(stride) {
            if self.spent() < library.options.steps / 4 {
                edges.note(at, comparisons(&inputs[at]));
            }
        }
        for _ in 0..MAX_BOUNDARIES {
            let Some((wanted, at, comparison)) = edges.next_missing() else { break };
            let is_there = |input: &Input| {
                comparisons(input).iter().any(|it| side(it) == wanted && is_on_edge(it))
            };
            let aim = Aim { comparison: &comparison, truth: wanted.3 };
            let changes = aim.changes(&palette, &inputs[at].plans, &types).into_iter().take(48);
            let found = changes
                .take_while(|_| self.spent() < library.options.steps)
                .find_map(|plans| self.input_meeting(&inputs[at], plans, &precondition, &is_there));
            if let Some(input) = found {
                edges.note(inputs.len(), comparisons(&input));
                inputs.push(input);
            }
        }
    }
}

/// Which sides of which comparisons have been reached.
#[derive(Default)]
struct Edges {
    /// Reached, or tried for.
    done: BTreeSet<Side>,
    /// How near each side has come, on which input.
    nearest: BTreeMap<Side, (Option<BigRational>, usize, Comparison)>,
}

impl Edges {
    fn note(&mut self, input: usize, comparisons: Vec<Comparison>) {
        // A loop makes the same comparison many times, and its last turns go furthest.
        let mut counts = BTreeMap::<Side, usize>::new();
        for comparison in comparisons.into_iter().rev() {
            let (start, end, op, _) = side(&comparison);
            let count = counts.entry(side(&comparison)).or_default();
            *count += 1;
            if *count > 3 {
                continue;
            }
            self.done.extend(is_on_edge(&comparison).then(|| side(&comparison)));
            for wanted in [true, false].map(|truth| (start, end, op, truth)) {
                if self.done.contains(&wanted) {
                    continue;
                }
                let far = distance(&comparison, wanted.3);
                if self.nearest.get(&wanted).is_none_or(|known| far < known.0) {
                    self.nearest.insert(wanted, (far, input, comparison.clone()));
                }
            }
        }
    }

    fn next_missing(&mut self) -> Option<(Side, usize, Comparison)> {
        while let Some((wanted, (_, input, comparison))) = self.nearest.pop_first() {
            let is_small = |value: &Value| match value {
                Value::Int(whole) => whole.small().is_some_and(|it| it.abs() < SMALL),
                other => matches!(other, Value::Bool(_) | Value::Ref(_) | Value::Null),
            };
            // An equation that always holds is a promise being kept, not a boundary.
            let is_kept =
                matches!(wanted, (_, _, BinaryOp::Eq, false) | (_, _, BinaryOp::Ne, true));
            let is_worth = !(is_kept || is_small(&comparison.left) && is_small(&comparison.right));
            if is_worth && self.done.insert(wanted) {
                return Some((wanted, input, comparison));
            }
        }
        None
    }
}
