//! Arithmetic operator replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{BinaryOp, ExprKind};
use mutator_types::Ty;

pub(crate) const AOR: Operator = Operator {
    info: OperatorInfo {
        code: "AOR",
        name: "Arithmetic operator replacement",
        rule: "`+`, `-` and `*` become each other, and `/` and `%` become any of the five, \
            where the operands have that operator.",
        lesson: "If this survives, your spec does not pin down the value that this arithmetic \
            computes.",
        example: "function Area(w: int, h: int): int { w * h }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    use BinaryOp::{Add, Div, Mod, Mul, Sub};
    let ExprKind::Binary { op, left, right, .. } = &site.expr.kind else { return };
    // A new division would be killed by its divisor check, whatever the spec says.
    let candidates: &[BinaryOp] = match op {
        Add | Sub | Mul => &[Add, Sub, Mul],
        Div | Mod => &[Add, Sub, Mul, Div, Mod],
        _ => return,
    };
    let ty = code.tables.ty(left.id);
    let is_map = matches!(code.base(left), Ty::Collection(_, args) if args.len() == 2);
    if is_map || code.tables.is_bounding(site.expr.id) || !code.same_type(left, right) {
        return;
    }
    let defined =
        candidates.iter().filter(|&new| new != op && code.declarations.has_operator(*new, ty));
    changes.extend(defined.filter_map(|&new| code.with_operator(site, new)));
}

#[cfg(test)]
mod tests {
    use super::AOR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &AOR,
            expect![[r#"
            { w + h }
            { w - h }
        "#]],
        );
    }

    #[test]
    fn keeps_the_grouping() {
        let source = "function F(a: int, b: int): int { a - b * a + 1 }";
        check(
            &AOR,
            source,
            expect![[r#"
            { a + b * a + 1 }
            { a * (b * a) + 1 }
            { a - (b + a) + 1 }
            { a - (b - a) + 1 }
            { a - b * a - 1 }
            { (a - b * a) * 1 }
        "#]],
        );
    }

    #[test]
    fn reals_have_no_remainder() {
        let source = "function F(a: real): real { a / 2.0 }";
        check(
            &AOR,
            source,
            expect![[r#"
            { a + 2.0 }
            { a - 2.0 }
            { a * 2.0 }
        "#]],
        );
    }

    #[test]
    fn sequences_only_concatenate() {
        let source = "function F(s: seq<int>): seq<int> { s + s }";
        check_none(&AOR, source);
    }
}
