//! Expression value replacement.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite, Role};
use crate::grouping::Shape;
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::{default_value, spell};
use mutator_syntax::ast::{ExprKind, UnaryOp};
use mutator_types::Ty;

pub(crate) const EVR: Operator = Operator {
    info: OperatorInfo {
        code: "EVR",
        name: "Expression value replacement",
        rule: "An expression becomes a fixed value of its type: 0, 1, 100, -1 or -100, `true` \
            or `false`, an empty collection or array, or `null`.",
        lesson: "If this survives, your spec accepts a constant where your code computes a \
            value.",
        example: "function Size(n: nat): nat { n }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    use ExprKind::{Display, MapDisplay, NewArray, NewObject, Paren, Unary};
    let expr = site.expr;
    let is_plain = matches!(
        expr.kind,
        ExprKind::Literal(_)
            | Display { .. }
            | MapDisplay { .. }
            | Paren(_)
            | Unary { op: UnaryOp::Neg, .. }
    );
    if is_plain || !matches!(site.role, Role::Value | Role::RightSide) {
        return;
    }
    let ty = code.ty(expr.id);
    let is_new = matches!(expr.kind, NewObject { .. } | NewArray { .. });
    let values: &[&str] = match code.base(expr) {
        Ty::Int if is_natural(code, ty) => &["0", "1", "100"],
        Ty::Int => &["0", "1", "100", "-1", "-100"],
        Ty::Real => &["0.0", "1.0", "100.0", "-1.0", "-100.0"],
        Ty::BitVector(1..) => &["0", "1", "-1"],
        Ty::Bool => &["true", "false"],
        base if is_new || base.is_nullable() => &["null"],
        _ => &[],
    };
    let default = default_value(code.declarations, ty).filter(|_| values.is_empty());
    changes.extend(
        values.iter().copied().chain(default).filter_map(|value| code.with_literal(site, value)),
    );
    changes.extend(empty_array(code, site));
}

fn is_natural(code: &Code<'_>, ty: &Ty) -> bool {
    const MAX_STEPS: usize = 32;
    std::iter::successors(Some(ty.clone()), |ty| code.declarations.unfold(ty))
        .take(MAX_STEPS)
        .any(|ty| ty == Ty::Nat)
}

/// `new` is no expression, so it can only be a whole right-hand side.
fn empty_array<'a>(code: &Code<'a>, site: &ExprSite<'a>) -> Option<Change> {
    let Ty::Array { dimensions, element, .. } = code.base(site.expr) else { return None };
    let text = format!("new {}[{}]", spell(code, &element)?, vec!["0"; dimensions].join(", "));
    (site.role == Role::RightSide && code.can_lose(site.expr.span))
        .then(|| code.overwrite(site, Shape::PRIMARY, &text))
}

#[cfg(test)]
mod tests {
    use super::EVR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &EVR,
            expect![[r#"
            { 0 }
            { 1 }
            { 100 }
        "#]],
        );
    }

    #[test]
    fn an_empty_collection_needs_a_known_type() {
        let source = "method M(s: seq<int>) returns (n: int, t: seq<int>) { t := s; var u := s; }";
        check(
            &EVR,
            source,
            expect![[r#"
            { t := []; var u := s; }
        "#]],
        );
    }

    #[test]
    fn arrays_become_null_or_empty() {
        let source = "method M() returns (a: array<real>) { a := new real[2]; }";
        check(
            &EVR,
            source,
            expect![[r#"
            { a := null; }
            { a := new real[0]; }
        "#]],
        );
    }

    #[test]
    fn an_array_in_use_keeps_its_type() {
        let source = "class C { var f: int } method M() { var c := new C; c.f := 1; }";
        check_none(&EVR, source);
    }

    #[test]
    fn an_index_is_left_alone() {
        let source = "datatype D = D function F(s: seq<D>, i: int): D { s[i] }";
        check_none(&EVR, source);
    }
}
