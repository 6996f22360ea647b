//! Measures the fallback on a folder of programs that Dafny 4 verifies.
//!
//! `fallback FOLDER` prints each member that Dafny 2.3 does not verify, and the totals.
//! `fallback FOLDER VERDICTS STEP` takes every STEP-th mutant of a file of Dafny 4's verdicts (JSON
//! lines with `program`, `edits` and `verdict`), verifies it both warm and in a fresh process, and
//! prints each difference and the time that each way took.

use backend_verifier::{Outcome, Proof, Request, Settings, Target, Verifier, locate};
use mutator_model::{Edit, LineIndex, apply_edits};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

type Fallible<T> = Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Known {
    program: String,
    edits: Vec<Edit>,
    verdict: String,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Fallible<()> {
    let verifier = locate(&Settings::default()).await?;
    verifier.self_check().await?;
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [folder] => originals(&*verifier, folder.as_ref()).await,
        [folder, verdicts, step] => {
            mutants(&*verifier, folder.as_ref(), &fs::read_to_string(verdicts)?, step.parse()?)
                .await
        }
        _ => Err("usage: fallback FOLDER [VERDICTS STEP]".into()),
    }
}

async fn originals(verifier: &dyn Verifier, folder: &Path) -> Fallible<()> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Fallible<Vec<_>>>()?;
    paths.sort();
    let mut totals: BTreeMap<&str, usize> = BTreeMap::new();
    for path in paths {
        let (verdict, details) = judge(verifier, &read(&path)?, false).await?;
        for detail in details {
            println!("{}: {detail}", path.file_name().unwrap_or_default().display());
        }
        *totals.entry(if verdict == "alive" { "verified" } else { verdict }).or_default() += 1;
    }
    println!("{totals:?}");
    Ok(())
}

async fn mutants(
    verifier: &dyn Verifier,
    folder: &Path,
    verdicts: &str,
    step: usize,
) -> Fallible<()> {
    let (mut count, mut differences, mut taken) = (0, [0; 2], [Duration::ZERO; 2]);
    for (line, known) in verdicts.lines().enumerate().step_by(step.max(1)) {
        let known: Known = serde_json::from_str(known)?;
        let text =
            apply_edits(&read(&folder.join(format!("{}.dfy", known.program)))?, &known.edits)?;
        for (way, name) in ["warm", "fresh"].into_iter().enumerate() {
            let start = Instant::now();
            let (verdict, details) = judge(verifier, &text, name == "fresh").await?;
            taken[way] += start.elapsed();
            if verdict != known.verdict {
                differences[way] += 1;
                println!("line {}, {name}: {verdict}, not {} {details:?}", line + 1, known.verdict);
            }
        }
        count += 1;
    }
    println!("{count} mutants; warm and fresh: {differences:?} differences, {taken:.1?}");
    Ok(())
}

fn read(path: &Path) -> Fallible<String> {
    Ok(mutator_syntax::decode(&fs::read(path)?)?.text)
}

/// The verdict on a whole file, and all that stands in the way of `alive`.
async fn judge(
    verifier: &dyn Verifier,
    text: &str,
    fresh_process: bool,
) -> Fallible<(&'static str, Vec<String>)> {
    let members =
        mutator_syntax::parse(text).members.into_iter().filter(|member| member.body.is_some());
    let targets: Vec<Target> =
        members.map(|member| Target { name: member.qualified_name, span: member.span }).collect();
    let request = Request {
        fresh_process,
        time_limit: Duration::from_secs(10),
        ..Request::new(text, targets)
    };
    let lines = LineIndex::new(text);
    let at = |error: &backend_verifier::Message| {
        format!("line {}: {}", lines.line(error.offset), error.text)
    };
    let mut findings: Vec<(&str, String)> = Vec::new();
    match verifier.verify(request, tokio::sync::mpsc::unbounded_channel().0).await {
        Err(error) => findings.push(("error", error.to_string())),
        Ok(Outcome::Rejected(errors)) => {
            findings.extend(errors.iter().map(|error| ("invalid", at(error))))
        }
        Ok(Outcome::Finished { proofs, other_errors, .. }) => {
            findings.extend(other_errors.iter().map(|error| ("killed", at(error))));
            findings.extend(proofs.into_iter().filter_map(|proof| match proof {
                Proof::Verified => None,
                Proof::Failed(error) => Some(("killed", at(&error))),
                Proof::TimedOut => Some(("timeout", String::new())),
                Proof::Unsupported(reason) => Some(("needs Dafny 4", reason)),
                Proof::Crashed(reason) => Some(("error", reason)),
            }));
        }
    }
    findings.sort_by_key(|(verdict, _)| *verdict != "killed");
    findings.dedup();
    let details = findings.iter().map(|(verdict, detail)| format!("{verdict}: {detail}")).collect();
    Ok((findings.first().map_or("alive", |(verdict, _)| verdict), details))
}
