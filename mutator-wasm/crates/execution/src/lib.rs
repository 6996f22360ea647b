//! Runs Dafny programs and their specifications, to kill mutants and find witnesses.
//!
//! Nothing here is a proof that a mutant is alive or equivalent: a run can only show that
//! something is false, or that two results differ. What it cannot evaluate is unknown.

mod audit;
mod code;
mod explore;
mod inputs;
mod library;
mod lower;
mod machine;
mod observe;
mod options;
mod runner;
mod show;
mod trust;
mod value;

pub use audit::{Refutation, Relaxed, Sight, Sightings, Trial};
pub use explore::{Contract, FreePart, Scope, Step};
pub use inputs::Input;
pub use observe::{
    BrokenCheck, Detours, Ending, Expressions, LoopScope, Observed, Site, State, Trace, Visit,
    loops,
};
pub use options::Options;
pub use runner::{DafnyCheck, Evidence, Fields, Kill, OriginalRuns, Outcome, Runner, Search};
pub use show::type_text;
