//! What a Dafny 4 needs around it: its environment, its files and its Z3.

use crate::backend::{Installation, Tool, Version, unusable, version_in};
use crate::process::{Bubblewrap, Launch, Launcher};
use crate::{Limits, VerifierError, folders};
use std::num::NonZero;
use std::path::{Path, PathBuf};

/// Each processor that .NET sees costs Dafny a stack of 256 MiB, whatever `--cores` says.
const MAX_PROCESSORS: usize = 4;

/// The sandbox is given up if Dafny or Z3 starts only outside it.
pub async fn inspect(
    path: &Path,
    mut sandbox: Result<Bubblewrap, String>,
    limits: Limits,
) -> Result<Installation, VerifierError> {
    let printed = ask_version("this Dafny", launch(path, None), &mut sandbox, limits).await;
    let printed = printed
        .map_err(|reason| unusable(path, &format!("does not tell its version ({reason})")))?;
    let version =
        version_in(&printed).ok_or_else(|| unusable(path, "does not tell its version"))?;
    let dafny = Tool::new(path, Some(version));
    if version < [4, 8, 0] {
        return Err(dafny.too_old());
    }
    let mut z3 = None;
    if let Some(found) = find_z3(path, version) {
        let launch = Launch { program: found.clone(), ..launch(path, Some(&found)) };
        let printed = ask_version("its Z3", launch, &mut sandbox, limits).await;
        z3 = Some(Tool::new(&found, printed.ok().as_deref().and_then(version_in)));
    }
    Ok(Installation { dafny, z3, sandbox })
}

async fn ask_version(
    name: &str,
    launch: Launch,
    sandbox: &mut Result<Bubblewrap, String>,
    limits: Limits,
) -> Result<String, String> {
    let launch = launch.args(["--version"]);
    let confined = Launcher { sandbox: sandbox.clone().ok(), limits }.ask(&launch).await;
    let (Err(reason), true) = (&confined, sandbox.is_ok()) else { return confined };
    let printed = Launcher::unconfined().ask(&launch).await?;
    *sandbox = Err(format!("{name} does not start under bubblewrap ({reason})"));
    Ok(printed)
}

/// Dafny with its environment and its files, and no arguments yet.
pub fn launch(dafny: &Path, z3: Option<&Path>) -> Launch {
    let processors = std::thread::available_parallelism().map_or(1, NonZero::get);
    let mut launch = Launch::new(dafny)
        // Profile-guided tiering costs a short run more than it gains.
        .env("DOTNET_TieredPGO", "0")
        // A `dotnet tool` needs leave to run on a newer .NET.
        .env("DOTNET_ROLL_FORWARD", "Major")
        .env("DOTNET_PROCESSOR_COUNT", processors.min(MAX_PROCESSORS).to_string())
        // With these it needs no libicu, which a small system lacks.
        .env("DOTNET_SYSTEM_GLOBALIZATION_INVARIANT", "1")
        .env("DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY", "false")
        .reading(own_folder(dafny));
    if let Some(dotnet) = folders::variable("DOTNET_ROOT") {
        launch = launch.env("DOTNET_ROOT", &dotnet).reading([dotnet]);
    }
    if let Some(path) = std::env::var_os("PATH") {
        // A Nix profile is a link into the store, from a folder that the sandbox does not have.
        let is_profile = |folder: &PathBuf| {
            folder.is_absolute()
                && folder.canonicalize().is_ok_and(|it| it.starts_with("/nix/store"))
        };
        launch = launch.reading(std::env::split_paths(&path).filter(is_profile)).env("PATH", path);
    }
    launch.reading(z3).reading(z3.and_then(|z3| z3.canonicalize().ok()))
}

/// Where its libraries are. In a package, `bin/dafny` is only a script.
fn own_folder(dafny: &Path) -> Option<PathBuf> {
    let beside = dafny.parent()?;
    let package = beside.parent().filter(|_| beside.ends_with("bin"));
    let packaged = package.into_iter().flat_map(|package| {
        ["libexec", "lib/dafny", "lib/Dafny"].map(|folder| package.join(folder))
    });
    let is_own = |folder: &PathBuf| {
        ["Dafny.dll", "DafnyCore.dll", ".store"].iter().any(|name| folder.join(name).exists())
    };
    std::iter::once(beside.to_owned()).chain(packaged).find(is_own)
}

/// As Dafny chooses: the one version that it expects among its own files, else `z3` on `PATH`.
fn find_z3(dafny: &Path, version: Version) -> Option<PathBuf> {
    let expected = if version <= [4, 11, 0] { "z3-4.12.1" } else { "z3-4.16.0" };
    let bundled =
        own_folder(dafny).and_then(|own| folders::executable_in(&own.join("z3/bin"), expected));
    bundled.or_else(|| folders::on_path("z3"))
}
