//! Runs the commands that the manual shows. To refresh their output, set `UPDATE_EXPECT=1`.

use crate::harness::{Folder, beside_tests};
use expect_test::expect_file;
use std::fs;
use std::path::PathBuf;

const PROMPT: &str = "$ scripts/run ";

fn in_checkout(name: &str) -> PathBuf {
    beside_tests("../..").join(name)
}

/// A page's commands run one after another, in a copy of `examples/`.
fn assert_output_is_current(page: &str) {
    let folder = Folder::with(&[]);
    for example in fs::read_dir(in_checkout("examples")).unwrap().map(Result::unwrap) {
        let name = format!("examples/{}", example.file_name().display());
        folder.write(&name, fs::read(example.path()).unwrap());
    }
    let (mut current, mut is_in_output, mut commands) = (String::new(), false, 0);
    for line in fs::read_to_string(in_checkout(page)).unwrap().lines() {
        is_in_output &= line != "```";
        if let Some(arguments) = line.strip_prefix(PROMPT) {
            // Which Dafny ran depends on the machine.
            let printed = folder.run(arguments).stdout;
            let shown = printed.lines().filter(|line| !line.starts_with("Verifier: "));
            current
                .extend([line].into_iter().chain(shown).map(|it| format!("{}\n", it.trim_end())));
            (is_in_output, commands) = (true, commands + 1);
        } else if !is_in_output {
            current += &format!("{line}\n");
        }
    }
    assert!(commands > 0, "{page} shows no command");
    expect_file![in_checkout(page)].assert_eq(&current);
}

#[test]
fn the_readme_shows_real_output() {
    assert_output_is_current("README.md");
}

#[test]
fn the_tutorial_shows_real_output() {
    assert_output_is_current("docs/tutorial.md");
}

#[test]
fn each_example_shows_what_its_readme_says() {
    let report =
        Folder::with(&[]).run(&format!("check {} --json", in_checkout("examples").display()));
    let report = report.exits(0).json();
    let kinds = |file: &serde_json::Value| {
        let findings = file["findings"].as_array().into_iter().flatten();
        crate::harness::column(findings, "kind").join(" ").replace("masked", "weak")
    };
    let found: Vec<_> = crate::harness::items(&report["files"]).map(kinds).collect();
    assert_eq!(found, ["weak", "", "false_assumption", "weak", "weak"]);
}

#[test]
fn every_link_in_the_manual_leads_to_a_file() {
    let pages = ["", "docs", "docs/contributing", "examples"].into_iter();
    let pages = pages.flat_map(|folder| fs::read_dir(in_checkout(folder)).unwrap());
    let pages = pages.map(|entry| entry.unwrap().path());
    let mut broken = Vec::new();
    for page in pages.filter(|page| page.extension().is_some_and(|it| it == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        let is_broken = |to: &&str| !to.contains("://") && !page.with_file_name(to).exists();
        broken.extend(targets.filter(is_broken).map(|to| format!("{}: {to}", page.display())));
    }
    assert_eq!(broken, [""; 0]);
}
