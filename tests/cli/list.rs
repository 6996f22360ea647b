//! `list`: reading files and choosing mutants, without Dafny.

use crate::harness::{Folder, Ran, STRONG, WEAK, column, items, mutants, mutated, read_as};
use serde_json::Value;
use std::{collections::BTreeSet, fs::File};

fn two_methods() -> Folder {
    Folder::with(&[("a.dfy", &format!("{WEAK}{STRONG}"))])
}

fn listed(folder: &Folder, arguments: &str, field: &str) -> Vec<String> {
    column(mutants(&folder.run(&format!("list --json {arguments}")).exits(0).json()), field)
}

fn distinct(values: Vec<String>) -> Vec<String> {
    BTreeSet::from_iter(values).into_iter().collect()
}

#[test]
fn a_listing_has_edits_and_no_verdicts() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    folder
        .run("list a.dfy --operators AOR --json-file a.json")
        .exits(0)
        .prints("a.dfy:4: AOR in Twice");
    let report = read_as("json", &folder.path("a.json"));
    let texts = mutants(&report).into_iter().map(|mutant| mutated(WEAK, mutant)).collect();
    assert_eq!(distinct(texts), ["x * x", "x - x"].map(|new| WEAK.replace("x + x", new)));
    let absent =
        [&report["verifier"], &report["files"][0]["summary"], &mutants(&report)[0]["verdict"]];
    assert_eq!(absent, [&Value::Null; 3]);
}

#[test]
fn mutdafnys_filters_choose_mutants() {
    let folder = two_methods();
    assert_eq!(distinct(listed(&folder, "a.dfy --method Next --run_dir x", "member")), ["Next"]);
    assert_eq!(distinct(listed(&folder, "a.dfy --line 4", "line")), ["4"]);
    assert_eq!(distinct(listed(&folder, "a.dfy --operators LVR,AOR", "operator")), ["AOR", "LVR"]);
    let range = format!("a.dfy --line 4 --range {}-9999", WEAK.len());
    assert_eq!(distinct(listed(&folder, &range, "member")), ["Next"]);
    let combined = listed(&folder, "a.dfy --num_mutations 2", "operator");
    assert!(!combined.is_empty() && combined.iter().all(|operator| operator.contains('+')));
}

#[test]
fn a_method_needs_to_be_in_one_file_only() {
    let folder = Folder::with(&[("a.dfy", WEAK), ("b.dfy", STRONG)]);
    let report = folder.run("list . --method Next --json").exits(0).json();
    assert_eq!(column(items(&report["files"]), "path"), ["b.dfy"]);
}

#[test]
fn shards_share_out_every_mutant_once() {
    let folder = Folder::with(&[("a.dfy", WEAK), ("b.dfy", STRONG)]);
    let shards = [1, 2, 3].map(|k| listed(&folder, &format!(". --shard {k}/3"), "id"));
    assert!(shards[0].len() - shards[2].len() <= 1);
    let (mut dealt, mut all) = (shards.concat(), listed(&folder, ".", "id"));
    dealt.sort();
    all.sort();
    assert_eq!(dealt, all);
}

#[test]
fn a_diff_chooses_changed_lines_and_changed_contracts() {
    let folder = two_methods();
    folder.write("other.dfy", WEAK);
    let lines_for = |hunk: &str| {
        folder.write("change.diff", format!("--- a/a.dfy\n+++ b/a.dfy\n{hunk}"));
        let diff = File::open(folder.path("change.diff")).unwrap();
        let report =
            Ran::of(folder.command("list . --operators AOR --in-diff - --json").stdin(diff))
                .exits(0)
                .json();
        assert_eq!(column(items(&report["files"]), "path"), ["a.dfy"]);
        distinct(column(mutants(&report), "line"))
    };
    assert_eq!(lines_for("@@ -4 +4 @@\n-  y := 2 * x;\n+  y := x + x;\n"), ["4"]);
    assert_eq!(lines_for("@@ -8 +7,0 @@\n-  ensures y > x\n"), ["9"]);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_mutants() {
    let clean = format!("// café\n{WEAK}");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{clean}").encode_utf16().flat_map(to_bytes).collect()
    };
    let windows_1252 = clean.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let with_mark = format!("\u{feff}{clean}").into_bytes();
    let folder = Folder::with(&[("with space/é.dfy", &clean)]);
    let listing = |bytes: &[u8]| {
        folder.write("with space/é.dfy", bytes);
        folder.run("list . --json").exits(0).json()
    };
    let expected = listing(clean.as_bytes());
    for bytes in [with_mark, utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows_1252] {
        assert_eq!(listing(&bytes), expected);
    }
    let essence =
        |report: &Value| ["id", "line", "description"].map(|it| column(mutants(report), it));
    for text in [clean.replace('\n', "\r\n"), clean.replace('\n', "\r"), clean.replace("  ", "\t")]
    {
        assert_eq!(essence(&listing(text.as_bytes())), essence(&expected));
    }
}

#[test]
fn bad_input_names_its_cause_and_exits_with_1() {
    let folder = Folder::with(&[
        ("a.dfy", WEAK),
        ("lost.dfy", "include \"gone.dfy\""),
        ("old.dfy", "function method One(): int { 1 }"),
        ("prose.dfy", "This is not Dafny."),
    ]);
    let cases = [
        ("absent.dfy", "absent.dfy does not exist"),
        ("lost.dfy", "lost.dfy:1: the included file gone.dfy does not exist"),
        ("old.dfy", "--function-syntax 3"),
        ("a.dfy --operators AOR,XYZ", "XYZ"),
        ("a.dfy --method Thrice", "Thrice"),
        ("a.dfy --shard 3/2", "such as 1/4"),
        ("a.dfy --range 9-1", "such as 120-180"),
        ("a.dfy --in-diff a.dfy", "not a unified diff"),
        ("a.dfy --library gone.doo", "gone.doo does not exist"),
        ("--html a.dfy old.dfy", "named like a source file"),
        ("a.dfy --frobnicate", "--frobnicate"),
        ("", "PATH"),
    ];
    for (arguments, cause) in cases {
        folder.run(&format!("list {arguments}")).exits(1).complains(cause);
    }
    folder.run("list prose.dfy").exits(1).prints("prose.dfy:1: syntax error");
    folder.run("list old.dfy --function-syntax 3").exits(0).prints("in One");
    assert_eq!(folder.read("a.dfy"), WEAK);
}

#[test]
fn what_can_be_read_is_still_listed() {
    let broken = format!("method Broken() {{ var x := ; }}\n{WEAK}");
    let folder = Folder::with(&[("a.dfy", &broken), ("empty.dfy", "")]);
    let ran = folder.run("list .").exits(0);
    ran.prints("a.dfy:1: syntax error").prints("in Twice").prints("empty.dfy: nothing to mutate");
}

#[test]
fn a_settings_file_gives_defaults_that_flags_override() {
    let settings = "version = 1\noperators = ['AOR']\nexclude = ['src/old*']";
    let folder = Folder::with(&[
        ("dafny-mutants.toml", settings),
        ("src/a.dfy", STRONG),
        ("src/old.dfy", WEAK),
    ]);
    let from_below =
        Ran::of(folder.command("list . --json").current_dir(folder.path("src"))).exits(0);
    assert_eq!(column(mutants(&from_below.json()), "member"), ["Next"; 2]);
    assert_eq!(distinct(listed(&folder, ". --operators LVR", "operator")), ["LVR"]);
    assert_eq!(distinct(listed(&folder, ". --no-config", "member")), ["Next", "Twice"]);
    for (text, cause) in
        [("version = 2\nnew = 1", "`version = 1` only"), ("min_score = 1", "min-score")]
    {
        folder.write("dafny-mutants.toml", text);
        folder.run("list .").exits(1).complains("dafny-mutants.toml").complains(cause);
    }
}

#[test]
fn colour_follows_the_flag_and_no_color() {
    let folder = two_methods();
    let is_coloured = |flags: &str, variables: &[(&str, &str)]| {
        let mut command = folder.command(&format!("list a.dfy {flags}"));
        Ran::of(command.envs(variables.iter().copied())).exits(0).stdout.contains('\x1b')
    };
    assert!(is_coloured("--color always", &[]) && is_coloured("", &[("CLICOLOR_FORCE", "1")]));
    assert!(
        !is_coloured("", &[]) && !is_coloured("", &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")])
    );
}
