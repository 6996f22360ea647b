//! The public face: runs mutants against cached runs of the original.

mod answer;
mod check;
mod kill;
mod pool;
mod view;
mod witness;

pub use answer::Fields;
pub use check::DafnyCheck;
pub use kill::Kill;
pub use pool::Outcome;
pub(crate) use witness::Difference;
pub use witness::{Evidence, Search};

use crate::Options;
use crate::code::Code;
use crate::inputs::{Constants, Inputs};
use crate::library::Library;
use mutator_model::KilledBy;
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, MemberKind};
use mutator_types::Resolution;
use pool::Pool;
use std::sync::OnceLock;

/// How many users of a mutated function are run, nearest first.
const MAX_ENTRIES: usize = 24;

/// Every answer depends on the program, the options and the question alone: never on what was
/// asked before, or on which thread.
pub struct Runner<'p> {
    pub(crate) library: Library<'p>,
    pub(crate) inputs: Vec<OnceLock<Inputs>>,
    pub(crate) gaps: Vec<OnceLock<Vec<Evidence>>>,
    constants: Vec<OnceLock<Constants>>,
    kill_pools: Vec<OnceLock<Pool>>,
    witness_pools: Vec<OnceLock<Pool>>,
}

/// What happened when the unmutated member was run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OriginalRuns {
    /// Inputs on which the precondition was true. One is enough to show that it is not vacuous.
    pub satisfying_inputs: usize,
    /// Those on which the run ended and broke nothing.
    pub passing_inputs: usize,
    /// A check that the original itself breaks. Such a member gets no kills by execution.
    pub failure: Option<KilledBy>,
    /// Why no run passed, if none did and none failed.
    pub unknown_reason: Option<String>,
    pub nondeterministic: bool,
}

impl<'p> Runner<'p> {
    /// Cheap: inputs are made, and the original is run, when a member is first asked about.
    pub fn new(program: &'p Program, resolution: &'p Resolution, options: Options) -> Self {
        fn cells<T>(program: &Program) -> Vec<OnceLock<T>> {
            program.member_ids().map(|_| OnceLock::new()).collect()
        }
        Self {
            library: Library::new(program, resolution, options),
            inputs: cells(program),
            gaps: cells(program),
            constants: cells(program),
            kill_pools: cells(program),
            witness_pools: cells(program),
        }
    }

    pub fn program(&self) -> &'p Program {
        self.library.program
    }

    pub fn resolution(&self) -> &'p Resolution {
        self.library.resolution
    }

    pub(crate) fn constants(&self, member: MemberId) -> &Constants {
        self.constants[member.0].get_or_init(|| Constants::of(&self.library, member, false))
    }

    pub fn check_original(&self, member: MemberId) -> OriginalRuns {
        let pool = self.kill_pool(member);
        let failure = pool
            .failure
            .as_ref()
            .map(|(input, failure)| self.killed_by([member; 2], input, failure));
        OriginalRuns {
            satisfying_inputs: pool.satisfying,
            passing_inputs: pool.cases.len(),
            unknown_reason: (pool.cases.is_empty() && failure.is_none()).then(|| pool.reason()),
            failure,
            nondeterministic: pool.cases.iter().any(|case| case.chose),
        }
    }

    /// The members whose proofs a patch can break. Callers see a method's contract only, but
    /// whoever uses a function sees its body.
    fn entries(&self, patch: &[Code]) -> Vec<MemberId> {
        let mut entries: Vec<MemberId> = patch.iter().filter_map(|code| code.member).collect();
        let functions: Vec<MemberId> =
            patch.iter().filter(|it| !it.is_method).filter_map(|it| it.member).collect();
        let users = self.resolution().dependencies(self.program()).with_users(&functions);
        let is_new = |id: &MemberId| {
            !entries.contains(id) && self.program().member(*id).kind != MemberKind::Field
        };
        let users: Vec<MemberId> = users.into_iter().filter(is_new).take(MAX_ENTRIES).collect();
        entries.extend(users);
        entries
    }
}
