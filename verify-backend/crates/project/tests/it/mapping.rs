//! Places in the joined text, mapped to each file and back.

use crate::Folder;
use backend_project::{FunctionSyntax, Options};
use mutator_model::{
    CheckKind, DecidedBy, Edit, FileReport, Judgement, KilledBy, LineIndex, ListOptions, Mutant,
    Span,
};
use proptest::{prelude::*, test_runner::RngSeed};

/// A mutant of each `7` in the text.
fn sevens(text: &str) -> Vec<Mutant> {
    let lines = LineIndex::new(text);
    let mutant = |(at, _)| Mutant {
        id: String::new(),
        operator: "LVR".into(),
        member: "F".into(),
        line: lines.line(at),
        edits: vec![Edit::replace(Span::new(at, at + 1), "8")],
        description: String::new(),
        judgement: None,
    };
    text.match_indices('7').map(mutant).collect()
}

fn file_text() -> impl Strategy<Value = String> {
    let pieces = vec![
        "function F(): int { 7 } ",
        "predicate method P() { 7 > 0 } ",
        "/* é😀 */ ",
        "\t",
        "\n",
        "\r\n",
        "\r",
    ];
    prop::collection::vec(prop::sample::select(pieces), 0..8).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_place_maps_back_to_its_own_file(first in file_text(), second in file_text()) {
        let second = format!("include\r\"é.dfy\" {second}");
        let folder = Folder::with(&[("é.dfy", format!("\u{feff}{first}")), ("b.dfy", second.clone())]);
        let options = Options { function_syntax: Some(FunctionSyntax::Three), ..Options::default() };
        let program = folder.load("", &options);
        let joined = sevens(&program.text);
        let mut in_joined = joined.iter();
        let split = program.split(FileReport { mutants: joined.clone(), ..FileReport::default() });
        prop_assert_eq!(split.len(), 2);
        for ((file, report), text) in split.into_iter().zip([first, second]) {
            prop_assert_eq!(&report.mutants, &sevens(&text));
            for (own, joined) in report.mutants.iter().zip(&mut in_joined) {
                let filter = |m: &Mutant| (Some(m.line), Some(m.edits[0].span()));
                let (line, range) = filter(own);
                let narrowed = file.narrow(&ListOptions { line, range, ..ListOptions::default() });
                prop_assert_eq!((narrowed.line, narrowed.range), filter(joined));
            }
        }
    }
}

#[test]
fn a_kill_in_another_file_names_that_file() {
    let folder =
        Folder::with(&[("a.dfy", "const c := 7\n"), ("b.dfy", "include \"a.dfy\"\nlemma L() {}")]);
    let program = folder.load("", &Options::default());
    let mut mutants = sevens(&program.text);
    let message = "see line 1, line 4 and `line 4`".to_owned();
    let killer = KilledBy { kind: CheckKind::Ensures, line: 4, path: None, message, inputs: None };
    mutants[0].judgement = Some(Judgement::killed(DecidedBy::Verifier, killer));

    let (_, report) = program.split(FileReport { mutants, ..FileReport::default() }).remove(0);
    let killer = report.mutants[0].judgement.clone().unwrap().killed_by.unwrap();
    let other = &program.files[1].name;
    assert_eq!((killer.path.as_ref(), killer.line), (Some(other), 2));
    assert_eq!(killer.message, format!("see line 1, line 2 of {other} and `line 4`"));
}
