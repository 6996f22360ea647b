//! What commit 89bdaa9 stored. Its own binary wrote the database and the backup, and gave the links.

use crate::{
    classroom::{Holder, START, right_answer},
    harness::{Running, dafny, no_verifier, operate},
};
use mutator_analysis::Grade;
use mutator_model::api::RunView;
use serde_json::{Value, json};
use std::{collections::BTreeMap, fs, sync::Arc};
use tempfile::TempDir;

fn fixture(name: &str) -> String {
    format!("{}/../store/tests/fixtures/first-release/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Each share's key, by what it holds.
fn keys() -> BTreeMap<String, String> {
    let links = fs::read_to_string(fixture("links.json")).unwrap();
    serde_json::from_str(&links.replace("/r/", "")).unwrap()
}

fn old_data_folder() -> Arc<TempDir> {
    let data = TempDir::new().unwrap();
    fs::copy(fixture("shares.sqlite"), data.path().join(backend_store::FILE_NAME)).unwrap();
    Arc::new(data)
}

/// Today's types may add fields, but must keep each one that was stored.
fn assert_kept(stored: &Value, read: &Value, path: &str) {
    match stored {
        Value::Object(fields) => {
            for (name, field) in fields {
                assert_kept(field, &read[name], &format!("{path}.{name}"));
            }
        }
        Value::Array(items) if !items.is_empty() => {
            assert_eq!(read.as_array().map(Vec::len), Some(items.len()), "{path}");
            items.iter().enumerate().for_each(|(at, item)| assert_kept(item, &read[at], path));
        }
        _ => assert_eq!(read, stored, "{path}"),
    }
}

#[test]
fn every_link_opens_whole_from_the_database_and_from_the_backup() {
    let restored = Arc::new(TempDir::new().unwrap());
    let said = operate("restore", &fixture("backup.sqlite"), restored.path()).unwrap();
    assert!(said.starts_with("Restored 5 shares"), "{said}");
    let servers = [old_data_folder(), restored].map(|data| Running::on(data, "", no_verifier()));
    for (name, key) in keys() {
        assert!(servers.iter().all(|server| server.get(&format!("/r/{key}")).status == 200));
        let [stored, backed_up] = servers.each_ref().map(|server| server.shared(&key).json());
        assert_eq!(stored, backed_up);
        let read: RunView<Grade> = serde_json::from_value(stored.clone()).unwrap();
        assert_kept(&stored, &json!(read), &name);
    }
}

#[test]
fn an_old_exercise_is_still_graded_beside_a_new_class() {
    let (server, keys) = (Running::on(old_data_folder(), "", dafny()), keys());
    assert_eq!(server.shared(&keys["exercise"]).json()["exercise"]["title"], "Größer <b>");
    assert_eq!(server.shared(&keys["hand_in"]).json()["grade"]["passed"], true);
    let passes = |source: &str| {
        let request = json!({"source": source, "attempt": {"exercise": keys["exercise"]}});
        server.finish(&server.post(&request).field("id"))["grade"]["passed"].take()
    };
    assert_eq!([START, &right_answer()].map(passes), [false, true]);
    assert_eq!(Holder::teacher(&server).enrol("Ada").get("student").field("name"), "Ada");
}
