//! The ways into a class: a code, a new class, a secret link, or a key that this browser holds.

use super::membership::Membership;
use super::requests::{Caller, use_change};
use super::widgets::{go, href, link, on_submit, problem, typed, use_field};
use crate::browser::api::{self, Request};
use crate::logic::screen::{Role, Screen};
use mutator_model::api::class::{
    Access, ClassRequest, JoinRequest, LONGEST_NAME, StudentView, TeacherView,
};
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub code: AttrValue,
}

#[component]
pub fn Home(Props { code }: &Props) -> Html {
    let known = Membership::all();
    let entry = |member: &Membership| {
        let role = match member.role {
            Role::Teacher => "the teacher",
            Role::Student => &member.name,
        };
        html! { <li>{link(&Screen::of(member.role, &member.id), &member.title)}{", as "}<bdi>{role}</bdi></li> }
    };
    html! {
        <div class="cards">
            if !known.is_empty() {
                <section class="card whole">
                    <h2>{"Your classes on this device"}</h2>
                    <ul>{for known.iter().map(entry)}</ul>
                </section>
            }
            <JoinForm {code} />
            if code.is_empty() { <CreateForm /> }
        </div>
    }
}

#[component]
fn JoinForm(props: &Props) -> Html {
    let (code, name, change) = (use_field(&props.code), use_field(""), use_change());
    let (fields, joining) = ([code.clone(), name.clone()], change.clone());
    let onsubmit = on_submit(move || {
        let [code, name] = fields.each_ref().map(typed);
        let request = Request::new("POST", "students").body(&JoinRequest { code, name });
        joining.start(enter(request, Role::Student));
    });
    html! {
        <form class="card stacked" {onsubmit}>
            <h2>{"Join a class"}</h2>
            <label>{"Class code"}
                <input ref={code} required=true autocomplete="off" autocapitalize="characters" spellcheck="false" />
            </label>
            <label>{"Your name"}<input ref={name} required=true maxlength={LONGEST_NAME.to_string()} /></label>
            <p class="muted">
                {"Your teacher will see this name, and each attempt that you run in the class. Other students will not see your name. "}
                {"If you have joined on another device, open your private link instead: joining again starts from nothing."}
            </p>
            {problem(change.failure())}
            <button type="submit" class="primary" disabled={change.is_under_way()}>{"Join"}</button>
        </form>
    }
}

#[component]
fn CreateForm() -> Html {
    let (title, change) = (use_field(""), use_change());
    let (field, creating) = (title.clone(), change.clone());
    let onsubmit = on_submit(move || {
        let class = ClassRequest { title: typed(&field), joining: None };
        creating.start(enter(Request::new("POST", "classes").body(&class), Role::Teacher));
    });
    html! {
        <form class="card stacked" {onsubmit}>
            <h2>{"Teach a class"}</h2>
            <label>{"Class title"}<input ref={title} required=true maxlength={LONGEST_NAME.to_string()} /></label>
            <p class="muted">
                {"You get a code for your students and a secret link for yourself. Nobody needs an account."}
            </p>
            {problem(change.failure())}
            <button type="submit" disabled={change.is_under_way()}>{"Create the class"}</button>
        </form>
    }
}

/// Sends a request that is answered with a new key, and goes where that key leads.
async fn enter(request: Request, role: Role) -> api::Result<()> {
    let Access { key, .. } = request.json().await?;
    go(&Screen::Link(role, key));
    Ok(())
}

#[derive(Properties, PartialEq)]
pub struct OpeningProps {
    pub role: Role,
    pub secret: String,
}

/// Stores the key of a secret link, and takes it out of the address bar.
#[component]
pub fn Opening(props: &OpeningProps) -> Html {
    let change = use_change();
    let (opening, caller) =
        (change.clone(), Caller { role: props.role, key: props.secret.clone() });
    use_effect_with(caller, move |caller| opening.start(open(caller.clone())));
    html! {
        <>
            {problem(change.failure())}
            if change.failure().is_none() { <p>{"Opening the class…"}</p> }
        </>
    }
}

async fn open(caller: Caller) -> api::Result<()> {
    let (request, Caller { role, key }) = (caller.request("GET", ""), caller);
    let (id, title, name) = match role {
        Role::Teacher => {
            let TeacherView { id, title, .. } = request.json().await?;
            (id, title, String::new())
        }
        Role::Student => {
            let StudentView { title, student, .. } = request.json().await?;
            (student.id, title, student.name)
        }
    };
    let next = href(&Screen::of(role, &id));
    let opened = Membership::find(role, &id).map(|known| known.opened).unwrap_or_default();
    Membership { role, id, key, title, name, opened }.remember();
    let _ = gloo::utils::window().location().replace(&next);
    Ok(())
}
