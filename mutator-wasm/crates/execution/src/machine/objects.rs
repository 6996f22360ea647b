//! Reading and writing the heap, frames, and two-state expressions.

use super::stop::excused;
use super::{Fault, Machine, Run, Stop};
use crate::code::{Expr, FrameExpr, Label, Node};
use crate::value::{Heap, Object, ObjectId, Shape, Value, collections};
use mutator_model::Span;
use mutator_syntax::ast::MemberId;
use mutator_types::Ty;

const UNALLOCATED: Stop = Stop::Unknown("an object in a state before its allocation");

/// A whole object, or one field of it.
pub(super) type Location = (ObjectId, Option<MemberId>);

/// What a frame clause allows.
#[derive(Clone)]
pub(super) struct Permission {
    pub locations: Vec<Location>,
    /// Objects from this one on were allocated later, and need no permission.
    pub fresh_from: ObjectId,
}

impl Permission {
    pub fn allows(&self, (object, field): Location) -> bool {
        let covers =
            |&(other, only): &Location| other == object && (only.is_none() || only == field);
        object >= self.fresh_from || self.locations.iter().any(covers)
    }
}

/// The references in a frame expression's value. Absent for anything else, such as a function.
fn references(value: &Value) -> Option<Vec<Option<ObjectId>>> {
    let reference = |value: &Value| match value {
        Value::Ref(id) => Some(Some(*id)),
        Value::Null => Some(None),
        _ => None,
    };
    match reference(value) {
        Some(single) => Some(vec![single]),
        None => collections::members(value)?.iter().map(reference).collect(),
    }
}

impl Machine<'_> {
    pub(super) fn object(&self, reference: &Value, span: Span) -> Run<(ObjectId, &Object)> {
        match reference {
            Value::Ref(id) => Ok((*id, self.heap.get(*id).ok_or(UNALLOCATED)?)),
            Value::Null => Err(self.fail(Fault::Null, span)),
            _ => Err(Stop::MISMATCH),
        }
    }

    pub(super) fn array_length(&self, array: &Value, dimension: usize, span: Span) -> Run<usize> {
        match &*self.object(array, span)?.1.shape {
            Shape::Array { lengths, .. } => lengths.get(dimension).copied().ok_or(Stop::MISMATCH),
            Shape::Instance { .. } => Err(Stop::MISMATCH),
        }
    }

    pub(super) fn element(
        &mut self,
        array: &Value,
        indices: &[Expr],
        span: Span,
    ) -> Run<(ObjectId, usize)> {
        let mut cell = 0;
        for (dimension, index) in indices.iter().enumerate() {
            let length = self.array_length(array, dimension, span)?;
            cell = cell * length + self.position(index, length, span)?;
        }
        Ok((self.object(array, span)?.0, cell))
    }

    pub(super) fn field_cell(
        &self,
        reference: &Value,
        field: MemberId,
        span: Span,
    ) -> Run<(ObjectId, usize)> {
        let (id, object) = self.object(reference, span)?;
        let Shape::Instance { class, .. } = &*object.shape else { return Err(Stop::MISMATCH) };
        let cell = self.library.layout(*class).iter().position(|stored| *stored == field);
        Ok((id, cell.ok_or(Stop::MISMATCH)?))
    }

    pub(super) fn field(&mut self, object: &Node, field: MemberId, span: Span) -> Run<Value> {
        let reference = self.eval(object)?;
        let (id, cell) = self.field_cell(&reference, field, span)?;
        if self.frame.readable.is_some() && !self.code(field).is_constant {
            self.may_read(id, Some(field), span)?;
        }
        self.read(id, cell)
    }

    /// A cell that was never written holds an arbitrary value, the same at every read.
    pub fn read(&mut self, id: ObjectId, cell: usize) -> Run<Value> {
        let object = self.heap.get(id).ok_or(UNALLOCATED)?;
        match object.cells.get(cell).ok_or(Stop::MISMATCH)? {
            Value::Unset => {
                let ty = self.cell_type(&object.shape, cell);
                self.arbitrary(&ty, (id as u64) << 32 | cell as u64)
            }
            value => Ok(value.clone()),
        }
    }

    fn cell_type(&self, shape: &Shape, cell: usize) -> Ty {
        match shape {
            Shape::Array { element, .. } => element.clone(),
            Shape::Instance { class, args } => {
                self.library.cell_type(*class, args, self.library.layout(*class)[cell])
            }
        }
    }

    pub(super) fn may_read(&self, id: ObjectId, field: Option<MemberId>, span: Span) -> Run<()> {
        match &self.frame.readable {
            Some(readable) if !readable.allows((id, field)) => Err(self.fail(Fault::Reads, span)),
            _ => Ok(()),
        }
    }

    pub(super) fn may_write(&self, location: Location, span: Span) -> Run<()> {
        match &self.frame.writable {
            Some(writable) if !writable.allows(location) => Err(self.fail(Fault::Modifies, span)),
            _ => Ok(()),
        }
    }

    pub(super) fn permission(&mut self, frames: &[FrameExpr]) -> Run<Permission> {
        let mut locations = Vec::new();
        for frame in frames {
            let objects = self.as_specification(|machine| machine.eval(&frame.objects))?;
            let found = references(&objects)
                .ok_or(Stop::Unknown("a frame that is not a set of objects"))?;
            locations.extend(found.into_iter().flatten().map(|id| (id, frame.field)));
        }
        self.spend(locations.len())?;
        Ok(Permission { locations, fresh_from: self.heap.next_id() })
    }

    pub(super) fn objects(&mut self, frames: &[FrameExpr]) -> Run<Value> {
        let locations = self.permission(frames)?.locations;
        Ok(collections::set(locations.into_iter().map(|(id, _)| Value::Ref(id)).collect()))
    }

    pub(super) fn old_heap(&self, label: Option<&Label>) -> Run<Heap> {
        let heap = match label {
            None => self.frame.old.as_ref(),
            Some(label) => {
                self.frame.labels.iter().find(|(name, _)| name == label).map(|(_, heap)| heap)
            }
        };
        heap.cloned().ok_or(Stop::Unknown("`old` without an earlier state"))
    }

    pub(super) fn in_old_heap(&mut self, label: Option<&Label>, operand: &Node) -> Run<Value> {
        let old = self.old_heap(label)?;
        let current = std::mem::replace(&mut self.heap, old);
        let value = self.eval(operand);
        self.heap = current;
        value
    }

    pub(super) fn is_fresh(&mut self, label: Option<&Label>, operand: &Node) -> Run<Value> {
        let fresh_from = self.old_heap(label)?.next_id();
        let found = references(&self.eval(operand)?).ok_or(Stop::MISMATCH)?;
        // In a constructor the receiver counts as allocated by the call.
        let constructed =
            self.frame.member.filter(|id| label.is_none() && self.code(*id).is_constructor);
        let is_new = |id| {
            id >= fresh_from
                || (constructed.is_some() && *self.slot(crate::code::THIS) == Value::Ref(id))
        };
        Ok(Value::Bool(found.into_iter().all(|id| id.is_some_and(is_new))))
    }

    pub(super) fn is_unchanged(
        &mut self,
        label: Option<&Label>,
        frames: &[FrameExpr],
    ) -> Run<Value> {
        let old = self.old_heap(label)?;
        let mut same = true;
        for (id, field) in self.permission(frames)?.locations {
            let (before, after) =
                (old.get(id).ok_or(UNALLOCATED)?, self.heap.get(id).ok_or(UNALLOCATED)?);
            let cells = match field {
                None => 0..after.cells.len(),
                Some(field) => {
                    let (_, cell) = excused(
                        self.field_cell(&Value::Ref(id), field, Span::default()),
                        "a frame",
                    )?;
                    cell..cell + 1
                }
            };
            for cell in cells.clone().filter(|cell| before.cells[*cell] != after.cells[*cell]) {
                if before.cells[cell] == Value::Unset || before.cells[cell].extent().has_function {
                    return Err(Stop::Unknown("a comparison with an arbitrary value"));
                }
                same = false;
            }
            self.spend(cells.len() / 4)?;
        }
        Ok(Value::Bool(same))
    }
}
