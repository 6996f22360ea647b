//! Finds Dafny, its Z3 and a sandbox that they run in.

use crate::dafny2::{self, Dafny2};
use crate::dafny4::{self, Dafny4};
use crate::local::{Local, Tool, Toolchain};
use crate::pool::Pool;
use crate::process::{Bubblewrap, Launch, Launcher};
use crate::{PINNED_VERSION, Sandbox, Settings, Verifier, VerifierError, folders, install};
use mutator_model::VerifierInfo;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tokio::sync::{OnceCell, Semaphore};

pub const INSTALL_REMEDY: &str =
    "Run `dafny-mutants doctor --install`, or give Dafny 4.8 or later with --dafny";
pub const SANDBOX_REMEDY: &str =
    "Install bubblewrap on Linux, and allow it to create user namespaces";

/// Takes `settings.dafny`, else a Dafny 4 on `PATH`, else the one that we installed, else Dafny 2.3.
pub async fn locate(settings: &Settings) -> Result<Arc<dyn Verifier>, VerifierError> {
    Ok(Arc::new(Found::search(settings).await?.verifier(settings)?))
}

pub struct Found {
    pub dafny: Tool,
    pub z3: Option<Tool>,
    /// Or why there is none.
    pub sandbox: Result<Bubblewrap, String>,
}

impl Found {
    pub async fn search(settings: &Settings) -> Result<Self, VerifierError> {
        let sandbox = async {
            if settings.sandbox == Sandbox::Off {
                Err("it is switched off".into())
            } else {
                Bubblewrap::find().await
            }
        };
        let (dafny, mut sandbox) = tokio::join!(find_dafny(settings.dafny.as_deref()), sandbox);
        let dafny = dafny?;
        let z3 =
            if is_fallback(&dafny) { dafny2::find_z3()? } else { dafny4::find_z3(&dafny.path) };
        let z3 = match z3 {
            Some(path) => Some(Tool { version: z3_version(&path).await, path }),
            None => None,
        };
        // Dafny 2.3 lives in the system's folders. A Dafny 4 may be a wrapper for one elsewhere.
        if let (Ok(bubblewrap), false) = (&sandbox, is_fallback(&dafny)) {
            let launcher = Launcher { sandbox: Some(bubblewrap.clone()), limits: settings.limits };
            let launch = dafny4::launch(&dafny.path, None).args(["--version"]);
            if let Err(reason) = launcher.ask(&launch).await {
                sandbox = Err(format!("this Dafny does not start under bubblewrap ({reason})"));
            }
        }
        Ok(Self { dafny, z3, sandbox })
    }

    pub fn verifier(&self, settings: &Settings) -> Result<Local, VerifierError> {
        if let (Err(reason), Sandbox::Required) = (&self.sandbox, settings.sandbox) {
            return Err(VerifierError::Unavailable(format!(
                "A sandbox is required, but {reason}. {SANDBOX_REMEDY}"
            )));
        }
        let capacity = settings.jobs.clamp(1, Semaphore::MAX_PERMITS);
        let launcher = Launcher { sandbox: self.sandbox.clone().ok(), limits: settings.limits };
        let pool = Pool::new(capacity, settings.limits.memory);
        let (version, fallback) = (&self.dafny.version, is_fallback(&self.dafny));
        let z3_version = self.z3.as_ref().map_or("unknown", |z3| &z3.version);
        let mut fingerprint = format!("dafny {version}, z3 {z3_version}");
        let z3 = self.z3.as_ref().map(|z3| z3.path.as_path());
        let toolchain: Box<dyn Toolchain> = if fallback {
            let missing = || {
                VerifierError::Unavailable(format!("Dafny 2.3 has no Z3. {}", dafny2::Z3_REMEDY))
            };
            fingerprint += &dafny2::fingerprint();
            Box::new(Dafny2::new(&self.dafny.path, z3.ok_or_else(missing)?, launcher, pool))
        } else {
            Box::new(Dafny4::new(
                dafny4::launch(&self.dafny.path, z3),
                launcher,
                pool,
                settings.warm,
            ))
        };
        Ok(Local {
            toolchain,
            info: VerifierInfo {
                caveat: None,
                name: "dafny".into(),
                version: version.clone(),
                fallback,
            },
            fingerprint,
            confined: self.sandbox.is_ok(),
            capacity,
            slots: Semaphore::new(capacity),
            checked: OnceCell::new(),
        })
    }
}

pub fn is_fallback(dafny: &Tool) -> bool {
    dafny.version.starts_with("2.")
}

async fn find_dafny(given: Option<&Path>) -> Result<Tool, VerifierError> {
    if let Some(given) = given {
        return identify(&executable_at(given)?).await;
    }
    let mut candidates = folders::all_on_path("dafny");
    candidates.extend(install::installed());
    let mut seen = Vec::new();
    let (mut fallback, mut refusal) = (None, None);
    for path in candidates.iter().filter_map(|path| path.canonicalize().ok()) {
        if seen.contains(&path) {
            continue;
        }
        match identify(&path).await {
            Ok(dafny) if !is_fallback(&dafny) => return Ok(dafny),
            Ok(dafny) => fallback = fallback.or(Some(dafny)),
            Err(error) => refusal = refusal.or(Some(error)),
        }
        seen.push(path);
    }
    let missing =
        || VerifierError::Unavailable(format!("Dafny was not found on PATH. {INSTALL_REMEDY}"));
    fallback.ok_or_else(|| refusal.unwrap_or_else(missing))
}

/// The user may give the program, its folder, or a name on `PATH`.
fn executable_at(given: &Path) -> Result<PathBuf, VerifierError> {
    let found = match given {
        _ if given.is_file() => Some(given.to_owned()),
        _ if given.is_dir() => folders::executable_in(given, "dafny"),
        _ => given.to_str().filter(|_| given.components().count() == 1).and_then(folders::on_path),
    };
    found.and_then(|path| path.canonicalize().ok()).ok_or_else(|| {
        VerifierError::Unavailable(format!(
            "There is no Dafny at {}. {INSTALL_REMEDY}",
            given.display()
        ))
    })
}

async fn identify(path: &Path) -> Result<Tool, VerifierError> {
    let refuse = |cause: String| {
        VerifierError::Unavailable(format!("{} {cause}. {INSTALL_REMEDY}", path.display()))
    };
    let printed = match dafny2::version(path).await {
        Some(printed) => printed,
        None => {
            let launch = dafny4::launch(path, None).args(["--version"]);
            Launcher::unconfined()
                .ask(&launch)
                .await
                .map_err(|reason| refuse(format!("does not tell its version ({reason})")))?
        }
    };
    let [major, minor, patch] =
        version_in(&printed).ok_or_else(|| refuse("does not tell its version".into()))?;
    let version = format!("{major}.{minor}.{patch}");
    if (major, minor) == (2, 3) || (major, minor) >= (4, 8) {
        Ok(Tool { path: path.to_owned(), version })
    } else {
        Err(refuse(format!(
            "is Dafny {version}, which is too old: 4.8 is the first whose verdicts we can read, and {PINNED_VERSION} is recommended"
        )))
    }
}

async fn z3_version(path: &Path) -> String {
    let printed = Launcher::unconfined().ask(&Launch::new(path).args(["--version"])).await;
    let version = printed.ok().as_deref().and_then(version_in);
    version.map_or("unknown".into(), |[major, minor, patch]| format!("{major}.{minor}.{patch}"))
}

fn version_in(printed: &str) -> Option<[u32; 3]> {
    printed.split_whitespace().find_map(|word| {
        let mut numbers = word.split(['.', '+', '-']).map(|number| number.parse().ok());
        Some([numbers.next()??, numbers.next()??, numbers.next()??])
    })
}
