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

/// Removes every value whose key starts with `prefix`.
pub fn remove_all(prefix: &str) {
    let (Some(storage), prefix) = (storage(), full_key(prefix)) else { return };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|at| storage.key(at).ok().flatten());
    for key in keys.filter(|key| key.starts_with(&prefix)).collect::<Vec<_>>() {
        let _ = storage.remove_item(&key);
    }
}

pub fn remove(key: &str) {
    if let Some(storage) = storage() {
        let _ = storage.remove_item(&full_key(key));
    }
}
