//! What holds of every translation. Its verdicts are tested with real Dafny, in `tests/it`.

use super::{FunctionSyntax, Problem, Translation, Translator};
use mutator_model::Span;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const SAMPLE: &str = r#"
datatype List<T> = Nil | Cons(T, List<T>) { function Size(): nat { match this case Cons(_, Cons(_, t)) => 2 + t.Size() case _ => 0 } }
opaque function Add(x: int, y: int := 1): int { x + y }
class Box { var a: array<int> var n: int constructor () { a := new int[3]; } }
method Walk(s: set<int>, m: map<int, int>) returns (n: int) {
  n := *; var left := s; reveal Add;
  label all: for i := 3 downto 0 invariant forall x <- s | x > 0, y <- s :: x >= y {
    while left != {} && i < 2 { match i { case 0 | 1 => continue all; case _ => expect |m + m| > 0, "é"; } }
  }
  n := Add(y := 2, x := |seq(2, i => i)|);
}"#;

fn translate(source: &str) -> Translation {
    Translator::new(source, FunctionSyntax::Four).translate()
}

/// The names of the members that are left out.
fn left_out(source: &str, translation: &Translation) -> Vec<String> {
    let members = mutator_syntax::parse(source).members.into_iter();
    members
        .filter(|member| translation.left_out(member.span).is_some())
        .map(|member| member.qualified_name)
        .collect()
}

#[test]
fn each_piece_maps_back_to_its_token() {
    let translation = translate(SAMPLE);
    assert!(
        translation.errors().is_empty()
            && translation.left_out(Span::new(0, SAMPLE.len())).is_none()
    );
    for piece in ["x + y", "x >= y", "left != {}"] {
        let offset = translation.text().find(piece).unwrap();
        assert_eq!(Some(translation.origin(offset)), SAMPLE.find(piece), "{piece}");
    }
}

#[test]
fn a_gap_costs_a_method_its_body_and_a_function_its_users() {
    let source = "method InBody(o: object) { var b := o is object; } method Caller(o: object) { InBody(o); }
        predicate Test(o: object) { o is object } method Uses(o: object) { var b := Test(o); }
        method InContract(o: object) requires Test(o) { } method Indirect(o: object) { InContract(o); }
        module Apart { predicate Test(o: object) { true } }
        module Mutant { predicate Caller(o: object) { o is object } }";
    let expected =
        ["InBody", "Test", "Uses", "InContract", "Indirect", "Apart.Test", "Mutant.Caller"];
    assert_eq!(left_out(source, &translate(source)), expected);
}

#[test]
fn only_dafny_2s_own_shortcomings_are_learned() {
    let source = "method A() { var x := 1 + 2 + 3; } method B() { var x := 1 + 2 + 3; } method C() { } method D() { var := ; }";
    let mut translator = Translator::new(source, FunctionSyntax::Four);
    let error = |place: &str, text: &str| {
        [Problem { offset: source.find(place).unwrap(), text: text.into() }]
    };
    assert!(!translator.learn(&error(":= ;", "ident expected")));
    assert!(!translator.learn(&error("2 +", "unresolved identifier: z")));
    assert!(translator.learn(&error("2 +", "invalid Rhs")));
    assert!(!translator.learn(&error("2 +", "invalid Rhs")));
    assert_eq!(left_out(source, &translator.translate()), ["A", "B"]);
}

#[test]
fn the_function_syntax_follows_the_flag_and_the_module() {
    let old = "function method F(): int { 1 } function G(): int { 2 }";
    assert_eq!(translate(old).errors().len(), 1);
    let in_module =
        translate(&format!("module {{:options \"--function-syntax:3\"}} M {{ {old} }}"));
    for translation in [Translator::new(old, FunctionSyntax::Three).translate(), in_module] {
        assert!(translation.errors().is_empty());
        assert!(
            translation.text().contains("function method F")
                && translation.text().contains("function G")
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(23), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_damaged_program_gives_ascii_that_maps_into_it(start in 0..SAMPLE.len(), cut in 0..12usize, noise in "\\PC{0,2}") {
        let characters = || SAMPLE.chars();
        let source: String = characters().take(start).chain(noise.chars()).chain(characters().skip(start + cut)).collect();
        let translation = translate(&source);
        prop_assert!(translation.text().is_ascii());
        prop_assert!((0..=translation.text().len()).all(|offset| source.is_char_boundary(translation.origin(offset))));
    }
}

#[test]
fn what_dafny_declares_itself_is_not_written() {
    let translation = translate("class {:autocontracts} C { var n: int }");
    assert_eq!(translation.text().matches("var").count(), 1, "{}", translation.text());
}
