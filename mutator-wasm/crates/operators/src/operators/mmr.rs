//! Modifier method replacement.

use super::accessors::{exchange_pairs, is_own_field};
use crate::change::Changes;
use crate::code::Code;
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{Stmt, StmtKind};
use mutator_types::may_diverge;

pub(crate) const MMR: Operator = Operator {
    info: OperatorInfo {
        code: "MMR",
        name: "Modifier method replacement",
        rule: "Two setters of one class with the same parameter types exchange their bodies. \
            A setter has no results and only assigns to fields; a constructor can be one.",
        lesson: "If this survives, your specs do not say which field each setter changes.",
        example: "\
class Box {
  var w: int
  var h: int
  method SetW(v: int) modifies this { w := v; }
  method SetH(x: int) modifies this { h := x; }
}",
    },
    finders: &[Finder::Program(find)],
};

fn find(codes: &[Code<'_>], changes: &mut Changes) {
    exchange_pairs(codes, is_setter, changes);
}

fn is_setter(code: &Code<'_>, stmts: &[&Stmt]) -> bool {
    let sets_fields = |stmt: &&Stmt| match &stmt.kind {
        StmtKind::Assign { targets, .. } => {
            !targets.is_empty() && targets.iter().all(|it| is_own_field(code, it))
        }
        _ => false,
    };
    code.member.results.is_empty() && !may_diverge(code.member) && stmts.iter().all(sets_fields)
}

#[cfg(test)]
mod tests {
    use super::MMR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &MMR,
            expect![[r#"
            { h := v; } and { w := x; }
        "#]],
        );
    }

    #[test]
    fn ghost_updates_stay() {
        let source = "class C { var w: int ghost var g: int constructor () { w := 0; g := 0; } \
            method Fill() modifies this { w := 9; g := 1; } method Bump() modifies this { w := w + 1; } }";
        check(
            &MMR,
            source,
            expect![[r#"
                { w := 9; g := 0; } and { w := 0; g := 1; }
                { w := w + 1; g := 1; } and { w := 9; }
            "#]],
        );
    }

    #[test]
    fn parameter_types_must_match() {
        let source = "class C { var w: int var b: bool method A(v: int) modifies this { w := v; } \
            method B(v: bool) modifies this { b := v; } }";
        check_none(&MMR, source);
    }
}
