//! Runs the checks that need no mutants on Dafny files, and counts what they ask of Dafny.
//!
//! `findings_bench [--kinds a,b] [--cache DIR] [--questions] FILE…` prints each finding, and on
//! standard error what each file cost.

use backend_testing::{VERIFIER, verify};
use futures_util::future::join_all;
use mutator_checks::ALL;
use mutator_model::verifier::{Outcome, Proof, Request};
use mutator_scheduler::{Context, Environment, Key, Limits, Parsed, Scheduler, Store};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Keeps Dafny's answers from one run to the next.
struct Folder(PathBuf);

impl Folder {
    fn path(&self, key: Key) -> PathBuf {
        self.0.join(key.0.map(|byte| format!("{byte:02x}")).concat())
    }
}

impl Store for Folder {
    fn get(&self, key: Key) -> Option<Vec<u8>> {
        std::fs::read(self.path(key)).ok()
    }

    fn put(&self, key: Key, entry: &[u8]) {
        std::fs::write(self.path(key), entry).expect("a folder to write to");
    }
}

fn main() {
    let mut args: Vec<String> = std::env::args().skip(1).collect();
    let shows_questions = args.extract_if(.., |it| it == "--questions").count() > 0;
    let mut option = |name: &str| {
        let at = args.iter().position(|it| it == name)?;
        args.drain(at..at + 2).next_back()
    };
    let (kinds, cache) = (option("--kinds"), option("--cache"));
    let is_wanted = |name| kinds.as_ref().is_none_or(|it| it.split(',').any(|kind| kind == name));
    let checks = ALL.iter().filter(|check| is_wanted(check.kind.name()));
    let finders: Vec<_> = checks.filter_map(|check| check.find).collect();
    let store = cache.map(|folder| Arc::new(Folder(folder.into())) as Arc<dyn Store>);
    let verifier = Some(VERIFIER.fingerprint());
    let environment = Environment { verifier, store, ..Environment::default() };
    for path in &args {
        let source = std::fs::read_to_string(path).expect("a file in UTF-8");
        let program = (Parsed::new(mutator_syntax::parse(&source)), Default::default());
        let task = async |cx: Context| {
            let each = |id| join_all(finders.iter().map(|find| find(&cx, id)));
            join_all(cx.program().member_ids().map(each)).await.concat().concat()
        };
        let (mut rounds, mut proofs, mut timeouts, mut in_dafny) = (0, 0, 0, Duration::ZERO);
        let ask = |request: Request| {
            let (start, text) = (Instant::now(), request.text.clone());
            (rounds, proofs) = (rounds + 1, proofs + request.targets.len());
            let outcome = verify(request);
            in_dafny += start.elapsed();
            if let Ok(Outcome::Finished { proofs, .. }) = &outcome {
                timeouts += proofs.iter().filter(|proof| **proof == Proof::TimedOut).count();
            }
            if shows_questions {
                println!("{text}\n{outcome:?}");
            }
            outcome
        };
        let start = Instant::now();
        let scheduler = Scheduler::new(program, Limits::default(), environment.clone(), task);
        for it in scheduler.run_inline(ask, drop) {
            println!("{path}:{}: {}: {}: {}", it.line, it.kind.name(), it.member, it.message);
        }
        let [dafny, runs] = [in_dafny, start.elapsed() - in_dafny].map(|time| time.as_millis());
        eprintln!(
            "{path}: {proofs} proofs in {rounds} rounds, {dafny} ms; runs {runs} ms; {timeouts} timeouts"
        );
    }
}
