//! Conditional operator deletion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::UnaryOp;
use mutator_types::Ty;

pub(crate) const COD: Operator = Operator {
    info: OperatorInfo {
        code: "COD",
        name: "Conditional operator deletion",
        rule: "A `!` before a boolean is dropped.",
        lesson: "If this survives, your spec accepts this condition the wrong way round.",
        example: "predicate Busy(done: bool) { !done }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    changes.extend(code.without_unary(site, UnaryOp::Not, |base| *base == Ty::Bool));
}

#[cfg(test)]
mod tests {
    use super::COD;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &COD,
            expect![[r#"
            { done }
        "#]],
        );
    }

    #[test]
    fn bit_vectors_are_left_to_lod() {
        let source = "function F(m: bv8): bv8 { !m }";
        check_none(&COD, source);
    }
}
