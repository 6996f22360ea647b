//! Judges an input and a result that a person typed, by the contract alone.

use super::Runner;
use super::pool::Outcome;
use crate::code::{Body, Expr};
use crate::inputs::{Input, build, build_value, input_types};
use crate::machine::{Checks, Machine, Run, Stop};
use crate::show::{read, type_text};
use crate::value::{Heap, Plan, Value};
use mutator_model::editing::Acceptance;
use mutator_model::{Span, Values};
use mutator_syntax::ast::{ClauseKind, MemberId};
use mutator_types::Ty;

/// Names, each with the text of its type.
pub type Fields = Vec<(String, String)>;

/// A part of an input that the member might change.
struct Part {
    key: String,
    ty: Ty,
    position: usize,
    /// The cell of an object. Absent for an array's elements.
    cell: Option<(usize, MemberId)>,
}

fn bad(name: &str, message: impl Into<String>) -> Acceptance {
    Acceptance::BadValue { reason: format!("for `{name}`, {}", message.into()) }
}

fn unknown(stop: &Stop) -> Acceptance {
    Acceptance::Unknown { reason: format!("evaluation stopped at {}", stop.reason()) }
}

/// The first condition that is false. One that is unknown matters only if none is.
fn first_false(machine: &mut Machine, conditions: &[Expr]) -> Run<Option<Span>> {
    let mut doubt = None;
    for condition in conditions {
        match machine.holds(condition) {
            Ok(true) => {}
            Ok(false) => return Ok(Some(condition.span)),
            Err(stop) => doubt = doubt.or(Some(stop)),
        }
    }
    doubt.map_or(Ok(None), Err)
}

impl Runner<'_> {
    /// The inputs and the results that [`Runner::try_answer`] takes. Absent for a member that has
    /// no result and changes nothing, or whose values cannot be typed.
    pub fn answer_form(&self, member: MemberId) -> Option<(Fields, Fields)> {
        let code = self.library.code(member);
        let inputs = self.given_inputs(member).flat_map(|(_, name, ty)| self.leaves(name, ty));
        let results = self.result_names(member).into_iter().zip(&code.results);
        let results = results.flat_map(|(name, result)| self.leaves(&name, result.ty.clone()));
        let parts = self.parts(member).into_iter().filter(|part| self.is_in_frame(member, part));
        let lists: [Vec<(String, Ty)>; 2] =
            [inputs.collect(), results.chain(parts.map(|it| (it.key, it.ty))).collect()];
        let has_function = lists
            .iter()
            .flatten()
            .any(|(_, ty)| ty.any(&mut |part| matches!(part, Ty::Arrow { .. })));
        let is_possible =
            !lists[1].is_empty() && !has_function && !code.is_constant && !code.is_lemma;
        let [inputs, results] = lists.map(|list| {
            list.into_iter().map(|(name, ty)| (name, type_text(self.program(), &ty))).collect()
        });
        (is_possible && !matches!(code.body, Body::Unsupported(_))).then_some((inputs, results))
    }

    /// State that `results` leaves out is taken to be unchanged. A value of a type parameter is an
    /// integer, and the name of an earlier input stands for that same object.
    pub fn try_answer(&self, member: MemberId, inputs: &Values, results: &Values) -> Acceptance {
        self.answer(member, inputs, results).unwrap_or_else(|early| early)
    }

    fn answer(
        &self,
        member: MemberId,
        inputs: &Values,
        results: &Values,
    ) -> Result<Acceptance, Acceptance> {
        let code = self.library.code(member);
        if let Body::Unsupported(reason) = code.body {
            return Err(unknown(&Stop::Unknown(reason)));
        }
        let input = self.typed_input(member, inputs)?;
        let mut machine = self.machine(&[], &input, Checks::Results);
        let broken =
            machine.before(code, &input.values, |machine| first_false(machine, &code.requires));
        if let Some(span) = broken.map_err(|stop| unknown(&stop))? {
            return Ok(Acceptance::PreconditionFalse {
                line: self.program().line(span.start),
                clause: format!("requires {}", self.one_line(span)),
            });
        }
        let outcome = self.typed_outcome(member, &input, results)?;
        let broken =
            self.judge(code, &input, &outcome, |machine| first_false(machine, &code.ensures));
        Ok(match broken.map_err(|stop| unknown(&stop))? {
            Some(span) => Acceptance::Rejected {
                line: self.program().line(span.start),
                clause: format!("ensures {}", self.one_line(span)),
            },
            None => Acceptance::Accepted,
        })
    }

    fn named_inputs(&self, member: MemberId) -> impl Iterator<Item = (usize, &str, Ty)> {
        let named = self
            .input_names(member)
            .into_iter()
            .zip(input_types(&self.library, member))
            .enumerate();
        named
            .map(|(position, (name, ty))| (position, name, ty))
            .skip(usize::from(self.library.code(member).is_static))
    }

    fn given_inputs(&self, member: MemberId) -> impl Iterator<Item = (usize, &str, Ty)> {
        self.named_inputs(member).skip(usize::from(self.library.code(member).is_constructor))
    }

    /// The fields of a class type that is never null.
    fn fields_of(&self, ty: &Ty) -> Option<Vec<(MemberId, &str, Ty)>> {
        let Ty::Named { id, args, nullable: false } = self.resolution().base(ty) else {
            return None;
        };
        let field = |field: &MemberId| {
            (
                *field,
                self.program().member(*field).name.text.as_str(),
                self.library.cell_type(id, &args, *field),
            )
        };
        self.library.is_class(id).then(|| self.library.layout(id).iter().map(field).collect())
    }

    fn leaves(&self, name: &str, ty: Ty) -> Vec<(String, Ty)> {
        match self.fields_of(&ty) {
            Some(fields) => {
                fields.into_iter().map(|(_, field, ty)| (format!("{name}.{field}"), ty)).collect()
            }
            None => vec![(name.into(), ty)],
        }
    }

    fn parts(&self, member: MemberId) -> Vec<Part> {
        let key = |name: String, ty: &Ty| match self.resolution().base(ty) {
            Ty::Array { dimensions: 1, .. } => name + "[..]",
            _ => name,
        };
        let mut parts = Vec::new();
        for (position, name, ty) in self.named_inputs(member) {
            for (cell, (field, field_name, ty)) in
                self.fields_of(&ty).into_iter().flatten().enumerate()
            {
                parts.push(Part {
                    key: key(format!("{name}.{field_name}"), &ty),
                    ty,
                    position,
                    cell: Some((cell, field)),
                });
            }
            if matches!(self.resolution().base(&ty), Ty::Array { .. }) {
                parts.push(Part { key: key(name.into(), &ty), ty, position, cell: None });
            }
        }
        parts
    }

    fn is_in_frame(&self, member: MemberId, part: &Part) -> bool {
        let (declared, name) =
            (self.program().member(member), self.input_names(member)[part.position]);
        let mut frames =
            declared.clauses.iter().filter(|clause| clause.kind == ClauseKind::Modifies);
        (part.position == 0 && self.library.code(member).is_constructor)
            || frames.any(|clause| {
                part.position == 0 || self.program().words(clause.span).any(|word| word == name)
            })
    }

    fn typed_plan(&self, name: &str, ty: &Ty, typed: &Values) -> Result<Value, Acceptance> {
        let text = typed.get(name).map(|text| text.trim()).filter(|text| !text.is_empty());
        if let (None, Ty::Named { id: class, .. }, Some(fields)) =
            (text, self.resolution().base(ty), self.fields_of(ty))
            && name.matches('.').count() < 2
        {
            let cell = |(_, field, ty): &(_, &str, Ty)| {
                self.typed_plan(&format!("{name}.{field}"), ty, typed)
            };
            return Ok(Value::plan(Plan::Fields {
                class,
                cells: fields.iter().map(cell).collect::<Result<_, _>>()?,
            }));
        }
        let wanted = type_text(self.program(), ty);
        let text = text.ok_or_else(|| bad(name, format!("give a value of type `{wanted}`")))?;
        read(&self.library, text, ty)
            .ok_or_else(|| bad(name, format!("this is not a literal value of type `{wanted}`")))
    }

    /// The input that `name` is said to be the same object as.
    fn alias(&self, member: MemberId, name: &str, ty: &Ty, typed: &Values) -> Option<usize> {
        let text = typed.get(name).filter(|_| self.resolution().is_reference(ty))?.trim();
        self.given_inputs(member)
            .find(|(_, other, alike)| *other == text && alike == ty)
            .map(|it| it.0)
    }

    fn unfit(&self, name: &str, ty: &Ty) -> Acceptance {
        bad(name, format!("this value is outside the type `{}`", type_text(self.program(), ty)))
    }

    fn typed_input(&self, member: MemberId, typed: &Values) -> Result<Input, Acceptance> {
        let (names, types) = (self.input_names(member), input_types(&self.library, member));
        let mut plans = vec![Value::Null; names.len()];
        for (position, name, ty) in self.given_inputs(member) {
            plans[position] =
                match self.alias(member, name, &ty, typed).filter(|earlier| *earlier < position) {
                    Some(earlier) => Value::plan(Plan::Alias(earlier)),
                    None => self.typed_plan(name, &ty, typed)?,
                };
        }
        let mut machine = Machine::new(&self.library, &[], Heap::default(), 0);
        build(&mut machine, &self.library, member, &plans, 0)
            .map_err(|at| self.unfit(names[at], &types[at]))
    }

    fn typed_outcome(
        &self,
        member: MemberId,
        input: &Input,
        typed: &Values,
    ) -> Result<Outcome, Acceptance> {
        let code = self.library.code(member);
        let mut machine = self.machine(&[], input, Checks::Results);
        let make = |machine: &mut Machine, name: &str, ty: &Ty| match self
            .alias(member, name, ty, typed)
        {
            Some(position) => Ok(input.values[position].clone()),
            None => build_value(machine, &self.library, &self.typed_plan(name, ty, typed)?, ty)
                .map_err(|_| self.unfit(name, ty)),
        };
        for part in self.parts(member) {
            let is_given = typed.get(&part.key).is_some_and(|text| !text.trim().is_empty());
            if is_given || (part.position == 0 && code.is_constructor) {
                let value = make(&mut machine, &part.key, &part.ty)?;
                self.change(&mut machine, member, input, &part, value)?;
            }
        }
        let results = self.result_names(member).into_iter().zip(&code.results);
        let results = results
            .map(|(name, result)| make(&mut machine, &name, &result.ty))
            .collect::<Result<_, _>>()?;
        Ok(Outcome { results, heap: machine.heap })
    }

    /// New elements go into the array that is there, if they fit.
    fn change(
        &self,
        machine: &mut Machine,
        member: MemberId,
        input: &Input,
        part: &Part,
        value: Value,
    ) -> Result<(), Acceptance> {
        let cells = |value: &Value| match value {
            Value::Ref(id) => machine.heap.get(*id).map(|object| (*id, object.cells.clone())),
            _ => None,
        };
        let Some((owner, owned)) = cells(&input.values[part.position]) else { return Ok(()) };
        let current = part.cell.map_or(&input.values[part.position], |(cell, _)| &owned[cell]);
        let is_array = matches!(self.resolution().base(&part.ty), Ty::Array { .. });
        let (object, field, writes): (_, _, Vec<(usize, Value)>) =
            match (cells(current), cells(&value), part.cell) {
                (Some((array, old)), Some((_, new)), _) if is_array && old.len() == new.len() => {
                    (array, None, new.into_iter().enumerate().collect())
                }
                (_, _, Some((cell, field))) => (owner, Some(field), vec![(cell, value)]),
                _ => return Err(bad(&part.key, "an array cannot change its length")),
            };
        let (code, version) = (self.library.code(member), machine.heap.version);
        for (cell, value) in writes {
            machine.heap.write(object, cell, value);
        }
        if machine.heap.version == version || (code.is_constructor && part.position == 0) {
            return Ok(());
        }
        let is_constant = field.is_some_and(|field| self.library.code(field).is_constant);
        let allowed = self.machine(&[], input, Checks::Results).may_modify(
            code,
            &input.values,
            object,
            field,
        );
        if allowed.map_err(|stop| unknown(&stop))? && !is_constant {
            return Ok(());
        }
        let declared = self.program().member(member);
        let frame = declared.clauses.iter().find(|clause| clause.kind == ClauseKind::Modifies);
        let line = self.program().line(frame.map_or(declared.name.span, |frame| frame.span).start);
        Err(Acceptance::Rejected {
            line,
            clause: frame.map_or("modifies {}".into(), |frame| self.one_line(frame.span)),
        })
    }
}
