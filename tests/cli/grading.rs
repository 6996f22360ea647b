//! `compare` and `grade`.

use crate::harness::{Folder, STRONG, WEAK, column, items};
use serde_json::json;

const LESSON: &str = "# Doubling\n\n## Goal\n\nSay what `Twice` returns.\n";

/// The weak program with another postcondition.
fn promising(condition: &str) -> String {
    WEAK.replace("y >= x", condition)
}

fn with_lesson(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    folder.write("lesson/lesson.md", LESSON);
    folder.write("lesson/start.dfy", WEAK);
    let secret = "predicate Secret(a: int, b: int) { b == 2 * a }";
    folder.write("lesson/solution.dfy", promising("Secret(x, y)") + secret);
    folder
}

#[test]
fn compare_says_how_a_contract_stands_to_the_reference() {
    let folder = Folder::with(&[
        ("weak.dfy", WEAK),
        ("exact.dfy", &promising("y == 2 * x")),
        ("renamed.dfy", "method Twice(n: int) returns (m: int) requires n > -1 ensures m - n == n"),
    ]);
    let same = folder.run("compare renamed.dfy exact.dfy").exits(0);
    assert_eq!(same.stdout, "Twice: requires same, ensures same (proved)\n");
    let weaker = folder.run("compare weak.dfy exact.dfy --json").exits(2).json();
    let member = &weaker["members"][0];
    assert_eq!(
        json!([
            weaker["schema_version"],
            member["name"],
            member["requires"],
            member["ensures"],
            member["proved"]
        ]),
        json!([1, "Twice", "same", "weaker", false])
    );
    let witness = &member["witness"];
    assert_eq!(json!([witness["inputs"], witness["outputs"]]), json!([{"x": "0"}, {"y": "1"}]));
    folder
        .run("compare exact.dfy weak.dfy")
        .exits(2)
        .prints("ensures stronger\n  For `x = 0`, only weak.dfy accepts `y = 1`.");
}

#[test]
fn compare_passes_nothing_that_it_could_not_compare() {
    let folder = Folder::with(&[("a.dfy", WEAK), ("b.dfy", STRONG), ("bad.dfy", "\nmethod (")]);
    folder.run("compare a.dfy b.dfy").exits(2).prints("Only in b.dfy: Next").prints("Nothing was");
    folder.run("compare a.dfy bad.dfy").exits(1).complains("bad.dfy:2: syntax error");
    folder.run("compare none.dfy a.dfy").exits(1).complains("none.dfy");
    folder.run("compare a.dfy a.dfy --dafny no-such-dafny").exits(70);
}

#[test]
fn each_hand_in_gets_its_own_result_and_none_shows_the_reference() {
    let folder = with_lesson(&[
        ("class/a/answer.dfy", &promising("y == x + x")),
        ("class/b.dfy", WEAK),
        ("class/c.dfy", "// to do\n"),
        ("class/d.dfy", "method Twice("),
        ("class/e/notes.txt", "Sorry."),
        ("class/f.dfy", &promising("Secret(x, y) || y")),
        ("class/g.dfy", &promising("y == x + x").replace("y :=", "assume false; y :=")),
        ("class/h.dfy", &format!("const Deep := {}", "(".repeat(100_000))),
    ]);
    let windows = format!("\u{feff}// Zoë\n{}", promising("y - x == x")).replace('\n', "\r\n");
    folder.write(
        "class/i.dfy",
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    folder.write("class/j.dfy", " ".repeat(2 << 20));
    let ran = folder.run("grade lesson class missing.dfy --format json").exits(2);
    assert!(!ran.stdout.contains("2 * a") && ran.stderr.is_empty(), "{}{}", ran.stdout, ran.stderr);
    let grades = ran.json();
    assert_eq!(
        column(items(&grades["files"]), "status").join(" "),
        "passed failed empty syntax empty failed failed syntax passed unreadable unreadable"
    );
    assert_eq!(grades["files"][0]["proved"], true);
    assert_eq!(grades["files"][1]["witness"]["mutant"], json!({"y": "1"}));
}

#[test]
fn grades_come_as_text_as_csv_and_for_gradescope() {
    let folder = with_lesson(&[("right.dfy", &promising("y == x + x")), ("=1+1.dfy", WEAK)]);
    folder
        .run("grade lesson right.dfy")
        .exits(0)
        .prints("right.dfy: passed")
        .prints("1 of 1 passed.");
    let as_format =
        |format| folder.run(&format!("grade lesson right.dfy =1+1.dfy {format}")).exits(2);
    let gap = "For `x = 0`, the code gives `y = 0`, but the spec of `Twice` also accepts `y = 1`.";
    as_format("").prints(&format!("=1+1.dfy: failed\n  {gap}"));

    let csv = as_format("--format csv").stdout;
    let rows: Vec<_> =
        csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!(
        [&rows[0][1], &rows[1][0], &rows[1][1], &rows[1][5]],
        ["passed", "'=1+1.dfy", "failed", gap]
    );

    let results = as_format("--format gradescope --points 10").json();
    assert_eq!(results["score"], 5.0);
    let tests = || items(&results["tests"]);
    assert_eq!(column(tests(), "status"), ["passed", "failed"]);
    assert_eq!(column(tests(), "max_score"), ["5.0", "5.0"]);
    assert_eq!(results["tests"][1]["output"], gap);
}

#[test]
fn a_hand_in_that_runs_out_of_time_does_not_hold_up_the_rest() {
    let hard = "lemma Hard(a: int, b: int, c: int, d: int, e: int, f: int, g: int, h: int, i: int, j: int, k: int, l: int)
      requires 0 < a < 12 && 0 < b < 12 && 0 < c < 12 && 0 < d < 12 && 0 < e < 12 && 0 < f < 12
      requires 0 < g < 12 && 0 < h < 12 && 0 < i < 12 && 0 < j < 12 && 0 < k < 12 && 0 < l < 12";
    let names: Vec<char> = ('a'..='l').collect();
    let pairs = names
        .iter()
        .flat_map(|a| names.iter().filter(move |b| a < *b).map(move |b| format!("{a} == {b}")));
    let slow = format!(
        "{}{hard} ensures {} {{}}",
        promising("y == x + x"),
        pairs.collect::<Vec<_>>().join(" || ")
    );
    let folder = with_lesson(&[("slow.dfy", &slow), ("weak.dfy", WEAK)]);
    let grades =
        folder.run("grade lesson slow.dfy weak.dfy --timeout 1 --format json").exits(2).json();
    assert_eq!(column(items(&grades["files"]), "status"), ["out_of_time", "failed"]);
}

#[test]
fn a_fault_of_the_lesson_is_not_blamed_on_the_students() {
    let folder = with_lesson(&[("a.dfy", WEAK)]);
    folder.run("grade a.dfy a.dfy").exits(1).complains("a.dfy is not a lesson");
    folder.write("lesson/solution.dfy", promising("y == 3 * x"));
    folder.run("grade lesson a.dfy").exits(2).complains("The reference does not verify.");
    folder.write("lesson/solution.dfy", "method (");
    folder
        .run("grade lesson a.dfy")
        .exits(1)
        .complains("Line 1 of the reference has a syntax error");
    folder.write("lesson/lesson.md", "# No goal");
    folder.run("grade lesson a.dfy").exits(1).complains("needs a `## Goal` section");
}

#[cfg(unix)]
#[test]
fn the_autograder_writes_results_unless_the_lesson_is_at_fault() {
    use crate::harness::{Ran, beside_tests};
    use std::{env, fs, path::Path, process::Command};

    let folder =
        with_lesson(&[("submission/a.dfy", WEAK), ("results/.keep", ""), ("source/.keep", "")]);
    fs::rename(folder.path("lesson"), folder.path("source/lesson")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_dafny-mutants")).parent().unwrap();
    let mut script = Command::new(beside_tests("../../deploy/gradescope/run_autograder"));
    script.env("AUTOGRADER", folder.path("")).env("DAFNY_MUTANTS_CACHE_DIR", folder.path(".cache"));
    script.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));

    Ran::of(&mut script).exits(0);
    let results: serde_json::Value =
        serde_json::from_str(&folder.read("results/results.json")).unwrap();
    assert_eq!(json!([results["score"], results["tests"][0]["max_score"]]), json!([0.0, 10.0]));
    folder.write("source/lesson/start.dfy", "method (");
    Ran::of(&mut script).exits(1);
    assert_eq!(folder.names_in("results"), [".keep"]);
}
