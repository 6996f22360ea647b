//! Which way of running Dafny 4 is the quickest for a request.

use crate::Request;

/// A server takes 0.8 s longer than `dafny verify` over its first document, and saves 1.3 s on
/// each later one. Most small programs need no more runs than this.
const RUNS_BEFORE_SERVER: usize = 3;
/// With this many proofs in one request, more requests are sure to follow.
const MANY_PROOFS: usize = 48;
/// Fewer proofs do not make up for the start of a second Z3.
const PROOFS_FOR_TWO_CORES: usize = 8;

/// `earlier_runs` of `dafny verify` have had the same options.
pub fn is_worth_a_server(request: &Request, earlier_runs: usize) -> bool {
    earlier_runs >= RUNS_BEFORE_SERVER || request.targets.len() >= MANY_PROOFS
}

/// For a `dafny verify` beside which a slot is free.
pub fn is_worth_two_cores(request: &Request) -> bool {
    !request.fresh_process && request.targets.len() >= PROOFS_FOR_TWO_CORES
}
