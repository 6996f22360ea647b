//! What a Dafny 4 needs around it: its environment, its files and its Z3.

use super::remembered::Circumstances;
use crate::backend::{Installation, Tool, Version, Versions, unusable, version_in};
use crate::process::{Bubblewrap, Launch, Launcher};
use crate::{Limits, VerifierError, folders};
use std::num::NonZero;
use std::path::{Path, PathBuf};

/// Each processor that .NET sees costs Dafny a stack of 256 MiB, whatever `--cores` says.
const MAX_PROCESSORS: usize = 4;

/// Among the files of a release archive, and of a `dotnet tool`. An upgrade changes one of them.
const OWN_FILES: [&str; 3] = ["Dafny.dll", "DafnyCore.dll", ".store"];

/// The sandbox is given up if Dafny or Z3 starts only outside it.
pub async fn inspect(
    path: &Path,
    mut sandbox: Result<Bubblewrap, String>,
    limits: Limits,
    versions: Versions,
) -> Result<Installation, VerifierError> {
    let was_confined = sandbox.is_ok();
    // A script elsewhere may start another Dafny tomorrow, with no change that we could see.
    let circumstances = own_folder(path).map(|own| {
        let files = OWN_FILES.iter().chain(&[".store/dafny"]).map(|name| own.join(name));
        let bundled = own.join("z3/bin").read_dir().into_iter().flatten().flatten();
        let solvers = bundled.map(|entry| entry.path()).chain(folders::on_path("z3"));
        Circumstances::new(files.chain([path.into()]).chain(solvers), was_confined)
    });
    let recalled = circumstances
        .as_ref()
        .filter(|_| versions == Versions::Recalled)
        .and_then(|it| it.recall());
    let mut printed = recalled.clone().unwrap_or_default();
    if recalled.is_none() {
        printed.dafny =
            ask_version("this Dafny", launch(path, None), &mut sandbox, limits).await.map_err(
                |reason| unusable(path, &format!("does not tell its version ({reason})")),
            )?;
    }
    let version =
        version_in(&printed.dafny).ok_or_else(|| unusable(path, "does not tell its version"))?;
    let dafny = Tool::new(path, Some(version));
    if version < [4, 8, 0] {
        return Err(dafny.too_old());
    }
    let z3 = find_z3(path, version);
    if let (None, Some(z3)) = (&recalled, &z3) {
        let launch = Launch { program: z3.clone(), ..launch(path, Some(z3)) };
        printed.z3 = ask_version("its Z3", launch, &mut sandbox, limits).await.ok();
        if printed.z3.is_some() && sandbox.is_ok() == was_confined {
            circumstances.and_then(|it| it.remember(&printed));
        }
    }
    let z3 = z3.map(|z3| Tool::new(&z3, printed.z3.as_deref().and_then(version_in)));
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
    let is_own = |folder: &PathBuf| OWN_FILES.iter().any(|name| folder.join(name).exists());
    std::iter::once(beside.to_owned()).chain(packaged).find(is_own)
}

/// As Dafny chooses: the one version that it expects among its own files, else `z3` on `PATH`.
fn find_z3(dafny: &Path, version: Version) -> Option<PathBuf> {
    let expected = if version <= [4, 11, 0] { "z3-4.12.1" } else { "z3-4.16.0" };
    let bundled =
        own_folder(dafny).and_then(|own| folders::executable_in(&own.join("z3/bin"), expected));
    bundled.or_else(|| folders::on_path("z3"))
}
