//! The parts of the page. They draw what they are given, and ask for changes with an [`Action`].

mod bar;
mod changes;
mod chrome;
mod clause_map;
mod concern;
mod examples;
mod grade;
mod help;
mod member;
mod mutant;
mod mutant_list;
mod overview;
mod repair;
mod results;
mod results_props;
mod run_bar;
mod share;
mod task;
mod try_answer;
mod widgets;

pub use chrome::{Footer, Header};
pub use grade::GradeCard;
pub use help::HelpDialog;
pub use mutant_list::MutantList;
pub use results::{Results, errors};
pub use run_bar::RunBar;
pub use share::{CopyField, ShareBanner, ShareDialog, ShareFacts, Shareable};
pub use task::TaskCard;
pub use try_answer::TryAnswer;
pub use widgets::{button, reset_button, sentence};

use crate::logic::route::Document;
use mutator_model::Edit;
use std::rc::Rc;

#[derive(Clone)]
pub enum Action {
    Run,
    Cancel,
    Go(Document),
    /// Back to the text that the document came with.
    Reset,
    ReplaceText(String),
    /// Move the text out of the lesson, to the student's own program.
    KeepAsOwn,
    OpenFile(web_sys::File),
    Download,
    /// Edits that were made for `source`, as one step that can be undone.
    Apply {
        source: Rc<str>,
        edits: Vec<Edit>,
    },
    RevealLine(usize),
    Show(Option<Dialog>),
    Dismiss,
    Theme(String),
}

pub type Act = yew::Callback<Action>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialog {
    Share,
    Help,
}

/// The line whose gutter mark was clicked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LineFocus {
    pub line: usize,
    /// Makes a second click on the same line a change too.
    pub clicks: usize,
}

/// A large value that components compare by identity, so that a keystroke redraws none of them.
#[derive(Default)]
pub struct Shared<T>(Rc<T>);

impl<T: Clone> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Rc::new(value))
    }

    /// Whoever still holds the old value keeps it, and so sees that this one differs.
    pub fn edit(&mut self) -> &mut T {
        Rc::make_mut(&mut self.0)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
