//! Records the state at each loop head of the member that is run, and can swap one for another.

use super::{Checks, Fault, Machine, Run, Stop};
use crate::code::{Loop, LoopHead, Variable};
use crate::value::{Heap, Int, ObjectId, Value};

const MAX_HEADS: usize = 120;

#[derive(Default)]
pub struct Recorder {
    pub heads: Vec<Head>,
    /// Takes the place of the head with this number. From there on, the run checks everything.
    pub detour: Option<(usize, Head)>,
}

/// A run at the point where a loop's invariants must hold.
#[derive(Clone, Debug)]
pub struct Head {
    /// Where the body of the loop starts.
    pub body: usize,
    pub is_entry: bool,
    pub slots: Vec<Value>,
    pub heap: Heap,
    pub writable: Vec<ObjectId>,
}

impl Machine<'_> {
    /// At the start of a `for` loop: the index to go on from, which a detour may have moved.
    pub(super) fn record_first_index(
        &mut self,
        repeated: &Loop,
        index: &Variable,
        (first, last, upward): (Int, Option<&Int>, bool),
    ) -> Run<Int> {
        self.record_head(repeated, Fault::InvariantOnEntry)?;
        let Value::Int(at) = &self.stack[self.frame.base + index.slot] else { return Ok(first) };
        let (low, high) = if upward { (Some(&first), last) } else { (last, Some(&first)) };
        match low.is_none_or(|it| it <= at) && high.is_none_or(|it| at <= it) {
            true => Ok(at.clone()),
            false => Err(Stop::Limit("an index that Dafny knows to be in range")),
        }
    }

    #[inline(never)]
    pub(super) fn record_head(&mut self, repeated: &Loop, fault: Fault) -> Run<()> {
        let body = match &repeated.head {
            LoopHead::While(alternatives) => alternatives.first().map(|(_, body)| body),
            LoopHead::For { body, .. } => Some(&**body),
        };
        let (Some(recorder), Some(body), 1) = (&mut self.recorder, body, self.callers.len()) else {
            return Ok(());
        };
        if recorder.heads.len() == MAX_HEADS {
            return Err(Stop::Limit("a run with too many turns"));
        }
        let slots = &mut self.stack[self.frame.base..];
        if let Some((_, head)) = recorder.detour.take_if(|(at, _)| *at == recorder.heads.len()) {
            slots.clone_from_slice(&head.slots);
            (self.heap, self.checks) = (head.heap, Checks::All);
            self.remembered.clear();
        }
        let may_write =
            |id: &ObjectId| self.frame.writable.as_ref().is_some_and(|it| it.allows((*id, None)));
        recorder.heads.push(Head {
            body: body.span.start,
            is_entry: fault == Fault::InvariantOnEntry,
            slots: slots.to_vec(),
            heap: self.heap.clone(),
            writable: (0..self.heap.next_id()).filter(may_write).collect(),
        });
        Ok(())
    }
}
