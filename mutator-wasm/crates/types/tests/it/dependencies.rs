//! Who uses whom.

use crate::resolved;

/// The members that use `name`, directly or not, in text order.
fn users(source: &str, name: &str) -> String {
    let (program, resolution) = resolved(source);
    let id = program.member_ids().find(|&id| program.member(id).qualified_name == name).unwrap();
    let mut found = resolution.dependencies(&program).with_users(&[id]).split_off(1);
    found.sort();
    found.iter().map(|&id| &*program.member(id).qualified_name).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_namesake_is_no_user() {
    let source = "
        class A { function Size(): int { 1 } }
        class B { function Size(): int { 2 } }
        function OfA(a: A): int { a.Size() }
        function OfB(b: B): int { b.Size() }
        function Local(Size: int): int { Size }
        method Twice(a: A) { print 2 * OfA(a); }";
    assert_eq!(users(source, "A.Size"), "OfA Twice");
}

#[test]
fn text_that_the_resolver_does_not_read_still_counts() {
    for user in [
        "lemma U() { calc { F(); 1; } }",
        "lemma U() { reveal F(); }",
        "lemma U() { reveal_F(); }",
        "lemma {:fuel F, 2} U() { }",
        "lemma U() { assert forall x: int {:trigger F()} :: true; }",
        "function U(): int { assert true by { assert F() == 1; } 2 }",
        "function U(s: seq<int>): seq<seq<int>> { s[F():] }",
        "method U(x: Undeclared) { print x.F(); }",
        "type Small = x: int | x < F()  method U(x: Small) { }",
        "datatype D = D(x: int := F())  method U() { print D(); }",
    ] {
        assert_eq!(users(&format!("opaque function F(): int {{ 1 }} {user}"), "F"), "U", "{user}");
    }
}

#[test]
fn an_unread_name_reaches_only_into_imported_modules() {
    let source = "
        module A { function F(): int { 1 } }
        module Imports { import X = A  lemma L() { calc { X.F(); 1; } } }
        module Apart { function F(): int { 1 }  lemma L() { calc { F(); 1; } } }";
    assert_eq!(users(source, "A.F"), "Imports.L");
}

#[test]
fn calls_that_name_nothing_count() {
    let failure = "
        datatype R = Ok | No {
          predicate IsFailure() { No? }
          function PropagateFailure(): R { this }
        }
        method U(r: R) returns (s: R) { s := Ok; :- r; }";
    assert_eq!(users(failure, "R.IsFailure"), "U");
    let automatic = "class {:autocontracts} K { ghost predicate Valid() { true } method M() { } }";
    assert_eq!(users(automatic, "K.Valid"), "K.M");
    let unnamed = "class K { constructor() { } } type L = K
        method Makes() { var k := new L(); } method Takes(k: K) { }";
    assert_eq!(users(unnamed, "K._ctor"), "Makes");
}

#[test]
fn a_call_may_run_what_overrides_or_refines_its_callee() {
    let overriding = "
        trait T { function F(): int }
        class K extends T { function F(): int { 1 } }
        function U(t: T): int { t.F() }";
    assert_eq!(users(overriding, "K.F"), "T.F U");
    let refining = "
        abstract module A { function F(): int  function G(): int { F() } }
        module B refines A { function F(): int { 1 }  lemma L() ensures G() == 1 { } }";
    assert_eq!(users(refining, "B.F"), "A.F A.G B.L");
}
