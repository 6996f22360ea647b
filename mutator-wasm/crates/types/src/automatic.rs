//! What `{:autocontracts}` builds a class's contracts from.

use crate::{Declarations, Ty};
use mutator_syntax::Program;
use mutator_syntax::ast::{CollectionKind, MemberId, MemberKind, TypeId, automatic_contracts};

/// A class's set of objects, `Repr`, and its invariant, `Valid()`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Representation {
    pub footprint: Option<MemberId>,
    pub invariant: Option<MemberId>,
}

impl Declarations {
    pub fn representation(&self, program: &Program, class: TypeId) -> Representation {
        let own = |name: &str| {
            let mut members = program.type_decl(class).members.iter().copied();
            members.find(|&id| program.member(id).name.text == name)
        };
        let is_invariant = |&id: &MemberId| {
            let (member, signature) = (program.member(id), self.signature(id));
            member.is_function()
                && !member.is_static()
                && signature.params.is_empty()
                && signature.results == [Ty::Bool]
        };
        Representation {
            footprint: own("Repr").filter(|&id| is_storage(program, id)),
            invariant: own("Valid").filter(is_invariant),
        }
    }

    /// The fields whose objects belong to the class's footprint. Dafny goes on into such an object
    /// only if its own `Repr` is a `set<object?>`.
    pub fn owned_fields(
        &self,
        program: &Program,
        class: TypeId,
    ) -> Vec<(MemberId, Representation)> {
        let objects = Ty::Collection(CollectionKind::Set, vec![Ty::Object { nullable: true }]);
        let owned = |&id: &MemberId| {
            let ty = self.signature(id).results.first().filter(|ty| self.is_reference(ty))?;
            let is_excluded = automatic_contracts(&program.member(id).attributes) == Some(false);
            let inner = match self.base(ty) {
                _ if is_excluded || !is_storage(program, id) => return None,
                Ty::Named { id, .. } => self.representation(program, id),
                _ => Representation::default(),
            };
            let is_followed = inner
                .footprint
                .is_some_and(|it| self.canonical(&self.signature(it).results[0]) == objects);
            Some((id, if is_followed { inner } else { Representation::default() }))
        };
        program.type_decl(class).members.iter().filter_map(owned).collect()
    }
}

fn is_storage(program: &Program, id: MemberId) -> bool {
    matches!(program.member(id).kind, MemberKind::Field | MemberKind::Const)
}
