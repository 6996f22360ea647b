//! Conditional operator insertion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::UnaryOp;
use mutator_types::Ty;

pub(crate) const COI: Operator = Operator {
    info: OperatorInfo {
        code: "COI",
        name: "Conditional operator insertion",
        rule: "A boolean expression is negated.",
        lesson: "If this survives, your spec accepts the opposite decision here.",
        example: "function Pick(ok: bool): int { if ok then 1 else 2 }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    if code.base(site.expr) == Ty::Bool {
        changes.extend(code.negated(site, UnaryOp::Not));
    }
}

#[cfg(test)]
mod tests {
    use super::COI;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &COI,
            expect![[r#"
            { if !ok then 1 else 2 }
        "#]],
        );
    }

    #[test]
    fn an_endless_expression_is_enclosed() {
        let source = "predicate P(s: set<bool>) { exists x :: x in s && x }";
        check(
            &COI,
            source,
            expect![[r#"
            { !(exists x :: x in s && x) }
            { exists x :: !(x in s && x) }
            { exists x :: !(x in s) && x }
            { exists x :: !x in s && x }
            { exists x :: x in s && !x }
        "#]],
        );
    }

    #[test]
    fn no_double_negation() {
        let source = "predicate P(done: bool) { !done }";
        check_none(&COI, source);
    }
}
