use mutator_model::{Edit, Span};
use mutator_syntax::ast::MemberId;
use mutator_syntax::parse;

const SOURCE: &str = "method A() { }\nclass K {\n  constructor () { x := 1 + y; z := 2; }\n}";

fn replacing(old: &str, new: &str) -> [Edit; 1] {
    let start = SOURCE.find(old).unwrap();
    [Edit::replace(Span::new(start, start + old.len()), new)]
}

#[test]
fn a_mutated_member_reports_places_in_the_original() {
    let program = parse(SOURCE);
    for edits in [replacing("1 + y", "100 * 100 * 100"), replacing("1 + ", "")] {
        let mutated = program.mutated_members(&edits).unwrap();
        let [(MemberId(1), member)] = &mutated[..] else { panic!("{mutated:?}") };
        assert_eq!(
            (member.span, member.qualified_name.as_str()),
            (program.members[1].span, "K._ctor")
        );
        let texts: Vec<_> =
            member.block().unwrap().stmts.iter().map(|stmt| program.text(stmt.span)).collect();
        assert_eq!(texts, ["x := 1 + y;", "z := 2;"]);
    }
}

#[test]
fn edits_that_are_not_a_mutant_are_refused() {
    let program = parse(SOURCE);
    for edits in [
        replacing("1 + y", "1 +"),
        replacing("z := 2;", "} method B() {"),
        replacing("z := 2;", "} } class L { constructor () {"),
        replacing("class", "trait"),
        replacing("A", "B"),
    ] {
        assert!(program.mutated_members(&edits).is_err(), "{edits:?}");
    }
}
