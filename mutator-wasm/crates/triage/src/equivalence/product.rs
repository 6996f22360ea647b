//! Runs the old body and then the new one in one method, and compares their results. A loop is
//! known by its invariants, which often pin a result down where the contract does not.

use super::Change;
use mutator_model::{Edit, apply_edits};
use mutator_syntax::ast::{Block, ClauseKind, MemberKind, Var};
use mutator_syntax::tokenize;
use mutator_types::Ty;

pub(super) fn same_results(change: Change<'_>, body: &Block) -> Option<Vec<Edit>> {
    let member = change.member;
    let changes_the_heap = member.clauses.iter().any(|clause| clause.kind == ClauseKind::Modifies);
    let returns_unseen = change.program.words(body.span).any(|word| word == ":-");
    if member.kind != MemberKind::Method
        || changes_the_heap
        || returns_unseen
        || member.results.is_empty()
    {
        return None;
    }
    let names: Vec<&str> = member.results.iter().map(|result| result.name.text.as_str()).collect();
    // A `return` assigns the results even where a local hides one.
    let declared = || change.program.words(body.span).collect::<Vec<_>>();
    if declared()
        .windows(2)
        .any(|pair| matches!(pair[0], "var" | "for") && names.contains(&pair[1]))
    {
        return None;
    }
    let results = names.join(", ");
    let old = as_labeled_block(change.program.text(body.span), "original_body", &results)?;
    let new = as_labeled_block(&change.mutated(body.span)?, "mutated_body", &results)?;
    let (mut keep, mut compare) = (String::new(), String::new());
    for result in member.results.iter().filter(|result| !result.ghost) {
        let (name, value) = (&result.name.text, observed(change, result));
        keep += &format!("ghost var {name}_original := {value};\n");
        compare += &format!("assert {name}_original == {value};\n");
    }
    let forget = format!("{results} := {};", vec!["*"; names.len()].join(", "));
    Some(vec![Edit::replace(body.span, format!("{{\n{old}\n{keep}{forget}\n{new}\n{compare}}}"))])
}

/// Arrays are compared by what they hold.
fn observed(change: Change<'_>, result: &Var) -> String {
    let name = &result.name.text;
    match change.tables.ty(result.id) {
        Ty::Array { dimensions: 1, nullable: false, .. } => format!("{name}[..]"),
        _ => name.clone(),
    }
}

/// The block with each `return` turned into a jump to its end.
fn as_labeled_block(block: &str, label: &str, results: &str) -> Option<String> {
    let tokens = tokenize(block);
    let mut edits = Vec::new();
    for (at, keyword) in
        tokens.iter().enumerate().filter(|(_, token)| token.text(block) == "return")
    {
        let length = tokens[at..].iter().position(|token| token.text(block) == ";")?;
        let assign =
            if length == 1 { "{ assert true".to_owned() } else { format!("{{ {results} :=") };
        edits.push(Edit::replace(keyword.span, assign));
        edits.push(Edit::insert(tokens[at + length].span.end, format!(" break {label}; }}")));
    }
    Some(format!("label {label}: {}", apply_edits(block, &edits).ok()?))
}
