//! Candidate postconditions, and the guards under which they may hold.

use super::{lists, scalars};
use crate::claims::{Candidate, Source};
use crate::code::{Code, decision};
use crate::ranges::Ranges;
use crate::term::{Op, Substitution, Term, distinct};
use crate::vocabulary::Quantity;
use crate::{calls, equations, summaries};
use mutator_execution::{Site, State};
use mutator_syntax::ast::{BinaryOp, ClauseKind, Quantifier};
use mutator_types::Ty;

pub fn candidates(code: &Code, states: &[State], is_broad: bool) -> Vec<Candidate> {
    let (words, mut found) = (&code.vocabulary, Vec::new());
    let texts =
        |texts: Vec<String>, source| texts.into_iter().map(move |it| Candidate::new(it, source));
    for output in &words.outputs {
        let equals = |other: &Quantity| format!("{} == {}", output.text, other.text);
        found.extend(texts(calls::about(code.runner, code.id, words, output), Source::Words));
        found.extend(texts(words.alike(output).map(equals).collect(), Source::Family));
        found.extend(texts(scalars::about(code.runner, words, output), Source::Family));
        found.extend(texts(lists::about(words, output), Source::Family));
        if code.runner.resolution().is_reference(&output.declared) {
            found.push(Candidate::new(format!("fresh({})", output.name), Source::Family));
            found.push(Candidate::new(format!("{0} == old({0})", output.name), Source::Family));
        }
        if output.ty == Ty::Bool {
            let tests = texts(scalars::tests(words), Source::Family);
            found.extend(
                tests
                    .chain(texts(vec![output.text.clone()], Source::Family))
                    .map(Candidate::into_test),
            );
        }
    }
    found.extend(texts(calls::by_names(code.runner, code.id, words), Source::Words));
    let mut add = |terms: Vec<Term>, source| {
        for term in terms.iter().filter(|it| code.is_public(it)) {
            found.push(Candidate::of(&code.without_idle_old(term), source));
        }
    };
    add(own_words(code), Source::Words);
    add(at_exits(code), Source::Summary);
    add(restatements(code), Source::Restatement);
    let numbers =
        |all: &[Quantity]| -> Vec<Term> { all.iter().filter_map(Quantity::number).collect() };
    let fitted = equations::fit(
        code.runner,
        (code.id, Site::Exit),
        &numbers(&words.inputs),
        &numbers(&words.outputs),
        states,
    );
    let is_of_lengths = |it: &Term| {
        it.args[0].parts().iter().any(|part| matches!(part.op, Op::Size | Op::Field(_)))
    };
    let (summaries, restated) =
        fitted.into_iter().partition(|it| !code.loops.is_empty() || is_of_lengths(it));
    add(summaries, Source::Summary);
    add(restated, Source::Restatement);
    if is_broad {
        add(by_ranges(code, states), Source::Summary);
    }
    found
}

/// What holds before and after the positions that the results name, and where those lie.
fn by_ranges(code: &Code, states: &[State]) -> Vec<Term> {
    let numbers = |all: &[Quantity]| -> Vec<Term> {
        all.iter().filter(|it| it.ty == Ty::Int).filter_map(Quantity::number).collect()
    };
    let (marks, limits) = (numbers(&code.vocabulary.outputs), numbers(&code.vocabulary.inputs));
    let clauses = code.clauses(ClauseKind::Ensures);
    let chains = [clauses.clone(), code.clauses(ClauseKind::Requires)].concat();
    let chains = chains.iter().flat_map(Term::parts).filter(|it| matches!(it.op, Op::Chain(_)));
    let sums = chains.flat_map(|it| &it.args).filter(|it| matches!(it.op, Op::Binary(_)));
    let limits = distinct(sums.take(2).cloned().chain(limits));
    let ranges = Ranges::new(code, Site::Exit, &marks, &limits, states);
    let outputs = code.vocabulary.outputs.iter().map(|it| (Term::name(&it.name), it.ty.clone()));
    let values: Vec<(Term, Ty)> = code.parameters().into_iter().chain(outputs).collect();
    let mut found = ranges.claims(&[clauses, code.tests()].concat(), &values);
    for (mark, (low, high)) in
        marks.iter().flat_map(|mark| ranges.bounds.iter().map(move |it| (mark, it)))
    {
        let up_to = Term::new(Op::Chain(vec![BinaryOp::Le; 2]), [low, mark, high].map(Term::clone));
        found.extend(
            [mark.within(low, high), up_to]
                .into_iter()
                .filter(|_| !low.mentions(mark) && !high.mentions(mark)),
        );
    }
    found
}

/// The parts of the contract, their converses, and what its predicates stand for.
fn own_words(code: &Code) -> Vec<Term> {
    let mut parts = code.clauses(ClauseKind::Ensures);
    parts.extend(
        parts
            .iter()
            .filter_map(|it| code.unfolded(it))
            .flat_map(|it| it.conjuncts())
            .collect::<Vec<_>>(),
    );
    let mut found: Vec<Term> = parts.iter().flat_map(converses).collect();
    for (premise, conclusion) in parts.iter().filter_map(|it| it.as_binary(BinaryOp::Implies)) {
        let sides = [premise.clone(), conclusion.clone()].into_iter().chain(conclusion.conjuncts());
        found.extend(sides.flat_map(|it| [it.negated(), it]));
    }
    // What a quantifier says of some index may be meant of the result.
    let indices =
        code.vocabulary.outputs.iter().filter(|it| it.ty == Ty::Int).map(|it| Term::name(&it.name));
    let indices: Vec<Term> = indices.chain(code.aliases().into_iter().map(|it| it.1)).collect();
    for some in parts
        .iter()
        .flat_map(Term::parts)
        .filter(|it| matches!(it.op, Op::Quantifier(Quantifier::Exists, _)))
    {
        let variable = Term::name(&some.binders()[0].name);
        found.extend(indices.iter().flat_map(|it| some.args[0].replace(&variable, it).conjuncts()));
    }
    found.extend(code.clauses(ClauseKind::Requires));
    found
}

fn converses(claim: &Term) -> Vec<Term> {
    if let Op::Quantifier(Quantifier::Forall, _) = claim.op {
        return converses(&claim.args[0])
            .into_iter()
            .map(|it| Term::new(claim.op.clone(), [it]))
            .collect();
    }
    let Some((premise, conclusion)) = claim.as_binary(BinaryOp::Implies) else { return Vec::new() };
    let premises = premise.conjuncts();
    // Leading premises, such as the range of an index, may have to stay where they are.
    let turned = |kept: usize| {
        Term::all(premises[..kept].to_vec())
            .and(conclusion)
            .implies(&Term::all(premises[kept..].to_vec()))
    };
    (0..premises.len()).map(turned).collect()
}

/// What is known when a loop ends or is left, and what calls and assertions say, in terms of the results.
fn at_exits(code: &Code) -> Vec<Term> {
    let mut known = code.assertions();
    known.extend(code.paths.iter().flat_map(|path| path.facts.clone()));
    for (at, each) in code.loops.iter().enumerate() {
        let constants = each.constants(code);
        let midway = each.invariants.iter().cloned().chain(summaries::at_head(code, at));
        known.extend(
            midway.chain(each.guard.iter().map(Term::negated)).map(|it| it.substitute(&constants)),
        );
        known.extend(summaries::when_finished(code, at));
        let cells = each.entry.iter().filter(|it| it.0.op == Op::Index);
        known.extend(cells.map(|(cell, value)| cell.equals(&code.aged(value))));
    }
    let aliases = code.aliases();
    let firsts = aliases.iter().map(|first| [std::slice::from_ref(first), &aliases].concat());
    let renamings: Vec<Substitution> = firsts.chain([Vec::new()]).collect();
    let renamed = |term: &Term| {
        renamings.iter().map(|it| term.substitute(it).simplified()).collect::<Vec<_>>()
    };
    let mut found: Vec<Term> = known.iter().flat_map(renamed).collect();
    let values = code.paths.iter().flat_map(|path| &path.values);
    let constants = values.filter(|(place, value)| code.is_output(place) && value.args.is_empty());
    found.extend(constants.map(|(place, value)| place.equals(&code.aged(value)).simplified()));
    found
}

fn restatements(code: &Code) -> Vec<Term> {
    let is_visible = |place: &&Term| {
        code.is_output(place) || (place.op == Op::Index && code.is_output(&place.args[0]))
    };
    let places = distinct(
        code.paths.iter().flat_map(|path| &path.values).map(|it| &it.0).filter(is_visible),
    );
    let mut found = Vec::new();
    for &place in &places {
        let cases: Vec<_> = code
            .paths
            .iter()
            .map(|path| (path, path.value(place).unwrap_or(place).clone()))
            .collect();
        let is_flag = code
            .vocabulary
            .outputs
            .iter()
            .any(|it| it.ty == Ty::Bool && Some(&*it.name) == place.as_name());
        let op = if is_flag { BinaryOp::Iff } else { BinaryOp::Eq };
        let cell = if place.op == Op::Index {
            place.args[0].at(&code.aged(&place.args[1]))
        } else {
            place.clone()
        };
        let values = decision(&cases).into_iter().chain(cases.iter().map(|it| it.1.clone()));
        found.extend(values.map(|value| cell.binary(op, &code.aged(&value))));
    }
    for array in distinct(places.iter().filter(|it| it.op == Op::Index).map(|it| &it.args[0])) {
        let cells = places.iter().filter(|it| it.op == Op::Index && it.args[0] == *array);
        let elsewhere =
            Term::all(cells.map(|it| code.index().binary(BinaryOp::Ne, &code.aged(&it.args[1]))));
        let element = array.at(&code.index());
        found.push(code.for_all(
            &Term::int(0),
            &code.length(array),
            &elsewhere.implies(&element.equals(&element.old())),
        ));
    }
    found
}

/// The cases of the result, then the cases of the input.
pub fn guards(code: &Code) -> Vec<Term> {
    let (words, mut found) = (&code.vocabulary, Vec::new());
    let lists: Vec<Term> =
        words.inputs.iter().filter(|it| it.is_list()).filter_map(Quantity::number).collect();
    let both = |test: Term| [test.clone(), test.negated()];
    let premises = code
        .clauses(ClauseKind::Ensures)
        .into_iter()
        .filter_map(|it| Some(it.as_binary(BinaryOp::Implies)?.0.clone()));
    let premises: Vec<Term> = premises.collect();
    found.extend(premises.iter().cloned().flat_map(both));
    for result in code.results() {
        let ty =
            words.outputs.iter().find(|it| Some(&*it.name) == result.as_name()).map(|it| &it.ty);
        let values = code.paths.iter().filter_map(|path| path.value(&result));
        match ty {
            Some(Ty::Bool) => found.extend(both(result.clone())),
            Some(Ty::Int) if !code.loops.is_empty() => {
                let marks = values.filter(|it| matches!(it.op, Op::Int(_)) || lists.contains(it));
                let entries = code
                    .loops
                    .iter()
                    .filter_map(|it| it.entry_value(&result))
                    .filter(|it| matches!(it.op, Op::Int(..0)));
                found.extend(marks.chain(entries).flat_map(|it| both(result.equals(it))));
                found.extend(
                    lists.iter().take(1).flat_map(|it| both(result.binary(BinaryOp::Lt, it))),
                );
            }
            Some(Ty::Named { .. }) => {
                let constructor = |value: &Term| match &value.op {
                    Op::Name(name) | Op::Call(name) => Some(result.field(&format!("{name}?"))),
                    _ => None,
                };
                found.extend(values.filter_map(constructor));
            }
            _ => {}
        }
    }
    for path in &code.paths {
        let conditions: Vec<Term> = path
            .conditions()
            .iter()
            .map(|it| code.aged(it))
            .filter(|it| code.is_public(it))
            .collect();
        found.extend(conditions.iter().cloned().chain([Term::all(conditions.clone())]));
    }
    found.extend(lists.iter().take(1).map(|it| it.binary(BinaryOp::Gt, &Term::int(0))));
    found.push(Term::all(premises.iter().map(Term::negated)));
    distinct(found)
}
