//! Values as people see them: taken off the heap, compared, and written as Dafny.

mod read;
mod text;
mod types;

pub use read::read;
pub use text::Writer;
pub use types::type_text;

use crate::library::Library;
use crate::machine::Machine;
use crate::value::{Heap, ObjectId, Plan, Shape, Value};

/// Larger object graphs are cut off, and the rest counts as equal to anything.
const MAX_OBJECTS: usize = 100;
const MAX_NESTING: usize = 16;

/// Replaces references by the contents of their objects. Identity is lost, and regions and
/// whatever else cannot be compared become [`Value::Unset`].
pub struct Snapshot<'s> {
    library: &'s Library<'s>,
    heap: &'s Heap,
    /// With a seed, unwritten cells get the values that a run with that seed reads from them.
    seed: Option<u64>,
    path: Vec<ObjectId>,
    objects: usize,
}

impl<'s> Snapshot<'s> {
    pub fn of(library: &'s Library<'s>, heap: &'s Heap, seed: Option<u64>) -> Self {
        Self { library, heap, seed, path: Vec::new(), objects: 0 }
    }

    pub fn take(&mut self, value: &Value) -> Value {
        self.objects = 0;
        self.value(value, 0)
    }

    fn value(&mut self, value: &Value, depth: usize) -> Value {
        match value {
            _ if depth > 8 * MAX_NESTING => Value::Unset,
            Value::Ref(id) if self.path.contains(id) => Value::plan(Plan::Alias(0)),
            Value::Ref(id) => self.object(*id, depth).map_or(Value::Unset, Value::plan),
            Value::Seq(_) | Value::Set(_) | Value::Multiset(_) | Value::Map(_) | Value::Data(_) => {
                value.with_parts(
                    value.parts().iter().map(|part| self.value(part, depth + 1)).collect(),
                )
            }
            _ => value.clone(),
        }
    }

    fn object(&mut self, id: ObjectId, depth: usize) -> Option<Plan> {
        self.objects += 1;
        let (library, heap) = (self.library, self.heap);
        let object = heap
            .get(id)
            .filter(|_| self.objects <= MAX_OBJECTS && self.path.len() < MAX_NESTING)?;
        self.path.push(id);
        let is_region = |cell: usize| match &*object.shape {
            Shape::Instance { class, .. } => library.is_region(library.layout(*class)[cell]),
            Shape::Array { .. } => false,
        };
        let cell = |(cell, value): (usize, &Value)| match (value, self.seed) {
            _ if is_region(cell) => Value::Unset,
            (Value::Unset, Some(seed)) => {
                Machine::new(library, &[], heap.clone(), seed).read(id, cell).unwrap_or_default()
            }
            _ => self.value(value, depth + 1),
        };
        let cells = object.cells.iter().enumerate().map(cell).collect();
        self.path.pop();
        Some(match &*object.shape {
            Shape::Array { lengths, .. } => Plan::Array { lengths: lengths.clone(), cells },
            Shape::Instance { class, .. } => Plan::Fields { class: *class, cells },
        })
    }
}

/// Whether two snapshots certainly differ in something that a caller can see.
pub fn differ(library: &Library, left: &Value, right: &Value) -> bool {
    let is_vague = |value: &Value| matches!(value, Value::Unset | Value::Function(_));
    if left == right || is_vague(left) || is_vague(right) {
        return false;
    }
    let (left_parts, right_parts) = (left.parts(), right.parts());
    if left_parts.len() != right_parts.len() || left.with_parts(right_parts.clone()) != *right {
        return true;
    }
    let is_ghost = |position: usize| match left {
        Value::Data(data) => data
            .ty
            .is_some_and(|ty| library.constructors(ty)[data.constructor].fields[position].ghost),
        _ => false,
    };
    (0..left_parts.len())
        .any(|at| !is_ghost(at) && differ(library, &left_parts[at], &right_parts[at]))
}
