//! Expressions that can be taken apart, rewritten and printed as Dafny.

mod algebra;
mod print;
mod read;

use mutator_syntax::ast::{BinaryOp, CollectionKind, Precedence, Quantifier};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub op: Op,
    pub args: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Name(String),
    Int(i64),
    Bool(bool),
    Not,
    Neg,
    Binary(BinaryOp),
    Chain(Vec<BinaryOp>),
    If,
    /// Its one argument is the body, with any range moved into it.
    Quantifier(Quantifier, Vec<Binder>),
    /// `set x | condition`
    SetOf(Binder),
    Index,
    Slice {
        low: bool,
        high: bool,
    },
    Size,
    Field(String),
    /// Also `multiset(…)` and `old(…)`.
    Call(String),
    Display(CollectionKind),
    /// Anything else: the text around its arguments, and how tightly it and each of them binds.
    Other {
        pieces: Vec<String>,
        precedence: Precedence,
        holes: Vec<Precedence>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binder {
    pub name: String,
    pub ty: Option<String>,
}

/// Each term with what takes its place.
pub type Substitution = Vec<(Term, Term)>;

const BOUND_NAMES: [&str; 9] = ["k", "j", "l", "m", "p", "q", "u", "w", "z"];

impl Term {
    pub fn new(op: Op, args: impl Into<Vec<Self>>) -> Self {
        Self { op, args: args.into() }
    }

    pub fn name(name: &str) -> Self {
        Self::new(Op::Name(name.into()), [])
    }

    pub fn int(number: i64) -> Self {
        Self::new(Op::Int(number), [])
    }

    pub fn call(function: &str, args: impl Into<Vec<Self>>) -> Self {
        Self::new(Op::Call(function.into()), args)
    }

    pub fn binary(&self, op: BinaryOp, right: &Self) -> Self {
        Self::new(Op::Binary(op), [self.clone(), right.clone()])
    }

    pub fn equals(&self, right: &Self) -> Self {
        self.binary(BinaryOp::Eq, right)
    }

    pub fn at(&self, index: &Self) -> Self {
        Self::new(Op::Index, [self.clone(), index.clone()])
    }

    pub fn field(&self, name: &str) -> Self {
        Self::new(Op::Field(name.into()), [self.clone()])
    }

    pub fn size(&self) -> Self {
        Self::new(Op::Size, [self.clone()])
    }

    pub fn old(&self) -> Self {
        Self::call("old", [self.clone()])
    }

    pub fn slice(&self, low: Option<&Self>, high: Option<&Self>) -> Self {
        let args: Vec<Self> = [Some(self), low, high].into_iter().flatten().cloned().collect();
        Self::new(Op::Slice { low: low.is_some(), high: high.is_some() }, args)
    }

    pub fn quantified(kind: Quantifier, name: &str, body: Self) -> Self {
        Self::new(Op::Quantifier(kind, vec![Binder { name: name.into(), ty: None }]), [body])
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Op::Name(name) = &self.op { Some(name) } else { None }
    }

    pub fn as_binary(&self, op: BinaryOp) -> Option<(&Self, &Self)> {
        (self.op == Op::Binary(op)).then(|| (&self.args[0], &self.args[1]))
    }

    pub fn is_old(&self) -> bool {
        matches!(&self.op, Op::Call(name) if name == "old")
    }

    pub fn is_user_call(&self) -> bool {
        matches!(&self.op, Op::Call(name) if name != "old" && name != "multiset")
    }

    pub fn binders(&self) -> &[Binder] {
        match &self.op {
            Op::Quantifier(_, binders) => binders,
            Op::SetOf(binder) => std::slice::from_ref(binder),
            _ => &[],
        }
    }

    /// Itself and every term inside it, outermost first.
    pub fn parts(&self) -> Vec<&Self> {
        let mut found = vec![self];
        found.extend(self.args.iter().flat_map(Self::parts));
        found
    }

    /// Whether `part` occurs in it, other than as a bound variable.
    pub fn mentions(&self, part: &Self) -> bool {
        self == part || (!self.hides(part) && self.args.iter().any(|arg| arg.mentions(part)))
    }

    fn hides(&self, part: &Self) -> bool {
        self.binders().iter().any(|binder| part.mentions(&Self::name(&binder.name)))
    }

    pub fn with_args(&self, change: impl FnMut(&Self) -> Self) -> Self {
        Self::new(self.op.clone(), self.args.iter().map(change).collect::<Vec<_>>())
    }

    pub fn replace(&self, from: &Self, to: &Self) -> Self {
        self.substitute(&[(from.clone(), to.clone())])
    }

    /// Makes all the replacements at once, from the inside out. A bound variable that would
    /// capture a name in a replacement is renamed.
    pub fn substitute(&self, pairs: &[(Self, Self)]) -> Self {
        let rewritten = if self.binders().is_empty() {
            self.with_args(|arg| arg.substitute(pairs))
        } else {
            let applies = |(from, _): &&(Self, Self)| !self.hides(from);
            let inner: Substitution = pairs.iter().filter(applies).cloned().collect();
            let used = inner.iter().filter(|(from, _)| self.mentions(from));
            let renamed = used.fold(self.clone(), |term, (_, to)| term.apart_from(to));
            renamed.with_args(|arg| arg.substitute(&inner))
        };
        pairs.iter().find(|(from, _)| *from == rewritten).map_or(rewritten, |(_, to)| to.clone())
    }

    /// With its own bound variables renamed where `other` uses their names.
    pub fn apart_from(&self, other: &Self) -> Self {
        let mut term = self.clone();
        for (at, binder) in self.binders().iter().enumerate() {
            let name = Self::name(&binder.name);
            let is_unused = |it: &&str| {
                let it = Self::name(it);
                !other.mentions(&it) && !term.hides(&it) && !term.parts().contains(&&it)
            };
            let Some(fresh) = BOUND_NAMES.into_iter().find(is_unused) else { continue };
            if other.mentions(&name) {
                term = term.with_args(|arg| arg.replace(&name, &Self::name(fresh)));
                match &mut term.op {
                    Op::Quantifier(_, binders) => binders[at].name = fresh.into(),
                    Op::SetOf(binder) => binder.name = fresh.into(),
                    _ => {}
                }
            }
        }
        term
    }

    /// Each way to replace a single occurrence of `from`.
    pub fn replace_one(&self, from: &Self, to: &Self) -> Vec<Self> {
        if self == from {
            return vec![to.clone()];
        }
        if !self.mentions(from) {
            return Vec::new();
        }
        let term = self.apart_from(to);
        let with_arg = |at: usize, arg: Self| {
            let mut changed = term.clone();
            changed.args[at] = arg;
            changed
        };
        let each =
            |at: usize| term.args[at].replace_one(from, to).into_iter().map(move |it| (at, it));
        (0..term.args.len()).flat_map(each).map(|(at, arg)| with_arg(at, arg)).collect()
    }
}

/// Keeps the first of each.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn term(text: &str) -> Term {
        Term::parse(text).unwrap()
    }

    #[test]
    fn printing_keeps_the_grouping() {
        for text in [
            "a - (b - c) * -d",
            "(a ==> b) ==> c ==> d",
            "(a || b) && !(c in s)",
            "(forall k :: 0 <= k < |s| ==> s[k] == old(a[k])) && b",
            "r == if x < 0 then -x else F(x, [1, 2], s[1..])",
            "|set k | 0 <= k < n && P(k)| == (x + 1) as int",
        ] {
            assert_eq!(term(text).to_string(), text);
        }
    }

    #[test]
    fn substitution_captures_nothing() {
        let clause = term("forall i :: 0 <= i < |s| ==> s[i] <= m");
        let invariant = clause.replace(&term("|s|"), &term("i"));
        assert_eq!(invariant.to_string(), "forall k :: 0 <= k < i ==> s[k] <= m");
        assert_eq!(clause.replace(&term("i"), &term("7")), clause);
    }

    #[test]
    fn negation_and_sums_come_out_plain() {
        let some = term("forall k | 0 <= k < n :: s[k] != x && k > 0").negated();
        assert_eq!(some.to_string(), "exists k :: 0 <= k < n && (s[k] == x || k <= 0)");
        assert_eq!(term("s[..|s| - 1 + 1] == t[i + 1 - i]").simplified().to_string(), "s == t[1]");
    }
}
