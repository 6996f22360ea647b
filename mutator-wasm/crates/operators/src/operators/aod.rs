//! Arithmetic operator deletion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::UnaryOp;

pub(crate) const AOD: Operator = Operator {
    info: OperatorInfo {
        code: "AOD",
        name: "Arithmetic operator deletion",
        rule: "A unary `-` is dropped.",
        lesson: "If this survives, your spec does not need this value to be negated.",
        example: "function Opposite(k: int): int { -k }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    changes.extend(code.without_unary(site, UnaryOp::Neg, |_| true));
}

#[cfg(test)]
mod tests {
    use super::AOD;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &AOD,
            expect![[r#"
            { k }
        "#]],
        );
    }

    #[test]
    fn subtraction_is_not_negation() {
        let source = "function F(k: int): int { 1 - k }";
        check_none(&AOD, source);
    }
}
