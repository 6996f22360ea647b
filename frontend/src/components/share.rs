//! Making links, and saying what an opened link is.

use super::widgets::{Fold, Modal, reset_button};
use super::{Act, Shared};
use crate::browser::{api, host, location};
use crate::logic::route::Document;
use crate::logic::words::date;
use mutator_lessons::Lesson;
use mutator_model::VerifierInfo;
use mutator_model::api::{Attempt, Exercise, ShareRequest};
use mutator_presentation::words::verifier_name;
use std::rc::Rc;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{HtmlInputElement, HtmlTextAreaElement};
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct ShareFacts {
    pub date: Option<String>,
    pub verifier: Option<VerifierInfo>,
    /// What it attempts, and whether the server passed it.
    pub graded: Option<(Attempt, bool)>,
}

#[derive(Properties, PartialEq)]
pub struct BannerProps {
    pub act: Act,
    pub facts: ShareFacts,
    pub lessons: Shared<Vec<Lesson>>,
    pub edited: bool,
}

#[component]
pub fn ShareBanner(BannerProps { act, facts, lessons, edited }: &BannerProps) -> Html {
    let exercise_title = use_state(|| None::<String>);
    let record = exercise_title.setter();
    use_effect_with(facts.graded.clone(), move |graded| {
        record.set(None);
        if let Some((Attempt::Exercise(key), _)) = graded.clone() {
            spawn_local(async move {
                let exercise = api::share(&key).await.ok().and_then(|share| share.exercise);
                record.set(exercise.map(|it| it.title).filter(|title| !title.is_empty()));
            });
        }
    });
    let graded = |(attempt, passed): &(Attempt, bool)| {
        let (document, name) = match attempt {
            Attempt::Lesson(id) => {
                let title = lessons
                    .iter()
                    .find(|lesson| lesson.id == *id)
                    .map_or(id, |lesson| &lesson.title);
                (Document::Lesson(id.clone()), format!("lesson “{title}”"))
            }
            Attempt::Class(_) => return Html::default(),
            Attempt::Exercise(key) => {
                let title: String =
                    exercise_title.iter().map(|title| format!(" “{title}”")).collect();
                (Document::Share(key.clone()), format!("exercise{title}"))
            }
        };
        html! {
            <>
                {if *passed { "It solves the " } else { "It does not yet solve the " }}
                <a href={location::url(&document.address(false))} target="_blank" rel="noopener">{name}</a>{". "}
            </>
        }
    };
    let verifier = |verifier: &VerifierInfo| {
        format!(
            ", checked with {}{}",
            verifier_name(verifier),
            if verifier.fallback { " (the fallback)" } else { "" }
        )
    };
    html! {
        <p class={classes!("banner", "shared", if *edited { "warn" } else { "plain" })}>
            {"Shared"}{for facts.date.iter().map(|when| format!(" on {}", date(when)))}
            {for facts.verifier.iter().map(verifier)}{". "}
            if *edited {
                <strong>{"You are editing a copy. "}</strong>{reset_button(act, "Back to the shared text")}
            } else {
                {for facts.graded.iter().map(graded)}{"Type to edit a copy."}
            }
        </p>
    }
}

/// A finished result of the text in the editor.
#[derive(Clone, PartialEq)]
pub enum Shareable {
    Run(String),
    /// It is a share already, with this key.
    Stored(String),
}

#[derive(Properties, PartialEq)]
pub struct DialogProps {
    pub act: Act,
    pub result: Option<Shareable>,
    pub source: Rc<str>,
}

#[component]
pub fn ShareDialog(DialogProps { act, result, source }: &DialogProps) -> Html {
    html! {
        <Modal {act} title="Share">
            <h3>{"The program with its results"}</h3>
            {match result {
                Some(Shareable::Run(id)) => html! { <Stored run={id.clone()} exercise={None} /> },
                Some(Shareable::Stored(key)) => links(&Document::Share(key.clone()), "Result link", "Embed code"),
                None => html! { <p>{"Run this text to the end first. Its results can then be shared, or set as an exercise."}</p> },
            }}
            <h3>{"The program alone"}</h3>
            <p class="muted">{"The text travels inside the link, and nothing is stored on the server."}</p>
            <CopyField label="Program link" value={location::url(&Document::Linked(source.to_string()).address(false))} />
            if let Some(Shareable::Run(id)) = result {
                <Fold summary="Share as an exercise" class="panel"><ExerciseForm run={id.clone()} /></Fold>
            }
        </Modal>
    }
}

fn links(share: &Document, link_label: &'static str, embed_label: &'static str) -> Html {
    let embed = location::url(&share.address(true));
    let frame = format!(
        r#"<iframe src="{embed}" title="Dafny Mutants" width="100%" height="600"></iframe>"#
    );
    html! {
        <>
            <CopyField label={link_label} value={location::url(&share.address(false))} />
            <CopyField label={embed_label} value={frame} />
        </>
    }
}

#[derive(Properties, PartialEq)]
struct StoredProps {
    run: String,
    exercise: Option<Exercise>,
}

/// Stores a run on the server, and shows its links.
#[component]
fn Stored(StoredProps { run, exercise }: &StoredProps) -> Html {
    let stored = use_state(|| None);
    let record = stored.setter();
    use_effect_with((run.clone(), exercise.clone()), move |(run, exercise)| {
        let (run, request) = (run.clone(), ShareRequest { exercise: exercise.clone() });
        record.set(None);
        spawn_local(async move { record.set(Some(api::share_run(&run, &request).await)) });
    });
    let (link, embed) = if exercise.is_some() {
        ("Exercise link", "Exercise embed code")
    } else {
        ("Result link", "Embed code")
    };
    let failure = |text: String| html! { <p class="banner bad" role="alert">{text}</p> };
    match &*stored {
        None => html! { <p>{"Storing…"}</p> },
        Some(Ok(created)) => links(&Document::Share(created.key.clone()), link, embed),
        Some(Err(api::Error::Refused { status: 404, .. })) => {
            failure("The server no longer has this run. Run again, and then share.".into())
        }
        Some(Err(error)) => failure(error.to_string()),
    }
}

#[derive(Properties, PartialEq)]
struct ExerciseProps {
    run: String,
}

#[component]
fn ExerciseForm(ExerciseProps { run }: &ExerciseProps) -> Html {
    let (title, goal, hints) = (use_node_ref(), use_node_ref(), use_node_ref());
    let exercise = use_state(|| None);
    let (fields, record) = ([title.clone(), goal.clone(), hints.clone()], exercise.setter());
    let onsubmit = move |event: SubmitEvent| {
        event.prevent_default();
        let [title, goal, hints] = &fields;
        let text = |area: &NodeRef| {
            area.cast::<HtmlTextAreaElement>().map(|area| area.value()).unwrap_or_default()
        };
        record.set(Some(Exercise {
            title: title.cast::<HtmlInputElement>().map(|input| input.value()).unwrap_or_default(),
            goal: text(goal),
            hints: text(hints)
                .lines()
                .map(str::trim)
                .filter(|hint| !hint.is_empty())
                .map(str::to_owned)
                .collect(),
        }));
    };
    html! {
        <form class="stacked" {onsubmit}>
            <p class="muted">{"Students get this program to strengthen. The server grades each of their runs."}</p>
            <label>{"Title"}<input ref={title} required=true /></label>
            <label>{"Goal"}<textarea ref={goal} rows="2" /></label>
            <label>{"Hints, one per line"}<textarea ref={hints} rows="3" /></label>
            <button type="submit">{"Create the exercise"}</button>
            if exercise.is_some() { <Stored run={run.clone()} exercise={(*exercise).clone()} /> }
        </form>
    }
}

#[derive(Properties, PartialEq)]
pub struct CopyProps {
    pub label: &'static str,
    pub value: String,
    /// Blurred until it has the focus, since the screen may be on a projector.
    #[prop_or_default]
    pub secret: bool,
}

#[component]
pub fn CopyField(CopyProps { label, value, secret }: &CopyProps) -> Html {
    let node = use_node_ref();
    let caption = use_state(|| "Copy");
    let (field, record) = (node.clone(), caption.setter());
    let onclick = move |_| {
        let Some(field) = field.cast() else { return };
        let (copying, record) = (JsFuture::from(host::copy_field(&field)), record.clone());
        spawn_local(async move {
            record.set(if copying.await.is_ok() { "Copied" } else { "Press Ctrl+C" })
        });
    };
    html! {
        <div class="copy stacked">
            <label>{*label}<input ref={node} class={classes!(secret.then_some("secret"))} readonly=true value={value.clone()} /></label>
            <button type="button" aria-live="polite" {onclick}>{*caption}</button>
        </div>
    }
}
