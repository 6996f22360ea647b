//! Method call replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{ExprKind, MemberKind};
use mutator_types::may_diverge;

pub(crate) const MCR: Operator = Operator {
    info: OperatorInfo {
        code: "MCR",
        name: "Method call replacement",
        rule: "A call by bare name goes to another method or function of the same class or \
            module that has the same signature.",
        lesson: "If this survives, your spec cannot tell these two operations apart.",
        example: "\
function Min(a: int, b: int): int
function Max(a: int, b: int): int
function Floor(a: int): int { Max(a, 0) }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Call { callee, args, .. } = &site.expr.kind else { return };
    let (ExprKind::Name { name, .. }, Some((id, old))) = (&callee.kind, code.referent(site.expr))
    else {
        return;
    };
    // A constant that calls another function might come to depend on itself.
    if args.len() != old.params.len() || code.member.kind == MemberKind::Const {
        return;
    }
    let is_choice = |&&other: &&_| other != id && code.declarations.is_exported(other);
    for &other in code.context.callables_like(id).iter().filter(is_choice) {
        let new = code.program.member(other);
        let takes_the_arguments =
            args.iter().zip(old.params.iter().zip(&new.params)).all(|(arg, (was, is))| {
                if arg.name.is_some() { was.name.text == is.name.text } else { !is.name_only }
            });
        let breaks_tail_calls = other == code.id && code.must_be_tail_recursive();
        if takes_the_arguments
            && !breaks_tail_calls
            && code.can_name(site.scope, other)
            && (!may_diverge(new) || may_diverge(code.member))
        {
            changes.add(code.renamed(site, name, &new.name.text));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::MCR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &MCR,
            expect![[r#"
            { Min(a, 0) }
        "#]],
        );
    }

    #[test]
    fn ghosts_and_other_signatures_are_not_offered() {
        let source = "function G(a: int): int ghost function H(a: int): int function K(a: nat): int \
            method L(a: int) returns (r: int) function F(): int { G(1) }";
        check_none(&MCR, source);
    }

    #[test]
    fn a_diverging_method_is_not_offered() {
        let source = "method A() method B() decreases * method M(x: int) { A(); }";
        check_none(&MCR, source);
    }
}
