//! Accessor method replacement.

use super::accessors::{exchange_pairs, is_own_field};
use crate::change::Changes;
use crate::code::Code;
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{Expr, Stmt, StmtKind};

pub(crate) const AMR: Operator = Operator {
    info: OperatorInfo {
        code: "AMR",
        name: "Accessor method replacement",
        rule: "Two getters of one class with the same result types exchange their bodies. A \
            getter has no parameters and only copies fields to its results.",
        lesson: "If this survives, your specs do not say which field each getter returns.",
        example: "\
class Box {
  var w: int
  var h: int
  method GetW() returns (r: int) { r := w; }
  method GetH() returns (h: int) { h := this.h; }
}",
    },
    finders: &[Finder::Program(find)],
};

fn find(codes: &[Code<'_>], changes: &mut Changes) {
    exchange_pairs(codes, is_getter, changes);
}

fn is_getter(code: &Code<'_>, stmts: &[&Stmt]) -> bool {
    let are_fields =
        |values: &[Expr]| !values.is_empty() && values.iter().all(|it| is_own_field(code, it));
    code.member.params.is_empty()
        && stmts.iter().all(|stmt| match &stmt.kind {
            StmtKind::Assign { targets, assignment } => {
                targets.iter().all(|target| code.local(target.id).is_some())
                    && are_fields(&assignment.values)
            }
            StmtKind::Return(values) => are_fields(values),
            _ => false,
        })
}

#[cfg(test)]
mod tests {
    use super::AMR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &AMR,
            expect![[r#"
            { r := this.h; } and { h := w; }
        "#]],
        );
    }

    #[test]
    fn a_method_that_computes_is_no_getter() {
        let source = "class C { var w: int method A() returns (r: int) { r := w; } method B() \
            returns (r: int) { r := w + 1; } }";
        check_none(&AMR, source);
    }
}
