//! The smaller commands, and what all of them share.

use crate::harness::{Folder, Ran, WEAK, column, items};
use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
};

#[test]
fn help_has_examples_and_is_no_error() {
    let folder = Folder::with(&[]);
    for arguments in ["--help", "check --help", "list -h"] {
        folder.run(arguments).exits(0).prints("Examples:");
    }
    folder.run("--version").exits(0).prints(env!("CARGO_PKG_VERSION"));
    folder.run("").exits(1).complains("Usage:");
    folder.run("chek").exits(1).complains("check");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Folder::with(&[]).run(&format!("completions {shell}")).exits(0).prints("min-score");
    }
}

#[test]
fn every_operator_in_the_catalogue_can_be_chosen() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let codes = column(items(&folder.run("operators --json").exits(0).json()), "code").join(",");
    assert_eq!(
        folder.run(&format!("list a.dfy --operators {codes}")).stdout,
        folder.run("list a.dfy").stdout
    );
    folder.run("operators").exits(0).prints("ROR");
}

#[test]
fn doctor_names_the_tools_or_the_remedy() {
    let folder = Folder::with(&[]);
    let diagnosis = folder.run("doctor --json").exits(0).json();
    assert_eq!(
        column(items(&diagnosis["checks"]), "name")[..4],
        ["dafny", "z3", "sandbox", "self-check"]
    );
    folder
        .run("doctor --dafny no/such/dafny")
        .exits(70)
        .prints("missing")
        .prints("doctor --install");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let cases =
        [("list a.dfy", 0), ("completions bash", 0), ("--help", 0), ("check a.dfy --line 1", 141)];
    for (arguments, status) in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::of(folder.command(arguments).stdout(writer)).exits(status).stderr, "");
    }
}

#[test]
fn a_failed_install_names_its_cause() {
    let mirror = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", mirror.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut client, _) = mirror.accept().unwrap();
        BufReader::new(&client).lines().map(Result::unwrap).find(String::is_empty);
        client.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nno zip").unwrap();
    });
    let folder = Folder::with(&[]);
    let mut command = folder.command("doctor --install");
    command.env_clear().env("DAFNY_MUTANTS_DAFNY_URL", &url);
    let ran = Ran::of(command.env("DAFNY_MUTANTS_HOME", folder.path("home")));
    ran.exits(70).complains("installing Dafny").complains(&url).complains("SHA-256");
}
