//! Making and applying function values.

use super::call::Invocation;
use super::{Fault, Frame, Machine, Run, Stop};
use crate::code::{Callee, Expr, Lambda, Node};
use crate::value::{Closure, Extent, Function, Value, collections};
use mutator_model::Span;
use mutator_syntax::ast::{MemberId, ModuleId};
use mutator_types::{Decl, Ty, bind_params};
use std::sync::Arc;

impl Machine<'_> {
    pub(super) fn closure(&mut self, lambda: &Arc<Lambda>) -> Run<Value> {
        let visible = self.stack[self.frame.base..].to_vec();
        let locals: Vec<Value> = visible.iter().map(|value| self.concrete(value)).collect();
        let extent = Extent::around(&locals);
        self.afford(extent)?;
        let (types, member) = (self.frame.types.clone(), self.frame.member);
        let closure = Closure {
            serial: self.steps_left,
            lambda: lambda.clone(),
            locals,
            types,
            member,
            instance: self.frame.instance,
            extent,
        };
        Ok(Value::Function(Arc::new(Function::Closure(closure))))
    }

    pub(super) fn named_function(&mut self, callee: Callee, receiver: &Node) -> Run<Value> {
        let span = receiver.span;
        let receiver = self.eval(receiver)?;
        let (member, instance) = self.dispatch(callee, &receiver, span)?;
        self.made(Value::Function(Arc::new(Function::Named { member, instance, receiver })))
    }

    pub(super) fn application(&mut self, function: &Node, args: &[Expr], span: Span) -> Run<Value> {
        let (function, args) = (self.eval(function)?, self.eval_all(args)?);
        self.apply(&function, &args, span)
    }

    pub(super) fn apply(&mut self, function: &Value, args: &[Value], span: Span) -> Run<Value> {
        let Value::Function(function) = function else { return Err(Stop::MISMATCH) };
        match &**function {
            Function::Rule(rule) => {
                self.spend(1).and_then(|()| rule.apply(args).ok_or(Stop::MISMATCH))
            }
            Function::Named { member, instance, receiver } => {
                let call = self.indirect_call((*member, *instance), receiver, args, span);
                self.invoke_function(&call)
            }
            Function::Closure(closure) => self.in_closure(closure, args, |machine| {
                let applicable = machine.meets(&closure.lambda.params, &closure.lambda.requires);
                machine.settle(machine.caller(), applicable, Fault::Requires, span)?;
                machine.eval(&closure.lambda.body)
            }),
        }
    }

    fn indirect_call(
        &mut self,
        (member, instance): (MemberId, Option<ModuleId>),
        receiver: &Value,
        args: &[Value],
        span: Span,
    ) -> Invocation {
        let base = self.stack.len();
        self.stack.extend([receiver].into_iter().chain(args).cloned());
        let unknown = vec![Ty::Unknown; self.library.resolution.signature(member).type_params];
        let types = self.type_arguments(&bind_params(Decl::Member(member), &unknown));
        Invocation { member, instance, base, types, old: None, indirect: true, span }
    }

    fn in_closure<T>(
        &mut self,
        closure: &Closure,
        args: &[Value],
        action: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Run<T> {
        let frame = Frame {
            base: self.stack.len(),
            member: closure.member,
            instance: closure.instance,
            types: closure.types.clone(),
            entry_version: u64::MAX,
            ends_recursion: true,
            ..Frame::default()
        };
        self.stack.extend_from_slice(&closure.locals);
        self.within(frame, closure.locals.len(), |machine| {
            for (param, arg) in closure.lambda.params.iter().zip(args) {
                machine.set(param.slot, arg.clone());
            }
            action(machine)
        })
    }

    /// `f.requires(args)`
    pub(super) fn is_applicable(&mut self, function: &Value, args: &[Value]) -> Run<bool> {
        let Value::Function(function) = function else { return Err(Stop::MISMATCH) };
        match &**function {
            Function::Rule(_) => Ok(true),
            Function::Closure(closure) => self.in_closure(closure, args, |machine| {
                machine.meets(&closure.lambda.params, &closure.lambda.requires)
            }),
            Function::Named { member, instance, receiver } => {
                let (code, call) = (
                    self.code(*member),
                    self.indirect_call((*member, *instance), receiver, args, Span::default()),
                );
                self.within(self.frame_for(code, &call), code.slots, |machine| {
                    machine.meets(&code.params, &code.requires)
                })
            }
        }
    }

    /// `f.reads(args)`
    pub(super) fn reads_of(&self, function: &Value) -> Run<Value> {
        match function {
            Value::Function(function) if matches!(**function, Function::Rule(_)) => {
                Ok(collections::set(Vec::new()))
            }
            _ => Err(Stop::Unknown("`.reads` of a function")),
        }
    }
}
