//! The shared exercises that this browser has opened, so that they stay in the menu.

use super::App;
use crate::browser::storage;
use mutator_model::api::Attempt;

const KEY: &str = "exercises";
const MOST: usize = 30;

/// Each share's key with its title, the newest last.
pub fn stored() -> Vec<(String, String)> {
    storage::get(KEY).and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
}

impl App {
    pub(super) fn remember_exercise(&mut self) {
        let documents = &self.documents;
        if let (Some(Attempt::Exercise(key)), Some(task)) = (&documents.attempt, &documents.task)
            && !self.exercises.iter().any(|(known, _)| known == key)
        {
            // Another tab may have added some.
            self.exercises = stored();
            self.exercises.retain(|(known, _)| known != key);
            self.exercises.push((key.clone(), task.title.clone()));
            self.exercises.drain(..self.exercises.len().saturating_sub(MOST));
            storage::set(KEY, &serde_json::to_string(&self.exercises).unwrap_or_default());
        }
    }
}
