//! Running statements.

use super::{Checks, Fault, Machine, Run, Stop};
use crate::code::{Action, Guard, Label, Search, Stmt};
use crate::value::Value;
use mutator_model::Span;

/// Where control goes after a statement.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Next,
    Return,
    Jump { target: usize, resume: bool },
}

impl Machine<'_> {
    pub(super) fn block(&mut self, stmts: &[Stmt]) -> Run<Flow> {
        for stmt in stmts {
            let flow = self.execute(stmt)?;
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    pub(super) fn execute(&mut self, stmt: &Stmt) -> Run<Flow> {
        self.nested(|machine| match &stmt.action {
            Action::Block(stmts) => machine.block(stmts),
            Action::If(guard, then, otherwise) => machine.branch(guard, then, otherwise.as_deref()),
            Action::IfCase(alternatives) => machine.if_case(alternatives, stmt.span),
            Action::Match(scrutinee, cases) => {
                machine.case_of(scrutinee, cases).and_then(|it| machine.execute(it))
            }
            Action::Loop(repeated) => machine.run_loop(repeated, stmt.span),
            Action::Labeled { number, labels, body } => machine.labeled(*number, labels, body),
            Action::Return => Ok(Flow::Return),
            Action::Jump { target, resume } => Ok(Flow::Jump { target: *target, resume: *resume }),
            action => machine.simple(action, stmt.span).map(|()| Flow::Next),
        })
    }

    fn simple(&mut self, action: &Action, span: Span) -> Run<()> {
        match action {
            Action::Declare(variables) => {
                variables.iter().for_each(|variable| self.set(variable.slot, Value::Unset));
                Ok(())
            }
            Action::Assign(pairs) => self.assign(pairs, span),
            Action::Destructure(pattern, value) => self.bind(pattern, value),
            Action::Call(places, call) => self.call_method(places, call),
            Action::Choose { search, assumed } => self.assign_such_that(search, *assumed, span),
            Action::AssignAll(search, place, value) => self.assign_all(search, place, value, span),
            Action::Evaluate(values) => {
                self.as_specification(|machine| machine.eval_all(values)).map(drop)
            }
            Action::Assert(_) if self.checks < Checks::All => Ok(()),
            Action::Assert(condition) => self.check(self.frame.member, condition, Fault::Assert),
            Action::Assume(condition) => self.assuming(span, |machine| machine.holds(condition)),
            Action::Unsupported(reason) => Err(Stop::Unknown(reason)),
            _ => Err(Stop::MISMATCH),
        }
    }

    fn assign_such_that(&mut self, search: &Search, assumed: bool, span: Span) -> Run<()> {
        if assumed {
            return self.assuming(span, |machine| machine.choose(search));
        }
        match self.choose(search)? {
            true => Ok(()),
            false => Err(self.fail(Fault::NoChoice, span)),
        }
    }

    fn passes(&mut self, guard: &Guard) -> Run<bool> {
        match guard {
            Guard::Condition(condition) => self.truth(condition),
            Guard::Binding(search) => self.choose(search),
            Guard::Any => Ok(self.pick(2) == 1),
        }
    }

    fn branch(&mut self, guard: &Guard, then: &Stmt, otherwise: Option<&Stmt>) -> Run<Flow> {
        let passed = self.passes(guard)?;
        self.cover(then.span, usize::from(passed));
        (if passed { Some(then) } else { otherwise }).map_or(Ok(Flow::Next), |it| self.execute(it))
    }

    /// One of the alternatives whose guard holds.
    pub(super) fn enabled<'s>(
        &mut self,
        alternatives: &'s [(Guard, Stmt)],
    ) -> Run<Option<&'s Stmt>> {
        if let [(guard, body)] = alternatives {
            return Ok(self.passes(guard)?.then_some(body));
        }
        let mut open = Vec::new();
        for (guard, body) in alternatives {
            if self.passes(guard)? {
                open.push(body);
            }
        }
        Ok(open.get(self.pick(open.len())).copied())
    }

    fn if_case(&mut self, alternatives: &[(Guard, Stmt)], span: Span) -> Run<Flow> {
        let body = self.enabled(alternatives)?.ok_or_else(|| self.fail(Fault::NoCase, span))?;
        self.cover(body.span, 0);
        self.execute(body)
    }

    fn labeled(&mut self, number: usize, labels: &[Label], body: &Stmt) -> Run<Flow> {
        self.frame.labels.retain(|(name, _)| !labels.contains(name));
        self.frame.labels.extend(labels.iter().map(|name| (name.clone(), self.heap.clone())));
        let flow = self.execute(body)?;
        Ok(if flow == (Flow::Jump { target: number, resume: false }) { Flow::Next } else { flow })
    }
}
