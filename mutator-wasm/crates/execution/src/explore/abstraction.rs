//! What a class keeps to itself.
//!
//! A stack may be specified by `ghost var Contents`, and stored in an array with room to spare. What
//! lies in the spare room is left open on purpose: no client can tell.

use super::Contract;
use crate::inputs::{Input, input_types};
use crate::runner::Outcome;
use crate::value::Value;
use mutator_syntax::ast::{ClauseKind, MemberId, TypeId};
use mutator_types::Ty;
use std::collections::BTreeSet;

/// An input or result whose class is specified through views.
pub struct Abstraction {
    /// Among the inputs, and then the results.
    position: usize,
    /// Ghost fields, and functions without parameters, that postconditions speak of.
    views: Vec<MemberId>,
    /// The fields that only those views and invariants speak of, by names such as `this.data`.
    hidden: Vec<String>,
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
        let own: BTreeSet<&str> = (own.filter(|clause| clause.kind == ClauseKind::Ensures))
            .flat_map(|clause| program.words(clause.span))
            .collect();
        let fields = library.layout(class).iter().map(name);
        let hidden = fields.filter(|it| defined.contains(it) && !own.contains(it));
        (ids.iter().copied().filter(is_view).collect(), hidden.collect())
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
