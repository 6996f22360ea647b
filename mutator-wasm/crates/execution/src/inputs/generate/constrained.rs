//! Values of subset types and newtypes. A large value with many constrained parts would hardly ever
//! be right by chance, so each part is checked as it is made.

use super::{Generator, MAX_VALUES};
use crate::machine::Machine;
use crate::value::{Heap, Value};
use mutator_syntax::ast::TypeId;
use mutator_types::Ty;

const DRAWS: usize = 4;
const STEPS: u64 = 1000;

/// Whether it is a value already, with no object still to be built.
fn is_built(value: &Value) -> bool {
    !matches!(value, Value::Plan(_)) && value.parts().iter().all(is_built)
}

impl<'a> Generator<'a> {
    /// None inside a run, which may be checking a constraint itself.
    fn machine(&self) -> Option<Machine<'a>> {
        let mut machine = Machine::new(self.library, &[], Heap::default(), 0);
        machine.look_from(self.member?);
        machine.limit_steps(STEPS);
        Some(machine)
    }

    /// After a few misses, the type's own witness.
    pub(super) fn constrained(
        &mut self,
        ty: &Ty,
        id: TypeId,
        length: Option<usize>,
    ) -> Option<Value> {
        let base = self.library.resolution.unfold(ty).filter(|_| self.made < 4 * MAX_VALUES)?;
        self.made += 8;
        let mut value = self.any(&base, length)?;
        for _ in 0..DRAWS {
            let is_checkable = self.library.constraint(id).is_some() && is_built(&value);
            let Some(mut machine) = self.machine().filter(|_| is_checkable) else {
                return Some(value);
            };
            if !matches!(machine.conforms(&value, ty), Ok(false)) {
                return Some(value);
            }
            let made = self.made;
            value = self.any(&base, length).unwrap_or(value);
            self.made = made + 1;
        }
        let witness = self.machine()?.witness(id).filter(|it| !it.extent().has_function);
        Some(witness.unwrap_or(value))
    }

    /// Nothing checks a function's results later, so they must be of their type for certain.
    pub(super) fn is_result(&self, value: &Value, ty: &Ty) -> bool {
        match self.machine() {
            Some(mut machine) => matches!(machine.is_well_typed(value, ty), Ok(true)),
            None => *ty == Ty::Nat || !self.library.is_constrained(ty),
        }
    }
}
