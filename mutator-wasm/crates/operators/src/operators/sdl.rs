//! Statement deletion.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite, Position, StmtSite};
use crate::layout::remove;
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::default_value;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{Body, ExprKind, MemberKind, NodeId, Pattern, PatternKind, StmtKind};
use mutator_types::Ty;
use std::collections::HashSet;

pub(crate) const SDL: Operator = Operator {
    info: OperatorInfo {
        code: "SDL",
        name: "Statement deletion",
        rule: "An assignment, call or jump is deleted, or an `if` without `else`, an `else` \
            or `else if` arm, a case, the body of a method without results, or a \
            constant's value. A result's first assignment stays.",
        lesson: "If this survives, nothing in your spec needs this code to run.",
        example: "method Bump(k: int) returns (r: int) { r := k; r := r + 1; }",
    },
    finders: &[Finder::Member(in_member), Finder::Expr(in_expression)],
};

fn in_member(code: &Code<'_>, changes: &mut Changes) {
    let mut unassigned: HashSet<NodeId> =
        code.member.results.iter().filter(|it| !it.ghost).map(|it| it.id).collect();
    for site in &code.stmts {
        // Without these a result would be left unset, which Dafny refuses whatever the spec says.
        let is_needed = match &site.stmt.kind {
            StmtKind::Assign { targets, .. } => {
                targets
                    .iter()
                    .filter_map(|target| code.local(target.id))
                    .filter(|var| unassigned.remove(var))
                    .count()
                    > 0
            }
            StmtKind::Return(_) => !unassigned.is_empty(),
            _ => false,
        };
        if !is_needed {
            changes
                .extend(deletable(code, site).into_iter().filter_map(|span| code.deletion(span)));
        }
    }
    changes.extend(whole_body(code));
}

fn deletable<'a>(code: &Code<'a>, site: &StmtSite<'a>) -> Vec<Span> {
    let whole = code.extent(site);
    match (&site.stmt.kind, site.position) {
        (
            StmtKind::Assign { .. }
            | StmtKind::Call { .. }
            | StmtKind::Return(_)
            | StmtKind::Jump { .. },
            _,
        ) => Vec::from_iter(whole),
        (StmtKind::If { then: block, otherwise: None, .. }, _)
        | (StmtKind::Block(block), Position::Else(_)) => {
            Vec::from_iter(whole.filter(|_| code.has_effect(&block.stmts)))
        }
        (StmtKind::If { then, otherwise: Some(_), .. }, Position::Else(keyword))
            if code.has_effect(&then.stmts) =>
        {
            vec![keyword.to(then.span)]
        }
        (StmtKind::Match { cases, .. }, _) if cases.len() > 1 => {
            let with_code = cases
                .iter()
                .filter(|case| !is_default(&case.pattern) && code.has_effect(&case.body.stmts));
            with_code.map(|case| case.span).collect()
        }
        (StmtKind::WhileCase { alternatives, .. }, _) if alternatives.len() > 1 => alternatives
            .iter()
            .filter(|it| code.has_effect(&it.body.stmts))
            .map(|it| it.span)
            .collect(),
        _ => Vec::new(),
    }
}

fn whole_body(code: &Code<'_>) -> Option<Change> {
    let member = code.member;
    match member.body.as_ref()? {
        Body::Block(block) if member.results.is_empty() && code.has_effect(&block.stmts) => {
            let span = block.stmts.first()?.span.to(block.stmts.last()?.span);
            Some(
                Change::new(
                    block.span,
                    vec![remove(code.program, span)],
                    "the whole body is deleted",
                )
                .at(span.start),
            )
        }
        Body::Expr { span, .. } if member.kind == MemberKind::Const && member.ty.is_some() => {
            let ty = code.declarations.signature(code.id).results.first()?;
            // A subset type may have no value that Dafny can supply.
            let is_plain = !matches!(code.declarations.canonical(ty), Ty::Named { .. });
            default_value(code.declarations, ty).filter(|_| is_plain)?;
            Some(Change::new(*span, vec![Edit::delete(*span)], "the constant's value is deleted"))
        }
        _ => None,
    }
}

fn in_expression<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Match { cases, .. } = &site.expr.kind else { return };
    if cases.len() > 1
        && (site.wanted.is_some() || cases.iter().all(|case| code.is_typed_alone(&case.body)))
    {
        changes.extend(
            cases
                .iter()
                .filter(|case| !is_default(&case.pattern))
                .filter_map(|case| code.deletion(case.span)),
        );
    }
}

fn is_default(pattern: &Pattern) -> bool {
    matches!(&pattern.kind, PatternKind::Name(var) if var.name.text == "_")
}

#[cfg(test)]
mod tests {
    use super::SDL;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &SDL,
            expect![[r#"
            { r := k; }
        "#]],
        );
    }

    #[test]
    fn arms_and_the_whole_body() {
        let source = "method Go() method M(a: bool, b: bool) { if a { assert a; } else if b { Go(); \
            } else { return; } }";
        check(
            &SDL,
            source,
            expect![[r#"
            { }
            { if a { assert a; } else { return; } }
            { if a { assert a; } else if b { } else { return; } }
            { if a { assert a; } else if b { Go(); } }
            { if a { assert a; } else if b { Go(); } else { } }
        "#]],
        );
    }

    #[test]
    fn cases_and_constants() {
        let source =
            "const K: int := 3 function F(k: int): int { match k case 0 => 1 case _ => 2 }";
        check(
            &SDL,
            source,
            expect![[r#"

            { match k case _ => 2 }
        "#]],
        );
    }

    #[test]
    fn an_assignment_that_gives_a_type_stays() {
        let source = "method M() returns (r: int) { var x; x := true; r := 0; }";
        check_none(&SDL, source);
    }

    #[test]
    fn proofs_and_prints_stay() {
        let source = "lemma L() method M() returns (r: int) { ghost var g := 0; g := 1; L(); print \
            1; assert true; return 0; }";
        check_none(&SDL, source);
    }
}
