//! Each test runs itself again as a child process, which it kills or gives a tiny disk.

use crate::{NO_QUOTA, body_of, large_body};
use backend_store::{Store, StoreError};
use std::{
    env, fs,
    io::{BufRead, BufReader},
    path::Path,
    process::{Command, Stdio},
};
use tempfile::TempDir;

const CHILD_FOLDER: &str = "STORE_TEST_FOLDER";

fn as_child<'a>(command: &'a mut Command, test: &str, folder: &Path) -> &'a mut Command {
    command.args(["--exact", test, "--nocapture"]).env(CHILD_FOLDER, folder)
}

fn assert_all_there(store: &Store, keys: &[String]) {
    for (number, key) in keys.iter().enumerate() {
        assert_eq!(body_of(store, key), Some(large_body(number)));
    }
}

#[test]
fn acknowledged_shares_survive_a_kill_in_mid_write() {
    if let Some(folder) = env::var_os(CHILD_FOLDER) {
        let store = Store::open(folder.as_ref()).unwrap();
        for number in 0..2_000 {
            eprintln!("{}", store.put(&large_body(number), NO_QUOTA).unwrap());
        }
        return;
    }
    let folder = TempDir::new().unwrap();
    let test = "durability::acknowledged_shares_survive_a_kill_in_mid_write";
    let mut command = Command::new(env::current_exe().unwrap());
    command.stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = as_child(&mut command, test, folder.path()).spawn().unwrap();
    let mut acknowledged = BufReader::new(child.stderr.take().unwrap()).lines();
    let keys: Vec<String> = acknowledged.by_ref().take(25).map(Result::unwrap).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(keys.len(), 25);
    assert_all_there(&Store::open(folder.path()).unwrap(), &keys);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "a tiny disk needs bubblewrap")]
fn a_full_disk_refuses_new_shares_and_serves_the_old() {
    if let Some(folder) = env::var_os(CHILD_FOLDER) {
        return fill_the_disk(folder.as_ref());
    }
    let folder = TempDir::new().unwrap();
    let test = "durability::a_full_disk_refuses_new_shares_and_serves_the_old";
    let mut command = Command::new("bwrap");
    command.args(["--dev-bind", "/", "/", "--size", "1048576", "--tmpfs"]).arg(folder.path());
    command.arg(env::current_exe().unwrap());
    let child = as_child(&mut command, test, folder.path()).output();
    let child = child.expect("this test makes its tiny disk with bubblewrap, so install that");
    // A child that finds no test of that name succeeds too.
    assert!(String::from_utf8_lossy(&child.stdout).contains(" 1 passed"), "{child:?}");
}

fn fill_the_disk(folder: &Path) {
    let fill = |name: &str| fs::write(folder.join(name), vec![1; 2 << 20]).unwrap_err();
    let put = |store: &Store, number| store.put(&large_body(number), NO_QUOTA);
    let store = Store::open(folder).unwrap();
    let keys: Vec<String> = (0..5).map(|number| put(&store, number).unwrap()).collect();

    fill("while running");
    assert!(matches!(put(&store, 5), Err(StoreError::DiskFull)));
    assert_all_there(&store, &keys);
    fs::remove_file(folder.join("while running")).unwrap();
    put(&store, 5).unwrap();

    drop(store);
    fill("while stopped");
    let store = Store::open(folder).unwrap();
    assert!(matches!(put(&store, 6), Err(StoreError::DiskFull)));
    assert_all_there(&store, &keys);
}
