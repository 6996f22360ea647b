//! Variable expression replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite, Role};
use crate::operator::{Finder, Operator, OperatorInfo};

pub(crate) const VER: Operator = Operator {
    info: OperatorInfo {
        code: "VER",
        name: "Variable expression replacement",
        rule: "A variable that is read becomes another of the same type that is in scope.",
        lesson: "If this survives, your spec cannot tell these two variables apart here.",
        example: "function Low(lo: int, hi: int): int { lo }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    if code.reads_variable(site) && site.role != Role::Receiver {
        let others = code
            .variables_for(site, site.expr.id)
            .into_iter()
            .filter(|&name| Some(name) != site.expr.as_name());
        changes.extend(others.filter_map(|name| code.with_name(site, name)));
    }
}

#[cfg(test)]
mod tests {
    use super::VER;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &VER,
            expect![[r#"
            { hi }
        "#]],
        );
    }

    #[test]
    fn scope_is_lexical() {
        let source = "const K := 1 class C { var f: int method M(a: int) { { var b := 0; } var c := \
            a; var d := 0; } }";
        check(
            &VER,
            source,
            expect![[r#"
            { { var b := 0; } var c := f; var d := 0; }
            { { var b := 0; } var c := K; var d := 0; }
        "#]],
        );
    }

    #[test]
    fn a_hidden_variable_is_not_offered() {
        let source = "function F(a: int, b: int): int { var b := true; a }";
        check_none(&VER, source);
    }

    #[test]
    fn ghosts_and_other_types_are_not_offered() {
        let source = "method M(a: int, n: nat, ghost g: int) { ghost var h := a; var b := a; }";
        check_none(&VER, source);
    }
}
