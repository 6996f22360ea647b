//! The progress bar. It draws on standard error, and only if that is a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use mutator_model::Verdict;
use std::{
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::Duration,
};

const TICK: Duration = Duration::from_millis(250);

pub struct Progress {
    bar: ProgressBar,
    /// The bar counts one program's mutants. Otherwise it counts programs.
    by_mutant: bool,
    killed: AtomicUsize,
    alive: AtomicUsize,
}

impl Progress {
    pub fn new(programs: usize) -> Self {
        let by_mutant = programs == 1;
        let unit = if by_mutant { "mutants" } else { "programs" };
        let template = format!("{{elapsed:>3}} [{{bar:24}}] {{pos}}/{{len}} {unit}{{wide_msg}}");
        let style = ProgressStyle::with_template(&template)
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(programs as u64).with_style(style.progress_chars("=> "));
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self { bar, by_mutant, killed: AtomicUsize::new(0), alive: AtomicUsize::new(0) }
    }

    pub fn program_started(&self, mutants: usize) {
        if self.by_mutant {
            self.bar.set_length(mutants as u64);
        }
    }

    pub fn verdict(&self, verdict: Verdict) {
        self.killed.fetch_add(usize::from(verdict == Verdict::Killed), Relaxed);
        self.alive.fetch_add(usize::from(verdict == Verdict::Alive), Relaxed);
        let (killed, alive) = (self.killed.load(Relaxed), self.alive.load(Relaxed));
        self.bar.set_message(format!(": {killed} killed, {alive} alive"));
        self.bar.inc(u64::from(self.by_mutant));
    }

    pub fn program_done(&self) {
        self.bar.inc(u64::from(!self.by_mutant));
    }

    pub fn hidden_during<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
