//! The Z3 for Dafny 2.3.

use crate::VerifierError;
use crate::backend::{Tool, version_in};
use crate::checks::Check;
use crate::folders::{executable_in, home, on_path, variable};
use crate::process::{Launch, Launcher};
use std::path::{Path, PathBuf};

/// Later versions lack options that Dafny 2.3 sets, and give up on other proofs.
const Z3_VERSION: &str = "4.8.5";
const Z3_REMEDY: &str =
    "Set DAFNY_MUTANTS_Z3 to the `z3` program in the PyPI wheel z3-solver==4.8.5.0";

pub async fn find() -> Result<Option<Tool>, VerifierError> {
    let Some(path) = find_path()? else { return Ok(None) };
    let printed = Launcher::unconfined().ask(&Launch::new(&path).args(["--version"])).await;
    Ok(Some(Tool::new(&path, printed.ok().as_deref().and_then(version_in))))
}

pub fn missing() -> VerifierError {
    VerifierError::Unavailable(format!("Dafny 2.3 has no Z3. {Z3_REMEDY}"))
}

pub fn check(z3: Option<&Tool>) -> Check {
    match z3 {
        Some(z3) if z3.version == Z3_VERSION => Check::ok("z3", z3.describe("Z3")),
        Some(z3) => {
            let detail = format!("{}, which Dafny 2.3 was not made for", z3.describe("Z3"));
            Check::warning("z3", detail, Z3_REMEDY)
        }
        None => Check::missing("z3", &missing()),
    }
}

fn find_path() -> Result<Option<PathBuf>, VerifierError> {
    if let Some(given) = variable("DAFNY_MUTANTS_Z3") {
        return given.canonicalize().map(Some).map_err(|error| {
            VerifierError::Unavailable(format!(
                "There is no Z3 at {}: {error}. {Z3_REMEDY}",
                given.display()
            ))
        });
    }
    // Cargo sets the variable for tests, whose programs may be built outside the workspace.
    let starts = [std::env::current_exe().ok(), variable("CARGO_MANIFEST_DIR")];
    let in_tools = |folder: &Path| {
        executable_in(&folder.join(".tools/z3/bin"), "z3").filter(|_| !is_public(folder))
    };
    let found = starts
        .iter()
        .flatten()
        .flat_map(|start| start.ancestors())
        .find_map(in_tools)
        .or_else(|| executable_in(&home()?.join("z3/bin"), "z3"))
        .or_else(|| on_path("z3"));
    Ok(found.and_then(|path| path.canonicalize().ok()))
}

/// Anyone could have put a program in a folder such as `/tmp`.
fn is_public(folder: &Path) -> bool {
    #[cfg(unix)]
    return folder
        .metadata()
        .is_ok_and(|folder| std::os::unix::fs::MetadataExt::mode(&folder) & 0o002 != 0);
    #[cfg(not(unix))]
    return folder == std::env::temp_dir();
}
