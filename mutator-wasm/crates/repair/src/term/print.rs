//! Terms as Dafny text, with the parentheses that they need and no others.

use super::{Binder, Op, Term};
use mutator_syntax::ast::{BinaryOp, CollectionKind, Precedence, Quantifier};
use std::fmt;

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text(true))
    }
}

impl fmt::Display for Binder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.name)?;
        self.ty.iter().try_for_each(|ty| write!(out, ": {ty}"))
    }
}

fn list<T: ToString>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}

impl Term {
    fn precedence(&self) -> Precedence {
        match &self.op {
            Op::Binary(op) => op.precedence(),
            Op::Chain(_) => Precedence::Relation,
            Op::Not | Op::Neg | Op::Int(..0) => Precedence::Unary,
            Op::If | Op::Quantifier(..) | Op::SetOf(_) => Precedence::Endless,
            Op::Other { precedence, .. } => *precedence,
            _ => Precedence::Primary,
        }
    }

    /// What runs as far right as it can needs no parentheses where nothing follows it.
    fn operand(&self, is_tight: bool, is_last: bool) -> String {
        if is_tight || (is_last && self.precedence() == Precedence::Endless) {
            self.text(is_last)
        } else {
            format!("({self})")
        }
    }

    fn primary(&self) -> String {
        self.operand(self.precedence() == Precedence::Primary, false)
    }

    fn binary_text(&self, op: BinaryOp, is_last: bool) -> String {
        let (level, [left, right]) = (op.precedence(), [&self.args[0], &self.args[1]]);
        let is_same = |side: &Self| side.op == self.op;
        let (chains_left, chains_right) = match level {
            Precedence::Sum | Precedence::Product => (left.precedence() == level, false),
            Precedence::Logical => (is_same(left), is_same(right)),
            Precedence::Bitwise => (is_same(left), false),
            _ => (false, op == BinaryOp::Implies && is_same(right)),
        };
        // After `&&` or `+`, parentheses show the reader how far a quantifier or an `if` reaches.
        let may_run_on = level <= Precedence::Implication || op == BinaryOp::Eq;
        let left = left.operand(left.precedence() > level || chains_left, false);
        let right =
            right.operand(right.precedence() > level || chains_right, is_last && may_run_on);
        format!("{left} {} {right}", op.text())
    }

    fn text(&self, is_last: bool) -> String {
        let args = &self.args;
        match &self.op {
            Op::Name(name) => name.clone(),
            Op::Int(number) => number.to_string(),
            Op::Bool(truth) => truth.to_string(),
            Op::Not => format!("!{}", args[0].primary()),
            Op::Neg => format!("-{}", args[0].primary()),
            Op::Binary(op) => self.binary_text(*op, is_last),
            Op::Chain(links) => {
                let operand = |it: &Self| it.operand(it.precedence() > Precedence::Relation, false);
                let rest = links.iter().zip(&args[1..]);
                rest.fold(operand(&args[0]), |all, (op, it)| {
                    format!("{all} {} {}", op.text(), operand(it))
                })
            }
            Op::If => format!("if {} then {} else {}", args[0], args[1], args[2]),
            Op::Quantifier(Quantifier::Forall, names) => {
                format!("forall {} :: {}", list(names), args[0])
            }
            Op::Quantifier(Quantifier::Exists, names) => {
                format!("exists {} :: {}", list(names), args[0])
            }
            Op::SetOf(name) => format!("set {name} | {}", args[0]),
            Op::Index => format!("{}[{}]", args[0].primary(), list(&args[1..])),
            Op::Slice { low, high } => {
                let low = if *low { args[1].to_string() } else { String::new() };
                let high = if *high { args[args.len() - 1].to_string() } else { String::new() };
                format!("{}[{low}..{high}]", args[0].primary())
            }
            Op::Size => format!("|{}|", args[0]),
            Op::Field(name) => format!("{}.{name}", args[0].primary()),
            Op::Call(name) => format!("{name}({})", list(args)),
            Op::Display(CollectionKind::Seq) => format!("[{}]", list(args)),
            Op::Display(CollectionKind::Multiset) => format!("multiset{{{}}}", list(args)),
            Op::Display(CollectionKind::InfiniteSet) => format!("iset{{{}}}", list(args)),
            Op::Display(_) => format!("{{{}}}", list(args)),
            Op::Other { pieces, holes, .. } => {
                let rest = args.iter().zip(holes).zip(&pieces[1..]);
                rest.fold(pieces[0].clone(), |all, ((arg, hole), piece)| {
                    all + &arg.operand(arg.precedence() >= *hole, false) + piece
                })
            }
        }
    }
}
