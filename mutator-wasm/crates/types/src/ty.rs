//! Resolved types.

use mutator_syntax::ast::{Arrow, CollectionKind, MemberId, TypeId};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ty {
    /// Not worked out. Also stands for "no value": a module's name, or a call without results.
    #[default]
    Unknown,
    Bool,
    Int,
    Nat,
    Real,
    Char,
    Ordinal,
    BitVector(u32),
    Object {
        nullable: bool,
    },
    /// Two arguments for a map, else one. `string` is `seq<char>`.
    Collection(CollectionKind, Vec<Ty>),
    Array {
        dimensions: usize,
        nullable: bool,
        element: Box<Ty>,
    },
    /// Also the results of a call to a method that has two or more.
    Tuple(Vec<Ty>),
    Arrow {
        arrow: Arrow,
        params: Vec<Ty>,
        result: Box<Ty>,
    },
    /// A class, trait, datatype, newtype, subset type, synonym or abstract type.
    Named {
        id: TypeId,
        args: Vec<Ty>,
        nullable: bool,
    },
    Param(TypeParamId),
    /// Exists only during inference: no table holds it.
    #[doc(hidden)]
    Pending(usize),
}

/// The index may lie past the written parameters: `Len(l: List)` has one that Dafny fills in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeParamId {
    pub owner: Decl,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decl {
    Type(TypeId),
    Member(MemberId),
}

/// Values for type parameters.
pub type Instantiation = [(TypeParamId, Ty)];

/// Binds the parameters of a declaration to `args`, in order.
pub fn bind_params(owner: Decl, args: &[Ty]) -> Vec<(TypeParamId, Ty)> {
    let bind = |(index, arg): (usize, &Ty)| (TypeParamId { owner, index }, arg.clone());
    args.iter().enumerate().map(bind).collect()
}

impl Ty {
    pub fn seq(element: Self) -> Self {
        Self::Collection(CollectionKind::Seq, vec![element])
    }

    pub fn set(element: Self) -> Self {
        Self::Collection(CollectionKind::Set, vec![element])
    }

    pub fn string() -> Self {
        Self::seq(Self::Char)
    }

    /// Whether no part of it is [`Ty::Unknown`].
    pub fn is_known(&self) -> bool {
        !self.any(&mut |part| matches!(part, Self::Unknown | Self::Pending(_)))
    }

    pub fn is_nullable(&self) -> bool {
        matches!(
            self,
            Self::Object { nullable: true }
                | Self::Array { nullable: true, .. }
                | Self::Named { nullable: true, .. }
        )
    }

    pub fn substitute(&self, instantiation: &Instantiation) -> Self {
        match self {
            Self::Param(param) => match instantiation.iter().find(|(bound, _)| bound == param) {
                Some((_, value)) => value.clone(),
                None => self.clone(),
            },
            _ => self.map_parts(|part| part.substitute(instantiation)),
        }
    }

    /// The types directly inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (list, last): (&[Self], Option<&Self>) = match self {
            Self::Collection(_, args) | Self::Tuple(args) | Self::Named { args, .. } => {
                (args, None)
            }
            Self::Array { element, .. } => (&[], Some(element)),
            Self::Arrow { params, result, .. } => (params, Some(result)),
            _ => (&[], None),
        };
        list.iter().chain(last)
    }

    /// Whether it, or any type inside it, passes the test.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.any(test))
    }

    pub(crate) fn map_parts(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Collection(kind, args) => {
                Self::Collection(*kind, args.iter().map(change).collect())
            }
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(change).collect()),
            Self::Named { id, args, nullable } => Self::Named {
                id: *id,
                args: args.iter().map(change).collect(),
                nullable: *nullable,
            },
            Self::Array { dimensions, nullable, element } => Self::Array {
                dimensions: *dimensions,
                nullable: *nullable,
                element: Box::new(change(element)),
            },
            Self::Arrow { arrow, params, result } => Self::Arrow {
                arrow: *arrow,
                params: params.iter().map(&mut change).collect(),
                result: Box::new(change(result)),
            },
            _ => self.clone(),
        }
    }

    /// Whether it is too big to work with. Synonyms and inference can double a type at each step.
    pub(crate) fn is_huge(&self) -> bool {
        let mut parts = 0;
        self.any(&mut |_| {
            parts += 1;
            parts > MAX_PARTS
        })
    }
}

pub(crate) const MAX_PARTS: usize = 100;
