//! `doctor`: what verifies the mutants here.

use crate::{
    args::DoctorArgs,
    console,
    exit::{Failure, Status},
};
use backend_verifier::{CheckState, Diagnosis, InstallOptions, PINNED_VERSION, Settings};

pub async fn run(args: &DoctorArgs) -> Result<Status, Failure> {
    let settings = args.verifier.settings();
    if args.install && !has_dafny_4(&settings).await {
        console::note(&format!("installing Dafny {PINNED_VERSION} from its release archive."));
        let installed = backend_verifier::install(&InstallOptions::default()).await;
        console::note(&format!("Dafny is at {}", installed.map_err(Failure::verifier)?.display()));
    }
    let diagnosis = backend_verifier::diagnose(&settings).await;
    match args.json {
        true => console::print_json(&diagnosis)?,
        false => console::print(&describe(&diagnosis))?,
    }
    Ok(if diagnosis.usable { Status::Success } else { Status::VerifierFailed })
}

async fn has_dafny_4(settings: &Settings) -> bool {
    match backend_verifier::locate(settings).await {
        Ok(verifier) if !verifier.info().fallback => verifier.self_check().await.is_ok(),
        _ => false,
    }
}

fn describe(diagnosis: &Diagnosis) -> String {
    let mut text = String::new();
    for check in &diagnosis.checks {
        let state = match check.state {
            CheckState::Ok => "ok",
            CheckState::Warning => "warning",
            CheckState::Missing => "missing",
        };
        text += &format!("{state:8} {:11} {}\n", check.name, check.detail);
        text.extend(check.remedy.as_ref().map(|remedy| format!("{:20} {remedy}\n", "")));
    }
    text + if diagnosis.usable {
        "Ready to check programs."
    } else {
        "No program can be checked yet."
    }
}
