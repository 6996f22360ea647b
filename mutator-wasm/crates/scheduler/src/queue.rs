//! Questions that wait for Dafny, and how they are cut into batches.

use crate::answer::Answer;
use crate::priority::Priority;
use crate::store::Key;
use crate::subject::Subject;
use futures_channel::oneshot;
use mutator_batch::Plan;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

/// Fewer proofs than this are not worth a second document for a Dafny that is running.
const SMALLEST_SHARE: usize = 8;
/// The same for proofs with loops, which take three times as long.
const SMALLEST_HEAVY_SHARE: usize = 3;
/// The same for a second start of Dafny, which costs as much as 30 proofs with loops.
const SMALLEST_COLD_SHARE: usize = 30;
const LARGEST_BATCH: usize = 96;
/// Until the pace of a task's proofs is known.
const FIRST_BATCH: usize = 64;
/// In a crowd, so that a newcomer's first finding never waits long for a slot.
const CROWDED_BATCH: usize = 24;
/// Any longer and verdicts would stop streaming, and other tasks would wait for the slot.
const BATCH_TIME: Duration = Duration::from_secs(8);
/// A shared batch stops a proof this early, so that it holds back no others.
const SHARED_TIME_LIMIT: Duration = Duration::from_secs(2);

/// Who may share a run of Dafny.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lane {
    /// Only the program as it was written, after a batch was rejected for no clear cause.
    Originals,
    #[default]
    Shared,
    /// Rejected once already, so kept away from the others.
    Suspect,
    /// A run of its own, with the full time limit.
    Solo,
}

impl Lane {
    pub(crate) fn time_limit(self, full: Duration) -> Duration {
        if self == Self::Solo { full } else { full.min(SHARED_TIME_LIMIT) }
    }
}

/// How much of the verifier a batch may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Room {
    /// The slot that this batch gets is one of them.
    pub free_slots: usize,
    /// Many other tasks wait for a slot.
    pub is_crowded: bool,
}

impl Room {
    pub const ONE_SLOT: Self = Self { free_slots: 1, is_crowded: false };
}

/// How a question wants to be asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wish {
    pub lane: Lane,
    /// Whether it may get a timeout untried, if its member has proved slow.
    pub is_skippable: bool,
    pub counterexample: bool,
    /// Whether it is left out if the task must hurry.
    pub is_optional: bool,
}

pub(crate) struct Question {
    pub subject: Arc<Subject>,
    pub plan: Plan,
    pub wish: Wish,
    pub priority: Priority,
    pub key: Key,
    pub asked: Duration,
    /// One for each task that asked it. Empty once it is answered.
    pub replies: Vec<oneshot::Sender<Answer>>,
}

impl Question {
    pub fn is_wanted(&self) -> bool {
        self.replies.iter().any(|reply| !reply.is_canceled())
    }

    pub fn reply(&mut self, answer: &Answer) {
        self.replies.drain(..).for_each(|reply| drop(reply.send(answer.clone())));
    }

    fn is_same(&self, other: &Self) -> bool {
        self.key == other.key
            && Arc::ptr_eq(self.subject.parsed(), other.subject.parsed())
            && (self.wish.lane == Lane::Solo) == (other.wish.lane == Lane::Solo)
    }

    /// Whether its answer, once it comes, will do for the other too.
    pub fn serves(&self, other: &Self) -> bool {
        self.is_same(other)
            && !self.replies.is_empty()
            && self.wish.counterexample >= other.wish.counterexample
            && self.wish.is_skippable <= other.wish.is_skippable
    }

    fn has_loop(&self) -> bool {
        self.plan.checked().any(|id| self.subject.has_loop(id))
    }

    fn rank(&self) -> (Priority, Lane) {
        (self.priority, self.wish.lane)
    }
}

#[derive(Default)]
pub(crate) struct Queue {
    /// In the order in which they were asked.
    waiting: Vec<Question>,
    /// The time of a proof in the latest shared batch.
    pace: Option<Duration>,
}

impl Queue {
    pub fn push(&mut self, mut question: Question) {
        let Some(same) = self.waiting.iter_mut().find(|waiting| waiting.is_same(&question)) else {
            return self.waiting.push(question);
        };
        same.replies.append(&mut question.replies);
        same.priority = same.priority.min(question.priority);
        same.wish.counterexample |= question.wish.counterexample;
        same.wish.is_skippable &= question.wish.is_skippable;
        same.wish.is_optional &= question.wish.is_optional;
    }

    /// Says how many there were.
    pub fn drop_optional(&mut self) -> usize {
        self.waiting.extract_if(.., |it| it.wish.is_optional).filter(Question::is_wanted).count()
    }

    /// Puts questions back at the front, in their order.
    pub fn put_back(&mut self, questions: Vec<Question>) {
        self.waiting.splice(..0, questions.into_iter().filter(Question::is_wanted));
    }

    pub fn waiting(&mut self) -> impl Iterator<Item = &mut Question> {
        self.waiting.iter_mut()
    }

    pub fn note_pace(&mut self, elapsed: Duration, proofs: usize) {
        // In a small batch one slow proof would pass for many.
        self.pace = Some(elapsed / proofs.max(SMALLEST_SHARE / 2) as u32);
    }

    /// The next question to go.
    pub fn first(&self) -> Option<&Question> {
        self.waiting.iter().filter(|it| it.is_wanted()).min_by_key(|it| it.rank())
    }

    /// The most urgent question, with as many others as make the free slots share the work evenly.
    pub fn take(&mut self, room: Room, is_cold: bool) -> Vec<Question> {
        self.waiting.retain(Question::is_wanted);
        self.waiting.sort_by_key(Question::rank);
        let Some(first) = self.waiting.first() else { return Vec::new() };
        let (subject, lane, is_urgent) =
            (Arc::clone(&first.subject), first.wish.lane, first.priority.is_urgent());
        if lane == Lane::Solo {
            return vec![self.waiting.remove(0)];
        }
        // In a crowd, nobody's survivors may hold up somebody's first finding.
        let is_company = |question: &Question| {
            Arc::ptr_eq(&question.subject, &subject)
                && question.wish.lane == lane
                && !(room.is_crowded && is_urgent && !question.priority.is_urgent())
        };
        let costs = self.waiting.iter().filter(|it| is_company(it)).map(|it| it.plan.cost());
        let sample = || self.waiting.iter().filter(|it| is_company(it)).take(2 * SMALLEST_SHARE);
        let smallest = match is_cold {
            true => SMALLEST_COLD_SHARE,
            false if 2 * sample().filter(|it| it.has_loop()).count() > sample().count() => {
                SMALLEST_HEAVY_SHARE
            }
            false => SMALLEST_SHARE,
        };
        let largest = if room.is_crowded { CROWDED_BATCH } else { LARGEST_BATCH };
        let share =
            share(costs.sum(), room.free_slots, smallest..=largest.min(largest_batch(self.pace)));
        let mut cost = 0;
        let fits = |question: &mut Question| {
            let fits = cost < share && is_company(question);
            cost += if fits { question.plan.cost() } else { 0 };
            fits
        };
        self.waiting.extract_if(.., fits).collect()
    }
}

fn largest_batch(pace: Option<Duration>) -> usize {
    let fitting = |pace| {
        (BATCH_TIME.div_duration_f64(pace) as usize).clamp(SMALLEST_SHARE / 2, LARGEST_BATCH)
    };
    pace.map_or(FIRST_BATCH, fitting)
}

fn share(waiting: usize, free_slots: usize, sizes: RangeInclusive<usize>) -> usize {
    let runs = free_slots.min(waiting / sizes.start()).max(waiting.div_ceil(*sizes.end()));
    waiting.div_ceil(runs.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_split_only_when_each_share_is_worth_a_start() {
        let shares = [(10, 2), (30, 2), (30, 1), (30, 16), (130, 1)]
            .map(|(waiting, slots)| share(waiting, slots, 8..=64));
        assert_eq!(shares, [10, 15, 30, 10, 44]);
    }

    #[test]
    fn slow_proofs_make_small_batches() {
        let sizes = [0, 50, 500, 5000].map(|pace| largest_batch(Some(Duration::from_millis(pace))));
        assert_eq!(sizes, [96, 96, 16, 4]);
    }
}
