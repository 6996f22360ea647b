//! `scripts/run` on a machine where neither rustup's wasm target nor Dafny 4 can be fetched.
//! The installers are scripts that note their calls, so the test changes nothing on this machine.

use crate::harness::{Folder, Ran, beside_tests};
use std::{
    env, fs,
    os::unix::fs::{PermissionsExt, symlink},
    process::Command,
};

const TOOLS: [(&str, &str); 9] = [
    ("bin/cargo", "echo building"),
    ("bin/cc", ""),
    ("bin/npm", ""),
    ("bin/rustc", "echo /no/such/folder"),
    ("bin/rustup", "echo \"rustup $*\" >>\"$CALLS\"; exit 1"),
    ("bin/sudo", "exec \"$@\""),
    ("bin/apt-get", "echo \"apt-get $*\" >>\"$CALLS\"; echo unpacking"),
    ("bin/python3", "echo \"python3 $*\" >>\"$CALLS\""),
    (
        "target/release/dafny-mutants",
        "echo \"dafny-mutants $*\" >>\"$CALLS\"; [ \"$1\" != doctor ] || exit 70; echo \"ran $*\"; exit 2",
    ),
];

/// Puts one of this machine's real tools on the bare machine.
fn lend(folder: &Folder, name: &str) {
    let path = env::var_os("PATH").unwrap();
    let real = env::split_paths(&path).map(|at| at.join(name)).find(|path| path.exists());
    symlink(real.unwrap(), folder.path("bin").join(name)).unwrap();
}

fn bare_machine() -> Folder {
    let folder = Folder::with(&[]);
    for (name, script) in TOOLS {
        folder.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    for name in ["bash", "chmod", "dirname", "env", "mkdir", "timeout", "touch"] {
        lend(&folder, name);
    }
    for name in ["run", "lib/common.sh", "lib/build-tools.sh", "lib/verifier.sh"] {
        let script = fs::read(beside_tests("../../scripts").join(name)).unwrap();
        folder.write(&format!("scripts/{name}"), script);
    }
    folder
}

/// The run, and the calls that it made.
fn start(folder: &Folder, arguments: &[&str]) -> (Ran, String) {
    folder.write("calls", "");
    let mut command = Command::new(folder.path("bin/bash"));
    command.arg(folder.path("scripts/run")).args(arguments).env_clear();
    command.env("PATH", folder.path("bin")).env("CALLS", folder.path("calls"));
    (Ran::of(&mut command), folder.read("calls"))
}

#[test]
fn it_falls_back_and_remembers_what_failed() {
    let folder = bare_machine();
    let (ran, calls) = start(&folder, &[]);
    let ran = ran.exits(2).complains("Installing Dafny 2.3").complains("Installing Z3 4.8.5");
    assert_eq!(ran.stdout, "ran serve\n");
    let order =
        ["clang-19", "rustup target add", "rustc-web", "doctor --install", " dafny\n", "z3-solver"];
    let places =
        order.map(|call| calls.find(call).unwrap_or_else(|| panic!("no {call} in {calls}")));
    assert!(places.is_sorted(), "{calls}");

    let (ran, calls) = start(&folder, &["check", "a b.dfy"]);
    assert_eq!(ran.stdout, "ran check a b.dfy\n");
    assert!(!calls.contains("rustup") && !calls.contains("doctor"), "{calls}");
}

#[test]
fn a_listing_needs_no_verifier() {
    let (ran, calls) = start(&bare_machine(), &["list", "a.dfy"]);
    ran.prints("ran list a.dfy");
    assert!(!calls.contains("doctor") && !calls.contains("z3"), "{calls}");
}

#[test]
fn without_a_package_manager_the_missing_tool_is_named() {
    let folder = bare_machine();
    for name in ["bin/apt-get", "bin/npm"] {
        fs::remove_file(folder.path(name)).unwrap();
    }
    start(&folder, &[]).0.exits(1).complains("Please install Node.js");
}

#[cfg(target_os = "linux")]
#[test]
fn the_first_build_makes_the_page_beside_the_binary() {
    let folder = bare_machine();
    ["flock", "mv", "nice", "sleep"].into_iter().for_each(|name| lend(&folder, name));
    fs::rename(folder.path("target/release/dafny-mutants"), folder.path("built")).unwrap();
    // The binary's build can end only after the page's has begun.
    let cargo = r#"#!/bin/sh
        echo "cargo $1" >>"$CALLS"
        if [ "$1" = check ]; then exec touch page-begun; fi
        timeout 60 bash -c 'until [ -e page-begun ]; do sleep 0.1; done'
        [ -e page-begun ] && mv built target/release/dafny-mutants"#;
    folder.write("bin/cargo", cargo);
    let (ran, calls) = start(&folder, &["list", "a.dfy"]);
    assert_eq!(ran.stdout, "ran list a.dfy\n");
    assert!(calls.find("clang-19").unwrap() < calls.find("cargo check").unwrap(), "{calls}");
}
