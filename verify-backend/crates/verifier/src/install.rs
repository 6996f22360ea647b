//! Fetches the pinned Dafny 4, whose release archive holds its own .NET and Z3.

use crate::folders;
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use ureq::tls::TlsConfig;

pub const PINNED_VERSION: &str = "4.11.0";
const RELEASES: &str = "https://github.com/dafny-lang/dafny/releases/download";
const MAX_ARCHIVE_BYTES: u64 = 1 << 30;

/// System, processor, the archive's name for them, and its SHA-256.
const ARCHIVES: [[&str; 4]; 4] = [
    [
        "linux",
        "x86_64",
        "x64-ubuntu-22.04",
        "a46a9ff7cdd720f7955854c78e95df13f4cfe6b80691b05f8654fe19e8267179",
    ],
    [
        "macos",
        "aarch64",
        "arm64-macos-13",
        "c90c75e7d5db9c6ccbb7127840dfe43f0ac938b039a7ebed146d8ead383a572f",
    ],
    [
        "macos",
        "x86_64",
        "x64-macos-13",
        "5fc0de946c5b2fad33f16bd22a5b06f4fd0dfa7f6d770284237e3f1f3ca9f73d",
    ],
    [
        "windows",
        "x86_64",
        "x64-windows-2022",
        "3653f05a111ca21e234709ea7b25ce96083fd6c6f10484256ba54110dbc0654d",
    ],
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct InstallOptions {
    /// A mirror that serves `v4.11.0/dafny-4.11.0-<platform>.zip`. The default is
    /// `DAFNY_MUTANTS_DAFNY_URL`, else Dafny's releases on GitHub.
    pub base_url: Option<String>,
    /// The archive's digest. The default is `DAFNY_MUTANTS_DAFNY_SHA256`, else the release's.
    pub sha256: Option<String>,
    /// Gets a folder `dafny-4.11.0`. Only the default one is searched by [`crate::locate`].
    pub folder: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InstallError {
    #[error(
        "Dafny has no release archive for this platform. Run `dotnet tool install --global dafny`, and install Z3"
    )]
    Platform,
    #[error(
        "{url} could not be downloaded: {cause}. Check the connection, or set DAFNY_MUTANTS_DAFNY_URL to a mirror"
    )]
    Download { url: String, cause: String },
    #[error(
        "{url} is not the expected archive: {cause}. Nothing was installed; try again, or use another mirror"
    )]
    Archive { url: String, cause: String },
    #[error("Dafny could not be written to {}: {cause}. Set DAFNY_MUTANTS_HOME to another folder", folder.display())]
    Write { folder: PathBuf, cause: String },
}

/// The path of the installed program. One that is already there is kept.
pub async fn install(options: &InstallOptions) -> Result<PathBuf, InstallError> {
    let homeless =
        || InstallError::Write { folder: "~".into(), cause: "there is no home folder".into() };
    let folder = options.folder.clone().or_else(folders::home).ok_or_else(homeless)?;
    if let Some(program) = installed_in(&folder) {
        return Ok(program);
    }
    let release = Release::for_this_platform(options)?;
    // A thread of its own, since the runtime would wait for one of its own after Ctrl-C.
    let (done, result) = tokio::sync::oneshot::channel();
    let url = release.url.clone();
    std::thread::spawn(move || done.send(release.install(&folder)));
    result.await.map_err(|_| InstallError::Download { url, cause: "it was interrupted".into() })?
}

pub(crate) fn installed() -> Option<PathBuf> {
    installed_in(&folders::home()?)
}

fn installed_in(folder: &Path) -> Option<PathBuf> {
    folders::executable_in(&destination(folder), "dafny")
}

fn destination(folder: &Path) -> PathBuf {
    folder.join(format!("dafny-{PINNED_VERSION}"))
}

struct Release {
    url: String,
    sha256: String,
}

impl Release {
    fn for_this_platform(options: &InstallOptions) -> Result<Self, InstallError> {
        use std::env::consts::{ARCH, OS};
        let archive =
            ARCHIVES.iter().find(|[system, processor, ..]| (*system, *processor) == (OS, ARCH));
        let [_, _, platform, sha256] = archive.ok_or(InstallError::Platform)?;
        let choose = |given: &Option<String>, variable, default: &str| {
            let from_environment =
                || std::env::var(variable).ok().filter(|value| !value.is_empty());
            given.clone().or_else(from_environment).unwrap_or_else(|| default.to_owned())
        };
        let base = choose(&options.base_url, "DAFNY_MUTANTS_DAFNY_URL", RELEASES);
        let base = base.trim_end_matches('/');
        Ok(Self {
            url: format!("{base}/v{PINNED_VERSION}/dafny-{PINNED_VERSION}-{platform}.zip"),
            sha256: choose(&options.sha256, "DAFNY_MUTANTS_DAFNY_SHA256", sha256),
        })
    }

    /// Unpacks beside the destination and then renames, so that no half of a Dafny is ever found.
    fn install(&self, folder: &Path) -> Result<PathBuf, InstallError> {
        let unwritable = |error: io::Error| InstallError::Write {
            folder: folder.into(),
            cause: error.to_string(),
        };
        let refuse = |cause: String| InstallError::Archive { url: self.url.clone(), cause };
        fs::create_dir_all(folder).map_err(unwritable)?;
        let mut archive = tempfile::tempfile_in(folder).map_err(unwritable)?;
        self.download(&mut archive).map_err(|error| InstallError::Download {
            url: self.url.clone(),
            cause: error.to_string(),
        })?;
        let digest = sha256_of(&mut archive).map_err(unwritable)?;
        if !digest.eq_ignore_ascii_case(&self.sha256) {
            return Err(refuse(format!("its SHA-256 is {digest}, not {}", self.sha256)));
        }
        let staging = tempfile::tempdir_in(folder).map_err(unwritable)?;
        let unpacked =
            zip::ZipArchive::new(archive).and_then(|mut archive| archive.extract(staging.path()));
        unpacked.map_err(|error| refuse(error.to_string()))?;
        let root = staging.path().join("dafny");
        let program = folders::executable_in(&root, "dafny")
            .ok_or_else(|| refuse("it holds no dafny/dafny".into()))?;
        let solvers = fs::read_dir(root.join("z3/bin"))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        solvers.chain([program]).try_for_each(|path| make_executable(&path)).map_err(unwritable)?;
        let renamed = fs::rename(root, destination(folder));
        // Another installation may have got there first.
        installed_in(folder).ok_or_else(|| {
            unwritable(renamed.err().unwrap_or_else(|| io::ErrorKind::NotFound.into()))
        })
    }

    fn download(&self, file: &mut File) -> Result<(), ureq::Error> {
        #[allow(
            deprecated,
            reason = "the other provider takes minutes to build, and the digest is pinned"
        )]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let config = ureq::Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(crypto).build())
            .timeout_resolve(Some(Duration::from_secs(5)))
            .timeout_connect(Some(Duration::from_secs(5)))
            .timeout_recv_response(Some(Duration::from_secs(20)))
            .timeout_recv_body(Some(Duration::from_secs(1800)));
        let body = config.build().new_agent().get(&self.url).call()?.into_body();
        io::copy(&mut body.into_with_config().limit(MAX_ARCHIVE_BYTES).reader(), file)?;
        Ok(())
    }
}

fn sha256_of(file: &mut File) -> io::Result<String> {
    let mut hasher = Sha256::new();
    file.rewind()?;
    io::copy(file, &mut hasher)?;
    Ok(format!("{:x}", hasher.finalize()))
}

#[cfg(unix)]
fn make_executable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
}

#[cfg(not(unix))]
fn make_executable(_: &Path) -> io::Result<()> {
    Ok(())
}
