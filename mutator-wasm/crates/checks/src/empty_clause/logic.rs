//! Truth tables, for a claim that holds whatever its conditions mean.

use crate::clauses::{same_text, truth_literal};
use mutator_syntax::Program;
use mutator_syntax::ast::{BinaryOp, Expr, ExprKind, Quantifier, UnaryOp};
use mutator_types::{Tables, Ty};

const MAX_ATOMS: usize = 10;

/// A condition that the table does not look into.
#[derive(Clone, Copy)]
enum Atom<'p> {
    Less(&'p Expr, &'p Expr),
    Equal(&'p Expr, &'p Expr),
    Other(&'p Expr),
}

struct Table<'p> {
    program: &'p Program,
    tables: &'p Tables,
    atoms: Vec<Atom<'p>>,
}

/// Such as `P(x) && Q(x) ==> P(x)`, or `F(x) < 0 || F(x) >= 0`.
pub(super) fn is_tautology(program: &Program, tables: &Tables, mut claim: &Expr) -> bool {
    while let ExprKind::Quantifier { kind: Quantifier::Forall, body, .. } =
        &claim.without_parens().kind
    {
        claim = body;
    }
    let mut table = Table { program, tables, atoms: Vec::new() };
    // The first row meets every atom, since nothing is cut short.
    table.truth(claim, 0)
        && table.atoms.len() <= MAX_ATOMS
        && (1..1 << table.atoms.len()).all(|row| table.truth(claim, row))
}

impl<'p> Table<'p> {
    /// Bit `n` of `row` is the value of atom `n`.
    fn truth(&mut self, expr: &'p Expr, row: usize) -> bool {
        use BinaryOp::{And, Eq, Explies, Ge, Gt, Iff, Implies, Le, Lt, Ne, Or};
        let expr = expr.without_parens();
        let (op, left, right) = match &expr.kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => return !self.truth(operand, row),
            ExprKind::Binary { op, left, right, .. } => (*op, &**left, &**right),
            _ => return truth_literal(expr).unwrap_or_else(|| self.value(Atom::Other(expr), row)),
        };
        let is_number = matches!(self.tables.ty(left.id), Ty::Int | Ty::Nat | Ty::Real);
        match op {
            And => self.truth(left, row) & self.truth(right, row),
            Or => self.truth(left, row) | self.truth(right, row),
            Implies => !self.truth(left, row) | self.truth(right, row),
            Explies => self.truth(left, row) | !self.truth(right, row),
            Iff => self.truth(left, row) == self.truth(right, row),
            Eq | Ne => self.value(Atom::Equal(left, right), row) == (op == Eq),
            Lt | Ge if is_number => self.value(Atom::Less(left, right), row) == (op == Lt),
            Gt | Le if is_number => self.value(Atom::Less(right, left), row) == (op == Gt),
            _ => self.value(Atom::Other(expr), row),
        }
    }

    fn value(&mut self, atom: Atom<'p>, row: usize) -> bool {
        let same = |a, b| same_text(self.program, a, b);
        let is_it = |known: &Atom<'p>| match (*known, atom) {
            (Atom::Less(a, b), Atom::Less(c, d)) => same(a, c) && same(b, d),
            (Atom::Equal(a, b), Atom::Equal(c, d)) => {
                (same(a, c) && same(b, d)) || (same(a, d) && same(b, c))
            }
            (Atom::Other(a), Atom::Other(b)) => same(a, b),
            _ => false,
        };
        let position = self.atoms.iter().position(is_it).unwrap_or_else(|| {
            self.atoms.push(atom);
            self.atoms.len() - 1
        });
        position < MAX_ATOMS && row >> position & 1 == 1
    }
}
