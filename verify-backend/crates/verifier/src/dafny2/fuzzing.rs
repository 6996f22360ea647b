//! The translator and the reader of traces, for the fuzz targets.

use super::trace::Trace;
use super::translate::{FunctionSyntax, Problem, Translator};
use crate::results::Results;
use crate::submission::Submission;

/// Panics unless the text translates to ASCII that maps back into it, also after a part is refused.
pub fn translate(source: &str) {
    let mut translator = Translator::new(source, FunctionSyntax::Four);
    for _ in 0..2 {
        let translation = translator.translate();
        let text = translation.text();
        assert!(text.is_ascii());
        assert!((0..=text.len()).all(|offset| source.is_char_boundary(translation.origin(offset))));
        let offset = translation.origin(text.len() / 2);
        translator.learn(&[Problem { offset, text: "invalid Rhs".into() }]);
    }
}

pub fn read(source: &str, submission: &Submission, results: &mut Results<'_>, stdout: &str) {
    let translation = Translator::new(source, FunctionSyntax::Four).translate();
    let mut trace = Trace::new(submission, &translation, results, 20);
    stdout.lines().for_each(|line| trace.hear(line));
    trace.finish();
}
