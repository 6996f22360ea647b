//! One kind of Dafny, as the verifier on this machine sees it.

use crate::checks::Check;
use crate::process::Bubblewrap;
use crate::results::Results;
use crate::{Outcome, PINNED_VERSION, Request, VerifierError};
use async_trait::async_trait;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const INSTALL_REMEDY: &str =
    "Run `dafny-mutants doctor --install`, or give Dafny 4.8 or later with --dafny";

#[async_trait]
pub trait Backend: Send + Sync {
    fn installation(&self) -> &Installation;

    /// Why its verdicts may differ from Dafny 4's. A back end with none is preferred.
    fn caveat(&self) -> Option<&'static str> {
        None
    }

    /// Names everything besides the request that a result depends on.
    fn fingerprint(&self) -> String {
        self.installation().versions()
    }

    /// Fails where it is clear that no request could be answered.
    fn readiness(&self) -> Result<(), VerifierError> {
        Ok(())
    }

    /// What `doctor` says of its Dafny and its Z3.
    fn checks(&self) -> [Check; 2];

    /// Why it runs slower than it could, once it has run.
    fn speed(&self) -> Option<Check> {
        None
    }

    fn overhead(&self) -> Duration {
        crate::api::WARM_OVERHEAD
    }

    async fn warm_up(&self) {}

    /// Gives no result until this Dafny has proved a true program and rejected a false one.
    async fn run(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError>;
}

/// Where the versions of an installation come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Versions {
    Asked,
    /// From an earlier run, if nothing has changed since.
    Recalled,
}

pub struct Installation {
    pub dafny: Tool,
    pub z3: Option<Tool>,
    /// Or why there is none.
    pub sandbox: Result<Bubblewrap, String>,
}

impl Installation {
    pub fn versions(&self) -> String {
        let z3 = self.z3.as_ref().map_or("unknown", |z3| &z3.version);
        format!("dafny {}, z3 {z3}", self.dafny.version)
    }
}

#[derive(Clone, Debug)]
pub struct Tool {
    pub path: PathBuf,
    pub version: String,
}

impl Tool {
    pub fn new(path: &Path, version: Option<Version>) -> Self {
        let text = |[major, minor, patch]: Version| format!("{major}.{minor}.{patch}");
        Self { path: path.to_owned(), version: version.map_or("unknown".into(), text) }
    }

    pub fn describe(&self, name: &str) -> String {
        format!("{name} {} at {}", self.version, self.path.display())
    }

    pub fn too_old(&self) -> VerifierError {
        let cause = format!(
            "is Dafny {}, which is too old: 4.8 is the first whose verdicts we can read, and {PINNED_VERSION} is recommended",
            self.version
        );
        unusable(&self.path, &cause)
    }
}

pub fn unusable(dafny: &Path, cause: &str) -> VerifierError {
    VerifierError::Unavailable(format!("{} {cause}. {INSTALL_REMEDY}", dafny.display()))
}

pub type Version = [u32; 3];

pub fn version_in(printed: &str) -> Option<Version> {
    printed.split_whitespace().find_map(|word| {
        let mut numbers = word.split(['.', '+', '-']).map(|number| number.parse().ok());
        Some([numbers.next()??, numbers.next()??, numbers.next()??])
    })
}

/// Dafny takes whole seconds, reads 0 as no limit, and counts milliseconds in 32 bits.
pub fn whole_seconds(limit: Duration) -> u32 {
    limit.as_millis().div_ceil(1000).clamp(1, 1_000_000) as u32
}
