//! One Dafny with its solvers: started in a scratch folder, watched, and gone when dropped.

mod launch;
mod launcher;
mod sandbox;
mod scratch;
mod usage;

pub use launch::Launch;
pub use launcher::{Launcher, find_sandbox};
pub use sandbox::Bubblewrap;
pub use scratch::Scratch;

use crate::Limits;
use process_wrap::tokio::ChildWrapper;
use std::time::Duration;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::{ChildStderr, ChildStdin, ChildStdout};
use tokio::time::{Instant, sleep_until, timeout, timeout_at};

const WATCH_INTERVAL: Duration = Duration::from_millis(400);
/// For this many looks in a row, Dafny may rest with no solver.
const IDLE_WATCHES: usize = 7;
/// Clock ticks between two looks that still count as rest: a tenth of a core.
const IDLE_TICKS: u64 = 4;
const KEPT_STDERR: usize = 4096;

/// Why we stopped a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("Dafny ran past its deadline and was stopped. Try again when the machine is less busy")]
    Deadline,
    #[error("Dafny went past the memory limit of {} MiB and was stopped. Try a smaller program", .0 >> 20)]
    Memory(u64),
    #[error("Dafny went past the limit of {0} processes and was stopped. Check its installation")]
    Processes(usize),
    #[error("Dafny went past the output limit of {} KiB and was stopped. Try a smaller program", .0 >> 10)]
    Output(u64),
    #[error(
        "Z3 was killed before the proof ended, perhaps for lack of memory. Run again with fewer --jobs"
    )]
    SolverLost,
}

pub struct Process {
    child: Box<dyn ChildWrapper>,
    stdin: Option<ChildStdin>,
    stdout: Option<ChildStdout>,
    stderr: Option<ChildStderr>,
    unread: Vec<u8>,
    complaints: Vec<u8>,
    printed: u64,
    limits: Limits,
    next_watch: Instant,
    waits_for_solver: bool,
    ticks: u64,
    idle_watches: usize,
    pub scratch: Scratch,
}

/// All that a process printed.
pub struct Output {
    /// Absent after a signal.
    pub exit: Option<i32>,
    pub stdout: String,
}

impl Process {
    fn new(
        mut child: Box<dyn ChildWrapper>,
        scratch: Scratch,
        limits: Limits,
        waits_for_solver: bool,
    ) -> Self {
        Self {
            stdin: child.stdin().take(),
            stdout: child.stdout().take(),
            stderr: child.stderr().take(),
            child,
            unread: Vec::new(),
            complaints: Vec::new(),
            printed: 0,
            limits,
            next_watch: Instant::now() + WATCH_INTERVAL,
            waits_for_solver,
            ticks: 0,
            idle_watches: 0,
            scratch,
        }
    }

    /// Starts the count of output anew, for the next request to a warm process.
    pub fn forget_output(&mut self) {
        self.printed = 0;
        self.idle_watches = 0;
        self.complaints.clear();
    }

    /// Whether the process took all of it in time.
    pub async fn send(&mut self, bytes: &[u8], deadline: Instant) -> bool {
        let Some(stdin) = &mut self.stdin else { return false };
        let sent = async { stdin.write_all(bytes).await.and(stdin.flush().await) };
        matches!(timeout_at(deadline, sent).await, Ok(Ok(())))
    }

    /// The next line without its line end, or `None` once the process has ended.
    pub async fn line(&mut self, deadline: Instant) -> Result<Option<String>, Stop> {
        let mut searched = 0;
        loop {
            if let Some(at) = self.unread[searched..].iter().position(|&byte| byte == b'\n') {
                let line: Vec<u8> = self.unread.drain(..=searched + at).collect();
                return Ok(Some(String::from_utf8_lossy(&line).trim_end().to_owned()));
            }
            searched = self.unread.len();
            if !self.read_more(deadline).await? {
                return Ok(None);
            }
        }
    }

    pub async fn bytes(
        &mut self,
        count: usize,
        deadline: Instant,
    ) -> Result<Option<Vec<u8>>, Stop> {
        while self.unread.len() < count {
            if !self.read_more(deadline).await? {
                return Ok(None);
            }
        }
        Ok(Some(self.unread.drain(..count).collect()))
    }

    pub async fn output(&mut self, deadline: Instant) -> Result<Output, Stop> {
        self.stdin = None;
        while self.read_more(deadline).await? {}
        let status = timeout_at(deadline, self.child.wait()).await.map_err(|_| Stop::Deadline)?;
        let stdout = String::from_utf8_lossy(&std::mem::take(&mut self.unread)).into_owned();
        Ok(Output { exit: status.ok().and_then(|status| status.code()), stdout })
    }

    /// The first line that an ended process wrote to standard error.
    pub async fn complaint(&mut self) -> Option<String> {
        if let Some(stderr) = self.stderr.take() {
            let mut rest = stderr.take(KEPT_STDERR as u64);
            // A solver that outlives Dafny holds the pipe open; what came until then is enough.
            let _ = timeout(WATCH_INTERVAL, rest.read_to_end(&mut self.complaints)).await;
        }
        let text = String::from_utf8_lossy(&self.complaints);
        text.lines().map(str::trim).find(|line| !line.is_empty()).map(str::to_owned)
    }

    /// Resident bytes of the process and its descendants, where the system tells.
    pub fn memory(&self) -> Option<u64> {
        Some(usage::of_tree(self.child.id()?)?.memory)
    }

    /// Whether there was more.
    async fn read_more(&mut self, deadline: Instant) -> Result<bool, Stop> {
        let mut complaint = [0; 1024];
        let mut ended = false;
        while let Some(stdout) = &mut self.stdout {
            let stderr = async { Some(self.stderr.as_mut()?.read(&mut complaint).await) };
            self.unread.reserve(8192);
            tokio::select! {
                biased;
                () = sleep_until(self.next_watch) => {
                    // A solver that outlives Dafny may hold the pipe open.
                    if ended {
                        self.stdout = None;
                    }
                    ended = matches!(self.child.try_wait(), Ok(Some(_)));
                    self.watch(deadline)?;
                }
                read = stdout.read_buf(&mut self.unread) => match read {
                    Ok(count @ 1..) => return self.count(count).map(|()| true),
                    _ => self.stdout = None,
                },
                Some(read) = stderr => match read {
                    Ok(count @ 1..) => self.note_complaint(&complaint[..count])?,
                    _ => self.stderr = None,
                },
            }
        }
        Ok(false)
    }

    fn note_complaint(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        if self.complaints.len() < KEPT_STDERR {
            self.complaints.extend_from_slice(bytes);
        }
        self.count(bytes.len())
    }

    fn count(&mut self, bytes: usize) -> Result<(), Stop> {
        self.printed += bytes as u64;
        if self.printed > self.limits.output {
            Err(Stop::Output(self.limits.output))
        } else {
            Ok(())
        }
    }

    fn watch(&mut self, deadline: Instant) -> Result<(), Stop> {
        self.next_watch = Instant::now() + WATCH_INTERVAL;
        let Limits { memory, processes, .. } = self.limits;
        let usage = self.child.id().and_then(usage::of_tree);
        let is_idle = usage.as_ref().is_some_and(|usage| self.is_idle(usage));
        self.idle_watches = if is_idle { self.idle_watches + 1 } else { 0 };
        match usage {
            Some(usage) if usage.memory > memory => Err(Stop::Memory(memory)),
            Some(usage) if usage.processes.len() > processes => Err(Stop::Processes(processes)),
            _ if Instant::now() >= deadline => Err(Stop::Deadline),
            _ if self.idle_watches >= IDLE_WATCHES => Err(Stop::SolverLost),
            _ => Ok(()),
        }
    }

    /// A Dafny that only gets no turn on a busy machine is not idle: it has a runnable thread.
    fn is_idle(&mut self, usage: &usage::Usage) -> bool {
        let earlier = std::mem::replace(&mut self.ticks, usage.ticks);
        self.waits_for_solver
            && !usage.has_solver
            && usage.ticks.abs_diff(earlier) <= IDLE_TICKS
            && !usage.has_runnable_thread()
    }
}

/// No limit that a caller may give overflows the clock.
pub fn deadline_in(wait: Duration) -> Instant {
    const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
    Instant::now() + wait.min(YEAR)
}
