//! The editor's text, its draft, and the listing that follows it.

use super::{App, send};
use crate::browser::{engine, host, storage};
use crate::components::{LineFocus, Shared};
use crate::logic::annotations::annotations;
use crate::logic::run::Run;
use crate::logic::text::{editor_offset, moved_edits, moved_offset};
use gloo::timers::callback::Timeout;
use mutator_messages::{Listing, Operator};
use mutator_model::editing::{QuickFix, Signature};
use mutator_model::{Edit, LineIndex};
use serde_json::{Value, json};
use std::rc::Rc;
use wasm_bindgen::closure::Closure;
use yew::NodeRef;

/// The pause in typing after which the mutants are listed.
const PAUSE_MS: u32 = 200;

#[derive(Default)]
pub struct Editing {
    pub host: NodeRef,
    pub text: Rc<str>,
    /// The newest listing, which may be of an older text.
    pub listed: Option<Shared<Run>>,
    pub listing_error: Option<String>,
    /// For the text of `listed`.
    pub fix: Option<QuickFix>,
    pub signatures: Shared<Vec<Signature>>,
    pub operators: Shared<Vec<Operator>>,
    editor: Option<host::Editor>,
    /// What the editor's marks were drawn from.
    annotated: Option<Shared<Run>>,
    pause: Option<Timeout>,
    warned_of_lost_draft: bool,
}

impl App {
    pub(super) fn mount_editor(&mut self) {
        if let Some(notice) = gloo::utils::document().get_element_by_id("loading") {
            notice.remove();
        }
        let Some(host) = self.editing.host.cast() else { return };
        let link = self.link.clone();
        let on_change =
            Closure::<dyn Fn(String)>::new(move |text| send(&link, |app| app.edited(text)));
        let link = self.link.clone();
        let on_line =
            Closure::<dyn Fn(usize)>::new(move |line| send(&link, move |app| app.focus_line(line)));
        let editor = host::Editor::new(&host, &on_change.into_js_value(), &on_line.into_js_value());
        self.editing.editor = Some(editor);
    }

    fn with_editor(&self, call: impl FnOnce(&host::Editor)) {
        if let Some(editor) = &self.editing.editor {
            call(editor);
        }
    }

    pub(super) fn load_text(&mut self, text: Rc<str>) {
        self.with_editor(|editor| editor.load(&text));
        let editing = &mut self.editing;
        (editing.text, editing.listed, editing.annotated) = (text, None, None);
        editing.signatures = Shared::default();
        self.list();
    }

    pub(super) fn replace_text(&self, text: &str) {
        self.with_editor(|editor| editor.replace_all(text));
    }

    fn edited(&mut self, text: String) {
        // The editor has only LF. Back at the original text, its offsets and results hold again.
        let original = &self.documents.original;
        let is_original = original.replace("\r\n", "\n") == text;
        self.editing.text = if is_original { original.clone() } else { text.into() };
        (self.editing.annotated, self.line_focus) = (None, None);
        self.editing.pause = self.after(PAUSE_MS, Self::list);
        let key = self.documents.current.draft_key();
        if is_original {
            storage::remove(&key);
        } else if !storage::set(&key, &self.editing.text) && !self.editing.warned_of_lost_draft {
            self.editing.warned_of_lost_draft = true;
            self.notice =
                Some("This browser will not keep your draft. Download it before you leave.".into());
        }
    }

    pub(super) fn list(&mut self) {
        self.editing.pause = None;
        let source = self.editing.text.clone();
        self.spawn(async move { (engine::list(&source).await, source) }, |app, (reply, source)| {
            match reply {
                Some(Ok(listing)) => app.listed(source, listing),
                Some(Err(cause)) => {
                    (app.editing.listing_error, app.editing.listed) = (Some(cause), None)
                }
                None => {}
            }
        });
    }

    fn listed(&mut self, source: Rc<str>, listing: Listing) {
        let Listing { file, fix, signatures, operators, rules } = listing;
        let mut listed = Run::listed(source, file, rules);
        listed.task = self.documents.task.as_ref().map(|task| task.kind);
        if let Some(run) = self.running.run.as_mut().filter(|run| run.source == listed.source) {
            run.edit().adopt(&listed);
        }
        if self.is_current(&listed) {
            let editing = &mut self.editing;
            // Half-typed text should not take away the answer form, and what was typed into it.
            if !signatures.is_empty() || listed.file.diagnostics.is_empty() {
                editing.signatures = Shared::new(signatures);
            }
            (editing.listing_error, editing.fix) = (None, fix);
            editing.operators = Shared::new(operators);
            editing.listed = Some(Shared::new(listed));
        }
    }

    /// The run of the text in the editor, or else its listing.
    fn current(&self) -> Option<&Shared<Run>> {
        let candidates = [&self.running.run, &self.editing.listed];
        candidates.into_iter().flatten().find(|run| self.is_current(run))
    }

    pub(super) fn annotate(&mut self) {
        let current = self.current().cloned();
        if let Some(run) = current.filter(|run| self.editing.annotated.as_ref() != Some(run)) {
            let json = serde_json::to_string(&annotations(&run)).unwrap_or_default();
            self.with_editor(|editor| editor.annotate(&json));
            self.editing.annotated = Some(run);
        }
    }

    /// Applies edits that were made for `source`, which the text may have moved on from.
    pub(super) fn apply(&mut self, source: &str, edits: &[Edit]) {
        let text = &self.editing.text;
        let change = |edit: &Edit| {
            let (from, to) = (editor_offset(text, edit.start), editor_offset(text, edit.end));
            json!({ "from": from, "to": to, "insert": edit.text })
        };
        match moved_edits(source, text, edits).map(|it| it.iter().map(change).collect::<Value>()) {
            Some(changes) => self.with_editor(|editor| editor.apply(&changes.to_string())),
            None => {
                self.notice =
                    Some("The text has changed too much for that. Run again first.".into())
            }
        }
    }

    /// Selects a line of the results' text in the editor.
    pub(super) fn reveal(&self, line: usize) {
        let moved = self.shown().map(|run| moved_line(&run.source, &self.editing.text, line));
        self.with_editor(|editor| editor.reveal(moved.unwrap_or(line)));
    }

    /// Shows the results for a line of the editor.
    fn focus_line(&mut self, line: usize) {
        let moved = self.shown().map(|run| moved_line(&self.editing.text, &run.source, line));
        let clicks = self.line_focus.map_or(0, |focus| focus.clicks + 1);
        self.line_focus = Some(LineFocus { line: moved.unwrap_or(line), clicks });
    }
}

fn moved_line(old: &str, new: &str, line: usize) -> usize {
    let moved = moved_offset(old, new, LineIndex::new(old).span(line).start);
    moved.map_or(line, |offset| LineIndex::new(new).line(offset))
}
