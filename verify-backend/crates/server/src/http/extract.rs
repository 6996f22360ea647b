//! What handlers take from a request: the ids in its path, and whom its key belongs to.

use crate::{app::App, blocking::blocking, refusal::Refusal};
use axum::{
    extract::{FromRequestParts, Path, State},
    http::{HeaderMap, StatusCode, request::Parts},
};
use backend_store::{Class, Store, Student};
use mutator_model::api::class::KEY_HEADER;
use serde::de::DeserializeOwned;
use std::sync::Arc;

pub type Shared = State<Arc<App>>;

pub struct Id<T = String>(pub T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Id<T> {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Refusal> {
        let path = Path::from_request_parts(parts, state).await;
        path.map(|Path(id)| Self(id)).map_err(|_| Refusal::bad_request("The path is not UTF-8."))
    }
}

/// The class whose teacher sent the request.
pub struct Teaching(pub Class);

impl Teaching {
    fn find(store: &Store, headers: &HeaderMap) -> Result<Self, Refusal> {
        let unknown = "This teacher's link opens no class. \
                       It may have been cut short, or the class may have been erased.";
        store.class_of_teacher(key(headers)?)?.map(Self).ok_or_else(|| unknown_key(unknown))
    }
}

/// The student who sent the request.
pub struct Enrolled(pub Student);

impl Enrolled {
    pub fn find(store: &Store, headers: &HeaderMap) -> Result<Self, Refusal> {
        let unknown = "This private link opens nothing. It may have been cut short, or your \
                       teacher may have replaced it or erased it. Ask them for a new one.";
        store.student_with_key(key(headers)?)?.map(Self).ok_or_else(|| unknown_key(unknown))
    }
}

impl FromRequestParts<Arc<App>> for Teaching {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let (store, headers) = (app.store.clone(), parts.headers.clone());
        blocking(move || Self::find(&store, &headers)).await
    }
}

impl FromRequestParts<Arc<App>> for Enrolled {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let (store, headers) = (app.store.clone(), parts.headers.clone());
        blocking(move || Self::find(&store, &headers)).await
    }
}

fn key(headers: &HeaderMap) -> Result<&str, Refusal> {
    let key = headers.get(KEY_HEADER).and_then(|key| key.to_str().ok());
    key.ok_or_else(|| unknown_key("The request needs a key, in the header X-Class-Key."))
}

fn unknown_key(message: &str) -> Refusal {
    Refusal::new(StatusCode::FORBIDDEN, "unknown_key", message)
}
