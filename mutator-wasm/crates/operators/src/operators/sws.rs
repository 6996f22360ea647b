//! Statement swapping.

use super::effects::Effects;
use crate::change::{Change, Changes};
use crate::code::{Code, Position, StmtSite, is_open_ended};
use crate::layout::{insert_after, insert_before, remove};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{Stmt, StmtKind};

pub(crate) const SWS: Operator = Operator {
    info: OperatorInfo {
        code: "SWS",
        name: "Statement swapping",
        rule: "Two adjacent statements change places, if one writes what the other reads or \
            writes, or one of them jumps.",
        lesson: "If this survives, your spec does not depend on the order of these statements.",
        example: "method Take(k: int) returns (x: int, y: int) { x := k; y := x; }",
    },
    finders: &[Finder::Stmt(find)],
};

fn find<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    let (Some(first), second) = (site.earlier.last(), site.stmt) else { return };
    if site.position != Position::InBlock || !is_movable(code, first) || !is_movable(code, second) {
        return;
    }
    let (before, after) = (Effects::of(code, first), Effects::of(code, second));
    let names_a_declaration = |user: &Stmt, declarer: &'a Stmt| {
        let declared = declared_names(code, declarer);
        !declared.is_empty() && code.program.words(user.span).any(|word| declared.contains(&word))
    };
    if !before.interferes_with(&after)
        || (code.must_be_tail_recursive()
            && code.program.words(second.span).any(|word| word == code.member.name.text))
        || before.gives_a_type_to(code, &after)
        || names_a_declaration(second, first)
        || names_a_declaration(first, second)
    {
        return;
    }
    // The shorter statement moves, so that the diff is small and loops keep their lines.
    let program = code.program;
    let edits = if is_open_ended(second) || second.span.len() <= first.span.len() {
        let text = code.text(second.span);
        let text = if is_open_ended(second) { format!("{{ {text} }}") } else { text.to_owned() };
        vec![insert_before(program, first.span, &text), remove(program, second.span)]
    } else {
        vec![remove(program, first.span), insert_after(program, second.span, code.text(first.span))]
    };
    let description =
        format!("{} and {} change places", code.quote(first.span), code.quote(second.span));
    changes.add(Change::new(first.span.to(second.span), edits, description));
}

fn is_movable(code: &Code<'_>, stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Print(_) | StmtKind::Opaque { .. } | StmtKind::Other => false,
        StmtKind::Labeled { stmt: inner, .. } => is_movable(code, inner),
        StmtKind::While { .. } | StmtKind::For(_) | StmtKind::Modify { .. }
            if is_open_ended(stmt) =>
        {
            false
        }
        _ => code.has_effect(std::slice::from_ref(stmt)),
    }
}

pub(super) fn declared_names<'a>(code: &Code<'a>, stmt: &'a Stmt) -> Vec<&'a str> {
    match &stmt.kind {
        StmtKind::VarDecl { vars, .. } => vars.iter().map(|var| var.name.text.as_str()).collect(),
        StmtKind::VarPattern { pattern, .. } => {
            code.pattern_variables(pattern).iter().map(|var| var.name.text.as_str()).collect()
        }
        StmtKind::Labeled { labels, .. } => {
            labels.iter().map(|label| label.text.as_str()).collect()
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::SWS;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &SWS,
            expect![[r#"
            { y := x; x := k; }
        "#]],
        );
    }

    #[test]
    fn arrays_may_be_the_same() {
        let source = "method M(a: array<int>, b: array<int>) returns (x: int) modifies a { a[0] := \
            1; x := b[0]; }";
        check(
            &SWS,
            source,
            expect![[r#"
            { x := b[0]; a[0] := 1; }
        "#]],
        );
    }

    #[test]
    fn a_match_does_not_take_in_its_neighbour() {
        let source = "method M(k: int) returns (x: int) { x := 1; match k case 0 => x := 2; case _ \
            => }";
        check(
            &SWS,
            source,
            expect![[r#"
            { { match k case 0 => x := 2; case _ => } x := 1; }
        "#]],
        );
    }

    #[test]
    fn independent_statements_stay() {
        let source = "method M() returns (x: int, y: int) { x := 1; y := 2; }";
        check_none(&SWS, source);
    }

    #[test]
    fn a_declaration_stays_above_a_use_in_a_specification() {
        let source = "method M(n: nat) returns (x: int) { var k := x; while x < n invariant k <= k { \
            x := x + 1; } }";
        check_none(&SWS, source);
    }
}
