//! Results as terminal text, JSON, HTML, SARIF, Stryker and CSV.
//!
//! A [`Reporter`] takes one file at a time, so a run never has to hold all of its results.

mod change;
mod checked;
mod concern;
mod gradebook;
mod html;
mod json;
mod sarif;
mod stryker;
mod text;
mod totals;
mod words;

pub use checked::CheckedFile;
pub use concern::{Concern, ConcernKind};
pub use totals::{Gate, Totals};
pub use words::{count, harmless, percent};

use mutator_model::VerifierInfo;
use std::io::{self, Write};

const TOOL: &str = "dafny-mutants";
const VERSION: &str = env!("CARGO_PKG_VERSION");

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
    /// For text: use ANSI colours.
    pub colour: bool,
    /// For text: show every mutant.
    pub verbose: bool,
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
