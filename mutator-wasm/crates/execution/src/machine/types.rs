//! Whether a value meets the constraints of a type.

use super::stop::excused;
use super::{Fault, Frame, Machine, Run, Stop};
use crate::code::{Node, Types, Variable};
use crate::value::{Shape, Value};
use mutator_model::Span;
use mutator_syntax::ast::{TypeDeclKind, TypeId};
use mutator_types::{Ty, TypeParamId};
use std::sync::Arc;

impl Machine<'_> {
    /// With the type arguments of the running member filled in.
    pub(super) fn instantiated(&self, ty: &Ty) -> Ty {
        self.frame.types.as_ref().map_or_else(|| ty.clone(), |types| ty.substitute(types))
    }

    /// Types that grow with each recursive call are given up.
    pub(super) fn type_arguments(&self, given: &[(TypeParamId, Ty)]) -> Types {
        let argument = |(param, ty): &(TypeParamId, Ty)| {
            let (ty, mut parts) = (self.instantiated(ty), 0);
            let is_huge = ty.any(&mut |_| {
                parts += 1;
                parts > 32
            });
            (*param, if is_huge { Ty::Unknown } else { ty })
        };
        (!given.is_empty()).then(|| Arc::new(given.iter().map(argument).collect()))
    }

    pub(super) fn store(&mut self, variable: &Variable, value: Value, span: Span) -> Run<()> {
        if variable.checked {
            self.require_type(&value, &variable.ty, span)?;
        }
        self.set(variable.slot, value);
        Ok(())
    }

    pub(super) fn require_type(&mut self, value: &Value, ty: &Ty, span: Span) -> Run<()> {
        let fits = self.conforms(value, ty);
        self.settle(self.frame.member, fits, Fault::Subset, span)
    }

    pub(super) fn checked(&mut self, operand: &Node, ty: &Ty) -> Run<Value> {
        let value = self.eval(operand)?;
        self.require_type(&value, ty, operand.span)?;
        Ok(value)
    }

    pub(super) fn is_of_type(&mut self, operand: &Node, ty: &Ty) -> Run<Value> {
        let value = self.eval(operand)?;
        let is_decidable = match (&value, self.library.resolution.base(ty)) {
            (Value::Ref(_) | Value::Null, Ty::Named { args, .. }) => args.is_empty(),
            (Value::Int(_), Ty::Int) | (Value::Ref(_) | Value::Null, Ty::Object { .. }) => true,
            _ => false,
        };
        if !is_decidable {
            return Err(Stop::Unknown("this form of `is`"));
        }
        self.conforms(&value, ty).map(Value::Bool)
    }

    /// Looks at constraints only: the value is taken to have the right shape.
    pub fn conforms(&mut self, value: &Value, ty: &Ty) -> Run<bool> {
        match (ty, value) {
            (Ty::Nat | Ty::Ordinal, Value::Int(number)) => Ok(!number.is_negative()),
            (Ty::Nat, Value::Symbol(_)) => Ok(self.compare_lazily(value, &Value::int(0))?.is_ge()),
            (Ty::Object { nullable } | Ty::Array { nullable, .. }, Value::Null) => Ok(*nullable),
            (Ty::Collection(_, types) | Ty::Tuple(types), _) if self.library.is_constrained(ty) => {
                self.all_conform(value, types)
            }
            (Ty::Named { id, args, .. }, _) => {
                self.nested(|machine| machine.conforms_to_named(value, ty, *id, args))
            }
            _ => Ok(true),
        }
    }

    fn all_conform(&mut self, value: &Value, types: &[Ty]) -> Run<bool> {
        let parts = value.parts();
        self.spend(parts.len() / 2)?;
        for (part, ty) in parts.iter().zip(types.iter().cycle()) {
            if !self.conforms(part, ty)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn conforms_to_named(&mut self, value: &Value, ty: &Ty, id: TypeId, args: &[Ty]) -> Run<bool> {
        match (self.library.kind(id), value) {
            (TypeDeclKind::Class | TypeDeclKind::Trait, Value::Null) => Ok(ty.is_nullable()),
            (TypeDeclKind::Class | TypeDeclKind::Trait, Value::Ref(object)) => {
                Ok(match self.heap.get(*object).map(|object| &*object.shape) {
                    Some(Shape::Instance { class, .. }) => {
                        *class == id || self.library.ancestry(*class).contains(&id)
                    }
                    Some(Shape::Array { .. }) => false,
                    None => true,
                })
            }
            // Its own field types were checked when it was constructed, but not its arguments'.
            (TypeDeclKind::Datatype { .. }, Value::Data(data)) if data.ty == Some(id) => {
                if !args.iter().any(|arg| self.library.is_constrained(arg)) {
                    return Ok(true);
                }
                self.all_conform(value, &self.library.field_types(id, data.constructor, args))
            }
            (TypeDeclKind::Newtype { .. } | TypeDeclKind::Synonym { .. }, _) => {
                let base = self.library.resolution.unfold(ty).unwrap_or_default();
                Ok(self.conforms(value, &base)? && self.meets_constraint(value, id)?)
            }
            (TypeDeclKind::Abstract, _) => match self.defined(ty)? {
                defined if defined == *ty => Ok(true),
                defined => self.conforms(value, &defined),
            },
            _ => Ok(true),
        }
    }

    fn type_frame(&self, id: TypeId) -> Frame {
        let instance = self.instance_of(self.library.program.type_decl(id).module);
        Frame { base: self.stack.len(), instance, ends_recursion: true, ..Frame::default() }
    }

    /// The value that the declaration of a subset type or newtype offers.
    pub fn witness(&mut self, id: TypeId) -> Option<Value> {
        let constraint = self.library.constraint(id)?;
        let witness = constraint.witness.as_ref()?;
        self.within(self.type_frame(id), constraint.slots, |machine| machine.value_of(witness)).ok()
    }

    fn meets_constraint(&mut self, value: &Value, id: TypeId) -> Run<bool> {
        let Some(constraint) = self.library.constraint(id) else { return Ok(true) };
        let truth = self.within(self.type_frame(id), constraint.slots, |machine| {
            machine.set(constraint.slot, value.clone());
            machine.as_specification(|machine| machine.truth(&constraint.condition))
        });
        excused(truth, "a type constraint that is not well-formed")
    }

    /// For a value that no Dafny code made: also checks every datatype field and heap cell.
    pub fn is_well_typed(&mut self, value: &Value, ty: &Ty) -> Run<bool> {
        let resolution = self.library.resolution;
        let base = resolution.base(&self.defined(&resolution.base(ty))?);
        let (parts, types) = match (&base, value) {
            (Ty::BitVector(width), Value::Int(bits))
                if bits.is_negative() || bits.bits() > u64::from(*width) =>
            {
                return Ok(false);
            }
            (
                Ty::Collection(_, types),
                Value::Seq(_) | Value::Set(_) | Value::Multiset(_) | Value::Map(_),
            ) => (value.parts(), types.clone()),
            (Ty::Tuple(types), Value::Data(data)) if data.ty.is_none() => {
                (value.parts(), types.clone())
            }
            (Ty::Named { id, args, .. }, Value::Data(data)) if data.ty == Some(*id) => {
                (value.parts(), self.library.field_types(*id, data.constructor, args))
            }
            (Ty::Collection(..) | Ty::Tuple(_), _) | (_, Value::Data(_)) => return Ok(false),
            (Ty::Named { id, .. }, _) if !self.library.constructors(*id).is_empty() => {
                return Ok(false);
            }
            _ => (Vec::new(), Vec::new()),
        };
        for (part, ty) in parts.iter().zip(types.iter().cycle()) {
            if !self.nested(|machine| machine.is_well_typed(part, ty))? {
                return Ok(false);
            }
        }
        self.conforms(value, ty)
    }
}
