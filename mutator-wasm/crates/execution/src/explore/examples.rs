//! A few inputs that show what a contract or a predicate means.

use super::Contract;
use super::inputs::{Side, is_on_edge, side};
use crate::inputs::{Input, complexity};
use crate::runner::{Outcome, Runner};
use crate::value::Value;
use mutator_model::{Example, Values};
use mutator_syntax::ast::{BinaryOp, MemberId};
use mutator_types::Ty;
use std::cmp::Reverse;
use std::collections::BTreeSet;

const MAX_BOUNDARIES: usize = 6;
const MIN_EXAMPLES: usize = 3;
const MAX_ACCEPTS: usize = 2;
const MAX_REJECTS: usize = 3;
const CANDIDATES: usize = 30;
/// A longer example teaches nothing.
const MAX_TEXT: usize = 400;

/// What an input shows that another may not.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Truth(bool),
    Side(Side),
    Edge(Side),
}

/// How many different numbers and characters an input holds, up to as many as it takes to be telling.
fn variety(values: &[Value]) -> usize {
    fn scalars(value: &Value) -> Vec<Value> {
        match value {
            Value::Int(_) | Value::Real(_) | Value::Char(_) => vec![value.clone()],
            _ => value.parts().iter().flat_map(scalars).collect(),
        }
    }
    values.iter().flat_map(scalars).collect::<BTreeSet<_>>().len().min(3)
}

impl Runner<'_> {
    /// The smallest input, and the smallest on each side of each boundary. A contract's examples
    /// have results that it accepts and rejects. A predicate's have its value as the one accepted.
    pub fn examples(&self, member: MemberId) -> Vec<Example> {
        self.with_open_invariants(member, |runner| runner.own_examples(member))
    }

    fn own_examples(&self, member: MemberId) -> Vec<Example> {
        let contract = self.contract(member);
        let code = contract.code();
        let is_contract = !code.ensures.is_empty() && !code.is_lemma && contract.has_outcome();
        if code.is_two_state || !(is_contract || contract.is_predicate()) {
            return Vec::new();
        }
        let inputs = contract.telling_inputs();
        let give_up = contract.spent() + self.library.options.steps;
        let inputs = inputs.iter().take_while(|_| contract.spent() < give_up);
        let is_short = |example: &Example| {
            let all = example.accepts.iter().chain([&example.inputs]).flat_map(Values::values);
            let lengths: Vec<usize> = all.map(String::len).collect();
            lengths.iter().sum::<usize>() <= MAX_TEXT
                && lengths.iter().all(|it| *it <= MAX_TEXT / 4)
        };
        let mut examples: Vec<Example> =
            inputs.filter_map(|input| contract.example(input)).filter(is_short).collect();
        examples.dedup_by(|a, b| a.inputs == b.inputs);
        examples
    }
}

impl Contract<'_> {
    /// Whether it has code that gives one truth value.
    fn answers_yes_or_no(&self) -> bool {
        self.runner.program().member(self.member).body.is_some()
            && matches!(&self.code().results[..], [only] if only.ty == Ty::Bool)
    }

    fn features(&self, input: &Input) -> BTreeSet<Feature> {
        let truth = self.answers_yes_or_no().then(|| self.body_trial(input).truth);
        if truth == Some(None) && self.is_predicate() {
            return BTreeSet::new();
        }
        let mut features = BTreeSet::from_iter(truth.flatten().map(Feature::Truth));
        for comparison in self.comparisons(input) {
            use BinaryOp::{Ge, Gt, Le, Lt};
            features.insert(Feature::Side(side(&comparison)));
            if matches!(comparison.op, Lt | Le | Gt | Ge) && is_on_edge(&comparison) {
                features.insert(Feature::Edge(side(&comparison)));
            }
        }
        features
    }

    fn telling_inputs(&self) -> Vec<Input> {
        let (runner, library) = (self.runner, &self.runner.library);
        let known = runner.sorted_inputs(self.member);
        let (drawn, aimed) = known.all.split_at(known.drawn);
        let give_up = self.spent() + library.options.steps / 2;
        let mut all: Vec<(Input, BTreeSet<Feature>)> = (aimed.iter().chain(drawn))
            .take_while(|_| self.spent() < give_up)
            .map(|input| (input.clone(), self.features(input)))
            .collect();
        if self.answers_yes_or_no() && !all.iter().any(|it| it.1.contains(&Feature::Truth(true))) {
            let solved = self.true_inputs().take(2);
            all.extend(solved.map(|input| (input.clone(), self.features(&input))));
        }
        all.sort_by_cached_key(|(input, _)| input.complexity(library));
        let mut chosen: Vec<Input> = Vec::new();
        let mut shown = BTreeSet::new();
        // Both truth values come first, since there may be more boundaries than room.
        let with = |truth| all.iter().find(|it| it.1.contains(&Feature::Truth(truth)));
        let give_up = self.spent() + library.options.steps / 2;
        for (input, features) in
            all.first().into_iter().chain(with(true)).chain(with(false)).chain(&all)
        {
            let new: BTreeSet<Feature> = features.difference(&shown).copied().collect();
            if chosen.len() == MAX_BOUNDARIES || (new.is_empty() && !chosen.is_empty()) {
                continue;
            }
            let smaller = runner.shrink_input(self.member, input, |input| {
                (self.spent() < give_up).then_some(())?;
                let features = self.features(input);
                new.is_subset(&features).then(|| (input.clone(), features))
            });
            let (input, features) = smaller.unwrap_or_else(|| (input.clone(), features.clone()));
            chosen.push(input);
            shown.extend(features);
        }
        for (input, _) in all.iter().skip(all.len() / 4).step_by(all.len() / 5 + 1) {
            if chosen.len() < MIN_EXAMPLES && chosen.iter().all(|it| it.plans != input.plans) {
                chosen.push(input.clone());
            }
        }
        chosen.sort_by_cached_key(|input| (input.complexity(library), input.plans.clone()));
        // Boundaries give inputs full of zeros, and what a spec means shows where values differ.
        let rank = |(input, features): &&(Input, BTreeSet<Feature>)| {
            Reverse((!features.contains(&Feature::Truth(false)), variety(&input.plans)))
        };
        if let Some((varied, _)) = all.iter().min_by_key(rank).filter(|it| variety(&it.0.plans) > 1)
        {
            chosen.retain(|it| it.plans != varied.plans);
            chosen.insert(chosen.len().min(1), varied.clone());
        }
        // A short report shows only the first few, and those must have both truth values.
        for truth in [true, false].into_iter().filter(|_| self.answers_yes_or_no()) {
            let first = chosen.iter().position(|it| self.body_trial(it).truth == Some(truth));
            if let Some(at @ MIN_EXAMPLES..) = first {
                chosen[MIN_EXAMPLES - 1..=at].rotate_right(1);
            }
        }
        chosen
    }

    fn example(&self, input: &Input) -> Option<Example> {
        let (runner, member) = (self.runner, self.member);
        let own = self.run(input).map(|it| it.0);
        let (accepts, rejects) = if self.is_predicate() {
            (vec![own?], Vec::new())
        } else {
            let is_accepted = |outcome: &Outcome| self.accepts(input, outcome) == Some(true);
            let first = own.clone().filter(is_accepted);
            let first =
                first.or_else(|| self.some_outcome(input, own.as_ref(), &self.promises()))?;
            let rejects = self.near_misses(input, &first);
            let more = self.second_outcome(input, &first);
            ([first].into_iter().chain(more).take(MAX_ACCEPTS).collect(), rejects)
        };
        let all: Vec<&Outcome> = accepts.iter().chain(&rejects).collect();
        let mut shown = runner.show_outcomes(member, input, &all);
        let mut rejects = shown.split_off(accepts.len());
        // Outcomes that differ only in ghost state look alike.
        rejects.retain(|it| !shown.contains(it));
        rejects.dedup();
        let inputs = runner.show_input(member, input);
        shown.iter().any(|it| !it.is_empty()).then_some(Example { inputs, accepts: shown, rejects })
    }

    /// For each conjunct of the postcondition, an outcome that it rejects, alone if possible.
    fn near_misses(&self, input: &Input, first: &Outcome) -> Vec<Outcome> {
        let (runner, promises) = (self.runner, self.promises());
        let mut candidates = runner.candidates(self.member, input, Some(first));
        self.spend(50 * candidates.len() as u64);
        candidates.truncate(CANDIDATES);
        candidates.retain(|it| runner.differ(self.member, input, first, it));
        candidates.sort_by_cached_key(|it| it.results.iter().map(complexity).sum::<usize>());
        let trials: Vec<_> =
            candidates.iter().map(|it| self.trial(input, Some(it), &promises)).collect();
        let mut found = Vec::new();
        for at in 0..promises.len() {
            let others = [&promises[..at], &promises[at + 1..]].concat();
            let breaks_it =
                |it: &Outcome| self.trial(input, Some(it), &promises[at..=at]).truth == Some(false);
            let keeps_others =
                |it: &&Outcome| self.trial(input, Some(it), &others).truth == Some(true);
            let rejected = candidates.iter().zip(&trials).filter(|(_, it)| it.truth == Some(false));
            let stopped_here: Vec<&Outcome> =
                rejected.clone().filter(|(_, it)| it.passed == at).map(|it| it.0).collect();
            let alone = stopped_here.iter().copied().find(keeps_others).cloned();
            let mended = || {
                let start = rejected.map(|it| it.0).find(|it| breaks_it(it))?;
                self.some_outcome_within(input, Some(start), &others, CANDIDATES, &breaks_it)
            };
            let any = || stopped_here.first().copied().cloned();
            let is_rejected = |it: &Outcome| self.accepts(input, it) == Some(false);
            found.extend(alone.or_else(mended).filter(is_rejected).or_else(any));
            if found.len() == MAX_REJECTS {
                break;
            }
        }
        found
    }
}
