//! From a contradiction Dafny proves anything, so nothing may be called complete or equivalent.

use crate::{check, driver, finish};
use mutator_analysis::{Analysis, Job, Role, SourceFile};
use mutator_model::{Assessment, FileReport, FindingKind, ListOptions, Triage, Verdict};

/// Its contract is complete, and `<` can become `<=` without any harm.
fn absolute(step: &str) -> String {
    format!(
        "method Abs(x: int) returns (y: int) ensures y >= 0 && (y == x || y == -x) {{
           {step}
           if x < 0 {{ y := -x; }} else {{ y := x; }}
         }}"
    )
}

/// Whether `Abs` is called complete, and whether any survivor is called equivalent.
fn reassurance(file: &FileReport) -> [bool; 2] {
    assert!(file.mutants.iter().any(|mutant| mutant.verdict() == Some(Verdict::Alive)));
    [
        file.member("Abs").unwrap().assessment == Some(Assessment::Complete),
        file.mutants.iter().any(|mutant| mutant.triage() == Some(Triage::Equivalent)),
    ]
}

#[test]
fn only_a_true_assumption_lets_a_proof_count() {
    let with = |helper: &str| {
        reassurance(&check(&format!("{}\n{helper}", absolute("Helper(x);")), &["ROR"]))
    };
    assert_eq!(with("lemma {:axiom} Helper(x: int) ensures x + 1 > x"), [true, true]);
    for false_on_one_input in [
        "lemma {:axiom} Helper(x: int) ensures x != 31337",
        "lemma Helper(x: int) ensures x != 31337 {}",
        "method Helper(x: int) ensures x != 31337 { if x == 31337 { assume {:axiom} false; } }",
    ] {
        assert_eq!(with(false_on_one_input), [false, false], "{false_on_one_input}");
    }
}

#[test]
fn a_false_contract_in_a_library_is_reported_where_it_is_used() {
    let library = "method {:extern} {:axiom} Between(x: int) returns (r: int)\n  ensures 0 < r < x";
    let analysis = Analysis::of_files(vec![
        SourceFile::new("main.dfy", Role::Mutated, absolute("var unused := Between(x);")),
        SourceFile::new("library.dfy", Role::Trusted, library),
    ]);
    let operators = vec!["ROR".to_owned()];
    let listing = analysis.list(&ListOptions { operators, ..ListOptions::default() }).unwrap();
    let (file, _) = finish(&driver(None), Job::new(analysis, listing));
    assert_eq!(reassurance(&file), [false, false]);
    let finding = &file.findings[0];
    assert_eq!((finding.kind, finding.line), (FindingKind::FalseAssumption, 2));
    assert_eq!(
        finding.message,
        "`Abs` relies on a false assumption at line 2 of library.dfy. `Between` has no body, so its \
         contract is taken on trust, but no result meets it for `x = 0`. The proof of `Abs` rests on it."
    );
}
