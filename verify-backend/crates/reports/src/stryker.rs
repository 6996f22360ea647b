//! The mutation-testing report that Stryker's viewers and dashboard read.

use crate::{CheckedFile, Header, Reporter, TOOL, Totals, VERSION, json::Items};
use mutator_model::{Mutant, Verdict};
use mutator_presentation::{change, words};
use serde_json::{Value, json};
use std::io::{self, Write};

pub(crate) struct Stryker<W> {
    files: Items<W>,
    written: usize,
}

impl<W: Write> Stryker<W> {
    pub fn new(header: &Header, out: W) -> io::Result<Self> {
        let mut framework = json!({ "name": TOOL, "version": VERSION, "dependencies": {} });
        if let Some(verifier) = &header.verifier {
            framework["dependencies"][&verifier.name] = json!(verifier.version);
        }
        let opening = format!(
            r#"{{"schemaVersion":"2","thresholds":{{"high":80,"low":60}},"framework":{framework},"files":{{"#
        );
        Ok(Self { files: Items::open(out, &opening)?, written: 0 })
    }
}

impl<W: Write> Reporter for Stryker<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        if file.error.is_some() {
            return Ok(());
        }
        self.written += 1;
        let mutants = file.report.mutants.iter().filter_map(|m| mutant(file, self.written, m));
        let mutants: Vec<Value> = mutants.collect();
        // Its viewers do not take a lone CR for a line end.
        let source = file.source.replace("\r\n", "\n").replace('\r', "\n");
        let entry = json!({ "language": "dafny", "source": source, "mutants": mutants });
        self.files.push(&format!("{}:", json!(file.report.path)), &entry)
    }

    fn finish(&mut self, _: &Totals) -> io::Result<()> {
        self.files.close("}}")
    }
}

fn mutant(file: &CheckedFile, file_number: usize, mutant: &Mutant) -> Option<Value> {
    let edit = change::merged(&file.source, &mutant.edits)?;
    let position = |offset| {
        let (line, column) = file.position(offset);
        json!({ "line": line, "column": column })
    };
    Some(json!({
        // Two files may hold the same member, and ids must be unique in the whole report.
        "id": format!("{file_number}-{}", mutant.id),
        "mutatorName": mutant.operator,
        "description": mutant.description,
        "location": { "start": position(edit.start), "end": position(edit.end) },
        "replacement": edit.text,
        "status": status(mutant.verdict()),
        "statusReason": words::outcome(mutant.judgement.as_ref()),
    }))
}

/// Chosen so that Stryker's score is ours. Its `Timeout` would count as detected.
const fn status(verdict: Option<Verdict>) -> &'static str {
    match verdict {
        Some(Verdict::Killed) => "Killed",
        Some(Verdict::Alive) => "Survived",
        Some(Verdict::Invalid) => "CompileError",
        Some(Verdict::Error) => "RuntimeError",
        Some(Verdict::Timeout) | None => "Ignored",
    }
}
