//! SARIF 2.1.0, for code-scanning services and editors.

use crate::{
    CheckedFile, Concern, Header, RULES, Reporter, Rule, TOOL, Totals, VERSION, json::Items,
    words::unfinished,
};
use mutator_model::{Edit, Mutant, Span, Suggestion};
use mutator_presentation::words;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use std::{
    io::{self, Write},
    path::{MAIN_SEPARATOR, Path},
};

/// GitHub shows no more than this many related locations.
const MAX_RELATED: usize = 100;

/// How many examples of its member's specification follow a finding.
const EXAMPLES: usize = 2;

const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(crate) struct Sarif<W> {
    results: Items<W>,
    header: Header,
}

impl<W: Write> Sarif<W> {
    pub fn new(header: &Header, out: W) -> io::Result<Self> {
        let rules = Value::from_iter(RULES.iter().map(rule));
        let tool = json!({ "driver": { "name": TOOL, "version": VERSION, "rules": rules } });
        let properties = json!({ "verifier": header.verifier });
        let opening = format!(
            r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"tool":{tool},"properties":{properties},"columnKind":"utf16CodeUnits","results":["#
        );
        Ok(Self { results: Items::open(out, &opening)?, header: header.clone() })
    }
}

impl<W: Write> Reporter for Sarif<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        // Accepted findings are left out: GitHub shows a suppressed result as an open alert.
        file.open(&self.header)
            .try_for_each(|concern| self.results.push("", &result(file, concern)))
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        let notifications: Vec<Value> =
            (totals.failure.clone().into_iter().chain(unfinished(totals)))
                .map(|text| json!({ "level": "error", "message": message(&text) }))
                .collect();
        let invocation = json!({
            "executionSuccessful": notifications.is_empty(),
            "toolExecutionNotifications": notifications,
        });
        self.results.close(&format!(r#"],"invocations":[{invocation}]}}]}}"#))
    }
}

fn rule(rule: &Rule) -> Value {
    json!({
        "id": rule.kind,
        "shortDescription": message(&rule.title),
        "fullDescription": message(&rule.summary),
        "help": message(format!("{}\n\n{}", rule.summary, rule.explanation).trim_end()),
        "defaultConfiguration": { "level": rule.level },
    })
}

fn result(file: &CheckedFile, concern: &Concern) -> Value {
    let turns = concern.turns.iter().map(|row| row.join(" | "));
    let repairs = concern.repairs.iter().map(|repair| {
        format!(
            "{}: `{}`. {}",
            words::repair_title(repair),
            repair.clause,
            words::suggestion(repair)
        )
    });
    let member = file.report.member(&concern.member).filter(|_| concern.finding.is_some());
    let examples = member.iter().flat_map(|member| &member.examples).take(EXAMPLES);
    let text: Vec<String> = [concern.message.clone()]
        .into_iter()
        .chain(turns)
        .chain(concern.remark.clone())
        .chain(repairs)
        .chain(examples.map(|it| format!("Example of the spec: {}", words::example(it))))
        .collect();
    let mut location = location(file, json!({ "startLine": concern.line.unwrap_or(1).max(1) }));
    if !concern.member.is_empty() {
        location["logicalLocations"] = json!([{ "fullyQualifiedName": concern.member }]);
    }
    let related = file.mutants_of(concern).take(MAX_RELATED).enumerate();
    let proved = concern.repairs.iter().filter(|repair| repair.is_proved());
    let mut result = json!({
        "ruleId": concern.kind(),
        "level": concern.level(),
        "message": message(&text.join("\n")),
        "locations": [location],
        "relatedLocations": related.map(|(id, m)| related_location(file, id, m)).collect::<Value>(),
        "fixes": proved.map(|suggestion| fix(file, suggestion)).collect::<Value>(),
    });
    if let Some(first) = file.mutants_of(concern).next() {
        result["partialFingerprints"] = json!({ "mutantId/v1": first.id });
    }
    result
}

fn related_location(file: &CheckedFile, id: usize, mutant: &Mutant) -> Value {
    let span = mutant.edits.first().map(|edit| edit.span()).unwrap_or_default();
    let mut location = location(file, region(file, span));
    location["id"] = json!(id);
    location["message"] = message(&format!("{}: {}", mutant.operator, mutant.description));
    location
}

fn fix(file: &CheckedFile, suggestion: &Suggestion) -> Value {
    let replacement = |edit: &Edit| json!({ "deletedRegion": region(file, edit.span()), "insertedContent": { "text": edit.text } });
    json!({
        "description": message(&format!("Write `{}`", suggestion.clause)),
        "artifactChanges": [{
            "artifactLocation": { "uri": uri(&file.report.path) },
            "replacements": suggestion.all_edits().iter().map(replacement).collect::<Value>(),
        }],
    })
}

fn location(file: &CheckedFile, region: Value) -> Value {
    let artifact = json!({ "uri": uri(&file.report.path) });
    json!({ "physicalLocation": { "artifactLocation": artifact, "region": region } })
}

fn region(file: &CheckedFile, span: Span) -> Value {
    let (start, end) = (file.position(span.start), file.position(span.end));
    json!({ "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1 })
}

/// SARIF reads `[text](target)` as a link and `{0}` as a placeholder. A user's text is neither.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "] (").replace('{', "{{").replace('}', "}}") })
}

fn uri(path: &str) -> String {
    let slashed = path.replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(slashed.trim_start_matches("./"), ESCAPED_IN_URI).to_string();
    match Path::new(path).is_absolute() {
        true => format!("file:///{}", encoded.trim_start_matches('/').replace("%3A", ":")),
        false => encoded,
    }
}
