//! The bars above and below the page.

use super::widgets::{Select, button, sentence};
use super::{Act, Action, Dialog, Shared};
use crate::browser::location;
use crate::logic::route::Document;
use crate::logic::screen::Screen;
use mutator_lessons::Lesson;
use mutator_model::api::ServerInfo;
use mutator_presentation::words;
use web_sys::HtmlInputElement;
use yew::prelude::*;

/// None of these can be, or start, a lesson's id.
const OWN: &str = "*own";
const OTHER: &str = "*other";

#[derive(Properties, PartialEq)]
pub struct HeaderProps {
    pub act: Act,
    pub lessons: Shared<Vec<Lesson>>,
    pub solved: Vec<String>,
    /// Each exercise that was opened here, with its title.
    pub exercises: Vec<(Document, String)>,
    pub current: Document,
    pub embedded: bool,
    pub theme: String,
}

#[component]
pub fn Header(props: &HeaderProps) -> Html {
    let act = &props.act;
    let themes = [("auto", "Auto theme"), ("light", "Light"), ("dark", "Dark")];
    let options = Vec::from(themes.map(|(value, text)| (value.to_owned(), text.to_owned())));
    html! {
        <header class="top">
            <h1>{"Dafny "}<span>{"Mutants"}</span></h1>
            if props.embedded {
                <a href={location::url(&props.current.address(false))} target="_blank" rel="noopener">
                    {"Open in the playground"}
                </a>
            } else {
                {document_picker(props)}
                <nav aria-label="File and page">
                    <a class="to-classes" href={location::url(&Screen::Home.address())}>{"Classes"}</a>
                    <OpenButton {act} />
                    {button(act, Action::Download, "", "Download")}
                    {button(act, Action::Show(Some(Dialog::Share)), "", "Share")}
                    {button(act, Action::Show(Some(Dialog::Help)), "", "Help")}
                    <Select label="Theme" quiet=true {options} value={props.theme.clone()} onchange={act.reform(Action::Theme)} />
                </nav>
            }
        </header>
    }
}

fn document_picker(props: &HeaderProps) -> Html {
    let entry = |(index, lesson): (usize, &Lesson)| {
        let tick = if props.solved.contains(&lesson.id) { " ✓" } else { "" };
        (lesson.id.clone(), format!("Lesson {}: {}{tick}", index + 1, lesson.title))
    };
    let mut options = vec![(OWN.to_owned(), "My own program".to_owned())];
    options.extend(props.lessons.iter().enumerate().map(entry));
    // A draft's key has a colon, which no lesson's id has.
    let exercise = |(document, title): &(Document, String)| {
        let label = if title.is_empty() { "Exercise".into() } else { format!("Exercise: {title}") };
        (document.draft_key(), label)
    };
    options.extend(props.exercises.iter().map(exercise));
    let value = match &props.current {
        Document::Scratch => OWN,
        Document::Lesson(id) => id,
        current if props.exercises.iter().any(|(known, _)| known == current) => {
            &current.draft_key()
        }
        _ => {
            options.insert(0, (OTHER.into(), "Shared program".into()));
            OTHER
        }
    };
    let (current, exercises) = (props.current.clone(), props.exercises.clone());
    let onchange = props.act.reform(move |value: String| {
        let exercise = exercises.iter().find(|(document, _)| document.draft_key() == value);
        Action::Go(match (value.as_str(), exercise) {
            (OWN, _) => Document::Scratch,
            (OTHER, _) => current.clone(),
            (_, Some((document, _))) => document.clone(),
            (_, None) => Document::Lesson(value),
        })
    });
    html! { <Select label="Lesson or program" quiet=true {options} value={value.to_owned()} {onchange} /> }
}

#[derive(Properties, PartialEq)]
struct OpenProps {
    act: Act,
}

#[component]
fn OpenButton(props: &OpenProps) -> Html {
    let node = use_node_ref();
    let input = node.clone();
    let onclick = move |_| input.cast::<HtmlInputElement>().iter().for_each(|input| input.click());
    let act = props.act.clone();
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            act.emit(Action::OpenFile(file));
        }
        // Or else choosing the same file again would not be a change.
        input.set_value("");
    };
    html! {
        <>
            <button type="button" {onclick}>{"Open"}</button>
            <input ref={node} type="file" accept=".dfy,.txt" hidden=true {onchange} />
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct FooterProps {
    pub server: Option<ServerInfo>,
}

#[component]
pub fn Footer(props: &FooterProps) -> Html {
    let verifier = props.server.as_ref().and_then(|server| server.verifier.as_ref());
    html! {
        <footer>{for verifier.map(|it| sentence(&words::verifier(it)))}</footer>
    }
}
