//! The page's state. Each submodule handles one part of it: `documents` what is open, `editing`
//! its text, `running` a run, `connection` the server, and `view` draws the whole.

mod connection;
mod documents;
mod editing;
mod exercises;
mod running;
mod view;

use crate::browser::{self, host, storage};
use crate::components::{Action, Dialog, LineFocus, Shared};
use crate::logic::route::Document;
use crate::logic::run::Run;
use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use wasm_bindgen::JsCast;
use yew::html::Scope;
use yew::prelude::*;

pub struct App {
    link: Scope<Self>,
    act: Callback<Action>,
    connection: connection::Connection,
    documents: documents::Documents,
    editing: editing::Editing,
    exercises: Vec<(Document, String)>,
    running: running::Running,
    theme: String,
    /// Something went wrong outside a run.
    notice: Option<String>,
    dialog: Option<Dialog>,
    line_focus: Option<LineFocus>,
    _listeners: Vec<EventListener>,
}

/// A change to the state, made when a timer, a request or the user asks for it.
pub struct Update(Box<dyn FnOnce(&mut App)>);

fn send(link: &Scope<App>, update: impl FnOnce(&mut App) + 'static) {
    link.send_message(Update(Box::new(update)));
}

impl Component for App {
    type Message = Update;
    type Properties = ();

    fn create(context: &Context<Self>) -> Self {
        let link = context.link().clone();
        let theme = storage::get("theme").unwrap_or_else(|| "auto".into());
        browser::set_theme(&theme);
        Self {
            act: link.callback(|action| Update(Box::new(|app| app.perform(action)))),
            connection: connection::Connection::default(),
            documents: documents::Documents::new(),
            editing: editing::Editing::default(),
            exercises: exercises::opened(),
            running: running::Running::default(),
            theme,
            notice: None,
            dialog: None,
            line_focus: None,
            _listeners: listen(&link),
            link,
        }
    }

    fn update(&mut self, _: &Context<Self>, Update(update): Update) -> bool {
        update(self);
        true
    }

    fn view(&self, _: &Context<Self>) -> Html {
        self.page()
    }

    fn rendered(&mut self, _: &Context<Self>, first: bool) {
        if first {
            self.mount_editor();
            self.probe();
            send(&self.link, Self::follow_address);
        }
        self.annotate();
    }
}

impl App {
    fn perform(&mut self, action: Action) {
        match action {
            Action::Run => self.run(),
            Action::Cancel => self.cancel(),
            Action::Go(document) => self.go(document),
            Action::Reset => self.replace_text(&self.documents.original),
            Action::ReplaceText(text) => self.replace_text(&text),
            Action::KeepAsOwn => self.keep_as_own(&self.editing.text.clone()),
            Action::OpenFile(file) => self.open_file(file),
            Action::Download => host::download(&self.documents.file_name(), &self.editing.text),
            Action::Apply { source, edits } => self.apply(&source, &edits),
            Action::RevealLine(line) => self.reveal(line),
            Action::Show(dialog) => self.dialog = dialog,
            Action::Dismiss => self.notice = None,
            Action::Theme(theme) => {
                browser::set_theme(&theme);
                storage::set("theme", &theme);
                self.theme = theme;
            }
        }
    }

    /// The last run, or before there is one the listing.
    fn shown(&self) -> Option<&Shared<Run>> {
        self.running.run.as_ref().or(self.editing.listed.as_ref())
    }

    /// Whether a run is about the text in the editor.
    fn is_current(&self, run: &Run) -> bool {
        Rc::ptr_eq(&run.source, &self.editing.text) || run.source == self.editing.text
    }

    fn spawn<T: 'static>(
        &self,
        work: impl Future<Output = T> + 'static,
        then: impl FnOnce(&mut Self, T) + 'static,
    ) {
        let link = self.link.clone();
        wasm_bindgen_futures::spawn_local(async move {
            let result = work.await;
            send(&link, |app| then(app, result));
        });
    }

    /// Dropping the timer calls it off.
    fn after(&self, milliseconds: u32, then: fn(&mut Self)) -> Option<Timeout> {
        let link = self.link.clone();
        Some(Timeout::new(milliseconds, move || send(&link, then)))
    }
}

/// What the page hears wherever the focus is: the Run key, dropped files, and navigation.
fn listen(link: &Scope<App>) -> Vec<EventListener> {
    let on = |name: &'static str, handle: fn(&Scope<App>, &Event)| {
        let (link, options) = (link.clone(), EventListenerOptions::enable_prevent_default());
        EventListener::new_with_options(&gloo::utils::window(), name, options, move |event| {
            handle(&link, event)
        })
    };
    vec![
        on("keydown", |link, event| {
            let is_run = |key: &KeyboardEvent| {
                key.key() == "Enter" && (key.ctrl_key() || key.meta_key()) && !key.repeat()
            };
            if event.dyn_ref().is_some_and(is_run) {
                event.prevent_default();
                send(link, App::run);
            }
        }),
        on("dragover", |_, event| event.prevent_default()),
        on("drop", |link, event| {
            let dropped = event.dyn_ref().and_then(DragEvent::data_transfer);
            if let Some(file) = dropped.and_then(|data| data.files()?.get(0)) {
                event.prevent_default();
                send(link, |app| app.open_file(file));
            }
        }),
        on("popstate", |link, _| send(link, App::follow_address)),
        on("online", |link, _| send(link, App::probe)),
    ]
}
