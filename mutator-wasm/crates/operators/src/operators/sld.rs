//! Subsequence limit deletion.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::{is_zero, measured};
use mutator_model::Edit;
use mutator_syntax::ast::{Expr, ExprKind};

pub(crate) const SLD: Operator = Operator {
    info: OperatorInfo {
        code: "SLD",
        name: "Subsequence limit deletion",
        rule: "A slice loses one of its bounds, unless that bound is already the start or the \
            end.",
        lesson: "If this survives, your spec does not say where this slice starts or ends.",
        example: "function Middle(s: string, a: nat, b: nat): string requires a <= b <= |s| { \
            s[a..b] }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Slice { target, low, high } = &site.expr.kind else { return };
    let is_end = |bound: &Expr| {
        measured(code, bound).is_some_and(|it| code.same_tokens(it.span, target.span))
    };
    let (low, high) =
        (low.as_deref().filter(|it| !is_zero(it)), high.as_deref().filter(|it| !is_end(it)));
    for bound in low.into_iter().chain(high).filter(|bound| code.can_lose(bound.span)) {
        let description = format!("the bound {} is deleted", code.quote(bound.span));
        changes.add(
            Change::new(site.expr.span, vec![Edit::delete(bound.span)], description)
                .at(bound.span.start),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::SLD;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &SLD,
            expect![[r#"
            { s[..b] }
            { s[a..] }
        "#]],
        );
    }

    #[test]
    fn the_ends_are_no_limits() {
        let source = "function F(s: string): string { s[0..|s|] }";
        check_none(&SLD, source);
    }
}
