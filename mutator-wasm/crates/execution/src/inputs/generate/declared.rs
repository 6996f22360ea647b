//! Random functions, datatype values and objects.

use super::Generator;
use crate::value::{Plan, Rule, Value};
use mutator_syntax::ast::{MemberId, MemberKind, TypeDeclKind, TypeId};
use mutator_types::{Decl, Ty, bind_params};

impl Generator<'_> {
    pub(super) fn rule(&mut self, params: &[Ty], result: &Ty) -> Option<Rule> {
        let is_number = |ty: &Ty| matches!(ty, Ty::Int | Ty::Nat | Ty::Param(_));
        let numbers = params.iter().take_while(|ty| is_number(ty)).count();
        let plans = std::mem::replace(&mut self.plans, false);
        let constant = self.value(result).filter(|value| self.is_result(value, result));
        let mut rules: Vec<Rule> = constant.into_iter().map(Rule::Constant).collect();
        self.plans = plans;
        rules.extend((0..params.len()).filter(|at| params[*at] == *result).map(Rule::Argument));
        let (scale, offset) = (self.rng.i64(1..=2), self.rng.i64(0..=2));
        match (numbers, result) {
            (1, Ty::Bool) => rules.extend([Rule::IsEven, Rule::IsEven, Rule::Above(offset)]),
            (2.., Ty::Bool) => rules.extend([Rule::AtMost, Rule::AtMost, Rule::Less, Rule::Equal]),
            (2.., Ty::Int | Ty::Param(_)) => rules.push(Rule::Sum),
            (1, Ty::Int | Ty::Param(_)) => {
                rules.extend([scale, -scale].map(|scale| Rule::Linear { scale, offset }))
            }
            (1, Ty::Nat) if params[0] == Ty::Nat => rules.push(Rule::Linear { scale, offset }),
            _ => {}
        }
        self.one_of(&rules)
    }

    pub(super) fn named(
        &mut self,
        ty: &Ty,
        id: TypeId,
        args: &[Ty],
        length: Option<usize>,
    ) -> Option<Value> {
        match self.library.kind(id) {
            TypeDeclKind::Abstract => {
                match self.library.resolution.definition(self.instance, ty)? {
                    defined if defined == *ty => Some(Value::int(self.number())),
                    defined => self.with_length(&defined, length),
                }
            }
            TypeDeclKind::Datatype { coinductive: false, .. } => {
                let nodes = self.below(self.size.min(9) + 1);
                self.datatype(id, args, nodes)
            }
            TypeDeclKind::Class if self.plans => self.object(id, args),
            TypeDeclKind::Trait if self.plans => {
                let is_own = !self.library.options.taken_as_true.is_empty();
                match self.implementation(ty).filter(|_| !is_own) {
                    Some((class, args)) => self.object(class, &args),
                    // Any class might come to extend it, so its own fields may hold anything.
                    None => self.fields(id, args),
                }
            }
            TypeDeclKind::Newtype { .. } | TypeDeclKind::Synonym { .. } => {
                self.constrained(ty, id, length)
            }
            _ => None,
        }
    }

    /// A class that extends the trait. Deep in a value, one that needs no other objects is preferred.
    fn implementation(&mut self, ty: &Ty) -> Option<(TypeId, Vec<Ty>)> {
        let library = self.library;
        let all = library.implementations(ty);
        let needs_objects = |id: &MemberId| {
            library.program.member(*id).kind == MemberKind::Constructor
                && library
                    .resolution
                    .signature(*id)
                    .params
                    .iter()
                    .any(|it| library.resolution.is_reference(it))
        };
        let is_simple = |(class, _): &&(TypeId, _)| {
            !library.program.type_decl(*class).members.iter().any(needs_objects)
        };
        let simple: Vec<_> = all.iter().filter(is_simple).cloned().collect();
        let prefers_simple =
            simple.len() < all.len() && !simple.is_empty() && (self.depth > 2 || self.chance(60));
        self.one_of(if prefers_simple { &simple[..] } else { &all })
    }

    /// With about `nodes` recursive constructors. The other fields are made after the first
    /// subtree, so that rising numbers give a search tree.
    fn datatype(&mut self, id: TypeId, args: &[Ty], nodes: usize) -> Option<Value> {
        let is_own = |ty: &Ty| matches!(ty, Ty::Named { id: other, .. } if *other == id);
        let all = (0..self.library.constructors(id).len())
            .map(|it| (it, self.library.field_types(id, it, args)));
        let (recursive, leaves): (Vec<_>, Vec<_>) =
            all.partition(|(_, fields)| fields.iter().any(is_own));
        let grows = nodes > 0 && !recursive.is_empty();
        let (index, types) = self.one_of(if grows { &recursive } else { &leaves })?;
        let subtrees: Vec<usize> = (0..types.len()).filter(|at| is_own(&types[*at])).collect();
        let first = subtrees.first().copied().filter(|_| subtrees.len() > 1);
        let others = (0..types.len()).filter(|at| !subtrees.contains(at));
        let later = subtrees.iter().copied().filter(|at| Some(*at) != first);
        let (mut fields, mut left) = (vec![Value::Unset; types.len()], nodes.saturating_sub(1));
        for at in first.into_iter().chain(others).chain(later) {
            fields[at] = match &types[at] {
                Ty::Named { args, .. } if subtrees.contains(&at) => {
                    let share =
                        if subtrees.last() == Some(&at) { left } else { self.below(left + 1) };
                    left -= share;
                    self.datatype(id, args, share)?
                }
                other => self.value(other)?,
            };
        }
        Some(Value::data(Some(id), index, fields))
    }

    fn fields(&mut self, class: TypeId, args: &[Ty]) -> Option<Value> {
        let library = self.library;
        let cell = |field: &MemberId| self.value(&library.cell_type(class, args, *field));
        let cells = library.layout(class).iter().map(cell).collect::<Option<_>>()?;
        Some(Value::plan(Plan::Fields { class, cells }))
    }

    /// Mostly through a constructor and some methods, which keep the class's invariant.
    fn object(&mut self, class: TypeId, args: &[Ty]) -> Option<Value> {
        let library = self.library;
        let of_kind = |kind: MemberKind| -> Vec<MemberId> {
            let members = library.program.type_decl(class).members.iter().copied();
            members.filter(|id| library.program.member(*id).kind == kind).collect()
        };
        let constructor = self.one_of(&of_kind(MemberKind::Constructor));
        let mut methods = of_kind(MemberKind::Method);
        methods.retain(|id| !library.code(*id).is_static && !library.code(*id).modifies.is_empty());
        if self.chance(if constructor.is_some() { 25 } else { 60 })
            && let Some(object) = self.fields(class, args)
        {
            return Some(object);
        }
        let count = if self.depth > 2 { 0 } else { self.below(self.size + 2) };
        let later: Vec<MemberId> = (0..count).filter_map(|_| self.one_of(&methods)).collect();
        let types = bind_params(Decl::Type(class), args);
        let mut call = |member: MemberId| {
            let params = &library.resolution.signature(member).params;
            let params: Vec<Ty> = params.iter().map(|ty| ty.substitute(&types)).collect();
            Some((member, self.values(&params)?))
        };
        let mut calls = constructor.into_iter().map(&mut call).collect::<Option<Vec<_>>>()?;
        calls.extend(later.into_iter().filter_map(call));
        Some(Value::plan(Plan::Calls { class, calls }))
    }
}
