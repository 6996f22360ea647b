//! How a task runs the interpreter and asks Dafny.

use crate::answer::Answer;
use crate::priority::Priority;
use crate::queue::{Lane, Wish};
use crate::state::State;
use crate::subject::{Parsed, Subject};
use mutator_batch::{Obligation, Plan, Settings};
use mutator_model::Event;
use mutator_model::verifier::Message;
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// Questions that are asked together, with `join` or `join_all`, share a run of Dafny.
/// It dereferences to the program that they are about.
#[derive(Clone)]
pub struct Context {
    pub(crate) state: Rc<RefCell<State>>,
    pub(crate) subject: Arc<Subject>,
    pub(crate) priority: Priority,
    pub(crate) is_optional: bool,
}

impl std::ops::Deref for Context {
    type Target = Subject;

    fn deref(&self) -> &Subject {
        &self.subject
    }
}

impl Context {
    pub fn at(&self, priority: Priority) -> Self {
        Self { priority, ..self.clone() }
    }

    /// For work that a report is true without. Once the task must hurry, its time has run out.
    pub fn optional(&self) -> Self {
        Self { is_optional: true, ..self.clone() }
    }

    pub fn priority(&self) -> Priority {
        self.priority
    }

    /// The same scheduler on another program, such as an edited text.
    pub fn about(&self, program: Program) -> Self {
        self.prepared(Parsed::new(program), Settings::default(), Vec::new())
    }

    /// The same scheduler on a program of which the members `unverified` do not verify.
    pub fn prepared(
        &self,
        parsed: Arc<Parsed>,
        settings: Settings,
        unverified: Vec<MemberId>,
    ) -> Self {
        let options = mutator_execution::Options { unverified, ..self.state.borrow().execution() };
        Self { subject: Arc::new(Subject::new(parsed, settings, options)), ..self.clone() }
    }

    /// Runs the interpreter, perhaps on another thread. `None` if time ran out or it panicked.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Subject) -> T + Send + 'static,
    ) -> Option<T> {
        if self.is_out_of_time() {
            return None;
        }
        let subject = Arc::clone(&self.subject);
        let closure = Box::new(move || Box::new(work(&subject)) as _);
        let value = self.state.borrow_mut().work.push(self.priority, self.is_optional, closure);
        value.await.ok()?.downcast().ok().map(|value| *value)
    }

    /// Whether Dafny proves it in a short time. `None` if Dafny rejects it or cannot try.
    pub async fn holds(&self, obligation: Obligation) -> Option<bool> {
        self.attempt(obligation, Wish::default()).await.is_proved()
    }

    /// [`Self::holds`], but not tried once such proofs of the member have mostly timed out.
    pub async fn holds_readily(&self, obligation: Obligation) -> bool {
        let wish = Wish { is_skippable: true, ..Wish::default() };
        self.attempt(obligation, wish).await.is_proved() == Some(true)
    }

    /// What Dafny believes of the inputs on which the proof fails. It is only a hint.
    pub async fn counterexample(&self, obligation: Obligation) -> Vec<String> {
        let answer =
            self.attempt(obligation, Wish { counterexample: true, ..Wish::default() }).await;
        answer.first_error().map(|error| error.counterexample.clone()).unwrap_or_default()
    }

    /// An obligation whose edits are out of place is rejected.
    pub async fn ask(&self, obligation: Obligation, lane: Lane) -> Answer {
        self.attempt(obligation, Wish { lane, ..Wish::default() }).await
    }

    /// A slow member's mutant may time out untried, where a run of its own would have longer.
    pub async fn ask_planned(&self, plan: Plan, lane: Lane) -> Answer {
        let is_mutant = matches!(plan.obligation(), Obligation::Mutant { .. });
        let is_skippable = is_mutant && self.cuts_short(lane);
        self.submit(plan, Wish { lane, is_skippable, ..Wish::default() }).await
    }

    async fn attempt(&self, obligation: Obligation, wish: Wish) -> Answer {
        let answer = match self.layout().plan(obligation) {
            Ok(plan) => self.submit(plan, wish).await,
            Err(reason) => Answer::Rejected { messages: vec![Message::at(0, reason)], company: 0 },
        };
        self.state.borrow_mut().counts.unsettled += usize::from(!answer.is_final());
        answer
    }

    async fn submit(&self, plan: Plan, wish: Wish) -> Answer {
        let wish = Wish { is_optional: self.is_optional, ..wish };
        let answer = self.state.borrow_mut().ask(&self.subject, plan, wish, self.priority);
        answer.await.unwrap_or(Answer::OutOfTime)
    }

    pub fn emit(&self, event: Event) {
        self.state.borrow_mut().events.push_back(event);
    }

    /// The limit for one proof in a run of its own.
    pub fn time_limit(&self) -> Duration {
        self.state.borrow().limits.time_limit
    }

    /// Whether a proof would get more time in a run of its own.
    pub fn cuts_short(&self, lane: Lane) -> bool {
        lane.time_limit(self.time_limit()) < self.time_limit()
    }

    /// Whether a second round of questions costs far more than a few proofs asked in vain.
    pub fn is_cold(&self) -> bool {
        self.state.borrow().environment.is_cold()
    }

    pub fn has_verifier(&self) -> bool {
        self.state.borrow().environment.verifier.is_some()
    }

    /// From then on every question is answered at once, with nothing.
    pub fn is_out_of_time(&self) -> bool {
        self.state.borrow_mut().declines(self.is_optional)
    }

    /// Since the task started, as of the latest fact.
    pub fn elapsed(&self) -> Duration {
        self.state.borrow().now
    }

    /// Whether some proof ran out of time, crashed or was left out, so that another run might say more.
    pub fn gave_up(&self) -> bool {
        let counts = self.state.borrow().counts;
        counts.unsettled + counts.left_out > 0
    }
}
