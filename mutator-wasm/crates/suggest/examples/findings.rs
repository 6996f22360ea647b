//! Prints the findings for the mutants that recorded verdicts call alive, without Dafny.
//!
//! Usage: `findings PROGRAMS_FOLDER VERDICTS.jsonl`

use mutator_execution::{Evidence, Options, Runner, Search};
use mutator_model::{Edit, FindingKind};
use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

/// Returns how many findings have a suggestion, and how many there are.
fn report(path: &Path, survivors: &[Vec<Edit>]) -> Result<(usize, usize), Box<dyn Error>> {
    let program = mutator_syntax::parse(&mutator_syntax::decode(&std::fs::read(path)?)?.text);
    let resolution = mutator_types::resolve(&program);
    let runner = Runner::new(&program, &resolution, Options::default());
    let found = |(number, edits): (usize, &Vec<Edit>)| match runner.search_witness(edits) {
        Search::Found(evidence) => Some((number.to_string(), evidence)),
        _ => None,
    };
    let mutants: Vec<(String, Evidence)> = survivors.iter().enumerate().filter_map(found).collect();
    let Some((_, first)) = mutants.first() else { return Ok((0, 0)) };
    let started = std::time::Instant::now();
    let findings = mutator_suggest::explain(&runner, first.member, FindingKind::Weak, &mutants);
    println!("{} ({:.0?})", path.display(), started.elapsed());
    for finding in &findings {
        println!("  {}, {} mutants: {}", finding.member, finding.mutants.len(), finding.message);
        finding
            .suggestions
            .iter()
            .for_each(|it| println!("    removes {}: {}", it.removes, it.clause));
    }
    Ok((findings.iter().filter(|it| !it.suggestions.is_empty()).count(), findings.len()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, folder, verdicts] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: findings PROGRAMS_FOLDER VERDICTS.jsonl".into());
    };
    let mut survivors: BTreeMap<String, Vec<Vec<Edit>>> = BTreeMap::new();
    for line in std::fs::read_to_string(verdicts)?.lines() {
        let mut record: serde_json::Value = serde_json::from_str(line)?;
        let edits = serde_json::from_value(record["edits"].take())?;
        if let (Some(name), Some("alive")) =
            (record["program"].as_str(), record["verdict"].as_str())
        {
            survivors.entry(format!("{name}.dfy")).or_default().push(edits);
        }
    }
    let (mut suggested, mut total) = (0, 0);
    for (name, edits) in &survivors {
        let counts = report(&Path::new(folder).join(name), edits)?;
        (suggested, total) = (suggested + counts.0, total + counts.1);
    }
    println!("findings with a suggestion: {suggested} of {total}");
    Ok(())
}
