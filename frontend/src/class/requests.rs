//! Asking the server about a class: once, again and again, or when a button is pressed.

use super::membership::Membership;
use crate::browser::api::{self, Request};
use crate::logic::screen::Role;
use gloo::timers::callback::Interval;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

/// How often a live view asks again.
pub const LIVE_MS: u32 = 2_000;

/// Makes requests below the routes of a role, with its key.
#[derive(Clone, PartialEq)]
pub struct Caller {
    pub role: Role,
    pub key: String,
}

impl Caller {
    pub fn of(member: &Membership) -> Self {
        Self { role: member.role, key: member.key.clone() }
    }

    pub fn request(&self, method: &'static str, route: &str) -> Request {
        let root = match self.role {
            Role::Teacher => "teacher",
            Role::Student => "student",
        };
        Request::new(method, format!("{root}{route}")).key(Some(&self.key))
    }

    pub fn send(&self, method: &'static str, route: &str, body: &impl Serialize) -> Request {
        self.request(method, route).body(body)
    }
}

pub struct Latest<T> {
    /// It stays while the server cannot be reached.
    pub value: Option<Rc<T>>,
    pub error: Option<api::Error>,
    pub refresh: Callback<()>,
}

impl<T> Latest<T> {
    pub fn out_of_date(&self) -> Option<String> {
        let ending = if self.value.is_some() { " What you see may be out of date." } else { "" };
        self.error.as_ref().map(|error| format!("{error}{ending}"))
    }
}

/// The answer of a route, asked for again `every` so many milliseconds while the page is in view.
#[hook]
pub fn use_answer<T>(caller: &Caller, route: &str, every: Option<u32>) -> Latest<T>
where
    T: DeserializeOwned + PartialEq + 'static,
{
    let (value, error, round) = (use_state_eq(|| None), use_state_eq(|| None), use_state(|| 0));
    let setters = (value.setter(), error.setter());
    use_effect_with((caller.clone(), route.to_owned(), *round), move |(caller, route, _)| {
        let (request, is_wanted) = (caller.request("GET", route), Rc::new(Cell::new(true)));
        let (wanted, is_out) = (is_wanted.clone(), Rc::new(Cell::new(false)));
        let ask = move || {
            if is_out.replace(true) {
                return;
            }
            let (request, wanted, is_out) = (request.clone(), wanted.clone(), is_out.clone());
            let (value, error) = setters.clone();
            spawn_local(async move {
                let answer = request.json::<T>().await;
                is_out.set(false);
                if wanted.get() {
                    error.set(answer.as_ref().err().cloned());
                    match answer {
                        Ok(answer) => value.set(Some(Rc::new(answer))),
                        Err(api::Error::Refused { status: 403 | 404, .. }) => value.set(None),
                        Err(_) => {}
                    }
                }
            });
        };
        ask();
        let ask_if_seen = move || {
            if !gloo::utils::document().hidden() {
                ask();
            }
        };
        let timer = every.map(|every| Interval::new(every, ask_if_seen));
        move || {
            is_wanted.set(false);
            drop(timer);
        }
    });
    let refresh = Callback::from(move |()| round.set(*round + 1));
    Latest { value: (*value).clone(), error: (*error).clone(), refresh }
}

/// A change that the user asked for: whether it is under way, and why it failed.
#[derive(Clone, PartialEq)]
pub struct Change(UseStateHandle<(bool, Option<String>)>);

#[hook]
pub fn use_change() -> Change {
    Change(use_state(|| (false, None)))
}

impl Change {
    pub fn is_under_way(&self) -> bool {
        self.0.0
    }

    pub fn failure(&self) -> Option<&String> {
        self.0.1.as_ref()
    }

    pub fn fail(&self, cause: &str) {
        self.0.set((false, Some(cause.to_owned())));
    }

    pub fn start(&self, work: impl Future<Output = api::Result<()>> + 'static) {
        if self.is_under_way() {
            return;
        }
        let state = self.0.setter();
        state.set((true, None));
        spawn_local(async move { state.set((false, work.await.err().map(|why| why.to_string()))) });
    }
}
