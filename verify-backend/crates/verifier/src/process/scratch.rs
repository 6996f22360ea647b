//! A private folder and the processes that work in it. Both go when it is dropped, or when we die.

use process_wrap::tokio::{ChildWrapper, CommandWrap, KillOnDrop};
use std::io;
use std::path::Path;
use tempfile::TempDir;
use tokio::process::Command;

pub struct Scratch {
    /// Leads the process group. On Windows a job object does its work.
    #[cfg(unix)]
    janitor: Box<dyn ChildWrapper>,
    folder: TempDir,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("dafny-mutants-").tempdir()?;
        Ok(Self {
            #[cfg(unix)]
            janitor: start_janitor(folder.path())?,
            folder,
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn spawn(&self, mut command: Command) -> io::Result<Box<dyn ChildWrapper>> {
        command.current_dir(self.path());
        #[cfg(unix)]
        command.process_group(self.janitor.id().ok_or(io::ErrorKind::NotFound)?.cast_signed());
        let mut command = CommandWrap::from(command);
        #[cfg(windows)]
        command.wrap(process_wrap::tokio::JobObject);
        command.wrap(KillOnDrop).spawn()
    }
}

/// Its input ends when we do, even by `kill -9`. It then clears the folder and kills its group.
#[cfg(unix)]
fn start_janitor(folder: &Path) -> io::Result<Box<dyn ChildWrapper>> {
    use std::process::Stdio;
    const SCRIPT: &str =
        r#"trap '' HUP INT TERM; read -r _; command -p rm -rf -- "$1"; kill -s KILL 0"#;
    let mut command = Command::new("/bin/sh");
    command.args(["-c", SCRIPT, "dafny-mutants-janitor"]).arg(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    CommandWrap::from(command).wrap(process_wrap::tokio::ProcessGroup::leader()).spawn()
}

#[cfg(unix)]
impl Drop for Scratch {
    fn drop(&mut self) {
        // This fails only when the whole group is gone already.
        let _ = self.janitor.start_kill();
    }
}
