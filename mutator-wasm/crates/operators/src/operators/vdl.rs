//! Variable deletion.

use super::vanishing::{Uses, Vanishing};
use crate::change::{Change, Changes};
use crate::code::Code;
use crate::layout::quote_text;
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::Edit;
use mutator_syntax::ast::{MemberId, MemberKind, StmtKind};
use mutator_types::Target;
use std::collections::{BTreeMap, HashSet};

pub(crate) const VDL: Operator = Operator {
    info: OperatorInfo {
        code: "VDL",
        name: "Variable deletion",
        rule: "A local variable goes with all its uses, and with whatever cannot do without \
            them. A constant loses its uses. A variable that a specification mentions \
            stays.",
        lesson: "If this survives, your spec holds without anything that this variable \
            contributes.",
        example: "method Pad(x: int) returns (y: int) { var d := 2; y := x + d; }",
    },
    finders: &[Finder::Member(locals), Finder::Program(constants)],
};

fn locals(code: &Code<'_>, changes: &mut Changes) {
    let uses = Uses::of(code);
    for site in &code.stmts {
        let StmtKind::VarDecl { vars, .. } = &site.stmt.kind else { continue };
        for var in vars.iter().filter(|var| !code.tables.is_ghost(var.id) && var.name.text != "_") {
            if changes.is_full() {
                return;
            }
            let edits = Vanishing::new(code, &uses).without(Target::Local(var.id));
            changes.extend(
                edits.map(|edits| Change::new(site.stmt.span, edits, description(&var.name.text))),
            );
        }
    }
}

/// The declaration stays: unused, it does nothing, and every member keeps its name.
fn constants(codes: &[Code<'_>], changes: &mut Changes) {
    let Some(first) = codes.first() else { return };
    let uses: Vec<Uses> = codes.iter().map(Uses::of).collect();
    let mut users: BTreeMap<MemberId, Vec<usize>> = BTreeMap::new();
    for (index, uses) in uses.iter().enumerate() {
        uses.members().for_each(|id| users.entry(id).or_default().push(index));
    }
    let mutated: HashSet<MemberId> = codes.iter().map(|code| code.id).collect();
    for (id, users) in users {
        let constant = first.program.member(id);
        let is_used_elsewhere = || first.context.readers(id).any(|it| !mutated.contains(&it));
        if constant.kind != MemberKind::Const || is_used_elsewhere() {
            continue;
        }
        let in_user = |&index: &usize| {
            Vanishing::new(&codes[index], &uses[index]).without(Target::Member(id))
        };
        let edits =
            users.iter().map(in_user).collect::<Option<Vec<_>>>().unwrap_or_default().concat();
        if let Some(span) = edits.first().map(Edit::span) {
            changes.add(Change::new(span, edits, description(&constant.name.text)));
        }
    }
}

fn description(name: &str) -> String {
    format!("{} is deleted wherever it is used", quote_text(name))
}

#[cfg(test)]
mod tests {
    use super::VDL;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &VDL,
            expect![[r#"
            { y := x; }
        "#]],
        );
    }

    #[test]
    fn what_depends_on_it_goes_too() {
        let source = "method M(x: int) returns (s: seq<int>) { var a, b := 1, 2; var c := -a; s := \
            [x, c]; if 0 < c < b { print a, b; } }";
        check(
            &VDL,
            source,
            expect![[r#"
            { var b := 2; s := [x]; }
            { var a := 1; var c := -a; s := [x, c]; }
            { var a, b := 1, 2; s := [x]; }
        "#]],
        );
    }

    #[test]
    fn lists_lose_one_item() {
        let source = "method M(x: int) returns (s: seq<int>) { var a, b := 1, 2; s := [a, x, b]; \
            print a, b; }";
        check(
            &VDL,
            source,
            expect![[r#"
            { var b := 2; s := [x, b]; print b; }
            { var a := 1; s := [a, x]; print a; }
        "#]],
        );
    }

    #[test]
    fn a_constant_loses_its_uses() {
        let source = "const K := 2 function F(x: int): int { x * K }";
        check(
            &VDL,
            source,
            expect![[r#"
            { x }
        "#]],
        );
    }

    #[test]
    fn a_variable_in_a_specification_stays() {
        let source = "method M(n: nat) { var i := 0; for k := 0 to n invariant 0 <= i <= n { } }";
        check_none(&VDL, source);
    }
}
