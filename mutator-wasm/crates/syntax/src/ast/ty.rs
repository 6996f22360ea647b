//! Types as they are written.

use super::{Name, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Bool,
    Int,
    Nat,
    Real,
    Char,
    String,
    Ordinal,
    BitVector(u32),
    Object {
        nullable: bool,
    },
    /// The arguments are empty where Dafny is left to infer them.
    Collection(CollectionKind, Vec<Type>),
    Array {
        dimensions: usize,
        nullable: bool,
        element: Option<Box<Type>>,
    },
    /// Never of one element: `(T)` is `T`.
    Tuple(Vec<Type>),
    Arrow {
        arrow: Arrow,
        params: Vec<Type>,
        result: Box<Type>,
    },
    /// `A.B<T>`. The `?` of a nullable class type is not part of the last name.
    Named {
        path: Vec<Name>,
        args: Vec<Type>,
        nullable: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CollectionKind {
    Seq,
    Set,
    InfiniteSet,
    Multiset,
    Map,
    InfiniteMap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arrow {
    /// `->`
    Total,
    /// `-->`
    Partial,
    /// `~>`
    General,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeParam {
    pub name: Name,
    /// As written: `==`, `0`, `00` or `!new`.
    pub characteristics: Vec<String>,
    pub bounds: Vec<Type>,
    pub span: Span,
}
