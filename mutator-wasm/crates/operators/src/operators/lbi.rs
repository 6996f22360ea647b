//! Loop break insertion.

use crate::change::{Change, Changes};
use crate::code::{Code, StmtSite};
use crate::layout::insert_before;
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::Edit;
use mutator_syntax::ast::StmtKind;

pub(crate) const LBI: Operator = Operator {
    info: OperatorInfo {
        code: "LBI",
        name: "Loop break insertion",
        rule: "A `while` or `for` loop gets `break;` as its first statement.",
        lesson: "If this survives, your spec holds even when the loop does nothing.",
        example: "method Count(n: nat) returns (c: int) { c := 0; while c < n { c := c + 1; } }",
    },
    finders: &[Finder::Stmt(find)],
};

fn find<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    let body = match &site.stmt.kind {
        StmtKind::While { body, .. } => body,
        StmtKind::For(each) => &each.body,
        _ => return,
    };
    let Some(body) = body else { return };
    let edit = match body.stmts.first() {
        Some(first) => insert_before(code.program, first.span, "break;"),
        None => Edit::insert(body.span.start + 1, " break;"),
    };
    changes.add(Change::new(site.stmt.span, vec![edit], "the loop stops before its first round"));
}

#[cfg(test)]
mod tests {
    use super::LBI;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &LBI,
            expect![[r#"
            { c := 0; while c < n { break; c := c + 1; } }
        "#]],
        );
    }

    #[test]
    fn a_ghost_loop_is_specification() {
        let source = "method M(ghost n: nat) { ghost var i := 0; while i < n { i := i + 1; } }";
        check_none(&LBI, source);
    }
}
