//! Translates Dafny 4 into Dafny 2.3, for machines that have nothing newer.
//!
//! The translation is meant for `/definiteAssignment:2`, and aims at the verdicts of Dafny 4.
//! What it cannot express it leaves out, with all that depends on it, and the rest goes on.

mod arguments;
mod blame;
mod declarations;
mod expressions;
mod failures;
mod gaps;
mod helpers;
mod initial_values;
mod loops;
mod matches;
mod output;
mod statements;
mod termination;
#[cfg(test)]
mod tests;
mod tokens;
mod type_members;
mod writer;

use gaps::Omissions;
use mutator_model::Span;
use mutator_syntax::Program;
use mutator_types::Resolution;
use output::Output;
use writer::Writer;

/// Changes whenever the same text could get another verdict.
pub const VERSION: u32 = 1;

const MAX_PASSES: usize = 4;

/// Starts the text of a [`Problem`] where Dafny 2.3 accepted a program and then broke down on it.
pub const INTERNAL_ERROR: &str = "internal translation error";

/// Something that is wrong, or that cannot be translated, at a byte of the Dafny 4 text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub offset: usize,
    pub text: String,
}

impl Problem {
    fn new(offset: usize, text: impl Into<String>) -> Self {
        Self { offset, text: text.into() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FunctionSyntax {
    /// `function` is ghost, and `function method` is compiled.
    Three,
    /// `ghost function` is ghost, and `function` is compiled.
    #[default]
    Four,
}

pub struct Translator {
    program: Program,
    resolution: Resolution,
    syntax: FunctionSyntax,
    gaps: Vec<Problem>,
}

pub struct Translation {
    output: Output,
    omissions: Omissions,
    errors: Vec<Problem>,
    prefix: String,
}

impl Translator {
    pub fn new(source: &str, syntax: FunctionSyntax) -> Self {
        let program = mutator_syntax::parse(source);
        Self { resolution: mutator_types::resolve(&program), program, syntax, gaps: Vec::new() }
    }

    pub fn translate(&mut self) -> Translation {
        let (mut translation, mut gaps) = self.write();
        let errors = std::mem::take(&mut translation.errors);
        // Leaving a declaration out can uncover a use that does not name it, as `:-` does not.
        for _ in 0..MAX_PASSES {
            gaps.retain(|gap| !self.gaps.contains(gap));
            if gaps.is_empty() {
                break;
            }
            self.gaps.append(&mut gaps);
            (translation, gaps) = self.write();
        }
        Translation { errors, ..translation }
    }

    fn write(&self) -> (Translation, Vec<Problem>) {
        let omissions = Omissions::new(&self.program, &self.gaps);
        let mut writer = Writer::new(&self.program, &self.resolution, self.syntax, &omissions);
        writer.program();
        let Writer { out, errors, gaps, prefix, .. } = writer;
        (Translation { output: out, omissions, errors, prefix }, gaps)
    }

    /// Takes the errors with which Dafny 2.3 rejected a translation, at their places in the source.
    /// Tells whether some are its own shortcomings; the next translation then leaves those out.
    pub fn learn(&mut self, errors: &[Problem]) -> bool {
        let mut gaps = blame::shortcomings(&self.program, errors);
        gaps.retain(|gap| !self.gaps.contains(gap));
        let learned = !gaps.is_empty();
        self.gaps.extend(gaps);
        learned
    }
}

impl Translation {
    /// In ASCII, and without comments.
    pub fn text(&self) -> &str {
        &self.output.text
    }

    /// Where a byte of the translation came from.
    pub fn origin(&self, offset: usize) -> usize {
        self.output.origin(offset)
    }

    /// The source's name for a member with this qualified name in the translation.
    pub fn source_name(&self, name: &str) -> String {
        name.replace(&self.prefix, "")
    }

    /// Why the declaration with this span in the source is not there to be verified.
    pub fn left_out(&self, declaration: Span) -> Option<&str> {
        self.omissions.reason(declaration)
    }

    /// What Dafny 4 would reject, but Dafny 2.3 cannot see in the translation.
    pub fn errors(&self) -> &[Problem] {
        &self.errors
    }
}
