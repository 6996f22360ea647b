//! Each format, on a report that has every kind of verdict and hostile text everywhere.

use crate::harness::{Folder, column, items, read_as};
use backend_reports::{CheckedFile, Format, Header, Totals};
use expect_test::expect;
use mutator_analysis::{CHECKS, Level};
use serde_json::{Value, json};

const PATH: &str = "=cmd|' /C calc'!A0 <b>é#.dfy";
const SOURCE: &str = "method M(x: int) returns (y: int)\r{ /* 😀<script>\x1b[2J */ y := x + x; }\r";
const MESSAGE: &str = "For `x = 1`, </p><img src=x> \x1b]0;title\x07 [a](b) {0} \"quoted\"";

fn mutant(id: &str, judgement: Value) -> Value {
    let start = SOURCE.find('+').unwrap();
    let mut mutant = json!({
        "id": id, "operator": "AOR", "member": "M", "line": 2, "description": "`+` becomes `*`",
        "edits": [{ "start": start, "end": start + 1, "text": "*" }], "decided_by": "verifier",
    });
    mutant.as_object_mut().unwrap().extend(judgement.as_object().unwrap().clone());
    mutant
}

fn files() -> [CheckedFile; 2] {
    let witness =
        json!({ "inputs": { "x": "1" }, "original": { "y": "2" }, "mutant": { "y": "1" } });
    let killer =
        json!({ "kind": "ensures", "line": 1, "path": "b.dfy", "message": "", "inputs": {} });
    let suggestion = |clause: &str, status: &str| {
        let edit = json!({ "start": 33, "end": 33, "text": format!(" {clause}") });
        let hint = json!({ "start": 35, "end": 35, "text": " assert true;" });
        let edits = if status == "proved" { json!([edit, hint]) } else { json!([]) };
        json!({ "clause": clause, "removes": 1, "status": status, "edit": edit, "edits": edits })
    };
    let report = json!({
        "path": PATH,
        "skipped": [{ "member": "L", "reason": "a lemma" }],
        "unproved": [{ "construct": "assume", "member": "M", "line": 2 }],
        "members": [{
            "name": "M", "kind": "method", "line": 1, "span": { "start": 0, "end": SOURCE.len() },
            "status": "verified", "assessment": "weak",
            "clauses": [{ "kind": "ensures", "line": 1, "end_line": 1, "text": "ensures true" }],
            "examples": [{ "inputs": { "x": "1" }, "accepts": [{ "y": "2" }], "rejects": [{ "y": "<b>" }] }],
        }],
        "mutants": [
            mutant("a", json!({ "verdict": "killed", "killed_by": killer })),
            mutant("b", json!({ "verdict": "alive", "triage": "weak", "witness": witness })),
            mutant("c", json!({ "verdict": "alive", "triage": "equivalent" })),
            mutant("d", json!({ "verdict": "alive", "triage": "undecided", "reason": "no difference." })),
            mutant("e", json!({ "verdict": "timeout" })),
            mutant("f", json!({ "verdict": "invalid" })),
            mutant("g", json!({ "verdict": "error", "reason": "Z3 died." })),
            mutant("h", json!({})),
        ],
        "findings": [{
            "kind": "weak", "member": "M", "line": 1, "message": MESSAGE, "mutants": ["b"], "witness": witness,
            "suggestions": [suggestion("ensures y == 2 * x", "proved"), suggestion("ensures y < x", "unproved")],
        }],
    });
    let checked = CheckedFile::new(serde_json::from_value(report).unwrap(), SOURCE.to_owned());
    [checked, CheckedFile::unreadable("-b.dfy".into(), "+b.dfy does not exist".into())]
}

/// A file with one finding, whose mutants are all killed.
fn with_finding(kind: &str) -> CheckedFile {
    let report = json!({
        "path": "a.dfy", "skipped": [], "mutants": [mutant("a", json!({ "verdict": "killed" }))],
        "members": [{
            "name": "M", "kind": "method", "line": 1, "span": { "start": 0, "end": SOURCE.len() },
            "status": "verified", "assessment": "complete",
        }],
        "findings": [{
            "kind": kind, "member": "M", "line": 1, "message": "It is so.", "mutants": [],
            "proved": true, "affects": ["User"],
        }],
    });
    CheckedFile::new(serde_json::from_value(report).unwrap(), SOURCE.to_owned())
}

fn written(format: Format) -> String {
    write(format, &files(), false, Totals::default())
}

fn write(format: Format, files: &[CheckedFile], verbose: bool, mut totals: Totals) -> String {
    let verifier = json!({ "name": "dafny", "version": "2.3.0", "fallback": true });
    let header = Header {
        verifier: serde_json::from_value(verifier).unwrap(),
        verbose,
        ..Header::default()
    };
    let mut out = Vec::new();
    let mut reporter = format.reporter(&header, &mut out).unwrap();
    for file in files {
        totals.add(file);
        reporter.file(file).unwrap();
    }
    reporter.finish(&totals).unwrap();
    drop(reporter);
    String::from_utf8(out).unwrap()
}

fn read(format: Format, reader: &str) -> Value {
    read_as(reader, &Folder::with(&[("report", &written(format))]).path("report"))
}

#[test]
fn text_leads_with_findings_and_cannot_drive_the_terminal() {
    expect![[r#"
        =cmd|' /C calc'!A0 <b>é#.dfy: verifier error
          1 mutant could not be judged: Z3 died.

        =cmd|' /C calc'!A0 <b>é#.dfy:1: weak spec in M
          For `x = 1`, </p><img src=x> \u{1b}]0;title\u{7} [a](b) {0} "quoted"
          alive, line 2, AOR: `+` becomes `*`
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { /* 😀<script>\u{1b}[2J */ y := x * x; }
          Repair, proved by Dafny:
             1 - method M(x: int) returns (y: int)
               + method M(x: int) returns (y: int) ensures y == 2 * x
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { assert true; /* 😀<script>\u{1b}[2J */ y := x + x; }
            Check that it says what you meant.
          Suggestion, not proved:
             1 - method M(x: int) returns (y: int)
               + method M(x: int) returns (y: int) ensures y < x
            Check that it says what you meant. Dafny may need an invariant or a lemma to prove it.

        =cmd|' /C calc'!A0 <b>é#.dfy:2: undecided in M
          1 mutant survived. No difference.
          alive, line 2, AOR: `+` becomes `*`
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { /* 😀<script>\u{1b}[2J */ y := x * x; }

        =cmd|' /C calc'!A0 <b>é#.dfy:2: timeout in M
          1 mutant ran out of time, which counts as neither killed nor alive.
          timeout, line 2, AOR: `+` becomes `*`
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { /* 😀<script>\u{1b}[2J */ y := x * x; }

        =cmd|' /C calc'!A0 <b>é#.dfy: verifier error (1), weak spec (1), undecided (1), timeout (1) so far; not finished
          M  weak spec; 1 killed, 3 alive (1 weak, 1 equivalent, 1 undecided), 1 invalid, 1 timeout, 1 error, 1 not judged
            For `x = 1` it accepts `y = 2`, and rejects `y = <b>`.
          An `assume` in `M` is taken on trust (line 2).

        To look at: cannot be read (1), verifier error (1), weak spec (1), undecided (1), timeout (1).
        `dafny-mutants fix` prints the proved repairs, and `--write` applies them.
        8 mutants in 2 files: 1 killed, 3 alive (1 weak, 1 equivalent, 1 undecided), 1 invalid, 1 timeout, 1 error, 1 not judged; score 25%, which counts only mutants and clears nothing above.
        Verifier: Dafny 2.3.0. It is a fallback, so Dafny 4 may differ.
    "#]].assert_eq(&written(Format::Text));
}

#[test]
fn json_fits_its_schema_and_reads_back() {
    let report = read(Format::Json, "json");
    assert_eq!(report["files"][1]["error"], "+b.dfy does not exist");
    let report: mutator_model::Report = serde_json::from_value(report).unwrap();
    assert_eq!(report.files, files().map(|file| file.report));
}

#[test]
fn stryker_computes_our_score_although_there_is_a_timeout() {
    let read = read(Format::Stryker, "stryker");
    assert_eq!(read["metrics"]["mutationScore"], 25);
    let file = &read["files"][PATH];
    let line = file["source"].as_str().unwrap().lines().nth(1).unwrap();
    let column = file["mutants"][0]["location"]["start"]["column"].as_u64().unwrap();
    assert_eq!(line.encode_utf16().nth(column as usize - 1), Some(u16::from(b'+')));
}

#[test]
fn sarif_has_each_concern_and_offers_only_proved_fixes() {
    let log = read(Format::Sarif, "sarif");
    let results = &log["runs"][0]["results"];
    let rules = column(items(results), "ruleId");
    assert_eq!(rules, ["verifier-error", "weak", "undecided", "timeout", "unreadable"]);
    let declared = column(items(&log["runs"][0]["tool"]["driver"]["rules"]), "id");
    assert!(rules.iter().all(|rule| declared.contains(rule)));
    let uri = &results[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
    assert_eq!(uri, "%3Dcmd%7C%27%20/C%20calc%27%21A0%20%3Cb%3E%C3%A9%23.dfy");
    let fixes = items(&results[1]["fixes"]).map(|fix| &fix["description"]);
    assert_eq!(column(fixes, "text"), ["Write `ensures y == 2 * x`"]);
    assert_eq!(items(&results[1]["fixes"][0]["artifactChanges"][0]["replacements"]).count(), 2);
    assert!(results[1]["message"]["text"].as_str().unwrap().contains("[a] (b) {{0}}"));
}

#[test]
fn html_loads_nothing_and_keeps_text_as_text() {
    let page = read(Format::Html, "html");
    let text = page["text"].as_str().unwrap();
    assert!(
        [PATH, "😀<script>", "</p><img src=x>", "a fallback"].iter().all(|it| text.contains(it))
    );
    assert!(
        items(&page["tags"])
            .all(|tag| !["script", "img", "b", "link"].map(Value::from).contains(tag))
    );
    for link in items(&page["links"]) {
        let target = link.as_str().unwrap().strip_prefix('#').unwrap();
        assert!(items(&page["ids"]).any(|id| id == target), "{link}");
    }
}

#[test]
fn no_csv_cell_is_a_formula() {
    let rows = read(Format::Csv, "csv");
    assert_eq!(column(items(&rows), "file"), [format!("'{PATH}"), "'-b.dfy".into()]);
    assert_eq!(column(items(&rows), "score"), ["0.2500", ""]);
    assert_eq!(rows[1]["first_concern"], "'+b.dfy does not exist");
}

#[test]
fn every_kind_reaches_every_format_in_the_words_of_its_check() {
    for check in CHECKS {
        let (kind, files) = (check.kind.name(), [with_finding(check.kind.name())]);
        let written = |format, verbose| write(format, &files, verbose, Totals::default());
        for format in [Format::Text, Format::Html, Format::Sarif] {
            let report = written(format, true);
            let opening = check.summary.split('`').next().unwrap();
            for words in [check.title, opening, "It is so.", "User", "Dafny proved"] {
                assert!(report.contains(words), "no {words:?} in:\n{report}");
            }
            assert_eq!(written(format, false).contains("It is so."), !check.verbose_only, "{kind}");
        }
        assert!(written(Format::Sarif, true).contains(&format!(r#""ruleId":"{kind}""#)));
        assert!(written(Format::Csv, true).contains(&format!(r#",1,"{kind}","#)));
        let text = written(Format::Text, true);
        assert!(text.contains("score 100%, which counts only mutants"), "{text}");
        assert_eq!(text.contains("exactly one result"), check.level == Level::Note, "{text}");
    }
    let files: Vec<_> = CHECKS.iter().map(|check| with_finding(check.kind.name())).collect();
    let json = write(Format::Json, &files, false, Totals::default());
    let report = read_as("json", &Folder::with(&[("report", &json)]).path("report"));
    assert_eq!(items(&report["files"]).flat_map(|it| items(&it["findings"])).count(), CHECKS.len());
}

#[test]
fn a_project_opens_with_its_modules_and_members_worst_first() {
    let file = |path: &str, members: &[(&str, Option<&str>)]| {
        let member = |(name, _): &(&str, _)| {
            json!({ "name": name, "kind": "method", "line": 1, "span": { "start": 0, "end": 0 },
                    "status": "verified", "assessment": "no_gap_found" })
        };
        let finding = |(name, kind): &(&str, Option<&str>)| {
            Some(
                json!({ "kind": (*kind)?, "member": name, "line": 1, "message": "", "mutants": [] }),
            )
        };
        let report = json!({
            "path": path, "skipped": [], "mutants": [],
            "members": Value::from_iter(members.iter().map(member)),
            "findings": Value::from_iter(members.iter().filter_map(finding)),
        });
        CheckedFile::new(serde_json::from_value(report).unwrap(), String::new())
    };
    let files = [
        file("a.dfy", &[("Main", Some("unspecified")), ("Fine.A", None), ("Fine.B", None)]),
        file("b.dfy", &[("Cart.Add", None), ("Cart.Sum", Some("weak"))]),
        file("c.dfy", &[("Lib.Sort", Some("weak")), ("Lib.Axiom", Some("false_assumption"))]),
    ];
    let mut out = Vec::new();
    let header = Header { is_project: true, ..Header::default() };
    let mut reporter = Format::Text.reporter(&header, &mut out).unwrap();
    files.iter().for_each(|file| reporter.file(file).unwrap());
    reporter.finish(&Totals::default()).unwrap();
    drop(reporter);
    let report = String::from_utf8(out).unwrap();
    expect![[r#"
        Module       Member       Result                Where
        Lib          Axiom        false assumption (1)  c.dfy:1
        Lib          Sort         weak spec (1)         c.dfy:1
        Cart         Sum          weak spec (1)         b.dfy:1
        Cart         (1 member)   no gap found          b.dfy
        Fine         (2 members)  no gap found          a.dfy
        (top level)  Main         no spec (1)           a.dfy:1"#]]
    .assert_eq(report.split("\n\n").next().unwrap());
}

#[test]
fn a_run_that_is_out_of_time_says_what_was_left() {
    let mut report = with_finding("weak").report;
    (report.mutants[0].judgement, report.members[0].assessment) = (None, None);
    report.findings.clear();
    let files = [CheckedFile::new(report, SOURCE.to_owned())];
    let mut totals = Totals::default();
    (totals.out_of_time, totals.not_started) = (true, 2);
    let written = |format| write(format, &files, false, totals.clone());
    for format in [Format::Text, Format::Html, Format::Sarif] {
        assert!(written(format).contains("; 1 mutant not judged; 2 programs not started."));
        assert!(!written(format).contains("No findings."));
    }
    assert!(written(Format::Json).contains(r#""out_of_time":true"#));
    assert!(written(Format::Csv).contains("incomplete"));
}

#[test]
fn a_file_whose_checks_were_stopped_is_not_cleared() {
    let mut report = with_finding("weak").report;
    (report.mutants, report.findings, report.members[0].assessment) = (vec![], vec![], None);
    let mut files = [CheckedFile::new(report, SOURCE.to_owned())];
    files[0].is_cut_short = true;
    let mut totals = Totals::default();
    totals.out_of_time = true;
    let text = write(Format::Text, &files, false, totals.clone());
    assert!(text.contains("a.dfy: not finished") && text.contains("Left: work on `M`."), "{text}");
    assert!(write(Format::Csv, &files, false, totals).contains("incomplete"));
}

#[test]
fn help_with_a_failed_proof_is_told_once_in_every_format() {
    let span = json!({ "start": 0, "end": SOURCE.len() });
    let edit = json!({ "start": 33, "end": 33, "text": "\r  invariant i <= n" });
    let repair = json!({ "clause": "invariant i <= n", "removes": 0, "status": "proved", "edit": edit,
                         "message": "It is proved with this line." });
    let report = json!({
        "path": "a.dfy", "skipped": [], "mutants": [],
        "diagnostics": [{ "origin": "dafny", "severity": "error", "line": 2, "span": span, "message": "no proof" }],
        "members": [{
            "name": "M", "kind": "method", "line": 1, "span": span, "status": "failed", "message": "line 2: no proof",
            "help": { "kind": "false_invariant", "line": 1, "message": "It is false.", "repair": repair,
                      "turns": [{ "i": "0", "s": "<b>" }, { "i": "10", "s": "[]" }] },
        }],
    });
    let files = [CheckedFile::new(serde_json::from_value(report).unwrap(), SOURCE.to_owned())];
    let written = |format| write(format, &files, false, Totals::default());
    expect![[r#"
        a.dfy:1: does not verify in M
          It is false.
             1 | method M(x: int) returns (y: int)
                          i   s
            at the start  0   <b>
            after turn 1  10  []
          Dafny's message on line 2: no proof.
          Repair, proved by Dafny:
             1   method M(x: int) returns (y: int)
               +   invariant i <= n
            It is proved with this line."#]]
    .assert_eq(written(Format::Text).split("\n\n").next().unwrap());
    for format in [Format::Html, Format::Sarif] {
        for words in ["It is false.", "after turn 1", "no proof.", "It is proved with this line."] {
            assert_eq!(written(format).matches(words).count(), 1, "{words}: {}", written(format));
        }
    }
    assert!(!written(Format::Html).contains("<b>"));
    assert!(written(Format::Sarif).contains("insertedContent"));
}

#[test]
fn warnings_examples_and_definition_mutants_reach_every_format() {
    let mut report = json!(files()[0].report);
    report["diagnostics"] = json!([{ "origin": "dafny", "severity": "warning", "line": 2,
                                     "span": { "start": 40, "end": 40 }, "message": "no trigger" }]);
    let witness = report["findings"][0]["witness"].clone();
    report["definition_mutants"] =
        json!([mutant("z", json!({ "verdict": "alive", "triage": "weak", "witness": witness }))]);
    let files = [CheckedFile::new(serde_json::from_value(report).unwrap(), SOURCE.to_owned())];
    let written = |format| write(format, &files, false, Totals::default());
    for format in [Format::Text, Format::Html, Format::Sarif] {
        assert!(
            ["Dafny warns: no trigger", ", and rejects"]
                .iter()
                .all(|it| written(format).contains(it))
        );
    }
    for format in [Format::Text, Format::Html] {
        assert!(written(format).contains("Every proof still holds after a change on line 2"));
    }
    assert!(written(Format::Csv).contains(r#",1,1,1,"M: For `x = 1` it accepts"#));
}
