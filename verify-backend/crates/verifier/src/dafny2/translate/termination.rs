//! The `decreases` that Dafny 4 guesses from a guard which compares collections or characters.
//!
//! Dafny 2.3 guesses the same from numbers, and nothing from the rest.

use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_types::Ty;

/// What shrinks while one conjunct of the guard holds.
#[derive(Clone, Copy)]
enum Measure<'a> {
    /// `a - b`, of the given sort.
    Difference(&'a Expr, &'a Expr, Sort),
    /// The difference, whichever way round.
    Distance(&'a Expr, &'a Expr, Sort),
    /// What is compared with an empty display, and that display.
    Itself(&'a Expr, &'a Expr),
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Integer,
    Real,
    Char,
    Bag,
    Sequence,
}

struct Conjunct<'a> {
    left: &'a Expr,
    comparison: Option<(BinaryOp, &'a Expr)>,
}

impl<'a> Writer<'a> {
    /// Whether Dafny 2.3 would guess less than Dafny 4.
    pub fn needs_guess(&self, guard: &'a Expr, clauses: &[Clause]) -> bool {
        let is_new = |measure| {
            !matches!(
                measure,
                Measure::Difference(.., Sort::Integer | Sort::Real)
                    | Measure::Distance(.., Sort::Integer | Sort::Real)
            )
        };
        clauses.iter().all(|clause| clause.kind != ClauseKind::Decreases)
            && conjuncts(guard).iter().filter_map(|conjunct| self.measure(conjunct)).any(is_new)
    }

    /// Each measure counts only while the conjuncts before it hold.
    pub fn guess_decreases(&mut self, at: usize, guard: &'a Expr) {
        let (conjuncts, first_piece) = (conjuncts(guard), self.out.piece_count());
        let mut joint = "decreases";
        for (index, conjunct) in conjuncts.iter().enumerate() {
            let Some(measure) = self.measure(conjunct) else { continue };
            self.put(at, format!("{joint} (if true"));
            for earlier in &conjuncts[..index] {
                self.enclose("&& ", earlier.left, "");
                earlier
                    .comparison
                    .iter()
                    .for_each(|(op, right)| self.enclose(format!("{} ", op.text()), right, ""));
            }
            self.put(at, "then");
            self.write_measure(at, measure);
            match measure {
                Measure::Itself(_, empty) => self.enclose("else ", empty, ")"),
                Measure::Difference(.., sort) | Measure::Distance(.., sort) => {
                    self.put(at, if sort == Sort::Real { "else -1.0)" } else { "else -1)" })
                }
            }
            joint = ",";
        }
        self.out.move_origins(first_piece, at);
    }

    fn write_measure(&mut self, at: usize, measure: Measure<'a>) {
        match measure {
            Measure::Itself(collection, _) => self.enclose("", collection, ""),
            Measure::Difference(larger, smaller, sort) => {
                let (bar, cast) = match sort {
                    Sort::Bag => ("|", ""),
                    Sort::Real => ("", " as real"),
                    _ => ("", " as int"),
                };
                self.enclose(format!("({bar}"), larger, cast);
                self.enclose("- ", smaller, format!("{cast}{bar})"));
            }
            Measure::Distance(left, right, sort) => {
                if sort != Sort::Bag {
                    self.enclose("(if ", left, "");
                    self.enclose("<= ", right, " then");
                }
                self.write_measure(at, Measure::Difference(right, left, sort));
                self.put(at, if sort == Sort::Bag { "+" } else { "else" });
                self.write_measure(at, Measure::Difference(left, right, sort));
                self.put(at, if sort == Sort::Bag { "" } else { ")" });
            }
        }
    }

    fn measure(&self, conjunct: &Conjunct<'a>) -> Option<Measure<'a>> {
        use BinaryOp::{Ge, Gt, Le, Lt, Ne};
        let (left, (op, right)) = (conjunct.left, conjunct.comparison?);
        let sort = match self.resolution.base(self.scope.tables?.ty(left.id)) {
            Ty::Int | Ty::Nat | Ty::BitVector(_) => Sort::Integer,
            Ty::Real => Sort::Real,
            Ty::Char => Sort::Char,
            Ty::Collection(CollectionKind::Set | CollectionKind::Multiset, _) => Sort::Bag,
            Ty::Collection(CollectionKind::Seq, _) => Sort::Sequence,
            _ => return None,
        };
        match (op, sort) {
            (Ne, _) | (Lt | Le, Sort::Sequence) if is_empty(left) => {
                Some(Measure::Itself(right, left))
            }
            (Ne, _) if is_empty(right) => Some(Measure::Itself(left, right)),
            (_, Sort::Sequence) => None,
            (Lt | Le, _) => Some(Measure::Difference(right, left, sort)),
            (Gt | Ge, _) => Some(Measure::Difference(left, right, sort)),
            (Ne, _) => Some(Measure::Distance(left, right, sort)),
            _ => None,
        }
    }
}

fn is_empty(expr: &Expr) -> bool {
    match &expr.without_parens().kind {
        ExprKind::Display { elements, .. } => elements.is_empty(),
        ExprKind::Literal(Literal::String(text)) => text.is_empty(),
        _ => false,
    }
}

fn conjuncts(guard: &Expr) -> Vec<Conjunct<'_>> {
    match &guard.without_parens().kind {
        ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
            [left, right].into_iter().flat_map(|side| conjuncts(side)).collect()
        }
        ExprKind::Binary { op, left, right, .. } if op.precedence() == Precedence::Relation => {
            vec![Conjunct { left, comparison: Some((*op, right)) }]
        }
        ExprKind::Chain { operands, links } => {
            let pairs = operands.windows(2).zip(links);
            pairs
                .map(|(pair, (op, _))| Conjunct {
                    left: &pair[0],
                    comparison: Some((*op, &pair[1])),
                })
                .collect()
        }
        _ => vec![Conjunct { left: guard, comparison: None }],
    }
}
