//! Dafny 4's flags as Dafny 2.3's options.

use super::translate::FunctionSyntax;
use crate::VerifierError;
use crate::backend::INSTALL_REMEDY;
use crate::flags;

/// These change what is printed or how fast, or what Dafny 2.3 always allows.
const HARMLESS_PREFIXES: [&str; 11] = [
    "--allow-",
    "--cores",
    "--error-limit",
    "--isolate-assertions",
    "--log-",
    "--progress",
    "--resource-limit",
    "--show-",
    "--unicode-char",
    "--verification-time-limit",
    "--warn-",
];

pub struct Translated {
    pub options: Vec<String>,
    pub syntax: FunctionSyntax,
}

pub fn translate(words: &[String]) -> Result<Translated, VerifierError> {
    // Level 2 is Dafny 4's rule, without which a deleted assignment would survive.
    let mut options = vec!["/definiteAssignment:2"];
    let mut syntax = FunctionSyntax::Four;
    for flag in flags::parse(words) {
        match flag.name {
            name if HARMLESS_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) => {}
            "--function-syntax" if flag.value == Some("3") => syntax = FunctionSyntax::Three,
            "--function-syntax" => {}
            _ if !flag.is_on() => {}
            "--relax-definite-assignment" => options[0] = "/definiteAssignment:1",
            "--disable-nonlinear-arithmetic" => options.push("/noNLarith"),
            "--manual-triggers" => options.push("/autoTriggers:0"),
            name => {
                return Err(VerifierError::BadRequest(format!(
                    "The flag {name} needs Dafny 4, and only Dafny 2.3 is here. {INSTALL_REMEDY}"
                )));
            }
        }
    }
    Ok(Translated { options: options.into_iter().map(str::to_owned).collect(), syntax })
}
