//! The entry points: running a member from outside the program, and judging by its contract.
//!
//! `inputs` is always the receiver, `null` for a static member, and then the arguments.

use super::call::Invocation;
use super::{Machine, Run, Stop};
use crate::code::{Code, Expr, Variable};
use crate::value::{Heap, Value};
use mutator_model::Span;
use mutator_syntax::ast::MemberId;

impl Machine<'_> {
    fn outside_call(&mut self, member: MemberId, inputs: &[Value]) -> Invocation {
        let base = self.stack.len();
        self.stack.extend_from_slice(inputs);
        let old = self.code(member).is_two_state.then(|| self.heap.clone());
        let declared = self.library.program.member(member).module;
        let instance = match self.frame.instance {
            Some(from) if from != declared => self.instance_of(declared),
            _ => Some(declared),
        };
        Invocation {
            member,
            instance,
            base,
            types: None,
            old,
            indirect: true,
            span: Span::default(),
        }
    }

    /// The precondition is taken to hold.
    pub fn run(&mut self, member: MemberId, inputs: &[Value]) -> Run<Vec<Value>> {
        let call = self.outside_call(member, inputs);
        if self.code(member).is_method {
            self.invoke_method(&call)
        } else {
            self.invoke_function(&call).map(|result| vec![result])
        }
    }

    /// Whether the parameters are of their types and meet the conditions.
    pub fn meets(&mut self, params: &[Variable], conditions: &[Expr]) -> Run<bool> {
        for param in params.iter().filter(|param| param.checked) {
            if !self.conforms(&self.slot(param.slot).clone(), &param.ty)? {
                return Ok(false);
            }
        }
        for condition in conditions {
            if !self.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Only inside [`Machine::before`] or [`Machine::after`].
    pub fn holds(&mut self, condition: &Expr) -> Run<bool> {
        self.as_specification(|machine| machine.truth(condition))
    }

    /// Only inside [`Machine::before`] or [`Machine::after`].
    pub fn value_of(&mut self, expr: &Expr) -> Run<Value> {
        self.as_specification(|machine| machine.eval(expr))
    }

    /// Acts in the scope of a member's precondition.
    pub fn before<T>(
        &mut self,
        code: &Code,
        inputs: &[Value],
        action: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Run<T> {
        let call = self.outside_call(code.member.ok_or(Stop::MISMATCH)?, inputs);
        let mut frame = self.frame_for(code, &call);
        frame.entry_version = u64::MAX;
        self.within(frame, code.slots, action)
    }

    pub fn admits(&mut self, member: MemberId, inputs: &[Value]) -> Run<bool> {
        let code = self.code(member);
        self.before(code, inputs, |machine| machine.meets(&code.params, &code.requires))
    }

    /// Acts in the scope of a member's postcondition, with the machine's heap as the final one.
    pub fn after<T>(
        &mut self,
        code: &Code,
        (inputs, old): (&[Value], &Heap),
        results: &[Value],
        action: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Run<T> {
        self.before(code, inputs, |machine| {
            machine.frame.old = Some(old.clone());
            for (variable, value) in code.results.iter().zip(results) {
                machine.set(variable.slot, value.clone());
            }
            machine.frame.result = results.first().filter(|_| !code.is_method).cloned();
            action(machine)
        })
    }

    /// Whether the member may change this object, or this field of it.
    pub fn may_modify(
        &mut self,
        code: &Code,
        inputs: &[Value],
        object: usize,
        field: Option<MemberId>,
    ) -> Run<bool> {
        self.before(code, inputs, |machine| {
            Ok(machine.permission(&code.modifies)?.allows((object, field)))
        })
    }
}
