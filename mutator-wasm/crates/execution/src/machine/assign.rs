//! Assignments, allocation and call statements.

use super::{Fault, MAX_VALUE_WEIGHT, Machine, Run, Stop, TOO_LARGE};
use crate::code::{ArrayInit, Call, Expr, Node, Place, Search, Source, Variable};
use crate::value::{ObjectId, Shape, Value};
use mutator_model::Span;
use mutator_syntax::ast::{MemberId, TypeId};
use mutator_types::Ty;

/// A place whose object and indices have been evaluated.
enum Address<'p> {
    Local(&'p Variable),
    Cell { object: ObjectId, cell: usize, field: Option<MemberId> },
}

impl Address<'_> {
    fn key(&self) -> (Option<ObjectId>, usize) {
        match self {
            Self::Local(variable) => (None, variable.slot),
            Self::Cell { object, cell, .. } => (Some(*object), *cell),
        }
    }
}

impl Machine<'_> {
    fn address<'p>(&mut self, place: &'p Place, span: Span) -> Run<Address<'p>> {
        let ((object, cell), field) = match place {
            Place::Local(variable) => return Ok(Address::Local(variable)),
            Place::Field(object, field) => {
                let reference = self.eval(object)?;
                (self.field_cell(&reference, *field, span)?, Some(*field))
            }
            Place::Element(array, indices) => {
                let reference = self.eval(array)?;
                (self.element(&reference, indices, span)?, None)
            }
            Place::Unsupported => return Err(Stop::Unknown("an assignment that was not resolved")),
        };
        self.may_write((object, field), span)?;
        Ok(Address::Cell { object, cell, field })
    }

    fn put(&mut self, address: &Address, value: Value, span: Span) -> Run<()> {
        let (object, cell, field) = match address {
            Address::Local(variable) => return self.store(variable, value, span),
            Address::Cell { object, cell, field } => (*object, *cell, *field),
        };
        if let Some(field) = field {
            self.require_type(&value, self.library.value_type(field), span)?;
        } else if let Some(Shape::Array { element, checked: true, .. }) =
            self.heap.get(object).map(|it| &*it.shape)
        {
            self.require_type(&value, &element.clone(), span)?;
        }
        let copied = self.heap.write(object, cell, value);
        self.spend(copied / 4)
    }

    /// Dafny lets one place be assigned twice at once only with the same value.
    fn put_all(&mut self, mut writes: Vec<(Address, Value)>, span: Span) -> Run<()> {
        writes.sort_by_key(|(address, _)| address.key());
        if writes
            .windows(2)
            .any(|pair| pair[0].0.key() == pair[1].0.key() && pair[0].1 != pair[1].1)
        {
            return Err(self.fail(Fault::Conflict, span));
        }
        writes.into_iter().try_for_each(|(address, value)| self.put(&address, value, span))
    }

    pub(super) fn assign(&mut self, pairs: &[(Place, Source)], span: Span) -> Run<()> {
        if let [(place, source)] = pairs {
            let (address, value) = (self.address(place, span)?, self.source(source)?);
            return self.put(&address, value, span);
        }
        let addresses =
            pairs.iter().map(|(place, _)| self.address(place, span)).collect::<Run<Vec<_>>>()?;
        let values =
            pairs.iter().map(|(_, source)| self.source(source)).collect::<Run<Vec<_>>>()?;
        self.put_all(addresses.into_iter().zip(values).collect(), span)
    }

    pub(super) fn assign_all(
        &mut self,
        search: &Search,
        place: &Place,
        value: &Node,
        span: Span,
    ) -> Run<()> {
        let mut writes = Vec::new();
        self.search(search, &mut |machine| {
            writes.push((machine.address(place, span)?, machine.eval(value)?));
            Ok(false)
        })?;
        self.put_all(writes, span)
    }

    pub(super) fn call_method(&mut self, places: &[Place], call: &Call) -> Run<()> {
        let addresses =
            places.iter().map(|place| self.address(place, call.span)).collect::<Run<Vec<_>>>()?;
        let invocation = self.prepare(call, None)?;
        let results = self.invoke_method(&invocation)?;
        self.put_all(addresses.into_iter().zip(results).collect(), call.span)
    }

    fn source(&mut self, source: &Source) -> Run<Value> {
        match source {
            Source::Value(expr) => self.eval(expr),
            Source::Any(ty) => self.any_value(ty),
            Source::Object { class, args, constructor } => {
                self.new_object(*class, args, constructor.as_deref())
            }
            Source::Array { element, checked, lengths, init } => {
                self.new_array(element, *checked, lengths, init)
            }
        }
    }

    /// With no field assigned yet.
    pub fn allocate(&mut self, class: TypeId, args: &[Ty]) -> Value {
        let args = args.iter().map(|arg| self.instantiated(arg)).collect();
        let cells = vec![Value::Unset; self.library.layout(class).len()];
        self.heap.allocate(Shape::Instance { class, args }, cells)
    }

    fn new_object(&mut self, class: TypeId, args: &[Ty], constructor: Option<&Call>) -> Run<Value> {
        self.spend(4 + self.heap.next_id() / 4)?;
        let object = self.allocate(class, args);
        if let Some(call) = constructor {
            let invocation = self.prepare(call, Some(object.clone()))?;
            self.invoke_method(&invocation)?;
        }
        Ok(object)
    }

    #[inline(never)]
    fn new_array(
        &mut self,
        element: &Ty,
        checked: bool,
        sizes: &[Expr],
        init: &ArrayInit,
    ) -> Run<Value> {
        let span = sizes.first().ok_or(Stop::MISMATCH)?.span;
        let lengths = sizes.iter().map(|size| self.length(size)).collect::<Run<Vec<_>>>()?;
        let count = lengths.iter().try_fold(1usize, |count, length| count.checked_mul(*length));
        let count = count.filter(|count| *count < MAX_VALUE_WEIGHT as usize).ok_or(TOO_LARGE)?;
        self.spend(4 + (count + self.heap.next_id()) / 4)?;
        let cells = match init {
            ArrayInit::None => vec![Value::Unset; count],
            ArrayInit::Elements(elements) if elements.len() == count => self.eval_all(elements)?,
            ArrayInit::Elements(_) => return Err(self.fail(Fault::NegativeSize, span)),
            ArrayInit::Function(function) => {
                let function = self.eval(function)?;
                (0..count)
                    .map(|cell| self.apply(&function, &indices_of(cell, &lengths), span))
                    .collect::<Run<_>>()?
            }
        };
        if checked {
            cells.iter().try_for_each(|cell| self.require_type(cell, element, span))?;
        }
        let shape = Shape::Array { lengths, element: self.instantiated(element), checked };
        Ok(self.heap.allocate(shape, cells))
    }
}

fn indices_of(mut cell: usize, lengths: &[usize]) -> Vec<Value> {
    let mut indices = vec![Value::Unset; lengths.len()];
    for (index, length) in indices.iter_mut().zip(lengths).rev() {
        *index = Value::count(cell % length);
        cell /= length;
    }
    indices
}
