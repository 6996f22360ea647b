//! Confinement under bubblewrap: no network, a read-only system, and none of the user's files.

use super::Launch;
use crate::Limits;
use crate::folders::on_path;
use std::path::{Path, PathBuf};
use tokio::process::Command;

/// Programs, libraries and the settings of Mono and .NET. The rest of `/etc` stays out.
const SYSTEM: [&str; 14] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/nix/store",
    "/nix/var/nix/profiles",
    "/run/current-system/sw",
    "/etc/profiles",
    "/etc/alternatives",
    "/etc/dotnet",
    "/etc/ld.so.cache",
    "/etc/mono",
];

#[derive(Clone, Debug)]
pub struct Bubblewrap {
    pub path: PathBuf,
    prlimit: PathBuf,
    setsid: PathBuf,
}

impl Bubblewrap {
    pub const SCRATCH: &str = "/scratch";

    pub(super) fn on_path() -> Result<Self, String> {
        if !cfg!(target_os = "linux") {
            return Err("bubblewrap exists only on Linux".into());
        }
        let tool = |name, package| {
            on_path(name).ok_or(format!("`{name}` from the package {package} is not on PATH"))
        };
        Ok(Self {
            path: tool("bwrap", "bubblewrap")?,
            prlimit: tool("prlimit", "util-linux")?,
            setsid: tool("setsid", "util-linux")?,
        })
    }

    pub(super) fn command(&self, launch: &Launch, scratch: &Path, limits: Limits) -> Command {
        let mut command = Command::new(&self.path);
        // Its first process inherits our environment, and could be read in the sandbox's /proc.
        command.env_clear().env("PATH", "/usr/local/bin:/usr/bin:/bin").env("LANG", "C.UTF-8");
        // .NET otherwise maps its code through a huge file, which the cap on file size refuses.
        command.env("DOTNET_EnableWriteXorExecute", "0").envs(launch.env.iter().cloned());
        command.args(["--unshare-all", "--cap-drop", "ALL"]);
        command.args(["--proc", "/proc", "--dev", "/dev", "--tmpfs", "/tmp"]);
        let own = launch.readable.iter().chain([&self.prlimit, &self.setsid]).map(PathBuf::as_path);
        let brewed: Vec<PathBuf> = own.clone().flat_map(homebrew_folders).collect();
        let packages = SYSTEM.iter().map(Path::new).chain(brewed.iter().map(PathBuf::as_path));
        let mut visible: Vec<&Path> = Vec::new();
        for path in packages.chain(own) {
            if !visible.iter().any(|folder| path.starts_with(folder)) {
                command.arg("--ro-bind-try").args([path, path]);
                visible.push(path);
            }
        }
        command.arg("--bind").arg(scratch).args([Self::SCRATCH, "--chdir", Self::SCRATCH]);
        command.args(["--remount-ro", "/", "--"]);
        // Only Dafny leaves our terminal. Bubblewrap stays in the group that we kill, and takes
        // the whole sandbox with it.
        command.args([&self.setsid, &self.prlimit]).args(hard_limits(limits));
        command.arg("--").arg(&launch.program).args(&launch.args);
        command
    }
}

/// A program in Homebrew's `Cellar` needs other packages there, and the links to them. Its `etc`
/// and `var` hold the user's data.
fn homebrew_folders(program: &Path) -> Vec<PathBuf> {
    let prefix =
        program.ancestors().find(|folder| folder.ends_with("Cellar")).and_then(Path::parent);
    let folders = |prefix: &Path| ["Cellar", "opt", "bin", "lib"].map(|name| prefix.join(name));
    prefix.into_iter().flat_map(folders).collect()
}

/// A backstop for what grows faster than we watch. Runtimes reserve far more than they use, and
/// .NET does not start under any limit on address space.
fn hard_limits(limits: Limits) -> [String; 4] {
    [
        format!("--data={}", limits.memory.saturating_add(2 << 30)),
        format!("--fsize={}", limits.output),
        "--nofile=1024".into(),
        "--core=0".into(),
    ]
}
