//! Valid Dafny that the grammar alone refuses or misreads.

use mutator_syntax::ast::{MemberKind, StmtKind};
use mutator_syntax::{Program, parse};

fn read(source: &str) -> Program {
    let program = parse(source);
    assert_eq!(program.diagnostics, [], "{source}");
    program
}

#[test]
fn each_declaration_ends_where_the_next_begins() {
    for declaration in [
        "const table := map[1 := 2]",
        "const limit := size",
        "const 90 := 1",
        "const c := if var k := 1; k > 0 then 3 else 4",
        "const halves := ['\\ud83d', \"\\ud83d\\ude0e\"[0]]",
        "method M(x: int := Lemma(); 3, nameonly ghost y: int := 0)",
        "method M() ensures assert true by { var z := 0; } true",
        "method M(a: array<int>) requires assume false; true modifies a`[0], {a`Length}",
        "function F(x: int): int { if x > 0 then Lemma(x); 1 else calc { 1; 1; } 2 }",
        "function F(): int { assert Named: true; forall i | 0 <= i { Lemma(i); } 0 }",
        "iterator Walk ...",
    ] {
        let source = format!("{declaration}\n@Test\n@Fuel(2)\nmethod Next() {{ }}");
        let program = read(&source);
        assert_eq!(program.text(program.members[0].span), declaration);
        assert_eq!(program.members[1].attributes.len(), 2, "{source}");
    }
}

#[test]
fn rare_types_and_imports_are_read() {
    for source in [
        "type T(==)(0)",
        "type T<X> ... { const c := 1 }",
        "type T = n: int | assert true; 0 <= n witness assume true; 5",
        "newtype T = n: int | 0 <= n < 9\n@NativeInt8\nnewtype U = T",
        "class C { constructor 2_0() { } }",
    ] {
        assert!(!read(source).types.is_empty(), "{source}");
    }
    assert_eq!(read("import B = A`050").modules[0].imports[0].export_sets[0].text, "050");
}

#[test]
fn each_statement_stays_one_statement() {
    for statement in [
        ":- Need(x > 0, \"positive\");",
        ":- expect Check();",
        "var r: real := 0. + 1. + .5;",
        "var f: fp64 := ~0.1;",
        "var a := new I.T[4](i => 0);",
        "var o := new C.2_0(size := 1);",
        "var n: int := match nothing;",
        "var n := if i :| 0 <= i < 3 then i else 0;",
        "var n := old(assert x > 0; x) + (Lemma(); 1);",
        "ghost var {:assumption} fine := locals`x;",
        "assert P#<int>[k - 1](x) && (decreases to);",
        "label 0: while (*) { break 0; }",
        "match Lemma(x); d { case A => }",
        "return {:isolate};",
        "hide *;",
        "forall i | 0 <= i ensures P(i)",
        "while x < 3 invariant x <= 3",
        "while true ...",
    ] {
        let program = read(&format!("method M() {{ var x := 1;\n{statement}\nx := 2; }}"));
        let stmts = &program.members[0].block().unwrap().stmts;
        let texts: Vec<_> = stmts.iter().map(|stmt| program.text(stmt.span)).collect();
        assert_eq!(texts, ["var x := 1;", statement, "x := 2;"]);
        assert_eq!(stmts[1].kind == StmtKind::Other, statement.ends_with("..."), "{statement}");
    }
}

#[test]
fn automatic_contracts_declare_a_footprint_unless_the_class_has_one() {
    let fields = |source: &str| {
        let program = read(source);
        let fields = program.members.iter().filter(|it| it.kind == MemberKind::Field);
        fields.map(|it| (it.qualified_name.clone(), it.span.is_empty())).collect::<Vec<_>>()
    };
    assert_eq!(fields("class {:autocontracts} C { }"), [("C.Repr".into(), true)]);
    let own = "@AutoContracts class C { ghost var Repr: set<object> }";
    assert_eq!(fields(own), [("C.Repr".into(), false)]);
    assert_eq!(fields("class {:autocontracts false} C { }"), []);
}
