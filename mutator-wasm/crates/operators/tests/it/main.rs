mod laws;
mod listing;
mod reference;
mod submitted;

use mutator_model::{FileReport, ListOptions, Mutant, apply_edits};
use mutator_operators::ListError;

/// A program with a little of everything.
const SAMPLE: &str = include_str!("sample.dfy");

fn try_list(source: &str, options: &ListOptions) -> Result<FileReport, ListError> {
    let program = mutator_syntax::parse(source);
    mutator_operators::list(&program, &mutator_types::resolve(&program), options)
}

fn list(source: &str) -> FileReport {
    try_list(source, &ListOptions::default()).unwrap()
}

fn mutated(source: &str, mutant: &Mutant) -> String {
    apply_edits(source, &mutant.edits).unwrap()
}

fn words(text: &str) -> Vec<String> {
    mutator_syntax::tokenize(text).iter().map(|token| token.text(text).to_owned()).collect()
}
