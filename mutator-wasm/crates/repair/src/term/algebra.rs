//! Connectives and sums, built the way that a person would write them.

use super::{Op, Term};
use mutator_syntax::ast::{BinaryOp, Precedence, Quantifier};

impl Term {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts = parts.into_iter().flat_map(|it| it.conjuncts());
        let parts = parts.filter(|it| it.op != Op::Bool(true));
        parts
            .reduce(|all, it| all.binary(BinaryOp::And, &it))
            .unwrap_or(Self::new(Op::Bool(true), []))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::all([self.clone(), other.clone()])
    }

    /// `a ==> b ==> c` comes out as `a && b ==> c`.
    pub fn implies(&self, claim: &Self) -> Self {
        match claim.as_binary(BinaryOp::Implies) {
            _ if self.op == Op::Bool(true) => claim.clone(),
            Some((premise, conclusion)) => self.and(premise).implies(conclusion),
            None => self.binary(BinaryOp::Implies, claim),
        }
    }

    /// `low <= self < high`
    pub fn within(&self, low: &Self, high: &Self) -> Self {
        Self::new(Op::Chain(vec![BinaryOp::Le, BinaryOp::Lt]), [low, self, high].map(Self::clone))
    }

    pub fn conjuncts(&self) -> Vec<Self> {
        match self.as_binary(BinaryOp::And) {
            Some((left, right)) => [left.conjuncts(), right.conjuncts()].concat(),
            None => vec![self.clone()],
        }
    }

    pub fn negated(&self) -> Self {
        use BinaryOp::*;
        let opposites = [(Eq, Ne), (Lt, Ge), (Le, Gt), (In, NotIn)];
        let opposite = |op| {
            opposites.iter().find_map(|&(a, b)| [(a, b), (b, a)].into_iter().find(|it| it.0 == op))
        };
        match (&self.op, &self.args[..]) {
            (Op::Bool(truth), _) => Self::new(Op::Bool(!truth), []),
            (Op::Not, [operand]) => operand.clone(),
            (Op::Binary(And), [a, b]) => a.negated().binary(Or, &b.negated()),
            (Op::Binary(Or), [a, b]) => a.negated().and(&b.negated()),
            (Op::Binary(Implies), [a, b]) => a.and(&b.negated()),
            (Op::Binary(op), [a, b]) if opposite(*op).is_some() => {
                a.binary(opposite(*op).map_or(*op, |it| it.1), b)
            }
            (Op::Quantifier(Quantifier::Forall, binders), [body]) => {
                Self::new(Op::Quantifier(Quantifier::Exists, binders.clone()), [body.negated()])
            }
            (Op::Quantifier(Quantifier::Exists, binders), [body]) => {
                let mut parts = body.conjuncts();
                let claim = Self::all(parts.split_off(parts.len() - 1)).negated();
                let op = Op::Quantifier(Quantifier::Forall, binders.clone());
                Self::new(op, [Self::all(parts).implies(&claim)])
            }
            _ => Self::new(Op::Not, [self.clone()]),
        }
    }

    pub fn plus(&self, number: i64) -> Self {
        self.binary(BinaryOp::Add, &Self::int(number)).simplified()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.binary(BinaryOp::Sub, other).simplified()
    }

    /// The number `n` for which this is `base + n`.
    pub fn offset_from(&self, base: &Self) -> Option<i64> {
        if let Op::Int(number) = self.minus(base).op { Some(number) } else { None }
    }

    /// Folds numbers, cancels summands, and drops the bounds of a slice that cut nothing off.
    pub fn simplified(&self) -> Self {
        let term = self.with_args(Self::simplified);
        match (&term.op, &term.args[..]) {
            (Op::Binary(BinaryOp::Add | BinaryOp::Sub), _) => term.folded_sum(),
            (Op::Binary(BinaryOp::Mul), [a, b]) if a.op == Op::Int(1) => b.clone(),
            (Op::Slice { low: false, high: true }, [list, end]) if *end == list.size() => {
                list.clone()
            }
            (Op::Slice { low: false, high: true }, [list, end]) if *end == list.field("Length") => {
                list.slice(None, None)
            }
            (Op::Binary(BinaryOp::Eq | BinaryOp::Iff), [a, Self { op: Op::Bool(truth), .. }]) => {
                if *truth {
                    a.clone()
                } else {
                    a.negated()
                }
            }
            _ => term,
        }
    }

    fn summands(&self, is_added: bool, found: &mut Vec<(bool, Self)>) {
        match (&self.op, &self.args[..]) {
            (Op::Binary(op @ (BinaryOp::Add | BinaryOp::Sub)), [left, right]) => {
                left.summands(is_added, found);
                right.summands(is_added == (*op == BinaryOp::Add), found);
            }
            _ => found.push((is_added, self.clone())),
        }
    }

    /// A sum in which nothing folds or cancels stays as it is, for it may be one of collections.
    fn folded_sum(&self) -> Self {
        let (mut summands, mut kept, mut constant) = (Vec::new(), Vec::new(), 0i64);
        self.summands(true, &mut summands);
        let count = summands.len();
        for (is_added, term) in summands {
            match (&term.op, kept.iter().position(|it| *it == (!is_added, term.clone()))) {
                (Op::Int(number), _) if is_added => constant = constant.saturating_add(*number),
                (Op::Int(number), _) => constant = constant.saturating_sub(*number),
                (_, Some(opposite)) => drop(kept.remove(opposite)),
                _ => kept.push((is_added, term)),
            }
        }
        let has_negative = self.args.iter().any(|it| matches!(it.op, Op::Int(..0)));
        if kept.len() + usize::from(constant != 0) == count && !has_negative {
            return self.clone();
        }
        kept.extend((constant != 0).then(|| (constant > 0, Self::int(constant.saturating_abs()))));
        let first = match kept.iter().position(|(is_added, _)| *is_added) {
            Some(at) => kept.remove(at).1,
            None if kept.len() == usize::from(constant != 0) => return Self::int(constant),
            None => Self::new(Op::Neg, [kept.remove(0).1]),
        };
        kept.iter().fold(first, |sum, (is_added, term)| {
            sum.binary(if *is_added { BinaryOp::Add } else { BinaryOp::Sub }, term)
        })
    }

    /// Whether it compares something with itself, as `i <= i < n` does.
    pub fn repeats_itself(&self) -> bool {
        let compares = |it: &&Self| match &it.op {
            Op::Binary(op) => op.precedence() <= Precedence::Relation,
            op => matches!(op, Op::Chain(_)),
        };
        self.parts()
            .into_iter()
            .filter(compares)
            .any(|it| it.args.windows(2).any(|it| it[0] == it[1]))
    }

    /// Whether Dafny can find a trigger for each bound variable. Without one it warns.
    pub fn has_triggers(&self) -> bool {
        let triggers = |part: &&Self, variable: &Self| match part.op {
            Op::Index | Op::Call(_) | Op::Field(_) | Op::Slice { .. } => {
                part.args.contains(variable)
            }
            Op::Binary(BinaryOp::In | BinaryOp::NotIn) => part.args[0] == *variable,
            _ => false,
        };
        self.parts().iter().filter(|it| matches!(it.op, Op::Quantifier(..))).all(|quantifier| {
            let mut variables = quantifier.binders().iter().map(|it| Self::name(&it.name));
            variables.all(|it| quantifier.parts().iter().any(|part| triggers(part, &it)))
        })
    }
}
