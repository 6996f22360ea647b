//! A run: a preview from this browser's worker and verdicts from the server, side by side.

use super::{App, send};
use crate::browser::{api, engine, host};
use crate::components::Shared;
use crate::logic::run::{Phase, Run};
use gloo::timers::callback::Timeout;
use mutator_model::Event;
use mutator_model::api::{RunRequest, RunState, SubmittedMutant};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// News is drawn in batches, so that thousands of verdicts cost a few frames.
const BATCH_MS: u32 = 40;

#[derive(Default)]
pub struct Running {
    pub run: Option<Shared<Run>>,
    /// The last run that finished with a score before this one.
    pub previous: Option<Shared<Run>>,
    /// The server's name for the run.
    pub id: Option<String>,
    /// A new one for each run. What arrives for an earlier inbox is dropped.
    inbox: Rc<RefCell<Vec<News>>>,
    stream: Option<api::Stream>,
    last_event: String,
    batch: Option<Timeout>,
}

enum News {
    Preview(Box<Event>),
    Event(String, Box<Event>),
    Grade(Box<mutator_lessons::Grade>),
    Hurried,
    StreamBroke,
}

fn has_findings(event: &Event) -> bool {
    matches!(event, Event::Findings { findings, .. } if !findings.is_empty())
}

impl App {
    pub(super) fn run(&mut self) {
        if self.documents.awaited.is_some() {
            return;
        }
        self.cancel();
        let source = self.editing.text.clone();
        let mut run = Run::new(source.clone());
        run.task = self.documents.task.as_ref().map(|task| task.kind);
        match self.editing.listed.as_ref().filter(|listed| self.is_current(listed)) {
            Some(listed) => run.adopt(listed),
            None => self.list(),
        }
        let Running { run: last, previous, .. } = std::mem::take(&mut self.running);
        self.running.previous = last.filter(|last| last.score().is_some()).or(previous);
        self.running.run = Some(Shared::new(run));
        (self.notice, self.line_focus) = (None, None);

        let post = self.poster();
        // Should the worker fail, the server still judges every mutant.
        self.spawn(
            async move {
                engine::preview(&source, move |event| post(News::Preview(Box::new(event)))).await
            },
            |_, _| {},
        );
        self.submit();
    }

    pub(super) fn cancel(&mut self) {
        if !self.running.run.as_ref().is_some_and(|run| run.phase.is_active()) {
            return;
        }
        self.end(Phase::Cancelled);
        if let Some(id) = self.running.id.take() {
            self.cancel_on_server(id);
        }
    }

    pub(super) fn forget_runs(&mut self) {
        self.cancel();
        self.running = Running::default();
        self.line_focus = None;
    }

    /// Goes on with a run that lost its server, from the start if the server has forgotten it.
    pub(super) fn resume(&mut self) {
        if !self.running.run.as_ref().is_some_and(|run| run.phase == Phase::Offline) {
            return;
        }
        let Some(id) = self.running.id.clone() else { return self.submit() };
        self.set_phase(Phase::Judging);
        self.for_this_run(async move { api::run(&id).await }, |app, answer| match answer {
            Ok(view) if view.state != RunState::Cancelled => app.listen(),
            Err(api::Error::Unreachable) => app.go_offline(),
            _ => app.submit(),
        });
    }

    fn submit(&mut self) {
        let Some(run) = &self.running.run else { return };
        let attempt = self.documents.attempt.clone();
        // An attempt is judged on the server's own list, and so is a text that is not listed yet.
        let is_ours = attempt.is_none() && !run.file.mutants.is_empty();
        let submitted = run.file.mutants.iter().map(|mutant| SubmittedMutant {
            operator: mutant.operator.clone(),
            edits: mutant.edits.clone(),
        });
        let mutants = is_ours.then(|| submitted.collect());
        let request = RunRequest {
            source: run.source.to_string(),
            mutants,
            attempt,
            ..RunRequest::default()
        };
        self.running.id = None;
        self.running.last_event.clear();
        self.set_phase(Phase::Starting);
        let inbox = self.running.inbox.clone();
        self.spawn(api::start_run(&request, self.documents.class_key()), move |app, answer| {
            match (answer, Rc::ptr_eq(&inbox, &app.running.inbox)) {
                (Ok(created), true) => {
                    app.running.id = Some(created.id);
                    app.listen();
                }
                (Ok(created), false) => app.cancel_on_server(created.id),
                (Err(api::Error::Unreachable), true) => app.go_offline(),
                // The worker goes on: what it finds is all that the student will get.
                (Err(refusal), true) => app.set_phase(Phase::Failed(refusal.to_string())),
                (Err(_), false) => {}
            }
        });
    }

    fn listen(&mut self) {
        let Some(id) = &self.running.id else { return };
        let post = self.poster();
        self.running.stream = api::Stream::open(id, &self.running.last_event, move |received| {
            post(match received {
                Some(api::Sent::Event(id, event)) => News::Event(id, event),
                Some(api::Sent::Grade(grade)) => News::Grade(grade),
                Some(api::Sent::Hurried) => News::Hurried,
                None => News::StreamBroke,
            });
        });
    }

    /// A function that puts news in this run's inbox, and sees to it that it is read soon.
    fn poster(&self) -> impl Fn(News) + Clone + 'static {
        let (inbox, link) = (self.running.inbox.clone(), self.link.clone());
        let has_shown_a_finding = Rc::new(Cell::new(false));
        move |news| {
            let is_first_finding = matches!(&news, News::Preview(event) if has_findings(event))
                && !has_shown_a_finding.replace(true);
            inbox.borrow_mut().push(news);
            if is_first_finding {
                send(&link, Self::read_inbox);
            } else if inbox.borrow().len() == 1 {
                send(&link, |app| app.running.batch = app.after(BATCH_MS, Self::read_inbox));
            }
        }
    }

    fn read_inbox(&mut self) {
        for news in self.running.inbox.take() {
            let Some(run) = &mut self.running.run else { return };
            match news {
                News::Preview(event) => run.edit().add_preview(*event),
                News::Grade(grade) => {
                    if grade.passed {
                        self.documents.mark_solved();
                    }
                    run.edit().grade = Some(*grade);
                }
                News::Hurried => run.edit().hurried = true,
                News::StreamBroke => self.go_offline(),
                News::Event(id, event) => {
                    run.edit().apply(&event);
                    if !id.is_empty() {
                        self.running.last_event = id;
                    }
                    if event.is_last() {
                        let phase = run.phase.clone();
                        return self.end(phase);
                    }
                }
            }
        }
    }

    fn go_offline(&mut self) {
        self.running.stream = None;
        self.set_phase(Phase::Offline);
        self.lose_connection();
    }

    fn end(&mut self, phase: Phase) {
        host::stop_preview();
        self.running.stream = None;
        self.running.inbox = Rc::default();
        self.set_phase(phase);
    }

    fn set_phase(&mut self, phase: Phase) {
        if let Some(run) = &mut self.running.run {
            run.edit().phase = phase;
        }
    }

    fn cancel_on_server(&self, id: String) {
        // If this fails, the server gives the run up by itself, since nobody listens to it.
        self.spawn(async move { api::cancel_run(&id).await }, |_, _| {});
    }

    /// Like `spawn`, but the result is dropped if the run has ended or been replaced by then.
    fn for_this_run<T: 'static>(
        &self,
        work: impl Future<Output = T> + 'static,
        then: fn(&mut Self, T),
    ) {
        let inbox = self.running.inbox.clone();
        self.spawn(work, move |app, result| {
            if Rc::ptr_eq(&inbox, &app.running.inbox) {
                then(app, result);
            }
        });
    }
}
