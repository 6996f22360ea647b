//! What Dafny rejects before it verifies.

use crate::errors;

const AROUND: &str = "
    method One() returns (r: int)  method Forever() decreases *
    method M(x: int, ghost g: int, s: seq<int>, b: bv8) returns (r: int, ok: bool)";

#[test]
fn each_kind_of_error_is_found() {
    for (body, message) in [
        ("r := y;", "`y` is not declared"),
        ("{ var y := 1; } r := y;", "`y` is not declared"),
        ("var y := 1; var y := 2;", "`y` is declared twice"),
        ("r := ok;", "the type does not fit here"),
        ("var t := s - s;", "the operation is not defined for this type"),
        ("var c := b & 256;", "the operation is not defined for this type"),
        ("var t := [];", "this type is not determined"),
        ("x := 1;", "this cannot be assigned to"),
        ("for i := 0 to 1 { i := 0; }", "this cannot be assigned to"),
        ("break;", "there is no loop or label to jump to from here"),
        ("while ok { if g > 0 { break; } }", "there is no loop or label to jump to from here"),
        ("return 1;", "the number of results is wrong"),
        ("r := One() + 1;", "an expression cannot call a method"),
        ("Forever();", "only a method with `decreases *` may call this one"),
        ("var h := g; r := h;", "a compiled variable cannot take a ghost value"),
        ("if g > 0 { r := 1; }", "ghost code cannot assign to a compiled variable"),
        ("ok := forall i :: i < x ==> i in s;", "a compiled variable cannot take a ghost value"),
    ] {
        let found = errors(&format!("{AROUND} {{ {body} }}"));
        assert_eq!(found.first().map(String::as_str), Some(message), "{body}");
    }
}

#[test]
fn their_legal_neighbours_pass() {
    for body in [
        "var x := true;",
        "var t := []; t := s;",
        "ghost var h := 0; if g > 0 { h := 1; }",
        "ok := forall i, j :: 0 <= i < j < |s| ==> s[i] < s[j];",
        "label Out: { break Out; }",
    ] {
        assert_eq!(errors(&format!("{AROUND} {{ {body} }}")), [""; 0], "{body}");
    }
}

#[test]
fn a_constructor_cannot_read_its_fields_before_new() {
    let of = |body: &str| {
        errors(&format!("class C {{ var n: int var all: set<C> constructor () {{ {body} }} }}"))
    };
    assert_eq!(of("n := 0; n := n + 1;"), ["`this` cannot be used before `new;`"]);
    assert_eq!(of("this.n := 0; all := {this} + all; new; n := n + 1;"), [""; 0]);
}

#[test]
fn cycles_and_doubling_types_end() {
    let doubling: String = (0..64).map(|n| format!("var v{} := (v{n}, v{n});", n + 1)).collect();
    let source = format!(
        "type A = B  type B = A  type G<T> = G<(T, T)>  trait T extends T {{}}
         module P refines Q {{}}  module Q refines P {{}}
         method M(a: A, g: G<int>, t: T, v0: int) {{ var x := a + g; {doubling} var y := t.f; }}"
    );
    assert_eq!(errors(&source), ["no member `f` is known here"]);
}

#[test]
fn names_that_dafny_declares_itself_are_known() {
    for source in [
        "class {:autocontracts} C { ghost predicate Valid() { |Repr| > 0 } }",
        "iterator Count() yields (x: int) yield ensures |xs| > 0 { x := |_new|; yield; }
         method Use() { var it := new Count(); var more := it.MoveNext(); }",
        "opaque function F(): int { 1 }  lemma L() { reveal_F(); }",
        "greatest lemma L() { if _k > 0 { } }",
        "abstract module A { class C<T> { var s: set<T>  method Add(t: T) returns (n: int) { var k := 0; } } }
         module B refines A {
           class C<T> ... { method Add... { ...; s := s + {t}; n := k; } }
           method Use(c: C<bool>) { var n := c.Add(true); }
         }",
        "class C { ghost var all: set<object>  constructor (c: C) { all := c.all + {this} + c.all; } }",
        "class C { const n: int  ghost constructor (k: int) { n := k; } }",
        "method M(ghost g: int) returns (n: int) { n :| assume n == g; modify {}; }",
    ] {
        assert_eq!(errors(source), [""; 0], "{source}");
    }
    assert_eq!(errors("class C { ghost predicate Valid() { |Repr| > 0 } }").len(), 1);
}
