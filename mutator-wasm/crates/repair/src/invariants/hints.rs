//! Equalities of sequences and sets that Dafny can prove, but does not think of.

use crate::code::{Code, Counter};
use crate::patch::{Addition, Role};
use crate::term::{Op, Term, distinct};
use mutator_execution::{Observed, Site, State, Trace};
use mutator_syntax::ast::{BinaryOp, CollectionKind};

const STATES: usize = 60;

pub fn for_invariants<'t>(
    code: &Code,
    invariants: impl Iterator<Item = (usize, &'t Term)>,
    traces: &[Trace],
) -> Vec<Addition> {
    let mut found = Vec::new();
    for (at, invariant) in invariants {
        let each = &code.loops[at];
        let Some(counter) = each.counters.first().filter(|it| it.is_upward || !each.is_for) else {
            continue;
        };
        let parts = invariant.parts().into_iter().filter(|it| it.mentions(&counter.variable));
        let (inside, after): (Vec<_>, Vec<_>) = parts.map(|it| hints(code, counter, it)).unzip();
        let inside = holding(code, at, inside.concat(), traces)
            .into_iter()
            .map(|it| (Role::HintInside(at), it));
        let after = after.into_iter().flatten().map(|it| (Role::HintAfter(at), it));
        found.extend(inside.chain(after).map(|(role, it)| Addition { role, text: it.to_string() }));
    }
    distinct(found)
}

/// For the start of a turn, and for after the loop.
fn hints(code: &Code, counter: &Counter, part: &Term) -> (Vec<Term>, Option<Term>) {
    let variable = &counter.variable;
    let moved = |step: i64| part.replace(variable, &variable.plus(step)).simplified();
    let (before, after) =
        if counter.is_upward { (part.clone(), moved(1)) } else { (moved(-1), part.clone()) };
    let one = |element: Term| Term::new(Op::Display(CollectionKind::Seq), [element]);
    let inside = match (&part.op, &before.args[..]) {
        (Op::Slice { high: true, .. }, [list, .., high]) if high.mentions(variable) => {
            let is_prefix = before.args.len() == 2 || before.args[1] == Term::int(0);
            let mut found = vec![after.equals(&before.binary(BinaryOp::Add, &one(list.at(high))))];
            found.extend(is_prefix.then(|| after.slice(None, Some(high)).equals(&before)));
            found
        }
        (Op::Slice { low: true, .. }, [list, low, ..]) if low.mentions(variable) => vec![
            before.equals(&one(list.at(low)).binary(BinaryOp::Add, &after)),
            before.slice(Some(&Term::int(1)), None).equals(&after),
        ],
        (Op::SetOf(binder), [condition]) if counter.is_upward => {
            let test = Term::all(condition.conjuncts().split_off(1))
                .replace(&Term::name(&binder.name), variable);
            let set = |elements: &[Term]| Term::new(Op::Display(CollectionKind::Set), elements);
            let new = Term::new(Op::If, [test, set(std::slice::from_ref(variable)), set(&[])]);
            vec![after.equals(&before.binary(BinaryOp::Add, &new))]
        }
        _ => Vec::new(),
    };
    let whole =
        counter.end.as_ref().filter(|_| matches!(part.op, Op::Slice { .. })).and_then(|end| {
            let (list, last) =
                (&part.args[0], part.replace(variable, end).with_args(Term::simplified));
            let covers_all =
                last.args[1..].iter().all(|it| *it == Term::int(0) || *it == code.length(list));
            let is_empty = counter.is_upward == (part.op == Op::Slice { low: true, high: false });
            (covers_all && !is_empty).then(|| last.equals(&code.elements(list)))
        });
    (inside, whole)
}

/// Those that are true whenever a turn starts.
fn holding(code: &Code, at: usize, hints: Vec<Term>, traces: &[Trace]) -> Vec<Term> {
    let guard = Term::all(code.loops[at].guard.clone());
    let texts: Vec<String> = hints.iter().map(|it| guard.implies(it).to_string()).collect();
    let expressions = code.runner.expressions(code.id, Site::Loop(at), &texts);
    let visits = traces.iter().rev().flat_map(|it| &it.visits).filter(|it| it.at == at);
    let states: Vec<&State> = visits.map(|it| &it.state).take(STATES).collect();
    let holds = |number: usize| {
        states.iter().all(|it| expressions.value(number, it) == Observed::Bool(true))
    };
    hints.into_iter().enumerate().filter(|it| holds(it.0)).map(|it| it.1).collect()
}
