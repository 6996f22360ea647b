//! Answers "unknown" to everything until the interpreter is wired in, so Dafny judges every mutant.
#![allow(dead_code)]

use mutator_model::{Edit, Finding, FindingKind, KilledBy, Witness};
use mutator_syntax::{Program, ast::MemberId};

#[derive(Default)]
pub struct Options {
    pub stack_bytes: usize,
    pub unverified: Vec<MemberId>,
    pub relaxed_definite_assignment: bool,
    pub seed: u64,
}
#[derive(Clone)]
pub struct Evidence {
    pub member: MemberId,
    pub witness: Witness,
}
pub enum Search {
    Found(Evidence),
    NoDifference { inputs: usize },
    Unknown { reason: String },
}
pub struct OriginalRuns {
    pub satisfying_inputs: usize,
}
pub struct Runner<'p>(&'p Program);

impl<'p> Runner<'p> {
    pub fn new(program: &'p Program, _: &'p mutator_types::Resolution, _: Options) -> Self {
        Self(program)
    }
    pub fn try_kill(&self, _: &[Edit]) -> Option<KilledBy> {
        None
    }
    pub fn search_witness(&self, _: &[Edit]) -> Search {
        Search::Unknown { reason: "there is no interpreter".into() }
    }
    pub fn masked_witness(&self, _: &[Edit]) -> Option<Evidence> {
        None
    }
    pub fn check_original(&self, _: MemberId) -> OriginalRuns {
        OriginalRuns { satisfying_inputs: 0 }
    }
}

pub fn explain(
    _: &Runner<'_>,
    _: MemberId,
    _: FindingKind,
    _: &[(String, Evidence)],
) -> Vec<Finding> {
    Vec::new()
}
