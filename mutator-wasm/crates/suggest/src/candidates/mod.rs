//! Candidate postconditions, the most natural first. Runs decide which of them are true.

mod converse;
mod functions;
mod lists;
mod scalars;
mod terms;

use mutator_execution::Runner;
use mutator_syntax::ast::MemberId;
use std::collections::HashSet;
use terms::Scope;

const MAX_CANDIDATES: usize = 600;

pub fn for_member(runner: &Runner, member: MemberId) -> Vec<String> {
    let scope = Scope::of(runner, member);
    let mut found = converse::of_postconditions(runner, member);
    for output in &scope.outputs {
        found.extend(output.old.iter().map(|old| format!("{} == {}", output.text, old.text)));
        found.extend(functions::about(runner, member, &scope, output));
        found.extend(scope.alike(output).map(|input| format!("{} == {}", output.text, input.text)));
        found.extend(scalars::about(runner, &scope, output));
        found.extend(lists::about(&scope, output));
    }
    let mut seen = HashSet::new();
    found.retain(|candidate| seen.insert(candidate.clone()));
    found.truncate(MAX_CANDIDATES);
    found
}
