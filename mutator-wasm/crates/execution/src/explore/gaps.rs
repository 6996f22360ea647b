//! The search for a second outcome that a contract accepts.

use super::Contract;
use super::abstraction::Abstraction;
use super::changes::distinct;
use super::outcomes::Effort;
use crate::inputs::{Input, holds_reference};
use crate::runner::{Difference, Evidence, Outcome, Runner};
use crate::value::Value;
use mutator_model::{Edit, Values};
use mutator_syntax::ast::MemberId;
use std::cell::Cell;

/// The first inputs are the smallest, and are searched in full.
const THOROUGH_INPUTS: usize = 6;
/// How many more inputs, of all sizes, are tried for other gaps once there is one.
const AFTER_FIRST_GAP: usize = 14;
/// Fewer inputs than this say too little about what is accepted on all of them.
const ENOUGH_INPUTS: usize = 8;
const SAMPLES: usize = 10;
const INPUTS_PER_MUTANT: usize = 24;

/// A second outcome, and the parts in which it differs.
struct Found {
    difference: Difference,
    parts: Vec<String>,
    is_of_code: bool,
}

/// An accepted outcome, to look for others beside.
struct First {
    outcome: Outcome,
    /// What the code can be seen to do, under each of its own choices.
    behaviours: Vec<Vec<Value>>,
    is_of_code: bool,
}

struct Search<'s> {
    contract: &'s Contract<'s>,
    abstractions: Vec<Abstraction>,
    found: Vec<Found>,
    /// The code has made a choice, and all that it could have chosen was listed.
    has_listed_choices: Cell<bool>,
}

impl Runner<'_> {
    /// [`Contract::gaps`] for the contract as it stands, worked out once.
    pub fn gaps(&self, member: MemberId) -> &[Evidence] {
        self.gaps[member.0]
            .get_or_init(|| self.with_open_invariants(member, |it| it.contract(member).gaps()))
    }
}

impl Contract<'_> {
    /// One piece of evidence for each gap: each result, field or array in which two accepted
    /// outcomes differ, or each group of them that only differ together.
    pub fn gaps(&self) -> Vec<Evidence> {
        if !self.has_outcome() {
            return Vec::new();
        }
        let mut search = Search::new(self);
        let inputs = self.runner.sorted_inputs(self.member);
        let (drawn, aimed) = inputs.all.split_at(inputs.drawn);
        search.through(drawn, THOROUGH_INPUTS);
        search.through(aimed, aimed.len());
        let mut gaps = search.evidence();
        if let Some(gap) = gaps.first_mut() {
            gap.always = self.always_accepted(&inputs.all);
        }
        gaps
    }

    /// The plainest results, if the contract accepts them, with nothing changed, on every input.
    fn always_accepted(&self, inputs: &[Input]) -> Option<Values> {
        let first = inputs.first().filter(|_| inputs.len() >= ENOUGH_INPUTS)?;
        let plainest = self.filled(first, None).filter(|_| !self.code().is_constructor)?;
        let is_everywhere = |input: &Input| {
            let idle = Outcome { results: plainest.results.clone(), heap: input.heap.clone() };
            self.accepts(input, &idle) == Some(true)
        };
        (!plainest.results.iter().any(holds_reference) && inputs.iter().all(is_everywhere))
            .then(|| self.runner.show_outcome(self.member, first, &plainest))
    }

    /// [`Contract::gaps`], on these inputs only.
    pub fn gaps_on(&self, inputs: &[Input]) -> Vec<Evidence> {
        let mut search = Search::new(self);
        search.through(inputs, THOROUGH_INPUTS);
        search.evidence()
    }

    /// Another accepted outcome on this input, in which a caller could see a difference.
    pub(super) fn second_outcome(&self, input: &Input, first: &Outcome) -> Option<Outcome> {
        let (search, outcome) = (Search::new(self), first.clone());
        let behaviours = vec![self.runner.observe(self.member, input, first, None)];
        let known = First { outcome, behaviours, is_of_code: false };
        let counts = |second: &Outcome| search.differing(input, &known, second).is_some();
        let effort = Effort { changes: 24, mended: 4, wanted: 1, turn: 0 };
        self.accepted_near(input, first, effort, &counts).into_iter().next()
    }

    /// The gaps that Dafny's counterexample points to, from its facts about the inputs and about
    /// each outcome. They are only hints: what is returned has been confirmed.
    pub fn gaps_near(&self, inputs: &[String], outcomes: &[Vec<String>]) -> Vec<Evidence> {
        let (runner, mut search) = (self.runner, Search::new(self));
        let mut inputs = runner.inputs_where(self.member, inputs);
        if inputs.is_empty() {
            inputs.extend(runner.inputs(self.member).first().cloned());
        }
        search.through(&inputs, inputs.len());
        for facts in outcomes {
            let Some(hinted) = runner.with_facts(self.member, "ensures", facts) else { continue };
            let (promises, facts) = hinted.code().ensures.split_at(self.code().ensures.len());
            let all: Vec<_> = facts.iter().chain(promises).collect();
            for input in &inputs {
                if let (Some(first), Some(second)) =
                    (search.first(input), hinted.some_outcome(input, None, &all))
                {
                    search.consider(input, &first, second);
                }
            }
        }
        search.evidence()
    }

    /// The gaps that show in what mutants of the member return, killed ones too: a mutant that is
    /// wrong on one input may give an accepted result on another.
    pub fn gaps_in_mutants<'e>(
        &self,
        mutants: impl IntoIterator<Item = &'e [Edit]>,
    ) -> Vec<Evidence> {
        let (runner, mut search) = (self.runner, Search::new(self));
        let inputs = runner.inputs(self.member);
        let sample = inputs.iter().step_by(inputs.len().div_ceil(INPUTS_PER_MUTANT).max(1));
        let give_up = self.spent() + 2 * runner.library.options.steps;
        let firsts: Vec<_> = (sample.take_while(|_| self.spent() < give_up))
            .filter_map(|input| {
                let before = self.spent();
                Some((
                    input,
                    search.first(input).filter(|it| it.is_of_code)?,
                    self.spent() - before,
                ))
            })
            .collect();
        for edits in mutants {
            if firsts.is_empty() || self.spent() > give_up || !search.found.is_empty() {
                break;
            }
            let Ok(patch) = runner.library.patch(edits) else { continue };
            for (input, first, steps) in &firsts {
                let mut machine = runner.machine(&patch, input, crate::machine::Checks::Results);
                machine.limit_steps(4 * steps);
                let allowed = machine.steps_left();
                let results = machine.run(self.member, &input.values);
                self.spend(25 + allowed - machine.steps_left());
                if let Ok(results) = results {
                    search.consider(input, first, Outcome { results, heap: machine.heap });
                }
            }
        }
        search.evidence()
    }
}

impl<'s> Search<'s> {
    fn new(contract: &'s Contract<'s>) -> Self {
        let (found, has_listed_choices) = Default::default();
        Self { contract, abstractions: contract.abstractions(), found, has_listed_choices }
    }

    fn through(&mut self, inputs: &[Input], thorough: usize) {
        let contract = self.contract;
        let allowed = 2 * contract.runner.library.options.steps;
        let (start, mut turn, mut stride) = (contract.spent(), 0, 1);
        while let Some(input) = inputs.get(turn) {
            let spent = contract.spent() - start;
            if spent > allowed {
                break;
            }
            // A cheap contract is searched in full on every input.
            let is_ahead = spent * inputs.len() as u64 <= allowed * turn as u64;
            let effort = match turn {
                _ if turn < thorough || is_ahead => Effort::FULL,
                _ => {
                    Effort { changes: 24, mended: 2 * usize::from(turn % 5 == 0), wanted: 2, turn }
                }
            };
            let found = self.seconds(input, effort);
            if self.found.is_empty() && !found.is_empty() {
                stride = (inputs.len() - turn).div_ceil(AFTER_FIRST_GAP);
            }
            self.found.extend(found);
            turn += stride;
        }
    }

    /// The code's own outcome, or any other where there is no code or it breaks its contract.
    fn first(&self, input: &Input) -> Option<First> {
        let (contract, runner) = (self.contract, self.contract.runner);
        let run = contract.run(input);
        let truth = run.as_ref().map(|(outcome, _)| contract.accepts(input, outcome));
        let (outcome, chose, is_of_code) = match (run, truth) {
            (Some((outcome, chose)), Some(Some(true))) => (outcome, chose, true),
            (_, Some(None)) => return None,
            (run, _) => {
                let near = run.as_ref().map(|it| &it.0);
                (contract.some_outcome(input, near, &contract.promises())?, false, false)
            }
        };
        let steps = runner.library.options.steps / 100;
        let all = chose.then(|| runner.behaviours(contract.member, input, steps)).flatten();
        contract.spend(if chose { steps } else { 0 });
        // On a large input, a second result could be one of its own that there was no time to list.
        match &all {
            Some(_) => self.has_listed_choices.set(true),
            None if chose && self.has_listed_choices.get() => return None,
            None => {}
        }
        // Code that leaves its own result open has no one result to be named for.
        let is_of_code = is_of_code && (!chose || all.is_some());
        let own = || vec![runner.observe(contract.member, input, &outcome, None)];
        Some(First { behaviours: all.unwrap_or_else(own), outcome, is_of_code })
    }

    /// The parts in which a second outcome differs, if that is something a caller can see.
    fn differing(&self, input: &Input, first: &First, second: &Outcome) -> Option<Vec<String>> {
        let (contract, runner) = (self.contract, self.contract.runner);
        let seen = runner.observe(contract.member, input, second, Some(input.seed));
        first.behaviours.iter().all(|known| runner.looks_different(known, &seen)).then_some(())?;
        let outcomes = [&first.outcome, second];
        let parts = runner.differing_parts(contract.member, input, outcomes);
        contract.spend(200);
        (!parts.is_empty() && !contract.is_hidden(&self.abstractions, &parts, input, outcomes))
            .then_some(parts)
    }

    fn found(&self, input: &Input, first: &First, second: Outcome) -> Option<Found> {
        let parts = self.differing(input, first, &second)?;
        let difference =
            Difference { input: input.clone(), original: first.outcome.clone(), mutant: second };
        Some(Found { difference, parts, is_of_code: first.is_of_code })
    }

    fn consider(&mut self, input: &Input, first: &First, second: Outcome) {
        let is_same = second.results == first.outcome.results && second.heap.next_id() == 0;
        if !is_same && self.contract.accepts(input, &second) == Some(true) {
            self.found.extend(self.found(input, first, second));
        }
    }

    fn seconds(&self, input: &Input, effort: Effort) -> Vec<Found> {
        let Some(first) = self.first(input) else { return Vec::new() };
        let counts = |second: &Outcome| self.differing(input, &first, second).is_some();
        let seconds = self.contract.accepted_near(input, &first.outcome, effort, &counts);
        seconds.into_iter().filter_map(|second| self.found(input, &first, second)).collect()
    }

    fn evidence(mut self) -> Vec<Evidence> {
        let library = &self.contract.runner.library;
        let mut found = std::mem::take(&mut self.found);
        found.sort_by_cached_key(|it| {
            let input = &it.difference.input;
            (!it.is_of_code, it.parts.len(), input.complexity(library), sizes(&input.plans))
        });
        let mut gaps: Vec<Vec<Found>> = Vec::new();
        for one in found {
            match gaps.iter_mut().find(|gap| overlap(&gap[0].parts, &one.parts)) {
                Some(gap) => gap.push(one),
                None => gaps.push(vec![one]),
            }
        }
        let mut named: Vec<String> = gaps.iter().flat_map(|gap| gap[0].parts.clone()).collect();
        let evidence = |gap: Vec<Found>| {
            // A part that changes only along with another is of that one's gap.
            let mut others = distinct(gap.iter().flat_map(|it| it.parts.clone()).collect());
            others.retain(|part| !named.contains(part));
            named.extend_from_slice(&others);
            let mut evidence = self.with_smallest_witness(gap);
            evidence.parts.extend(others);
            evidence
        };
        gaps.into_iter().map(evidence).collect()
    }

    fn with_smallest_witness(&self, mut gap: Vec<Found>) -> Evidence {
        let (contract, runner) = (self.contract, self.contract.runner);
        let give_up = contract.spent() + runner.library.options.steps / 2;
        let known = &gap[0];
        let smaller = runner.shrink_input(contract.member, &known.difference.input, |input| {
            (contract.spent() < give_up).then_some(())?;
            let seconds = self.seconds(input, Effort { wanted: 1, ..Effort::FULL });
            seconds
                .into_iter()
                .find(|it| it.parts == known.parts && it.is_of_code >= known.is_of_code)
        });
        let is_of_code = smaller.as_ref().unwrap_or(known).is_of_code;
        gap.retain(|it| it.is_of_code == is_of_code);
        let stride = gap.len().div_ceil(SAMPLES).max(1);
        let samples = smaller.into_iter().chain(gap.into_iter().step_by(stride));
        runner.evidence_of(contract.member, samples.map(|it| it.difference).collect(), is_of_code)
    }
}

/// Large numbers of the same length are equally simple, and then the smaller is the boundary.
fn sizes(values: &[Value]) -> Vec<u64> {
    let size = |value: &Value| match value {
        Value::Int(number) => number.small().map(i64::unsigned_abs),
        _ => None,
    };
    values.iter().filter_map(size).collect()
}

fn overlap(left: &[String], right: &[String]) -> bool {
    left.iter().any(|part| right.contains(part))
}
