//! `check`: verdicts, findings and exit statuses.

use crate::harness::{Folder, STRONG, WEAK, WRONG, column, items, mutants, mutated, read_as};

#[test]
fn a_weak_spec_is_explained_in_every_format() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let files = "--json-file r/json --html r/html --sarif r/sarif --stryker r/stryker --csv r/csv";
    let ran = folder.run(&format!("check a.dfy --operators AOR {files}")).exits(0);
    let ran = ran.prints("weak spec in Twice").prints("+ y := x * x;").prints("score 50%");
    let read = |format: &str| read_as(format, &folder.path("r").join(format));

    let report = read("json");
    let sentence = report["files"][0]["findings"][0]["message"].as_str().unwrap();
    let survivor = mutants(&report).into_iter().find(|it| it["verdict"] == "alive").unwrap();
    assert_eq!(mutated(WEAK, survivor), WEAK.replace("x + x", "x * x"));
    assert_ne!(survivor["witness"]["original"]["y"], survivor["witness"]["mutant"]["y"]);
    assert_eq!(ran.stdout.contains("a fallback"), report["verifier"]["fallback"] == true);
    ran.prints(sentence);

    assert!(read("html")["text"].as_str().unwrap().contains(&sentence.replace('`', "")));
    assert_eq!(column(items(&read("sarif")["runs"][0]["results"]), "ruleId"), ["weak"]);
    assert_eq!(read("stryker")["metrics"]["mutationScore"], 50);
    assert_eq!(column(items(&read("csv")), "status"), ["weak spec"]);
}

#[test]
fn a_member_that_does_not_verify_gets_no_score_and_the_others_go_on() {
    let folder = Folder::with(&[("a.dfy", &format!("{WRONG}{STRONG}"))]);
    let ran = folder.run("check a.dfy --operators AOR --min-score 1 --json-file a.json").exits(4);
    ran.prints("does not verify in Previous").prints("postcondition");
    let report = read_as("json", &folder.path("a.json"));
    assert_eq!(column(mutants(&report), "verdict"), ["null", "null", "killed", "killed"]);
}

#[test]
fn one_bad_submission_does_not_stop_the_rest() {
    let folder = Folder::with(&[
        ("ann/task.dfy", STRONG),
        ("bob/task.dfy", "include \"gone.dfy\""),
        ("cyd/task.dfy", "method M() { var x := ; }"),
        ("dee/task.dfy", ""),
        ("eve/task.dfy", STRONG),
    ]);
    folder.run("check . --operators AOR --csv grades.csv").exits(1).complains("gone.dfy");
    let rows = read_as("csv", &folder.path("grades.csv"));
    let mut seen: Vec<_> =
        column(items(&rows), "file").into_iter().zip(column(items(&rows), "status")).collect();
    seen.sort();
    let statuses: Vec<_> = seen.into_iter().map(|(_, status)| status).collect();
    let expected =
        ["no gap found", "cannot be read", "syntax error", "nothing to mutate", "no gap found"];
    assert_eq!(statuses, expected);
}

#[test]
fn without_a_verifier_every_verdict_is_an_error() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let ran = folder.run("check a.dfy --dafny no/such/dafny --min-score 0 --json-file a.json");
    ran.exits(70)
        .prints("verifier error")
        .prints("--min-score failed")
        .complains("doctor --install");
    let report = read_as("json", &folder.path("a.json"));
    assert_eq!(report["summary"]["error"], mutants(&report).len());
    assert!(!mutants(&report).is_empty() && report["summary"]["score"].is_null());
}

#[test]
fn mutants_are_written_into_mutdafnys_folders() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    folder.run("list . --operators AOR --output_dir out").exits(0);
    assert_eq!(folder.names_in("out/unjudged").len(), 2);
    folder.run("check . --operators AOR --output_dir out").exits(0).prints("2 mutants in 1 file");
    let texts = |name: &str| -> Vec<String> {
        let names = folder.names_in(&format!("out/{name}"));
        assert!(names.iter().all(|file| file.starts_with("a__") && file.contains("_AOR_")));
        names.iter().map(|file| folder.read(&format!("out/{name}/{file}"))).collect()
    };
    assert_eq!(texts("alive"), [WEAK.replace("x + x", "x * x")]);
    assert_eq!(texts("killed"), [WEAK.replace("x + x", "x - x")]);
    assert!(["timed-out", "invalid", "unjudged"].map(texts).concat().is_empty());
    assert_eq!([folder.read("out/original/a.dfy"), folder.read("a.dfy")], [WEAK; 2]);
}

#[test]
fn the_cache_changes_no_verdict() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let check =
        |flags: &str| folder.run(&format!("check a.dfy --operators AOR --json {flags}")).exits(0);
    let verdicts = |flags| column(mutants(&check(flags).json()), "verdict");
    let expected = verdicts("--no-cache");
    assert!(!folder.path(".cache").exists());
    assert_eq!([verdicts(""), verdicts("")], [expected.clone(), expected]);
    assert!(!folder.names_in(".cache").is_empty());
    check("--cache-dir a.dfy").complains("going on without a cache");
}

#[test]
fn a_flag_that_dafny_refuses_is_a_usage_error() {
    let folder = Folder::with(&[("a.dfy", "method M() returns (y: int) { y := 1; }")]);
    folder.run("check a.dfy -- --no-such-flag").exits(1).complains("--no-such-flag");
}

#[test]
fn a_filter_never_hides_a_specification_that_it_is_about() {
    let source =
        format!("lemma {{:axiom}} Small(x: int)\n  ensures x < 3\n{}", crate::harness::STRONG);
    let diff = "--- a/a.dfy\n+++ b/a.dfy\n@@ -2,1 +2,1 @@\n-  ensures true\n+  ensures x < 3\n";
    let folder = Folder::with(&[("a.dfy", &source), ("change.diff", diff)]);
    let gate = |filter| folder.run(&format!("check a.dfy --fail-on false_assumption {filter}"));
    for filter in
        ["--operators AOR", "--method Small", "--line 2", "--in-diff change.diff", "--shard 1/50"]
    {
        gate(filter).exits(2).prints("false assumption in Small");
    }
    gate("--method Next").exits(0);
    gate("--shard 2/50").exits(0);
}
