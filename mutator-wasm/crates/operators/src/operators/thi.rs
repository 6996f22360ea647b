//! This keyword insertion.

use crate::change::Changes;
use crate::code::{Code, ExprSite, StmtSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{MemberKind, StmtKind};

pub(crate) const THI: Operator = Operator {
    info: OperatorInfo {
        code: "THI",
        name: "This keyword insertion",
        rule: "A parameter that is named like a field gets `this.` before it.",
        lesson: "If this survives, your spec does not say that the parameter, rather than the \
            field, is used.",
        example: "\
class Tank {
  var cap: int
  method Resize(cap: int) modifies this { this.cap := cap; }
}",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let (Some(name), Some(var), Some(owner)) =
        (site.expr.as_name(), code.local(site.expr.id), code.member.owner)
    else {
        return;
    };
    let Some(id) = code.declarations.find_member(owner, name) else { return };
    let field = code.program.member(id);
    let is_field = matches!(field.kind, MemberKind::Field | MemberKind::Const) && !field.ghost;
    let has_type = code
        .declarations
        .signature(id)
        .results
        .iter()
        .all(|ty| code.interchangeable(ty, code.tables.ty(var)));
    let is_parameter = code.member.params.iter().any(|param| param.id == var);
    // Before `new;`, a field can only be copied straight into a field.
    let sets_fields = |it: &StmtSite<'a>| matches!(&it.stmt.kind, StmtKind::Assign { targets, .. } if targets.iter().all(|target| code.stored(target).is_some()));
    let is_readable = !site.scope.initializing || code.statement(site).is_some_and(sets_fields);
    if is_readable && is_field && has_type && is_parameter && !code.member.is_static() {
        changes.extend(code.with_name(site, &format!("this.{name}")));
    }
}

#[cfg(test)]
mod tests {
    use super::THI;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &THI,
            expect![[r#"
            { this.cap := this.cap; }
        "#]],
        );
    }

    #[test]
    fn the_field_must_have_the_same_type() {
        let source = "class C { var k: bool function F(k: int): int { k } }";
        check_none(&THI, source);
    }
}
