//! Filters, skipped members, ids and higher-order mutants.

use crate::{SAMPLE, list, mutated, try_list};
use mutator_model::{FileReport, ListOptions, Span};
use mutator_operators::ListError;
use std::collections::BTreeSet;

fn ids(report: &FileReport) -> Vec<&str> {
    report.mutants.iter().map(|mutant| mutant.id.as_str()).collect()
}

fn lines(report: &FileReport) -> Vec<usize> {
    Vec::from_iter(report.mutants.iter().map(|mutant| mutant.line).collect::<BTreeSet<_>>())
}

fn skipped(source: &str) -> Vec<String> {
    list(source).skipped.iter().map(|it| format!("{}: {}", it.member, it.reason)).collect()
}

fn with(change: impl FnOnce(&mut ListOptions)) -> Result<FileReport, ListError> {
    let mut options = ListOptions::default();
    change(&mut options);
    try_list(SAMPLE, &options)
}

#[test]
fn only_implementation_is_mutated() {
    let report = list(SAMPLE);
    let members: Vec<&str> = report.members.iter().map(|member| member.name.as_str()).collect();
    assert_eq!(members, ["Limit", "Width", "Tally._ctor", "Tally.Note", "Evens"]);
    assert!([38, 42, 52].iter().all(|line| !lines(&report).contains(line)));
    assert!(report.mutants.is_sorted_by_key(|mutant| mutant.line));
}

#[test]
fn helpers_go_by_declaration_and_not_further() {
    let source = "
        module A { function Inner(): int { 1 }  function F(): int { Inner() }  lemma L() ensures F() == 1 }
        module B { function F(): int ensures F() > 0 { 2 }  method M() { print F(); } }
        function InCalc(): int { 3 }  lemma K() { calc { InCalc(); 3; } }";
    let names: Vec<String> = list(source).skipped.into_iter().map(|it| it.member).collect();
    assert_eq!(names, ["A.F", "InCalc"]);
}

#[test]
fn members_that_dafny_does_not_verify_are_skipped() {
    assert_eq!(
        skipped("function {:verify false} F(): int { 1 }"),
        ["F: `{:verify false}` tells Dafny not to verify it"]
    );
    assert_eq!(
        skipped("function F(): int { 1 } function {:only} G(): int { 1 }"),
        ["F: `{:only}` on `G` tells Dafny to verify nothing else"]
    );
}

#[test]
fn an_unreadable_member_leaves_the_others_listed() {
    let report = list("method Broken() { var := ; }\nfunction F(): int { 1 }");
    assert_eq!((report.skipped[0].member.as_str(), lines(&report)), ("Broken", vec![2]));
}

#[test]
fn a_comment_skips_a_line_or_a_member() {
    let source = "// dafny-mutants: skip tuned by eye
function F(): int { 1 }
method M(k: int) returns (a: int, b: int, c: string) {
  a := k + 1; // dafny-mutants: skip
  // dafny-mutants: skip any value will do
  b := k + 2;
  c := \"// dafny-mutants: skip\";
}";
    assert_eq!(skipped(source), ["F: tuned by eye"]);
    assert_eq!(lines(&list(source)), [7]);
}

#[test]
fn ids_survive_line_ends_and_edits_elsewhere() {
    let report = list(SAMPLE);
    for variant in
        [SAMPLE.replace('\n', "\r\n"), SAMPLE.replace('\n', "\r"), format!("\u{feff}{SAMPLE}")]
    {
        let other = list(&variant);
        assert_eq!((ids(&other), lines(&other)), (ids(&report), lines(&report)));
    }
    let longer = list(&format!("function Extra(): bool {{ true }}\n{SAMPLE}"));
    assert!(ids(&longer).ends_with(&ids(&report)));
}

#[test]
fn ids_are_unique_even_for_a_repeated_member() {
    let report = list(&"function F(): int { 1 }\n".repeat(2));
    assert_eq!((report.mutants.len(), BTreeSet::from_iter(ids(&report)).len()), (6, 6));
}

#[test]
fn the_most_specific_operator_gets_the_credit() {
    let source = "function G(): int  predicate P(x: int) { x < G() }";
    let report = list(source);
    let credited = |body: &str| {
        let same = report.mutants.iter().filter(|mutant| mutated(source, mutant).ends_with(body));
        same.map(|mutant| mutant.operator.as_str()).collect::<Vec<_>>()
    };
    assert_eq!((credited("{ true }"), credited("{ x < 0 }")), (vec!["BBR"], vec!["MRR"]));
}

#[test]
fn filters_narrow_the_list() {
    let by_method = with(|it| it.method = Some("Note".into())).unwrap();
    assert_eq!(lines(&by_method), [36, 37, 39, 40]);
    assert_eq!(with(|it| it.method = Some("Tally.Note".into())).unwrap(), by_method);
    assert_eq!(lines(&with(|it| it.line = Some(37)).unwrap()), [37]);
    let twelve = SAMPLE.find("12").unwrap();
    let in_range = with(|it| it.range = Some(Span::at(twelve))).unwrap();
    assert_eq!(
        in_range.mutants.iter().map(|it| it.edits[0].text.as_str()).collect::<Vec<_>>(),
        ["13", "11", "0", "-"]
    );
    assert_eq!(lines(&with(|it| it.operators = vec!["lbi".into()]).unwrap()), [51]);
    assert_eq!(lines(&with(|it| it.within = Some(Span::new(0, twelve + 3))).unwrap()), [3]);
}

#[test]
fn bad_options_name_the_cause_and_the_remedy() {
    let message = |result: Result<FileReport, ListError>| result.unwrap_err().to_string();
    assert!(
        message(with(|it| it.operators = vec!["XYZ".into()]))
            .starts_with("`XYZ` is not an operator; choose from AOR, ROR")
    );
    assert_eq!(
        message(with(|it| it.method = Some("ote".into()))),
        "no method or function is named `ote`; choose from Limit, Width, Tally._ctor, Tally.Note, Evens"
    );
    assert_eq!(with(|it| it.num_mutations = 0), Err(ListError::NoMutations));
}

#[test]
fn too_many_mutants_are_refused() {
    let zeros = vec!["0"; 800].join(", ");
    let source = format!("function F(): int {{ Unknown({zeros}) }}").replace('0', "'a'");
    assert_eq!(try_list(&source, &ListOptions::default()).err(), Some(ListError::TooLarge));
}

#[test]
fn higher_order_mutants_repeat_for_a_seed() {
    let seeded = |seed| with(|it| (it.num_mutations, it.seed) = (2, seed)).unwrap();
    let report = seeded(1);
    assert_eq!(report, seeded(1));
    assert_ne!(ids(&report), ids(&seeded(2)));
    assert!(report.mutants.len() > list(SAMPLE).mutants.len() / 3);
    assert!(
        report
            .mutants
            .iter()
            .all(|it| it.operator.split('+').count() == 2 && !it.operator.contains("VDL"))
    );
}
