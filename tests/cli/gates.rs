//! Gates and the baseline file.

use crate::harness::{Folder, STRONG, WEAK, beside_tests, items, read_as};
use mutator_analysis::CHECKS;
use std::fs;

const LEMMAS: &str = "lemma Grows(x: int)\n  requires x > 0\n  ensures x + x > x\n{\n}\n";
const NEVER: &str = "lemma Never(x: int)\n  requires x < x\n  ensures x == 1\n{\n}\n";

#[test]
fn gates_fail_with_2() {
    let folder = Folder::with(&[("weak.dfy", WEAK), ("strong.dfy", STRONG)]);
    let check = |arguments: &str| folder.run(&format!("check --operators AOR {arguments}"));
    check("weak.dfy --min-score 50 --fail-on unspecified").exits(0).prints("--min-score passed");
    check("weak.dfy --min-score 0.51").exits(2).prints("the score of 50% is below 51%");
    check("weak.dfy --fail-on weak --json").exits(2).complains("--fail-on failed");
    check("strong.dfy --min-score 100% --fail-on weak,alive").exits(0);
    folder.write("dafny-mutants.toml", "min-score = 90");
    check("weak.dfy").exits(2);
    check("weak.dfy --min-score 10").exits(0);
}

#[test]
fn a_run_that_judged_nothing_passes_no_gate() {
    let folder = Folder::with(&[("a.dfy", &format!("// No member has\n// this line.\n\n{WEAK}"))]);
    folder.run("check a.dfy --line 2").exits(0).prints("nothing to mutate");
    for gate in ["--min-score 0", "--fail-on weak"] {
        folder
            .run(&format!("check a.dfy --line 2 {gate}"))
            .exits(2)
            .prints("no mutant could be judged");
    }
}

#[test]
fn only_findings_outside_the_baseline_fail() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let check = |flags: &str| {
        folder.run(&format!(
            "check a.dfy --operators AOR --fail-on weak --baseline ci/known.json {flags}"
        ))
    };
    check("").exits(1).complains("--update-baseline");
    check("--update-baseline").exits(0);
    let stored = folder.read("ci/known.json");
    assert!(stored.contains("\"version\": 1") && stored.contains("\"../a.dfy\""), "{stored}");

    check("--update-baseline --dafny no/such/dafny").exits(70);
    assert_eq!(folder.read("ci/known.json"), stored);

    folder.write("a.dfy", format!("{STRONG}{WEAK}"));
    check("--json-file a.json --sarif a.sarif").exits(0).prints("The baseline accepts 1 finding");
    assert_eq!(items(&read_as("sarif", &folder.path("a.sarif"))["runs"][0]["results"]).count(), 0);
    assert_eq!(
        read_as("json", &folder.path("a.json"))["files"][0]["accepted"][0]["member"],
        "Twice"
    );

    folder.write("a.dfy", format!("{WEAK}{}", WEAK.replace("Twice", "Again")));
    let ran = check("").exits(2).prints("weak spec in Again");
    assert!(!ran.stdout.contains("weak spec in Twice"), "{}", ran.stdout);
}

#[test]
fn a_full_update_forgets_findings_that_are_gone() {
    let known = r#"{"version": 1, "files": {
        "a.dfy": [{"member": "Next", "kind": "weak", "mutants": ["gone"]}],
        "b.dfy": [{"member": "Twice", "kind": "weak", "mutants": ["kept"]}]}}"#;
    let folder = Folder::with(&[("a.dfy", STRONG), ("b.dfy", WEAK), ("known.json", known)]);
    let update = |filter: &str| {
        folder
            .run(&format!("check a.dfy --baseline known.json --update-baseline {filter}"))
            .exits(0);
        ["gone", "kept"].map(|id| folder.read("known.json").contains(id))
    };
    assert_eq!(update("--operators AOR"), [true, true]);
    assert_eq!(update(""), [false, true]);
    folder.write("known.json", r#"{"version": 2}"#);
    folder.run("check a.dfy --baseline known.json").exits(1).complains("\"version\": 1");
}

#[test]
fn every_kind_is_a_gate_in_either_spelling() {
    let folder = Folder::with(&[("a.dfy", LEMMAS)]);
    let kinds = CHECKS.iter().map(|check| check.kind.name());
    let kinds: Vec<String> = kinds.flat_map(|kind| [kind.into(), kind.replace('_', "-")]).collect();
    folder.run(&format!("check a.dfy --fail-on {}", kinds.join(","))).exits(0);
    folder.write("dafny-mutants.toml", format!("fail-on = {kinds:?}"));
    folder.run("check a.dfy").exits(0).prints("--fail-on passed");
    folder.write("dafny-mutants.toml", "fail-on = ['feeble']");
    folder.run("check a.dfy").exits(1).complains("`feeble` is not a kind").complains("dead_clause");
}

#[test]
fn a_file_of_lemmas_is_judged_and_its_findings_can_be_accepted() {
    let folder = Folder::with(&[("a.dfy", LEMMAS)]);
    let check = |flags: &str| folder.run(&format!("check a.dfy {flags}"));
    check("--fail-on any").exits(0).prints("a.dfy: no findings");
    check("--min-score 0").exits(2).prints("no mutant could be judged");

    folder.write("a.dfy", NEVER);
    check("--fail-on vacuous").exits(2);
    check("--fail-on dead-clause,masked").exits(0);
    let known = "--fail-on any --baseline known.json";
    check(&format!("{known} --update-baseline")).exits(0);
    folder.write("a.dfy", format!("{LEMMAS}{}", NEVER.replace("x < x", "x<x // moved")));
    check(known).exits(0);
    folder.write("a.dfy", NEVER.replace("x == 1", "x == 2"));
    check(known).exits(2);
}

/// Commit 89bdaa9 wrote `known.json` with `check --update-baseline`, under the settings beside it.
#[test]
fn the_settings_and_baseline_of_the_first_release_accept_what_they_accepted() {
    let stored =
        |name: &str| fs::read_to_string(beside_tests("fixtures/first-release").join(name)).unwrap();
    let names = ["gaps.dfy", "known.json", "dafny-mutants.toml"];
    let folder = Folder::with(&[]);
    names.iter().for_each(|name| folder.write(name, stored(name)));
    let check = |flags: &str| folder.run(&format!("check gaps.dfy {flags}"));
    check("").exits(0).prints("The baseline accepts");
    check("--operators CBE --min-score 0").exits(0);
    assert_eq!(folder.read("known.json"), stored("known.json"));

    folder.write("gaps.dfy", stored("gaps.dfy").replace("ensures y >= x", "ensures y >= 0"));
    check("--min-score 0").exits(2).prints("in Twice");
    check("--update-baseline").exits(0);
    check("").exits(0);
}

#[test]
fn a_gap_that_the_proof_hides_still_fails_masked() {
    let source = fs::read_to_string(beside_tests("fixtures/first-release/gaps.dfy")).unwrap();
    let folder = Folder::with(&[("a.dfy", &source)]);
    folder.run("check a.dfy --method Count --fail-on masked").exits(2);
    folder.run("check a.dfy --method Twice --fail-on masked").exits(0);
}

#[test]
fn a_freedom_that_a_comment_allows_fails_no_gate() {
    let folder = Folder::with(&[("a.dfy", &format!("// dafny-mutants: allow y\n{WEAK}"))]);
    let ran = folder.run("check a.dfy --operators AOR --fail-on any,alive").exits(0);
    ran.prints("no gap found beyond what a comment allows");
}

#[test]
fn main_without_a_contract_fails_only_the_gate_that_names_it() {
    let main = "method Main() { var y := Next(1 + 1); print y; }";
    let folder = Folder::with(&[("a.dfy", &format!("{main}\n{STRONG}"))]);
    let check = |kind: &str| folder.run(&format!("check a.dfy --operators AOR --fail-on {kind}"));
    check("any").exits(0).prints("That is usual for `Main`");
    check("unspecified").exits(2);
}
