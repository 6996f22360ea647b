//! Each test is the shortest Dafny that makes its point. `«old|new»` marks a mutation.

mod answers;
mod explore;
mod implicit;
mod inputs;
mod kills;
mod limits;
mod refinement;
mod semantics;
mod soundness;
mod witnesses;

use mutator_execution::{Options, OriginalRuns, Runner};
use mutator_model::{Edit, Values};
use mutator_syntax::ast::MemberId;

/// Gives `action` a runner for the original, and the marked edits.
fn with_options<T>(
    marked: &str,
    options: Options,
    action: impl FnOnce(&Runner, &[Edit]) -> T,
) -> T {
    let (mut source, mut edits) = (String::new(), Vec::new());
    for (position, piece) in marked.split(['«', '»']).enumerate() {
        let (old, new) =
            if position % 2 == 1 { piece.split_once('|').unwrap() } else { (piece, piece) };
        if old != new {
            edits.push(Edit {
                start: source.len(),
                end: source.len() + old.len(),
                text: new.into(),
            });
        }
        source += old;
    }
    let program = mutator_syntax::parse(&source);
    assert_eq!(program.diagnostics, [], "{source}");
    let resolution = mutator_types::resolve(&program);
    for id in program.member_ids() {
        assert_eq!(resolution.member(id).errors(), [], "{source}");
    }
    action(&Runner::new(&program, &resolution, options), &edits)
}

fn with<T>(marked: &str, action: impl FnOnce(&Runner, &[Edit]) -> T) -> T {
    with_options(marked, Options::default(), action)
}

fn last_member(runner: &Runner) -> MemberId {
    runner.program().member_ids().last().unwrap()
}

fn runs_of_last(source: &str) -> OriginalRuns {
    with(source, |runner, _| runner.check_original(last_member(runner)))
}

fn shown(values: &Values) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}
