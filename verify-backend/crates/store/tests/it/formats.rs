use crate::{NO_QUOTA, body_of, new_store};
use backend_store::{FILE_NAME, Store};
use std::{fs, path::Path};
use tempfile::TempDir;

const FORMAT_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.sqlite");
const FORMAT_1_KEY: &str = "5be83113f4adf2f35bbb947edc747c8b";

#[test]
fn format_1_opens_and_restores() {
    let folder = TempDir::new().unwrap();
    fs::copy(FORMAT_1, folder.path().join(FILE_NAME)).unwrap();
    let opened = body_of(&Store::open(folder.path()).unwrap(), FORMAT_1_KEY).unwrap();
    assert!(opened.contains("method Larger"));

    let (_folder, store) = new_store();
    store.restore(Path::new(FORMAT_1)).unwrap();
    assert_eq!(body_of(&store, FORMAT_1_KEY), Some(opened));
}

#[test]
fn format_2_restores_its_class() {
    let (_folder, store) = new_store();
    let added = store.restore(&Path::new(FORMAT_1).with_file_name("format-2.sqlite")).unwrap();
    assert!(
        [added.classes, added.students, added.exercises, added.hand_ins].iter().all(|&n| n > 0)
    );
}

#[test]
fn the_first_release_s_database_gains_classes_and_keeps_every_byte() {
    let fixture = Path::new(FORMAT_1).with_file_name("first-release/shares.sqlite");
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(FILE_NAME);
    fs::copy(fixture, &path).unwrap();
    let shares = || -> Vec<(String, String, String)> {
        let connection = rusqlite::Connection::open(&path).unwrap();
        let mut select = connection.prepare("SELECT key, created, body FROM shares").unwrap();
        select.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap).collect()
    };
    let before = shares();
    Store::open(folder.path()).unwrap().add_class("Logic", NO_QUOTA).unwrap();
    assert_eq!((before.len(), shares()), (5, before));
}

#[test]
fn a_newer_or_foreign_database_is_refused_and_left_alone() {
    for (change, refusal) in
        [("PRAGMA user_version = 99", "format 99"), ("PRAGMA application_id = 5", "not a store")]
    {
        let (folder, store) = new_store();
        drop(store);
        let path = folder.path().join(FILE_NAME);
        rusqlite::Connection::open(&path).unwrap().execute_batch(change).unwrap();
        let before = fs::read(&path).unwrap();
        let message = Store::open(folder.path()).unwrap_err().to_string();
        assert!(message.contains(refusal) && message.contains(FILE_NAME), "{message}");
        assert_eq!(fs::read(&path).unwrap(), before);
    }
}
