use crate::{NO_QUOTA, body_of, new_store};
use backend_store::Store;
use std::fs;

#[test]
fn a_restore_brings_back_lost_shares_and_keeps_newer_ones() {
    let (folder, old) = new_store();
    let key = old.put("old", NO_QUOTA).unwrap();
    let backup = folder.path().join("it's a backup.sqlite");
    assert_eq!(old.backup(&backup).unwrap().shares, 1);

    let (_folder, new) = new_store();
    let newer = new.put("newer", NO_QUOTA).unwrap();
    assert_eq!([(); 2].map(|()| new.restore(&backup).unwrap().shares), [1, 0]);
    assert_eq!(new.get(&key).unwrap(), old.get(&key).unwrap());
    assert_eq!(body_of(&new, &newer).as_deref(), Some("newer"));
}

#[test]
fn a_backup_overwrites_nothing() {
    let (folder, store) = new_store();
    let target = folder.path().join("thesis.tex");
    fs::write(&target, "three years").unwrap();
    assert!(store.backup(&target).unwrap_err().to_string().contains("thesis.tex"));
    assert_eq!(fs::read_to_string(target).unwrap(), "three years");
}

#[test]
fn a_mistyped_folder_is_not_taken_for_an_empty_store() {
    let (folder, _store) = new_store();
    let error = Store::open_existing(&folder.path().join("typo")).unwrap_err();
    assert!(error.to_string().contains("typo"), "{error}");
}

#[test]
fn a_damaged_backup_adds_nothing() {
    let (folder, old) = new_store();
    let sound = old.put("sound", NO_QUOTA).unwrap();
    old.put("rotten", NO_QUOTA).unwrap();
    let backup = folder.path().join("backup");
    old.backup(&backup).unwrap();
    let rot = "UPDATE shares SET body = 'r0tten' WHERE body = 'rotten'";
    rusqlite::Connection::open(&backup).unwrap().execute(rot, []).unwrap();

    let (_folder, new) = new_store();
    assert!(new.restore(&backup).unwrap_err().to_string().contains("damaged"));
    assert!(!new.contains(&sound).unwrap());
}

#[test]
fn other_files_are_not_restored() {
    let (folder, store) = new_store();
    let file = folder.path().join("notes");
    for content in ["", "plain text, long enough to be taken for the header of a database"] {
        fs::write(&file, content).unwrap();
        assert!(store.restore(&file).unwrap_err().to_string().contains("not a store"));
    }
}
