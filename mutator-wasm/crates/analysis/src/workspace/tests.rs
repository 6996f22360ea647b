use super::Analysis;
use mutator_model::{Edit, FileReport, ListOptions, Span};
use mutator_syntax::{Role, SourceFile};
use proptest::{prelude::*, test_runner::RngSeed};

fn reports(files: Vec<SourceFile>, options: &ListOptions) -> Vec<FileReport> {
    let analysis = Analysis::of_files(files);
    let listing = analysis.list_files(options, None).unwrap();
    analysis.file_reports(listing).into_iter().map(|(_, report)| report).collect()
}

fn module(name: &'static str) -> impl Strategy<Value = String> {
    let pieces = vec![
        "function F(x: int): int { x + 7 } ",
        "method M(x: int) returns (y: int) {\n  y := x; // why\r\n  assume y > 0;\n  y := -y;\n} ",
        "// dafny-mutants: skip\n",
        "method Broken() { := } ",
        "/* é😀 */ ",
        "\r\n",
        "\r",
    ];
    let pieces = prop::sample::subsequence(pieces, 0..=7).prop_shuffle();
    pieces.prop_map(move |pieces| format!("module {name} {{ {} }}", pieces.concat()))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_file_is_listed_among_others_as_it_is_alone(
        first in module("A"),
        second in module("B"),
        line in prop::option::of(1..4_usize),
        end in prop::option::weighted(0.2, 0..90_usize),
    ) {
        let options = ListOptions { line, range: end.map(|end| Span::new(0, end)), ..ListOptions::default() };
        let files = [("a.dfy", first), ("b.dfy", second)].map(|(name, text)| SourceFile::new(name, Role::Mutated, text));
        let alone: Vec<_> = files.iter().flat_map(|file| reports(vec![file.clone()], &options)).collect();
        prop_assert_eq!(reports(files.to_vec(), &options), alone);
    }
}

#[test]
fn offsets_count_in_the_saved_text_of_a_dafny_3_file() {
    let saved = "predicate P() function method F(): int { 7 }";
    let method = saved.find("method").unwrap();
    let upgrades = vec![Edit::insert(0, "ghost "), Edit::delete(Span::new(method, method + 7))];
    let library = SourceFile::new("a.dfy", Role::Trusted, "const c := 1");
    let file = SourceFile::new("b.dfy", Role::Mutated, saved).upgraded(upgrades).unwrap();
    let seven = Span::new(saved.len() - 3, saved.len() - 2);
    let options = ListOptions { range: Some(Span::at(seven.start)), ..ListOptions::default() };
    let [report] = &reports(vec![library, file], &options)[..] else {
        panic!("one file is listed")
    };
    assert!(report.mutants.iter().any(|mutant| mutant.edits[0].span() == seven));
}

#[test]
fn a_line_in_another_file_is_named_with_it() {
    let file = |name: &str| SourceFile::new(name, Role::Mutated, format!("\nconst {name} := 1"));
    let program = mutator_syntax::parse_files(vec![file("a"), file("b")]);
    let [a, b] = [0, 1].map(|index| program.members[index].span.start);
    assert_eq!(program.line_from(b, b).to_string(), "line 2");
    assert_eq!(program.line_from(b, a).to_string(), "line 2 of b");
}
