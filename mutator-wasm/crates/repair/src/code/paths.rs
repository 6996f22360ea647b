//! One way through a block, with what it tests and what it assigns.

use crate::term::{Op, Substitution, Term};

const MAX_TERM: usize = 80;

/// Every term speaks of the state at the start of the block.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// Each test, and whether it passed.
    pub tests: Vec<(Term, bool)>,
    /// Variables, fields and array elements, with their new values.
    pub values: Substitution,
    /// What calls, `new` and `forall` statements promise.
    pub facts: Vec<Term>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    #[default]
    Next,
    Continue,
    Break,
    Return,
}

impl Path {
    pub fn conditions(&self) -> Vec<Term> {
        self.tests
            .iter()
            .map(|(it, passed)| if *passed { it.clone() } else { it.negated() })
            .collect()
    }

    pub fn value(&self, place: &Term) -> Option<&Term> {
        self.values.iter().find(|(it, _)| it == place).map(|(_, value)| value)
    }

    pub fn eval(&self, term: &Term) -> Term {
        term.substitute(&self.values).simplified()
    }

    pub(super) fn place(&self, target: &Term) -> Term {
        target.with_args(|arg| self.eval(arg))
    }

    pub(super) fn set(&mut self, place: Term, value: Option<Term>) {
        self.values.retain(|(it, _)| *it != place);
        self.values.extend(value.filter(|it| it.parts().len() <= MAX_TERM).map(|it| (place, it)));
    }

    pub(super) fn tested(mut self, test: &Term, passed: bool) -> Self {
        self.tests.push((self.eval(test), passed));
        self
    }

    /// This path, then one that starts where it ends.
    pub(super) fn then(&self, next: &Self) -> Self {
        let mut path = next.tests.iter().fold(self.clone(), |path, it| path.tested(&it.0, it.1));
        next.values
            .iter()
            .for_each(|(place, value)| path.set(self.place(place), Some(self.eval(value))));
        path
    }
}

/// One term that has each case's value on that case's path.
pub fn decision(cases: &[(&Path, Term)]) -> Option<Term> {
    let (_, value) = cases.first()?;
    if cases.iter().all(|case| case.1 == *value) {
        return Some(value.clone());
    }
    let side = |test: &Term, passed: bool| -> Vec<_> {
        cases
            .iter()
            .filter(|case| !case.0.tests.contains(&(test.clone(), !passed)))
            .cloned()
            .collect()
    };
    let splits = |test: &&Term| {
        [true, false].iter().all(|it| (1..cases.len()).contains(&side(test, *it).len()))
    };
    let test = cases[0].0.tests.iter().map(|it| &it.0).find(splits)?;
    Some(Term::new(
        Op::If,
        [test.clone(), decision(&side(test, true))?, decision(&side(test, false))?],
    ))
}
