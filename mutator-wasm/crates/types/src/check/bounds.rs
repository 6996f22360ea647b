//! Whether compiled code can enumerate a bound variable. Dafny reads the bounds off the shape of
//! the condition, and rejects the program when it finds none.

use super::Checker;
use crate::{Target, Ty};
use mutator_syntax::ast::{
    BinaryOp, CollectionKind, Expr, ExprKind, NodeId, TypeDeclKind, UnaryOp,
};
use mutator_syntax::visit::{Node, walk};

/// More variables or comparisons than this are not analysed, and count as bounded.
const MAX_ANALYSED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enumeration {
    Finite,
    /// `:|` may search all the integers.
    Endless,
}

/// A comparison that holds whenever the condition does.
struct Fact<'a> {
    op: BinaryOp,
    left: &'a Expr,
    right: &'a Expr,
    /// It and the connectives above it.
    path: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Sides {
    below: bool,
    above: bool,
}

const BOTH: Sides = Sides { below: true, above: true };
const BELOW: Sides = Sides { below: true, above: false };
const ABOVE: Sides = Sides { below: false, above: true };
const NEITHER: Sides = Sides { below: false, above: false };

impl Sides {
    fn with(self, other: Self) -> Self {
        Self { below: self.below || other.below, above: self.above || other.above }
    }

    fn flipped(self) -> Self {
        Self { below: self.above, above: self.below }
    }
}

impl<'a> Checker<'a> {
    /// Each condition comes with the truth value that it has for the values that matter.
    pub(super) fn find_bounds(
        &mut self,
        vars: &[NodeId],
        conditions: &[(&'a Expr, bool)],
        enumeration: Enumeration,
    ) -> bool {
        let mut facts = Vec::new();
        for &(condition, holds) in conditions {
            gather(condition, holds, &mut Vec::new(), &mut facts);
        }
        if self.around.ghost || vars.len().max(facts.len()) > MAX_ANALYSED {
            return true;
        }
        let mut bounds: Vec<Sides> =
            vars.iter().map(|&var| self.bounds_of_type(var, enumeration)).collect();
        loop {
            let before = bounds.clone();
            for fact in &facts {
                self.use_fact(fact, vars, &mut bounds);
            }
            if bounds == before {
                return bounds.iter().all(|&sides| sides == BOTH);
            }
        }
    }

    fn use_fact(&mut self, fact: &Fact<'a>, vars: &[NodeId], bounds: &mut [Sides]) {
        for (near, far, mirrored) in [(fact.left, fact.right, false), (fact.right, fact.left, true)]
        {
            for (index, &var) in vars.iter().enumerate() {
                let mut path = Vec::new();
                if bounds[index] == BOTH || self.mentions(far, var) {
                    continue;
                }
                let Some(negated) = self.isolate(near, var, &mut path) else { continue };
                let sides = self.bounds_from(fact.op, var, far, mirrored);
                let sides = if negated { sides.flipped() } else { sides };
                // In `i < j < n`, the upper bound of `j` serves for `i` too.
                let is_ready = |(&other, &known): (&NodeId, &Sides)| {
                    other == var
                        || known == BOTH
                        || !(self.mentions(far, other) || self.mentions(near, other))
                        || (sides != BOTH && known.with(sides) == known)
                };
                if bounds[index].with(sides) != bounds[index]
                    && vars.iter().zip(&*bounds).all(is_ready)
                {
                    bounds[index] = bounds[index].with(sides);
                    fact.path.iter().chain(&path).for_each(|&id| self.node(id).bounding = true);
                }
            }
        }
    }

    /// What `var op far` says, or `far op var` when mirrored.
    fn bounds_from(&self, op: BinaryOp, var: NodeId, far: &Expr, mirrored: bool) -> Sides {
        use CollectionKind::{InfiniteMap, InfiniteSet, Set};
        let sides = match op {
            BinaryOp::Eq => return BOTH,
            BinaryOp::In => {
                let container = self.unifier.base(self.tables.ty(far.id));
                let endless = matches!(container, Ty::Collection(InfiniteSet | InfiniteMap, _));
                return if mirrored || endless { NEITHER } else { BOTH };
            }
            BinaryOp::Lt | BinaryOp::Le => ABOVE,
            BinaryOp::Gt | BinaryOp::Ge => BELOW,
            _ => NEITHER,
        };
        let sides = if mirrored { sides.flipped() } else { sides };
        match self.unifier.base(self.tables.ty(var)) {
            Ty::Int | Ty::Pending(_) => sides,
            Ty::Collection(Set, _) if sides == ABOVE => BOTH,
            _ => NEITHER,
        }
    }

    fn bounds_of_type(&self, var: NodeId, enumeration: Enumeration) -> Sides {
        let ty = self.tables.ty(var);
        let written = self
            .declarations
            .canonical(self.unifier.narrower(ty).unwrap_or(&self.unifier.known(ty)));
        match self.unifier.base(ty) {
            Ty::Bool | Ty::Char | Ty::BitVector(_) | Ty::Unknown => BOTH,
            Ty::Int | Ty::Pending(_) if enumeration == Enumeration::Endless => BOTH,
            Ty::Int if written == Ty::Nat => BELOW,
            // The constraint of a newtype or subset type usually gives the bounds.
            Ty::Int if written != Ty::Int => BOTH,
            Ty::Named { id, .. } => match &self.program.type_decl(id).kind {
                TypeDeclKind::Datatype { constructors, .. }
                    if constructors.iter().all(|it| it.fields.is_empty()) =>
                {
                    BOTH
                }
                _ => NEITHER,
            },
            _ => NEITHER,
        }
    }

    /// Finds the variable under sums and differences, and says whether it is subtracted.
    fn isolate(&self, expr: &Expr, var: NodeId, path: &mut Vec<NodeId>) -> Option<bool> {
        path.push(expr.id);
        match &expr.kind {
            ExprKind::Paren(inner) => self.isolate(inner, var, path),
            ExprKind::Name { .. } => {
                (self.tables.target(expr.id)? == Target::Local(var)).then_some(false)
            }
            ExprKind::Binary { op: op @ (BinaryOp::Add | BinaryOp::Sub), left, right, .. } => {
                if self.mentions(right, var) {
                    let negated =
                        self.isolate(right, var, path).filter(|_| !self.mentions(left, var))?;
                    Some(negated != (*op == BinaryOp::Sub))
                } else {
                    self.isolate(left, var, path)
                }
            }
            _ => None,
        }
    }

    fn mentions(&self, expr: &Expr, var: NodeId) -> bool {
        let mut found = false;
        walk(Node::Expr(expr), &mut |node| {
            found |= matches!(node, Node::Expr(it) if self.tables.target(it.id) == Some(Target::Local(var)));
            !found
        });
        found
    }
}

fn gather<'a>(expr: &'a Expr, holds: bool, path: &mut Vec<NodeId>, facts: &mut Vec<Fact<'a>>) {
    use BinaryOp::*;
    if facts.len() > MAX_ANALYSED {
        return;
    }
    path.push(expr.id);
    match &expr.kind {
        ExprKind::Paren(inner) => gather(inner, holds, path, facts),
        ExprKind::Unary { op: UnaryOp::Not, operand } => gather(operand, !holds, path, facts),
        ExprKind::Chain { operands, links } if holds => {
            for (pair, &(op, _)) in operands.windows(2).zip(links) {
                facts.push(Fact { op, left: &pair[0], right: &pair[1], path: path.clone() });
            }
        }
        ExprKind::Binary { op, left, right, .. } => match (*op, holds) {
            (And, true) | (Or | Implies | Explies, false) => {
                gather(left, matches!(op, And | Implies), path, facts);
                gather(right, matches!(op, And | Explies), path, facts);
            }
            (op, _) => {
                let op = if holds { Some(op) } else { opposite(op) };
                facts.extend(op.map(|op| Fact { op, left, right, path: path.clone() }));
            }
        },
        _ => {}
    }
    path.pop();
}

fn opposite(op: BinaryOp) -> Option<BinaryOp> {
    use BinaryOp::*;
    [(Ne, Eq), (NotIn, In), (Lt, Ge), (Le, Gt), (Gt, Le), (Ge, Lt)]
        .into_iter()
        .find_map(|(from, to)| (from == op).then_some(to))
}
