//! Which values the conditions in a member take. What is seen is certain, and what is not seen may
//! only be rare.

use crate::code::Code;
use crate::explore::Contract;
use crate::inputs::Input;
use crate::lower;
use crate::machine::{Checks, Machine, Trace};
use crate::runner::{Outcome, Runner};
use mutator_model::{Edit, Span, Witness};
use mutator_syntax::ast::MemberId;
use mutator_types::Ty;
use std::collections::BTreeSet;

/// On how many inputs results other than the code's are tried.
const INPUTS_WITH_WRONG_RESULTS: usize = 30;

/// A condition, without its parentheses, and a value for it. `None` is any value, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sight {
    pub span: Span,
    pub truth: Option<bool>,
}

#[derive(Debug, Default)]
pub struct Sightings(BTreeSet<(Span, Option<bool>)>);

impl Sightings {
    pub fn has(&self, sight: Sight) -> bool {
        match sight.truth {
            None => self.reached(sight.span),
            truth => self.0.contains(&(sight.span, truth)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn reached(&self, span: Span) -> bool {
        self.0.range((span, None)..=(span, Some(true))).next().is_some()
    }
}

struct Watch<'w> {
    runner: &'w Runner<'w>,
    member: MemberId,
    patch: [Code; 1],
    wanted: &'w [Sight],
    seen: Sightings,
    steps_left: u64,
}

impl<'w> Watch<'w> {
    fn new(runner: &'w Runner<'w>, member: MemberId, wanted: &'w [Sight]) -> Self {
        let patch = [lower::watched(&runner.library, member)];
        let steps_left = runner.library.options.steps;
        Self { runner, member, patch, wanted, seen: Sightings::default(), steps_left }
    }

    fn is_done(&self) -> bool {
        self.steps_left == 0 || self.wanted.iter().all(|sight| self.seen.has(*sight))
    }

    fn observe(&mut self, input: &Input, action: impl FnOnce(&mut Machine, &Code)) {
        if self.is_done() {
            return;
        }
        let mut machine = self.runner.machine(&self.patch, input, Checks::All);
        machine.limit_steps(self.runner.library.options.steps / 8);
        machine.trace = Some(Trace::default());
        let allowed = machine.steps_left();
        action(&mut machine, &self.patch[0]);
        self.steps_left = self.steps_left.saturating_sub(25 + allowed - machine.steps_left());
        self.seen.0.extend(machine.trace.into_iter().flat_map(|trace| trace.conditions));
    }

    /// `in_turn` stops at the first clause that is false, as Dafny does when it reads them.
    fn judge(&mut self, input: &Input, outcome: &Outcome, in_turn: bool) {
        self.observe(input, |machine, code| {
            machine.heap = outcome.heap.clone();
            // Calls are remembered by version, so the two states must not share one.
            machine.heap.version = outcome.heap.version.max(input.heap.version) + 1;
            let _ =
                machine.after(code, (&input.values, &input.heap), &outcome.results, |machine| {
                    let is_false = |clause| matches!(machine.holds(clause), Ok(false)) && in_turn;
                    Ok(code.ensures.iter().any(is_false))
                });
        });
    }

    fn judge_wrong_results(&mut self, in_turn: bool) {
        let (runner, member) = (self.runner, self.member);
        let inputs = if self.patch[0].ensures.is_empty() { &[] } else { runner.inputs(member) };
        // The last inputs are the largest, and those at the contract's boundaries.
        let (small, large) = inputs.split_at(inputs.len() / 2);
        let spread =
            small.iter().zip(large.iter().rev()).flat_map(|(a, b)| [b, a]).chain(inputs.first());
        for input in spread.take(INPUTS_WITH_WRONG_RESULTS) {
            if self.is_done() {
                return;
            }
            let real = runner.outcome(member, input);
            let bare = self.patch[0]
                .results
                .is_empty()
                .then(|| Outcome { results: Vec::new(), heap: input.heap.clone() });
            for outcome in
                runner.candidates(member, input, real.as_ref()).iter().chain(&real).chain(&bare)
            {
                self.judge(input, outcome, in_turn);
            }
        }
    }
}

impl Runner<'_> {
    /// Runs the member with all its clauses, and then its postcondition on other results, until
    /// everything that is wanted has been seen.
    pub fn watch_runs(&self, member: MemberId, wanted: &[Sight]) -> Sightings {
        if wanted.is_empty() {
            return Sightings::default();
        }
        let mut watch = Watch::new(self, member, wanted);
        let run = |watch: &mut Watch, input: &Input| {
            watch.observe(input, |machine, _| {
                let _ = machine
                    .admits(member, &input.values)
                    .and_then(|_| machine.run(member, &input.values));
            });
        };
        let inputs = self.inputs(member);
        // From both ends, so that a budget that runs out has seen small and large inputs.
        for (small, large) in inputs.iter().zip(inputs.iter().rev()).take(inputs.len().div_ceil(2))
        {
            run(&mut watch, small);
            run(&mut watch, large);
        }
        if !watch.is_done() {
            self.boundary_inputs(member, &[member]).iter().for_each(|input| run(&mut watch, input));
        }
        if !watch.is_done() {
            self.satisfying_inputs(member).iter().for_each(|input| run(&mut watch, input));
        }
        watch.steps_left = self.library.options.steps / 2;
        watch.judge_wrong_results(true);
        watch.seen
    }

    /// Evaluates each `ensures` by itself on results that the code does not give.
    pub fn watch_wrong_results(&self, member: MemberId, wanted: &[Sight]) -> Sightings {
        if wanted.is_empty() {
            return Sightings::default();
        }
        let mut watch = Watch::new(self, member, wanted);
        watch.judge_wrong_results(false);
        watch.seen
    }

    /// Some inputs on which a predicate is true, which drawn inputs seldom are.
    fn satisfying_inputs(&self, member: MemberId) -> Vec<Input> {
        let Some(body) = self.program().member(member).expr() else { return Vec::new() };
        let is_predicate = *self.library.value_type(member) == Ty::Bool;
        if is_predicate {
            self.inputs_where(member, &[self.program().text(body.span).into()])
        } else {
            Vec::new()
        }
    }

    /// An input that the precondition allows as it is written, but not after the edits.
    pub fn differing_input(&self, member: MemberId, edits: &[Edit]) -> Option<Witness> {
        let other = self.contract_with(member, edits)?;
        let input = self.inputs(member).iter().find(|input| other.admits(input) == Some(false))?;
        Some(Witness { inputs: self.show_input(member, input), ..Witness::default() })
    }

    /// Whether the code meets the edited postcondition on as many inputs as the written one.
    pub fn code_agrees_with(&self, member: MemberId, edits: &[Edit]) -> bool {
        let inputs = self.inputs(member).iter();
        let runs: Vec<_> = inputs.filter_map(|it| Some((it, self.outcome(member, it)?))).collect();
        let met = |contract: Contract| {
            runs.iter()
                .filter(|(input, outcome)| contract.accepts(input, outcome) == Some(true))
                .count()
        };
        self.contract_with(member, edits).map_or(0, met) >= met(self.contract(member)).max(1)
    }

    /// A result that the contract accepts as it is written, but not after the edits.
    pub fn differing_result(&self, member: MemberId, edits: &[Edit]) -> Option<Witness> {
        let (written, other) = (self.contract(member), self.contract_with(member, edits)?);
        self.inputs(member).iter().take(INPUTS_WITH_WRONG_RESULTS).find_map(|input| {
            let real = self.outcome(member, input);
            let mut outcomes =
                real.clone().into_iter().chain(self.candidates(member, input, real.as_ref()));
            let second = outcomes.find(|outcome| {
                written.accepts(input, outcome) == Some(true)
                    && other.accepts(input, outcome) == Some(false)
            })?;
            let shown = |outcome| self.show_outcome(member, input, outcome);
            let original = real.as_ref().map(shown).unwrap_or_default();
            Some(Witness {
                inputs: self.show_input(member, input),
                original,
                mutant: shown(&second),
            })
        })
    }

    /// An input on which a function has another value after the edits.
    pub fn differing_value(&self, member: MemberId, edits: &[Edit]) -> Option<Witness> {
        let patch = self.library.patch(edits).ok()?;
        let differs = |input: &Input| {
            let mut machine = self.machine(&patch, input, Checks::Results);
            machine.limit_steps(self.library.options.steps / 40);
            let edited =
                Outcome { results: machine.run(member, &input.values).ok()?, heap: machine.heap };
            let written = self.outcome(member, input).filter(|it| it.results != edited.results)?;
            Some(self.show_witness(member, input, [&written, &edited]))
        };
        let drawn = self.inputs(member).iter().find_map(differs);
        drawn.or_else(|| self.satisfying_inputs(member).iter().find_map(differs))
    }
}
