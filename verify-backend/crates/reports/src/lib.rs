//! Results as terminal text, JSON, HTML, SARIF, Stryker and CSV.
//!
//! A [`Reporter`] takes one file at a time, so a run never has to hold all of its results.

mod checked;
mod gradebook;
mod html;
mod json;
mod overview;
mod sarif;
mod stryker;
mod text;
mod totals;
mod words;

pub use checked::CheckedFile;
pub use gradebook::text_cell;
pub use mutator_presentation::words::{count, percent};
pub use mutator_presentation::{Concern, ConcernKind, Level, Rule};
pub use totals::{Gate, Open, Totals};
pub use words::harmless;

use mutator_model::VerifierInfo;
use mutator_presentation::Rules;
use std::io::{self, Write};
use std::sync::LazyLock;

const TOOL: &str = "dafny-mutants";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The words and level of every check, and of all else that a report can point out.
pub static RULES: LazyLock<Rules> = LazyLock::new(Rules::all);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Html,
    Sarif,
    Stryker,
    Csv,
}

/// What is known before the first file.
#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The mutants were only listed, so there are no verdicts.
    pub listing: bool,
    pub verifier: Option<VerifierInfo>,
    /// For text: the files belong together, so they wait for the table that opens the report.
    pub is_project: bool,
    /// For text: use ANSI colours.
    pub colour: bool,
    /// Show the findings that are left out by default, and in text every mutant.
    pub verbose: bool,
}

impl Header {
    fn shows(&self, rule: &Rule) -> bool {
        self.verbose || !rule.verbose_only
    }
}

pub trait Reporter {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()>;

    /// Ends the report and flushes it.
    fn finish(&mut self, totals: &Totals) -> io::Result<()>;
}

impl Format {
    pub fn reporter<'a>(
        self,
        header: &Header,
        out: impl Write + 'a,
    ) -> io::Result<Box<dyn Reporter + 'a>> {
        Ok(match self {
            Self::Text => Box::new(text::Text::new(header, out)),
            Self::Json => Box::new(json::Json::new(header, out)?),
            Self::Html => Box::new(html::Html::new(header, out)),
            Self::Sarif => Box::new(sarif::Sarif::new(header, out)?),
            Self::Stryker => Box::new(stryker::Stryker::new(header, out)?),
            Self::Csv => Box::new(gradebook::Gradebook::new(header, out)?),
        })
    }
}
