//! Which Dafny, Z3 and sandbox are in use, and what to do about each.

use crate::local::{Local, Tool};
use crate::locate::{Found, INSTALL_REMEDY, SANDBOX_REMEDY, is_fallback};
use crate::{Settings, Verifier, dafny2};
use mutator_model::VerifierInfo;
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Diagnosis {
    pub checks: Vec<Check>,
    pub verifier: Option<VerifierInfo>,
    /// The self-check passed.
    pub usable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Check {
    /// `dafny`, `z3`, `sandbox`, `self-check` or `speed`.
    pub name: String,
    pub state: CheckState,
    pub detail: String,
    pub remedy: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CheckState {
    Ok,
    /// Mutants can be judged, but something could be better.
    Warning,
    Missing,
}

impl Check {
    fn ok(name: &str, detail: impl Into<String>) -> Self {
        Self { name: name.into(), state: CheckState::Ok, detail: detail.into(), remedy: None }
    }

    fn warning(name: &str, detail: String, remedy: &str) -> Self {
        Self { state: CheckState::Warning, remedy: Some(remedy.into()), ..Self::ok(name, detail) }
    }

    /// The last sentence of each of our errors is its remedy.
    fn missing(name: &str, error: &impl ToString) -> Self {
        let text = error.to_string();
        let (detail, remedy) = text
            .rsplit_once(". ")
            .map_or((&*text, None), |(cause, remedy)| (cause, Some(remedy.into())));
        Self { state: CheckState::Missing, remedy, ..Self::ok(name, detail) }
    }
}

/// Looks for a verifier as [`crate::locate`] does, and runs its self-check.
pub async fn diagnose(settings: &Settings) -> Diagnosis {
    let found = match Found::search(settings).await {
        Ok(found) => found,
        Err(error) => {
            return Diagnosis {
                checks: vec![Check::missing("dafny", &error)],
                verifier: None,
                usable: false,
            };
        }
    };
    let mut checks = vec![check_dafny(&found.dafny), check_z3(&found), check_sandbox(&found)];
    let verifier = found.verifier(settings);
    let checked = match &verifier {
        Ok(verifier) => verifier.self_check().await,
        Err(error) => Err(error.clone()),
    };
    checks.push(match &checked {
        Ok(()) => Check::ok("self-check", "a true program verifies and a false one fails"),
        Err(error) => Check::missing("self-check", error),
    });
    checks.extend(verifier.as_ref().ok().and_then(check_speed));
    Diagnosis {
        checks,
        verifier: verifier.ok().map(|verifier| verifier.info),
        usable: checked.is_ok(),
    }
}

fn describe(name: &str, tool: &Tool) -> String {
    format!("{name} {} at {}", tool.version, tool.path.display())
}

fn check_dafny(dafny: &Tool) -> Check {
    let detail = describe("Dafny", dafny);
    if !is_fallback(dafny) {
        return Check::ok("dafny", detail);
    }
    Check::warning(
        "dafny",
        format!("{detail}, a fallback: programs are translated, and some need Dafny 4"),
        INSTALL_REMEDY,
    )
}

fn check_z3(found: &Found) -> Check {
    match (&found.z3, is_fallback(&found.dafny)) {
        (Some(z3), true) if z3.version != dafny2::Z3_VERSION => {
            let detail = format!("{}, which Dafny 2.3 was not made for", describe("Z3", z3));
            Check::warning("z3", detail, dafny2::Z3_REMEDY)
        }
        (Some(z3), _) => Check::ok("z3", describe("Z3", z3)),
        (None, true) => Check::missing("z3", &format!("Z3 was not found. {}", dafny2::Z3_REMEDY)),
        (None, false) => {
            Check::warning("z3", "Z3 was not found beside Dafny or on PATH".into(), INSTALL_REMEDY)
        }
    }
}

fn check_sandbox(found: &Found) -> Check {
    match &found.sandbox {
        Ok(sandbox) => Check::ok("sandbox", format!("bubblewrap at {}", sandbox.path.display())),
        Err(reason) => Check::warning("sandbox", format!("none: {reason}"), SANDBOX_REMEDY),
    }
}

fn check_speed(verifier: &Local) -> Option<Check> {
    let remedy = "Install mono-mcs and binutils, and set DAFNY_MUTANTS_HOME to a folder that you can write to";
    Some(Check::warning("speed", verifier.toolchain.handicap()?, remedy))
}
