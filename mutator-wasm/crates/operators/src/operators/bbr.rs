//! Boolean-binary expression replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{BinaryOp, ExprKind, Precedence};

pub(crate) const BBR: Operator = Operator {
    info: OperatorInfo {
        code: "BBR",
        name: "Boolean-binary expression replacement",
        rule: "A comparison, or two conditions with the operator between them, becomes `true` \
            or `false`.",
        lesson: "If this survives, your spec holds whether or not this condition is tested.",
        example: "predicate Below(k: int, n: int) { k < n }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    use BinaryOp::{Disjoint, In, NotIn};
    let ExprKind::Binary { op, .. } = site.expr.kind else { return };
    if op.precedence() <= Precedence::Relation && !matches!(op, In | NotIn | Disjoint) {
        changes.extend(
            ["true", "false"].into_iter().filter_map(|value| code.with_literal(site, value)),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::BBR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &BBR,
            expect![[r#"
            { true }
            { false }
        "#]],
        );
    }

    #[test]
    fn a_chain_is_not_binary() {
        let source = "predicate P(k: int) { 0 <= k < 9 }";
        check_none(&BBR, source);
    }
}
