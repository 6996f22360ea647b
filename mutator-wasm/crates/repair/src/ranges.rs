//! Claims about each element in a part of a list, such as "all before `low` are below the key".
//! The runs show which pairs of numbers bound a range, and the user's tests what to say of it.

use crate::code::Code;
use crate::term::{Binder, Op, Term, distinct};
use mutator_execution::{Observed, Site, State};
use mutator_syntax::ast::{BinaryOp, Quantifier};
use mutator_types::Ty;

const MAX_ENDS: usize = 14;
const MAX_RANGES: usize = 16;
const MAX_TESTS: usize = 14;
const MAX_STATES: usize = 80;

pub struct Ranges<'r> {
    code: &'r Code<'r>,
    /// The whole numbers that may be positions in a list, the likeliest first.
    marks: Vec<Term>,
    /// From the first, up to but not including the second.
    pub bounds: Vec<(Term, Term)>,
}

impl<'r> Ranges<'r> {
    /// `limits` are further ends, which do not move.
    pub fn new(
        code: &'r Code,
        site: Site,
        marks: &[Term],
        limits: &[Term],
        states: &[State],
    ) -> Self {
        let lengths: Vec<Term> = lists(code).iter().take(2).map(|it| code.length(&it.0)).collect();
        let mirrored = lengths.first().zip(marks.first()).map(|(length, it)| length.minus(it));
        let ends = [Term::int(0)].into_iter().chain(lengths).chain(marks.iter().cloned());
        let ends = ends.chain(limits.iter().cloned()).chain(marks.iter().map(|it| it.plus(1)));
        let mut ends = distinct(ends.chain(limits.iter().map(|it| it.plus(1))).chain(mirrored));
        ends.truncate(MAX_ENDS);
        let texts: Vec<String> = ends.iter().map(Term::to_string).collect();
        let expressions = code.runner.expressions(code.id, site, &texts);
        let values = |at: usize| -> Option<Vec<i64>> {
            let value = |state| match expressions.value(at, state) {
                Observed::Int(number) => Some(number),
                _ => None,
            };
            states.iter().take(MAX_STATES).map(value).collect()
        };
        let mut known: Vec<(Term, Vec<i64>)> = Vec::new();
        for (at, end) in ends.into_iter().enumerate() {
            let new = values(at).filter(|it| known.iter().all(|other| other.1 != *it));
            known.extend(new.map(|it| (end, it)));
        }
        let mut bounds = Vec::new();
        for (low, high) in known.iter().flat_map(|low| known.iter().map(move |high| (low, high))) {
            let sizes = || high.1.iter().zip(&low.1).map(|(high, low)| high.saturating_sub(*low));
            if sizes().all(|it| it >= -1)
                && sizes().any(|it| it > 1)
                && low.1.iter().all(|it| *it >= 0)
            {
                bounds.push((low.0.clone(), high.0.clone()));
            }
        }
        let moves = |end: &Term| marks.iter().any(|it| end.mentions(it));
        bounds.sort_by_key(|(low, high)| {
            let is_whole = *low == Term::int(0) && matches!(high.op, Op::Size | Op::Field(_));
            (!(is_whole || moves(low) || moves(high)), low.parts().len() + high.parts().len())
        });
        bounds.truncate(MAX_RANGES);
        Self { code, marks: marks.to_vec(), bounds }
    }

    /// `words` are the clauses and tests to take comparisons from, and `values` the variables that
    /// elements may be compared with.
    pub fn claims(&self, words: &[Term], values: &[(Term, Ty)]) -> Vec<Term> {
        let (code, index) = (self.code, self.code.index());
        let mut tests = distinct(words.iter().flat_map(|it| self.tests_in(it)));
        tests.truncate(MAX_TESTS);
        let mut claims: Vec<Term> =
            tests.iter().flat_map(|it| [it.negated(), it.clone()]).collect();
        let mut found = Vec::new();
        for (list, element) in lists(code).into_iter().take(2) {
            let cell = list.at(&index);
            if cell != code.aged(&cell) {
                claims.push(cell.equals(&cell.old()));
                found.extend(self.bounds.iter().map(|(low, high)| {
                    let mirror = list.at(&low.binary(BinaryOp::Add, high).plus(-1).minus(&index));
                    code.for_all(low, high, &cell.equals(&mirror.old()))
                }));
            }
            if matches!(element, Ty::Int | Ty::Real | Ty::Char) {
                let is_element =
                    |it: &&(Term, Ty)| it.1 == element && self.marks.first() != Some(&it.0);
                let others = values.iter().filter(is_element).take(3).map(|it| it.0.clone());
                let others = others.chain(self.marks.iter().take(3).map(|it| list.at(it)));
                let ops = [BinaryOp::Le, BinaryOp::Ge];
                claims.extend(others.flat_map(|other| ops.map(|op| cell.binary(op, &other))));
                found.extend(self.orders(&list).into_iter().filter(|_| cell != code.aged(&cell)));
            }
        }
        for (low, high) in &self.bounds {
            found.extend(distinct(&claims).into_iter().map(|it| code.for_all(low, high, it)));
        }
        found
    }

    /// Each comparison in it that looks at one position, said of the bound index instead.
    fn tests_in(&self, words: &Term) -> Vec<Term> {
        use BinaryOp::{Eq, Ge, Gt, In, Le, Lt, Ne, NotIn};
        let (index, mut found) = (self.code.index(), Vec::new());
        let is_test = |part: &&Term| match &part.op {
            Op::Binary(op) => matches!(op, Eq | Ne | Lt | Le | Gt | Ge | In | NotIn),
            Op::Call(_) => part.is_user_call(),
            Op::Field(name) => name.ends_with('?'),
            Op::Index => *part == words,
            _ => false,
        };
        for test in words.parts().into_iter().filter(is_test) {
            for cell in
                test.parts().into_iter().filter(|it| it.op == Op::Index && it.args.len() == 2)
            {
                found.push(match cell.args[1].as_name() {
                    Some(_) => test.replace(&cell.args[1], &index),
                    None => test.replace(cell, &cell.args[0].at(&index)),
                });
            }
            let passed = self
                .marks
                .iter()
                .filter(|it| matches!(test.op, Op::Call(_)) && test.args.contains(it));
            found.extend(passed.map(|it| test.replace(it, &index)));
        }
        found
    }

    /// That a range is sorted, and that it is below the one that follows it.
    fn orders(&self, list: &Term) -> Vec<Term> {
        let names = [&self.code.vocabulary.index, &self.code.vocabulary.later_index];
        let [first, second] = names.map(|it| Term::name(it));
        let ordered = |links: Vec<BinaryOp>, operands: &[&Term]| {
            let range =
                Term::new(Op::Chain(links), Vec::from_iter(operands.iter().copied().cloned()));
            let binders = names.map(|it| Binder { name: it.clone(), ty: None });
            let body = range.implies(&list.at(&first).binary(BinaryOp::Le, &list.at(&second)));
            Term::new(Op::Quantifier(Quantifier::Forall, binders.into()), [body])
        };
        let (le, lt, mut found) = (BinaryOp::Le, BinaryOp::Lt, Vec::new());
        for (low, middle) in &self.bounds {
            found.push(ordered(vec![le, lt, lt], &[low, &first, &second, middle]));
            for (_, high) in self.bounds.iter().filter(|it| it.0 == *middle) {
                found.push(ordered(vec![le, lt, le, lt], &[low, &first, middle, &second, high]));
            }
        }
        found
    }
}

/// With the type of their elements, and those that change first.
fn lists(code: &Code) -> Vec<(Term, Ty)> {
    let all = code.vocabulary.outputs.iter().chain(&code.vocabulary.inputs);
    let lists = all.filter(|it| it.is_list() && !it.is_old);
    lists.filter_map(|it| Some((Term::parse(&it.name)?, it.element()?.clone()))).collect()
}
