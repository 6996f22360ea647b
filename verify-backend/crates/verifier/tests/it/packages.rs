//! Dafny 4 as archives and package managers lay it out.

use crate::dafny4::{VERIFIED, recorded};
use crate::stand_in::*;
use crate::support::*;
use backend_verifier::*;
use std::path::Path;

async fn check_of(name: &str, dafny: &Path) -> Check {
    let diagnosis = diagnose(&Settings { dafny: Some(dafny.into()), ..Settings::default() }).await;
    diagnosis.checks.into_iter().find(|check| check.name == name).unwrap()
}

#[tokio::test]
async fn dotnet_is_told_of_few_processors_and_needs_no_libicu() {
    let settings = "((DOTNET_PROCESSOR_COUNT >= 1 && DOTNET_PROCESSOR_COUNT <= 4)) && \
                    ((DOTNET_SYSTEM_GLOBALIZATION_INVARIANT)) || exit 70";
    let recording = recorded("verified");
    let stand_in = StandIn::replaying(&recording, settings);
    assert_eq!(
        summary(&*stand_in.verifier(|_| {}).await, &request(&recording.text)).await,
        VERIFIED
    );
}

#[tokio::test]
async fn the_z3_is_the_one_that_dafny_would_choose() {
    let stand_in = StandIn::running("4.11.0", "");
    install_script(&stand_in.path("z3/bin/z3-4.10.0"), "echo Z3 version 4.10.0");
    let passed_over = check_of("z3", &stand_in.path("dafny")).await;
    assert!(!passed_over.detail.contains("4.10.0"), "{passed_over:?}");
    install_script(&stand_in.path("z3/bin/z3-4.12.1"), "echo Z3 version 4.12.1");
    let chosen = check_of("z3", &stand_in.path("dafny")).await;
    assert!(chosen.detail.starts_with("Z3 4.12.1 at"), "{chosen:?}");
}

#[tokio::test]
async fn a_z3_that_starts_only_outside_the_sandbox_is_named() {
    let (stand_in, elsewhere) = (StandIn::running("4.11.0", ""), tempfile::tempdir().unwrap());
    let real = elsewhere.path().join("z3");
    install_script(&real, "echo Z3 version 4.12.1");
    install_script(&stand_in.path("z3/bin/z3-4.12.1"), &format!("exec {real:?}"));
    let sandbox = check_of("sandbox", &stand_in.path("dafny")).await;
    assert!(sandbox.detail.contains("its Z3 does not start under bubblewrap"), "{sandbox:?}");
}

#[tokio::test]
async fn a_homebrew_dafny_finds_its_dotnet_in_the_sandbox_and_no_data() {
    let prefix = tempfile::tempdir().unwrap();
    let path = |name: &str| prefix.path().join(name);
    install_script(&path("Cellar/dotnet/8/bin/dotnet"), "echo 4.11.0");
    std::fs::create_dir(path("opt")).unwrap();
    std::fs::create_dir(path("var")).unwrap();
    std::os::unix::fs::symlink("../Cellar/dotnet/8", path("opt/dotnet")).unwrap();
    let script = format!("test ! -e {:?} && exec {:?}", path("var"), path("opt/dotnet/bin/dotnet"));
    install_script(&path("Cellar/dafny/4.11.0/bin/dafny"), &script);
    let dafny = Some(path("Cellar/dafny/4.11.0/bin/dafny"));
    let settings = Settings { dafny, sandbox: Sandbox::Required, ..Settings::default() };
    assert!(locate(&settings).await.unwrap().confined());
}
