//! This keyword deletion.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::ExprKind;

pub(crate) const THD: Operator = Operator {
    info: OperatorInfo {
        code: "THD",
        name: "This keyword deletion",
        rule: "`this.f` becomes `f`, where a parameter has that name.",
        lesson: "If this survives, your spec does not say that the field, rather than the \
            parameter, is used.",
        example: "\
class Tank {
  var cap: int
  function Spare(cap: int): int reads this { this.cap - cap }
}",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Member { receiver, name, .. } = &site.expr.kind else { return };
    let Some(var) =
        code.visible(site.scope, &name.text).filter(|_| receiver.kind == ExprKind::This)
    else {
        return;
    };
    let is_parameter = code.member.params.iter().any(|param| param.id == var.id && !param.ghost);
    if is_parameter && code.interchangeable(code.tables.ty(var.id), code.tables.ty(site.expr.id)) {
        changes.extend(code.with_name(site, &name.text));
    }
}

#[cfg(test)]
mod tests {
    use super::THD;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &THD,
            expect![[r#"
            { cap - cap }
        "#]],
        );
    }

    #[test]
    fn a_write_is_no_read() {
        let source = "class C { var k: int method Set(k: int) modifies this { this.k := k; } }";
        check_none(&THD, source);
    }
}
