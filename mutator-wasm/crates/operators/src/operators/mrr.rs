//! Method return value replacement.

use super::calls::{results, with_values};
use crate::change::Changes;
use crate::code::{Code, ExprSite, Role, is_self_evident};
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::default_value;
use mutator_syntax::ast::StmtKind;
use mutator_types::Ty;

pub(crate) const MRR: Operator = Operator {
    info: OperatorInfo {
        code: "MRR",
        name: "Method return value replacement",
        rule: "A call or member access becomes the default value of its type, one for each \
            result.",
        lesson: "If this survives, your spec does not need what this call returns.",
        example: "\
method Divide(a: nat, b: nat) returns (q: int, ok: bool)
method Half(a: nat) returns (q: int, ok: bool) { q, ok := Divide(a, 2); }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let default = |ty: &Ty| default_value(code.declarations, ty);
    match results(code, site)[..] {
        _ if matches!(site.role, Role::Receiver | Role::Indexed) => {}
        [only] => changes.extend(default(only).and_then(|value| code.with_literal(site, value))),
        ref several => {
            let is_typed = |ty: &Ty| {
                is_self_evident(&code.declarations.widen(ty)) || has_typed_receivers(code, site)
            };
            changes.extend(with_values(
                code,
                site,
                several.iter().map(|ty| default(ty).filter(|_| is_typed(ty))),
            ));
        }
    }
}

fn has_typed_receivers<'a>(code: &Code<'a>, site: &ExprSite<'a>) -> bool {
    code.statement(site).is_some_and(|it| match &it.stmt.kind {
        StmtKind::VarDecl { vars, .. } => vars.iter().all(|var| var.ty.is_some()),
        StmtKind::Assign { targets, .. } => {
            targets.iter().all(|target| code.is_typed_alone(target))
        }
        _ => true,
    })
}

#[cfg(test)]
mod tests {
    use super::MRR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &MRR,
            expect![[r#"
            { q, ok := 0, false; }
        "#]],
        );
    }

    #[test]
    fn a_nested_access_has_its_own_type() {
        let source = "method M(a: array<int>) returns (b: array<int>) { b := new int[a.Length]; }";
        check(
            &MRR,
            source,
            expect![[r#"
            { b := new int[0]; }
        "#]],
        );
    }

    #[test]
    fn a_datatype_has_no_default() {
        let source = "datatype D = D function G(): D function F(): D { G() }";
        check_none(&MRR, source);
    }
}
