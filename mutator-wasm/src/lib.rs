//! The engine as the page's Web Worker calls it: text in, plain data out.

mod bindings;

use mutator_messages::{Listing, Operator};
use mutator_model::ListOptions;
use mutator_operators::{ListError, OperatorInfo};

/// Every mutant of a program, with what the page shows beside them.
pub fn list(source: &str) -> Result<Listing, ListError> {
    let program = mutator_syntax::parse(source);
    let resolution = mutator_types::resolve(&program);
    let file = mutator_operators::list(&program, &resolution, &ListOptions::default())?;
    let describe = |info: &OperatorInfo| Operator {
        code: info.code.to_owned(),
        name: info.name.to_owned(),
        lesson: info.lesson.to_owned(),
    };
    let operators = mutator_operators::catalogue().iter().map(describe).collect();
    Ok(Listing { file, signatures: Vec::new(), operators })
}
