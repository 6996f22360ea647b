//! Collection update statement.

use super::updates::Collection;
use crate::change::{Change, Changes};
use crate::code::{Code, Position, Scope, StmtSite, is_open_ended};
use crate::layout::{insert_after, quote_text};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{ExprKind, Stmt, StmtKind};
use mutator_types::Ty;

pub(crate) const CUS: Operator = Operator {
    info: OperatorInfo {
        code: "CUS",
        name: "Collection update statement",
        rule: "After an assignment to a collection or one of its elements, and at the end of \
            a method for each result that is a collection, a statement is inserted that \
            overwrites the first or last element, copies another collection in scope, or \
            rebuilds the collection from its size. An array is overwritten in place.",
        lesson: "If this survives, your spec does not say what this collection contains.",
        example: "method Echo(s: seq<int>) returns (r: seq<int>) { r := s + [7]; }",
    },
    finders: &[Finder::Stmt(after_assignment), Finder::Member(at_the_end)],
};

fn after_assignment<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    let (StmtKind::Assign { targets, .. }, Position::InBlock) = (&site.stmt.kind, site.position)
    else {
        return;
    };
    for target in targets.iter().filter(|target| !code.tables.is_ghost(target.id)) {
        let whole = match &target.kind {
            ExprKind::Index { target, .. } => target,
            _ => target,
        };
        let is_variable = match &whole.kind {
            ExprKind::Member { receiver, .. } => receiver.kind == ExprKind::This,
            _ => whole.as_name().is_some_and(|name| name != "_"),
        };
        let is_unreadable = site.scope.initializing && code.local(whole.id).is_none();
        if is_variable && !is_unreadable {
            insert_updates(
                code,
                site.scope,
                site.stmt,
                (code.text(whole.span), code.tables.ty(whole.id)),
                changes,
            );
        }
    }
}

fn at_the_end(code: &Code<'_>, changes: &mut Changes) {
    let Some(last) = code.member.block().and_then(|block| block.stmts.last()) else { return };
    if matches!(last.kind, StmtKind::Return(_)) || is_open_ended(last) {
        return;
    }
    for result in code.member.results.iter().filter(|result| !result.ghost) {
        insert_updates(
            code,
            code.last_scope,
            last,
            (&result.name.text, code.tables.ty(result.id)),
            changes,
        );
    }
}

fn insert_updates(
    code: &Code<'_>,
    scope: Scope,
    after: &Stmt,
    (name, ty): (&str, &Ty),
    changes: &mut Changes,
) {
    let collection = Collection::new(code, name, ty).filter(|_| !code.must_be_tail_recursive());
    let Some(collection) = collection else { return };
    for text in collection.updates(scope) {
        let edit = insert_after(code.program, after.span, &text);
        let description = format!("{} is inserted", quote_text(&text));
        changes.add(Change::new(after.span, vec![edit], description).at(after.span.end - 1));
    }
}

#[cfg(test)]
mod tests {
    use super::CUS;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &CUS,
            expect![[r#"
            { r := s + [7]; r := r[0 := 0]; }
            { r := s + [7]; r := r[|r| - 1 := 0]; }
            { r := s + [7]; r := seq(|r|, i => i); }
            { r := s + [7]; r := s; }
        "#]],
        );
    }

    #[test]
    fn arrays() {
        let source = "method M(a: array<real>, s: seq<real>) modifies a { a[0] := 1.5; }";
        check(
            &CUS,
            source,
            expect![[r#"
            { a[0] := 1.5; a[0] := 0.0; }
            { a[0] := 1.5; a[a.Length - 1] := 0.0; }
            { a[0] := 1.5; forall i | 0 <= i < a.Length { a[i] := i as real; } }
            { a[0] := 1.5; forall i | 0 <= i < a.Length && i < |s| { a[i] := s[i]; } }
        "#]],
        );
    }

    #[test]
    fn sets_and_multisets() {
        let source = "method M(m: map<char, int>) returns (s: set<int>, t: multiset<char>) { print \
            1; }";
        check(
            &CUS,
            source,
            expect![[r#"
            { print 1; if |s| > 0 { var e :| e in s; s := s - {e} + {0}; } }
            { print 1; s := set e | e in seq(|s|, i => i); }
            { print 1; s := m.Values; }
            { print 1; if |t| > 0 { var e :| e in t; t := t - multiset{e} + multiset{'0'}; } }
            { print 1; t := multiset(seq(|t|, i => '0')); }
            { print 1; t := multiset(m.Keys); }
        "#]],
        );
    }

    #[test]
    fn maps() {
        let source = "method M(n: map<int, bool>) returns (m: map<int, bool>) { m := map[]; }";
        check(
            &CUS,
            source,
            expect![[r#"
            { m := map[]; if |m| > 0 { var e :| e in m; m := m[e := false]; } }
            { m := map[]; m := map e | e in seq(|m|, i => i) :: false; }
            { m := map[]; m := n; }
        "#]],
        );
    }

    #[test]
    fn not_on_a_field_before_new() {
        check_none(&CUS, "class C { var s: seq<int> constructor () { s := []; } }");
    }

    #[test]
    fn not_after_a_declaration() {
        let source = "method M() { var s := [1]; }";
        check_none(&CUS, source);
    }
}
