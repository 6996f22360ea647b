//! Which Dafny, Z3 and sandbox are in use, and what to do about each.

use crate::backend::Versions;
use crate::checks::Check;
use crate::local::{Local, SANDBOX_REMEDY};
use crate::{Settings, Verifier, locate};
use mutator_model::VerifierInfo;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Diagnosis {
    pub checks: Vec<Check>,
    pub verifier: Option<VerifierInfo>,
    /// The self-check passed.
    pub usable: bool,
}

/// Looks for a verifier as [`crate::locate`] does, and runs its self-check.
pub async fn diagnose(settings: &Settings) -> Diagnosis {
    // Nothing that an earlier run saw is taken on trust.
    let backend = match locate::search(settings, Versions::Asked).await {
        Ok(backend) => backend,
        Err(error) => {
            let checks = vec![Check::missing("dafny", &error)];
            return Diagnosis { checks, verifier: None, usable: false };
        }
    };
    let mut checks = Vec::from(backend.checks());
    checks.push(match &backend.installation().sandbox {
        Ok(sandbox) => Check::ok("sandbox", format!("bubblewrap at {}", sandbox.path.display())),
        Err(reason) => Check::warning("sandbox", format!("none: {reason}"), SANDBOX_REMEDY),
    });
    let verifier = Local::new(backend.clone(), settings);
    let checked = match &verifier {
        Ok(verifier) => verifier.self_check().await,
        Err(error) => Err(error.clone()),
    };
    checks.push(match &checked {
        Ok(()) => Check::ok("self-check", "a true program verifies and a false one fails"),
        Err(error) => Check::missing("self-check", error),
    });
    checks.extend(backend.speed());
    let verifier = verifier.ok().map(|verifier| verifier.info().clone());
    Diagnosis { checks, verifier, usable: checked.is_ok() }
}
