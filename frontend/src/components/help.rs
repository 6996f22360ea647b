//! Every term and key in one place.

use super::Act;
use super::bar::badge;
use super::widgets::{Modal, sentence};
use crate::logic::status::Status::*;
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
        "An input for which the spec accepts a result that your code does not give. That freedom may be what you want.",
    ),
    (
        "Score",
        "Killed mutants as a share of those killed or surviving. Harmless survivors keep it below 100%.",
    ),
    ("Complete", "Dafny proved that the spec allows exactly one result for each input."),
    (
        "Gutter",
        "The number of mutants on a line. After a run, ▲ counts its survivors, ◆ its masked mutants, and ✓ means that none shows a gap.",
    ),
];

const KEYS: [(&str, &str); 6] = [
    ("Ctrl+Enter", "Run"),
    ("Alt+Enter", "Show the results for the cursor’s line"),
    ("Ctrl+Z", "Undo, also after Insert, Open or Start over"),
    ("Ctrl+] and Ctrl+[", "Indent and outdent. Tab moves the focus."),
    ("Ctrl+/", "Comment out"),
    ("Ctrl+F", "Find and replace"),
];

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
}

#[component]
pub fn HelpDialog(Props { act }: &Props) -> Html {
    let entry = |term: Html, meaning: &str| html! { <div><dt>{term}</dt><dd>{sentence(meaning)}</dd></div> };
    let statuses = [
        Killed,
        Provisional,
        Masked,
        Weak,
        Unspecified,
        Harmless,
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
            <h3>{"Verdicts"}</h3>
            <dl>{for statuses.map(|status| entry(badge(status), status.words().2))}</dl>
            <h3>{"Keys (⌘ for Ctrl on a Mac)"}</h3>
            <dl>{for KEYS.map(|(keys, meaning)| entry(html! { <kbd>{keys}</kbd> }, meaning))}</dl>
            <p class="muted">{"The method comes from the MutDafny paper (ICSE 2026)."}</p>
        </Modal>
    }
}
