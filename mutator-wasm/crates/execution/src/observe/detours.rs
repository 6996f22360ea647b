//! Dafny knows no more about a loop's state than its invariants say. A detour shows what that
//! allows: it changes the state at a loop's head a little, and lets the run go on from there.

use super::{Ending, LoopScope, State, Trace, Visit, loops};
use crate::Runner;
use crate::machine::{Checks, Head, Machine};
use crate::value::{Int, Value};
use fastrand::Rng;
use mutator_model::CheckKind;
use mutator_syntax::ast::{ClauseKind, ExprKind, MemberId, StmtKind, clause_exprs};
use mutator_syntax::visit::{Node, walk};
use mutator_types::{Target, Ty};

/// Which detours are wanted.
#[derive(Clone, Copy)]
pub struct Detours<'d> {
    /// The loop that they start at.
    pub at: usize,
    pub wanted: usize,
    /// How many changed states are tried.
    pub attempts: usize,
    pub seed: u64,
    /// Further invariants. A state that they rule out costs no run.
    pub admits: &'d dyn Fn(&State) -> bool,
}

impl Runner<'_> {
    /// Runs that each start at a loop's head, in a state that its invariants allow. Such a state
    /// may be changed again, since some lie several changes away from any that a run reaches.
    pub fn detours(&self, member: MemberId, traces: &[Trace], detours: Detours) -> Vec<Trace> {
        let Detours { at, wanted, attempts, seed, admits } = detours;
        let scopes = loops(self.program().member(member));
        let (scope, tables) = (&scopes[at], self.resolution().member(member));
        let (targets, slots) = (scope.targets(), self.slots(member, scope));
        let variables = self.variables(member, scope).into_iter().zip(&slots);
        let assigned = variables.filter_map(|(var, slot)| {
            let is_var = |it: &&mutator_syntax::ast::Expr| {
                tables.target(it.id) == Some(Target::Local(var.id))
            };
            let is_index = matches!(&scope.stmt.kind, StmtKind::For(it) if it.var.id == var.id);
            (is_index || targets.iter().any(is_var)).then_some(((*slot)?, tables.ty(var.id)))
        });
        let mut changer = Changer {
            rng: Rng::with_seed(seed << 8 | at as u64),
            assigned: assigned.collect(),
            writes_heap: self.writes_heap(member, scope),
        };
        let runs = traces.iter().map(|it| it.visits.iter().filter(|it| it.at == at).collect());
        let runs: Vec<Vec<&Visit>> = runs.filter(|it: &Vec<_>| !it.is_empty()).collect();
        let mut allowed: Vec<Vec<(usize, Head)>> = vec![Vec::new(); runs.len()];
        let attempt = |run: usize| {
            let visits = &runs[run];
            let again = changer.rng.choice(&allowed[run]).filter(|_| changer.rng.bool());
            let turn = again.map_or_else(|| changer.rng.usize(..visits.len()), |it| it.0);
            // Entering the loop anew resets its measure. Other entries have other outer variables.
            let first = visits[..=turn].iter().rposition(|it| it.is_entry())?;
            let count = 1 + visits[first + 1..].iter().take_while(|it| !it.is_entry()).count();
            let (start, other) = (visits[first], visits[first + changer.rng.usize(..count)]);
            let head =
                changer.changed(again.map_or(&visits[turn].head, |it| &it.1), &other.head)?;
            admits(&head.state(&start.state.input, &slots)).then_some(())?;
            let mut machine = Machine::new(&self.library, &[], head.heap.clone(), 0);
            let mut fits = |(slot, ty): &(usize, &Ty)| {
                let value = &head.slots[*slot];
                *value == Value::Unset || machine.conforms(value, ty).unwrap_or(false)
            };
            changer.assigned.iter().all(&mut fits).then_some(())?;
            let detour = Some((start.number, head.clone()));
            let trace = self.traced(member, &start.state.input, Checks::Results, detour);
            let is_ruled_out = trace.visits.len() == 1
                && match &trace.ending {
                    Ending::Broken(check) => {
                        let mut own = clause_exprs(scope.clauses, ClauseKind::Invariant);
                        check.kind == CheckKind::Invariant
                            && own.any(|it| it.span.covers(check.span))
                    }
                    Ending::Unknown => true,
                    Ending::Exit(_) => false,
                };
            (!is_ruled_out && trace.visits.first()?.at == at).then_some(())?;
            allowed[run].push((turn, head));
            Some(trace)
        };
        (0..runs.len()).cycle().take(attempts).filter_map(attempt).take(wanted).collect()
    }

    fn writes_heap(&self, member: MemberId, scope: &LoopScope) -> bool {
        let tables = self.resolution().member(member);
        let mut writes = scope
            .targets()
            .iter()
            .any(|it| !matches!(tables.target(it.id), Some(Target::Local(_))));
        walk(Node::Stmt(scope.stmt), &mut |node| {
            if let Node::Expr(call) = node
                && let (ExprKind::Call { .. }, Some(Target::Member(id))) =
                    (&call.kind, tables.target(call.id))
            {
                writes |= self
                    .program()
                    .member(id)
                    .clauses
                    .iter()
                    .any(|it| it.kind == ClauseKind::Modifies);
            }
            true
        });
        writes
    }
}

struct Changer<'t> {
    rng: Rng,
    /// The slots that the loop assigns to.
    assigned: Vec<(usize, &'t Ty)>,
    writes_heap: bool,
}

impl Changer<'_> {
    /// `other` is a state of the same loop, in the same run.
    fn changed(&mut self, original: &Head, other: &Head) -> Option<Head> {
        let mut head = original.clone();
        if self.rng.u8(..8) == 0 {
            // One step further along the line through two states keeps what is linear in them.
            for (slot, _) in &self.assigned {
                if let (Value::Int(here), Value::Int(there)) =
                    (&original.slots[*slot], &other.slots[*slot])
                {
                    head.slots[*slot] = Value::Int(here.add(&here.sub(there)));
                }
            }
        } else if self.rng.u8(..6) == 0 {
            // Some variables have come as far as in the other state, and the rest have not.
            for (slot, _) in self.assigned.iter().filter(|_| self.rng.bool()) {
                head.slots[*slot] = other.slots[*slot].clone();
            }
        } else {
            for _ in 0..[1, 1, 2, 3][self.rng.usize(..4)] {
                self.change_one(&mut head, other);
            }
        }
        (head.slots != original.slots || head.heap.version != original.heap.version).then_some(head)
    }

    fn change_one(&mut self, head: &mut Head, other: &Head) -> Option<()> {
        let choices = self.assigned.len() + 2 * usize::from(self.writes_heap);
        if let Some((slot, _)) = self.assigned.get(self.rng.choice(0..choices)?).copied() {
            head.slots[slot] = self.near(&head.slots[slot], &other.slots[slot])?;
            return Some(());
        }
        let id = *self.rng.choice(&head.writable)?;
        let cells = head.heap.get(id)?.cells.clone();
        let (cell, second) = (self.rng.choice(0..cells.len())?, self.rng.usize(..cells.len()));
        let is_array = matches!(*head.heap.get(id)?.shape, crate::value::Shape::Array { .. });
        if is_array && self.rng.u8(..3) == 0 {
            head.heap.write(id, cell, cells[second].clone());
            head.heap.write(id, second, cells[cell].clone());
        } else {
            let elsewhere = other.heap.get(id)?.cells.get(if is_array { second } else { cell })?;
            head.heap.write(id, cell, self.near(&cells[cell], elsewhere)?);
        }
        Some(())
    }

    /// `other` is a value of the same type.
    fn near(&mut self, value: &Value, other: &Value) -> Option<Value> {
        if value != other && *other != Value::Unset && self.rng.u8(..3) == 0 {
            return Some(other.clone());
        }
        let step = *self.rng.choice(&[1, 1, 1, -1, -1, -1, 2, -2, 3, -3, 5, -5, 40, -40])?;
        Some(match value {
            Value::Bool(truth) => Value::Bool(!truth),
            Value::Int(number) => Value::Int(number.add(&Int::Small(step))),
            Value::Real(number) => Value::real(&**number + num_bigint::BigInt::from(step)),
            Value::Char(character) => Value::Char(if *character == 'a' { 'b' } else { 'a' }),
            Value::Seq(_) | Value::Set(_) => {
                let (mut parts, more) = (value.parts(), other.parts());
                let known = self.rng.choice(parts.iter().chain(&more).collect::<Vec<_>>())?.clone();
                let new = if self.rng.bool() { self.near(&known, &known)? } else { known };
                match (self.rng.choice(0..parts.len()), self.rng.u8(..3)) {
                    (Some(at), 0) => drop(parts.remove(at)),
                    (Some(at), 1) => parts[at] = new,
                    _ => parts.push(new),
                }
                value.with_parts(parts)
            }
            Value::Data(_) | Value::Map(_) | Value::Multiset(_) => {
                let mut parts = value.parts();
                let at = self.rng.choice(0..parts.len())?;
                parts[at] = self.near(&parts[at], &parts[at])?;
                value.with_parts(parts)
            }
            _ => return None,
        })
    }
}
