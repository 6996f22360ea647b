//! Polymorphic reference replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_types::Ty;

pub(crate) const PRV: Operator = Operator {
    info: OperatorInfo {
        code: "PRV",
        name: "Polymorphic reference replacement",
        rule: "Where a trait is expected, an object becomes one in scope of another class \
            with that trait.",
        lesson: "If this survives, your spec does not say which kind of object this is.",
        example: "\
trait Pet {}
class Cat extends Pet {}
class Dog extends Pet {}
method Adopt(cat: Cat, dog: Dog) returns (pet: Pet) { pet := cat; }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let wanted = site.wanted.map(|ty| code.declarations.widen(ty));
    let (Some(wanted @ Ty::Named { id: expected, .. }), Ty::Named { id: class, .. }) =
        (&wanted, code.base(site.expr))
    else {
        return;
    };
    if class == *expected || !code.reads_variable(site) {
        return;
    }
    for ty in code.types_in_reach() {
        let Ty::Named { id, nullable, .. } = *ty else { continue };
        let fits = code
            .declarations
            .as_ancestor(ty, *expected)
            .is_some_and(|seen| seen.parts().eq(wanted.parts()));
        if id != class && id != *expected && fits && (!nullable || wanted.is_nullable()) {
            changes.extend(
                code.variables_of_type(site.scope, ty)
                    .into_iter()
                    .filter_map(|name| code.with_name(site, name)),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::PRV;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &PRV,
            expect![[r#"
            { pet := dog; }
        "#]],
        );
    }

    #[test]
    fn not_where_the_class_is_expected() {
        let source = "trait T {} class A extends T {} class B extends T {} method M(a: A, b: B) \
            returns (r: A) { r := a; }";
        check_none(&PRV, source);
    }
}
