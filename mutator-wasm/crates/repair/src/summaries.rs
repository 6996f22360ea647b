//! What the turns of a loop have done so far, read off its body. At the loop's head such a summary
//! is a candidate invariant, and at its exit a candidate postcondition.

use crate::code::{Code, Counter, Loop, Path, decision};
use crate::term::{Binder, Op, Substitution, Term, distinct};
use mutator_syntax::ast::{BinaryOp, Quantifier};
use mutator_types::Ty;

pub fn at_head(code: &Code, at: usize) -> Vec<Term> {
    let each = &code.loops[at];
    let mut found = Vec::new();
    for counter in each.counters.iter().take(2) {
        let turns = Turns { code, each, counter };
        found.extend(turns.of_tests());
        found.extend(turns.of_writes());
        for variable in each.changed.iter().filter(|it| **it != counter.variable) {
            found.extend(turns.of_appends(variable));
            found.extend(turns.of_choices(variable));
            found.extend(turns.of_count(variable));
        }
        let inner = (0..code.loops.len()).filter(|it| code.loops[*it].parent == Some(at));
        let finished = inner.flat_map(|it| when_finished(code, it));
        found.extend(
            finished.filter(|it| !it.binders().is_empty()).flat_map(|it| turns.on_each(&it)),
        );
    }
    distinct(found)
}

/// The summaries and the user's invariants, once the counter has reached its end.
pub fn when_finished(code: &Code, at: usize) -> Vec<Term> {
    let each = &code.loops[at];
    let ends = each.counters.iter().filter_map(|it| Some((it.variable.clone(), it.end.clone()?)));
    let (ends, constants): (Substitution, _) = (ends.take(1).collect(), each.constants(code));
    let claims = each.invariants.iter().cloned().chain(at_head(code, at));
    claims.map(|it| it.substitute(&ends).substitute(&constants).simplified()).collect()
}

struct Turns<'t> {
    code: &'t Code<'t>,
    each: &'t Loop,
    counter: &'t Counter,
}

impl Turns<'_> {
    /// That `claim` held on each turn in a range. The bound variable is shifted to be a plain index.
    fn over(&self, (low, high): &(Term, Term), claim: &Term) -> Term {
        let (counter, parts) = (&self.counter.variable, claim.parts());
        let indices = parts.iter().filter(|it| it.op == Op::Index).flat_map(|it| &it.args[1..]);
        let shift =
            indices.filter_map(|it| it.offset_from(counter)).min_by_key(|it| it.abs()).unwrap_or(0);
        let claim = claim.replace(counter, &self.code.index().plus(-shift));
        self.code.for_all(&low.plus(shift), &high.plus(shift), &claim)
    }

    /// Also counts the first element, which the code before the loop has often dealt with.
    fn on_each(&self, claim: &Term) -> Vec<Term> {
        let (low, high) = self.counter.done();
        let wider = if self.counter.is_upward {
            (low.plus(-1), high.clone())
        } else {
            (low.clone(), high.plus(1))
        };
        let ranges = [(low, high), wider].into_iter().filter(|it| it.0 != Term::int(-1));
        ranges
            .filter(|_| claim.mentions(&self.counter.variable))
            .map(|it| self.over(&it, claim))
            .collect()
    }

    /// The part of `list` that the turns so far have been through, if `element` is `list[i]`.
    fn seen(&self, element: &Term) -> Option<Term> {
        let (Op::Index, [list, index]) = (&element.op, &element.args[..]) else { return None };
        let (shift, (low, high)) =
            (index.offset_from(&self.counter.variable)?, self.counter.done());
        Some(match self.counter.is_upward {
            true => list.slice(None, Some(&high.plus(shift))),
            false => list.slice(Some(&low.plus(shift)), None),
        })
    }

    fn tests(&self) -> Vec<Term> {
        let is_flag = |place: &Term| self.each.variables.contains(&(place.clone(), Ty::Bool));
        let mut tests = self.each.guard.get(1..).unwrap_or_default().to_vec();
        for path in &self.each.paths {
            tests.extend(
                path.tests.iter().flat_map(|it| [vec![it.0.clone()], it.0.conjuncts()].concat()),
            );
            tests.push(Term::all(path.conditions()));
            for (flag, value) in path.values.iter().filter(|(place, _)| is_flag(place)) {
                let parts =
                    [vec![value.clone()], value.conjuncts(), value.negated().conjuncts()].concat();
                tests.extend(parts.into_iter().filter(|it| !it.mentions(flag)));
            }
        }
        tests.extend(self.each.guard.first().filter(|_| self.counter.end.is_none()).cloned());
        distinct(tests.into_iter().filter(|it| it.mentions(&self.counter.variable)))
    }

    fn of_tests(&self) -> Vec<Term> {
        let (counter, mut found) = (&self.counter.variable, Vec::new());
        let previous = counter.plus(if self.counter.is_upward { -1 } else { 1 });
        for test in self.tests() {
            for claim in [test.negated(), test.clone()] {
                let so_far = self.on_each(&claim);
                found.extend(so_far.first().map(|it| it.replace(counter, &previous).simplified()));
                found.extend(so_far);
                found.extend([claim.replace(counter, &previous).simplified(), claim]);
            }
            if let (Op::Binary(BinaryOp::Eq | BinaryOp::Ne), [a, b]) = (&test.op, &test.args[..]) {
                let absent = |(element, key): (&Term, &Term)| {
                    Some(key.binary(BinaryOp::NotIn, &self.seen(element)?))
                };
                found.extend([(a, b), (b, a)].into_iter().filter_map(absent));
            }
        }
        found
    }

    fn of_writes(&self) -> Vec<Term> {
        let written = self.each.turns().flat_map(|path| &path.values).map(|(place, _)| place);
        let mut found = Vec::new();
        for place in distinct(written.filter(|it| it.op == Op::Index)) {
            let value = |path: &Path| path.value(place).unwrap_or(place).clone();
            let cases: Vec<(&Path, Term)> =
                self.each.turns().map(|path| (path, value(path))).collect();
            let whole = decision(&cases).map(|value| (Term::all([]), value));
            let each =
                cases.iter().map(|(path, value)| (Term::all(path.conditions()), value.clone()));
            for (condition, value) in distinct(whole.into_iter().chain(each)) {
                for age in [Code::aged, Code::aged_with_aliases] {
                    let aged =
                        age(self.code, &condition).implies(&place.equals(&age(self.code, &value)));
                    found.extend(self.on_each(&aged).into_iter().take(1));
                }
                found.extend(
                    self.on_each(&condition.implies(&place.equals(&value))).into_iter().take(1),
                );
            }
        }
        found
    }

    /// That the turn takes one of these paths, without the tests that look at `variable` itself.
    fn when(paths: &[&Path], variable: &Term) -> Option<Term> {
        let condition = |path: &&Path| {
            Term::all(
                Term::all(path.conditions())
                    .conjuncts()
                    .into_iter()
                    .filter(|it| !it.mentions(variable)),
            )
        };
        distinct(paths.iter().map(condition)).into_iter().reduce(|a, b| a.binary(BinaryOp::Or, &b))
    }

    fn of_appends(&self, list: &Term) -> Vec<Term> {
        fn appended(value: &Term, list: &Term) -> Option<Vec<Term>> {
            match value.as_binary(BinaryOp::Add) {
                _ if value == list => Some(Vec::new()),
                Some((rest, Term { op: Op::Display(_), args })) => {
                    Some([appended(rest, list)?, args.clone()].concat())
                }
                Some((Term { op: Op::Display(_), args }, rest)) => {
                    Some([args.clone(), appended(rest, list)?].concat())
                }
                _ => None,
            }
        }
        let items = |path| Some((path, appended(Path::value(path, list).unwrap_or(list), list)?));
        let Some(cases) = self.each.turns().map(items).collect::<Option<Vec<_>>>() else {
            return Vec::new();
        };
        let (mut found, counter) = (Vec::new(), self.counter);
        if let [count] = distinct(cases.iter().map(|it| it.1.len() as i64))[..] {
            let turn = if counter.is_upward {
                counter.variable.minus(&counter.start)
            } else {
                counter.start.minus(&counter.variable)
            };
            let first = self.each.entry_value(list).map_or(0, |it| it.args.len() as i64);
            for at in 0..count {
                let index = Term::int(count).binary(BinaryOp::Mul, &turn).plus(first + at);
                let value = decision(
                    &cases.iter().map(|it| (it.0, it.1[at as usize].clone())).collect::<Vec<_>>(),
                );
                found.extend(value.iter().flat_map(|it| self.on_each(&list.at(&index).equals(it))));
                found.extend(value.and_then(|it| self.seen(&it)).map(|it| list.equals(&it)));
            }
        }
        for item in distinct(cases.iter().flat_map(|it| &it.1)) {
            let paths: Vec<&Path> =
                cases.iter().filter(|it| it.1.contains(item)).map(|it| it.0).collect();
            found.extend(
                Self::when(&paths, list).iter().flat_map(|it| self.of_filter(list, item, it)),
            );
        }
        found
    }

    fn of_filter(&self, list: &Term, item: &Term, condition: &Term) -> Vec<Term> {
        let (name, done) = (&self.code.vocabulary.item, self.counter.done());
        let (x, all) = (Term::name(name), |body| Term::quantified(Quantifier::Forall, name, body));
        let is_kept = x.binary(BinaryOp::In, list);
        let source = match (self.seen(item), condition.replace(item, &x)) {
            (Some(seen), test) if !test.mentions(&self.counter.variable) => {
                x.binary(BinaryOp::In, &seen).and(&test)
            }
            _ => self.over(&done, &condition.implies(&x.binary(BinaryOp::Ne, item))).negated(),
        };
        vec![
            self.over(&done, &condition.implies(&item.binary(BinaryOp::In, list))),
            all(is_kept.implies(&source)),
            all(is_kept.binary(BinaryOp::Iff, &source)),
        ]
    }

    /// For a variable that keeps the best element so far, or its index.
    fn of_choices(&self, variable: &Term) -> Vec<Term> {
        let (counter, (low, high), mut found) =
            (&self.counter.variable, self.counter.done(), Vec::new());
        for path in self.each.turns() {
            let Some(value) = path.value(variable) else { continue };
            let branches =
                if value.op == Op::If { &value.args[1..] } else { std::slice::from_ref(value) };
            if value == counter {
                let test = Term::all(path.conditions());
                let swapped = test.substitute(&[
                    (counter.clone(), variable.clone()),
                    (variable.clone(), counter.clone()),
                ]);
                for range in [
                    (low.clone(), variable.clone()),
                    (Term::int(0), variable.clone()),
                    (variable.plus(1), high.clone()),
                ] {
                    found.extend([self.over(&range, &test.negated()), self.over(&range, &swapped)]);
                }
                found.push(test.replace(counter, variable));
                continue;
            }
            for value in branches.iter().filter(|it| !it.mentions(variable)) {
                found.extend(
                    self.on_each(&variable.binary(BinaryOp::Ne, value)).iter().map(Term::negated),
                );
                found.extend(self.seen(value).map(|it| variable.binary(BinaryOp::In, &it)));
                let bounds = [BinaryOp::Le, BinaryOp::Ge].map(|op| value.binary(op, variable));
                found.extend(bounds.iter().flat_map(|it| self.on_each(it)));
            }
        }
        found
    }

    fn of_count(&self, count: &Term) -> Option<Term> {
        let steps =
            |path: &&Path| path.value(count).and_then(|it| it.offset_from(count)) == Some(1);
        let condition = Self::when(&self.each.turns().filter(steps).collect::<Vec<_>>(), count)?;
        let (low, high) = self.counter.done();
        let index = self.code.index();
        let body =
            index.within(&low, &high).and(&condition.replace(&self.counter.variable, &index));
        let binder = Binder { name: self.code.vocabulary.index.clone(), ty: Some("int".into()) };
        condition
            .mentions(&self.counter.variable)
            .then(|| count.equals(&Term::new(Op::SetOf(binder), [body]).size()))
    }
}
