//! Lowering declarations, assignments and call statements.

use super::expr::not;
use super::{Lowering, constant};
use crate::code::{Action, ArrayInit, Guard, Op, Place, Source, Stmt, Variable};
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{self, AssignOp, Assignment, ExprKind, NodeId};
use mutator_types::{Target, Ty};

impl Lowering<'_> {
    pub(super) fn declaration(
        &mut self,
        vars: &[ast::Var],
        init: Option<&Assignment>,
        span: Span,
    ) -> Action {
        let declare = |var: &ast::Var| (var.id, self.declare_as(var, init.is_none()));
        let declared: Vec<(NodeId, Variable)> = vars.iter().map(declare).collect();
        let variables = declared.iter().map(|(_, variable)| variable.clone());
        match init {
            None => Action::Declare(variables.collect()),
            Some(init) if init.op == AssignOp::SuchThat => self.choice(declared, init),
            Some(init) => self.assignment(variables.map(Place::Local).collect(), init, span),
        }
    }

    pub(super) fn update(
        &mut self,
        targets: &[ast::Expr],
        assignment: &Assignment,
        span: Span,
    ) -> Action {
        if assignment.op != AssignOp::SuchThat {
            let places = targets.iter().map(|target| self.place(target)).collect();
            return self.assignment(places, assignment, span);
        }
        let variable = |target| {
            let id = self.as_variable(target)?;
            Some((id, self.variables.get(&id)?.variable.clone()))
        };
        match targets.iter().map(variable).collect() {
            Some(variables) => self.choice(variables, assignment),
            None => Action::Unsupported("`:|` on something other than variables"),
        }
    }

    fn has_doubtful_proof(&self, assignment: &Assignment) -> bool {
        assignment.proof.as_ref().is_some_and(|proof| self.is_doubtful(proof.span))
    }

    fn choice(&mut self, variables: Vec<(NodeId, Variable)>, assignment: &Assignment) -> Action {
        let [condition] = &assignment.values[..] else {
            return Action::Unsupported("`:|` without a condition");
        };
        let assumed = assignment.keyword.is_some() || self.has_doubtful_proof(assignment);
        Action::Choose { search: self.solve_for(variables, condition), assumed }
    }

    fn assignment(&mut self, places: Vec<Place>, assignment: &Assignment, span: Span) -> Action {
        match (assignment.op, &assignment.values[..]) {
            _ if self.has_doubtful_proof(assignment) => self.skipped_proof(span),
            (AssignOp::Becomes, values) => self.assign(places, values),
            (AssignOp::OrFail, [value]) if places.len() <= 1 => {
                self.or_fail(places, assignment.keyword.as_ref(), value, span)
            }
            _ => Action::Unsupported("this form of `:-`"),
        }
    }

    pub(super) fn assign(&mut self, places: Vec<Place>, values: &[ast::Expr]) -> Action {
        match values {
            [call] if self.called_method(call).is_some() => self.call_statement(places, call),
            _ if places.len() != values.len() => Action::Unsupported("an uneven assignment"),
            _ => {
                let pair = |(place, value)| {
                    let source = self.source(&place, value);
                    (place, source)
                };
                Action::Assign(places.into_iter().zip(values).map(pair).collect())
            }
        }
    }

    fn or_fail(
        &mut self,
        places: Vec<Place>,
        keyword: Option<&ast::Name>,
        value: &ast::Expr,
        span: Span,
    ) -> Action {
        let outcome = self.temporary(Ty::Unknown, false);
        let stmt = |action| Stmt { action, span };
        let compute = self.assign(vec![Place::Local(outcome.clone())], std::slice::from_ref(value));
        let failed = self.outcome_call(value, &outcome, "IsFailure");
        let store = |place, name| {
            stmt(Action::Assign(vec![(
                place,
                Source::Value(self.outcome_call(value, &outcome, name)),
            )]))
        };
        let on_failure = match (keyword.map(|keyword| keyword.text.as_str()), self.results.first())
        {
            (Some("assert"), _) => Action::Assert(not(failed)),
            (Some(_), _) => Action::Assume(not(failed)),
            (None, Some(first)) => {
                let leave = vec![
                    store(Place::Local(first.clone()), "PropagateFailure"),
                    stmt(Action::Return),
                ];
                Action::If(Guard::Condition(failed), Box::new(stmt(Action::Block(leave))), None)
            }
            (None, None) => Action::Unsupported("this form of `:-`"),
        };
        let extract = places.into_iter().map(|place| store(place, "Extract"));
        Action::Block([stmt(compute), stmt(on_failure)].into_iter().chain(extract).collect())
    }

    pub(super) fn call_statement(&mut self, places: Vec<Place>, call: &ast::Expr) -> Action {
        match self.called_method(call) {
            Some(member) => Action::Call(places, self.call(member, call)),
            None if self.is_revelation(call) => Action::Block(Vec::new()),
            None => Action::Unsupported("a call that was not resolved"),
        }
    }

    /// `reveal_F();`, the older form of `reveal F();`.
    fn is_revelation(&self, call: &ast::Expr) -> bool {
        let ExprKind::Call { callee, .. } = &call.kind else { return false };
        matches!(&callee.kind, ExprKind::Name { name, .. } | ExprKind::Member { name, .. }
            if name.text.starts_with("reveal_"))
    }

    pub(super) fn place(&mut self, target: &ast::Expr) -> Place {
        if let Some(known) = self.as_variable(target).and_then(|id| self.variables.get(&id)) {
            return Place::Local(known.variable.clone());
        }
        if target.as_name() == Some("_") {
            return Place::Local(self.temporary(Ty::Unknown, false));
        }
        match &self.unwatched(target.without_parens()).op {
            Op::Field(object, field) => Place::Field(object.clone(), *field),
            Op::Index(array, indices) => Place::Element(array.clone(), indices.clone()),
            _ => Place::Unsupported,
        }
    }

    fn source(&mut self, place: &Place, value: &ast::Expr) -> Source {
        match (&value.kind, self.base_type(value), place) {
            (ExprKind::Wildcard, _, Place::Local(variable)) => Source::Any(variable.ty.clone()),
            (ExprKind::Wildcard, _, Place::Field(_, id)) => {
                Source::Any(self.library.value_type(*id).clone())
            }
            (ExprKind::NewObject { args: given, .. }, Ty::Named { id, args, .. }, _) => {
                match (self.tables.target(value.id), given) {
                    (Some(Target::Member(member)), _) => Source::Object {
                        class: id,
                        args,
                        constructor: Some(Box::new(self.call(member, value))),
                    },
                    (_, None) => Source::Object { class: id, args, constructor: None },
                    _ => Source::Value(self.expr(value)),
                }
            }
            (
                ExprKind::NewArray { element: written, lengths, init },
                Ty::Array { element, .. },
                _,
            ) => {
                let mut lengths = self.exprs(lengths);
                let init = match init {
                    None => ArrayInit::None,
                    Some(ast::ArrayInit::Function(function)) => {
                        ArrayInit::Function(self.expr(function))
                    }
                    Some(ast::ArrayInit::Elements(elements, span)) => {
                        if lengths.is_empty() {
                            lengths.push(constant(Value::count(elements.len()), *span));
                        }
                        ArrayInit::Elements(self.exprs(elements))
                    }
                };
                let checked = written.is_some() && self.library.is_constrained(&element);
                Source::Array { element: *element, checked, lengths, init }
            }
            _ => Source::Value(self.expr(value)),
        }
    }
}
