//! Questions that wait for Dafny, and how they are cut into batches.

use super::Answer;
use crate::cache::Key;
use mutator_batch::Plan;
use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};
use tokio::sync::oneshot;

/// Fewer proofs than this are not worth a second start of Dafny.
const SMALLEST_SHARE: usize = 8;
const LARGEST_BATCH: usize = 64;
/// Until the pace of a job's proofs is known.
const FIRST_BATCH: usize = 24;
/// Any longer and verdicts would stop streaming, and other jobs would wait for the slot.
const BATCH_TIME: Duration = Duration::from_secs(8);

/// Who may share a run. Earlier lanes go first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lane {
    Shared,
    /// Rejected once already, so kept away from the others.
    Suspect,
    /// A run of its own, with the full time limit.
    Solo,
}

pub(super) struct Question {
    pub plan: Plan,
    pub lane: Lane,
    pub key: Key,
    /// Whether it may get a timeout untried, if its member has proved slow.
    pub is_skippable: bool,
    pub asked: Instant,
    /// Taken when it is answered.
    pub reply: Option<oneshot::Sender<Answer>>,
}

impl Question {
    pub fn is_wanted(&self) -> bool {
        self.reply.as_ref().is_some_and(|reply| !reply.is_closed())
    }
}

#[derive(Default)]
pub(super) struct Queue {
    lanes: BTreeMap<Lane, VecDeque<Question>>,
    /// The time of a proof in the latest shared batch.
    pace: Option<Duration>,
}

impl Queue {
    pub fn push(&mut self, question: Question) {
        self.lanes.entry(question.lane).or_default().push_back(question);
    }

    /// Puts questions back at the front, in their order.
    pub fn put_back(&mut self, questions: Vec<Question>) {
        for question in questions.into_iter().rev() {
            self.lanes.entry(question.lane).or_default().push_front(question);
        }
    }

    pub fn waiting(&mut self) -> impl Iterator<Item = &mut Question> {
        self.lanes.values_mut().flatten()
    }

    pub fn note_pace(&mut self, elapsed: Duration, proofs: usize) {
        // In a small batch the start of Dafny would pass for slow proofs.
        self.pace = Some(elapsed / proofs.max(SMALLEST_SHARE / 2) as u32);
    }

    fn first_lane(&mut self) -> Option<&mut VecDeque<Question>> {
        self.lanes.values_mut().find_map(|lane| {
            while lane.pop_front_if(|question| !question.is_wanted()).is_some() {}
            (!lane.is_empty()).then_some(lane)
        })
    }

    /// When the next question to go was asked.
    pub fn oldest(&mut self) -> Option<Instant> {
        Some(self.first_lane()?[0].asked)
    }

    /// One batch, sized so that `free_slots` runs would share the waiting work evenly.
    pub fn take(&mut self, free_slots: usize) -> Vec<Question> {
        let largest = largest_batch(self.pace);
        let Some(lane) = self.first_lane() else { return Vec::new() };
        if lane[0].lane == Lane::Solo {
            return lane.pop_front().into_iter().collect();
        }
        lane.retain(Question::is_wanted);
        let share =
            share(lane.iter().map(|question| question.plan.cost()).sum(), free_slots, largest);
        let mut cost = 0;
        let fits = |question: &&Question| {
            let has_room = cost < share;
            cost += question.plan.cost();
            has_room
        };
        let count = lane.iter().take_while(fits).count();
        lane.drain(..count).collect()
    }
}

fn largest_batch(pace: Option<Duration>) -> usize {
    let fitting = |pace| {
        (BATCH_TIME.div_duration_f64(pace) as usize).clamp(SMALLEST_SHARE / 2, LARGEST_BATCH)
    };
    pace.map_or(FIRST_BATCH, fitting)
}

fn share(waiting: usize, free_slots: usize, largest: usize) -> usize {
    let runs = free_slots.min(waiting / SMALLEST_SHARE).max(waiting.div_ceil(largest));
    waiting.div_ceil(runs.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_split_only_when_each_share_is_worth_a_start() {
        let shares = [(10, 2), (30, 2), (30, 1), (30, 16), (130, 1)]
            .map(|(waiting, slots)| share(waiting, slots, 64));
        assert_eq!(shares, [10, 15, 30, 10, 44]);
    }

    #[test]
    fn slow_proofs_make_small_batches() {
        let sizes = [0, 50, 500, 5000].map(|pace| largest_batch(Some(Duration::from_millis(pace))));
        assert_eq!(sizes, [64, 64, 16, 4]);
    }
}
