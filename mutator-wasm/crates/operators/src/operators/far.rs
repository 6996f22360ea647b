//! Field access replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite, Role};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{ExprKind, MemberKind};
use mutator_types::{Decl, Ty, bind_params};

pub(crate) const FAR: Operator = Operator {
    info: OperatorInfo {
        code: "FAR",
        name: "Field access replacement",
        rule: "`x.f` reads another field of the same type.",
        lesson: "If this survives, your spec does not tell these fields apart.",
        example: "\
class Box { var w: int var h: int }
method Width(box: Box) returns (r: int) { r := box.w; }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let (ExprKind::Member { receiver, name, .. }, Some((id, _))) =
        (&site.expr.kind, code.stored(site.expr))
    else {
        return;
    };
    let (object, own) = (code.base(receiver), code.tables.ty(site.expr.id));
    let Ty::Named { id: class, .. } = object else { return };
    let is_variable = receiver.kind == ExprKind::This
        || code.local(receiver.id).is_some()
        || code.stored(receiver).is_some();
    if site.role == Role::Target || !is_variable || !own.is_known() {
        return;
    }
    for owner in code.declarations.family(class) {
        let Some(Ty::Named { args, .. }) = code.declarations.as_ancestor(&object, owner) else {
            continue;
        };
        let instantiation = bind_params(Decl::Type(owner), &args);
        let has_type = |ty: &Ty| {
            code.declarations.canonical(&ty.substitute(&instantiation))
                == code.declarations.canonical(own)
        };
        for &other in code.program.type_decl(owner).members.iter().filter(|&&other| other != id) {
            let field = code.program.member(other);
            let is_field = matches!(field.kind, MemberKind::Field | MemberKind::Const)
                && !field.ghost
                && !field.is_static();
            if is_field
                && code.may_read(other)
                && code.declarations.is_exported(other)
                && code.declarations.signature(other).results.iter().all(has_type)
            {
                changes.add(code.renamed(site, name, &field.name.text));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::FAR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &FAR,
            expect![[r#"
            { r := box.h; }
        "#]],
        );
    }

    #[test]
    fn this_and_traits_count() {
        let source = "trait T { var a: int } class C extends T { var b: int function F(): int reads \
            this { this.b } }";
        check(
            &FAR,
            source,
            expect![[r#"
            { this.a }
        "#]],
        );
    }

    #[test]
    fn a_write_is_no_read() {
        let source = "class C { var a: int var b: int ghost var g: int } method M(c: C) modifies c { \
            c.a := 1; }";
        check_none(&FAR, source);
    }
}
