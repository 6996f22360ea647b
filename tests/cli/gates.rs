//! Gates and the baseline file.

use crate::harness::{Folder, STRONG, WEAK, read_as};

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
    let folder = Folder::with(&[("a.dfy", WEAK)]);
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
    check("--json-file a.json").exits(0).prints("The baseline accepts 1 finding");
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
