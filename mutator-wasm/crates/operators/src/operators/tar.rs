//! Tuple access replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::ExprKind;
use mutator_types::{Target, Ty};

pub(crate) const TAR: Operator = Operator {
    info: OperatorInfo {
        code: "TAR",
        name: "Tuple access replacement",
        rule: "`t.0` reads another component of the same type.",
        lesson: "If this survives, your spec does not tell these components apart.",
        example: "function First(p: (int, bool, int)): int { p.0 }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Member { receiver, name, .. } = &site.expr.kind else { return };
    let (Some(Target::TupleField(index)), Ty::Tuple(parts)) =
        (code.tables.target(site.expr.id), code.base(receiver))
    else {
        return;
    };
    let Some(own) = parts.get(index) else { return };
    for other in
        (0..parts.len()).filter(|&other| other != index && code.interchangeable(&parts[other], own))
    {
        changes.add(code.renamed(site, name, &other.to_string()));
    }
}

#[cfg(test)]
mod tests {
    use super::TAR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &TAR,
            expect![[r#"
            { p.2 }
        "#]],
        );
    }

    #[test]
    fn other_types_are_not_offered() {
        let source = "function F(p: (int, bool)): int { p.0 }";
        check_none(&TAR, source);
    }
}
