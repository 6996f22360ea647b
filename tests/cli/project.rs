//! A project with several modules, an include and a project file.

use crate::harness::{Folder, Ran, beside_tests, column, items, mutants, mutated};
use serde_json::Value;
use std::fs;

fn check_shop(arguments: &str) -> Value {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&format!("check --json --operators AOR {arguments}"));
    Ran::of(command.current_dir(beside_tests("fixtures/shop"))).exits(0).json()
}

/// Each mutant as its changed line with its verdict.
fn verdicts(report: &Value) -> Vec<String> {
    let mut verdicts = Vec::new();
    for file in items(&report["files"]) {
        let path = beside_tests("fixtures/shop").join(file["path"].as_str().unwrap());
        let source = fs::read_to_string(path).unwrap();
        for mutant in items(&file["mutants"]) {
            let (text, line) = (mutated(&source, mutant), mutant["line"].as_u64().unwrap());
            let line = text.lines().nth(line as usize - 1).unwrap().trim();
            verdicts.push(format!("{} {line}", mutant["verdict"].as_str().unwrap()));
        }
    }
    verdicts.sort();
    verdicts
}

#[test]
fn both_strategies_give_the_same_verdicts() {
    let expected = [
        "alive missing := wanted * granted;",
        "alive missing := wanted + granted;",
        "killed function method ForPair(each: int): int { each * each }",
        "killed function method ForPair(each: int): int { each - each }",
    ];
    for arguments in ["dfyconfig.toml", ". --strategy plain"] {
        let report = check_shop(arguments);
        assert_eq!(column(items(&report["files"]), "path"), ["src/cart.dfy", "src/price.dfy"]);
        assert_eq!(verdicts(&report), expected, "{arguments}");
    }
}

#[test]
fn a_function_is_checked_against_its_users_in_other_files() {
    let report = check_shop("src/price.dfy");
    assert_eq!(column(items(&report["files"]), "path"), ["src/price.dfy"]);
    let killers = || mutants(&report).into_iter().map(|mutant| &mutant["killed_by"]);
    assert_eq!(column(killers(), "path"), ["src/cart.dfy"; 2]);
    assert_eq!(column(killers(), "line"), ["8"; 2]);

    let alone = check_shop("src/price.dfy --no-project -- --function-syntax:3");
    assert_eq!(column(mutants(&alone), "verdict"), ["alive"; 2]);
}

#[test]
fn an_error_in_an_included_file_is_shown_there() {
    let main = "include \"lib.dfy\"\nmethod M() returns (y: int) { y := L() + 1; }";
    let library = "\n\nfunction L(): int { unknown }";
    let folder = Folder::with(&[("main.dfy", main), ("lib.dfy", library)]);
    folder.run("check main.dfy").exits(4).prints("lib.dfy:3: type error");
}

#[test]
fn a_type_that_an_export_set_hides_draws_no_invalid_mutant_and_no_false_kill() {
    let folder = Folder::with(&[("a.dfy", include_str!("fixtures/hidden_type_in_guard.dfy"))]);
    let report = folder.run("check a.dfy --json --operators VER,EVR,AOI --line 10").exits(0).json();
    assert_eq!(column(mutants(&report), "verdict"), ["alive"; 3]);
}
