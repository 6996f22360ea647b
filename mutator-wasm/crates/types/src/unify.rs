//! Type inference by unification. Like Dafny's resolver, it sees no difference between a subset
//! type and its base: that is left to the verifier.

use crate::ty::MAX_PARTS;
use crate::{Declarations, Ty};
use mutator_syntax::ast::ModuleId;

/// What is known of a type that is still open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Any,
    /// Stands for text that is gone, so it may stay open.
    Excused,
    /// An operand of arithmetic or of a comparison.
    Operand,
    Integer,
    Real,
    Reference,
}

struct Slot {
    value: Option<Ty>,
    need: Need,
    /// The subset type that it was first matched with.
    narrower: Option<Ty>,
}

pub(crate) struct Unifier<'a> {
    declarations: &'a Declarations,
    /// Where the text stands, which decides what an abstract type is.
    module: ModuleId,
    slots: Vec<Slot>,
    /// Steps left for the current pair of types.
    fuel: usize,
}

impl<'a> Unifier<'a> {
    pub fn new(declarations: &'a Declarations, module: ModuleId) -> Self {
        Self { declarations, module, slots: Vec::new(), fuel: 0 }
    }

    pub fn fresh(&mut self, need: Need) -> Ty {
        self.slots.push(Slot { value: None, need, narrower: None });
        Ty::Pending(self.slots.len() - 1)
    }

    /// The outermost layer of what is known, without synonyms and subset types.
    pub fn head(&self, ty: &Ty) -> Ty {
        self.declarations.widen(&self.defined(self.declarations.widen(self.follow(ty))))
    }

    /// Like [`Self::head`], through newtypes too.
    pub fn base(&self, ty: &Ty) -> Ty {
        self.follow(&self.declarations.base(&self.head(ty))).clone()
    }

    fn defined(&self, ty: Ty) -> Ty {
        self.declarations.defined_in(self.module, &ty).unwrap_or(ty)
    }

    pub fn need(&self, ty: &Ty) -> Option<Need> {
        match self.follow(ty) {
            Ty::Pending(slot) => Some(self.slots[*slot].need),
            _ => None,
        }
    }

    pub fn narrower<'t>(&'t self, mut ty: &'t Ty) -> Option<&'t Ty> {
        while let Ty::Pending(slot) = ty {
            let slot = &self.slots[*slot];
            if slot.narrower.is_some() {
                return slot.narrower.as_ref();
            }
            ty = slot.value.as_ref()?;
        }
        None
    }

    /// All that is known so far.
    pub fn known(&self, ty: &Ty) -> Ty {
        self.expand(ty, &mut { MAX_PARTS }, &mut |slot, _| Ty::Pending(slot))
    }

    /// The final type, with defaults for what is open, and whether all that was open had one.
    pub fn settle(&self, ty: &Ty) -> (Ty, bool) {
        let mut determined = true;
        let settled = self.expand(ty, &mut { MAX_PARTS }, &mut |_, need| match need {
            Need::Integer | Need::Operand => Ty::Int,
            Need::Real => Ty::Real,
            Need::Reference => Ty::Object { nullable: true },
            Need::Excused => Ty::Unknown,
            Need::Any => {
                determined = false;
                Ty::Unknown
            }
        });
        (settled, determined)
    }

    /// Whether a value of one type can stand for the other, fixing open types so that it can.
    pub fn unify(&mut self, one: &Ty, other: &Ty) -> bool {
        self.fuel = 4 * MAX_PARTS;
        self.matches(one, other, false)
    }

    /// A type that holds the values of both.
    pub fn join(&mut self, one: &Ty, other: &Ty) -> Option<Ty> {
        let unified = self.unify(one, other);
        let (one, other) = (self.known(one), self.known(other));
        self.wider(&self.declarations.widest(&one), &self.declarations.widest(&other), unified)
    }

    fn wider(&self, one: &Ty, other: &Ty, unified: bool) -> Option<Ty> {
        let declarations = self.declarations;
        match (one, other) {
            (Ty::Unknown, _) => Some(other.clone()),
            (Ty::Collection(kind, ours), Ty::Collection(theirs_kind, theirs))
                if kind == theirs_kind =>
            {
                let args = ours.iter().zip(theirs).map(|(a, b)| self.wider(a, b, unified));
                Some(Ty::Collection(*kind, args.collect::<Option<_>>()?))
            }
            _ if declarations.is_reference(one) && declarations.is_reference(other) => {
                Some(self.common_ancestor(one, other))
            }
            _ => (unified || one == other).then(|| one.clone()),
        }
    }

    fn common_ancestor(&self, one: &Ty, other: &Ty) -> Ty {
        let shared = match (one, other) {
            (Ty::Array { .. }, Ty::Array { .. }) => Some(one.clone()),
            (Ty::Named { id, .. }, _) => {
                let mut family = self.declarations.family(*id).into_iter();
                family.find_map(|ancestor| self.declarations.as_ancestor(other, ancestor))
            }
            _ => None,
        };
        shared.unwrap_or(Ty::Object { nullable: one.is_nullable() || other.is_nullable() })
    }

    fn follow<'t>(&'t self, mut ty: &'t Ty) -> &'t Ty {
        while let Ty::Pending(slot) = ty
            && let Some(value) = &self.slots[*slot].value
        {
            ty = value;
        }
        ty
    }

    fn expand(&self, ty: &Ty, budget: &mut usize, open: &mut impl FnMut(usize, Need) -> Ty) -> Ty {
        let Some(rest) = budget.checked_sub(1) else { return Ty::Unknown };
        *budget = rest;
        match self.follow(ty) {
            Ty::Pending(slot) => open(*slot, self.slots[*slot].need),
            known => self.defined(known.map_parts(|part| self.expand(part, budget, open))),
        }
    }

    /// `exact` holds inside the arguments of arrays and classes, where `nat` must stay `nat`.
    fn matches(&mut self, one: &Ty, other: &Ty, exact: bool) -> bool {
        let Some(fuel) = self.fuel.checked_sub(1) else { return true };
        self.fuel = fuel;
        match (self.follow(one).clone(), self.follow(other).clone()) {
            (Ty::Pending(a), Ty::Pending(b)) => self.merge(a.min(b), a.max(b)),
            (Ty::Pending(slot), known) | (known, Ty::Pending(slot)) => {
                self.bind(slot, &known, exact)
            }
            (a, b) => self.matches_heads(&self.head(&a), &self.head(&b), exact),
        }
    }

    fn matches_heads(&mut self, one: &Ty, other: &Ty, exact: bool) -> bool {
        let declarations = self.declarations;
        match (one, other) {
            (Ty::Pending(_), _) | (_, Ty::Pending(_)) => self.matches(one, other, exact),
            (Ty::Unknown, known) | (known, Ty::Unknown) => {
                known.parts().all(|part| self.matches(part, &Ty::Unknown, exact))
            }
            (Ty::Object { .. }, known) | (known, Ty::Object { .. }) => {
                declarations.is_reference(known)
            }
            (Ty::Collection(a, _), Ty::Collection(b, _)) => {
                a == b && self.parts_match(one, other, exact)
            }
            (Ty::Array { dimensions: a, .. }, Ty::Array { dimensions: b, .. }) => {
                a == b && self.parts_match(one, other, true)
            }
            (Ty::Tuple(_), Ty::Tuple(_)) | (Ty::Arrow { .. }, Ty::Arrow { .. }) => {
                self.parts_match(one, other, exact)
            }
            (Ty::Named { id: a, .. }, Ty::Named { id: b, .. }) => {
                let exact = exact || declarations.is_reference(one);
                match (declarations.as_ancestor(one, *b), declarations.as_ancestor(other, *a)) {
                    (Some(raised), _) => self.parts_match(&raised, other, exact),
                    (_, Some(raised)) => self.parts_match(one, &raised, exact),
                    _ => declarations.is_refined_away(*a) || declarations.is_refined_away(*b),
                }
            }
            (Ty::Param(a), Ty::Param(b)) => {
                a.index == b.index
                    && declarations.first_version(a.owner) == declarations.first_version(b.owner)
            }
            // A refining module may define the abstract type that inherited members still name.
            (Ty::Named { id, .. }, _) | (_, Ty::Named { id, .. }) => {
                declarations.is_refined_away(*id)
            }
            _ => one == other,
        }
    }

    fn parts_match(&mut self, one: &Ty, other: &Ty, exact: bool) -> bool {
        one.parts().count() == other.parts().count()
            && one.parts().zip(other.parts()).all(|(a, b)| self.matches(a, b, exact))
    }

    fn merge(&mut self, older: usize, newer: usize) -> bool {
        if older == newer {
            return true;
        }
        let need = match (self.slots[older].need, self.slots[newer].need) {
            (a, b) if a == b => a,
            (Need::Excused, need) | (need, Need::Excused) => need,
            (Need::Any, need) | (need, Need::Any) => need,
            (Need::Operand, need) | (need, Need::Operand) => need,
            _ => return false,
        };
        self.slots[older].need = need;
        self.slots[newer].value = Some(Ty::Pending(older));
        true
    }

    fn bind(&mut self, slot: usize, ty: &Ty, exact: bool) -> bool {
        let known = self.known(ty);
        let wide = if exact { known.clone() } else { self.declarations.widest(&known) };
        if let Ty::Pending(other) = wide {
            return self.merge(slot.min(other), slot.max(other));
        }
        let fits = match (self.slots[slot].need, self.base(&known)) {
            (_, Ty::Named { id, .. }) if self.declarations.is_refined_away(id) => true,
            (_, Ty::Unknown) | (Need::Any | Need::Excused | Need::Operand, _) => true,
            (Need::Integer, base) => matches!(base, Ty::Int | Ty::BitVector(_) | Ty::Ordinal),
            (Need::Real, base) => base == Ty::Real,
            (Need::Reference, base) => self.declarations.is_reference(&base),
        };
        if !fits || known.any(&mut |part| *part == Ty::Pending(slot)) {
            return false;
        }
        if wide != known && wide != self.declarations.canonical(&known) {
            self.slots[slot].narrower = Some(known);
        }
        self.slots[slot].value = Some(wide);
        true
    }
}
