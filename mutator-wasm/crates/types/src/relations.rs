//! How types relate: synonyms, subset types, newtypes, traits, and the operators they have.

use crate::declarations::Nature;
use crate::scopes::MAX_CHAIN;
use crate::ty::MAX_PARTS;
use crate::{Decl, Declarations, Ty, bind_params};
use mutator_syntax::ast::{BinaryOp, CollectionKind, TypeId};

impl Declarations {
    /// One step from `nat`, a synonym, a subset type or a newtype towards its base.
    pub fn unfold(&self, ty: &Ty) -> Option<Ty> {
        match ty {
            Ty::Nat => Some(Ty::Int),
            Ty::Named { id, args, .. } => {
                let base = self.info(*id).base.as_ref()?;
                let base = base.substitute(&bind_params(Decl::Type(*id), args));
                Some(if base.is_huge() { Ty::Unknown } else { base })
            }
            _ => None,
        }
    }

    /// What the type's values are made of. Type arguments are left as they are.
    pub fn base(&self, ty: &Ty) -> Ty {
        self.unfold_while(ty, |_| true)
    }

    /// Like [`Self::base`], but a newtype stays.
    pub fn widen(&self, ty: &Ty) -> Ty {
        self.unfold_while(ty, |nature| nature != Nature::Newtype)
    }

    /// The same type with no synonym anywhere in it, so that equal types compare equal.
    pub fn canonical(&self, ty: &Ty) -> Ty {
        self.canonical_within(ty, &mut { MAX_PARTS })
    }

    /// Without subset types wherever a value of it fits the wider type: `seq<nat>` becomes
    /// `seq<int>`, while `array<nat>` stays.
    pub fn widest(&self, ty: &Ty) -> Ty {
        self.widest_within(ty, &mut { MAX_PARTS })
    }

    /// Whether it is a class, trait, array or `object`.
    pub fn is_reference(&self, ty: &Ty) -> bool {
        match self.widen(ty) {
            Ty::Object { .. } | Ty::Array { .. } => true,
            Ty::Named { id, .. } => self.info(id).nature == Nature::Reference,
            _ => false,
        }
    }

    /// The type seen as itself, as a declaration it refines, or as one of its traits.
    pub fn as_ancestor(&self, ty: &Ty, ancestor: TypeId) -> Option<Ty> {
        let mut waiting = vec![ty.clone()];
        for _ in 0..2 * MAX_CHAIN {
            let ty = waiting.pop()?;
            let Ty::Named { id, args, nullable } = &ty else { continue };
            if self.is_same_declaration(*id, ancestor) {
                return Some(Ty::Named { id: ancestor, args: args.clone(), nullable: *nullable });
            }
            let instantiation = bind_params(Decl::Type(*id), args);
            let parents = self.versions(*id).flat_map(|version| self.parents(version));
            waiting
                .extend(parents.map(|it| it.substitute(&instantiation)).filter(|it| !it.is_huge()));
            if self.info(*id).nature != Nature::Newtype {
                waiting.extend(self.unfold(&ty));
            }
        }
        None
    }

    /// Whether compiled code may apply the operator to a left operand of this type, and a right
    /// one of the same type. Equality is taken to be available.
    pub fn has_operator(&self, op: BinaryOp, ty: &Ty) -> bool {
        use BinaryOp::*;
        use CollectionKind::{InfiniteSet, Multiset, Seq, Set};
        match (op, self.base(ty)) {
            (_, Ty::Unknown) => false,
            (Eq | Ne, _) => true,
            (Iff | Implies | Explies | And | Or, base) => base == Ty::Bool,
            (ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor, base) => {
                matches!(base, Ty::BitVector(_))
            }
            (Disjoint, base) => matches!(base, Ty::Collection(Set | InfiniteSet | Multiset, _)),
            (In | NotIn, _) => false,
            (_, Ty::Int | Ty::BitVector(_)) => true,
            (_, Ty::Real) => op != Mod,
            (_, Ty::Char | Ty::Ordinal) => !matches!(op, Mul | Div | Mod),
            (_, Ty::Collection(Set | InfiniteSet | Multiset, _)) => !matches!(op, Div | Mod),
            (_, Ty::Collection(Seq, _)) => matches!(op, Add | Lt | Le),
            (_, Ty::Collection(..)) => op == Add,
            _ => false,
        }
    }

    pub(crate) fn is_same_declaration(&self, one: TypeId, other: TypeId) -> bool {
        one == other || self.versions(one).last() == self.versions(other).last()
    }

    /// The declaration that this one refines in the end, or itself.
    pub(crate) fn first_version(&self, declaration: Decl) -> Decl {
        let refined = |declaration: &Decl| match *declaration {
            Decl::Type(id) => self.info(id).refined.map(Decl::Type),
            Decl::Member(id) => self.refined(id).map(Decl::Member),
        };
        let versions = std::iter::successors(Some(declaration), refined);
        versions.take(MAX_CHAIN).last().unwrap_or(declaration)
    }

    /// Whether it is an abstract type that a refining module defines.
    pub(crate) fn is_refined_away(&self, id: TypeId) -> bool {
        self.info(id).nature == Nature::Abstract && self.info(id).has_refinement
    }

    pub(crate) fn without_synonym(&self, ty: &Ty) -> Ty {
        self.unfold_while(ty, |nature| nature == Nature::Synonym)
    }

    fn unfold_while(&self, ty: &Ty, through: impl Fn(Nature) -> bool) -> Ty {
        let mut ty = ty.clone();
        for _ in 0..MAX_CHAIN {
            let nature = match &ty {
                Ty::Named { id, .. } => self.info(*id).nature,
                Ty::Nat => Nature::Subset,
                _ => return ty,
            };
            match self.unfold(&ty).filter(|_| through(nature)) {
                Some(next) => ty = next,
                None => return ty,
            }
        }
        Ty::Unknown
    }

    fn canonical_within(&self, ty: &Ty, budget: &mut usize) -> Ty {
        let Some(rest) = budget.checked_sub(1) else { return Ty::Unknown };
        *budget = rest;
        self.without_synonym(ty).map_parts(|part| self.canonical_within(part, budget))
    }

    fn widest_within(&self, ty: &Ty, budget: &mut usize) -> Ty {
        let Some(rest) = budget.checked_sub(1) else { return Ty::Unknown };
        *budget = rest;
        match self.widen(ty) {
            wide @ (Ty::Collection(..) | Ty::Tuple(_)) => {
                wide.map_parts(|part| self.widest_within(part, budget))
            }
            wide => wide,
        }
    }
}
