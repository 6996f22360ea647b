//! Which document is open: a lesson, a share, a program from a link, an exercise of a class, or
//! the student's own.

use super::{App, exercises};
use crate::browser::{api, engine, location, storage};
use crate::class::Seat;
use crate::components::{ShareFacts, Shared};
use crate::logic::route::{self, Document, MAX_SOURCE_BYTES};
use crate::logic::run::Run;
use crate::logic::screen::Screen;
use mutator_lessons::{Grade, Lesson};
use mutator_model::api::{Attempt, Exercise, RunView};
use std::rc::Rc;

pub struct Documents {
    pub embedded: bool,
    pub lessons: Shared<Vec<Lesson>>,
    /// The ids of the lessons that were passed in this browser.
    pub solved: Vec<String>,
    pub current: Document,
    /// The lesson or exercise that a run is graded against.
    pub attempt: Option<Attempt>,
    /// The attempt's words. An exercise is a lesson with no solution.
    pub task: Option<Shared<Lesson>>,
    pub share: Option<ShareFacts>,
    pub seat: Option<Seat>,
    /// The text that the current document came with.
    pub original: Rc<str>,
    /// It opens when the server has answered.
    pub awaited: Option<Document>,
    has_server_lessons: bool,
    opened_name: Option<String>,
}

impl Documents {
    pub fn new() -> Self {
        let solved = storage::get("solved").unwrap_or_default();
        Self {
            embedded: route::is_embedded(&location::path()),
            lessons: Shared::new(mutator_lessons::built_in()),
            solved: solved.split_whitespace().map(str::to_owned).collect(),
            current: Document::Scratch,
            attempt: None,
            task: None,
            share: None,
            seat: None,
            original: "".into(),
            awaited: None,
            has_server_lessons: false,
            opened_name: None,
        }
    }

    pub fn file_name(&self) -> String {
        match (&self.current, &self.opened_name) {
            (Document::Lesson(id), _) => format!("{id}.dfy"),
            (Document::Scratch, Some(name)) => name.clone(),
            _ => "program.dfy".into(),
        }
    }

    /// The student's key, while an exercise of a class is open.
    pub fn class_key(&self) -> Option<&str> {
        self.seat.as_ref().map(Seat::key)
    }

    pub fn next_lesson(&self) -> Option<&Lesson> {
        let is_current = |lesson: &&Lesson| self.current == Document::Lesson(lesson.id.clone());
        self.lessons.iter().skip_while(|lesson| !is_current(lesson)).nth(1)
    }

    pub fn mark_solved(&mut self) {
        if let Document::Lesson(id) = &self.current
            && !self.solved.contains(id)
        {
            self.solved.push(id.clone());
            storage::set("solved", &self.solved.join(" "));
        }
    }

    fn lesson(&self, id: &str) -> Option<&Lesson> {
        self.lessons.iter().find(|lesson| lesson.id == id)
    }

    /// Where a visitor with no address goes: back to their work, or else to the first lesson.
    fn home(&self) -> Document {
        let last = storage::get("last").and_then(|last| route::document_at("/", &last).ok()?);
        let first = || self.lessons.first().map(|lesson| Document::Lesson(lesson.id.clone()));
        last.or_else(first).unwrap_or(Document::Scratch)
    }
}

impl App {
    pub(super) fn follow_address(&mut self) {
        // The playground is about to make way for that screen.
        if Screen::at(&location::fragment()).is_some() {
            return self.forget_runs();
        }
        match route::document_at(&location::path(), &location::fragment()) {
            Ok(Some(document)) => self.open(document),
            Ok(None) => {
                let home = self.documents.home();
                location::replace(&home.address(self.documents.embedded));
                self.open(home);
            }
            Err(cause) => self.fail_to_open(cause.to_owned()),
        }
    }

    pub(super) fn go(&mut self, document: Document) {
        location::push(&document.address(self.documents.embedded));
        self.open(document);
    }

    fn open(&mut self, document: Document) {
        self.notice = None;
        self.documents.awaited = None;
        match &document {
            Document::Scratch => self.show(document, "".into()),
            Document::Linked(source) => self.show(document.clone(), source.as_str().into()),
            Document::Lesson(id) => match self.documents.lesson(id).cloned() {
                Some(lesson) => {
                    self.show(document.clone(), lesson.start.as_str().into());
                    self.documents.attempt = Some(Attempt::Lesson(id.clone()));
                    self.documents.task = Some(Shared::new(lesson));
                }
                None if self.documents.has_server_lessons => {
                    self.fail_to_open(format!("This server has no lesson called “{id}”."));
                }
                None => self.documents.awaited = Some(document),
            },
            Document::Share(key) => {
                let key = key.clone();
                self.documents.awaited = Some(document);
                self.spawn(async move { (api::share(&key).await, key) }, Self::share_arrived);
            }
            Document::Class { student, exercise } => {
                let seat = Seat::take(student.clone(), exercise.clone());
                self.documents.awaited = Some(document.clone());
                self.spawn(seat, |app, answer| app.seat_arrived(document, answer));
            }
        }
    }

    fn fail_to_open(&mut self, cause: String) {
        self.open(Document::Scratch);
        self.notice = Some(cause);
    }

    fn show(&mut self, document: Document, original: Rc<str>) {
        self.show_from(document, original.clone(), original);
    }

    /// The editor gets `latest`, unless this browser has a draft.
    fn show_from(&mut self, document: Document, original: Rc<str>, latest: Rc<str>) {
        if matches!(document, Document::Scratch | Document::Lesson(_)) && !self.documents.embedded {
            storage::set("last", &document.address(false)[1..]);
        }
        let text = storage::get(&document.draft_key()).map_or(latest, Rc::from);
        let documents = &mut self.documents;
        (documents.current, documents.original) = (document, original);
        (documents.attempt, documents.task, documents.share, documents.awaited) =
            (None, None, None, None);
        documents.seat = None;
        self.forget_runs();
        self.load_text(text);
    }

    fn share_arrived(&mut self, (answer, key): (api::Result<RunView<Grade>>, String)) {
        let document = Document::Share(key.clone());
        if self.documents.awaited.as_ref() != Some(&document) {
            return;
        }
        let view = match answer {
            Ok(view) => view,
            Err(api::Error::Unreachable) => return self.lose_connection(),
            Err(error) => return self.fail_to_open(format!("This link cannot be opened: {error}")),
        };
        self.show(document, view.source.as_str().into());
        self.documents.share = Some(ShareFacts {
            date: view.date.clone(),
            verifier: view.report.verifier.clone(),
            graded: view.attempt.clone().zip(view.grade.as_ref().map(|grade| grade.passed)),
        });
        if let Some(Exercise { title, goal, hints }) = view.exercise.clone() {
            exercises::remember_shared(&key, &title);
            self.exercises = exercises::opened();
            self.documents.task =
                Some(Shared::new(Lesson { title, goal, hints, ..Lesson::default() }));
            self.documents.attempt = Some(Attempt::Exercise(key));
        }
        self.running.run = Some(Shared::new(Run::shared(view)));
    }

    fn seat_arrived(&mut self, document: Document, answer: api::Result<Seat>) {
        if self.documents.awaited.as_ref() != Some(&document) {
            return;
        }
        self.exercises = exercises::opened();
        let seat = match answer {
            Ok(seat) => seat,
            Err(api::Error::Unreachable) => return self.lose_connection(),
            Err(error) => return self.fail_to_open(error.to_string()),
        };
        let task = seat.exercise.text.clone();
        let latest = seat.exercise.latest.as_deref().unwrap_or(&task.start);
        self.show_from(document, task.start.as_str().into(), latest.into());
        let documents = &mut self.documents;
        (documents.attempt, documents.task) = (seat.attempt(), Some(Shared::new(task)));
        documents.seat = Some(seat);
    }

    pub(super) fn load_lessons(&mut self) {
        self.spawn(api::lessons(), |app, answer| {
            match answer {
                Ok(lessons) => app.documents.lessons = Shared::new(lessons),
                Err(api::Error::Unreachable) => return app.lose_connection(),
                Err(error) => app.notice = Some(format!("The lessons cannot be loaded: {error}")),
            }
            app.documents.has_server_lessons = true;
            // A teacher's lesson may stand in for the built-in one that is already open.
            let documents = &app.documents;
            let replaced = documents
                .task
                .as_ref()
                .filter(|task| documents.lesson(&task.id).is_some_and(|now| *now != ***task));
            let reopen = documents.awaited.clone().or(replaced.map(|_| documents.current.clone()));
            if let Some(document) = reopen {
                app.open(document);
            }
        });
    }

    /// Makes a text the student's own program. Undo brings back the one that was there.
    pub(super) fn keep_as_own(&mut self, text: &str) {
        if self.documents.current != Document::Scratch {
            self.go(Document::Scratch);
        }
        self.forget_runs();
        self.replace_text(text);
    }

    pub(super) fn open_file(&mut self, file: web_sys::File) {
        let name = file.name();
        if file.size() > MAX_SOURCE_BYTES as f64 {
            self.notice = Some(format!(
                "{name} is over {} MB, the most that the page opens.",
                MAX_SOURCE_BYTES >> 20
            ));
            return;
        }
        self.spawn(async move { engine::decode(&file).await }, |app, reply| match reply {
            Some(Ok(text)) => {
                app.notice = None;
                app.keep_as_own(&text);
                app.documents.opened_name = Some(name);
            }
            Some(Err(cause)) => app.notice = Some(format!("{name} cannot be opened: {cause}")),
            None => {}
        });
    }
}
