//! One run of a member, turn by turn.

use super::{LoopScope, State, loops};
use crate::machine::{Checks, Head, Machine, Recorder, Stop};
use crate::show::{Snapshot, Writer};
use crate::value::Value;
use crate::{Input, Runner};
use mutator_model::{CheckKind, Span, Values};
use mutator_syntax::ast::{MemberId, Var};
use std::sync::Arc;

const STEPS: u64 = 30_000;

#[derive(Clone, Debug)]
pub struct Trace {
    pub visits: Vec<Visit>,
    pub ending: Ending,
}

/// The run stands at the head of a loop.
#[derive(Clone, Debug)]
pub struct Visit {
    /// The loop's position in [`loops`].
    pub at: usize,
    pub state: State,
    /// Its position among all the loop heads of the run.
    pub(super) number: usize,
    pub(super) head: Head,
}

impl Visit {
    /// Whether no turn has been taken yet.
    pub fn is_entry(&self) -> bool {
        self.head.is_entry
    }
}

impl Head {
    /// `slots` are those of the results and of the locals in scope.
    pub(super) fn state(&self, input: &Arc<Input>, slots: &[Option<usize>]) -> State {
        let value = |slot: &Option<usize>| slot.map_or(Value::Unset, |it| self.slots[it].clone());
        State {
            input: input.clone(),
            values: slots.iter().map(value).collect(),
            heap: self.heap.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Ending {
    Exit(State),
    Broken(BrokenCheck),
    Unknown,
}

/// Something that Dafny has to prove, and that was false.
#[derive(Clone, Debug)]
pub struct BrokenCheck {
    pub kind: CheckKind,
    pub span: Span,
    /// Whose proof it belongs to.
    pub member: MemberId,
    pub description: &'static str,
}

impl Runner<'_> {
    /// Runs the member and checks all that Dafny has to prove about it.
    pub fn trace(&self, member: MemberId, input: &Arc<Input>) -> Trace {
        self.traced(member, input, Checks::All, None)
    }

    /// Runs the member without its invariants, assertions and postconditions.
    pub fn trace_unchecked(&self, member: MemberId, input: &Arc<Input>) -> Trace {
        self.traced(member, input, Checks::Results, None)
    }

    pub(super) fn traced(
        &self,
        member: MemberId,
        input: &Arc<Input>,
        checks: Checks,
        detour: Option<(usize, Head)>,
    ) -> Trace {
        let skipped = detour.as_ref().map_or(0, |(number, _)| *number);
        let mut machine = Machine::new(&self.library, &[], input.heap.clone(), input.seed);
        machine.checks = checks;
        machine.recorder = Some(Box::new(Recorder { heads: Vec::new(), detour }));
        machine.limit_steps(STEPS);
        let ending = match machine.run(member, &input.values) {
            Ok(values) => {
                Ending::Exit(State { input: input.clone(), values, heap: machine.heap.clone() })
            }
            Err(Stop::Failed(failure)) => Ending::Broken(BrokenCheck {
                kind: failure.fault.kind(),
                span: failure.span,
                member: failure.member,
                description: failure.fault.description(),
            }),
            Err(_) => Ending::Unknown,
        };
        let scopes = loops(self.program().member(member));
        let slots: Vec<_> = scopes.iter().map(|scope| self.slots(member, scope)).collect();
        let visit = |(number, head): (usize, Head)| {
            let at = scopes.iter().position(|it| it.body.span.start == head.body)?;
            let state = head.state(input, &slots[at]);
            Some(Visit { at, state, number, head })
        };
        let heads = machine.recorder.take().unwrap_or_default().heads;
        Trace {
            visits: heads.into_iter().enumerate().skip(skipped).filter_map(visit).collect(),
            ending,
        }
    }

    /// The variables behind the values of a [`State`] at this loop.
    pub(super) fn variables<'s>(&'s self, member: MemberId, scope: &LoopScope<'s>) -> Vec<&'s Var> {
        self.program().member(member).results.iter().chain(scope.locals.iter().copied()).collect()
    }

    pub(super) fn slots(&self, member: MemberId, scope: &LoopScope) -> Vec<Option<usize>> {
        let known = &self.library.code(member).variables;
        self.variables(member, scope).iter().map(|var| known.get(&var.id).copied()).collect()
    }

    /// The results and locals that have a value, then the objects among the inputs.
    pub fn show_visit(&self, member: MemberId, visit: &Visit) -> Values {
        let (library, declared) = (&self.library, self.program().member(member));
        let State { input, values, heap } = &visit.state;
        let (scopes, tables) = (loops(declared), self.resolution().member(member));
        let variables = self.variables(member, &scopes[visit.at]);
        let own = variables.iter().map(|var| (&*var.name.text, tables.ty(var.id))).zip(values);
        let types = crate::inputs::input_types(library, member);
        let names = ["this"].into_iter().chain(declared.params.iter().map(|it| &*it.name.text));
        let objects =
            names.zip(&types).zip(&input.values).filter(|it| matches!(it.1, Value::Ref(_)));
        let (mut snapshot, mut shown) = (Snapshot::of(library, heap, None), Values::new());
        for ((name, ty), value) in own.chain(objects).filter(|it| *it.1 != Value::Unset) {
            Writer { library }.entries(name, &snapshot.take(value), ty, true, &mut shown);
        }
        shown
    }
}
