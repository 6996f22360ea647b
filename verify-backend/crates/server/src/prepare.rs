//! Turns a request into a checked job, once. This parses, so it runs off the async threads.

use crate::{
    help::Help,
    refusal::{Refusal, to_json},
};
use mutator_analysis::{Analysis, Assignment, Ground, Job, ListError, Objection};
use mutator_model::{
    Edit, FileReport, ListOptions, Mutant, Strategy,
    api::{Limits, RunOptions, RunRequest, SubmittedMutant},
    apply_edits,
};
use sha2::{Digest, Sha256};
use std::{
    collections::{HashMap, HashSet},
    time::Duration,
};

const PATH: &str = "program.dfy";
const MOST_MUTATIONS: usize = 8;
/// A mutant may wrap code in brackets of its own.
const NESTING_SLACK: usize = 2 * MOST_MUTATIONS;
/// Each mutant that is not one of ours costs a few passes over the text, before any queue.
const MOST_UNLISTED_BYTES: usize = 16 << 20;

/// A checked program and its mutants.
pub struct Prepared {
    /// The same for two requests exactly when they ask for the same work.
    pub key: [u8; 32],
    pub source: String,
    pub listing: FileReport,
    /// The request chose the mutants.
    pub partial: bool,
    /// For [`Job::members`].
    members: Option<Vec<String>>,
    /// The server's own copy of what the run is graded against.
    pub assignment: Option<Assignment>,
    pub help: Help,
    /// The size of the source, the listing and the assignment as JSON.
    pub bytes: usize,
    strategy: Strategy,
    time_limit: Duration,
}

impl Prepared {
    pub fn job(&self, analysis: Analysis) -> Job {
        let mut job = Job::new(analysis, self.listing.clone());
        (job.strategy, job.time_limit) = (self.strategy, self.time_limit);
        job.repairs = self.help.effort();
        job.members.clone_from(&self.members);
        job
    }

    /// Gives a mutated text the checks of the source. For all mutants of a large program that takes
    /// seconds, so it is part of the run and not of the request.
    pub fn screen_mutant(&self, mutant: &Mutant, limits: &Limits) -> Result<(), Refusal> {
        let mutated = apply_edits(&self.source, &mutant.edits).map_err(refused)?;
        screen_text(&mutated, limits.nesting + NESTING_SLACK)
            .map_err(|refusal| refusal.within(format_args!("In the mutant {}", mutant.id)))
    }
}

/// Checks a whole program's size, nesting and content.
pub fn screen(source: &str, limits: &Limits) -> Result<(), Refusal> {
    if source.len() > limits.source_bytes {
        let (size, most) = (source.len(), limits.source_bytes);
        let cause = format!("The program has {size} bytes, and the source size limit is {most}");
        return Err(Refusal::too_large("max-source-bytes", cause));
    }
    screen_text(source, limits.nesting)
}

fn screen_text(source: &str, nesting: usize) -> Result<(), Refusal> {
    mutator_analysis::screen(source, nesting).map_err(|Objection { line, ground }| {
        let refusal = match ground {
            Ground::Content(cause) => Refusal::refused(cause),
            Ground::Nesting => {
                let cause = format!("The nesting of brackets is more than {nesting} deep");
                Refusal::too_complex("max-nesting", cause)
            }
        };
        refusal.at_line(line)
    })
}

/// The analysis serves the run and its grade, so the source is read only here.
pub fn prepare(
    request: RunRequest,
    assignment: Option<Assignment>,
    help: Help,
    limits: &Limits,
) -> Result<(Prepared, Analysis), Refusal> {
    let RunRequest { source, mutants, options, attempt } = request;
    let submitted = mutants.unwrap_or_default();
    screen(&source, limits)?;
    check_options(&options, attempt.is_some(), limits)?;
    check_count(submitted.len(), limits)?;

    let analysis = Analysis::new(&source);
    if let Some(place) = analysis.too_deep() {
        return Err(Refusal::refused(format!("Line {}: {}.", place.line, place.message)));
    }
    let mut listing = analysis.list(&options.list).map_err(|error| match error {
        ListError::TooLarge => Refusal::too_complex("max-mutants", error),
        _ => refused(error),
    })?;
    listing.path = PATH.to_owned();
    let members = analysis.chosen_members(&options.list, None);
    let mut partial = options.list != ListOptions::default();
    if !submitted.is_empty() {
        let chosen = check_submitted(&analysis, &listing.mutants, &submitted, limits)?;
        if attempt.is_none() && !same_mutants(&chosen, &listing.mutants) {
            listing = analysis.relist(listing, chosen);
            partial = true;
        }
    }
    check_count(listing.mutants.len(), limits)?;

    let time_limit = Duration::from_secs(options.timeout.unwrap_or(limits.proof_seconds));
    let strategy = options.strategy;
    let identity =
        to_json(&(&source, &listing, partial, &members, strategy, time_limit, &assignment, help))?;
    let (key, bytes) = (Sha256::digest(&identity).into(), identity.len());
    Ok((
        Prepared {
            key,
            source,
            listing,
            partial,
            members,
            assignment,
            help,
            bytes,
            strategy,
            time_limit,
        },
        analysis,
    ))
}

fn check_options(options: &RunOptions, is_attempt: bool, limits: &Limits) -> Result<(), Refusal> {
    let most = limits.proof_seconds;
    if is_attempt && *options != RunOptions::default() {
        Err(Refusal::refused("An attempt is graded on every mutant, so it takes no options."))
    } else if options.timeout.is_some_and(|seconds| !(1..=most).contains(&seconds)) {
        let cause = format!("The timeout must be from 1 to {most} seconds");
        Err(Refusal::too_complex("max-proof-seconds", cause))
    } else if !(1..=MOST_MUTATIONS).contains(&options.list.num_mutations) {
        Err(Refusal::refused(format!("`num_mutations` must be from 1 to {MOST_MUTATIONS}.")))
    } else {
        Ok(())
    }
}

fn check_count(count: usize, limits: &Limits) -> Result<(), Refusal> {
    if count <= limits.mutants {
        return Ok(());
    }
    let cause = format!(
        "The run has {count} mutants, and the most is {}. Submit fewer methods at a time",
        limits.mutants
    );
    Err(Refusal::too_complex("max-mutants", cause))
}

/// Each distinct submitted mutant, with every field but its operator and edits recomputed.
fn check_submitted(
    analysis: &Analysis,
    listed: &[Mutant],
    submitted: &[SubmittedMutant],
    limits: &Limits,
) -> Result<Vec<Mutant>, Refusal> {
    let listed: HashMap<_, _> = listed.iter().map(|m| ((&m.operator, &m.edits), m)).collect();
    let unlisted = submitted.iter().filter(|m| !listed.contains_key(&(&m.operator, &m.edits)));
    let most = MOST_UNLISTED_BYTES / analysis.source().len().max(1);
    if unlisted.count() > most {
        return Err(Refusal::refused(format!(
            "A source of this size may come with at most {most} mutants that the server does not \
             list itself. Leave `mutants` out, or send fewer."
        )));
    }
    let read = analysis.mutant_reader();
    let mut ids = HashSet::new();
    let mut chosen = Vec::new();
    for (index, mutant) in submitted.iter().enumerate() {
        let mutant = match listed.get(&(&mutant.operator, &mutant.edits)) {
            Some(&ours) => ours.clone(),
            None => screen_edits(analysis.source(), &mutant.edits, limits)
                .and_then(|()| read(&mutant.operator, &mutant.edits).map_err(refused))
                .map_err(|refusal| refusal.within(format_args!("In `mutants[{index}]`")))?,
        };
        if ids.insert(mutant.id.clone()) {
            chosen.push(mutant);
        }
    }
    Ok(chosen)
}

fn screen_edits(source: &str, edits: &[Edit], limits: &Limits) -> Result<(), Refusal> {
    let mutated = apply_edits(source, edits).map_err(refused)?;
    screen(&mutated, limits)?;
    // A directive could switch off text beyond the member, which is all that the checker reads.
    if edits.iter().any(|edit| edit.text.contains('#')) {
        return Err(Refusal::refused("An edit may not add a `#`."));
    }
    Ok(())
}

fn refused(cause: impl ToString) -> Refusal {
    Refusal::refused(cause.to_string())
}

fn same_mutants(chosen: &[Mutant], listed: &[Mutant]) -> bool {
    let ids = |mutants: &[Mutant]| mutants.iter().map(|m| m.id.clone()).collect::<HashSet<_>>();
    ids(chosen) == ids(listed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use mutator_model::Span;

    #[test]
    fn a_long_chain_of_operators_is_refused_like_deep_brackets() {
        let source = format!("const c :=\n1{}", " + 1".repeat(300));
        let limits = Limits { source_bytes: 9999, nesting: 9, ..Limits::default() };
        let refusal =
            prepare(RunRequest { source, ..RunRequest::default() }, None, Help::ALL, &limits)
                .err()
                .unwrap();
        assert!(
            refusal.to_string().contains("Line 2: this expression is more than 250"),
            "{refusal}"
        );
    }

    #[test]
    fn a_faulty_operator_could_not_uncover_an_attribute() {
        let source = "method M() returns (y: int) { y := 1; // assert {:rlimit 0} true;\n}";
        let limits = Limits { source_bytes: 999, nesting: 9, mutants: 99, ..Limits::default() };
        let request = RunRequest { source: source.into(), ..RunRequest::default() };
        let (prepared, _) = prepare(request, None, Help::ALL, &limits).unwrap();
        let mut mutant = prepared.listing.mutants[0].clone();
        assert_eq!(prepared.screen_mutant(&mutant, &limits), Ok(()));

        let comment = source.find("//").unwrap();
        mutant.edits = vec![Edit::delete(Span::new(comment, comment + 2))];
        let refusal = prepared.screen_mutant(&mutant, &limits).unwrap_err();
        assert!(refusal.to_string().contains("{:rlimit}"), "{refusal}");
    }
}
