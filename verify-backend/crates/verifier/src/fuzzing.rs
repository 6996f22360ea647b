//! Every reader of Dafny's output, on bytes that no Dafny printed.

use crate::dafny2::trace::Trace;
use crate::dafny4::Document;
use crate::dafny4::report::Report;
use crate::local::self_check_request;
use crate::results::Results;
use crate::submission::Submission;
use mutator_legacy::{FunctionSyntax, Translator};

/// A zero byte parts the printed text from the log.
pub fn read_output(bytes: &[u8]) {
    let mut request = self_check_request();
    request.text += "// é😀\r\n";
    let submission = Submission::new(&request.text);
    let results = || Results::new(&request, tokio::sync::mpsc::unbounded_channel().0);
    let text = String::from_utf8_lossy(bytes);
    let (stdout, log) = text.split_once('\0').unwrap_or((&text, ""));

    for exit in [Some(0), Some(1), Some(2), Some(4), None] {
        let report = Report { exit, stdout, complaint: None, log: log.as_bytes(), seconds: 2 };
        let _ = report.read(&submission, &mut results());
    }

    let translation = Translator::new(&request.text, FunctionSyntax::Four).translate();
    let mut traced = results();
    let mut trace = Trace::new(&submission, &translation, &mut traced, 20);
    stdout.lines().for_each(|line| trace.hear(line));
    trace.finish();

    let mut heard = results();
    let mut document = Document::new(".dfy", &submission, request.time_limit);
    for message in stdout.lines().filter_map(|line| serde_json::from_str(line).ok()) {
        let _ = document.hear(&message, &mut heard);
    }
}
