//! What a class keeps to itself.
//!
//! A stack may be specified by `ghost var Contents`, and stored in an array with room to spare. What
//! lies in the spare room is left open on purpose: no client can tell.

use super::Contract;
use crate::Options;
use crate::inputs::{Input, input_types};
use crate::runner::{Outcome, Runner};
use crate::value::Value;
use mutator_syntax::ast::{ClauseKind, MemberId, MemberKind, TypeId, clause_exprs};
use mutator_types::{Item, Ty};
use std::collections::BTreeSet;

/// An input or result whose class is specified through views.
pub struct Abstraction {
    /// Among the inputs, and then the results.
    position: usize,
    /// Ghost fields, and functions without parameters, that postconditions speak of, and then the
    /// invariants. A client that needs `Valid()` can tell whether it holds.
    views: Vec<MemberId>,
    /// The fields that only those views and invariants speak of, by names such as `this.data`.
    hidden: Vec<String>,
}

impl Runner<'_> {
    /// The predicates without parameters that some method of the class both requires and ensures.
    fn invariants(&self, class: TypeId) -> Vec<MemberId> {
        let (program, family) = (self.program(), self.library.ancestry(class));
        let ids = || family.iter().flat_map(|id| &program.type_decl(*id).members).copied();
        let is_invariant = |id: &MemberId| {
            let predicate = program.member(*id);
            let is_in = |user: MemberId, kind| {
                let clauses = clause_exprs(&program.member(user).clauses, kind);
                clauses.flat_map(|it| program.words(it.span)).any(|it| it == predicate.name.text)
            };
            predicate.is_function()
                && *self.library.value_type(*id) == Ty::Bool
                && predicate.params.is_empty()
                && !predicate.is_static()
                && ids().any(|it| is_in(it, ClauseKind::Requires) && is_in(it, ClauseKind::Ensures))
        };
        ids().filter(is_invariant).collect()
    }

    /// A trait often leaves `Valid()` to its classes. One of them may define it as `true`, so that
    /// is how the trait's own contracts are searched, unless a lemma says more about it.
    pub(crate) fn with_open_invariants<T>(
        &self,
        member: MemberId,
        search: impl FnOnce(&Runner) -> T,
    ) -> T {
        let (program, graph) = (self.program(), self.resolution().dependencies(self.program()));
        let owner = program.member(member).owner.filter(|_| program.member(member).body.is_none());
        let is_open = |id: &MemberId| {
            let mut users = graph.users(Item::Member(*id)).filter_map(|(user, _)| user.member());
            program.member(*id).body.is_none()
                && *id != member
                && users.all(|user| program.member(user).kind != MemberKind::Lemma)
        };
        let invariants = owner.into_iter().flat_map(|class| self.invariants(class));
        let taken_as_true: Vec<MemberId> = invariants.filter(is_open).collect();
        if taken_as_true.is_empty() {
            return search(self);
        }
        let options = Options { taken_as_true, ..self.library.options.clone() };
        search(&Runner::new(program, self.resolution(), options))
    }
}

impl Contract<'_> {
    pub(super) fn abstractions(&self) -> Vec<Abstraction> {
        let runner = self.runner;
        let names = runner.input_names(self.member).into_iter().map(String::from);
        let names = names.chain(runner.result_names(self.member));
        let results = self.code().results.iter().map(|result| result.ty.clone());
        let types = input_types(&runner.library, self.member).into_iter().chain(results);
        let abstraction = |(position, (name, ty)): (usize, (String, Ty))| {
            let Ty::Named { id, .. } = runner.resolution().base(&ty) else { return None };
            let (views, hidden) = self.views_and_hidden(id);
            let hidden = hidden.iter().map(|field| format!("{name}.{field}")).collect();
            (!views.is_empty()).then_some(Abstraction { position, views, hidden })
        };
        names.zip(types).enumerate().filter_map(abstraction).collect()
    }

    fn views_and_hidden(&self, class: TypeId) -> (Vec<MemberId>, Vec<&str>) {
        let (library, program) = (&self.runner.library, self.runner.program());
        let family = library.ancestry(class);
        let ids: Vec<MemberId> =
            family.iter().flat_map(|id| &program.type_decl(*id).members).copied().collect();
        let name = |id: &MemberId| program.member(*id).name.text.as_str();
        let methods = ids.iter().chain([&self.member]).map(|id| program.member(*id));
        let promised: BTreeSet<&str> = methods
            .filter(|member| member.is_method_like() && !member.ghost)
            .flat_map(|member| &member.clauses)
            .filter(|clause| clause.kind == ClauseKind::Ensures)
            .flat_map(|clause| program.words(clause.span))
            .collect();
        let is_view = |id: &MemberId| {
            let (member, ty) = (program.member(*id), library.value_type(*id));
            let is_field = library.is_stored(*id) && member.ghost;
            let is_function = member.is_function() && member.params.is_empty() && *ty != Ty::Bool;
            (is_field || (is_function && !member.is_static()))
                && promised.contains(name(id))
                && !ty.any(&mut |part| library.resolution.is_reference(part))
        };
        let functions = ids.iter().map(|id| program.member(*id)).filter(|it| it.is_function());
        let defined: BTreeSet<&str> = functions.flat_map(|it| program.words(it.span)).collect();
        let own = program.member(self.member).clauses.iter();
        let own: Vec<&str> = (own.filter(|clause| clause.kind == ClauseKind::Ensures))
            .flat_map(|clause| program.words(clause.span))
            .collect();
        // `fresh(data)` and `data == old(data)` do not speak of what is in the array.
        let is_promised = |id: &MemberId| match library.resolution.base(library.value_type(*id)) {
            Ty::Array { .. } => own.windows(2).any(|pair| pair == [name(id), "["]),
            _ => own.contains(&name(id)),
        };
        let fields = library.layout(class).iter();
        let hidden = fields.filter(|id| defined.contains(name(id)) && !is_promised(id)).map(name);
        let mut views: Vec<MemberId> = ids.iter().copied().filter(is_view).collect();
        if !views.is_empty() {
            views.extend(self.runner.invariants(class));
        }
        (views, hidden.collect())
    }

    /// Whether the outcomes differ, in these parts, only in how the same views are stored.
    pub(super) fn is_hidden(
        &self,
        abstractions: &[Abstraction],
        parts: &[String],
        input: &Input,
        outcomes: [&Outcome; 2],
    ) -> bool {
        let is_hidden = |part| abstractions.iter().any(|it| it.hidden.contains(part));
        let is_same = |abstraction: &Abstraction| {
            abstraction.views.iter().all(|view| {
                let [a, b] = outcomes.map(|it| self.view(abstraction.position, *view, input, it));
                a == b
            })
        };
        parts.iter().all(is_hidden) && abstractions.iter().all(is_same)
    }

    fn view(
        &self,
        position: usize,
        view: MemberId,
        input: &Input,
        outcome: &Outcome,
    ) -> Option<Value> {
        let object = input.values.iter().chain(&outcome.results).nth(position)?;
        let Value::Ref(id) = object else { return None };
        self.metered(input, |machine| {
            machine.heap = outcome.heap.clone();
            if self.runner.library.is_stored(view) {
                let crate::value::Shape::Instance { class, .. } = &*outcome.heap.get(*id)?.shape
                else {
                    return None;
                };
                let cell = self.runner.library.layout(*class).iter().position(|it| *it == view)?;
                return machine.read(*id, cell).ok();
            }
            machine.run(view, std::slice::from_ref(object)).ok()?.pop()
        })
    }
}
