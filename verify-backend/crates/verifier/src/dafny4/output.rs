//! The errors and warnings that `dafny verify` prints.

use super::hints;
use crate::Message;
use crate::messages::{Line, Role, relate};
use crate::submission::Submission;

/// In Dafny's order.
pub fn errors(output: &str, submission: &Submission) -> Vec<Message> {
    let mut errors: Vec<Message> = Vec::new();
    let (mut after_error, mut previous) = (false, "");
    for text in output.lines() {
        let line = Line::parse(text, submission);
        match (&line, errors.last_mut().filter(|_| after_error)) {
            (Some(line), _) if line.role == Role::Error => {
                errors.push(line.message(submission.clamp(usize::MAX)));
                after_error = true;
            }
            (Some(line), Some(error)) if line.role == Role::Related => relate(error, line.offset),
            (Some(_), _) => after_error = false,
            (None, Some(error)) if previous.ends_with(": initial state:") => {
                error.counterexample = hints::facts(text);
            }
            (None, _) => {}
        }
        previous = text;
    }
    errors
}

pub fn warnings(output: &str, submission: &Submission) -> Vec<Message> {
    let lines = output.lines().filter_map(|line| Line::parse(line, submission));
    let warnings = lines.filter(|line| line.role == Role::Warning);
    hints::warnings(warnings.filter_map(|line| Some((line.offset?, line.text))), submission)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warnings_related_place_is_not_an_errors() {
        let output = "main.dfy[B](1,2): Error: a postcondition could not be proved\n\
                      main.dfy(1,3): Warning: unusual\nmain.dfy(1,4): Related location: here\n";
        let errors = errors(output, &Submission::new("method M() { }"));
        let places: Vec<_> = errors.iter().map(|error| (error.offset, error.related)).collect();
        assert_eq!(places, [(2, None)]);
    }
}
