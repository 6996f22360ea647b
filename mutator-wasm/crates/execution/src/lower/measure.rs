//! Termination measures: the written ones, and those that Dafny guesses.

use super::expr::{and, not};
use super::{Lowering, constant, local};
use crate::code::{Expr, Measure, Node, Op, THIS, Variable};
use crate::value::Value;
use mutator_syntax::ast::{
    self, BinaryOp, Clause, ClauseKind, CollectionKind, ExprKind, Literal, Member, MemberId,
    TypeDeclKind, TypeId, UnaryOp, clause_exprs,
};
use mutator_types::Ty;

/// Half-typed text can make synonyms a cycle.
const MAX_LAYERS: usize = 32;

pub(super) fn has_wildcard(clauses: &[Clause]) -> bool {
    clause_exprs(clauses, ClauseKind::Decreases).any(|expr| expr.kind == ExprKind::Wildcard)
}

/// Splits a guard as Dafny does. A part that is `false` here stands negated.
fn conjuncts<'e>(guard: &'e ast::Expr, positive: bool, found: &mut Vec<(&'e ast::Expr, bool)>) {
    let guard = guard.without_parens();
    match (&guard.kind, positive) {
        (ExprKind::Unary { op: UnaryOp::Not, operand }, _) => conjuncts(operand, !positive, found),
        (ExprKind::Binary { op: BinaryOp::And, left, right, .. }, true)
        | (ExprKind::Binary { op: BinaryOp::Or, left, right, .. }, false) => {
            conjuncts(left, positive, found);
            conjuncts(right, positive, found);
        }
        _ => found.push((guard, positive)),
    }
}

/// What Dafny makes of one conjunct of a guard.
enum Guess {
    Nothing,
    Distance(Expr),
    Unsure,
}

impl Lowering<'_> {
    fn written_measure(&mut self, clauses: &[Clause]) -> Option<Measure> {
        let first = clauses.iter().find(|clause| clause.kind == ClauseKind::Decreases)?;
        if has_wildcard(clauses) {
            return Some(Measure::Exempt);
        }
        let parts = self.clauses(clauses, ClauseKind::Decreases);
        Some(Measure::Tuple { parts, written: Some(first.span) })
    }

    /// Without a clause: what it reads, a datatype receiver, then the parameters that have an order.
    pub(super) fn member_measure(
        &mut self,
        id: MemberId,
        member: &Member,
        params: &[Variable],
    ) -> Measure {
        let is_extreme =
            ["least", "greatest", "inductive"].iter().any(|it| member.modifier(it).is_some());
        if is_extreme || member.keyword.text == "copredicate" {
            return Measure::Exempt;
        }
        if let Some(written) = self.written_measure(&member.clauses) {
            return written;
        }
        // Dafny guesses from the frame that `{:autocontracts}` adds, and counts `null` in a frame.
        let may_be_null = |frame: &ast::Expr| self.may_hold_null(self.tables.ty(frame.id));
        if self.library.program.has_automatic_contract(member)
            || clause_exprs(&member.clauses, ClauseKind::Reads).any(may_be_null)
        {
            return Measure::Unknown;
        }
        let span = member.name.span;
        let mut parts = Vec::new();
        let reads = self.frame(clause_exprs(&member.clauses, ClauseKind::Reads));
        if !reads.is_empty() {
            if !member.is_function() {
                return Measure::Unknown;
            }
            parts.push(Node::new(Op::Objects(reads), span));
        }
        match member.owner.filter(|_| !member.is_static()).map(|owner| self.library.kind(owner)) {
            None | Some(TypeDeclKind::Class) => {}
            // A member that implements a trait's gets no receiver.
            Some(TypeDeclKind::Datatype { .. })
                if self.library.resolution.overridden(id).is_none() =>
            {
                parts.push(local(THIS, span))
            }
            Some(_) => return Measure::Unknown,
        }
        for param in params {
            match self.is_ordered(&param.ty) {
                Some(true) => parts.push(local(param.slot, span)),
                Some(false) => {}
                None => return Measure::Unknown,
            }
        }
        Measure::Tuple { parts, written: None }
    }

    fn may_hold_null(&self, frame: &Ty) -> bool {
        let base = |ty: &Ty| self.library.resolution.base(ty);
        let object = match base(frame) {
            Ty::Collection(_, parts) => parts.first().map(base).unwrap_or_default(),
            single => single,
        };
        matches!(
            object,
            Ty::Object { nullable: true }
                | Ty::Array { nullable: true, .. }
                | Ty::Named { nullable: true, .. }
        )
    }

    /// Whether a parameter of this type counts in a guess, if that is certain.
    fn is_ordered(&self, ty: &Ty) -> Option<bool> {
        let (library, resolution) = (self.library, self.library.resolution);
        let layers = std::iter::successors(Some(ty.clone()), |ty| resolution.unfold(ty));
        if layers
            .take(MAX_LAYERS)
            .any(|it| matches!(it, Ty::Named { id, .. } if self.may_be_hidden(id)))
        {
            return None;
        }
        Some(match resolution.base(ty) {
            Ty::Unknown => return None,
            Ty::Param(_)
            | Ty::Arrow { .. }
            | Ty::Collection(CollectionKind::InfiniteSet | CollectionKind::InfiniteMap, _) => false,
            Ty::Named { id, nullable, .. } => match library.kind(id) {
                TypeDeclKind::Abstract
                    if resolution.is_refined(library.program.type_decl(id).module) =>
                {
                    return None;
                }
                TypeDeclKind::Abstract => false,
                TypeDeclKind::Datatype { coinductive, .. } => !coinductive,
                // It counts only if it is a reference, and two references differ only by `null`.
                TypeDeclKind::Trait => nullable,
                _ => true,
            },
            _ => true,
        })
    }

    /// An export set can hide what a type is, and Dafny then finds no order in it.
    fn may_be_hidden(&self, id: TypeId) -> bool {
        let module = self.library.program.type_decl(id).module;
        module != self.module && self.library.has_exports(module)
    }

    /// A variable's inferred type does not tell whether it came from a hidden one.
    fn may_hide_a_number(&self) -> bool {
        let is_number = |id: &TypeId| {
            let ty = Ty::Named { id: *id, args: Vec::new(), nullable: false };
            self.library.resolution.base(&ty) == Ty::Int
        };
        let types = (0..self.library.program.types.len()).map(TypeId);
        types.filter(|id| self.may_be_hidden(*id)).any(|id| is_number(&id))
    }

    /// Without a clause Dafny takes one distance per comparison among the guard's conjuncts. Each
    /// counts while the conjuncts before it hold, and is -1 otherwise.
    pub(super) fn loop_measure(
        &mut self,
        clauses: &[Clause],
        guard: Option<&ast::Expr>,
    ) -> Measure {
        if let Some(written) = self.written_measure(clauses) {
            return written;
        }
        if self.may_diverge {
            return Measure::Exempt;
        }
        let Some(guard) = guard else { return Measure::Unknown };
        let mut found = Vec::new();
        conjuncts(guard, true, &mut found);
        let (mut parts, mut earlier) = (Vec::new(), None::<Expr>);
        for (conjunct, positive) in found {
            let span = conjunct.span;
            match (self.guess(conjunct, positive), &earlier) {
                (Guess::Unsure, _) => return Measure::Unknown,
                (Guess::Nothing, _) => {}
                (Guess::Distance(distance), None) => parts.push(distance),
                (Guess::Distance(distance), Some(earlier)) => {
                    let neutral = constant(Value::int(-1), span);
                    parts.push(Node::new(Op::If(earlier.clone(), distance, neutral), span));
                }
            }
            let lowered = self.expr(conjunct);
            earlier = earlier
                .into_iter()
                .chain([if positive { lowered } else { not(lowered) }])
                .reduce(and);
        }
        Measure::Tuple { parts, written: None }
    }

    fn guess(&mut self, conjunct: &ast::Expr, positive: bool) -> Guess {
        use BinaryOp::{Ge, Gt, Le, Lt, Ne};
        let (op, left, right) = match &conjunct.kind {
            ExprKind::Binary { op: op @ (Lt | Le | Gt | Ge | Ne), left, right, .. } if positive => {
                (op, left, right)
            }
            // Dafny may turn a negated comparison round, and guess from that.
            ExprKind::Binary { .. } if !positive => return Guess::Unsure,
            ExprKind::Binary { .. }
            | ExprKind::Name { .. }
            | ExprKind::Literal(Literal::Bool(_)) => return Guess::Nothing,
            _ => return Guess::Unsure,
        };
        let is_integer = |side| matches!(self.base_type(side), Ty::Int | Ty::Nat);
        if !is_integer(left) || !is_integer(right) || (*op == Ne && self.may_hide_a_number()) {
            return Guess::Unsure;
        }
        let (left, right) = (self.expr(left), self.expr(right));
        let node = |op| Node::new(op, conjunct.span);
        let minus = |from: &Expr, by: &Expr| {
            node(Op::Arithmetic(BinaryOp::Sub, None, from.clone(), by.clone()))
        };
        let (up, down) = (minus(&right, &left), minus(&left, &right));
        Guess::Distance(match op {
            Lt | Le => up,
            Gt | Ge => down,
            _ => node(Op::If(node(Op::Relation(Le, left, right)), up, down)),
        })
    }
}
