//! Small pieces that the screens of a class share.

use super::membership::Membership;
use crate::browser::{api, location};
use crate::components::sentence;
use crate::logic::screen::Screen;
use js_sys::{Date, Object, Reflect};
use wasm_bindgen::JsValue;
use web_sys::HtmlInputElement;
use yew::prelude::*;

pub fn href(screen: &Screen) -> String {
    location::url(&screen.address())
}

pub fn link(screen: &Screen, text: &str) -> Html {
    html! { <a href={href(screen)}>{text}</a> }
}

pub fn go(screen: &Screen) {
    let _ = gloo::utils::window().location().assign(&href(screen));
}

pub fn confirm(question: &str) -> bool {
    gloo::utils::window().confirm_with_message(question).unwrap_or(false)
}

pub fn problem(cause: Option<&String>) -> Html {
    html! {
        <div role="alert">
            if let Some(cause) = cause { <p class="banner bad">{sentence(cause)}</p> }
        </div>
    }
}

/// What stands in for a screen whose data has not come.
pub fn waiting(error: Option<&api::Error>, member: &Membership) -> Html {
    html! {
        <>
            {problem(error.map(ToString::to_string).as_ref())}
            if error.is_none() {
                <p>{"Loading…"}</p>
            } else if matches!(error, Some(api::Error::Refused { status: 403, .. })) {
                {forget_button(member, None)}
            }
        </>
    }
}

pub fn forget_button(member: &Membership, question: Option<&'static str>) -> Html {
    let member = member.clone();
    let onclick = move |_| {
        if question.is_none_or(confirm) {
            member.forget();
            go(&Screen::Home);
        }
    };
    html! { <button type="button" {onclick}>{"Forget this class on this device"}</button> }
}

pub fn on_submit(submit: impl Fn() + 'static) -> Callback<SubmitEvent> {
    Callback::from(move |event: SubmitEvent| {
        event.prevent_default();
        submit();
    })
}

/// The text in an `<input>` or a `<textarea>`.
pub fn typed(field: &NodeRef) -> String {
    let value = field.get().and_then(|field| Reflect::get(&field, &"value".into()).ok());
    value.and_then(|value| value.as_string()).unwrap_or_default()
}

/// A field that starts with `text`, and is the user's from then on.
#[hook]
pub fn use_field(text: &str) -> NodeRef {
    let (node, text) = (use_node_ref(), text.to_owned());
    use_effect_with(node.clone(), move |node| {
        let _ = node.get().map(|field| Reflect::set(&field, &"value".into(), &text.into()));
    });
    node
}

pub fn checkbox(label: Html, checked: bool, toggle: impl Fn(bool) + 'static) -> Html {
    let onchange =
        move |event: Event| toggle(event.target_unchecked_into::<HtmlInputElement>().checked());
    html! { <label class="tick"><input type="checkbox" {checked} {onchange} /><span>{label}</span></label> }
}

/// One choice of the group `name`, which sets `state` to `value`.
pub fn radio<T: Copy + PartialEq + 'static>(
    name: &'static str,
    label: &str,
    state: &UseStateHandle<T>,
    value: T,
) -> Html {
    let (checked, set) = (**state == value, state.setter());
    let onchange = move |_| set.set(value);
    html! { <label class="tick"><input type="radio" {name} {checked} {onchange} /><span>{label}</span></label> }
}

pub fn program(text: &str) -> Html {
    html! { <pre class="program"><code>{text.trim_end()}</code></pre> }
}

/// A time as the reader's own clock and language have it.
pub fn local_time(milliseconds: i64) -> String {
    let options = Object::new();
    for (name, style) in [("dateStyle", "medium"), ("timeStyle", "short")] {
        let _ = Reflect::set(&options, &name.into(), &style.into());
    }
    Date::new(&JsValue::from(milliseconds as f64)).to_locale_string("default", &options).into()
}

pub fn deadline_note(deadline: i64, is_closed: bool) -> String {
    format!("{} {}", if is_closed { "Closed since" } else { "Due" }, local_time(deadline))
}
