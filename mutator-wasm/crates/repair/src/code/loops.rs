//! What one turn of a loop does, and which variables count its turns.

use super::{Code, End, Path};
use crate::term::{Op, Substitution, Term, distinct};
use mutator_execution::LoopScope;
use mutator_syntax::ast::{BinaryOp, ClauseKind, Stmt, StmtKind, clause_exprs};
use mutator_types::Ty;

#[derive(Default)]
pub struct Loop {
    /// The conjuncts of its guard.
    pub guard: Vec<Term>,
    pub invariants: Vec<Term>,
    /// The values on entry, in terms of the state at the start of the block around it.
    pub entry: Substitution,
    /// The results and locals in scope, without subset types.
    pub variables: Vec<(Term, Ty)>,
    /// The variables and fields that it assigns to.
    pub changed: Vec<Term>,
    /// The arrays whose elements it assigns to.
    pub written: Vec<Term>,
    pub counters: Vec<Counter>,
    /// From the loop's head through its body.
    pub paths: Vec<Path>,
    pub parent: Option<usize>,
    /// Dafny knows the bounds of its counter.
    pub is_for: bool,
}

/// A variable that moves by one in one direction.
#[derive(Clone)]
pub struct Counter {
    pub variable: Term,
    pub start: Term,
    /// Its value when the guard stops it.
    pub end: Option<Term>,
    pub is_upward: bool,
}

impl Counter {
    /// The values that it had at the start of each turn so far: from the first up to, but not
    /// including, the second.
    pub fn done(&self) -> (Term, Term) {
        match self.is_upward {
            true => (self.start.clone(), self.variable.clone()),
            false => (self.variable.plus(1), self.start.plus(1)),
        }
    }

    /// `start <= i <= end`
    pub fn bounds(&self) -> Option<Term> {
        let mut chain = [self.start.clone(), self.variable.clone(), self.end.clone()?];
        if !self.is_upward {
            chain.reverse();
        }
        Some(Term::new(Op::Chain(vec![BinaryOp::Le; 2]), chain))
    }

    fn end_in(variable: &Term, is_upward: bool, test: &Term) -> Option<Term> {
        use BinaryOp::*;
        let (Op::Binary(op), [left, right]) = (&test.op, &test.args[..]) else { return None };
        let sides = [(left, right, matches!(op, Lt | Le)), (right, left, matches!(op, Gt | Ge))];
        let (offset, bound, is_below) = sides
            .into_iter()
            .find_map(|(own, bound, below)| Some((own.offset_from(variable)?, bound, below)))?;
        match op {
            Ne => Some(bound.plus(-offset)),
            Lt | Gt if is_below == is_upward => Some(bound.plus(-offset)),
            Le | Ge if is_below == is_upward => {
                Some(bound.plus(if is_upward { 1 } else { -1 } - offset))
            }
            _ => None,
        }
    }
}

impl Loop {
    /// Going down, the body of a `for` loop sees the index after its step.
    pub(super) fn start_of_turn(stmt: &Stmt) -> Path {
        let mut path = Path::default();
        if let StmtKind::For(each) = &stmt.kind
            && !each.upward
        {
            let index = Term::name(&each.var.name.text);
            path.set(index.clone(), Some(index.plus(-1)));
        }
        path
    }

    pub(super) fn new(
        code: &Code,
        scopes: &[LoopScope],
        at: usize,
        before: &Path,
        paths: Vec<Path>,
    ) -> Self {
        let (scope, resolution) = (&scopes[at], code.runner.resolution());
        let variables = code.member.results.iter().chain(scope.locals.iter().copied());
        let typed = variables.map(|it| {
            (Term::name(&it.name.text), resolution.widen(resolution.member(code.id).ty(it.id)))
        });
        let variables: Vec<(Term, Ty)> = typed.collect();
        let is_outside =
            |it: &Term| !code.is_local(it) || variables.iter().any(|(known, _)| known == it);
        let targets = scope.targets().into_iter().map(|it| code.term(it));
        let (cells, changed): (Vec<_>, Vec<_>) =
            targets.filter(is_outside).partition(|it| it.op == Op::Index);
        let invariants = clause_exprs(scope.clauses, ClauseKind::Invariant);
        let mut found = Self {
            invariants: invariants.flat_map(|it| code.term(it).conjuncts()).collect(),
            entry: before.values.clone(),
            changed: distinct(changed),
            written: distinct(cells.into_iter().map(|it| it.args[0].clone())),
            parent: scopes[..at].iter().rposition(|it| it.stmt.span.covers(scope.stmt.span)),
            variables,
            paths,
            ..Self::default()
        };
        match &scope.stmt.kind {
            StmtKind::For(each) => {
                let (variable, end) = (Term::name(&each.var.name.text), code.term(&each.end));
                let start = before.eval(&code.term(&each.start));
                found.guard = vec![
                    variable.binary(if each.upward { BinaryOp::Lt } else { BinaryOp::Gt }, &end),
                ];
                found.changed.push(variable.clone());
                found.counters =
                    vec![Counter { variable, start, end: Some(end), is_upward: each.upward }];
                found.is_for = true;
            }
            StmtKind::While { guard, .. } => {
                found.guard = code.term(guard).conjuncts();
                found.counters = found.changed.iter().filter_map(|it| found.counter(it)).collect();
                found.counters.sort_by_key(|it| it.end.is_none());
            }
            _ => {}
        }
        found
    }

    fn counter(&self, variable: &Term) -> Option<Counter> {
        let steps =
            self.turns().filter_map(|path| path.value(variable)).map(|it| it.offset_from(variable));
        let [Some(step @ (1 | -1))] = distinct(steps)[..] else { return None };
        let end = self.guard.iter().find_map(|test| Counter::end_in(variable, step > 0, test));
        let start = self.entry_value(variable).cloned().unwrap_or(Term::int(0));
        Some(Counter { variable: variable.clone(), start, end, is_upward: step > 0 })
    }

    pub fn entry_value(&self, variable: &Term) -> Option<&Term> {
        self.entry.iter().find(|(it, _)| it == variable).map(|(_, value)| value)
    }

    /// The paths that come back to the loop's head.
    pub fn turns(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().filter(|path| matches!(path.end, End::Next | End::Continue))
    }

    /// The locals that it leaves alone, with their values.
    pub fn constants(&self, code: &Code) -> Substitution {
        let is_constant = |(it, _): &&(Term, Term)| code.is_local(it) && !self.changed.contains(it);
        self.entry.iter().filter(is_constant).cloned().collect()
    }

    /// The whole numbers that it changes.
    pub fn numbers(&self) -> impl Iterator<Item = &Term> {
        let moves = |(it, ty): &&(Term, Ty)| *ty == Ty::Int && self.changed.contains(it);
        self.variables.iter().filter(moves).map(|(it, _)| it)
    }

    /// The ways out of the loop, for a path that enters it.
    pub(super) fn exits(&self, mut head: Path) -> Vec<Path> {
        head.values.retain(|(place, _)| {
            let is_written = place.op == Op::Index && self.written.contains(&place.args[0]);
            !is_written && !self.changed.contains(place)
        });
        let leaves = |it: &&Path| matches!(it.end, End::Break | End::Return);
        let early = |it: &Path| Path {
            end: if it.end == End::Break { End::Next } else { it.end },
            ..head.then(it)
        };
        let mut exits: Vec<Path> = self.paths.iter().filter(leaves).map(early).collect();
        if let (1, Some(Counter { variable, end: Some(end), .. })) =
            (self.guard.len(), self.counters.first())
            && !self.changed.iter().any(|it| end.mentions(it))
        {
            head.set(variable.clone(), Some(head.eval(end)));
        }
        exits.insert(0, head);
        exits
    }
}
