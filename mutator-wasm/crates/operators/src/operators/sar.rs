//! Argument swapping.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite};
use crate::grouping::{Shape, Slot};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::Edit;
use mutator_syntax::ast::Expr;

pub(crate) const SAR: Operator = Operator {
    info: OperatorInfo {
        code: "SAR",
        name: "Argument swapping",
        rule: "Two arguments of the same type change places, in a call, a datatype \
            constructor or `new`.",
        lesson: "If this survives, your spec does not depend on which argument plays which \
            part.",
        example: "\
function Pow(b: int, e: int): int
function Cube(x: int): int { Pow(x, 3) }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let args = code.compiled_args(site.expr);
    let text = |arg: &Expr| Slot::Free.fit(Shape::of(arg), code.text(arg.span));
    for (index, first) in args.iter().enumerate() {
        for second in args[index + 1..].iter().filter(|second| code.same_type(first, second)) {
            let edits = vec![
                Edit::replace(first.span, text(second)),
                Edit::replace(second.span, text(first)),
            ];
            let description =
                format!("{} and {} change places", code.quote(first.span), code.quote(second.span));
            changes.add(Change::new(site.expr.span, edits, description).at(first.span.start));
        }
        if changes.is_full() {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SAR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &SAR,
            expect![[r#"
            { Pow(3, x) }
        "#]],
        );
    }

    #[test]
    fn constructors_take_part() {
        let source =
            "class C { constructor (a: int, b: int) } method M() { var c := new C(1, 2); }";
        check(
            &SAR,
            source,
            expect![[r#"
            { var c := new C(2, 1); }
        "#]],
        );
    }

    #[test]
    fn equal_and_ghost_arguments_stay() {
        let source = "method G(a: int, b: int, ghost c: int) method M(x: int) { G(x, x, 1); }";
        check_none(&SAR, source);
    }
}
