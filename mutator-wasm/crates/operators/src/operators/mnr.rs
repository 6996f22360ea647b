//! Method naked receiver.

use super::calls::results;
use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::ExprKind;
use mutator_types::Target;

pub(crate) const MNR: Operator = Operator {
    info: OperatorInfo {
        code: "MNR",
        name: "Method naked receiver",
        rule: "`r.M(…)` becomes `r`, where the result has the type of `r`.",
        lesson: "If this survives, your spec does not say how the result differs from the \
            receiver.",
        example: "\
datatype Text = Text(s: string) { function Trim(): Text }
function Tidy(t: Text): Text { t.Trim() }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Call { callee, .. } = &site.expr.kind else { return };
    let ExprKind::Member { receiver, .. } = &callee.kind else { return };
    let is_value =
        !matches!(code.tables.target(receiver.id), Some(Target::Type(_) | Target::Module(_)));
    if is_value && results(code, site).len() == 1 && code.same_type(receiver, site.expr) {
        changes.extend(code.with_part(site, receiver));
    }
}

#[cfg(test)]
mod tests {
    use super::MNR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &MNR,
            expect![[r#"
            { t }
        "#]],
        );
    }

    #[test]
    fn a_type_is_no_receiver() {
        let source = "datatype D = A { static function Make(): D } function F(): D { D.Make() }";
        check_none(&MNR, source);
    }
}
