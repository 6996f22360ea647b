//! Calls of functions, methods and lemmas.

use super::stop::attempt;
use super::{Checks, Fault, Frame, Machine, Run, Stop};
use crate::code::{Body, Call, Callee, Code, THIS, Types};
use crate::value::{Heap, Shape, Value};
use mutator_model::Span;
use mutator_syntax::ast::{MemberId, ModuleId};

/// Cheaper calls are not worth remembering.
const WORTH_REMEMBERING: u64 = 40;
const RESULT_ATTEMPTS: usize = 40;

/// A call whose receiver and arguments are on the stack from `base`.
pub(super) struct Invocation {
    pub member: MemberId,
    pub instance: Option<ModuleId>,
    pub base: usize,
    pub types: Types,
    /// The earlier state of a two-state function or lemma.
    pub old: Option<Heap>,
    /// Made through a function value or a trait.
    pub indirect: bool,
    pub span: Span,
}

impl<'a> Machine<'a> {
    pub(super) fn caller(&self) -> Option<MemberId> {
        self.callers.last().and_then(|frame| frame.member)
    }

    /// Leaves the stack as it was if an argument cannot be evaluated.
    pub(super) fn prepare(&mut self, call: &Call, receiver: Option<Value>) -> Run<Invocation> {
        let base = self.stack.len();
        let prepared = self.push_arguments(call, receiver, base);
        if prepared.is_err() {
            self.stack.truncate(base);
        }
        prepared
    }

    fn push_arguments(
        &mut self,
        call: &Call,
        receiver: Option<Value>,
        base: usize,
    ) -> Run<Invocation> {
        let receiver = receiver.map_or_else(|| self.eval(&call.receiver), Ok)?;
        let callee = Callee { member: call.member, through: call.through };
        let (member, instance) = self.dispatch(callee, &receiver, call.span)?;
        self.stack.push(receiver);
        let code = self.code(member);
        for arg in &call.args {
            let value = if code.is_method { self.eval(arg) } else { self.eval_lazily(arg) }?;
            self.stack.push(value);
        }
        let old = if code.is_two_state { Some(self.old_heap(call.label.as_ref())?) } else { None };
        let types = self.type_arguments(&call.types);
        Ok(Invocation {
            member,
            instance,
            base,
            types,
            old,
            indirect: member != call.member,
            span: call.span,
        })
    }

    /// The member that runs, and its instance.
    pub(super) fn dispatch(
        &self,
        callee: Callee,
        receiver: &Value,
        span: Span,
    ) -> Run<(MemberId, Option<ModuleId>)> {
        if self.code(callee.member).is_static {
            return self.refine(callee);
        }
        let declared = self.library.program.member(callee.member);
        let class = match receiver {
            Value::Null => return Err(self.fail(Fault::Null, span)),
            Value::Data(data) => data.ty,
            Value::Ref(id) => match self.heap.get(*id).map(|object| &*object.shape) {
                Some(Shape::Instance { class, .. }) => Some(*class),
                _ => None,
            },
            _ => None,
        };
        let other = class.filter(|class| Some(*class) != declared.owner);
        let own = other.and_then(|it| self.library.resolution.find_member(it, &declared.name.text));
        self.refine(own.map_or(callee, |member| Callee { member, through: None }))
    }

    pub(super) fn frame_for(&self, code: &Code, call: &Invocation) -> Frame {
        let starts_old = code.is_method && !code.is_two_state;
        Frame {
            base: call.base,
            member: code.member,
            instance: call.instance,
            types: call.types.clone(),
            old: if starts_old { Some(self.heap.clone()) } else { call.old.clone() },
            entry_version: self.heap.version,
            ends_recursion: call.indirect,
            ..Frame::default()
        }
    }

    /// What the caller has to prove. A call from outside the program has been checked already.
    fn check_call(&mut self, code: &Code, span: Span) -> Run<()> {
        if let Body::Unsupported(reason) = code.body {
            return Err(Stop::Unknown(reason));
        }
        if self.callers.len() > 1 {
            let caller = self.caller();
            for param in code.params.iter().filter(|param| param.checked) {
                let fits = self.conforms(&self.slot(param.slot).clone(), &param.ty);
                self.settle(caller, fits, Fault::Subset, span)?;
            }
            code.requires.iter().try_for_each(|it| self.check(caller, it, Fault::Requires))?;
        }
        self.check_recursion(code, span)
    }

    fn check_postconditions(&mut self, code: &Code) -> Run<()> {
        let is_doubtful = code.member.is_none_or(|id| self.library.trust.is_doubtful(id));
        let wanted = if code.is_mutated { Checks::Contracts } else { Checks::All };
        if self.checks >= wanted || is_doubtful {
            code.ensures.iter().try_for_each(|it| self.check(code.member, it, Fault::Ensures))?;
        }
        Ok(())
    }

    pub(super) fn call_function(&mut self, call: &Call) -> Run<Value> {
        let invocation = self.prepare(call, None)?;
        self.invoke_function(&invocation)
    }

    pub(super) fn invoke_function(&mut self, call: &Invocation) -> Run<Value> {
        let code = self.code(call.member);
        if let Some(known) = self.known_result(code, call) {
            self.stack.truncate(call.base);
            return Ok(known);
        }
        let (steps, choices) = (self.steps_left, self.choices.count);
        self.within(self.frame_for(code, call), code.slots, |machine| {
            let result = machine.function_body(code, call.span)?;
            if steps - machine.steps_left >= WORTH_REMEMBERING && choices == machine.choices.count {
                machine.remember(code, call, &result);
            }
            Ok(result)
        })
    }

    fn memory_key(&self, code: &Code, base: usize) -> Option<Vec<Value>> {
        let inputs = self.stack.get(base..=base + code.params.len())?;
        if code.is_two_state || inputs.iter().any(|value| matches!(value, Value::Symbol(_))) {
            return None;
        }
        let version = (!code.reads.is_empty()).then(|| Value::int(self.heap.version as i64));
        Some(inputs.iter().cloned().chain(version).collect())
    }

    #[inline(never)]
    fn known_result(&mut self, code: &Code, call: &Invocation) -> Option<Value> {
        // In its own postcondition, a function on the same arguments stands for the result.
        let inputs = |base: usize| self.stack.get(base..=base + code.params.len());
        if self.frame.result.is_some()
            && (self.frame.member, self.frame.instance) == (code.member, call.instance)
            && inputs(self.frame.base) == inputs(call.base)
        {
            return self.frame.result.clone();
        }
        let known = self.remembered.get(&(call.member, call.instance))?;
        let key = self.memory_key(code, call.base)?;
        let cost = key.iter().map(|value| u64::from(value.extent().weight) / 4).sum();
        self.steps_left = self.steps_left.saturating_sub(cost);
        known.get(&key).cloned()
    }

    #[inline(never)]
    fn remember(&mut self, code: &Code, call: &Invocation, result: &Value) {
        if let Some(key) = self.memory_key(code, call.base) {
            self.remembered
                .entry((call.member, call.instance))
                .or_default()
                .insert(key, result.clone());
        }
    }

    fn function_body(&mut self, code: &Code, span: Span) -> Run<Value> {
        self.check_call(code, span)?;
        self.check_reads(code, span)?;
        match &code.body {
            Body::Expr(body) => {
                let result = self.eval(body)?;
                let result = self.function_result(code, result, body.span)?;
                if code.by_method.is_some() && self.callers.len() == 1 && self.checks == Checks::All
                {
                    self.check_by_method(code, &result, body.span)?;
                }
                Ok(result)
            }
            Body::Missing if code.is_constant => {
                let id = code.member.ok_or(Stop::MISMATCH)?;
                self.arbitrary(self.library.value_type(id), u64::MAX / 2 - id.0 as u64)
            }
            _ => Err(Stop::Unknown("a function without a body")),
        }
    }

    #[inline(never)]
    fn function_result(&mut self, code: &Code, result: Value, span: Span) -> Run<Value> {
        self.store(code.results.first().ok_or(Stop::MISMATCH)?, result.clone(), span)?;
        if !code.ensures.is_empty() {
            // Dafny checks `reads` in the body only.
            (self.frame.result, self.frame.readable) = (Some(result.clone()), None);
            self.check_postconditions(code)?;
        }
        Ok(result)
    }

    /// Callers see the function alone, so its method runs only where the function is the entry.
    #[inline(never)]
    fn check_by_method(&mut self, code: &Code, result: &Value, span: Span) -> Run<()> {
        let (Some(stmts), [out]) = (&code.by_method, &code.results[..]) else { return Ok(()) };
        let (heap, choices) = (self.heap.clone(), self.choices.clone());
        // The method's termination is proved apart from the function's, and it may read anything.
        (self.frame.entry_version, self.frame.ends_recursion) = (u64::MAX, true);
        (self.frame.old, self.frame.readable) = (Some(heap.clone()), None);
        let ended = self.block(stmts).map(drop);
        let version = self.heap.version;
        (self.heap, self.choices) = (heap, choices);
        self.heap.version = version + 1;
        match ended {
            Ok(()) if !result.extent().has_function && self.slot(out.slot) != result => {
                Err(self.fail(Fault::ByMethod, span))
            }
            Ok(()) | Err(Stop::Unknown(_)) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    /// Only a mutated function can read more than Dafny proved that it does.
    #[inline(never)]
    fn check_reads(&mut self, code: &Code, span: Span) -> Run<()> {
        let is_watched = self.callers.last().is_some_and(|caller| caller.readable.is_some());
        if !(code.is_mutated || is_watched) {
            return Ok(());
        }
        let Some(readable) = attempt(self.permission(&code.reads))? else { return Ok(()) };
        if let Some(allowed) = self.callers.last().and_then(|caller| caller.readable.as_ref())
            && !readable.locations.iter().all(|location| allowed.allows(*location))
        {
            return Err(self.fail_in(self.caller(), Fault::Reads, span));
        }
        self.frame.readable = (code.is_mutated && !code.is_two_state).then_some(readable);
        Ok(())
    }

    pub(super) fn invoke_method(&mut self, call: &Invocation) -> Run<Vec<Value>> {
        let code = self.code(call.member);
        self.within(self.frame_for(code, call), code.slots, |machine| {
            if code.is_lemma && code.results.is_empty() && machine.callers.len() > 1 {
                return machine.use_lemma(code, call.span).map(|()| Vec::new());
            }
            machine.check_call(code, call.span)?;
            machine.open_frame(code, call.span)?;
            match &code.body {
                Body::Block(stmts) => machine.block(stmts).map(drop)?,
                _ => machine.invent_results(code)?,
            }
            machine.finish_method(code)
        })
    }

    #[inline(never)]
    fn finish_method(&mut self, code: &Code) -> Run<Vec<Value>> {
        let results =
            code.results.iter().map(|it| self.tracked(it, code.end)).collect::<Run<_>>()?;
        self.check_postconditions(code)?;
        Ok(results)
    }

    /// A lemma changes nothing, so its proof is not run. What it claims matters only if unproved.
    fn use_lemma(&mut self, code: &Code, span: Span) -> Run<()> {
        if self.checks < Checks::All {
            return Ok(());
        }
        self.frame.ends_recursion = true;
        self.check_call(code, span)?;
        if self.take_on_trust(code.member) {
            return Ok(());
        }
        code.ensures.iter().try_for_each(|claim| self.assume(claim))
    }

    #[inline(never)]
    fn open_frame(&mut self, code: &Code, span: Span) -> Run<()> {
        let mut writable = self.permission(&code.modifies)?;
        if let Some(allowed) = self.callers.last().and_then(|caller| caller.writable.as_ref())
            && !writable.locations.iter().all(|location| allowed.allows(*location))
        {
            return Err(self.fail_in(self.caller(), Fault::Modifies, span));
        }
        if let (true, Value::Ref(id)) = (code.is_constructor, self.slot(THIS)) {
            writable.locations.push((*id, None));
        }
        self.frame.writable = Some(writable);
        Ok(())
    }

    /// The caller of a method without a body has to cope with any results that its contract allows.
    fn invent_results(&mut self, code: &Code) -> Run<()> {
        if !code.modifies.is_empty() {
            self.note_open_choice();
        }
        for _ in 0..if code.results.is_empty() { 1 } else { RESULT_ATTEMPTS } {
            for result in &code.results {
                let value = self.arbitrary(&self.instantiated(&result.ty), !self.choices.count)?;
                self.set(result.slot, value);
            }
            if attempt(code.ensures.iter().try_for_each(|claim| self.assume(claim)))?.is_some() {
                return Ok(());
            }
        }
        Err(Stop::Unknown("a method without a body"))
    }
}
