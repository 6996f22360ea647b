//! Method argument propagation.

use super::calls::{results, with_values};
use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::grouping::{Shape, Slot};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::Expr;
use mutator_types::Ty;

pub(crate) const MAP: Operator = Operator {
    info: OperatorInfo {
        code: "MAP",
        name: "Method argument propagation",
        rule: "A call becomes its first argument of the result's type, one for each result.",
        lesson: "If this survives, your spec holds even when this call does nothing to its \
            argument.",
        example: "\
function Clamp(v: int, hi: int): int
function Level(v: int): int { Clamp(v, 10) }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let args = code.compiled_args(site.expr);
    let first =
        |ty: &Ty| args.iter().copied().find(|arg| code.interchangeable(code.tables.ty(arg.id), ty));
    match results(code, site)[..] {
        [only] => changes.extend(first(only).and_then(|arg| code.with_part(site, arg))),
        ref several => {
            let stands_alone =
                |arg: &&Expr| code.is_typed_alone(arg) && Slot::Free.accepts(Shape::of(arg));
            let texts = several
                .iter()
                .map(|ty| first(ty).filter(stands_alone).map(|arg| code.text(arg.span)));
            changes.extend(with_values(code, site, texts));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::MAP;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &MAP,
            expect![[r#"
            { v }
        "#]],
        );
    }

    #[test]
    fn the_argument_keeps_its_grouping() {
        let source = "function G(x: int): int function F(a: int): int { 2 * G(a + 1) }";
        check(
            &MAP,
            source,
            expect![[r#"
            { 2 * (a + 1) }
        "#]],
        );
    }

    #[test]
    fn element_types_must_match() {
        let source =
            "function G(s: seq<bool>): seq<int> function F(s: seq<bool>): seq<int> { G(s) }";
        check_none(&MAP, source);
    }
}
