//! Sifts candidates through the states that real runs reach. A candidate that is false in some of
//! them may still hold under a guard, or be true exactly when a guard is.

use crate::term::{Op, Term};
use mutator_execution::{Expressions, Observed, Runner, Site, State};
use mutator_syntax::ast::{BinaryOp, MemberId};
use mutator_syntax::tokenize;
use std::collections::HashSet;

const MAX_CANDIDATES: usize = 3000;
const MAX_GUARDS: usize = 28;
/// A clause of its own costs as much as this many tokens.
const CLAUSE_COST: usize = 6;

/// Where a candidate comes from, the most natural first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// The user's own predicates, clauses and invariants.
    Words,
    /// What specifications usually say.
    Family,
    /// A summary of a loop, or an equation that fits the runs.
    Summary,
    /// The code over again.
    Restatement,
}

#[derive(Clone)]
pub struct Candidate {
    pub text: String,
    pub source: Source,
    cost: usize,
    /// Its negation reads well too.
    is_test: bool,
}

impl Candidate {
    pub fn new(text: String, source: Source) -> Self {
        let cost = tokenize(&text).len() + [0, 2, 4, 14][source as usize];
        Self {
            is_test: text.starts_with("forall") || text.starts_with("exists"),
            text,
            source,
            cost,
        }
    }

    pub fn of(term: &Term, source: Source) -> Self {
        let candidate = Self::new(term.to_string(), source);
        // Dafny has trouble with both, and a count of a set is rarely what a person would write.
        let counts =
            source != Source::Words && term.parts().iter().any(|it| matches!(it.op, Op::SetOf(_)));
        let penalty = if counts {
            90
        } else if term.has_triggers() {
            0
        } else {
            12
        };
        Self { cost: candidate.cost + penalty, ..candidate }
    }

    pub fn into_test(self) -> Self {
        Self { is_test: true, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Always,
    When(usize),
    Exactly(usize),
}

#[derive(Clone, Copy)]
pub struct Claim {
    candidate: usize,
    is_negated: bool,
    form: Form,
    pub cost: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    True,
    /// A run cannot tell, so it counts as true.
    Unknown,
    False,
    Undefined,
}

impl Truth {
    pub fn allows(self) -> bool {
        matches!(self, Self::True | Self::Unknown)
    }
}

pub struct Claims<'r> {
    guards: Vec<Term>,
    candidates: Vec<Candidate>,
    /// The guards, then the candidates.
    expressions: Expressions<'r>,
    /// Those that held in every state, cheapest first.
    pub held: Vec<Claim>,
}

impl<'r> Claims<'r> {
    pub fn sift(
        runner: &'r Runner<'r>,
        (member, site): (MemberId, Site),
        mut guards: Vec<Term>,
        mut candidates: Vec<Candidate>,
        states: &[State],
    ) -> Self {
        guards.truncate(MAX_GUARDS);
        let mut seen = HashSet::new();
        candidates.sort_by_key(|it| it.cost);
        candidates.retain(|it| seen.insert(it.text.clone()));
        candidates.truncate(MAX_CANDIDATES);
        let texts =
            guards.iter().map(Term::to_string).chain(candidates.iter().map(|it| it.text.clone()));
        let expressions = runner.expressions(member, site, &texts.collect::<Vec<_>>());
        let mut claims = Self { guards, candidates, expressions, held: Vec::new() };
        let guards = claims.guard_values(states);
        let splits = |at: &usize| {
            [true, false].iter().all(|it| guards[*at].contains(&Observed::Bool(*it)))
                && guards[*at].iter().all(|it| matches!(it, Observed::Bool(_)))
        };
        let useful: Vec<usize> = (0..guards.len()).filter(splits).collect();
        let held =
            (0..claims.candidates.len()).flat_map(|at| claims.forms(at, &useful, &guards, states));
        claims.held = held.collect();
        claims.held.sort_by_key(|it| it.cost);
        claims
    }

    fn guard_values(&self, states: &[State]) -> Vec<Vec<Observed>> {
        (0..self.guards.len())
            .map(|at| states.iter().map(|it| self.expressions.value(at, it)).collect())
            .collect()
    }

    fn forms(
        &self,
        at: usize,
        useful: &[usize],
        guards: &[Vec<Observed>],
        states: &[State],
    ) -> Vec<Claim> {
        let (candidate, index) = (&self.candidates[at], self.guards.len() + at);
        let forms = useful
            .iter()
            .flat_map(|it| [Form::When(*it), Form::Exactly(*it)])
            .chain([Form::Always]);
        let signs = if candidate.is_test { &[false, true][..] } else { &[false] };
        let mut alive: Vec<(Form, bool)> =
            forms.flat_map(|form| signs.iter().map(move |it| (form, *it))).collect();
        alive.retain(|_| self.expressions.is_valid(index));
        let (mut known, mut unknown) = (0, 0);
        for (number, state) in states.iter().enumerate() {
            if alive.iter().all(|it| it.0.is_idle(guards, number)) {
                continue;
            }
            match self.expressions.value(index, state) {
                Observed::Unknown if unknown > 2 + known / 3 => return Vec::new(),
                Observed::Unknown => unknown += 1,
                value => {
                    known += 1;
                    alive.retain(|it| truth(*it, value, guards, number).allows())
                }
            }
        }
        let all = alive.clone();
        alive.retain(|(form, sign)| match form {
            _ if known == 0 => false,
            Form::When(_) => !all.contains(&(Form::Always, *sign)),
            _ => true,
        });
        let claim = |(form, is_negated): (Form, bool)| {
            let guard =
                form.guard().map_or(0, |it| 2 + tokenize(&self.guards[it].to_string()).len());
            // An equivalence reads well with a flag on one side, and less so with a comparison.
            let is_strained =
                matches!(form, Form::Exactly(it) if matches!(self.guards[it].op, Op::Binary(_)));
            let cost = CLAUSE_COST + candidate.cost + guard + if is_strained { 4 } else { 0 };
            Claim { candidate: at, is_negated, form, cost }
        };
        alive.into_iter().map(claim).collect()
    }

    /// For each claim that held, its truth in each of these other states.
    pub fn table(&self, states: &[State]) -> Vec<Vec<Truth>> {
        let guards = self.guard_values(states);
        let mut values = vec![Vec::new(); self.candidates.len()];
        let row = |claim: &Claim| {
            let known: &mut Vec<Option<Observed>> = &mut values[claim.candidate];
            known.resize(states.len(), None);
            let cell = |number: usize| {
                if claim.form.is_idle(&guards, number) {
                    return Truth::True;
                }
                let work_out =
                    || self.expressions.value(self.guards.len() + claim.candidate, &states[number]);
                truth(
                    (claim.form, claim.is_negated),
                    *known[number].get_or_insert_with(work_out),
                    &guards,
                    number,
                )
            };
            (0..states.len()).map(cell).collect()
        };
        self.held.iter().map(row).collect()
    }

    /// Short bounds are many, so each source keeps its own share.
    pub fn keep_cheapest(&mut self, count: usize) {
        let mut kept = [0; 4];
        self.held.retain(|claim| {
            let share = &mut kept[self.candidates[claim.candidate].source as usize];
            *share += 1;
            *share <= count / 3
        });
    }

    pub fn source(&self, claim: &Claim) -> Source {
        self.candidates[claim.candidate].source
    }

    pub fn term(&self, claim: &Claim) -> Option<Term> {
        let term = Term::parse(&self.candidates[claim.candidate].text)?;
        let term = if claim.is_negated { term.negated() } else { term };
        Some(match claim.form {
            Form::Always => term.simplified(),
            Form::When(at) => self.guards[at].implies(&term),
            Form::Exactly(at) if self.guards[at].op == Op::Not => {
                self.guards[at].negated().binary(BinaryOp::Iff, &term.negated())
            }
            Form::Exactly(at) => self.guards[at].binary(BinaryOp::Iff, &term),
        })
    }
}

impl Form {
    fn guard(self) -> Option<usize> {
        match self {
            Self::Always => None,
            Self::When(at) | Self::Exactly(at) => Some(at),
        }
    }

    /// Whether it holds in this state whatever the candidate's value.
    fn is_idle(self, guards: &[Vec<Observed>], state: usize) -> bool {
        matches!(self, Self::When(at) if guards[at][state] == Observed::Bool(false))
    }
}

fn truth(
    (form, is_negated): (Form, bool),
    value: Observed,
    guards: &[Vec<Observed>],
    state: usize,
) -> Truth {
    match (form.guard().map_or(Observed::Bool(true), |at| guards[at][state]), value) {
        _ if form.is_idle(guards, state) => Truth::True,
        (Observed::Undefined, _) | (_, Observed::Undefined) => Truth::Undefined,
        (Observed::Bool(guard), Observed::Bool(value)) if guard != (value != is_negated) => {
            Truth::False
        }
        (_, Observed::Int(_)) => Truth::Undefined,
        (_, Observed::Unknown) => Truth::Unknown,
        _ => Truth::True,
    }
}
