//! Evaluating expressions: the dispatch, logic, patterns and datatypes.

use super::stop::excused;
use super::{Fault, Machine, Run, Stop};
use crate::code::{Expr, Node, Op, Pattern, Stmt, Variable};
use crate::value::{Data, Int, Value};
use mutator_model::Span;
use mutator_types::ConstructorId;
use std::sync::Arc;

impl Machine<'_> {
    #[inline]
    pub(super) fn eval(&mut self, expr: &Node) -> Run<Value> {
        match &expr.op {
            Op::Const(value) => Ok(value.clone()),
            Op::Local(slot) => Ok(match self.slot(*slot) {
                Value::Symbol(symbol) => self.pin(*symbol),
                value => value.clone(),
            }),
            _ => self.nested(|machine| machine.eval_common(expr)),
        }
    }

    /// Split from the rest so that the usual path through a recursion needs little stack.
    fn eval_common(&mut self, expr: &Node) -> Run<Value> {
        let span = expr.span;
        match &expr.op {
            Op::Shortcut { left, stop, result, right } => {
                self.shortcut(left, *stop, *result, right).map(Value::Bool)
            }
            Op::Relation(op, left, right) => self.relation(*op, left, right, span).map(Value::Bool),
            Op::Arithmetic(op, width, left, right) => {
                self.arithmetic(*op, *width, left, right, span)
            }
            Op::If(test, then, otherwise) => self.conditional(test, then, otherwise),
            Op::Call(call) => self.call_function(call),
            Op::Index(target, indices) => self.index(target, indices, span),
            Op::Tracked(variable) => self.tracked(variable, span),
            Op::Match(scrutinee, cases) => {
                self.case_of(scrutinee, cases).and_then(|body| self.eval(body))
            }
            Op::Let(bindings, body) => self.bind_all(bindings).and_then(|()| self.eval(body)),
            _ => self.eval_rest(expr),
        }
    }

    #[inline(never)]
    fn eval_rest(&mut self, expr: &Node) -> Run<Value> {
        let span = expr.span;
        match &expr.op {
            Op::Unary(op, width, operand) => self.unary(*op, *width, operand),
            Op::Checked(operand, ty) => self.checked(operand, ty),
            Op::Convert(operand, ty) => self.convert(operand, ty, span),
            Op::Is(operand, ty) => self.is_of_type(operand, ty),
            Op::Choose { search, then, otherwise } => {
                self.let_such_that(search, then, otherwise.as_ref(), span)
            }
            Op::Quantifier { search, when_found } => self
                .search(search, &mut |_| Ok(true))
                .map(|found| Value::Bool(found == *when_found)),
            Op::Comprehension { search, key, value } => {
                self.comprehension(search, key, value.as_ref())
            }
            Op::Display(kind, parts) => self.display(*kind, parts),
            Op::SeqInit(length, init) => self.seq_init(length, init),
            Op::ToMultiset(operand) => self.multiset_of(operand),
            Op::Cardinality(operand) => self.cardinality(operand),
            Op::Slice(target, low, high) => self.slice(target, low.as_ref(), high.as_ref(), span),
            Op::Update(target, index, value) => self.updated(target, index, value, span),
            Op::Construct(id, fields) => self.construct(*id, fields),
            Op::IsConstructor(operand, index) => {
                self.data(operand).map(|it| Value::Bool(it.constructor == *index))
            }
            Op::Destruct(operand, positions) => self.destruct(operand, positions, span),
            Op::DatatypeUpdate(operand, updates) => self.datatype_update(operand, updates, span),
            Op::Field(object, field) => self.field(object, *field, span),
            Op::Builtin(builtin, width, receiver, args) => {
                self.builtin(*builtin, *width, receiver, args, span)
            }
            Op::Apply(function, args) => self.application(function, args, span),
            Op::Lambda(lambda) => self.closure(lambda),
            Op::NamedFunction(callee, receiver) => self.named_function(*callee, receiver),
            Op::Old(label, operand) => self.in_old_heap(label.as_ref(), operand),
            Op::Fresh(label, operand) => self.is_fresh(label.as_ref(), operand),
            Op::Unchanged(label, frames) => self.is_unchanged(label.as_ref(), frames),
            Op::Objects(frames) => self.objects(frames),
            Op::After(step, body) => self.proof_step(step).and_then(|()| self.eval(body)),
            Op::Watch(condition) => self.watched(condition, span),
            Op::Unsupported(reason) => Err(Stop::Unknown(reason)),
            _ => Err(Stop::MISMATCH),
        }
    }

    pub(super) fn eval_all(&mut self, exprs: &[Expr]) -> Run<Vec<Value>> {
        exprs.iter().map(|expr| self.eval(expr)).collect()
    }

    #[inline]
    pub(super) fn truth(&mut self, expr: &Node) -> Run<bool> {
        match self.eval(expr)? {
            Value::Bool(truth) => Ok(truth),
            _ => Err(Stop::MISMATCH),
        }
    }

    pub(super) fn integer(&mut self, expr: &Node) -> Run<Int> {
        match self.eval(expr)? {
            Value::Int(number) => Ok(number),
            _ => Err(Stop::MISMATCH),
        }
    }

    fn data(&mut self, expr: &Node) -> Run<Arc<Data>> {
        match self.eval(expr)? {
            Value::Data(data) => Ok(data),
            _ => Err(Stop::MISMATCH),
        }
    }

    fn shortcut(&mut self, left: &Node, stop: bool, result: bool, right: &Node) -> Run<bool> {
        match self.truth(left) {
            Ok(truth) if truth == stop => Ok(result),
            Ok(_) => self.truth(right),
            // The right side may be guarded by the left, so a failure in it proves nothing.
            Err(Stop::Unknown(reason)) => match excused(self.truth(right), reason)? {
                truth if truth == result => Ok(result),
                _ => Err(Stop::Unknown(reason)),
            },
            Err(other) => Err(other),
        }
    }

    fn conditional(&mut self, test: &Node, then: &Node, otherwise: &Node) -> Run<Value> {
        let truth = self.truth(test)?;
        self.cover(test.span, 4 + usize::from(truth));
        self.eval(if truth { then } else { otherwise })
    }

    /// A proof may read anything.
    fn proof_step(&mut self, step: &Stmt) -> Run<()> {
        let readable = self.frame.readable.take();
        let flow = self.execute(step);
        self.frame.readable = readable;
        flow.map(drop)
    }

    /// Dafny may let a ghost variable start with any value.
    pub(super) fn tracked(&mut self, variable: &Variable, span: Span) -> Run<Value> {
        match self.slot(variable.slot) {
            Value::Symbol(symbol) => Ok(self.pin(*symbol)),
            Value::Unset if variable.ghost || self.library.options.relaxed_definite_assignment => {
                let value = self.any_value(&variable.ty)?;
                self.set(variable.slot, value.clone());
                Ok(value)
            }
            Value::Unset => Err(self.fail(Fault::Unassigned, span)),
            value => Ok(value.clone()),
        }
    }

    pub(super) fn case_of<'c, Body>(
        &mut self,
        scrutinee: &Node,
        cases: &'c [(Pattern, Body)],
    ) -> Run<&'c Body> {
        let value = self.eval(scrutinee)?;
        for (position, (pattern, body)) in cases.iter().enumerate() {
            if self.matches(pattern, &value, scrutinee.span)? {
                self.cover(scrutinee.span, position);
                return Ok(body);
            }
        }
        Err(self.fail(Fault::NoCase, scrutinee.span))
    }

    fn bind_all(&mut self, bindings: &[(Pattern, Expr)]) -> Run<()> {
        bindings.iter().try_for_each(|(pattern, value)| self.bind(pattern, value))
    }

    pub(super) fn bind(&mut self, pattern: &Pattern, source: &Node) -> Run<()> {
        let value = self.eval(source)?;
        let matched = self.matches(pattern, &value, source.span)?;
        if matched { Ok(()) } else { Err(self.fail(Fault::WrongConstructor, source.span)) }
    }

    fn matches(&mut self, pattern: &Pattern, value: &Value, span: Span) -> Run<bool> {
        match (pattern, value) {
            (Pattern::Any, _) => Ok(true),
            (Pattern::Bind(variable), _) => {
                self.store(variable, value.clone(), span).map(|()| true)
            }
            (Pattern::Equal(expected), _) => Ok(self.eval(expected)? == *value),
            (Pattern::Data { constructor, .. }, Value::Data(data))
                if *constructor != data.constructor =>
            {
                Ok(false)
            }
            (Pattern::Data { fields, .. }, Value::Data(data)) => {
                for (field, value) in fields.iter().zip(&data.fields) {
                    if !self.matches(field, value, span)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            (Pattern::Or(options), _) => {
                for option in options {
                    if self.matches(option, value, span)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => Err(Stop::Unknown("a pattern of unknown type")),
        }
    }

    fn construct(&mut self, id: Option<ConstructorId>, fields: &[Expr]) -> Run<Value> {
        let fields = self.eval_all(fields)?;
        self.made(Value::data(id.map(|id| id.ty), id.map_or(0, |id| id.index), fields))
    }

    fn position_in(&self, data: &Data, positions: &[Option<usize>], span: Span) -> Run<usize> {
        match positions.get(data.constructor) {
            Some(Some(position)) if *position < data.fields.len() => Ok(*position),
            Some(None) => Err(self.fail(Fault::WrongConstructor, span)),
            _ => Err(Stop::MISMATCH),
        }
    }

    fn destruct(&mut self, operand: &Node, positions: &[Option<usize>], span: Span) -> Run<Value> {
        let data = self.data(operand)?;
        Ok(data.fields[self.position_in(&data, positions, span)?].clone())
    }

    fn datatype_update(
        &mut self,
        operand: &Node,
        updates: &[(Vec<Option<usize>>, Expr)],
        span: Span,
    ) -> Run<Value> {
        let data = self.data(operand)?;
        let mut fields = data.fields.clone();
        for (positions, source) in updates {
            let position = self.position_in(&data, positions, span)?;
            fields[position] = self.eval(source)?;
            if let Some(ty) = data.ty {
                let declared =
                    self.library.resolution.fields(ConstructorId { ty, index: data.constructor });
                self.require_type(&fields[position], &declared[position], source.span)?;
            }
        }
        self.made(Value::data(data.ty, data.constructor, fields))
    }
}
