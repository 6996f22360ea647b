//! The types of variables, and what names refer to.

use crate::{errors, resolved};
use mutator_syntax::ast::{MemberId, StmtKind};
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::{Target, Ty};

/// The base type of `it` in the last member, and the narrower type that Dafny may infer.
fn type_of_it(source: &str) -> (Ty, Option<Ty>) {
    assert_eq!(errors(source), [""; 0], "{source}");
    let (program, resolution) = resolved(source);
    let id = MemberId(program.members.len() - 1);
    let mut found = None;
    walk_member(program.member(id), |node| {
        if let Node::Stmt(stmt) = node
            && let StmtKind::VarDecl { vars, .. } = &stmt.kind
        {
            found = found.or(vars.iter().find(|var| var.name.text == "it").map(|var| var.id));
        }
        true
    });
    let (tables, var) = (resolution.member(id), found.unwrap());
    (resolution.base(tables.ty(var)), tables.narrower(var).cloned())
}

#[test]
fn variables_get_their_types_from_values_and_uses() {
    let before = "
        newtype Small = x | 0 <= x < 9  type Names = seq<string>  const Half := 0.5
        datatype Maybe<T> = None | Some(value: T)  function Same<T>(x: T): T { x }
        trait Named<T> { const name: T }  class Town extends Named<char> {}";
    for (body, ty) in [
        ("var it := 1; b := it;", Ty::BitVector(8)),
        ("var it := Half * 2.0;", Ty::Real),
        ("var it := 1 as Small;", Ty::Int),
        ("var it := []; it := it + [true];", Ty::seq(Ty::Bool)),
        ("var it := names[0];", Ty::string()),
        ("var it := Same(Some('a')).value;", Ty::Char),
        ("var it := town.name;", Ty::Char),
        ("var it := set k | k in names :: |k|;", Ty::set(Ty::Int)),
        ("var it := seq(3, i => (i, b).1);", Ty::seq(Ty::BitVector(8))),
        ("var it := match Some(1.0) case Some(v) => v case None => 0.0;", Ty::Real),
    ] {
        let source =
            format!("{before} method M(names: Names, town: Town) returns (b: bv8) {{ {body} }}");
        assert_eq!(type_of_it(&source).0, ty, "{body}");
    }
}

#[test]
fn an_inferred_nat_is_kept_apart_from_a_written_one() {
    let of = |body: &str| type_of_it(&format!("method M(n: nat) {{ {body} }}"));
    assert_eq!(of("var it := n; it := it - 1;"), (Ty::Int, Some(Ty::Nat)));
    assert_eq!(of("var it := n + 1;"), (Ty::Int, None));
    assert_eq!(of("var it := 0; M(it);"), (Ty::Int, None));
}

#[test]
fn names_resolve_through_modules() {
    let (program, resolution) = resolved(
        "module Far { module Deep { function F(): int } }
         abstract module Base { import opened Far.Deep  function G(): int }
         module Near refines Base { import D = Far.Deep  function H(): int { F() + D.F() + G() } }",
    );
    let mut called = Vec::new();
    walk_member(&program.members[2], |node| {
        if let Node::Expr(expr) = node
            && program.text(expr.span).ends_with("()")
        {
            called.extend(resolution.member(MemberId(2)).target(expr.id));
        }
        true
    });
    assert_eq!(called, [0, 0, 1].map(|id| Target::Member(MemberId(id))));
}
