//! The heap. A copy costs nothing until one side writes, so `old` is a plain clone.

use super::Value;
use mutator_syntax::ast::TypeId;
use mutator_types::Ty;
use std::sync::Arc;

/// Objects are numbered in the order of their allocation.
pub type ObjectId = usize;

#[derive(Clone, Debug, Default)]
pub struct Heap {
    objects: Arc<Vec<Arc<Object>>>,
    /// Within one run, two heaps with the same version have the same contents.
    pub version: u64,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub shape: Arc<Shape>,
    pub cells: Vec<Value>,
}

#[derive(Debug)]
pub enum Shape {
    Array {
        lengths: Vec<usize>,
        element: Ty,
        /// Whether Dafny is certain to check stores against the element type.
        checked: bool,
    },
    Instance {
        class: TypeId,
        args: Vec<Ty>,
    },
}

impl Heap {
    /// The id of the next object: everything below it is allocated.
    pub fn next_id(&self) -> ObjectId {
        self.objects.len()
    }

    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.objects.get(id).map(|object| &**object)
    }

    pub fn allocate(&mut self, shape: Shape, cells: Vec<Value>) -> Value {
        let object = Object { shape: Arc::new(shape), cells };
        Arc::make_mut(&mut self.objects).push(Arc::new(object));
        self.version += 1;
        Value::Ref(self.objects.len() - 1)
    }

    /// Puts another object in the place of one, for all that refer to it.
    pub fn replace(&mut self, id: ObjectId, shape: Shape, cells: Vec<Value>) {
        Arc::make_mut(&mut self.objects)[id] = Arc::new(Object { shape: Arc::new(shape), cells });
        self.version += 1;
    }

    /// Returns how many values had to be copied because an older heap still shares them.
    pub fn write(&mut self, id: ObjectId, cell: usize, value: Value) -> usize {
        let Some(object) = self.objects.get(id) else { return 0 };
        if object.cells.get(cell).is_none_or(|current| *current == value) {
            return 0;
        }
        let shared = Arc::strong_count(&self.objects) > 1 || Arc::strong_count(object) > 1;
        let copied = if shared { object.cells.len() + self.objects.len() } else { 0 };
        Arc::make_mut(&mut Arc::make_mut(&mut self.objects)[id]).cells[cell] = value;
        self.version += 1;
        copied
    }
}
