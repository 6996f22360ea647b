//! Turns a request into a checked job, once. This parses, so it runs off the async threads.

use crate::{
    refusal::Refusal,
    screen::{screen, screen_text},
};
use mutator_analysis::{Analysis, Job};
use mutator_model::{
    FileReport, ListOptions, Mutant, Strategy,
    api::{Limits, RunOptions, RunRequest, SubmittedMutant},
    apply_edits,
};
use mutator_operators::{EditChecker, ListError};
use mutator_syntax::Program;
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
    /// The size of the source and the listing as JSON.
    pub bytes: usize,
    strategy: Strategy,
    time_limit: Duration,
}

impl Prepared {
    pub fn job(&self) -> Job {
        let mut job = Job::new(Analysis::new(&self.source), self.listing.clone());
        (job.strategy, job.time_limit) = (self.strategy, self.time_limit);
        if self.partial { job.only_listed() } else { job }
    }

    /// Gives a mutated text the checks of the source. For all mutants of a large program that takes
    /// seconds, so it is part of the run and not of the request.
    pub fn screen_mutant(&self, mutant: &Mutant, limits: &Limits) -> Result<(), Refusal> {
        let mutated = apply_edits(&self.source, &mutant.edits).map_err(refused)?;
        screen_text(&mutated, limits.nesting + NESTING_SLACK)
            .map_err(|refusal| refusal.within(format_args!("In the mutant {}", mutant.id)))
    }
}

pub fn prepare(request: RunRequest, limits: &Limits) -> Result<Prepared, Refusal> {
    let RunRequest { source, mutants, options, attempt } = request;
    let submitted = mutants.unwrap_or_default();
    screen(&source, limits)?;
    check_options(&options, attempt.is_some(), limits)?;
    check_count(submitted.len(), limits)?;

    let program = mutator_syntax::parse(&source);
    if let Some(place) = program.too_deep() {
        return Err(Refusal::refused(format!("Line {}: {}.", place.line, place.message)));
    }
    let resolution = mutator_types::resolve(&program);
    let mut listing = mutator_operators::list(&program, &resolution, &options.list).map_err(
        |error| match error {
            ListError::TooLarge => Refusal::too_complex("max-mutants", error),
            _ => refused(error),
        },
    )?;
    listing.path = PATH.to_owned();
    let mut partial = options.list != ListOptions::default();
    if !submitted.is_empty() {
        let checker = EditChecker::new(&program, &resolution);
        let chosen = check_submitted(&program, &checker, &listing.mutants, &submitted, limits)?;
        if attempt.is_none() && !same_mutants(&chosen, &listing.mutants) {
            adopt(&mut listing, chosen, &program);
            partial = true;
        }
    }
    check_count(listing.mutants.len(), limits)?;

    let time_limit = Duration::from_secs(options.timeout.unwrap_or(limits.proof_seconds));
    let strategy = options.strategy;
    let identity = serde_json::to_vec(&(&source, &listing, partial, strategy, time_limit))
        .map_err(|error| Refusal::internal(error.to_string()))?;
    let (key, bytes) = (Sha256::digest(&identity).into(), identity.len());
    Ok(Prepared { key, source, listing, partial, bytes, strategy, time_limit })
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
    program: &Program,
    checker: &EditChecker<'_>,
    listed: &[Mutant],
    submitted: &[SubmittedMutant],
    limits: &Limits,
) -> Result<Vec<Mutant>, Refusal> {
    let listed: HashMap<_, _> = listed.iter().map(|m| ((&m.operator, &m.edits), m)).collect();
    let unlisted = submitted.iter().filter(|m| !listed.contains_key(&(&m.operator, &m.edits)));
    let most = MOST_UNLISTED_BYTES / program.files[0].text.len().max(1);
    if unlisted.count() > most {
        return Err(Refusal::refused(format!(
            "A source of this size may come with at most {most} mutants that the server does not \
             list itself. Leave `mutants` out, or send fewer."
        )));
    }
    let mut ids = HashSet::new();
    let mut chosen = Vec::new();
    for (index, mutant) in submitted.iter().enumerate() {
        let mutant = match listed.get(&(&mutant.operator, &mutant.edits)) {
            Some(&ours) => ours.clone(),
            None => check_unlisted(program, checker, mutant, limits)
                .map_err(|refusal| refusal.within(format_args!("In `mutants[{index}]`")))?,
        };
        if ids.insert(mutant.id.clone()) {
            chosen.push(mutant);
        }
    }
    Ok(chosen)
}

fn check_unlisted(
    program: &Program,
    checker: &EditChecker<'_>,
    SubmittedMutant { operator, edits }: &SubmittedMutant,
    limits: &Limits,
) -> Result<Mutant, Refusal> {
    let mutated = apply_edits(&program.files[0].text, edits).map_err(refused)?;
    screen(&mutated, limits)?;
    // A directive could switch off text beyond the member, which is all that the checker reads.
    if edits.iter().any(|edit| edit.text.contains('#')) {
        return Err(Refusal::refused("An edit may not add a `#`."));
    }
    checker.check(operator, edits).map_err(refused)
}

fn refused(cause: impl ToString) -> Refusal {
    Refusal::refused(cause.to_string())
}

fn same_mutants(chosen: &[Mutant], listed: &[Mutant]) -> bool {
    let ids = |mutants: &[Mutant]| mutants.iter().map(|m| m.id.clone()).collect::<HashSet<_>>();
    ids(chosen) == ids(listed)
}

fn adopt(listing: &mut FileReport, mut chosen: Vec<Mutant>, program: &Program) {
    chosen.sort_by_key(|mutant| mutant.edits.first().map(|edit| edit.start));
    let touched: HashSet<_> = chosen.iter().flat_map(|m| program.touched(&m.edits)).collect();
    listing.members = touched.into_iter().map(|member| program.member_report(member)).collect();
    listing.members.sort_by_key(|member| member.span);
    listing.mutants = chosen;
}

#[cfg(test)]
mod tests {
    use super::*;
    use mutator_model::{Edit, Span};

    #[test]
    fn a_long_chain_of_operators_is_refused_like_deep_brackets() {
        let source = format!("const c :=\n1{}", " + 1".repeat(300));
        let limits = Limits { source_bytes: 9999, nesting: 9, ..Limits::default() };
        let refusal =
            prepare(RunRequest { source, ..RunRequest::default() }, &limits).err().unwrap();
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
        let prepared = prepare(request, &limits).unwrap();
        let mut mutant = prepared.listing.mutants[0].clone();
        assert_eq!(prepared.screen_mutant(&mutant, &limits), Ok(()));

        let comment = source.find("//").unwrap();
        mutant.edits = vec![Edit::delete(Span::new(comment, comment + 2))];
        let refusal = prepared.screen_mutant(&mutant, &limits).unwrap_err();
        assert!(refusal.to_string().contains("{:rlimit}"), "{refusal}");
    }
}
