//! Chooses a Dafny, and the back end that can run it.

use crate::backend::{Backend, INSTALL_REMEDY, Versions};
use crate::local::Local;
use crate::process::{Bubblewrap, find_sandbox};
use crate::{Sandbox, Settings, Verifier, VerifierError, dafny2, dafny4, folders, install};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Takes `settings.dafny`, else the best Dafny among those on `PATH` and the one that we installed.
pub async fn locate(settings: &Settings) -> Result<Arc<dyn Verifier>, VerifierError> {
    // Whoever keeps Dafny running can spare the time to see it start.
    let versions = if settings.warm { Versions::Asked } else { Versions::Recalled };
    Ok(Arc::new(Local::new(search(settings, versions).await?, settings)?))
}

pub async fn search(
    settings: &Settings,
    versions: Versions,
) -> Result<Arc<dyn Backend>, VerifierError> {
    let sandbox = match settings.sandbox {
        Sandbox::Off => Err("it is switched off".into()),
        Sandbox::Auto | Sandbox::Required => find_sandbox().await,
    };
    if let Some(given) = &settings.dafny {
        return open(&executable_at(given)?, settings, &sandbox, versions).await;
    }
    let mut candidates = folders::all_on_path("dafny");
    candidates.extend(install::installed());
    let mut seen = Vec::new();
    let (mut fallback, mut refusal) = (None, None);
    for path in candidates.iter().filter_map(|path| path.canonicalize().ok()) {
        if seen.contains(&path) {
            continue;
        }
        match open(&path, settings, &sandbox, versions).await {
            Ok(backend) if backend.caveat().is_none() => return Ok(backend),
            Ok(backend) => fallback = fallback.or(Some(backend)),
            Err(error) => refusal = refusal.or(Some(error)),
        }
        seen.push(path);
    }
    let missing =
        || VerifierError::Unavailable(format!("Dafny was not found on PATH. {INSTALL_REMEDY}"));
    fallback.ok_or_else(|| refusal.unwrap_or_else(missing))
}

/// The only place that names the back ends.
async fn open(
    dafny: &Path,
    settings: &Settings,
    sandbox: &Result<Bubblewrap, String>,
    versions: Versions,
) -> Result<Arc<dyn Backend>, VerifierError> {
    Ok(match dafny2::open(dafny, settings, sandbox.clone()).await? {
        Some(backend) => Arc::new(backend),
        None => Arc::new(dafny4::open(dafny, settings, sandbox.clone(), versions).await?),
    })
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
