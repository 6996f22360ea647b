//! The classes that this browser has a key to.

use super::screen::{Role, Screen};
use crate::browser::{location, storage};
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
