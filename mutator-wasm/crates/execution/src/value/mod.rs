//! Dafny's values. They are immutable and cheap to clone; only the heap changes.

pub mod collections;
mod function;
mod heap;
mod int;

pub use function::{Closure, Function, Rule};
pub use heap::{Heap, Object, ObjectId, Shape};
pub use int::Int;

use mutator_syntax::ast::{Literal, MemberId, TypeId};
use num_rational::BigRational;
use std::sync::Arc;

pub type Items = Arc<Vec<Value>>;
/// Sorted by key, without repeats.
pub type Entries = Arc<Vec<(Value, Value)>>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// A variable or cell that nothing has been assigned to.
    #[default]
    Unset,
    Bool(bool),
    /// Also a bit-vector, and a value of a type parameter.
    Int(Int),
    Real(Arc<BigRational>),
    Char(char),
    Seq(Items),
    /// Sorted, without repeats.
    Set(Items),
    /// Each element with its positive count.
    Multiset(Entries),
    Map(Entries),
    Data(Arc<Data>),
    Null,
    Ref(ObjectId),
    Function(Arc<Function>),
    /// A bound variable whose comparisons are being recorded. It lives in local slots only.
    Symbol(Symbol),
    /// An array or object outside any heap: an input not yet built, or a result to show.
    Plan(Arc<Plan>),
}

/// `scale * x + offset`, for the swept variable `x` at `level`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    pub level: u8,
    pub scale: i8,
    pub offset: i32,
}

/// A datatype value, or without a type a tuple.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Data {
    pub ty: Option<TypeId>,
    pub constructor: usize,
    pub fields: Vec<Value>,
    extent: Extent,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plan {
    Array {
        lengths: Vec<usize>,
        cells: Vec<Value>,
    },
    /// One value per field of the class, in layout order.
    Fields {
        class: TypeId,
        cells: Vec<Value>,
    },
    /// A constructor call, then method calls.
    Calls {
        class: TypeId,
        calls: Vec<(MemberId, Vec<Value>)>,
    },
    /// The same reference as an earlier input, by position.
    Alias(usize),
}

/// How much work a value is to compare, and how deep the recursion goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extent {
    pub weight: u32,
    pub depth: u16,
    /// Functions have no equality that a run could decide.
    pub has_function: bool,
}

impl Extent {
    const LEAF: Self = Self { weight: 1, depth: 0, has_function: false };

    pub fn around<'a>(parts: impl IntoIterator<Item = &'a Value>) -> Self {
        parts.into_iter().map(Value::extent).fold(Self::LEAF, |whole, part| Self {
            weight: whole.weight.saturating_add(part.weight),
            depth: whole.depth.max(part.depth.saturating_add(1)),
            has_function: whole.has_function || part.has_function,
        })
    }
}

impl Value {
    pub fn int(number: i64) -> Self {
        Self::Int(Int::Small(number))
    }

    pub fn count(number: usize) -> Self {
        Self::Int(number.into())
    }

    pub fn real(number: BigRational) -> Self {
        Self::Real(Arc::new(number))
    }

    pub fn seq(items: Vec<Self>) -> Self {
        Self::Seq(Arc::new(items))
    }

    pub fn string(text: &str) -> Self {
        Self::seq(text.chars().map(Self::Char).collect())
    }

    pub fn data(ty: Option<TypeId>, constructor: usize, fields: Vec<Self>) -> Self {
        let extent = Extent::around(&fields);
        Self::Data(Arc::new(Data { ty, constructor, fields, extent }))
    }

    pub fn tuple(fields: Vec<Self>) -> Self {
        Self::data(None, 0, fields)
    }

    pub fn plan(plan: Plan) -> Self {
        Self::Plan(Arc::new(plan))
    }

    pub fn as_plan(&self) -> Option<&Plan> {
        match self {
            Self::Plan(plan) => Some(plan),
            _ => None,
        }
    }

    pub fn extent(&self) -> Extent {
        match self {
            Self::Data(data) => data.extent,
            Self::Function(function) => function.extent(),
            Self::Seq(items) | Self::Set(items) => Extent::around(items.iter()),
            Self::Multiset(entries) | Self::Map(entries) => {
                Extent::around(entries.iter().flat_map(|(key, value)| [key, value]))
            }
            Self::Plan(_) => Extent::around(&self.parts()),
            _ => Extent::LEAF,
        }
    }

    /// The values directly inside it. A map gives keys and values in turn.
    pub fn parts(&self) -> Vec<Self> {
        match self {
            Self::Seq(items) | Self::Set(items) => items.to_vec(),
            Self::Multiset(entries) => entries.iter().map(|(key, _)| key.clone()).collect(),
            Self::Map(entries) => {
                entries.iter().flat_map(|(key, value)| [key.clone(), value.clone()]).collect()
            }
            Self::Data(data) => data.fields.clone(),
            Self::Plan(plan) => match &**plan {
                Plan::Array { cells, .. } | Plan::Fields { cells, .. } => cells.clone(),
                Plan::Calls { calls, .. } => {
                    calls.iter().flat_map(|(_, args)| args.iter().cloned()).collect()
                }
                Plan::Alias(_) => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    /// The same kind of value around other parts, as many as [`Value::parts`] gave.
    pub fn with_parts(&self, parts: Vec<Self>) -> Self {
        match self {
            Self::Seq(_) => Self::seq(parts),
            Self::Set(_) => collections::set(parts),
            Self::Multiset(entries) => {
                let counts = entries.iter().map(|(_, count)| count.clone());
                collections::multiset_of_counts(parts.into_iter().zip(counts).collect())
            }
            Self::Map(_) => collections::map(
                parts.chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect(),
            ),
            Self::Data(data) => Self::data(data.ty, data.constructor, parts),
            Self::Plan(plan) => Self::plan(plan.with_parts(parts)),
            _ => self.clone(),
        }
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Bool(truth) => Self::Bool(*truth),
            Literal::Int(number) => Self::Int(number.clone().into()),
            Literal::Real(number) => Self::real(number.clone()),
            Literal::Char(character) => Self::Char(*character),
            Literal::String(text) => Self::string(text),
            Literal::Null => Self::Null,
        }
    }
}

impl Plan {
    fn with_parts(&self, parts: Vec<Value>) -> Self {
        match self {
            Self::Array { lengths, .. } => Self::Array { lengths: lengths.clone(), cells: parts },
            Self::Fields { class, .. } => Self::Fields { class: *class, cells: parts },
            Self::Calls { class, calls } => {
                let mut parts = parts.into_iter();
                let refill = |(member, args): &(MemberId, Vec<Value>)| {
                    (*member, parts.by_ref().take(args.len()).collect())
                };
                Self::Calls { class: *class, calls: calls.iter().map(refill).collect() }
            }
            Self::Alias(_) => self.clone(),
        }
    }
}
