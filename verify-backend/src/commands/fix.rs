//! `fix`: the diff of the proved repairs on standard output, and what they mean on standard error.

use super::grade::with_dafny;
use crate::{
    args::FixArgs,
    config::Config,
    console,
    exit::{Failure, Status},
    selection::{Listed, Selected, Selection},
};
use backend_jobs::Driver;
use backend_project::{Rewrite, RewriteError, SourceFile};
use backend_reports::harmless;
use diffy::DiffOptions;
use mutator_analysis::{FixNote, FixOutcome, Fixed, Job};
use mutator_model::{FailureKind, Suggestion};
use mutator_presentation::words;
use std::{
    io::{self, IsTerminal, Write},
    path::Path,
    time::{Duration, Instant},
};

pub async fn run(mut args: FixArgs) -> Result<Status, Failure> {
    let deadline = args.max_time.and_then(|time| Instant::now().checked_add(time));
    let config = Config::find(&args.input)?;
    config.fill_limits(&mut args.timeout, &mut args.backend);
    let selection = Selection::new(&args.input, &config)?;
    let is_long = selection.len() > 1;
    with_dafny(&args.backend, is_long, async |driver| {
        let mut session = Session { args: &args, driver, deadline, tally: Tally::default() };
        for selected in selection {
            match selected {
                Selected::Program(listed) => session.program(&listed).await?,
                Selected::Unreadable(files) => {
                    for file in files {
                        session
                            .refuse(&file.report.path, file.error.as_deref().unwrap_or_default());
                    }
                }
            }
        }
        Ok(session.tally.finish(args.write))
    })
    .await
}

struct Session<'s> {
    args: &'s FixArgs,
    driver: &'s Driver,
    deadline: Option<Instant>,

    tally: Tally,
}

#[derive(Default)]
struct Tally {
    changed_files: usize,
    is_something_left: bool,
    still_fails: bool,
    is_out_of_time: bool,
    /// A file could not be read or written.
    has_errors: bool,
}

impl Session<'_> {
    async fn program(&mut self, listed: &Listed) -> Result<(), Failure> {
        let files = listed.analysis.files();
        if let Some((file, error)) = listed.analysis.syntax_error() {
            console::error(&format!("{file}:{}: syntax error: {}", error.line, error.message));
            self.tally.still_fails = true;
            return Ok(());
        }
        let fixed = self.fixed(listed).await?;
        if fixed.still_fails && fixed.notes.is_empty() {
            let name = listed.plan.names().next().unwrap_or_default();
            console::error(&format!(
                "Dafny rejects {name}, so nothing in it can be proved. `dafny-mutants check` shows why."
            ));
        }
        fixed.notes.iter().for_each(|note| console::note(&told(note, &files[note.file.0].name)));
        for ((at, file), path) in files.iter().enumerate().zip(listed.plan.paths()) {
            if let Some(text) = fixed.texts.get(&mutator_model::FileId(at)) {
                self.change(file, path, text)?;
            }
        }
        let is_left = |note: &FixNote| !matches!(note.outcome, FixOutcome::Repaired(_));
        self.tally.is_something_left |= fixed.notes.iter().any(is_left);
        self.tally.still_fails |= fixed.still_fails;
        self.tally.is_out_of_time |= fixed.is_out_of_time;
        Ok(())
    }

    async fn fixed(&self, Listed { plan, analysis, listing }: &Listed) -> Result<Fixed, Failure> {
        let mut job = Job::new(analysis.clone(), listing.report.clone());
        let asked = self.args.timeout.map(|seconds| Duration::from_secs(seconds.get().into()));
        job.time_limit = asked.or(plan.time_limit).unwrap_or(job.time_limit);
        job.deadline = self.deadline.map(|it| it.saturating_duration_since(Instant::now()));
        job.flags.clone_from(&plan.flags);
        job.members.clone_from(&listing.members);
        self.driver.start(job.fix()).result().await.flatten().map_err(|failure| {
            match failure.kind {
                FailureKind::Usage => Failure::usage(failure.message),
                _ => Failure::verifier(failure.message),
            }
        })
    }

    fn change(&mut self, file: &SourceFile, path: &Path, text: &str) -> Result<(), Failure> {
        let save = |it: Rewrite| -> Result<_, RewriteError> {
            self.args.write.then(|| it.save()).transpose()?;
            Ok(it)
        };
        match Rewrite::new(path, file.saved_text(), text).and_then(save) {
            Ok(_) if self.args.write => console::note(&format!("wrote {}", file.name)),
            Ok(rewrite) => print_diff(file, text, &rewrite)?,
            Err(error) => {
                self.refuse(&format!("{} is left as it is", file.name), &error.to_string());
                return Ok(());
            }
        }
        self.tally.changed_files += 1;
        Ok(())
    }

    fn refuse(&mut self, subject: &str, reason: &str) {
        console::error(&format!("{subject}: {reason}"));
        self.tally.has_errors = true;
    }
}

impl Tally {
    fn finish(self, has_written: bool) -> Status {
        if self.is_out_of_time {
            console::note("time ran out, so there may be more to repair.");
        } else if self.changed_files == 0 && !(self.has_errors || self.still_fails) {
            console::note(match self.is_something_left {
                true => "no repair was proved.",
                false => {
                    "found nothing that `fix` can repair. `dafny-mutants check` looks for more."
                }
            });
        }
        if self.changed_files > 0 && !has_written {
            console::note("no file was changed. Add --write to apply the diff.");
        }
        match self {
            Self { has_errors: true, .. } => Status::Usage,
            Self { still_fails: true, .. } => Status::OriginalFails,
            _ => Status::Success,
        }
    }
}

/// `patch` needs the file's own bytes. A terminal, or a file in UTF-16, gets the text.
fn print_diff(file: &SourceFile, text: &str, rewrite: &Rewrite) -> io::Result<()> {
    let (mut options, name) = (DiffOptions::new(), file.name.clone());
    options.set_original_filename(name.clone()).set_modified_filename(name);
    let mut out = io::stdout().lock();
    if !out.is_terminal() && !rewrite.old.contains(&0) {
        return out.write_all(&options.create_patch_bytes(&rewrite.old, &rewrite.new).to_bytes());
    }
    write!(out, "{}", harmless(&options.create_patch(file.saved_text(), text).to_string()))
}

fn told(FixNote { line, member, outcome, .. }: &FixNote, path: &str) -> String {
    let with_clause = |it: &Suggestion, message: &str| {
        it.clause.lines().map(|line| format!("  {line}")).chain([message.into()]).collect()
    };
    let (what, details): (_, Vec<String>) = match outcome {
        FixOutcome::Repaired(it) => {
            let examples = it.examples.iter().map(words::example).collect();
            ("is repaired", [with_clause(it, &it.message), examples].concat())
        }
        FixOutcome::Unproved(it) => ("is left as it is", with_clause(it, &it.message)),
        FixOutcome::Withdrawn(it) => (
            "is left as it is",
            with_clause(
                it,
                "The last proof, of the whole program with this in it, did not succeed.",
            ),
        ),
        FixOutcome::Open(finding) => ("has no repair", vec![finding.clone()]),
        FixOutcome::Fails(reason) => ("does not verify", vec![reason.clone()]),
    };
    format!("{path}:{line}: {member} {what}\n  {}", details.join("\n  "))
}
