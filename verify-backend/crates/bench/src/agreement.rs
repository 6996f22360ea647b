//! Our verdicts on recorded mutants, against the recorded verdicts.

use crate::Fallible;
use crate::harness::{driver, heading, load, share, time};
use mutator_model::{DecidedBy, Edit, Mutant, Verdict};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Deserialize)]
struct Recorded {
    program: String,
    operator: String,
    edits: Vec<Edit>,
    verdict: Verdict,
}

pub(crate) async fn run(folder: &Path, verdicts: &Path) -> Fallible {
    let mut by_program = BTreeMap::<String, Vec<Recorded>>::new();
    for line in std::fs::read_to_string(verdicts)?.lines() {
        let recorded: Recorded = serde_json::from_str(line)?;
        by_program.entry(recorded.program.clone()).or_default().push(recorded);
    }
    let driver = driver(None, None).await?;
    println!("{}", heading(&driver));
    let (mut compared, mut agreed, mut unjudged, mut wrongly_killed, mut killed, mut by_execution) =
        (0, 0, 0, 0, 0, 0);
    for (name, recorded) in &by_program {
        let mut job = load(&folder.join(format!("{name}.dfy")))?;
        let lines = mutator_model::LineIndex::new(job.analysis.source());
        let mutant = |(index, recorded): (usize, &Recorded)| Mutant {
            id: index.to_string(),
            operator: recorded.operator.clone(),
            member: String::new(),
            line: lines.line(recorded.edits.first().map_or(0, |edit| edit.start)),
            edits: recorded.edits.clone(),
            description: String::new(),
            judgement: None,
        };
        job.listing.mutants = recorded.iter().enumerate().map(mutant).collect();
        for (ours, theirs) in time(&driver, job).await?.file.mutants.iter().zip(recorded) {
            let Some(judgement) = &ours.judgement else {
                unjudged += 1;
                continue;
            };
            if [judgement.verdict, theirs.verdict].contains(&Verdict::Timeout) {
                continue;
            }
            let was_run = judgement.decided_by == DecidedBy::Execution;
            compared += 1;
            agreed += usize::from(judgement.verdict == theirs.verdict);
            wrongly_killed += usize::from(was_run && theirs.verdict == Verdict::Alive);
            killed += usize::from(theirs.verdict == Verdict::Killed);
            by_execution += usize::from(was_run && theirs.verdict == Verdict::Killed);
            if judgement.verdict != theirs.verdict {
                let (ours_name, recorded_name) = (judgement.verdict.name(), theirs.verdict.name());
                let why = judgement
                    .killed_by
                    .as_ref()
                    .map(|by| &by.message)
                    .or(judgement.reason.as_ref());
                println!(
                    "  {ours_name}, recorded {recorded_name}: {name}:{} {} {:?} {why:?}",
                    ours.line, ours.operator, ours.edits
                );
            }
        }
    }
    println!("Agree, timeouts aside: {}", share(agreed, compared));
    println!("Not judged, since the original does not verify on this Dafny: {unjudged}");
    println!("Recorded alive but killed by execution: {wrongly_killed}");
    println!("Recorded kills that execution decides: {}", share(by_execution, killed));
    Ok(())
}
