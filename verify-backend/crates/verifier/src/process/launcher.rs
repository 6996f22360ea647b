//! The one place where a command is put together and started.

use super::{Bubblewrap, Launch, Process, Scratch, deadline_in};
use crate::{Limits, VerifierError};
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;
use tokio::process::Command;

#[derive(Clone, Debug)]
pub struct Launcher {
    pub sandbox: Option<Bubblewrap>,
    pub limits: Limits,
}

impl Launcher {
    /// For our own short commands, which see nothing of the user's.
    pub fn unconfined() -> Self {
        Self { sandbox: None, limits: Limits::default() }
    }

    /// Starts it in a new scratch folder that holds these files.
    pub fn start(&self, launch: &Launch, files: &[(&str, &str)]) -> Result<Process, VerifierError> {
        let scratch = Scratch::new().map_err(|error| scratch_error(&error))?;
        for (name, text) in files {
            std::fs::write(scratch.path().join(name), text)
                .map_err(|error| scratch_error(&error))?;
        }
        let mut command = match &self.sandbox {
            Some(sandbox) => sandbox.command(launch, scratch.path(), self.limits),
            None => plain_command(launch, scratch.path()),
        };
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let child = scratch.spawn(command).map_err(|error| {
            let program = launch.program.display();
            VerifierError::Unavailable(format!(
                "{program} could not be started: {error}. Run `dafny-mutants doctor`"
            ))
        })?;
        Ok(Process::new(child, scratch, self.limits, launch.waits_for_solver))
    }

    /// The scratch folder as the process sees it.
    pub fn working_folder<'a>(&self, process: &'a Process) -> &'a Path {
        if self.sandbox.is_some() { Path::new(Bubblewrap::SCRATCH) } else { process.scratch.path() }
    }

    /// What a short command prints if it succeeds, or else what it says went wrong.
    pub async fn ask(&self, launch: &Launch) -> Result<String, String> {
        let patient = Self { limits: Limits::default(), ..self.clone() };
        let mut process = patient.start(launch, &[]).map_err(|error| error.to_string())?;
        let deadline = deadline_in(Duration::from_secs(300));
        let output = process.output(deadline).await.map_err(|stop| stop.to_string())?;
        if output.exit == Some(0) {
            return Ok(output.stdout);
        }
        let printed = || output.stdout.lines().next().unwrap_or("it printed nothing").to_owned();
        Err(process.complaint().await.unwrap_or_else(printed))
    }
}

/// A bubblewrap that works here, or why there is none.
pub async fn find_sandbox() -> Result<Bubblewrap, String> {
    let sandbox = Bubblewrap::on_path()?;
    let launcher = Launcher { sandbox: Some(sandbox.clone()), limits: Limits::default() };
    match launcher.ask(&Launch::new("/bin/sh").args(["-c", ":"])).await {
        Ok(_) => Ok(sandbox),
        Err(reason) => Err(format!("bubblewrap does not work here ({reason})")),
    }
}

fn plain_command(launch: &Launch, scratch: &Path) -> Command {
    let mut command = Command::new(&launch.program);
    // .NET leaves sockets in the temporary folder when it is killed.
    command.args(&launch.args).envs(launch.env.iter().cloned()).env("TMPDIR", scratch);
    command
}

fn scratch_error(error: &std::io::Error) -> VerifierError {
    let folder = std::env::temp_dir();
    VerifierError::Failed(format!(
        "Dafny's scratch folder could not be made in {}: {error}. Free some space there, or set TMPDIR",
        folder.display()
    ))
}
