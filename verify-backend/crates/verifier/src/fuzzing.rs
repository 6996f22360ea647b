//! The back ends' readers and writers, on input that no Dafny printed and no user wrote.

use crate::results::Results;
use crate::submission::Submission;
use crate::{dafny2, dafny4, self_check};

pub use dafny2::fuzzing::translate;

/// A zero byte parts the printed text from the log.
pub fn read_output(bytes: &[u8]) {
    let mut request = self_check::request();
    request.text += "// é😀\r\n";
    let submission = Submission::with_truth(&request.text);
    let text = String::from_utf8_lossy(bytes);
    let (stdout, log) = text.split_once('\0').unwrap_or((&text, ""));
    dafny4::fuzzing::read(&request, &submission, stdout, log);
    dafny2::fuzzing::read(&request.text, &submission, &mut Results::unheard(&request), stdout);
}
