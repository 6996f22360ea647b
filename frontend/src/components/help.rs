//! Every term and key in one place.

use super::Act;
use super::bar::badge;
use super::widgets::{Modal, sentence};
use mutator_presentation::words::{self, capitalised};
use mutator_presentation::{Rules, Status::*};
use std::rc::Rc;
use yew::prelude::*;

const TERMS: [(&str, &str); 7] = [
    (
        "Spec",
        "What a method promises: its precondition (`requires`) and postcondition (`ensures`).",
    ),
    ("Mutant", "Your code with one small change. The spec is never changed."),
    ("Operator", "A kind of change, such as replacing one comparison with another."),
    (
        "Witness",
        "The input that shows a gap. That freedom may be what you want, and a comment can say so.",
    ),
    ("Score", words::SCORE),
    ("Gap", "A result that the spec accepts, although your code gives another."),
    (
        "Gutter",
        "The number of mutants on a line. After a run, ▲ counts its survivors, ◆ its masked mutants, and ✓ means that none shows a gap.",
    ),
];

const KEYS: [(&str, &str); 7] = [
    ("Ctrl+Enter", "Run"),
    ("Alt+Enter", "Show the results for the cursor’s line"),
    ("Ctrl+Space", "Complete a keyword or a name. Tab takes the first one offered."),
    ("Ctrl+Z", "Undo, also after Apply, Open or Start over"),
    ("Ctrl+] and Ctrl+[", "Indent and outdent. Tab moves the focus."),
    ("Ctrl+/", "Comment out"),
    ("Ctrl+F", "Find and replace"),
];

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub rules: Rc<Rules>,
}

#[component]
pub fn HelpDialog(Props { act, rules }: &Props) -> Html {
    let entry = |term: Html, meaning: &str| html! { <div><dt>{term}</dt><dd>{sentence(meaning)}</dd></div> };
    let statuses = [
        Killed,
        Provisional,
        Masked,
        Weak,
        Unspecified,
        Equivalent,
        Undecided,
        Timeout,
        Invalid,
        Error,
    ];
    html! {
        <Modal {act} title="Help">
            <p>{"Dafny proves that code meets its spec. This page tests whether the spec says enough: it plants bugs in the code, and sees which of them Dafny still accepts."}</p>
            <h3>{"Terms"}</h3>
            <dl>{for TERMS.map(|(term, meaning)| entry(term.into(), meaning))}</dl>
            <h3>{"What a run can point out"}</h3>
            <dl>{for rules.iter().map(|rule| entry(capitalised(&rule.title).into(), &rule.summary))}</dl>
            <h3>{"Verdicts on a mutant"}</h3>
            <dl>{for statuses.map(|status| entry(badge(status), status.meaning()))}</dl>
            <h3>{"Keys (⌘ for Ctrl on a Mac)"}</h3>
            <dl>{for KEYS.map(|(keys, meaning)| entry(html! { <kbd>{keys}</kbd> }, meaning))}</dl>
            <p class="muted">{"The method comes from the MutDafny paper (ICSE 2026)."}</p>
        </Modal>
    }
}
