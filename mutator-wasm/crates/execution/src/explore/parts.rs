//! An outcome as a list of the values that a member is free to choose: its results, and the
//! fields and arrays that it may write.

use super::Contract;
use super::changes::part_types;
use crate::inputs::{Input, input_types};
use crate::runner::Outcome;
use crate::value::{ObjectId, Shape, Value};
use mutator_types::Ty;

const MAX_OBJECTS: usize = 12;

#[derive(Clone, Copy)]
enum Location {
    Result(usize),
    Field(ObjectId, usize),
    /// All of an array's cells.
    Elements(ObjectId),
}

struct Part {
    location: Location,
    /// It holds an array that may not be written, so other elements take a new array.
    array: Option<ObjectId>,
    /// Nothing comes of changing it alone.
    is_ghost: bool,
}

pub struct Parts<'p> {
    contract: &'p Contract<'p>,
    input: &'p Input,
    base: &'p Outcome,
    parts: Vec<Part>,
    /// An array is a sequence here.
    pub values: Vec<Value>,
    pub types: Vec<Ty>,
    visited: Vec<ObjectId>,
}

impl<'p> Parts<'p> {
    pub fn of(contract: &'p Contract<'p>, input: &'p Input, base: &'p Outcome) -> Self {
        let (parts, values, types, visited) = Default::default();
        let mut all = Self { contract, input, base, parts, values, types, visited };
        let code = contract.code();
        for (at, (value, result)) in base.results.iter().zip(&code.results).enumerate() {
            all.add(Location::Result(at), value, &result.ty, result.ghost && code.is_method);
            all.visit(value, &result.ty);
        }
        if code.is_constructor || !code.modifies.is_empty() {
            let types = input_types(&contract.runner.library, contract.member);
            input.values.iter().zip(&types).for_each(|(value, ty)| all.visit(value, ty));
        }
        all
    }

    /// The positions that are worth changing first.
    pub fn leads(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(|at| !self.parts[*at].is_ghost)
    }

    fn is_fresh(&self, id: ObjectId) -> bool {
        id >= self.input.heap.next_id()
    }

    fn may_write(&self, id: ObjectId, cell: usize) -> bool {
        self.is_fresh(id) || self.contract.may_write(self.input, id, cell) == Some(true)
    }

    fn elements(&self, value: &Value) -> Option<(ObjectId, Value, Ty)> {
        let Value::Ref(id) = value else { return None };
        let object = self.base.heap.get(*id)?;
        let Shape::Array { element, .. } = &*object.shape else { return None };
        Some((*id, Value::seq(object.cells.clone()), Ty::seq(element.clone())))
    }

    fn add(&mut self, location: Location, value: &Value, ty: &Ty, is_ghost: bool) {
        let (array, value, ty) = match self.elements(value) {
            Some((id, cells, ty)) if !self.may_write(id, 0) => (Some(id), cells, ty),
            _ => (None, value.clone(), ty.clone()),
        };
        self.parts.push(Part { location, array, is_ghost });
        self.values.push(value);
        self.types.push(ty);
    }

    fn visit(&mut self, value: &Value, ty: &Ty) {
        let library = &self.contract.runner.library;
        let Value::Ref(id) = *value else {
            let parts = value.parts().into_iter().zip(part_types(library, value, ty));
            return parts.for_each(|(part, ty)| self.visit(&part, &ty));
        };
        let base = library.resolution.base(ty);
        let is_new = !self.visited.contains(&id) && self.visited.len() < MAX_OBJECTS;
        let is_typed = matches!(base, Ty::Named { .. } | Ty::Array { .. });
        let Some(object) = self.base.heap.get(id).filter(|_| is_new && is_typed) else { return };
        self.visited.push(id);
        if let Some((_, cells, ty)) = self.elements(value) {
            if self.may_write(id, 0) {
                self.add(Location::Elements(id), &cells, &ty, false);
            }
            self.visit(&cells, &ty);
        } else if let (Shape::Instance { class, args }, Ty::Named { id: declared, .. }) =
            (&*object.shape, base)
        {
            // A contract about a trait cannot speak of the fields that a class adds to it.
            let known = library.layout(declared);
            let fields = library.layout(*class).iter().enumerate();
            for (cell, field) in fields.filter(|(_, field)| known.contains(field)) {
                let ty = library.cell_type(*class, args, *field);
                if self.may_write(id, cell) {
                    let is_region = library.is_region(*field);
                    self.add(Location::Field(id, cell), &object.cells[cell], &ty, is_region);
                }
                self.visit(&object.cells[cell], &ty);
            }
        }
    }

    /// Absent if a value is not of its type, or an array would have to change its length.
    pub fn outcome(&self, values: &[Value]) -> Option<Outcome> {
        let mut outcome = self.base.clone();
        let changed = (0..values.len()).filter(|at| values[*at] != self.values[*at]);
        for at in changed {
            let (Part { location, array, .. }, mut value) = (&self.parts[at], values[at].clone());
            self.contract.metered(self.input, |machine| {
                machine.heap = outcome.heap.clone();
                machine.is_well_typed(&value, &self.types[at]).ok().filter(|fits| *fits)
            })?;
            if let Some(id) = array {
                value = outcome.heap.allocate(self.reshaped(*id, &value)?, value.parts());
            }
            match *location {
                Location::Result(position) => outcome.results[position] = value,
                Location::Field(id, cell) => drop(outcome.heap.write(id, cell, value)),
                Location::Elements(id) => {
                    let cells = value.parts();
                    (self.is_fresh(id) || cells.len() == self.values[at].parts().len())
                        .then_some(())?;
                    outcome.heap.replace(id, self.reshaped(id, &value)?, cells);
                }
            }
        }
        Some(outcome)
    }

    /// The shape of an array like this one, to hold the sequence.
    fn reshaped(&self, id: ObjectId, cells: &Value) -> Option<Shape> {
        let (object, count) = (self.base.heap.get(id)?, cells.parts().len());
        let Shape::Array { lengths, element, checked } = &*object.shape else { return None };
        let lengths = match lengths.len() {
            1 => vec![count],
            _ => (count == object.cells.len()).then(|| lengths.clone())?,
        };
        Some(Shape::Array { lengths, element: element.clone(), checked: *checked })
    }
}
