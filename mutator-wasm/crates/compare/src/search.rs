//! Looks for a case that one contract accepts and the other rejects.
//!
//! Whatever suggested a case, it counts only once the interpreter has put it to both contracts.

use crate::implication::{Implication, Part};
use mutator_execution::{Contract, Input, Outcome, Runner, Scope};
use mutator_model::{Edit, Values};
use std::collections::BTreeSet;

/// How many of the simplest inputs are tried before Dafny is asked.
const FIRST_INPUTS: usize = 16;
/// Accepted outcomes that are tried on each input, beside the near misses.
const ACCEPTED_OUTCOMES: usize = 6;
/// Inputs on which each clause that Dafny could not prove is attacked by itself.
const ATTACKED_INPUTS: usize = 24;
/// Of the inputs that are aimed at a boundary, how many are tried before Dafny is asked.
const FIRST_BOUNDARIES: usize = 8;
const MAX_HINTS: usize = 12;
/// A side that accepts more outcomes for one input, which the other cannot judge, may accept any.
const MAX_UNJUDGED: usize = 4;
/// On simple inputs, one case in so many may be one that cannot be evaluated.
const CASES_PER_OPEN_ONE: usize = 20;
/// Steps of the interpreter for each source of inputs, so that a costly contract ends too.
const STEPS_PER_SOURCE: u64 = 4_000_000;

/// An input, and for a postcondition an outcome. The names are those of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub inputs: Values,
    pub outputs: Values,
    /// What the file's code gives, if it has code that runs.
    pub by_code: Option<Values>,
}

/// What a search has seen so far.
#[derive(Clone, Debug, Default)]
pub struct Tried {
    pub witness: Option<Case>,
    /// The given side says all that the goal does, in the same words.
    pub(crate) is_evident: bool,
    /// Cases that are settled in favour of the implication.
    pub(crate) agreed: usize,
    /// Those of them that the goal accepts, and the given side does not reject.
    accepted: usize,
    /// Cases that might be witnesses, but on which one side could not be evaluated.
    open: usize,
    /// Too many cases on simple inputs are open.
    pub(crate) has_simple_doubts: bool,
    /// Inputs that meet every precondition that the implication assumes.
    pub(crate) inputs: usize,
    /// A side has a case with numbers so large that it could not be tried.
    pub(crate) is_incomplete: bool,
}

impl Tried {
    pub(crate) fn evident() -> Self {
        Self { is_evident: true, ..Self::default() }
    }

    /// Whether the implication is decided without Dafny.
    pub fn is_conclusive(&self) -> bool {
        self.is_evident || self.witness.is_some()
    }

    /// Whether finding no witness says something. Nearly all cases on simple inputs must have been
    /// settled. On others a run may just have taken too long, so most are enough.
    pub(crate) fn is_telling(&self) -> bool {
        self.accepted > 0 && !self.has_simple_doubts && 2 * self.open <= self.agreed
    }
}

/// Where to look once Dafny has failed, as Dafny expressions in the given member's names.
pub(crate) struct Hints {
    /// The conjuncts of the goal that had to be proved.
    pub claims: Vec<String>,
    pub counterexample: Vec<String>,
}

pub(crate) struct Search<'r> {
    runner: &'r Runner<'r>,
    implication: Implication,
    given: Contract<'r>,
    goal: Contract<'r>,
    tried: Tried,
    /// The inputs so far. None is counted twice.
    seen: BTreeSet<Vec<String>>,
    /// For the input at hand, an outcome that the goal accepts even if it cannot be evaluated.
    trusted: Option<Outcome>,
    /// For the input at hand, the accepted outcomes on which the goal could not be evaluated.
    unjudged: usize,
}

impl<'r> Search<'r> {
    pub fn new(runner: &'r Runner<'r>, implication: Implication) -> Self {
        let [given, goal] = implication.members().map(|id| runner.contract(id));
        Self {
            runner,
            implication,
            given,
            goal,
            tried: Tried::default(),
            seen: BTreeSet::new(),
            trusted: None,
            unjudged: 0,
        }
    }

    /// The goal's inputs come first, so that specs with the same gap get the same witness.
    pub fn quickly(mut self) -> Tried {
        let [given, goal] = self.implication.members();
        let count = if self.implication.part == Part::Requires { usize::MAX } else { FIRST_INPUTS };
        for member in [goal, given] {
            let inputs = self.runner.inputs(member);
            let (first, rest) = inputs.split_at(count.min(inputs.len()));
            let last = &rest[rest.len().saturating_sub(FIRST_BOUNDARIES)..];
            self.through(first.iter().chain(last), &[]);
        }
        self.tried
    }

    pub fn thoroughly(mut self, hints: &Hints) -> Tried {
        let (runner, [given, goal]) = (self.runner, self.implication.members());
        let denials: Vec<String> =
            hints.claims.iter().take(MAX_HINTS).map(|it| format!("!({it})")).collect();
        let about_results: Vec<String> =
            hints.counterexample.iter().filter(|it| self.is_about_a_result(it)).cloned().collect();
        let wishes = [&about_results[..]].into_iter().chain(denials.chunks(1));
        let aimed: Vec<Contract> = wishes.filter_map(|facts| self.promising(facts)).collect();
        let hinted = match &hints.counterexample[..] {
            [] => Vec::new(),
            facts => runner.inputs_where(given, facts),
        };
        let large =
            Scope { count: 30, largest: 24, seed: 1, constants_of: vec![goal], ..Scope::default() };

        self.through(runner.inputs(given).iter().take(FIRST_INPUTS), &[]);
        self.tried.has_simple_doubts = self.tried.open * CASES_PER_OPEN_ONE > self.tried.agreed;
        self.through(runner.inputs(given), &[]);
        self.through(&hinted, &aimed);
        for denial in denials.chunks(1) {
            self.through_new(|| runner.inputs_where(given, denial), &aimed);
        }
        self.through_new(|| runner.boundary_inputs(given, &[given, goal]), &aimed);
        self.through_new(|| runner.boundary_inputs(goal, &[given, goal]), &aimed);
        self.through_new(|| runner.more_inputs(given, &large), &[]);
        let inputs = runner.inputs(given);
        self.through(inputs.iter().step_by(inputs.len().div_ceil(ATTACKED_INPUTS).max(1)), &aimed);
        if self.tried.witness.is_none() {
            self.look_for_rare_case(&hinted);
        }
        self.tried
    }

    fn look_for_rare_case(&mut self, hinted: &[Input]) {
        let rare = match self.implication.part {
            Part::Requires => self.given.rare_input(&self.goal),
            Part::Ensures => self.given.rare_outcome(&self.goal, hinted),
        };
        self.tried.is_incomplete |= rare.is_incomplete;
        if let Some((input, outcome)) = rare.found {
            self.through([&input], &[]);
            let case = outcome.map(|wrong| self.case(&input, &wrong));
            self.tried.witness = self.tried.witness.take().or(case);
        }
    }

    fn is_about_a_result(&self, fact: &str) -> bool {
        let member = self.runner.program().member(self.implication.members()[0]);
        let mut names = member.results.iter().map(|it| &it.name).chain([&member.name]);
        let words = mutator_syntax::tokenize(fact);
        names.any(|name| words.iter().any(|word| word.text(fact) == name.text))
    }

    /// The given contract with these postconditions too, to steer a search for outcomes.
    fn promising(&self, facts: &[String]) -> Option<Contract<'r>> {
        let id = self.implication.members()[0];
        let member = self.runner.program().member(id);
        let end = member.clauses.last().map_or(member.signature_end, |clause| clause.span.end);
        let with = |text: String| self.runner.contract_with(id, &[Edit::insert(end, text)]);
        let clauses = facts.iter().take(MAX_HINTS).map(|fact| format!(" ensures ({fact}) "));
        (self.implication.part == Part::Ensures && !facts.is_empty()).then_some(())?;
        with(clauses.filter(|clause| with(clause.clone()).is_some()).collect())
    }

    fn through_new(&mut self, inputs: impl FnOnce() -> Vec<Input>, aimed: &[Contract]) {
        if self.tried.witness.is_none() {
            self.through(&inputs(), aimed);
        }
    }

    fn through<'i>(&mut self, inputs: impl IntoIterator<Item = &'i Input>, aimed: &[Contract]) {
        let (runner, given) = (self.runner, self.implication.members()[0]);
        let give_up = self.spent(aimed) + STEPS_PER_SOURCE;
        for input in inputs {
            if self.tried.witness.is_some() || self.spent(aimed) > give_up {
                return;
            }
            let counted = self.tried.clone();
            let is_new = self.seen.insert(runner.show_input(given, input).into_values().collect());
            let case = (is_new || !aimed.is_empty()).then(|| self.at(input, aimed));
            if let Some(case) = case.flatten() {
                let give_up = self.spent(aimed) + STEPS_PER_SOURCE;
                let smaller = runner.shrink_input(given, input, |input| {
                    (self.spent(aimed) < give_up).then(|| self.at(input, aimed))?
                });
                self.tried.witness = smaller.or(Some(case));
            } else if !is_new {
                self.tried = counted;
            }
        }
    }

    fn spent(&self, aimed: &[Contract]) -> u64 {
        self.given.spent() + self.goal.spent() + aimed.iter().map(Contract::spent).sum::<u64>()
    }

    fn at(&mut self, input: &Input, aimed: &[Contract]) -> Option<Case> {
        let (runner, [given, goal]) = (self.runner, self.implication.members());
        let file = self.implication.pair.file;
        let admitted = [&self.given, &self.goal].map(|side| side.admits(input));
        if self.implication.part == Part::Requires {
            self.tried.inputs += usize::from(admitted[0] == Some(true));
            let inputs = self.note(admitted).then(|| runner.show_input(file, input))?;
            return Some(Case { inputs, outputs: Values::new(), by_code: None });
        }
        (admitted == [Some(true); 2]).then_some(())?;
        self.tried.inputs += 1;
        let by_code = runner.outcome(file, input);
        let start = (by_code.clone())
            .or_else(|| runner.outcome(self.implication.pair.reference, input))
            .or_else(|| self.given.accepted(input, None, 1).pop());
        let near = start.as_ref();
        self.trusted = by_code.filter(|_| self.implication.accepts_code);
        self.unjudged = 0;
        let wrong = (self.first_wrong(input, start.clone()))
            .or_else(|| self.first_wrong(input, runner.candidates(goal, input, near)))
            .or_else(|| {
                self.first_wrong(input, self.given.accepted(input, near, ACCEPTED_OUTCOMES))
            })
            .or_else(|| {
                self.first_wrong(input, aimed.iter().flat_map(|it| it.accepted(input, near, 1)))
            })
            .or_else(|| {
                // Changes that only the given frame allows, or that only ghost code can see.
                let counted = self.tried.clone();
                let wrong = self.first_wrong(input, runner.candidates(given, input, near));
                self.tried = counted;
                wrong
            })?;
        Some(self.case(input, &wrong))
    }

    fn case(&self, input: &Input, wrong: &Outcome) -> Case {
        let (runner, file) = (self.runner, self.implication.pair.file);
        let by_code = runner.outcome(file, input);
        let right = by_code.as_ref().unwrap_or(wrong);
        let mut shown = runner.show_witness(file, input, [right, wrong]);
        shown.original.extend(runner.show_aliases(file, input, right));
        shown.mutant.extend(runner.show_aliases(file, input, wrong));
        Case {
            inputs: shown.inputs,
            outputs: shown.mutant,
            by_code: by_code.map(|_| shown.original),
        }
    }

    fn first_wrong(
        &mut self,
        input: &Input,
        outcomes: impl IntoIterator<Item = Outcome>,
    ) -> Option<Outcome> {
        outcomes.into_iter().find(|outcome| {
            let given = self.given.accepts(input, outcome);
            // Most outcomes end here, and need no second opinion.
            let goal = if given == Some(false) { None } else { self.goal.accepts(input, outcome) };
            let goal = goal.or_else(|| {
                let trusted = self.trusted.as_ref().filter(|_| given != Some(false))?;
                let file = self.implication.pair.file;
                (!self.runner.differ(file, input, trusted, outcome)).then_some(true)
            });
            self.unjudged += usize::from([given, goal] == [Some(true), None]);
            self.tried.is_incomplete |= self.unjudged > MAX_UNJUDGED;
            self.note([given, goal])
        })
    }

    /// Counts what the given side and the goal say of a case. True for a witness.
    fn note(&mut self, verdicts: [Option<bool>; 2]) -> bool {
        match verdicts {
            [Some(true), Some(false)] => return true,
            [Some(false), _] | [_, Some(true)] => self.tried.agreed += 1,
            _ => self.tried.open += 1,
        }
        self.tried.accepted += usize::from(matches!(verdicts, [Some(true) | None, Some(true)]));
        false
    }
}
