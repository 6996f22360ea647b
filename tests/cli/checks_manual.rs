//! Generates `docs/checks.md`. To refresh it, run this test with `UPDATE_EXPECT=1`.

use expect_test::expect_file;
use mutator_analysis::{CHECKS, Check, Level};

const INTRODUCTION: &str = "\
# Checks

<!-- Generated from mutator-wasm/crates/checks by tests/cli/checks_manual.rs. -->

A *check* looks for one kind of mistake in a specification, and each mistake that it reports is a
*finding*. This page lists the checks, worst first, each with a small program that draws its finding.

The level says how serious a finding is. An *error* means that Dafny's \"verified\" does not mean what
it seems to. A *warning* means that the specification says less than it seems to. A *note* is often
intended. The kind is the finding's name in JSON, in SARIF and after [`--fail-on`](ci.md#gates).
";

fn level(check: &Check) -> String {
    let name = match check.level {
        Level::Note => "note",
        Level::Warning => "warning",
        Level::Error => "error",
    };
    format!("{name}{}", if check.verbose_only { ", shown only with `--verbose`" } else { "" })
}

fn row(check: &Check) -> String {
    let (kind, summary) = (check.kind.name(), check.summary.replace('|', "\\|"));
    format!("| [`{kind}`](#{kind}) | {} | {summary} |\n", level(check))
}

fn section(check: &Check) -> String {
    let Check { kind, title, summary, explanation, example, .. } = check;
    let (kind, example, explanation) = (kind.name(), example.trim(), explanation.trim());
    format!(
        "\n## {kind}\n\nReports call it **{title}**. {summary}\n\n```dafny\n{example}\n```\n\n{explanation}\n"
    )
}

#[test]
fn the_manual_of_checks_is_current() {
    let rows: String = CHECKS.iter().map(row).collect();
    let sections: String = CHECKS.iter().map(section).collect();
    expect_file!["../../docs/checks.md"].assert_eq(&format!(
        "{INTRODUCTION}\n| Kind | Level | Meaning |\n|---|---|---|\n{rows}{sections}"
    ));
}
