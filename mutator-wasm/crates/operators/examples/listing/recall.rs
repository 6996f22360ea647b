//! How many of another tool's mutants are ours too: the same tokens, parentheses aside.

use crate::Listed;
use mutator_model::{Edit, apply_edits};
use mutator_operators::{EditChecker, RefusedEdits};
use mutator_syntax::ast::{ExprKind, StmtKind};
use mutator_syntax::tokenize;
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::Target;
use std::collections::{BTreeMap, HashSet};
use std::error::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

type Theirs = (String, Vec<Edit>);

/// `verdicts` has one JSON object to a line, with `program`, `operator` and `edits`.
pub fn measure(folder: &Path, verdicts: &Path) -> Result<(), Box<dyn Error>> {
    let (mut found, mut left_out, mut missed) =
        (0, BTreeMap::new(), BTreeMap::<String, Vec<String>>::new());
    for (name, theirs) in by_program(verdicts)? {
        let listed = crate::list(&crate::read(&folder.join(format!("{name}.dfy")))?)?;
        let (program, source) = (&listed.program, &listed.program.files[0].text);
        let checker = EditChecker::new(program, &listed.resolution);
        let ours: HashSet<_> =
            listed.report.mutants.iter().map(|mutant| tokens(source, &mutant.edits)).collect();
        for (operator, edits) in theirs {
            if operator != "MAP" && ours.contains(&tokens(source, &edits)) {
                found += 1;
            } else if let Some(reason) = exclusion(&listed, &checker, &operator, &edits) {
                *left_out.entry(reason).or_insert(0) += 1;
            } else {
                let change = checker
                    .check(&operator, &edits)
                    .map_or_else(|error| error.to_string(), |it| it.description);
                missed
                    .entry(operator)
                    .or_default()
                    .push(format!("{name}:{} {change}", program.line(edits[0].start)));
            }
        }
    }
    let total = found + missed.values().map(Vec::len).sum::<usize>();
    println!(
        "recall: {found} of {total}, {:.1}%; left out: {left_out:?}",
        100.0 * found as f64 / total as f64
    );
    for (operator, misses) in missed {
        println!("missed {} {operator}:", misses.len());
        misses.iter().for_each(|miss| println!("  {miss}"));
    }
    Ok(())
}

fn by_program(verdicts: &Path) -> Result<BTreeMap<String, Vec<Theirs>>, Box<dyn Error>> {
    let mut programs: BTreeMap<String, Vec<Theirs>> = BTreeMap::new();
    for line in std::fs::read_to_string(verdicts)?.lines() {
        let record: serde_json::Value = serde_json::from_str(line)?;
        let text = |field: &str| {
            record[field].as_str().map(str::to_owned).ok_or(format!("no `{field}` in {line}"))
        };
        let edits = serde_json::from_value(record["edits"].clone())?;
        programs.entry(text("program")?).or_default().push((text("operator")?, edits));
    }
    Ok(programs)
}

fn tokens(source: &str, edits: &[Edit]) -> Option<u64> {
    let text = apply_edits(source, edits).ok()?;
    let mut hasher = DefaultHasher::new();
    let words = tokenize(&text).into_iter().map(|token| token.text(&text));
    words.filter(|word| !matches!(*word, "(" | ")")).for_each(|word| word.hash(&mut hasher));
    Some(hasher.finish())
}

/// Why a mutant does not count: it is MAP, or it changes what is never mutated.
fn exclusion(
    listed: &Listed,
    checker: &EditChecker<'_>,
    operator: &str,
    edits: &[Edit],
) -> Option<&'static str> {
    match checker.check(operator, edits) {
        _ if operator == "MAP" => Some("MAP"),
        _ if edits.iter().any(|edit| is_in_lemma_call(listed, edit)) => Some("lemma call"),
        Err(RefusedEdits::NotMutable { .. }) => Some("ghost member or spec helper"),
        Err(RefusedEdits::ChangesSpecification { .. }) => Some("specification or ghost statement"),
        _ => None,
    }
}

fn is_in_lemma_call(Listed { program, resolution, .. }: &Listed, edit: &Edit) -> bool {
    let Some(id) = program.member_edited(edit) else { return false };
    let mut found = false;
    walk_member(program.member(id), |node| {
        if let Node::Stmt(stmt) = node
            && let StmtKind::Call { call, .. } = &stmt.kind
            && let (ExprKind::Call { .. }, Some(Target::Member(callee))) =
                (&call.kind, resolution.member(id).target(call.id))
        {
            found |= program.member(callee).ghost && stmt.span.covers(edit.span());
        }
        true
    });
    found
}
