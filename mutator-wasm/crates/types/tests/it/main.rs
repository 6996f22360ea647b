mod dependencies;
mod errors;
mod exports;
mod inference;
mod mutated;

use mutator_syntax::Program;
use mutator_types::Resolution;

fn resolved(source: &str) -> (Program, Resolution) {
    let program = mutator_syntax::parse(source);
    assert_eq!(program.diagnostics, [], "{source}");
    let resolution = mutator_types::resolve(&program);
    (program, resolution)
}

fn errors(source: &str) -> Vec<String> {
    let (program, resolution) = resolved(source);
    let all = program.member_ids().flat_map(|id| resolution.member(id).errors());
    all.map(|error| error.message.clone()).collect()
}
