//! Builds the page: two wasm modules, their bindings, and the npm bundle that holds them.
//!
//! Everything is written under `page/` in cargo's target folder. The source tree is only read.

mod bundle;
mod command;
mod toolchain;
mod wasm;

use command::{Context, Result};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const SKIP: &str = "DAFNY_MUTANTS_SKIP_PAGE";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Unoptimised, incremental and lightly compressed, so that a change shows in seconds.
    Debug,
    Release,
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("Cannot build the playground page: {cause}");
            eprintln!("To build the command line without the page, set {SKIP}=1.");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("cargo set no OUT_DIR")?);
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").ok_or("cargo set no manifest folder")?;
    let root = Path::new(&manifest).ancestors().nth(3).ok_or("no workspace around this crate")?;
    if setting(SKIP).is_some_and(|value| value != "0") {
        let notice = root.join("static/no-page.html");
        watch(&notice);
        fs::copy(&notice, out.join("shell.html")).at(&notice)?;
        return fs::write(out.join("assets.rs"), "&[]").at(&out);
    }

    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out.
    let work = out.ancestors().nth(4).unwrap_or(&out).join("page");
    fs::create_dir_all(&work).at(&work)?;
    let lock = File::create(work.join("lock")).at(&work)?;
    lock.lock().at(&work)?;

    let is_release = std::env::var_os("PROFILE").is_some_and(|profile| profile == "release");
    let mode = if is_release { Mode::Release } else { Mode::Debug };
    let toolchain = toolchain::Toolchain::find()?;
    bundle::install(root, &work)?;
    wasm::build(&toolchain, root, &work, mode)?;
    bundle::build(root, &work, &out, mode)
}

/// An environment variable that steers the build. Empty counts as unset.
fn setting(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}
