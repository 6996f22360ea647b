//! Names that Dafny declares without their being written where they are used.

use super::Checker;
use crate::scopes::{MAX_CHAIN, Wanted};
use crate::{Target, Ty};
use mutator_syntax::ast::{MemberId, MemberKind, Type, TypeKind};

/// What every iterator has, beside the history `xs` of each `x` that it yields.
const ITERATOR_MEMBERS: [&str; 2] = ["Valid", "MoveNext"];

impl Checker<'_> {
    /// The type of a name that no declaration in scope explains, if Dafny knows the name.
    pub(super) fn implicit(&mut self, name: &str) -> Option<Ty> {
        // Users cannot declare a name such as `_k` or `_new`.
        if name.starts_with('_') {
            return Some(Ty::Unknown);
        }
        let (id, member) = self.scope.member.zip(self.member)?;
        if member.kind == MemberKind::Iterator {
            let yielded =
                member.results.iter().find(|it| name.strip_suffix('s') == Some(&it.name.text));
            let history = yielded.map(|var| Ty::seq(self.tables.ty(var.id).clone()));
            return history.or(ITERATOR_MEMBERS.contains(&name).then_some(Ty::Unknown));
        }
        self.inherited_parameter(id, name)
            .or_else(|| self.is_inherited_word(name).then_some(Ty::Unknown))
    }

    fn inherited_parameter(&mut self, id: MemberId, name: &str) -> Option<Ty> {
        let heading = Some(self.declarations.heading(self.program, id)).filter(|&it| it != id)?;
        let (member, signature) =
            (self.program.member(heading), self.declarations.signature(heading));
        let params = member.params.iter().zip(&signature.params);
        let mut all = params.chain(member.results.iter().zip(&signature.results));
        let (var, ty) = all.find(|(var, _)| var.name.text == name)?;
        self.saw_ghost |= var.ghost || member.ghost;
        Some(ty.clone())
    }

    /// A refinement is merged into the member that it refines, and sees its variables.
    fn is_inherited_word(&self, name: &str) -> bool {
        let refined = |&id: &MemberId| self.declarations.refined(id);
        let bases = std::iter::successors(self.scope.member, refined).skip(1).take(MAX_CHAIN);
        bases.flat_map(|id| self.program.words(self.program.member(id).span)).any(|it| it == name)
    }

    /// Whether it is an iterator's class, or a type parameter that is inherited.
    pub(super) fn is_implicit_type(&self, ty: &Type) -> bool {
        let TypeKind::Named { path, .. } = &ty.kind else { return false };
        let Some((last, modules)) = path.split_last() else { return false };
        let scopes = &self.declarations.scopes;
        let found = match scopes.path(self.scope.module, modules) {
            Some(Target::Module(module)) => scopes.inside(module, &last.text, Wanted::Value),
            _ => scopes.visible(self.scope.module, &last.text, Wanted::Value),
        };
        matches!(found, Some(Target::Member(id)) if self.program.member(id).kind == MemberKind::Iterator)
            || self.is_inherited_word(&last.text)
    }
}
