//! Which survivors show the same gap, and which clauses close it best.

use mutator_execution::{ClauseTrial, Evidence};
use mutator_model::Witness;
use std::cmp::Reverse;

const MAX_SUGGESTIONS: usize = 3;

/// A clause that held on every run of the original.
pub struct Candidate {
    pub text: String,
    pub trial: ClauseTrial,
}

impl Candidate {
    pub fn removes(&self) -> usize {
        self.trial.rejected.iter().filter(|share| **share > 0.0).count()
    }

    /// How much of the group's wrong behaviour it rules out, in hundredths of a mutant.
    fn strength(&self, group: &[usize]) -> u64 {
        group.iter().map(|at| (100.0 * self.trial.rejected[*at]).ceil() as u64).sum()
    }
}

/// The names whose values differ between the two results.
pub fn differing(witness: &Witness) -> Vec<&String> {
    let added = witness.mutant.keys().filter(|key| !witness.original.contains_key(*key));
    witness
        .original
        .keys()
        .chain(added)
        .filter(|key| witness.original.get(*key) != witness.mutant.get(*key))
        .collect()
}

/// Survivors that one clause removes show one gap, and so do the rest if they differ in the same
/// results. The evidence is simplest first, and so is each group.
pub fn group(evidence: &[&Evidence], candidates: &[Candidate]) -> Vec<Vec<usize>> {
    let mut left: Vec<usize> = (0..evidence.len()).collect();
    let mut groups = Vec::new();
    loop {
        let leading =
            candidates.iter().filter(|it| left.iter().any(|at| it.trial.rejects_witness[*at]));
        let Some(best) = leading.min_by_key(|it| Reverse(it.strength(&left))) else { break };
        let mut removed: Vec<usize>;
        (removed, left) = left.iter().partition(|at| best.trial.rejected[**at] > 0.0);
        removed.sort_by_key(|at| !best.trial.rejects_witness[*at]);
        groups.push(removed);
    }
    while let Some(&first) = left.first() {
        let names = differing(&evidence[first].witness);
        let overlaps = |at: usize| {
            at == first || differing(&evidence[at].witness).iter().any(|it| names.contains(it))
        };
        let alike;
        (alike, left) = left.iter().partition(|at| overlaps(**at));
        groups.push(alike);
    }
    groups
}

/// Clauses that reject the group's first witness, strongest first. Among equals the earlier
/// candidate wins, as the more natural one.
pub fn best_for<'c>(group: &[usize], candidates: &'c [Candidate]) -> Vec<&'c Candidate> {
    let mut fitting: Vec<&Candidate> =
        candidates.iter().filter(|it| it.trial.rejects_witness[group[0]]).collect();
    fitting.sort_by_key(|it| Reverse(it.strength(group)));
    let strongest = fitting.first().map_or(0, |it| it.strength(group));
    let mut chosen: Vec<&Candidate> = Vec::new();
    for candidate in fitting.into_iter().filter(|it| 2 * it.strength(group) >= strongest) {
        // One that rejects just the same results most likely says the same in other words.
        if chosen.len() < MAX_SUGGESTIONS
            && chosen.iter().all(|other| other.trial != candidate.trial)
        {
            chosen.push(candidate);
        }
    }
    chosen
}
