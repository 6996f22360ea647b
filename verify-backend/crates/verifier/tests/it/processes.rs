//! Whoever dies in the middle of a proof, no process and no scratch folder is left.

use crate::support::*;
use backend_verifier::*;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use tokio::sync::mpsc;

/// A run whose text holds a name that no other has, by which its processes and folders are known.
struct Marked(String);

impl Marked {
    fn new(purpose: &str) -> Self {
        Self(format!("Mark_{purpose}_{}_", std::process::id()))
    }

    fn request(&self, fresh_process: bool) -> Request {
        let text = format!(
            "method {}() {{ assert 1 < 2; }}\n{SLOW}method Wrong() {{ assert false; }}",
            self.0
        );
        Request { fresh_process, time_limit: Duration::from_secs(600), ..request(&text) }
    }

    fn marks(&self, folder: &Path) -> bool {
        fs::read_to_string(folder.join("main.dfy")).is_ok_and(|text| text.contains(&self.0))
    }

    fn folders(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(std::env::temp_dir()).unwrap().flatten();
        let ours = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with("dafny-mutants-"));
        ours.map(|entry| entry.path()).filter(|folder| self.marks(folder)).collect()
    }

    /// The `/proc` folders of the processes that work on it.
    fn processes(&self) -> Vec<PathBuf> {
        let all = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
        all.filter(|process| self.marks(&process.join("cwd"))).collect()
    }

    fn process_named(&self, name: &str) -> Option<PathBuf> {
        let named = |process: &PathBuf| {
            fs::read_to_string(process.join("comm")).is_ok_and(|comm| comm.starts_with(name))
        };
        self.processes().into_iter().find(named)
    }

    /// Everything that it has started, once Z3 has been busy for a second.
    async fn in_mid_proof(&self) -> Vec<PathBuf> {
        let ticks = || stat_field(&self.process_named("z3")?, 11)?.parse::<u32>().ok();
        eventually("Z3 is busy", || ticks().filter(|&ticks| ticks > 100)).await;
        [self.processes(), self.folders()].concat()
    }

    async fn kill(&self, name: &str) -> Vec<PathBuf> {
        let started = self.in_mid_proof().await;
        let victim = self.process_named(name).unwrap();
        let killed =
            Command::new("sh").args(["-c", "kill -9 $0"]).arg(victim.file_name().unwrap()).status();
        assert!(killed.unwrap().success());
        started
    }
}

/// Counted from the state, which follows the name.
fn stat_field(process: &Path, index: usize) -> Option<String> {
    let stat = fs::read_to_string(process.join("stat")).ok()?;
    Some(stat.rsplit_once(')')?.1.split_whitespace().nth(index)?.to_owned())
}

async fn assert_gone(started: &[PathBuf]) {
    assert!(started.len() >= 3, "Dafny, Z3 and a folder were expected: {started:?}");
    let is_gone = |path: &PathBuf| !path.exists() || stat_field(path, 0).as_deref() == Some("Z");
    eventually("all is gone", || started.iter().all(is_gone).then_some(())).await;
}

async fn verifier(sandbox: Sandbox) -> std::sync::Arc<dyn Verifier> {
    locate(&Settings { sandbox, ..dafny2_settings() }).await.unwrap()
}

#[tokio::test]
async fn dropping_the_future_kills_everything_and_frees_the_slot() {
    for sandbox in [Sandbox::Off, Sandbox::Required] {
        let (run, verifier) = (Marked::new("drop"), verifier(sandbox).await);
        let started = tokio::select! {
            outcome = verifier.verify(run.request(false), mpsc::unbounded_channel().0) => panic!("{outcome:?}"),
            started = run.in_mid_proof() => started,
        };
        assert_gone(&started).await;
        verifier.self_check().await.unwrap();
    }
}

#[tokio::test]
async fn a_killed_dafny_or_z3_gives_no_verdict() {
    for (victim, sandbox) in [("z3", Sandbox::Required), ("mono", Sandbox::Off)] {
        let (run, verifier) = (Marked::new(victim), verifier(sandbox).await);
        let request = run.request(true);
        let (proofs, started) = tokio::join!(proofs(&*verifier, &request), run.kill(victim));
        assert!(
            matches!(&proofs[1], Proof::Crashed(reason) if reason.contains("doctor")),
            "{victim}: {proofs:?}"
        );
        assert!(matches!(proofs[2], Proof::Crashed(_) | Proof::Failed(_)), "{victim}: {proofs:?}");
        assert_gone(&started).await;
    }
}

#[tokio::test]
async fn a_warm_dafny_whose_z3_is_killed_leaves_the_rest_to_a_fresh_one() {
    let (run, verifier) = (Marked::new("warm"), verifier(Sandbox::Required).await);
    let request = run.request(false);
    let kill_twice = async {
        assert_gone(&run.kill("z3").await).await;
        run.kill("z3").await
    };
    let (proofs, started) = tokio::join!(proofs(&*verifier, &request), kill_twice);
    assert!(matches!(proofs[..2], [Proof::Verified, Proof::Crashed(_)]), "{proofs:?}");
    assert_gone(&started).await;
}

#[tokio::test]
#[ignore = "started by another test, which kills it"]
async fn verify_until_killed() {
    let mark = std::env::var("MARK").expect("the test that starts this one gives the mark");
    let sandbox = if mark.contains("confined") { Sandbox::Required } else { Sandbox::Off };
    proofs(&*verifier(sandbox).await, &Marked(mark).request(false)).await;
}

#[tokio::test]
async fn nothing_outlives_our_own_kill() {
    for purpose in ["confined", "free"] {
        let run = Marked::new(purpose);
        let mut command = tokio::process::Command::new(std::env::current_exe().unwrap());
        command
            .args(["--exact", "processes::verify_until_killed", "--ignored"])
            .env("MARK", &run.0);
        let mut child = command.stdout(Stdio::null()).kill_on_drop(true).spawn().unwrap();
        let started = run.in_mid_proof().await;
        child.kill().await.unwrap();
        assert_gone(&started).await;
    }
}
