//! Which Dafny is chosen, and what the user is told when there is none.

use crate::stand_in::{StandIn, install_script};
use backend_verifier::*;
use std::path::{Path, PathBuf};
use std::process::Command;

async fn refusal(settings: &Settings) -> String {
    locate(settings).await.err().expect("it should be refused").to_string()
}

#[tokio::test]
async fn an_old_or_missing_dafny_is_named_with_the_remedy() {
    let old = refusal(&StandIn::running("4.4.0", "").settings()).await;
    assert!(
        old.contains("is Dafny 4.4.0, which is too old") && old.contains("doctor --install"),
        "{old}"
    );

    let settings = Settings { dafny: Some("/no/such/dafny".into()), ..Settings::default() };
    assert!(refusal(&settings).await.starts_with("There is no Dafny at /no/such/dafny"));
    let diagnosis = diagnose(&settings).await;
    assert!(
        !diagnosis.usable && diagnosis.checks[0].remedy.as_ref().unwrap().contains("--install")
    );
}

#[tokio::test]
async fn the_fingerprint_follows_the_version() {
    let (older, newer) = (StandIn::running("4.8.1", ""), StandIn::running("4.11.0", ""));
    let (older, newer) = (older.verifier(|_| {}).await, newer.verifier(|_| {}).await);
    assert_eq!((&*newer.info().version, newer.info().fallback), ("4.11.0", false));
    assert_ne!(older.fingerprint(), newer.fingerprint());
}

#[tokio::test]
#[ignore = "started by another test, with an environment of its own"]
async fn print_what_is_found() {
    match locate(&Settings::default()).await {
        Ok(verifier) => println!("found: {}", verifier.info().version),
        Err(error) => println!("found: {error}"),
    }
}

fn found_with(path: &[PathBuf], home: &Path, solver: &str) -> String {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", "finding::print_what_is_found", "--ignored", "--nocapture"]);
    command.env("PATH", std::env::join_paths(path).unwrap()).env("DAFNY_MUTANTS_HOME", home);
    let output =
        String::from_utf8(command.env("DAFNY_MUTANTS_Z3", solver).output().unwrap().stdout)
            .unwrap();
    output.lines().find_map(|line| Some(line.split_once("found: ")?.1.to_owned())).unwrap()
}

#[test]
fn dafny_4_on_the_path_comes_first_then_ours_then_the_fallback() {
    let (on_path, installed, old) = (
        StandIn::running("4.9.0", ""),
        StandIn::running("4.11.0", ""),
        StandIn::running("4.4.0", ""),
    );
    let (home, empty) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    std::os::unix::fs::symlink(installed.path(""), home.path().join("dafny-4.11.0")).unwrap();
    let system = PathBuf::from("/usr/bin");
    assert_eq!(found_with(&[system.clone(), on_path.path("")], home.path(), ""), "4.9.0");
    assert_eq!(found_with(&[old.path(""), system.clone()], home.path(), ""), "4.11.0");
    assert_eq!(found_with(&[old.path(""), system.clone()], empty.path(), ""), "2.3.0");
    assert!(found_with(&[system], empty.path(), "/no/z3").starts_with("There is no Z3 at /no/z3"));
    assert!(found_with(&[], empty.path(), "").starts_with("Dafny was not found on PATH"));
}

#[test]
fn a_dafny_is_asked_for_its_version_again_only_once_it_has_changed() {
    let (dafny, home) = (StandIn::running("4.11.0", ""), tempfile::tempdir().unwrap());
    let release = |version: &str| {
        install_script(
            &dafny.path("dafny"),
            &format!("echo asked >>\"${{0%/*}}/calls\"; echo {version}"),
        );
    };
    install_script(&dafny.path("z3/bin/z3-4.12.1"), "echo Z3 version 4.12.1");
    let found = || (found_with(&[dafny.path("")], home.path(), ""), dafny.calls().len());
    release("4.9.1");
    assert_eq!([found(), found()], [("4.9.1".into(), 1), ("4.9.1".into(), 1)]);
    release("4.11.0");
    assert_eq!(found(), ("4.11.0".into(), 2));
}
