//! Arithmetic operator insertion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::{is_integer, is_number, is_zero};
use mutator_syntax::ast::{BinaryOp, ExprKind, UnaryOp};

pub(crate) const AOI: Operator = Operator {
    info: OperatorInfo {
        code: "AOI",
        name: "Arithmetic operator insertion",
        rule: "An integer or real expression is negated, except where the sign cannot matter.",
        lesson: "If this survives, your spec does not constrain the sign of this value.",
        example: "function Next(k: int): int { k + 1 }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    if is_number(&code.base(site.expr)) && !is_zero(site.expr) && !sign_is_ignored(code, site) {
        changes.extend(code.negated(site, UnaryOp::Neg));
    }
}

/// Dafny's remainder ignores the divisor's sign, and whether it is zero ignores every sign.
fn sign_is_ignored<'a>(code: &Code<'a>, site: &ExprSite<'a>) -> bool {
    let Some(parent) = code.parent(site) else { return false };
    match &parent.expr.kind {
        ExprKind::Binary { op: BinaryOp::Mod, right, .. } => {
            right.id == site.expr.id || is_integer(right, 2) || is_tested_for_zero(code, parent)
        }
        _ => {
            matches!(site.expr.kind, ExprKind::Binary { op: BinaryOp::Mod, .. })
                && is_tested_for_zero(code, site)
        }
    }
}

fn is_tested_for_zero<'a>(code: &Code<'a>, site: &ExprSite<'a>) -> bool {
    code.parent(site).is_some_and(|parent| match &parent.expr.kind {
        ExprKind::Binary { op: BinaryOp::Eq | BinaryOp::Ne, left, right, .. } => {
            is_zero(left) || is_zero(right)
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::AOI;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &AOI,
            expect![[r#"
            { -(k + 1) }
            { -k + 1 }
            { k + -1 }
        "#]],
        );
    }

    #[test]
    fn two_signs_stay_apart() {
        let source = "function F(a: int, b: int): int { a-(b) }";
        check(
            &AOI,
            source,
            expect![[r#"
            { -(a-(b)) }
            { -a-(b) }
            { a- -(b) }
        "#]],
        );
    }

    #[test]
    fn a_tail_call_stays_one() {
        check_none(&AOI, "function {:tailrecursion} F(b: bool): int { if b then 0 else F(true) }");
    }

    #[test]
    fn divisibility_has_no_sign() {
        let source = "predicate P(a: int, b: int) { a % b == 0 }";
        check_none(&AOI, source);
    }

    #[test]
    fn a_method_call_is_no_expression() {
        let source = "method One() returns (r: int) method M() { var x := One(); }";
        check_none(&AOI, source);
    }
}
