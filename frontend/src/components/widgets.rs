//! Small pieces that many components use.

use super::{Act, Action};
use crate::logic::prose;
use web_sys::{HtmlDetailsElement, HtmlDialogElement, HtmlSelectElement};
use yew::prelude::*;

/// Text in which backticks mark Dafny. Nothing else in it is markup.
pub fn sentence(text: &str) -> Html {
    let piece = |(text, is_code): (&str, bool)| {
        if is_code {
            html! { <code>{text}</code> }
        } else {
            Html::from(text)
        }
    };
    prose::pieces(text).into_iter().map(piece).collect()
}

pub fn paragraphs(text: &str) -> Html {
    prose::paragraphs(text).map(|paragraph| html! { <p>{sentence(paragraph)}</p> }).collect()
}

pub fn button(act: &Act, action: Action, class: &'static str, label: &str) -> Html {
    html! { <button type="button" {class} onclick={act.reform(move |_| action.clone())}>{label}</button> }
}

pub fn line_link(act: &Act, line: usize) -> Html {
    button(act, Action::RevealLine(line), "link line-link", &format!("line {line}"))
}

pub fn reset_button(act: &Act, label: &str) -> Html {
    button(act, Action::Reset, "link", label)
}

#[derive(Properties, PartialEq)]
pub struct SelectProps {
    pub label: &'static str,
    /// The label is for screen readers only.
    #[prop_or_default]
    pub quiet: bool,
    /// Each value with its text.
    pub options: Vec<(String, String)>,
    pub value: String,
    pub onchange: Callback<String>,
}

#[component]
pub fn Select(props: &SelectProps) -> Html {
    let node = use_node_ref();
    // Once the user has chosen, a browser ignores the `selected` attribute.
    let (select, value) = (node.clone(), props.value.clone());
    use_effect(move || {
        if let Some(select) = select.cast::<HtmlSelectElement>() {
            select.set_value(&value);
        }
    });
    let onchange = props
        .onchange
        .reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value());
    html! {
        <label class="select">
            <span class={classes!(props.quiet.then_some("unseen"))}>{props.label}</span>
            <select ref={node} {onchange}>
                for (value, text) in &props.options {
                    <option value={value.clone()}>{text}</option>
                }
            </select>
        </label>
    }
}

#[derive(Properties, PartialEq)]
pub struct FoldProps {
    pub summary: String,
    #[prop_or_default]
    pub class: &'static str,
    pub children: Html,
}

/// A section that starts folded, and puts its content in the page only while it is open.
#[component]
pub fn Fold(props: &FoldProps) -> Html {
    let open = use_state_eq(|| false);
    let ontoggle = toggle_handler(open.setter());
    html! {
        <details class={classes!("fold", props.class)} {ontoggle}>
            <summary>{&props.summary}</summary>
            if *open { {props.children.clone()} }
        </details>
    }
}

pub fn toggle_handler(open: UseStateSetter<bool>) -> Callback<Event> {
    Callback::from(move |event: Event| {
        open.set(event.target_unchecked_into::<HtmlDetailsElement>().open())
    })
}

#[derive(Properties, PartialEq)]
pub struct ModalProps {
    pub act: Act,
    pub title: &'static str,
    pub children: Html,
}

/// The browser keeps the focus inside, closes it on Escape, and gives the focus back.
#[component]
pub fn Modal(props: &ModalProps) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        let _ = node.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal());
    });
    let dialog = node.clone();
    let close =
        move |_| dialog.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close);
    html! {
        <dialog ref={node} aria-labelledby="dialog-title" onclose={props.act.reform(|_| Action::Show(None))}>
            <div class="spread">
                <h2 id="dialog-title">{props.title}</h2>
                <button type="button" onclick={close}>{"Close"}</button>
            </div>
            {props.children.clone()}
        </dialog>
    }
}
