//! Shift operator replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{BinaryOp, ExprKind};

pub(crate) const SOR: Operator = Operator {
    info: OperatorInfo {
        code: "SOR",
        name: "Shift operator replacement",
        rule: "`<<` and `>>` become each other.",
        lesson: "If this survives, your spec does not say which way the bits move.",
        example: "function Twice(m: bv8): bv8 { m << 1 }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let new = match site.expr.kind {
        ExprKind::Binary { op: BinaryOp::ShiftLeft, .. } => BinaryOp::ShiftRight,
        ExprKind::Binary { op: BinaryOp::ShiftRight, .. } => BinaryOp::ShiftLeft,
        _ => return,
    };
    changes.extend(code.with_operator(site, new));
}

#[cfg(test)]
mod tests {
    use super::SOR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &SOR,
            expect![[r#"
            { m >> 1 }
        "#]],
        );
    }

    #[test]
    fn type_arguments_are_no_shift() {
        let source = "method M() { var s: seq<seq<int>> := []; }";
        check_none(&SOR, source);
    }
}
