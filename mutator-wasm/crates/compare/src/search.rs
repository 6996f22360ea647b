//! Looks for a case that one contract accepts and the other rejects.
//!
//! Whatever suggested a case, it counts only once the interpreter has put it to both contracts.

use crate::implication::{Implication, Part};
use crate::join::Pair;
use mutator_execution::{Contract, Input, Outcome, Runner, Scope};
use mutator_model::{Edit, Values, Witness};
use mutator_syntax::ast::MemberId;

/// How many of the simplest inputs are tried before Dafny is asked.
const FIRST_INPUTS: usize = 16;
/// Accepted outcomes that are tried on each input, beside the near misses.
const ACCEPTED_OUTCOMES: usize = 6;
/// Inputs on which each clause that Dafny could not prove is attacked by itself.
const ATTACKED_INPUTS: usize = 24;
const MAX_HINTS: usize = 12;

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
    /// Those of them that the given side accepts.
    pub(crate) accepted: usize,
    /// Cases that might be witnesses, but on which one side could not be evaluated.
    pub(crate) open: usize,
    /// Inputs that meet every precondition that the implication assumes.
    pub(crate) inputs: usize,
}

impl Tried {
    /// Whether the implication is decided without Dafny.
    pub fn is_conclusive(&self) -> bool {
        self.is_evident || self.witness.is_some()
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
    pub tried: Tried,
}

impl<'r> Search<'r> {
    pub fn new(runner: &'r Runner<'r>, implication: Implication) -> Self {
        let [given, goal] = implication.members().map(|id| runner.contract(id));
        Self { runner, implication, given, goal, tried: Tried::default() }
    }

    /// The goal's inputs come first, so that specs with the same gap get the same witness.
    pub fn quickly(mut self) -> Tried {
        let [given, goal] = self.implication.members();
        let count = if self.implication.part == Part::Requires { usize::MAX } else { FIRST_INPUTS };
        for member in [goal, given] {
            self.through(self.runner.inputs(member).iter().take(count), &[]);
        }
        self.tried
    }

    pub fn thoroughly(mut self, hints: &Hints) -> Tried {
        let (runner, [given, goal]) = (self.runner, self.implication.members());
        let denials: Vec<String> =
            hints.claims.iter().take(MAX_HINTS).map(|it| format!("!({it})")).collect();
        let wishes: Vec<&[String]> = denials
            .chunks(1)
            .chain([&hints.counterexample[..]])
            .filter(|it| !it.is_empty())
            .collect();
        let aimed: Vec<Contract> =
            wishes.iter().filter_map(|facts| self.promising(facts)).collect();
        let large =
            Scope { count: 30, largest: 24, seed: 1, constants_of: vec![goal], ..Scope::default() };

        self.through(runner.inputs(given), &[]);
        self.through_new(|| runner.boundary_inputs(given, &[given, goal]), &aimed);
        for facts in wishes {
            self.through_new(|| runner.inputs_where(given, facts), &aimed);
        }
        self.through_new(|| runner.boundary_inputs(goal, &[given, goal]), &aimed);
        self.through_new(|| runner.more_inputs(given, &large), &[]);
        // These were tried above, so they are not counted again.
        let counted = self.tried.clone();
        let inputs = runner.inputs(given);
        self.through(inputs.iter().step_by(inputs.len().div_ceil(ATTACKED_INPUTS).max(1)), &aimed);
        Tried { witness: self.tried.witness, ..counted }
    }

    /// The given contract with these postconditions too, to steer a search for outcomes.
    fn promising(&self, facts: &[String]) -> Option<Contract<'r>> {
        let id = self.implication.members()[0];
        let member = self.runner.program().member(id);
        let end = member.clauses.last().map_or(member.signature_end, |clause| clause.span.end);
        let with = |text: String| self.runner.contract_with(id, &[Edit::insert(end, text)]);
        let clauses = facts.iter().take(MAX_HINTS).map(|fact| format!(" ensures ({fact}) "));
        (self.implication.part == Part::Ensures).then_some(())?;
        with(clauses.filter(|clause| with(clause.clone()).is_some()).collect())
    }

    fn through_new(&mut self, inputs: impl FnOnce() -> Vec<Input>, aimed: &[Contract]) {
        if self.tried.witness.is_none() {
            self.through(&inputs(), aimed);
        }
    }

    fn through<'i>(&mut self, inputs: impl IntoIterator<Item = &'i Input>, aimed: &[Contract]) {
        let (runner, given) = (self.runner, self.implication.members()[0]);
        for input in inputs {
            if self.tried.witness.is_some() {
                return;
            }
            if let Some(case) = self.at(input, aimed) {
                let smaller = runner.shrink_input(given, input, |input| self.at(input, aimed));
                self.tried.witness = smaller.or(Some(case));
            }
        }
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
        let shown = runner.show_witness(file, input, [by_code.as_ref().unwrap_or(&wrong), &wrong]);
        Some(Case {
            inputs: shown.inputs,
            outputs: shown.mutant,
            by_code: by_code.map(|_| shown.original),
        })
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
        self.tried.accepted += usize::from(verdicts == [Some(true); 2]);
        false
    }
}

/// Whether the code of two members gives different outcomes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Deviation {
    /// `original` is the reference's outcome, and `mutant` the file's.
    Found(Box<Witness>),
    /// Both ran, and gave the same, on this many inputs.
    NoneIn(usize),
}

/// Looks for an input, allowed by the reference, on which the file's code does something else.
pub fn deviation(runner: &Runner, Pair { file, reference }: Pair) -> Deviation {
    let mut same = 0;
    let mut at = |input: &Input| {
        let [right, own] = [reference, file].map(|id: MemberId| runner.outcome(id, input));
        let (right, own) = (right?, own?);
        same += 1;
        runner
            .differ(file, input, &right, &own)
            .then(|| runner.show_witness(file, input, [&right, &own]))
    };
    let large = Scope { largest: 24, seed: 1, constants_of: vec![file], ..Scope::default() };
    let sources: [&dyn Fn() -> Vec<Input>; 3] = [
        &|| runner.inputs(reference).to_vec(),
        &|| runner.boundary_inputs(reference, &[file]),
        &|| runner.more_inputs(reference, &large),
    ];
    for input in sources.iter().flat_map(|source| source()) {
        if let Some(witness) = at(&input) {
            let smaller = runner.shrink_input(reference, &input, at);
            return Deviation::Found(Box::new(smaller.unwrap_or(witness)));
        }
    }
    Deviation::NoneIn(same)
}
