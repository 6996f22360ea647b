//! A mutant's members are read once.

use crate::resolved;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::MemberId;
use std::sync::Arc;

#[test]
fn only_the_edited_member_is_read_and_the_reading_is_shared() {
    let source = "const a := 1 const b: int := 2";
    let (program, resolution) = resolved(source);
    let edits = [Edit::replace(Span::new(source.len() - 1, source.len()), "true")];
    let first = resolution.mutated(&program, &edits).unwrap();
    assert_eq!((first.len(), first[0].id, first[0].tables.errors().len()), (1, MemberId(1), 1));
    assert!(Arc::ptr_eq(&first, &resolution.mutated(&program, &edits).unwrap()));
}
