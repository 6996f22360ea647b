use crate::TOUR;
use mutator_syntax::ast::MemberKind;
use mutator_syntax::parse;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The lines of the errors, and the members with a `!` before each unreadable one.
fn read(source: &str) -> (Vec<usize>, String) {
    let program = parse(source);
    let names = program.members.iter().map(|member| {
        let mark = if matches!(member.kind, MemberKind::Unreadable { .. }) { "!" } else { "" };
        format!("{mark}{}", member.qualified_name)
    });
    (program.diagnostics.iter().map(|d| d.line).collect(), names.collect::<Vec<_>>().join(" "))
}

#[test]
fn an_error_shows_at_its_line_and_spares_the_other_members() {
    for slip in [
        "x := ;",
        "x := 1",
        "x = 1;",
        "x := (1;",
        "x := \"a;",
        "x := 1 +* 2;",
        "x := s[1 +];",
        "x := é;",
        "else { }",
    ] {
        let source = format!(
            "method A() {{ }}\nmethod B() {{\n  y := 0;\n  {slip}\n  y := 1;\n}}\nmethod C() {{ }}"
        );
        assert_eq!(read(&source), (vec![4], "A !B C".into()), "{slip}");
    }
}

#[test]
fn a_missing_brace_does_not_swallow_the_next_member() {
    assert_eq!(read("method A() {\n if b {\n}\nmethod B() { }"), (vec![3], "!A B".into()));
    assert_eq!(read("class K {\n method A() { }\nclass L { method B() { } }").1, "K.A L.B");
    assert_eq!(read("module M {\n method A() { }"), (vec![1], "M.A".into()));
}

#[test]
fn a_broken_member_keeps_its_place_in_its_class() {
    let source = "module M { class K {\n var f: int\n method A() { f := ; }\n var g: int\n method B() { } } }";
    assert_eq!(read(source), (vec![3], "M.K.f !M.K.A M.K.g M.K.B".into()));
}

#[test]
fn a_broken_header_takes_only_its_own_members() {
    assert_eq!(
        read("class K extends {\n method A() { } }\nmethod B() { }"),
        (vec![1], "!K B".into())
    );
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    let bodies = [
        format!("x := {}1{};", "(".repeat(5000), ")".repeat(5000)),
        format!("x := 1{};", " + 1".repeat(5000)),
        format!("x := a{};", ".b".repeat(5000)),
        format!("x := {}1;", "-".repeat(5000)),
        format!("{}{}", "{".repeat(5000), "}".repeat(5000)),
        format!("var x: {}int{};", "seq<".repeat(120), ">".repeat(120)),
    ];
    for body in bodies {
        assert_eq!(read(&format!("method A() {{ {body} }} method B() {{ }}")).1, "!A B");
    }
    let within_limits = format!("method A() {{ x := {}1{}; }}", "(".repeat(90), ")".repeat(90));
    assert_eq!(read(&within_limits).1, "A");
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_cut_leaves_members_in_order_and_inside_the_text(start in 0..TOUR.len(), len in 0..2000_usize) {
        let (start, end) = (TOUR.floor_char_boundary(start), TOUR.floor_char_boundary(start + len));
        let source = format!("{}{}", &TOUR[..start], &TOUR[end..]);
        let program = parse(&source);
        prop_assert!(program.members.is_sorted_by_key(|member| member.span));
        let spans = program.members.iter().map(|m| m.span).chain(program.diagnostics.iter().map(|d| d.span));
        for span in spans {
            prop_assert!(source.get(span.range()).is_some());
        }
    }
}
