//! Logs on standard error: JSON lines, or plain lines on a terminal.
//!
//! Callers log counts, codes and route patterns only. Messages can quote a program, and a path
//! can hold a share's key.

use std::{
    io::{self, IsTerminal, Write},
    sync::mpsc::{self, SyncSender},
    thread,
    time::Duration,
};

const BACKLOG_LINES: usize = 10_000;
const FLUSH_PATIENCE: Duration = Duration::from_secs(1);

enum Entry {
    Line(Vec<u8>),
    Flush(mpsc::Sender<()>),
}

/// Hands lines to a thread and drops them when it falls behind, so that a full pipe stalls no request.
#[derive(Clone)]
pub struct Log(SyncSender<Entry>);

impl Log {
    pub fn start() -> Self {
        let (sender, entries) = mpsc::sync_channel(BACKLOG_LINES);
        thread::spawn(move || {
            for entry in entries {
                match entry {
                    Entry::Line(line) => drop(io::stderr().write_all(&line)),
                    Entry::Flush(done) => drop(done),
                }
            }
        });
        let log = Self(sender);
        let writer = log.clone();
        let format =
            tracing_subscriber::fmt().with_target(false).with_writer(move || writer.clone());
        // A program that embeds the server may have a subscriber of its own already.
        let _ = if io::stderr().is_terminal() {
            format.try_init()
        } else {
            format.json().flatten_event(true).try_init()
        };
        log
    }

    /// Waits briefly for the lines so far to be written.
    pub fn finish(self) {
        let (done, written) = mpsc::channel();
        let _ = self.0.try_send(Entry::Flush(done));
        let _ = written.recv_timeout(FLUSH_PATIENCE);
    }
}

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = self.0.try_send(Entry::Line(line.to_vec()));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
