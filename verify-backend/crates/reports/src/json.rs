//! Our own JSON, as `docs/schema/report.schema.json` describes it.

use crate::{CheckedFile, ConcernKind, Header, Reporter, Totals};
use mutator_model::{FileReport, SCHEMA_VERSION};
use serde::Serialize;
use serde_json::json;
use std::io::{self, Write};

/// Writes the items of one JSON array or object as they come, one to a line.
pub(crate) struct Items<W> {
    pub out: W,
    any: bool,
}

impl<W: Write> Items<W> {
    /// `opening` is the document up to and including the bracket.
    pub fn open(mut out: W, opening: &str) -> io::Result<Self> {
        out.write_all(opening.as_bytes())?;
        Ok(Self { out, any: false })
    }

    /// `key` is empty in an array, and `"name":` in an object.
    pub fn push(&mut self, key: &str, item: &impl Serialize) -> io::Result<()> {
        let comma = if std::mem::replace(&mut self.any, true) { "," } else { "" };
        write!(self.out, "{comma}\n{key}")?;
        Ok(serde_json::to_writer(&mut self.out, item)?)
    }

    /// `closing` is the document from the bracket on.
    pub fn close(&mut self, closing: &str) -> io::Result<()> {
        writeln!(self.out, "\n{closing}")?;
        self.out.flush()
    }
}

pub(crate) struct Json<W> {
    files: Items<W>,
    listing: bool,
}

#[derive(Serialize)]
struct File<'a> {
    #[serde(flatten)]
    report: &'a FileReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    accepted: Vec<Accepted<'a>>,
}

#[derive(Serialize)]
struct Accepted<'a> {
    kind: ConcernKind,
    member: &'a str,
    mutants: Vec<&'a str>,
}

impl<W: Write> Json<W> {
    pub fn new(header: &Header, out: W) -> io::Result<Self> {
        let verifier =
            header.verifier.as_ref().map(|info| format!(r#""verifier":{},"#, json!(info)));
        let opening = format!(
            r#"{{"schema_version":{SCHEMA_VERSION},{}"files":["#,
            verifier.unwrap_or_default()
        );
        Ok(Self { files: Items::open(out, &opening)?, listing: header.listing })
    }
}

impl<W: Write> Reporter for Json<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        let accepted = file.concerns.iter().filter(|concern| concern.accepted).map(|concern| {
            let mutants = file.mutants_of(concern).map(|mutant| mutant.id.as_str()).collect();
            Accepted { kind: concern.kind(), member: &concern.member, mutants }
        });
        let error = file.error.as_deref();
        self.files.push("", &File { report: &file.report, error, accepted: accepted.collect() })
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        if self.listing {
            return self.files.close("]}");
        }
        let failure = totals.failure.as_ref().map(|text| format!(r#","failure":{}"#, json!(text)));
        self.files.close(&format!(
            r#"],"summary":{},"gates":{},"interrupted":{},"out_of_time":{}{}}}"#,
            serde_json::to_string(&totals.summary)?,
            json!(totals.gates),
            totals.interrupted,
            totals.out_of_time,
            failure.unwrap_or_default(),
        ))
    }
}
