//! Each format, on a report that has every kind of verdict and hostile text everywhere.

use crate::harness::{Folder, column, items, read_as};
use backend_reports::{CheckedFile, Format, Header, Totals};
use expect_test::expect;
use serde_json::{Value, json};

const PATH: &str = "=cmd|' /C calc'!A0 <b>é#.dfy";
const SOURCE: &str = "method M(x: int) returns (y: int)\r{ /* 😀<script>\x1b[2J */ y := x + x; }\r";
const MESSAGE: &str = "For `x = 1`, </p><img src=x> \x1b]0;title\x07 [a](b) \"quoted\"";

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
        json!({ "clause": clause, "removes": 1, "status": status, "edit": edit })
    };
    let report = json!({
        "path": PATH,
        "skipped": [{ "member": "L", "reason": "a lemma" }],
        "unproved": [{ "construct": "assume", "member": "M", "line": 2 }],
        "members": [{
            "name": "M", "kind": "method", "line": 1, "span": { "start": 0, "end": SOURCE.len() },
            "status": "verified", "assessment": "weak",
            "clauses": [{ "kind": "ensures", "line": 1, "end_line": 1, "text": "ensures true" }],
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

fn written(format: Format) -> String {
    let verifier = json!({ "name": "dafny", "version": "2.3.0", "fallback": true });
    let header =
        Header { verifier: serde_json::from_value(verifier).unwrap(), ..Header::default() };
    let (mut out, mut totals) = (Vec::new(), Totals::default());
    let mut reporter = format.reporter(&header, &mut out).unwrap();
    for file in files() {
        totals.add(&file);
        reporter.file(&file).unwrap();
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
        =cmd|' /C calc'!A0 <b>é#.dfy:1: weak spec in M
          For `x = 1`, </p><img src=x> \u{1b}]0;title\u{7} [a](b) "quoted"
          alive, line 2, AOR: `+` becomes `*`
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { /* 😀<script>\u{1b}[2J */ y := x * x; }
          Try adding: ensures y == 2 * x
            rules out 1 mutant; Dafny proves it as the code stands
          Try adding: ensures y < x
            rules out 1 mutant; not proved: it held on every input tried, and may need a stronger invariant

        =cmd|' /C calc'!A0 <b>é#.dfy:2: undecided in M
          1 mutant survived: no difference.
          alive, line 2, AOR: `+` becomes `*`
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { /* 😀<script>\u{1b}[2J */ y := x * x; }

        =cmd|' /C calc'!A0 <b>é#.dfy:2: timeout in M
          1 mutant ran out of time, which counts as neither killed nor alive.
          timeout, line 2, AOR: `+` becomes `*`
             2 - { /* 😀<script>\u{1b}[2J */ y := x + x; }
               + { /* 😀<script>\u{1b}[2J */ y := x * x; }

        =cmd|' /C calc'!A0 <b>é#.dfy: verifier error
          1 mutant could not be judged: Z3 died.

        =cmd|' /C calc'!A0 <b>é#.dfy: score 25%
          M  weak spec  1 killed, 3 alive (1 weak, 1 equivalent, 1 undecided), 1 invalid, 1 timeout, 1 error, 1 not judged
          taken on trust: assume in M, line 2

        8 mutants in 2 files: 1 killed, 3 alive (1 weak, 1 equivalent, 1 undecided), 1 invalid, 1 timeout, 1 error, 1 not judged; score 25%
        To look at: weak spec (1), undecided (1), timeout (1), verifier error (1), cannot be read (1).
        Verifier: dafny 2.3.0, a fallback that checks a translation of the program. Dafny 4 may differ; `dafny-mutants doctor --install` fetches it.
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
    assert_eq!(rules, ["weak", "undecided", "timeout", "verifier-error", "unreadable"]);
    let declared = column(items(&log["runs"][0]["tool"]["driver"]["rules"]), "id");
    assert!(rules.iter().all(|rule| declared.contains(rule)));
    let uri = &results[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
    assert_eq!(uri, "%3Dcmd%7C%27%20/C%20calc%27%21A0%20%3Cb%3E%C3%A9%23.dfy");
    let fixes = items(&results[0]["fixes"]).map(|fix| &fix["description"]);
    assert_eq!(column(fixes, "text"), ["Add `ensures y == 2 * x`"]);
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
