//! The progress bar. It draws on standard error, and only if that is a terminal.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use mutator_model::{DecidedBy, Event, Verdict};
use std::{
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(250);
/// An estimate from fewer steps than this would be a guess.
const TELLING_STEPS: u64 = 3;

pub struct Progress {
    bar: ProgressBar,
    /// The bar counts one program's mutants. Otherwise it counts programs.
    by_mutant: bool,
    tally: Mutex<Tally>,
}

struct Tally {
    killed: usize,
    alive: usize,
    /// The steps that set the pace, and when they began. A kill by execution takes no time.
    steps: u64,
    since: Instant,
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
        let tally = Mutex::new(Tally { killed: 0, alive: 0, steps: 0, since: Instant::now() });
        Self { bar, by_mutant, tally }
    }

    pub fn program_started(&self, mutants: usize) {
        if self.by_mutant {
            self.bar.set_length(mutants as u64);
            self.bar.set_message(": verifying the original");
        }
    }

    pub fn event(&self, event: &Event) {
        let Event::Verdict(judged) = event else { return };
        self.update(self.by_mutant, |tally| {
            tally.killed += usize::from(judged.judgement.verdict == Verdict::Killed);
            tally.alive += usize::from(judged.judgement.verdict == Verdict::Alive);
            let is_dafnys = judged.judgement.decided_by == DecidedBy::Verifier;
            tally.steps += u64::from(self.by_mutant && is_dafnys);
        });
    }

    pub fn program_done(&self) {
        self.update(!self.by_mutant, |tally| tally.steps += u64::from(!self.by_mutant));
    }

    fn update(&self, advances: bool, change: impl FnOnce(&mut Tally)) {
        let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut tally);
        self.bar.inc(u64::from(advances));
        let left = self.bar.length().unwrap_or(0).saturating_sub(self.bar.position());
        let estimate = estimate(tally.since.elapsed(), tally.steps, left)
            .map_or_else(String::new, |time| format!(", about {} left", HumanDuration(time)));
        self.bar.set_message(format!(": {} killed, {} alive{estimate}", tally.killed, tally.alive));
    }

    pub fn hidden_during<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

fn estimate(elapsed: Duration, steps: u64, left: u64) -> Option<Duration> {
    (steps >= TELLING_STEPS && left > 0).then(|| elapsed.mul_f64(left as f64 / steps as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_once_there_is_one() {
        let after_a_minute = |steps, left| estimate(Duration::from_secs(60), steps, left);
        assert_eq!(after_a_minute(20, 10), Some(Duration::from_secs(30)));
        assert_eq!([after_a_minute(1, 10), after_a_minute(20, 0)], [None; 2]);
    }
}
