//! Conditional block extraction.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite, Position, StmtSite, is_open_ended};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{Block, ExprKind, Guard, Stmt, StmtKind};

pub(crate) const CBE: Operator = Operator {
    info: OperatorInfo {
        code: "CBE",
        name: "Conditional block extraction",
        rule: "One branch of an `if` takes the place of the whole statement or expression, \
            with all its `else if` arms.",
        lesson: "If this survives, your spec is met by always taking this branch.",
        example: "method Abs(x: int) returns (y: int) { if x < 0 { y := -x; } else { y := x; } }",
    },
    finders: &[Finder::Expr(in_expression), Finder::Stmt(in_statement)],
};

fn in_expression<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::If { guard, then, otherwise } = &site.expr.kind else { return };
    let unbound = matches!(**guard, Guard::Expr(_)).then_some(then);
    for branch in unbound.into_iter().chain([otherwise]) {
        changes.extend(code.with_part(site, branch).map(|change| change.at(branch.span.start)));
    }
}

fn in_statement<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    if site.position != Position::InBlock || !matches!(site.stmt.kind, StmtKind::If { .. }) {
        return;
    }
    let mut next = Some(site.stmt);
    while let Some(arm) = next.take().filter(|arm| !code.tables.is_ghost_stmt(arm)) {
        match &arm.kind {
            StmtKind::If { guard, then, otherwise } => {
                if matches!(guard, Guard::Expr(_)) {
                    changes.extend(extract(code, site.stmt.span, then));
                }
                next = otherwise.as_ref().map(|(_, stmt)| &**stmt);
            }
            StmtKind::Block(block) => changes.extend(extract(code, site.stmt.span, block)),
            _ => {}
        }
    }
}

fn extract<'a>(code: &Code<'a>, whole: Span, branch: &'a Block) -> Option<Change> {
    let kept = match (branch.stmts.first(), branch.stmts.last()) {
        (Some(first), Some(last)) if !needs_braces(code, branch) => first.span.to(last.span),
        _ => branch.span,
    };
    let lost = [Span::new(whole.start, kept.start), Span::new(kept.end, whole.end)];
    let edits =
        lost.iter().filter(|span| !span.is_empty()).map(|&span| Edit::delete(span)).collect();
    let description = format!("the `if` always does {}", code.quote(kept));
    code.can_lose_all(&lost, false)
        .then(|| Change::new(whole, edits, description).at(branch.span.start))
}

fn needs_braces<'a>(code: &Code<'a>, branch: &'a Block) -> bool {
    let may_clash = |stmt: &'a Stmt| match &stmt.kind {
        StmtKind::VarDecl { vars, .. } => vars.iter().any(|var| code.shares_its_name(var)),
        StmtKind::VarPattern { .. } | StmtKind::Labeled { .. } => true,
        StmtKind::Assert { .. } => code.program.words(stmt.span).nth(2) == Some(":"),
        _ => false,
    };
    branch.stmts.iter().any(may_clash) || branch.stmts.last().is_some_and(is_open_ended)
}

#[cfg(test)]
mod tests {
    use super::CBE;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &CBE,
            expect![[r#"
            { y := -x; }
            { y := x; }
        "#]],
        );
    }

    #[test]
    fn a_declaration_that_would_clash_keeps_its_braces() {
        let source = "method M(a: bool, b: bool) { if a { var t := 1; } else if b { var u := 2; } \
            var t := 3; }";
        check(
            &CBE,
            source,
            expect![[r#"
            { { var t := 1; } var t := 3; }
            { var u := 2; var t := 3; }
        "#]],
        );
    }

    #[test]
    fn a_match_does_not_take_the_next_case() {
        let source = "function F(a: bool, k: int): int { match k case 0 => (if a then match k { case \
            _ => 1 } else 2) + 1 case _ => if a then (var x := 1; x) else 4 }";
        check(
            &CBE,
            source,
            expect![[r#"
            { match k case 0 => (match k { case _ => 1 }) + 1 case _ => if a then (var x := 1; x) else 4 }
            { match k case 0 => (2) + 1 case _ => if a then (var x := 1; x) else 4 }
            { match k case 0 => (if a then match k { case _ => 1 } else 2) + 1 case _ => (var x := 1; x) }
            { match k case 0 => (if a then match k { case _ => 1 } else 2) + 1 case _ => 4 }
        "#]],
        );
    }

    #[test]
    fn a_ghost_guard_makes_the_statement_specification() {
        let source = "method M(ghost g: bool) { if g { assert g; } }";
        check_none(&CBE, source);
    }
}
