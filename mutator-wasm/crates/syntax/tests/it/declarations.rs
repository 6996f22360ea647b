use crate::TOUR;
use expect_test::expect;
use mutator_syntax::ast::{Body, StmtKind};
use mutator_syntax::parse;

#[test]
fn every_construct_of_the_tour_is_read() {
    let program = parse(TOUR);
    assert_eq!(program.diagnostics, []);
    let members = program.members.iter().map(|member| {
        let ghost = if member.ghost { "ghost " } else { "" };
        format!("{ghost}{:?} {}\n", member.kind, member.qualified_name)
    });
    expect![[r#"
        Function Outer.Inner.Tree.Size
        Function Outer.Inner.Shape.Area
        Field Outer.Inner.Box.w
        Field Outer.Inner.Box.h
        ghost Field Outer.Inner.Box.Repr
        Const Outer.Inner.Box.Unit
        Constructor Outer.Inner.Box._ctor
        Constructor Outer.Inner.Box.Square
        Function Outer.Inner.Box.Area
        ghost Predicate Outer.Inner.Box.Grew
        Method Tour
        ghost Predicate Even
        Function Pick
        ghost Lemma Fact
        Iterator Count
    "#]]
    .assert_eq(&members.collect::<String>());
    assert_eq!(program.includes[0].path, "other.dfy");
    let imports: Vec<_> =
        program.modules[2].imports.iter().map(|import| &import.name.text).collect();
    assert_eq!(imports, ["Lib", "L"]);
}

#[test]
fn a_member_spans_its_attributes_and_modifiers() {
    let program = parse("class C { }\n@Test static ghost method {:a 1, 2} M() { } // end");
    let member = &program.members[0];
    assert_eq!(program.text(member.span), "@Test static ghost method {:a 1, 2} M() { }");
    assert_eq!(member.attribute("a").unwrap().args, "1 , 2");
}

#[test]
fn statements_end_where_dafny_ends_them() {
    let program =
        parse("method M() { var x := 1; y := |s|; F(x); if b { } { } match d case A => x := 2; }");
    let stmts = &program.members[0].block().unwrap().stmts;
    let texts: Vec<_> = stmts.iter().map(|stmt| program.text(stmt.span)).collect();
    assert_eq!(
        texts,
        ["var x := 1;", "y := |s|;", "F(x);", "if b { }", "{ }", "match d case A => x := 2;"]
    );
    assert!(matches!(stmts[2].kind, StmtKind::Call { .. }));
}

#[test]
fn a_bare_case_belongs_to_the_innermost_match() {
    let program =
        parse("method M() { match a case A => match b case B => x := 1; case C => x := 2; }");
    let StmtKind::Match { cases, .. } = &program.members[0].block().unwrap().stmts[0].kind else {
        panic!()
    };
    assert_eq!(cases.len(), 1);
}

#[test]
fn line_ends_and_a_byte_order_mark_change_nothing() {
    let lines = |source: &str| {
        let program = parse(source);
        assert_eq!(program.diagnostics, []);
        let bodies =
            program.members.iter().filter_map(|member| member.body.as_ref().map(Body::span));
        bodies.map(|span| program.line(span.start)).collect::<Vec<_>>()
    };
    for variant in [TOUR.replace('\n', "\r\n"), TOUR.replace('\n', "\r"), format!("\u{feff}{TOUR}")]
    {
        assert_eq!(lines(&variant), lines(TOUR));
    }
}

#[test]
fn what_is_taken_on_trust_is_listed() {
    let source = "method {:verify false} A() { }\nmethod B() ensures false\n\
                  method C() decreases * { calc { 1; { assume false; } 2; }\n while true }\n\
                  trait T { method D() }\nmethod {:verify true} E() { }";
    let found: Vec<_> = parse(source)
        .unproved()
        .iter()
        .map(|u| format!("{} {} {}", u.member, u.line, u.construct))
        .collect();
    assert_eq!(
        found,
        ["A 1 {:verify false}", "B 2 no body", "C 3 decreases *", "C 3 assume", "C 4 no body"]
    );
}

#[test]
fn gaps_in_the_grammar_are_bridged() {
    for source in [
        "lemma L(k: int) { assert 4*k*k + 4*k + 1 + 4*k*k + 4*k + 1 == 8*k*k*k + 12*k*k + 6*k + 6; }",
        "method M() { while b invariant forall k :: p ==> a[k] == old(a[k]); invariant q; { } }",
        "lemma L() { assert {:a} |s| > 0; assert |{1}| == |s + {2}|; calc <= { 1; { } |s|; } }",
        "method M() { } /* never closed",
    ] {
        assert_eq!(parse(source).diagnostics, [], "{source}");
    }
}
