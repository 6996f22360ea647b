//! Function values.

use super::{Extent, Int, Value};
use crate::code::{Lambda, Types};
use mutator_syntax::ast::{MemberId, ModuleId};
use std::cmp::Ordering;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    Closure(Closure),
    Named {
        member: MemberId,
        instance: Option<ModuleId>,
        receiver: Value,
    },
    /// A generated input.
    Rule(Rule),
}

#[derive(Clone, Debug)]
pub struct Closure {
    /// Its identity within one run.
    pub serial: u64,
    pub lambda: Arc<Lambda>,
    pub locals: Vec<Value>,
    pub types: Types,
    pub member: Option<MemberId>,
    pub instance: Option<ModuleId>,
    pub extent: Extent,
}

/// Total functions simple enough to print as lambdas.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Constant(Value),
    /// Returns the argument at this position.
    Argument(usize),
    /// `scale * x + offset`, of the first argument.
    Linear {
        scale: i64,
        offset: i64,
    },
    IsEven,
    Above(i64),
    Sum,
    AtMost,
    Less,
    Equal,
}

impl Rule {
    pub fn apply(&self, args: &[Value]) -> Option<Value> {
        Some(match (self, args) {
            (Self::Constant(value), _) => value.clone(),
            (Self::Argument(position), _) => args.get(*position)?.clone(),
            (Self::Linear { scale, offset }, [Value::Int(x), ..]) => {
                Value::Int(x.mul(&Int::Small(*scale)).add(&Int::Small(*offset)))
            }
            (Self::IsEven, [Value::Int(x), ..]) => Value::Bool(x.wrap(1) == Int::ZERO),
            (Self::Above(limit), [Value::Int(x), ..]) => Value::Bool(*x > Int::Small(*limit)),
            (Self::Sum, [Value::Int(x), Value::Int(y), ..]) => Value::Int(x.add(y)),
            (Self::AtMost, [x, y, ..]) => Value::Bool(x <= y),
            (Self::Less, [x, y, ..]) => Value::Bool(x < y),
            (Self::Equal, [x, y, ..]) => Value::Bool(x == y),
            _ => return None,
        })
    }
}

impl Function {
    pub(super) fn extent(&self) -> Extent {
        let inner = match self {
            Self::Closure(closure) => closure.extent,
            Self::Named { receiver, .. } => Extent::around([receiver]),
            Self::Rule(_) => Extent::LEAF,
        };
        Extent { weight: 1, depth: inner.depth, has_function: true }
    }
}

impl Ord for Closure {
    fn cmp(&self, other: &Self) -> Ordering {
        self.serial.cmp(&other.serial)
    }
}

impl PartialOrd for Closure {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Closure {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Closure {}
