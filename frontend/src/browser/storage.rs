//! Drafts and settings in local storage, which a browser may deny or run out of.

use super::location;

fn storage() -> Option<web_sys::Storage> {
    gloo::utils::window().local_storage().ok().flatten()
}

/// Playgrounds under different prefixes of one host keep their drafts apart.
fn full_key(key: &str) -> String {
    format!("dafny-mutants:v1:{}:{key}", location::base())
}

pub fn get(key: &str) -> Option<String> {
    storage()?.get_item(&full_key(key)).ok().flatten()
}

/// Says whether the value was stored.
pub fn set(key: &str, value: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(&full_key(key), value).is_ok())
}

pub fn remove(key: &str) {
    if let Some(storage) = storage() {
        let _ = storage.remove_item(&full_key(key));
    }
}
