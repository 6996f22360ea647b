//! Method-variable replacement.

use super::calls::{results, with_values};
use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::StmtKind;

pub(crate) const MVR: Operator = Operator {
    info: OperatorInfo {
        code: "MVR",
        name: "Method-variable replacement",
        rule: "A call or member access becomes a variable of its type that is in scope, one \
            for each result.",
        lesson: "If this survives, your spec accepts a value that was already at hand in place \
            of this call.",
        example: "\
function Size(s: string): int
function Width(s: string, margin: int): int { Size(s) }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    match results(code, site)[..] {
        [_] => {
            let own = receiver_name(code, site);
            let others = code
                .variables_for(site, site.expr.id)
                .into_iter()
                .filter(|&name| Some(name) != own);
            changes.extend(others.filter_map(|name| code.with_name(site, name)));
        }
        ref several => {
            let firsts =
                several.iter().map(|ty| code.variables_of_type(site.scope, ty).first().copied());
            changes.extend(with_values(code, site, firsts));
        }
    }
}

/// The `x` of `x := …`, since `x := x` is no more than deleting the statement.
fn receiver_name<'a>(code: &Code<'a>, site: &ExprSite<'a>) -> Option<&'a str> {
    match &code.statement(site)?.stmt.kind {
        StmtKind::Assign { targets, .. } if targets.len() == 1 => targets[0].as_name(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::MVR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &MVR,
            expect![[r#"
            { margin }
        "#]],
        );
    }

    #[test]
    fn one_variable_for_each_result() {
        let source = "method Two() returns (n: int, b: bool) method M(k: int, ok: bool) { var x, y \
            := Two(); }";
        check(
            &MVR,
            source,
            expect![[r#"
            { var x, y := k, ok; }
        "#]],
        );
    }

    #[test]
    fn nothing_is_assigned_to_itself() {
        let source = "function G(): int method M(ghost g: int) returns (x: int) { x := G(); }";
        check_none(&MVR, source);
    }
}
