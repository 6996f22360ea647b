//! What a run saw of its conditions and assumptions.

use super::{Machine, Run};
use crate::code::Node;
use crate::value::Value;
use mutator_model::Span;
use std::collections::BTreeSet;

/// A run that keeps one also fails at a false check in a member that Dafny does not prove.
#[derive(Debug, Default)]
pub struct Trace {
    /// Each watched condition that was evaluated, with its value if it had one.
    pub conditions: BTreeSet<(Span, Option<bool>)>,
    pub assumptions: Vec<Assumed>,
}

/// One turn of a statement that assumes something.
#[derive(Debug)]
pub struct Assumed {
    pub span: Span,
    pub truth: Option<bool>,
    /// The run had made a choice by then, which the assumption may be there to narrow.
    pub after_choice: bool,
}

impl Machine<'_> {
    /// Whether the run has made any choice, even in a specification.
    pub fn has_chosen(&self) -> bool {
        self.choices.count > 0
    }

    pub(super) fn watched(&mut self, condition: &Node, span: Span) -> Run<Value> {
        let truth = self.truth(condition);
        if let Some(trace) = &mut self.trace {
            trace.conditions.insert((span, truth.as_ref().ok().copied()));
        }
        truth.map(Value::Bool)
    }

    /// `decide` says whether the statement's assumption can be met.
    pub(super) fn assuming(
        &mut self,
        span: Span,
        decide: impl FnOnce(&mut Self) -> Run<bool>,
    ) -> Run<()> {
        let truth = decide(self);
        let after_choice = self.has_chosen();
        if let Some(trace) = &mut self.trace {
            let truth = truth.as_ref().ok().copied();
            trace.assumptions.push(Assumed { span, truth, after_choice });
        }
        truth?.then_some(()).ok_or(super::Stop::Unknown("an assumption that does not hold"))
    }
}
