//! The classes that this browser has a key to.

use crate::browser::{location, storage};
use crate::logic::route::Document;
use crate::logic::screen::{Role, Screen};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

const STORED_AS: &str = "classes";

thread_local! {
    /// Serves until the page is closed, in a browser that stores nothing.
    static UNSTORED: RefCell<Option<Vec<Membership>>> = const { RefCell::new(None) };
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Membership {
    pub role: Role,
    /// Of the class for a teacher, and of the student for a student.
    pub id: String,
    pub key: String,
    pub title: String,
    /// A student's name.
    #[serde(default)]
    pub name: String,
    /// The id and title of each exercise that the student has opened here.
    #[serde(default)]
    pub opened: Vec<(String, String)>,
}

/// The exercises of all classes that were opened here, each with its title.
pub fn opened_exercises() -> Vec<(Document, String)> {
    let of_class = |Membership { id: student, opened, .. }| {
        let entry = move |(exercise, title)| {
            (Document::Class { student: student.clone(), exercise }, title)
        };
        opened.into_iter().map(entry)
    };
    Membership::all().into_iter().flat_map(of_class).collect()
}

impl Membership {
    pub fn all() -> Vec<Self> {
        let stored = || serde_json::from_str(&storage::get(STORED_AS)?).ok();
        UNSTORED.with_borrow(Clone::clone).or_else(stored).unwrap_or_default()
    }

    pub fn find(role: Role, id: &str) -> Option<Self> {
        Self::all().into_iter().find(|known| known.role == role && known.id == id)
    }

    pub fn remember(&self) {
        store([vec![self.clone()], self.others()].concat());
    }

    /// Keeps an exercise in the menu under its present title, or with none takes it out.
    pub fn note_exercise(mut self, id: &str, title: Option<&str>) {
        let place = self.opened.iter().position(|(known, _)| known == id);
        let place = place.map_or(self.opened.len()..self.opened.len(), |at| at..at + 1);
        self.opened.splice(place, title.map(|title| (id.to_owned(), title.to_owned())));
        self.remember();
    }

    /// Drafts go too, since the next user of a shared computer could read them.
    pub fn forget(&self) {
        store(self.others());
        storage::remove_all(&format!("draft:class:{}:", self.id));
    }

    pub fn secret_link(&self) -> String {
        location::url(&Screen::Link(self.role, self.key.clone()).address())
    }

    fn others(&self) -> Vec<Self> {
        let is_other = |known: &Self| (known.role, &known.id) != (self.role, &self.id);
        Self::all().into_iter().filter(is_other).collect()
    }
}

fn store(all: Vec<Membership>) {
    let is_stored = serde_json::to_string(&all).is_ok_and(|json| storage::set(STORED_AS, &json));
    UNSTORED.set((!is_stored).then_some(all));
}
