//! Loop statement replacement.

use crate::change::{Change, Changes};
use crate::code::{Code, StmtSite};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{JumpKind, Stmt, StmtKind};
use mutator_syntax::visit::{Node, walk_member};

pub(crate) const LSR: Operator = Operator {
    info: OperatorInfo {
        code: "LSR",
        name: "Loop statement replacement",
        rule: "`break` and `continue` become each other, and `return` in a method without \
            results.",
        lesson: "If this survives, your spec does not say what the rest of the loop must do.",
        example: "method Wait(n: nat) { for i := 0 to n { break; } }",
    },
    finders: &[Finder::Stmt(find)],
};

fn find<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    let StmtKind::Jump { kind, label, depth } = &site.stmt.kind else { return };
    let span = site.stmt.span;
    let Some(keyword) = code.program.tokens_in(span).get(depth.saturating_sub(1)) else { return };
    let (old, new) =
        if *kind == JumpKind::Break { ("break", "continue") } else { ("continue", "break") };
    if label.as_ref().is_none_or(|label| labels_a_loop(code, &label.text, span)) {
        changes.add(Change::new(
            span,
            vec![Edit::replace(keyword.span, new)],
            format!("`{old}` becomes `{new}`"),
        ));
    }
    if code.member.results.is_empty() && !site.scope.initializing {
        changes.add(Change::new(
            span,
            vec![Edit::replace(span, "return;")],
            format!("`{old}` becomes `return`"),
        ));
    }
}

fn labels_a_loop(code: &Code<'_>, label: &str, jump: Span) -> bool {
    let mut found = false;
    walk_member(code.member, |node| {
        if let Node::Stmt(Stmt { kind: StmtKind::Labeled { labels, stmt }, span }) = node {
            let is_loop = matches!(
                stmt.kind,
                StmtKind::While { .. } | StmtKind::WhileCase { .. } | StmtKind::For(_)
            );
            found |= is_loop && span.covers(jump) && labels.iter().any(|name| name.text == label);
        }
        node.span().covers(jump)
    });
    found
}

#[cfg(test)]
mod tests {
    use super::LSR;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &LSR,
            expect![[r#"
            { for i := 0 to n { continue; } }
            { for i := 0 to n { return; } }
        "#]],
        );
    }

    #[test]
    fn a_block_cannot_be_continued() {
        let source = "method M() returns (r: int) { r := 0; label Out: { break Out; } }";
        check_none(&LSR, source);
    }
}
