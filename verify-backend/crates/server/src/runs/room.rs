//! How many runs may be under way.
//!
//! The driver gives Dafny to the most urgent question of all runs under way, but knows nothing of
//! who waits, nor of addresses. So a run that has its baseline and its grade makes way for the
//! next in the queue, and finishes its survivors beside it, for as long as memory allows.

/// For each Dafny process: runs that are let in whatever their size. With two, Dafny is busy while
/// the other is in the interpreter.
const ALWAYS: usize = 2;
/// For each Dafny process: runs that still wait for their baseline or their grade.
const URGENT: usize = 8;
/// For each Dafny process: with more runs under way than this, the server is busy.
const BUSY: usize = 4;
const RUNS: usize = 128;
/// For each Dafny process: the memory of the programs and listings under way.
const BYTES: usize = 24 << 20;

#[derive(Clone, Copy, Default)]
pub struct Room {
    pub runs: usize,
    pub urgent: usize,
    pub bytes: usize,
}

impl Room {
    /// `most` is the operator's limit on runs under way.
    pub fn admits(&self, bytes: usize, processes: usize, most: Option<usize>) -> bool {
        let fits = self.urgent < URGENT * processes && self.bytes + bytes <= BYTES * processes;
        self.runs < most.unwrap_or(RUNS * processes) && (fits || self.runs < ALWAYS * processes)
    }

    /// Runs then go without repairs and proofs of equivalence, which take most of the time.
    pub fn is_busy(&self, processes: usize) -> bool {
        self.runs > BUSY * processes
    }

    pub fn enter(&mut self, bytes: usize) {
        *self = Self { runs: self.runs + 1, urgent: self.urgent + 1, bytes: self.bytes + bytes };
    }

    /// For a run that is no longer urgent.
    pub fn leave(&mut self, bytes: usize) {
        (self.runs, self.bytes) = (self.runs - 1, self.bytes - bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admitted(bytes: usize, stay_urgent: bool, most: Option<usize>) -> usize {
        let after =
            |runs| Room { runs, urgent: runs * usize::from(stay_urgent), bytes: runs * bytes };
        (0..).take_while(|&runs| after(runs).admits(bytes, 2, most)).count()
    }

    #[test]
    fn two_processes_take_a_whole_class_but_few_large_programs() {
        assert_eq!(admitted(100 << 10, false, None), 256);
        assert_eq!(admitted(100 << 10, true, None), 16);
        assert_eq!(admitted(30 << 20, false, None), 4);
        assert_eq!(admitted(0, false, Some(1)), 1);
    }
}
