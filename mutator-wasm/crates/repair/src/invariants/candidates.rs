//! Candidate invariants: what has to be proved, cut down to the turns so far, and what the body does.

use crate::claims::{Candidate, Source};
use crate::code::{Code, Loop};
use crate::ranges::Ranges;
use crate::term::{Op, Substitution, Term, distinct};
use crate::vocabulary::{Quantity, Vocabulary};
use crate::{calls, equations, summaries};
use mutator_execution::{Site, State};
use mutator_syntax::ast::{BinaryOp, ClauseKind, CollectionKind, Quantifier};
use mutator_types::Ty;

const MAX_GOALS: usize = 40;
const MAX_MARKS: usize = 4;

/// `goals` are the postconditions, and `inherited` holds at the loops around and before this one.
pub fn candidates(
    code: &Code,
    at: usize,
    goals: &[Term],
    inherited: &[Term],
    states: &[State],
    is_broad: bool,
) -> Vec<Candidate> {
    let (each, mut found) = (&code.loops[at], Vec::new());
    let mut add = |terms: Vec<Term>, source| {
        found.extend(
            terms
                .iter()
                .filter(|it| !it.repeats_itself())
                .map(|it| Candidate::of(&code.without_idle_old(it), source)),
        )
    };
    let marks: Vec<&Term> =
        distinct(each.counters.iter().map(|it| &it.variable).chain(each.numbers()));
    let cutter = Cutter { code, each, marks: &marks[..marks.len().min(MAX_MARKS)] };
    let later = code.loops[at + 1..]
        .iter()
        .chain(each.parent.map(|it| &code.loops[it]))
        .flat_map(|it| it.invariants.clone());
    let wanted = goals.iter().cloned().chain(later).chain(code.assertions());
    let mut parts =
        distinct(wanted.flat_map(|it| parts(code, &it, 2)).flat_map(|it| cutter.in_locals(&it)));
    parts.truncate(MAX_GOALS);
    add(parts.iter().flat_map(|it| cutter.cut(it)).collect(), Source::Words);
    add(parts.iter().flat_map(|it| cutter.accumulated(it)).collect(), Source::Summary);
    add(parts.clone(), Source::Words);
    let required = code.clauses(ClauseKind::Requires);
    add(
        required
            .iter()
            .filter(|it| !it.binders().is_empty())
            .flat_map(|it| cutter.cut(it))
            .collect(),
        Source::Summary,
    );
    add([&required[..], inherited].concat(), Source::Words);
    if each.parent.is_some() {
        add(
            inherited
                .iter()
                .filter(|it| it.binders().len() > 1)
                .flat_map(|it| cutter.narrowed(it))
                .collect(),
            Source::Summary,
        );
    }
    add(summaries::at_head(code, at), Source::Summary);
    add(cutter.frames(), Source::Family);
    let (fixed, moving) = numbers(code, each);
    add(bounds(each, &fixed, &moving), Source::Family);
    add(
        equations::fit(code.runner, (code.id, Site::Loop(at)), &fixed, &moving, states),
        Source::Summary,
    );
    add(conserved(code, each), Source::Family);
    let mut texts = calls::by_names(code.runner, code.id, &code.vocabulary);
    if is_broad {
        let marks: Vec<Term> = cutter.marks.iter().copied().cloned().collect();
        let ends = each.counters.iter().flat_map(|it| it.end.iter().chain([&it.start])).cloned();
        let outer = each.parent.iter().flat_map(|it| code.loops[*it].counters.first());
        let limits = distinct(outer.map(|it| it.variable.clone()).chain(ends).chain(fixed));
        let ranges = Ranges::new(code, Site::Loop(at), &marks, &limits, states);
        let values = [each.variables.clone(), code.parameters()].concat();
        let own = each.paths.iter().flat_map(|it| &it.tests).flat_map(|it| it.0.conjuncts());
        let words: Vec<Term> = own.chain(each.guard.clone()).chain(parts).collect();
        add(ranges.claims(&words, &values), Source::Summary);
        texts.extend(calls::on_ranges(code.runner, code.id, &code.vocabulary, &ranges.bounds));
    }
    found.extend(texts.into_iter().map(|it| Candidate::new(it, Source::Words)));
    found.extend(
        values_of_functions(code, each).into_iter().map(|it| Candidate::new(it, Source::Summary)),
    );
    found
}

/// Flags, and variables that still have the value that stands for "none yet".
pub fn guards(each: &Loop) -> Vec<Term> {
    let mut found = Vec::new();
    for (variable, ty) in each.variables.iter().filter(|it| each.changed.contains(&it.0)) {
        let test = match each.entry_value(variable) {
            _ if *ty == Ty::Bool => variable.clone(),
            Some(start @ Term { op: Op::Int(..0), .. }) => variable.equals(start),
            Some(Term { op: Op::Name(start), .. }) if matches!(ty, Ty::Named { .. }) => {
                variable.field(&format!("{start}?"))
            }
            _ => continue,
        };
        found.extend([test.negated(), test]);
    }
    found.extend(each.counters.first().map(|it| it.variable.binary(BinaryOp::Ne, &it.start)));
    found
}

/// A claim, and each claim inside it that may hold while a loop runs.
fn parts(code: &Code, claim: &Term, unfoldings: usize) -> Vec<Term> {
    use BinaryOp::{And, Eq, Iff, Implies, Or};
    let inside = |terms: &[Term]| terms.iter().flat_map(|it| parts(code, it, unfoldings)).collect();
    let inner: Vec<Term> = match (&claim.op, &claim.args[..]) {
        (Op::Binary(And), sides) => return inside(sides),
        (Op::Binary(Implies), [premise, _]) if premise.binders().is_empty() => {
            inside(&claim.args[1..])
        }
        (Op::Binary(Implies | Iff | Or) | Op::If | Op::Not, sides) => inside(sides),
        (Op::Binary(Eq), [_, right]) if matches!(right.op, Op::Quantifier(..) | Op::If) => {
            inside(&claim.args[1..])
        }
        (Op::Call(_), _) if unfoldings > 0 => {
            code.unfolded(claim).map(|it| parts(code, &it, unfoldings - 1)).unwrap_or_default()
        }
        _ => Vec::new(),
    };
    [vec![claim.clone()], inner].concat()
}

struct Cutter<'c> {
    code: &'c Code<'c>,
    each: &'c Loop,
    /// The numbers that may mark how far the loop has come.
    marks: &'c [&'c Term],
}

impl Cutter<'_> {
    /// In terms of the variables that will become the results.
    fn in_locals(&self, goal: &Term) -> Vec<Term> {
        let is_known = |it: &(Term, Term)| self.each.variables.iter().any(|known| known.0 == it.0);
        let back: Substitution = self
            .code
            .aliases()
            .into_iter()
            .filter(is_known)
            .map(|(local, result)| (result, local))
            .collect();
        let firsts = back
            .iter()
            .map(|first| goal.substitute(&[std::slice::from_ref(first), &back].concat()));
        firsts.chain([goal.clone()]).collect()
    }

    /// Each mark and its neighbours, and the number of turns of a loop that counts down.
    fn positions(&self) -> Vec<Term> {
        let down = self.each.counters.iter().filter(|it| !it.is_upward).take(1);
        let near = self.marks.iter().flat_map(|it| [0, 1, -1].map(|offset| it.plus(offset)));
        near.chain(down.map(|it| it.start.minus(&it.variable))).collect()
    }

    /// The lengths, limits and whole-number inputs in a goal.
    fn limits(&self, goal: &Term) -> Vec<Term> {
        let ends = self.each.counters.iter().flat_map(|it| it.end.iter().chain([&it.start]));
        let constants = self.each.constants(self.code);
        let ends: Vec<Term> = ends.map(|it| it.substitute(&constants)).collect();
        let words = &self.code.vocabulary;
        let is_limit = |part: &&Term| match &part.op {
            Op::Size | Op::Int(0) => true,
            Op::Field(name) => name.starts_with("Length"),
            Op::Name(name) => words
                .inputs
                .iter()
                .chain(&words.outputs)
                .any(|it| it.name == *name && it.ty == Ty::Int),
            _ => ends.contains(part),
        };
        distinct(goal.parts().into_iter().filter(is_limit).filter(|it| goal.mentions(it)).cloned())
    }

    /// The goal with a mark in the place of a limit, or a part of a list in the place of the whole.
    fn cut(&self, goal: &Term) -> Vec<Term> {
        let mut found = self.narrowed(goal);
        let mut swap = |from: &Term, to: &Term| {
            found.push(goal.replace(from, to));
            found.extend(goal.replace_one(from, to).into_iter().take(3));
        };
        for limit in self.limits(goal) {
            self.positions().iter().for_each(|position| swap(&limit, position));
        }
        for list in self.lists(goal) {
            for position in
                self.positions().iter().filter(|it| it.as_binary(BinaryOp::Sub).is_none())
            {
                let whole = self.code.elements(&list);
                swap(&whole, &list.slice(None, Some(position)));
                swap(&whole, &list.slice(Some(position), None));
            }
        }
        for (whole, ty) in self.code.parameters().iter().filter(|it| is_unordered(&it.1)) {
            let is_part = |it: &&(Term, Ty)| it.1 == *ty && self.each.changed.contains(&it.0);
            for (part, _) in self.each.variables.iter().filter(is_part) {
                swap(whole, part);
                swap(whole, &whole.binary(BinaryOp::Sub, part));
            }
        }
        found.iter().map(Term::simplified).collect()
    }

    fn lists(&self, goal: &Term) -> Vec<Term> {
        let words = &self.code.vocabulary;
        let lists = words
            .inputs
            .iter()
            .chain(&words.outputs)
            .filter(|it| it.is_list())
            .map(|it| Term::name(&it.name));
        let is_only_indexed = |list: &Term| {
            let whole = self.code.elements(list);
            let uses = goal.parts().into_iter().filter(|it| it.args.contains(&whole));
            uses.into_iter().all(|it| {
                matches!(it.op, Op::Index | Op::Size | Op::Slice { .. }) && it.args[0] == whole
            })
        };
        distinct(lists.filter(|it| !is_only_indexed(it)))
    }

    /// A `forall` over fewer values. In an inner loop, its first variable may be the outer counter.
    fn narrowed(&self, goal: &Term) -> Vec<Term> {
        let goal = self.marks.iter().fold(goal.clone(), |goal, mark| goal.apart_from(mark));
        let (Op::Quantifier(Quantifier::Forall, binders), [body]) = (&goal.op, &goal.args[..])
        else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for variable in binders.iter().map(|it| Term::name(&it.name)) {
            let mut tests = Vec::new();
            for mark in self.marks {
                tests.extend(
                    [BinaryOp::Lt, BinaryOp::Le, BinaryOp::Ge, BinaryOp::Gt]
                        .map(|op| variable.binary(op, mark)),
                );
                let holes =
                    [(*mark).clone(), mark.plus(1)].map(|it| variable.binary(BinaryOp::Ne, &it));
                tests.extend(holes.into_iter().filter(|_| self.each.parent.is_some()));
            }
            let narrow = |test: Term| match body.as_binary(BinaryOp::Implies) {
                Some((range, claim)) => range.and(&test).implies(claim),
                None => test.implies(body),
            };
            found.extend(tests.into_iter().map(|it| Term::new(goal.op.clone(), [narrow(it)])));
        }
        let outer = self.each.parent.and_then(|it| self.code.loops[it].counters.first());
        if let (Some(outer), [first, rest @ ..]) = (outer, &binders[..])
            && !rest.is_empty()
        {
            let remaining =
                Term::new(Op::Quantifier(Quantifier::Forall, rest.to_vec()), [body.clone()]);
            found.extend(
                self.narrowed(&remaining.replace(&Term::name(&first.name), &outer.variable)),
            );
        }
        found
    }

    /// For a goal `r == f(n)`: what has been gathered so far, with what is left, makes the whole.
    fn accumulated(&self, goal: &Term) -> Vec<Term> {
        let Some((left, right)) = goal.as_binary(BinaryOp::Eq) else { return Vec::new() };
        let whole = if left.as_name().is_some() { right } else { left };
        let starts = self
            .each
            .entry
            .iter()
            .filter(|it| self.each.changed.contains(&it.0) && it.1.as_name().is_some());
        let copies: Substitution =
            starts.map(|(variable, start)| (start.clone(), variable.clone())).collect();
        let rests = [whole.substitute(&copies)].into_iter().chain(self.cut(whole));
        let mut found = Vec::new();
        for rest in
            distinct(rests.filter(|it| it != whole && !whole.args.is_empty())).into_iter().take(12)
        {
            found.push(rest.equals(whole));
            for variable in self.each.changed.iter().filter(|it| !rest.mentions(it)) {
                let combined = [
                    variable.binary(BinaryOp::Add, &rest),
                    variable.binary(BinaryOp::Mul, &rest),
                    rest.binary(BinaryOp::Add, variable),
                ];
                found.extend(combined.map(|it| it.equals(whole)));
                found.push(variable.equals(&rest));
            }
        }
        found
    }

    /// What the loop has left alone so far.
    fn frames(&self) -> Vec<Term> {
        let (code, mut found) = (self.code, Vec::new());
        for output in code.vocabulary.outputs.iter().filter(|it| it.old.is_some()) {
            let Some(place) = Term::parse(&output.name) else { continue };
            let whole = code.elements(&place);
            found.extend([place.equals(&place.old()), whole.equals(&whole.old())]);
            if !output.is_list() {
                continue;
            }
            let (element, length) = (place.at(&code.index()), code.length(&place));
            found.push(length.equals(&length.old()));
            found.push(
                Term::call("multiset", [whole.clone()])
                    .equals(&Term::call("multiset", [whole.old()])),
            );
            let inner = self.marks.iter().flat_map(|it| [(*it).clone(), it.plus(1)]);
            let starts =
                self.each.counters.iter().flat_map(|it| it.end.iter().chain([&it.start])).cloned();
            let ends: Vec<Term> =
                distinct([Term::int(0), length.clone()].into_iter().chain(inner).chain(starts));
            let mirrored = self.marks.iter().map(|it| length.minus(it));
            for high in ends.iter().cloned().chain(mirrored) {
                let ranges = ends
                    .iter()
                    .filter(|low| **low != high && **low != length && high != Term::int(0));
                found.extend(
                    ranges.map(|low| code.for_all(low, &high, &element.equals(&element.old()))),
                );
            }
        }
        let stored = self
            .each
            .entry
            .iter()
            .filter(|(place, _)| place.op == Op::Index || code.is_output(place));
        found.extend(stored.map(|(place, value)| place.equals(&code.aged(value))));
        found
    }
}

fn is_unordered(ty: &Ty) -> bool {
    matches!(ty, Ty::Collection(CollectionKind::Set | CollectionKind::Multiset, _))
}

/// That elements only move between collections, and that a variable holds the one at a mark.
fn conserved(code: &Code, each: &Loop) -> Vec<Term> {
    let bag = |(name, ty): &(Term, Ty)| match ty {
        Ty::Collection(CollectionKind::Multiset, _) => Some(name.clone()),
        Ty::Collection(CollectionKind::Set | CollectionKind::Seq, _) => {
            Some(Term::call("multiset", [code.elements(name)]))
        }
        _ => None,
    };
    let changed: Vec<&(Term, Ty)> =
        each.variables.iter().filter(|it| each.changed.contains(&it.0)).collect();
    let sum = |terms: Vec<Term>| terms.into_iter().reduce(|all, it| all.binary(BinaryOp::Add, &it));
    let mut found = Vec::new();
    for input in code.parameters() {
        let alike: Vec<Term> =
            changed.iter().filter(|it| it.1 == input.1).map(|it| it.0.clone()).collect();
        if is_unordered(&input.1) {
            found.extend(alike.iter().map(|it| it.binary(BinaryOp::Le, &input.0)));
            found.extend(sum(alike).map(|it| it.equals(&input.0)));
            let bags = sum(changed.iter().copied().filter_map(bag).collect());
            found.extend(bags.zip(bag(&input)).map(|(all, whole)| all.equals(&whole)));
        }
        if let Ty::Collection(CollectionKind::Seq, element) = &input.1 {
            found.extend(held_elements(each, &input.0, &element[0]));
        }
    }
    for array in code.vocabulary.outputs.iter().filter(|it| it.is_array) {
        found.extend(
            array.element().iter().flat_map(|it| held_elements(each, &Term::name(&array.name), it)),
        );
    }
    found
}

fn held_elements(each: &Loop, list: &Term, element: &Ty) -> Vec<Term> {
    let holders = each.variables.iter().filter(|it| it.1 == *element);
    let pairs =
        holders.flat_map(|(holder, _)| each.numbers().take(MAX_MARKS).map(move |it| (holder, it)));
    pairs
        .filter(|(holder, mark)| holder != mark)
        .map(|(holder, mark)| holder.equals(&list.at(mark)))
        .collect()
}

/// The whole numbers and lengths that the loop leaves alone, and those that it changes.
fn numbers(code: &Code, each: &Loop) -> (Vec<Term>, Vec<Term>) {
    let own = each.variables.iter().filter_map(|(it, ty)| match ty {
        Ty::Int => Some(it.clone()),
        Ty::Collection(..) | Ty::Array { dimensions: 1, .. } => Some(code.length(it)),
        _ => None,
    });
    let words = &code.vocabulary;
    let fields = words.outputs.iter().filter(|it| it.old.is_some());
    let counters = each.counters.iter().take(1).map(|it| it.variable.clone());
    let all =
        counters.chain(words.inputs.iter().chain(fields).filter_map(Quantity::number)).chain(own);
    distinct(all)
        .into_iter()
        .partition(|number| !each.changed.iter().any(|it| number.mentions(it) && !number.is_old()))
}

fn bounds(each: &Loop, fixed: &[Term], moving: &[Term]) -> Vec<Term> {
    let mut found: Vec<Term> = each.counters.iter().filter_map(|it| it.bounds()).collect();
    let zero = Term::int(0);
    let ends = each.counters.iter().flat_map(|it| it.end.iter().chain([&it.start]));
    let starts = each.entry.iter().filter(|it| moving.contains(&it.0)).map(|it| &it.1);
    let limits = distinct([&zero].into_iter().chain(ends).chain(starts).chain(fixed).chain(moving));
    for number in moving {
        for &limit in limits.iter().filter(|it| **it != number) {
            let below = [BinaryOp::Le, BinaryOp::Lt]
                .map(|op| [number.binary(op, limit), limit.binary(op, number)]);
            found.extend(below.into_iter().flatten());
            found
                .extend([number.binary(BinaryOp::Le, &limit.plus(1)), number.within(&zero, limit)]);
        }
        let two = Term::int(2);
        let steps = each.turns().filter_map(|path| path.value(number)?.offset_from(number));
        if steps.into_iter().any(|step| step.abs() == 2) {
            found.extend(
                [0, 1].map(|rest| number.binary(BinaryOp::Mod, &two).equals(&Term::int(rest))),
            );
        }
        found.extend(
            each.counters.first().map(|it| number.equals(&it.variable.binary(BinaryOp::Div, &two))),
        );
    }
    found
}

/// That a variable holds the value of one of the program's functions.
fn values_of_functions(code: &Code, each: &Loop) -> Vec<String> {
    let Some(counter) = each.counters.first() else { return Vec::new() };
    let mut found = Vec::new();
    for offset in [0, 1, -1] {
        let position =
            Quantity::new(code.runner, &counter.variable.plus(offset).to_string(), &Ty::Int);
        let words = Vocabulary {
            inputs: [vec![position], code.vocabulary.inputs.clone()].concat(),
            ..code.vocabulary.clone()
        };
        for (variable, ty) in each
            .variables
            .iter()
            .filter(|it| each.changed.contains(&it.0) && it.0 != counter.variable)
        {
            found.extend(calls::about(
                code.runner,
                code.id,
                &words,
                &Quantity::new(code.runner, &variable.to_string(), ty),
            ));
        }
    }
    found
}
