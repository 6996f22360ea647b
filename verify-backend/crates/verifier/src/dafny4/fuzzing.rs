//! The readers of `dafny verify` and of the language server, for the fuzz targets.

use super::document::Document;
use super::report::Report;
use crate::Request;
use crate::results::Results;
use crate::submission::Submission;

pub fn read(request: &Request, submission: &Submission, stdout: &str, log: &str) {
    for exit in [Some(0), Some(1), Some(2), Some(4), None] {
        let report = Report { exit, stdout, complaint: None, log: log.as_bytes(), seconds: 2 };
        let _ = report.read(submission, &mut Results::unheard(request));
    }
    let mut results = Results::unheard(request);
    let mut document = Document::new(".dfy", submission, request.time_limit);
    for message in stdout.lines().filter_map(|line| serde_json::from_str(line).ok()) {
        let _ = document.hear(&message, &mut results);
    }
}
