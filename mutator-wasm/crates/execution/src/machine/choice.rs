//! Nondeterminism. Dafny has to prove every choice right, so any one of them can show a fault.

use super::stop::attempt;
use super::{Fault, Machine, Run, Stop};
use crate::code::{Expr, Node, Search};
use crate::inputs::Generator;
use crate::value::Value;
use mutator_model::Span;
use mutator_types::Ty;

/// With more solutions than this, a `:|` counts as an open choice.
const MAX_SOLUTIONS: usize = 12;
const ATTEMPTS: u64 = 30;

#[derive(Clone, Debug)]
pub struct Choices {
    seed: u64,
    /// Picks to make. Past its end the first option is taken. Without it, picks are random.
    script: Option<Vec<usize>>,
    /// Each pick, with the number of options there were.
    made: Vec<(usize, usize)>,
    /// Some choice had options that were not all listed.
    open: bool,
    /// Every choice, also those made in specifications.
    pub(super) count: u64,
}

impl Choices {
    pub(super) fn seeded(seed: u64) -> Self {
        Self { seed, script: None, made: Vec::new(), open: false, count: 0 }
    }

    pub fn follow(&mut self, script: Vec<usize>) {
        self.script = Some(script);
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn any_made(&self) -> bool {
        self.open || !self.made.is_empty()
    }

    /// The script of the next run, when going through all of them from the empty script.
    pub fn next_script(&self) -> Option<Vec<usize>> {
        let last = self.made.iter().rposition(|(pick, options)| pick + 1 < *options)?;
        let earlier = self.made[..last].iter().map(|(pick, _)| *pick);
        Some(earlier.chain([self.made[last].0 + 1]).collect())
    }

    fn random(&self, key: u64) -> fastrand::Rng {
        fastrand::Rng::with_seed(
            self.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ key.wrapping_mul(0xD6E8_FEB8_6659_FD93),
        )
    }
}

impl Machine<'_> {
    pub(super) fn pick(&mut self, options: usize) -> usize {
        if options < 2 {
            return 0;
        }
        let choices = &mut self.choices;
        choices.count += 1;
        let pick = match &choices.script {
            Some(script) => script.get(choices.made.len()).map_or(0, |pick| pick % options),
            None => choices.random(choices.count).u32(..options as u32) as usize,
        };
        choices.made.push((pick, options));
        pick
    }

    pub(super) fn note_open_choice(&mut self) {
        self.choices.count += 1;
        self.choices.open |= !self.in_specification;
    }

    /// Some value of the type, the same for the same key.
    pub(super) fn sample(&mut self, ty: &Ty, key: u64) -> Run<Value> {
        let mut generator = Generator::of_values(self.library, self.choices.random(key));
        generator.instance = self.frame.instance;
        for _ in 0..ATTEMPTS {
            self.spend(8)?;
            let Some(value) = generator.value(ty) else { break };
            if attempt(self.is_well_typed(&value, ty))? == Some(true) {
                return Ok(value);
            }
        }
        Err(Stop::Unknown("an arbitrary value of a type whose values are hard to find"))
    }

    pub(super) fn arbitrary(&mut self, ty: &Ty, key: u64) -> Run<Value> {
        self.note_open_choice();
        self.sample(ty, key)
    }

    pub(super) fn any_value(&mut self, ty: &Ty) -> Run<Value> {
        match self.instantiated(ty) {
            Ty::Bool => Ok(Value::Bool(self.pick(2) == 1)),
            ty => self.arbitrary(&ty, !self.choices.count),
        }
    }

    /// Up to `wanted` solutions, and whether those are all.
    fn solutions(&mut self, search: &Search, wanted: usize) -> Run<(Vec<Vec<Value>>, bool)> {
        let mut found = Vec::new();
        let outcome = self.search(search, &mut |machine| {
            let values = search.binders.iter().map(|it| machine.slot(it.variable.slot).clone());
            let values: Vec<Value> = values.collect();
            found.push(values.iter().map(|value| machine.concrete(value)).collect());
            Ok(found.len() >= wanted)
        });
        match outcome {
            Ok(stopped) => Ok((found, !stopped)),
            Err(Stop::Unknown(_)) if !found.is_empty() => Ok((found, false)),
            Err(stop) => Err(stop),
        }
    }

    fn adopt(&mut self, search: &Search, values: Vec<Value>) {
        for (binder, value) in search.binders.iter().zip(values) {
            self.set(binder.variable.slot, value);
        }
    }

    /// Sets the variables to a solution. False if there is none.
    pub(super) fn choose(&mut self, search: &Search) -> Run<bool> {
        let (mut found, complete) = self.solutions(search, MAX_SOLUTIONS)?;
        if found.is_empty() {
            return Ok(false);
        }
        if !complete {
            self.note_open_choice();
        }
        let pick = self.pick(found.len());
        self.adopt(search, found.swap_remove(pick));
        Ok(true)
    }

    /// An expression always makes the same choice, so it takes the first.
    pub(super) fn let_such_that(
        &mut self,
        search: &Search,
        then: &Node,
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Run<Value> {
        let (found, complete) = self.solutions(search, 2)?;
        let Some(first) = found.into_iter().next() else {
            return otherwise.map_or(Err(self.fail(Fault::NoChoice, span)), |it| self.eval(it));
        };
        if !complete {
            self.note_open_choice();
        }
        self.adopt(search, first);
        self.eval(then)
    }
}
