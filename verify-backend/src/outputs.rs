//! Everywhere that results go: standard output, report files and mutant folders.

use crate::{args::ReportArgs, console, exit::Failure, mutant_folders::MutantFolders};
use backend_reports::{CheckedFile, Header, Reporter, Totals};
use mutator_model::VerifierInfo;
use std::{
    fs::{self, File},
    io::{self, BufWriter},
    path::{Path, PathBuf},
};

pub struct Outputs {
    pub totals: Totals,
    printed: Box<dyn Reporter>,
    written: Vec<(PathBuf, Box<dyn Reporter>)>,
    folders: Option<MutantFolders>,
    last_error: Option<String>,
}

impl Outputs {
    pub fn for_listing(args: &ReportArgs) -> Result<Self, Failure> {
        Self::open(args, Header { listing: true, ..Header::default() })
    }

    pub fn for_verdicts(
        args: &ReportArgs,
        verifier: Option<VerifierInfo>,
        is_project: bool,
    ) -> Result<Self, Failure> {
        Self::open(args, Header { verifier, is_project, ..Header::default() })
    }

    /// Opens every file now, so that a wrong path does not cost a whole run.
    fn open(args: &ReportArgs, header: Header) -> Result<Self, Failure> {
        let header =
            Header { colour: console::stdout_has_colour(), verbose: args.verbose, ..header };
        let mut written = Vec::new();
        for (format, path) in args.written() {
            refuse_source(path)?;
            let reporter =
                create(path).and_then(|file| format.reporter(&header, BufWriter::new(file)));
            written.push((path.clone(), reporter.map_err(|error| Failure::writing(path, error))?));
        }
        let folders = args.output_dir.as_deref().map(MutantFolders::create).transpose()?;
        let printed = args.printed().reporter(&header, BufWriter::new(io::stdout()))?;
        Ok(Self { totals: Totals::default(), printed, written, folders, last_error: None })
    }

    pub fn file(&mut self, file: &CheckedFile) -> Result<(), Failure> {
        self.totals.add(file);
        // The files of one program share their error.
        if file.error != self.last_error {
            file.error.iter().for_each(|error| console::error(error));
            self.last_error.clone_from(&file.error);
        }
        self.folders.iter_mut().try_for_each(|folders| folders.write(file))?;
        for (path, reporter) in &mut self.written {
            reporter.file(file).map_err(|error| Failure::writing(path, error))?;
        }
        Ok(self.printed.file(file)?)
    }

    pub fn finish(mut self) -> Result<Totals, Failure> {
        for (path, reporter) in &mut self.written {
            reporter.finish(&self.totals).map_err(|error| Failure::writing(path, error))?;
        }
        self.printed.finish(&self.totals)?;
        Ok(self.totals)
    }
}

/// `check --html a.dfy b.dfy` is an easy slip, and must not cost the user a.dfy.
fn refuse_source(path: &Path) -> Result<(), Failure> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("dfy" | "doo" | "toml") => Err(Failure::usage(format!(
            "{} is named like a source file, so no report is written to it. Put the report's own \
             file name after the flag.",
            path.display()
        ))),
        _ => Ok(()),
    }
}

fn create(path: &Path) -> io::Result<File> {
    path.parent().map(fs::create_dir_all).transpose()?;
    File::create(path)
}
