//! A piece of the engine's work, ready to be handed to whoever drives the scheduler.

use crate::context::Context;
use crate::scheduler::Scheduler;
use crate::settings::{Environment, Limits};
use crate::subject::Parsed;
use mutator_batch::Settings;
use mutator_model::Event;
use std::sync::Arc;

type Start<T> = Box<dyn FnOnce(Limits, Environment) -> Scheduler<'static, T> + Send>;

pub struct Task<T> {
    pub limits: Limits,
    start: Start<T>,
}

impl<T: 'static> Task<T> {
    pub fn new(
        parsed: Arc<Parsed>,
        settings: Settings,
        work: impl AsyncFnOnce(Context) -> T + Send + 'static,
    ) -> Self {
        let start = move |limits, environment| {
            Scheduler::new((parsed, settings), limits, environment, work)
        };
        Self { limits: Limits::default(), start: Box::new(start) }
    }

    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub fn start(self, environment: Environment) -> Scheduler<'static, T> {
        (self.start)(self.limits, environment)
    }

    /// Finds out what the interpreter alone can show, on this thread.
    pub fn run_without_verifier(self, on_event: impl FnMut(Event)) -> T {
        let verify = |_| unreachable!("no batch leaves where there is no verifier");
        self.start(Environment::default()).run_inline(verify, on_event)
    }
}
