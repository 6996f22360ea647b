//! Runs the old body and then the new one in one method, and compares their results. A loop is
//! known by its invariants, which often pin a result down where the contract does not.

use super::{Change, words};
use mutator_model::{Edit, apply_edits};
use mutator_syntax::ast::{Block, ClauseKind, ExprKind, Guard, MemberKind, Stmt, StmtKind, Var};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{parse, tokenize};
use mutator_types::Ty;

pub(super) fn same_results(change: Change<'_>, body: &Block) -> Option<Vec<Edit>> {
    let old = original_where_it_matters(change, body)
        .unwrap_or_else(|| change.program.text(body.span).to_owned());
    product(change, body, &old, &change.mutated(body.span)?)
}

/// For a changed shortcut such as `if n == 0 { return 0; }`: where that makes a difference no
/// loop runs at all, so no invariant has to be strong enough.
pub(super) fn same_results_without_loops(change: Change<'_>, body: &Block) -> Option<Vec<Edit>> {
    let old = without_loops(&original_where_it_matters(change, body)?)?;
    product(change, body, &old, &without_loops(&change.mutated(body.span)?)?)
}

/// If only the guard of one of the body's own `if`s changes, runs on which it keeps its value
/// are the same. This is the original, cut down to the other runs.
fn original_where_it_matters(change: Change<'_>, body: &Block) -> Option<String> {
    let stmt = body.stmts.iter().find(|stmt| change.lies_in(stmt.span))?;
    let StmtKind::If { guard: Guard::Expr(guard), otherwise, .. } = &stmt.kind else { return None };
    let new_guard = match change.mutated(stmt.span)? {
        _ if guard.kind == ExprKind::Wildcard => return None,
        _ if change.lies_in(guard.span) => change.mutated(guard.span)?,
        rest if otherwise.is_none() && words(&rest).is_empty() => "false".to_owned(),
        _ => return None,
    };
    let differs =
        format!("assume {{:axiom}} ({}) != ({new_guard}); ", change.program.text(guard.span));
    apply_edits(
        change.program.text(body.span),
        &[Edit::insert(stmt.span.start - body.span.start, differs)],
    )
    .ok()
}

/// The block with each loop turned into the claim that it is not entered. `None` without a loop.
fn without_loops(block: &str) -> Option<String> {
    const HEADING: &str = "method M() ";
    let program = parse(&format!("{HEADING}{block}"));
    let mut edits = Vec::new();
    walk_member(program.members.first()?, |node| {
        let Node::Stmt(Stmt { kind, span }) = node else { return false };
        let claim = match kind {
            StmtKind::While { guard, .. } => format!("!({})", program.text(guard.span)),
            StmtKind::For(each) => {
                format!("({}) == ({})", program.text(each.start.span), program.text(each.end.span))
            }
            _ => return true,
        };
        edits.push(Edit::replace(*span, format!("assert {claim};")).relative_to(HEADING.len()));
        false
    });
    apply_edits(block, &edits).ok().filter(|_| !edits.is_empty())
}

fn product(change: Change<'_>, body: &Block, old: &str, new: &str) -> Option<Vec<Edit>> {
    let member = change.member;
    let changes_the_heap = member.clauses.iter().any(|clause| clause.kind == ClauseKind::Modifies);
    let returns_unseen = words(old).contains(&":-");
    if member.kind != MemberKind::Method
        || changes_the_heap
        || returns_unseen
        || member.results.is_empty()
    {
        return None;
    }
    let names: Vec<&str> = member.results.iter().map(|result| result.name.text.as_str()).collect();
    // A `return` assigns the results even where a local hides one.
    if words(old)
        .windows(2)
        .any(|pair| matches!(pair[0], "var" | "for") && names.contains(&pair[1]))
    {
        return None;
    }
    let results = names.join(", ");
    let old = as_labeled_block(old, "original_body", &results)?;
    let new = as_labeled_block(new, "mutated_body", &results)?;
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
