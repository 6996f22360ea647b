//! Expressions on sequences, sets, multisets and maps, and the built-in members.

use super::{Fault, MAX_VALUE_WEIGHT, Machine, Run, Stop, TOO_LARGE};
use crate::code::{Expr, Node, Search};
use crate::value::{Int, Value, collections};
use mutator_model::Span;
use mutator_syntax::ast::CollectionKind;
use mutator_types::Builtin;

impl Machine<'_> {
    pub(super) fn display(&mut self, kind: CollectionKind, parts: &[Expr]) -> Run<Value> {
        let parts = self.eval_all(parts)?;
        self.made(collections::display(kind, parts))
    }

    /// Pays for that many elements before they are made.
    pub(super) fn length(&mut self, expr: &Node) -> Run<usize> {
        let length = self.integer(expr)?;
        if length.is_negative() {
            return Err(self.fail(Fault::NegativeSize, expr.span));
        }
        let length =
            length.index().filter(|length| *length < MAX_VALUE_WEIGHT as usize).ok_or(TOO_LARGE)?;
        self.spend(length / 4)?;
        Ok(length)
    }

    pub(super) fn seq_init(&mut self, length: &Node, init: &Node) -> Run<Value> {
        let length = self.length(length)?;
        let function = self.eval(init)?;
        let items =
            (0..length).map(|index| self.apply(&function, &[Value::count(index)], init.span));
        let items = items.collect::<Run<_>>()?;
        self.made(Value::seq(items))
    }

    pub(super) fn multiset_of(&mut self, operand: &Node) -> Run<Value> {
        match self.eval(operand)? {
            Value::Seq(items) | Value::Set(items) => {
                self.spend(items.len())?;
                self.made(collections::multiset(items.iter().cloned()))
            }
            _ => Err(Stop::MISMATCH),
        }
    }

    pub(super) fn cardinality(&mut self, operand: &Node) -> Run<Value> {
        collections::cardinality(&self.eval(operand)?).map(Value::Int).ok_or(Stop::MISMATCH)
    }

    pub(super) fn comprehension(
        &mut self,
        search: &Search,
        key: &Node,
        value: Option<&Expr>,
    ) -> Run<Value> {
        let mut entries = Vec::new();
        self.search(search, &mut |machine| {
            let key = machine.eval(key)?;
            entries.push((key, value.map_or(Ok(Value::Unset), |value| machine.eval(value))?));
            Ok(false)
        })?;
        if value.is_none() {
            return self.made(collections::set(entries.into_iter().map(|(key, _)| key).collect()));
        }
        entries.sort();
        if entries.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
            return Err(Stop::Unknown("a map comprehension that repeats a key"));
        }
        self.made(collections::map(entries))
    }

    /// An index below `limit`.
    pub(super) fn position(&mut self, index: &Node, limit: usize, span: Span) -> Run<usize> {
        let index = self.integer(index)?.index();
        index.filter(|index| *index < limit).ok_or_else(|| self.fail(Fault::Index, span))
    }

    pub(super) fn index(&mut self, target: &Node, indices: &[Expr], span: Span) -> Run<Value> {
        let target = self.eval(target)?;
        match (&target, indices) {
            (Value::Seq(items), [index]) => {
                Ok(items[self.position(index, items.len(), span)?].clone())
            }
            (Value::Multiset(entries), [element]) => {
                let element = self.eval_lazily(element)?;
                let element = self.narrowed_against(&element, &target);
                Ok(Value::Int(collections::multiplicity(entries, &element)))
            }
            (Value::Map(entries), [key]) => {
                let key = self.eval(key)?;
                collections::lookup(entries, &key)
                    .cloned()
                    .ok_or_else(|| self.fail(Fault::Key, span))
            }
            _ => {
                let (array, cell) = self.element(&target, indices, span)?;
                self.may_read(array, None, span)?;
                self.read(array, cell)
            }
        }
    }

    pub(super) fn slice(
        &mut self,
        target: &Node,
        low: Option<&Expr>,
        high: Option<&Expr>,
        span: Span,
    ) -> Run<Value> {
        let target = self.eval(target)?;
        let length = match &target {
            Value::Seq(items) => items.len(),
            _ => self.object(&target, span)?.1.cells.len(),
        };
        let low = low.map_or(Ok(0), |low| self.position(low, length + 1, span))?;
        let high = high.map_or(Ok(length), |high| self.position(high, length + 1, span))?;
        if low > high {
            return Err(self.fail(Fault::Index, span));
        }
        self.spend(1 + (high - low) / 4)?;
        match target {
            Value::Seq(ref items) if high - low < length => {
                Ok(Value::seq(items[low..high].to_vec()))
            }
            Value::Ref(array) => {
                if low < high {
                    self.may_read(array, None, span)?;
                }
                (low..high).map(|cell| self.read(array, cell)).collect::<Run<_>>().map(Value::seq)
            }
            whole => Ok(whole),
        }
    }

    pub(super) fn updated(
        &mut self,
        target: &Node,
        index: &Node,
        value: &Node,
        span: Span,
    ) -> Run<Value> {
        let updated = match self.eval(target)? {
            Value::Seq(items) => {
                let position = self.position(index, items.len(), span)?;
                let mut items = items.to_vec();
                items[position] = self.eval(value)?;
                Value::seq(items)
            }
            Value::Map(entries) => {
                let entry = (self.eval(index)?, self.eval(value)?);
                collections::map(entries.iter().cloned().chain([entry]).collect())
            }
            Value::Multiset(entries) => {
                let (element, count) = (self.eval(index)?, self.integer(value)?);
                if count < Int::ZERO {
                    return Err(self.fail(Fault::NegativeSize, span));
                }
                let others = entries.iter().filter(|(other, _)| *other != element).cloned();
                collections::multiset_of_counts(
                    others.chain([(element.clone(), Value::Int(count))]).collect(),
                )
            }
            _ => return Err(Stop::MISMATCH),
        };
        self.made(updated)
    }

    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        width: Option<u32>,
        receiver: &Node,
        args: &[Expr],
        span: Span,
    ) -> Run<Value> {
        let (receiver, args) = (self.eval(receiver)?, self.eval_all(args)?);
        match (builtin, &receiver, &args[..]) {
            (Builtin::Length(dimension), ..) => {
                self.array_length(&receiver, dimension, span).map(Value::count)
            }
            (Builtin::Keys | Builtin::Values | Builtin::Items, Value::Map(entries), _) => {
                let part = |(key, value): &(Value, Value)| match builtin {
                    Builtin::Keys => key.clone(),
                    Builtin::Values => value.clone(),
                    _ => Value::tuple(vec![key.clone(), value.clone()]),
                };
                self.made(collections::set(entries.iter().map(part).collect()))
            }
            (Builtin::Floor, Value::Real(number), _) => {
                Ok(Value::Int(number.floor().to_integer().into()))
            }
            (
                Builtin::RotateLeft | Builtin::RotateRight,
                Value::Int(bits),
                [Value::Int(amount)],
            ) => self.rotate(bits, amount, width, builtin == Builtin::RotateLeft, span),
            (Builtin::Requires, ..) => self.is_applicable(&receiver, &args).map(Value::Bool),
            (Builtin::Reads, ..) => self.reads_of(&receiver),
            _ => Err(Stop::Unknown("a member of ordinals")),
        }
    }
}
