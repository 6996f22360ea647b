//! Logical operator insertion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::UnaryOp;
use mutator_types::Ty;

pub(crate) const LOI: Operator = Operator {
    info: OperatorInfo {
        code: "LOI",
        name: "Logical operator insertion",
        rule: "A bit-vector expression is inverted.",
        lesson: "If this survives, your spec accepts these bits inverted.",
        example: "function Mask(m: bv8, k: bv8): bv8 { m & k }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    if matches!(code.base(site.expr), Ty::BitVector(_)) {
        changes.extend(code.negated(site, UnaryOp::Not));
    }
}

#[cfg(test)]
mod tests {
    use super::LOI;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &LOI,
            expect![[r#"
            { !(m & k) }
            { !m & k }
            { m & !k }
        "#]],
        );
    }

    #[test]
    fn integers_have_no_bits() {
        let source = "function F(k: int): int { k }";
        check_none(&LOI, source);
    }
}
