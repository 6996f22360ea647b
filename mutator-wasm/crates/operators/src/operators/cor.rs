//! Conditional operator replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{BinaryOp, ExprKind, Precedence};

pub(crate) const COR: Operator = Operator {
    info: OperatorInfo {
        code: "COR",
        name: "Conditional operator replacement",
        rule: "`&&`, `||`, `==>`, `<==` and `<==>` become each other.",
        lesson: "If this survives, your spec does not cover the case where only one of the two \
            conditions holds.",
        example: "predicate Both(p: bool, q: bool) { p && q }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    use BinaryOp::{And, Explies, Iff, Implies, Or};
    let ExprKind::Binary { op, .. } = site.expr.kind else { return };
    if op.precedence() <= Precedence::Logical && code.is_replaceable(site) {
        let others = [And, Or, Implies, Explies, Iff].into_iter().filter(|&new| new != op);
        changes.extend(others.filter_map(|new| code.with_operator(site, new)));
    }
}

#[cfg(test)]
mod tests {
    use super::COR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &COR,
            expect![[r#"
            { p || q }
            { p ==> q }
            { p <== q }
            { p <==> q }
        "#]],
        );
    }

    #[test]
    fn operators_that_do_not_mix_get_parentheses() {
        let source = "predicate P(a: bool, b: bool) { && a && b && a }";
        check(
            &COR,
            source,
            expect![[r#"
            { (a || b) && a }
            { (a ==> b) && a }
            { (a <== b) && a }
            { (a <==> b) && a }
            { (&& a && b) || a }
            { && a && b ==> a }
            { && a && b <== a }
            { && a && b <==> a }
        "#]],
        );
    }

    #[test]
    fn implications_keep_their_grouping() {
        let source = "predicate P(a: bool, b: bool) { a ==> b ==> a }";
        check(
            &COR,
            source,
            expect![[r#"
            { a && (b ==> a) }
            { a || (b ==> a) }
            { a <== (b ==> a) }
            { a <==> b ==> a }
            { a ==> b && a }
            { a ==> b || a }
            { a ==> (b <== a) }
            { a ==> (b <==> a) }
        "#]],
        );
    }

    #[test]
    fn a_compiled_quantifier_keeps_its_range() {
        let source = "predicate P(s: set<int>) { forall x :: x in s ==> x > 0 }";
        check_none(&COR, source);
    }
}
