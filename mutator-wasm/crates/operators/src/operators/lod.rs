//! Logical operator deletion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::UnaryOp;
use mutator_types::Ty;

pub(crate) const LOD: Operator = Operator {
    info: OperatorInfo {
        code: "LOD",
        name: "Logical operator deletion",
        rule: "A `!` before a bit-vector is dropped.",
        lesson: "If this survives, your spec does not need these bits to be inverted.",
        example: "function Invert(mask: bv8): bv8 { !mask }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    changes.extend(code.without_unary(site, UnaryOp::Not, |base| matches!(base, Ty::BitVector(_))));
}

#[cfg(test)]
mod tests {
    use super::LOD;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &LOD,
            expect![[r#"
            { mask }
        "#]],
        );
    }

    #[test]
    fn booleans_are_left_to_cod() {
        let source = "predicate P(b: bool) { !b }";
        check_none(&LOD, source);
    }
}
