//! The exercises that this browser has opened, so that they stay in the menu.

use crate::browser::storage;
use crate::class;
use crate::logic::route::Document;

const KEY: &str = "exercises";
const MOST: usize = 30;

/// Each with its title: those of classes, and then the shared ones.
pub fn opened() -> Vec<(Document, String)> {
    let shared = shared().into_iter().map(|(key, title)| (Document::Share(key), title));
    class::opened_exercises().into_iter().chain(shared).collect()
}

/// Each share's key with its title, the newest last.
fn shared() -> Vec<(String, String)> {
    storage::get(KEY).and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
}

pub fn remember_shared(key: &str, title: &str) {
    let mut all = shared();
    if !all.iter().any(|(known, _)| known == key) {
        all.push((key.to_owned(), title.to_owned()));
        all.drain(..all.len().saturating_sub(MOST));
        storage::set(KEY, &serde_json::to_string(&all).unwrap_or_default());
    }
}
