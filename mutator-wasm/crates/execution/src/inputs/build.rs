//! Builds plans into values on a heap.

use crate::library::Library;
use crate::machine::{Checks, Machine, Run, Stop};
use crate::show::Snapshot;
use crate::value::{Heap, Plan, Shape, Value, collections};
use mutator_syntax::ast::{CollectionKind, MemberId, TypeId};
use mutator_types::{Decl, Ty, TypeParamId, bind_params};

const UNFIT: Stop = Stop::Unknown("a value that is not of its type");

/// The arguments of one call, with the state before it.
#[derive(Clone, Debug)]
pub struct Input {
    pub member: MemberId,
    pub(crate) plans: Vec<Value>,
    /// The receiver, then the arguments.
    pub(crate) values: Vec<Value>,
    pub(crate) heap: Heap,
    /// Decides the run's nondeterministic choices.
    pub(crate) seed: u64,
}

/// The inputs of a member, and where those that were aimed at a boundary begin.
#[derive(Default)]
pub(crate) struct Inputs {
    pub all: Vec<Input>,
    pub drawn: usize,
}

impl Input {
    /// Of the input as it is shown. Lower is easier to read.
    pub(crate) fn complexity(&self, library: &Library) -> usize {
        let mut snapshot = Snapshot::of(library, &self.heap, None);
        self.values.iter().map(|value| super::complexity(&snapshot.take(value))).sum()
    }
}

/// The receiver's type is unknown for a static member.
pub fn input_types(library: &Library, member: MemberId) -> Vec<Ty> {
    let declared = library.program.member(member);
    let receiver = declared.owner.filter(|_| !declared.is_static()).map_or(Ty::Unknown, |id| {
        let param = |index| Ty::Param(TypeParamId { owner: Decl::Type(id), index });
        let args = (0..library.program.type_decl(id).type_params.len()).map(param).collect();
        Ty::Named { id, args, nullable: false }
    });
    [receiver]
        .into_iter()
        .chain(library.resolution.signature(member).params.iter().cloned())
        .collect()
}

/// On failure, gives the position of the plan at fault. A constructor's receiver is allocated last.
pub fn build(
    machine: &mut Machine,
    library: &Library,
    member: MemberId,
    plans: &[Value],
    seed: u64,
) -> Result<Input, usize> {
    machine.checks = Checks::Results;
    machine.look_from(member);
    let types = input_types(library, member);
    let mut values: Vec<Value> = Vec::new();
    for (position, (plan, ty)) in plans.iter().zip(&types).enumerate() {
        let value = match (plan.as_plan(), plan) {
            (Some(Plan::Alias(earlier)), _) => values.get(*earlier).cloned(),
            (_, Value::Null) if position == 0 => Some(Value::Null),
            _ => build_value(machine, library, plan, ty).ok(),
        };
        values.push(value.ok_or(position)?);
    }
    // A set of objects is often a region, which has to hold all that the other inputs reach.
    if seed % 2 == 1 {
        for (value, ty) in values.iter_mut().zip(&types) {
            *value = region(&machine.heap, &library.resolution.base(ty)).unwrap_or(value.clone());
        }
    }
    if let (true, Ty::Named { id, args, .. }) = (library.code(member).is_constructor, &types[0]) {
        values[0] = machine.allocate(*id, args);
    }
    machine.checks = Checks::All;
    Ok(Input { member, plans: plans.to_vec(), values, heap: machine.heap.clone(), seed })
}

/// For a set of a class's objects: every one that there is.
fn region(heap: &Heap, ty: &Ty) -> Option<Value> {
    let Ty::Collection(CollectionKind::Set, element) = ty else { return None };
    let [Ty::Named { id, args: wanted, .. }] = &element[..] else { return None };
    let belongs = |&object: &usize| {
        let shape = heap.get(object).map(|object| &*object.shape);
        matches!(shape, Some(Shape::Instance { class, args }) if class == id && args == wanted)
    };
    let objects: Vec<Value> = (0..heap.next_id()).filter(belongs).map(Value::Ref).collect();
    (!objects.is_empty()).then(|| collections::set(objects))
}

pub fn build_value(machine: &mut Machine, library: &Library, plan: &Value, ty: &Ty) -> Run<Value> {
    let value = Builder { machine, library }.value(plan, ty)?;
    if machine.is_well_typed(&value, ty)? { Ok(value) } else { Err(UNFIT) }
}

fn has_plan(value: &Value) -> bool {
    matches!(value, Value::Plan(_)) || value.parts().iter().any(has_plan)
}

struct Builder<'b, 'a> {
    machine: &'b mut Machine<'a>,
    library: &'b Library<'b>,
}

impl Builder<'_, '_> {
    fn value(&mut self, plan: &Value, ty: &Ty) -> Run<Value> {
        if !has_plan(plan) {
            return Ok(plan.clone());
        }
        let types = match (plan, self.library.resolution.base(ty)) {
            (Value::Plan(plan), base) => return self.reference(plan, base),
            (Value::Data(data), Ty::Named { id, args, .. }) => {
                self.library.field_types(id, data.constructor, &args)
            }
            (_, Ty::Collection(_, types) | Ty::Tuple(types)) => types,
            _ => return Err(UNFIT),
        };
        Ok(plan.with_parts(self.values(&plan.parts(), types.iter().cycle())?))
    }

    fn values<'t>(
        &mut self,
        plans: &[Value],
        types: impl IntoIterator<Item = &'t Ty>,
    ) -> Run<Vec<Value>> {
        plans
            .iter()
            .zip(types)
            .map(|(plan, ty)| build_value(self.machine, self.library, plan, ty))
            .collect()
    }

    fn reference(&mut self, plan: &Plan, base: Ty) -> Run<Value> {
        match (plan, base) {
            (Plan::Array { lengths, cells }, Ty::Array { element, .. }) => {
                let cells = self.values(cells, std::iter::repeat(&*element))?;
                let checked = self.library.is_constrained(&element);
                let shape = Shape::Array { lengths: lengths.clone(), element: *element, checked };
                Ok(self.machine.heap.allocate(shape, cells))
            }
            (Plan::Fields { class, cells }, base) => {
                let args = self.library.class_arguments(*class, &base).ok_or(UNFIT)?;
                let layout = self.library.layout(*class).iter();
                let types: Vec<Ty> =
                    layout.map(|field| self.library.cell_type(*class, &args, *field)).collect();
                let first = self.machine.heap.next_id();
                let mut cells = self.values(cells, &types)?;
                // An invariant asks that `Repr` hold the object and all that it is made of.
                let owned = (first..=self.machine.heap.next_id()).map(Value::Ref);
                for (at, field) in self.library.layout(*class).iter().enumerate() {
                    let objects = Ty::set(Ty::Object { nullable: false });
                    if self.library.is_region(*field) && types[at] == objects {
                        cells[at] = collections::set(owned.clone().collect());
                    }
                }
                Ok(self.machine.heap.allocate(Shape::Instance { class: *class, args }, cells))
            }
            (Plan::Calls { class, calls }, base) => {
                let args = self.library.class_arguments(*class, &base).ok_or(UNFIT)?;
                self.constructed(*class, &args, calls)
            }
            _ => Err(UNFIT),
        }
    }

    /// A method whose precondition does not hold at its turn is left out.
    fn constructed(
        &mut self,
        class: TypeId,
        args: &[Ty],
        calls: &[(MemberId, Vec<Value>)],
    ) -> Run<Value> {
        let object = self.machine.allocate(class, args);
        let types = bind_params(Decl::Type(class), args);
        for (member, plans) in calls {
            let params = &self.library.resolution.signature(*member).params;
            let params: Vec<Ty> = params.iter().map(|ty| ty.substitute(&types)).collect();
            let inputs = [vec![object.clone()], self.values(plans, &params)?].concat();
            match self.machine.admits(*member, &inputs) {
                Ok(true) => drop(self.machine.run(*member, &inputs)?),
                _ if self.library.code(*member).is_constructor => return Err(UNFIT),
                _ => {}
            }
        }
        self.settle(&object)?;
        Ok(object)
    }

    /// Fills in what a constructor left unassigned, so that the input is one definite state.
    fn settle(&mut self, object: &Value) -> Run<()> {
        let Value::Ref(first) = *object else { return Ok(()) };
        for id in first..self.machine.heap.next_id() {
            let count = self.machine.heap.get(id).map_or(0, |object| object.cells.len());
            for cell in 0..count {
                let value = self.machine.read(id, cell)?;
                self.machine.heap.write(id, cell, value);
            }
        }
        Ok(())
    }
}
