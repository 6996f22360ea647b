mod slices;

use expect_test::expect;
use mutator_batch::{Batch, Isolation, Layout, Obligation, Omission, ProbeMember, Settings};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::MemberId;
use mutator_syntax::{Program, Role, SourceFile, parse, parse_files};
use mutator_types::resolve;

fn mutant(source: &str, old: &str, new: &str) -> Obligation {
    let start = source.find(old).unwrap();
    let edits = vec![Edit::replace(Span::new(start, start + old.len()), new)];
    Obligation::Mutant { edits, isolation: Isolation::Copies }
}

fn batch_with(source: &str, settings: Settings, obligations: Vec<Obligation>) -> Batch {
    batch_of(&parse(source), settings, obligations)
}

fn batch_of(program: &Program, settings: Settings, obligations: Vec<Obligation>) -> Batch {
    let resolution = resolve(program);
    let layout = Layout::new(program, &resolution, settings);
    let plans: Vec<_> = obligations.into_iter().map(|it| layout.plan(it).unwrap()).collect();
    let batch = layout.assemble(&plans.iter().collect::<Vec<_>>());
    assert_eq!(parse(batch.text()).diagnostics, [], "{}", batch.text());
    batch
}

fn batch(source: &str, old: &str, new: &str) -> Batch {
    batch_with(source, Settings::default(), vec![mutant(source, old, new)])
}

fn targets(batch: &Batch) -> String {
    batch.targets().iter().map(|target| target.name.as_str()).collect::<Vec<_>>().join(" ")
}

fn tidy(batch: &Batch) -> String {
    let lines =
        batch.text().lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.is_empty()).map(|line| line + "\n").collect()
}

#[test]
fn a_method_is_copied_alone_and_calls_its_copy() {
    let source = "method Down(n: nat) { if n > 0 { Down(n - 1); } Help(); }
        method Help() { }
        method Caller() { Down(3); }";
    let batch = batch(source, "n - 1", "n");
    expect![[r#"
        method {:verify false} Down(n: nat) { if n > 0 { Down(n - 1); } Help(); }
        method Down_m0(n: nat) { if n > 0 { Down_m0(n); } Help(); }
        method {:verify false} Help() { }
    "#]]
    .assert_eq(&tidy(&batch));
    assert_eq!(targets(&batch), "Down_m0");
}

#[test]
fn a_function_takes_along_all_that_can_see_its_body() {
    let source = "function F(): int { 1 }
        function G(): int { F() }
        method Uses() returns (r: int) { r := G(); }
        method Blind() { var r := Uses(); }
        lemma Says() ensures G() == F() { }
        method Hears() { Says(); }";
    assert_eq!(targets(&batch(source, "1", "2")), "F_m0 G_m0 Uses_m0 Says_m0 Hears_m0");
}

#[test]
fn members_that_call_back_are_verified_together() {
    let source = "method A(n: nat) { B(n); } method B(n: nat) { if n > 0 { A(n - 1); } }
        method C(n: nat) { Other(n); } method D(n: nat) { C(n); } method Other(n: nat) { }";
    assert_eq!(targets(&batch(source, "n - 1", "n")), "A_m0 B_m0");
    assert_eq!(targets(&batch(source, "Other", "D")), "C_m0 D_m0", "a cycle that the mutant makes");
}

#[test]
fn an_override_is_copied_with_its_trait_member() {
    let source = "trait T { method M() returns (r: int) } class K extends T { method M() returns (r: int) { r := 1; } }";
    let batch = batch(source, "1", "2");
    assert_eq!(targets(&batch), "K.M_m0");
    assert_eq!(batch.text().matches("M_m0").count(), 2);
}

#[test]
fn an_unnamed_constructor_gets_a_name_unless_it_is_recursive() {
    assert_eq!(
        targets(&batch("class K { var x: int constructor() { x := 1; } }", "1", "2")),
        "K.New_m0"
    );
    let recursive = "class K { var k: K? constructor(n: nat) { if n > 0 { k := new K(n - 1); } } }";
    assert_eq!(targets(&batch(recursive, "n - 1", "n")), "Mutant_m0.K._ctor");
}

#[test]
fn what_cannot_be_renamed_goes_in_a_module() {
    let constraint = "predicate P(x: int) { x > 0 } type Pos = x | P(x) witness 1 method M() { var p: Pos := 1; }";
    assert_eq!(targets(&batch(constraint, "x > 0", "false")), "Mutant_m0.P Mutant_m0.M");
    let field = "class K { var size: int } method size(k: K) returns (r: int) { r := k.size + 1; }";
    assert_eq!(targets(&batch(field, "1", "2")), "Mutant_m0.size");
    let exported = "module A { export reveals F function F(): int { 1 } }";
    assert_eq!(targets(&batch(exported, "1", "2")), "A.F_m0");
    let imported = format!("{exported} module B {{ import A const c := A.F() }}");
    assert_eq!(targets(&batch(&imported, "1", "2")), "Mutant_m0.A.F Mutant_m0.B.c");
    let namesake = "class K { function F(): int { 7 } } function F(k: K): int { k.F() + 1 }";
    assert_eq!(targets(&batch(namesake, "1", "2")), "Mutant_m0.F");
}

#[test]
fn new_names_avoid_the_programs_own() {
    assert_eq!(targets(&batch("method M() { var M_m0 := 1; }", "1", "2")), "M_mm0");
}

#[test]
fn nothing_is_left_that_would_skip_a_target() {
    let source = "\u{feff}method {:only} A() {\n#if X\n print 0;\n#else\n print 1;\n#endif\n assert {:only \"after\"} true; }";
    let text = batch(source, "1", "2").text().to_owned();
    assert!(!text.contains("only") && !text.contains('#') && !text.contains("print 0"), "{text}");
}

#[test]
fn places_map_back_through_edits_and_new_names() {
    let source = "method Long(n: nat) { Long(1); assert n > 5; }";
    let obligations = vec![Obligation::Original(MemberId(0)), mutant(source, "1", "1000")];
    let batch = batch_with(source, Settings::default(), obligations);
    let expected = source.find("assert").unwrap();
    assert_eq!(batch.locate(batch.text().find("assert").unwrap()), (None, expected));
    assert_eq!(batch.locate(batch.text().rfind("assert").unwrap()), (Some(1), expected));
}

#[test]
fn a_probe_keeps_calling_the_original() {
    let text = "lemma Probe() ensures F() == 1 { }".to_owned();
    let members = vec![ProbeMember { name: "Probe".into(), text, is_target: true }];
    let probe = Obligation::Probe { beside: MemberId(0), members };
    let batch =
        batch_with("module A { function F(): int { 1 } }", Settings::default(), vec![probe]);
    assert_eq!(targets(&batch), "A.Probe_m0");
    assert!(batch.text().contains("lemma Probe_m0() ensures F() == 1"));
}

#[test]
fn omitted_trusted_and_switched_off_members_are_not_targets() {
    let source = "function F(): int { 1 } method Bad() { F(); } class {:verify false} K { method Off() { F(); } }";
    let program = parse_files(vec![
        SourceFile::new("own", Role::Mutated, source),
        SourceFile::new("library", Role::Trusted, "method Lib() { F(); }"),
    ]);
    let omitted = [(MemberId(1), Omission::Body)].into();
    let settings = Settings { omitted, ..Settings::default() };
    let batch = batch_of(&program, settings, vec![mutant(source, "1", "2")]);
    assert_eq!(targets(&batch), "F_m0");
    assert!(batch.text().contains("Bad() \n"));
}

#[test]
fn a_digest_follows_only_what_the_answer_depends_on() {
    let digest = |source: &str| {
        let program = parse(source);
        let resolution = resolve(&program);
        let layout = Layout::new(&program, &resolution, Settings::default());
        layout.digest(&layout.plan(mutant(source, "x + 1", "x")).unwrap())
    };
    let source = "method Other() { print 5; } function F(): int { 7 } method M(x: int) { print F(), x + 1; }";
    assert_eq!(digest(source), digest(&format!("// moved\n{}", source.replace('5', "55"))));
    assert_ne!(digest(source), digest(&source.replace('7', "8")));
    assert_ne!(digest(source), digest(&format!("type T = int {source}")));
}

#[test]
fn edits_out_of_place_have_no_plan() {
    let source = "class K { method M() { } }";
    let program = parse(source);
    let resolution = resolve(&program);
    let layout = Layout::new(&program, &resolution, Settings::default());
    assert!(layout.plan(mutant(source, "K", "L")).is_err());
    assert!(layout.plan(mutant(source, "method", "lemma")).is_err());
}
