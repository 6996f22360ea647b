//! A gap as a sentence.

use super::Gap;
use mutator_execution::Evidence;
use mutator_model::{Values, Witness};
use mutator_syntax::Program;
use mutator_syntax::ast::{ClauseKind, ExprKind, Member, clause_exprs};

/// Longer values are cut short in a sentence. The witness has them whole.
const MAX_SHOWN: usize = 120;

/// Where the outcomes differ, and whether that is only in results.
fn outcomes(member: &Member, witness: &Witness) -> ([String; 2], bool) {
    let Witness { original, mutant, .. } = witness;
    let sides = [apart(original, mutant), apart(mutant, original)];
    let is_result = |name: &str| {
        member.is_function() || member.results.iter().any(|result| result.name.text == name)
    };
    let are_results = sides.iter().flatten().all(|(name, _)| is_result(name));
    let is_only_result = are_results && member.results.len() <= 1;
    let shown = |side: Vec<(&String, &String)>| match side[..] {
        [(_, value)] if is_only_result => shortened(value),
        _ => assignments(side),
    };
    (sides.map(shown), are_results)
}

/// The witness, and what else is known of the gap.
pub(crate) fn message(program: &Program, gap: &Gap) -> String {
    let Evidence { member, witness, is_of_code, always, .. } = &gap.evidence;
    let member = program.member(*member);
    let ([first, second], are_results) = outcomes(member, witness);
    let opening = match witness.inputs.is_empty() {
        true => "Your".to_owned(),
        false => format!("For `{}` your", assignments(&witness.inputs)),
    };
    let verb = if are_results { "returns" } else { "ends with" };
    let mut message = match (is_of_code, are_results) {
        (true, _) => {
            format!("{opening} code {verb} `{first}`, but your spec also accepts `{second}`.")
        }
        (false, true) => format!("{opening} spec accepts both `{first}` and `{second}`."),
        (false, false) => {
            format!("{opening} spec accepts ending with `{first}`, and also with `{second}`.")
        }
    };
    let is_shown = |part: &String| {
        let sides =
            [apart(&witness.original, &witness.mutant), apart(&witness.mutant, &witness.original)];
        let rests = sides.iter().flatten().filter_map(|(name, _)| name.strip_prefix(part.as_str()));
        rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    let others: Vec<String> = gap.parts.iter().filter(|part| !is_shown(part)).cloned().collect();
    if !others.is_empty() {
        message += &format!(" It leaves {} open too.", names(&others));
    }
    if let Some(results) = always {
        let changes = member.clauses.iter().any(|clause| clause.kind == ClauseKind::Modifies);
        let returned = match results.first() {
            Some((_, value)) if results.len() == 1 => format!("returns `{}`", shortened(value)),
            _ => format!("returns `{}`", assignments(results)),
        };
        let idle = match (results.is_empty(), changes) {
            (true, _) => "does nothing".to_owned(),
            (false, false) => format!("always {returned}"),
            (false, true) => format!("changes nothing and always {returned}"),
        };
        message += &format!(" Code that {idle} meets the spec on every input that was tried.");
    }
    message + &only_predicate(program, gap, member).unwrap_or_default()
}

/// Points into the predicate, where the whole postcondition is one call of it.
fn only_predicate(program: &Program, gap: &Gap, member: &Member) -> Option<String> {
    let promises: Vec<_> = clause_exprs(&member.clauses, ClauseKind::Ensures).collect();
    let [promise] = promises[..] else { return None };
    let ExprKind::Call { callee, .. } = &promise.without_parens().kind else { return None };
    let name = callee.as_name().filter(|_| !gap.is_forgotten(program))?;
    Some(format!(" All that the spec promises is in `{name}`."))
}

/// `x = 1, s = []`
pub(crate) fn assignments<'v>(
    values: impl IntoIterator<Item = (&'v String, &'v String)>,
) -> String {
    let all = values.into_iter().map(|(name, value)| format!("{name} = {}", shortened(value)));
    let mut shown: Vec<String> = Vec::new();
    for assignment in all {
        if shown.iter().map(String::len).sum::<usize>() > 2 * MAX_SHOWN {
            shown.push("…".into());
            break;
        }
        shown.push(assignment);
    }
    shown.join(", ")
}

/// The entries of one outcome that the other does not share.
fn apart<'v>(values: &'v Values, other: &Values) -> Vec<(&'v String, &'v String)> {
    values.iter().filter(|(name, value)| other.get(*name) != Some(value)).collect()
}

pub(crate) fn shortened(value: &str) -> String {
    let items = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items: Vec<&str> = items.iter().flat_map(|items| items.split(", ")).collect();
    // A long witness is mostly padding, and the two results must still be seen to differ.
    if items.len() > 12 && !items.iter().any(|item| item.contains(['[', '(', '{', '"', '\''])) {
        let usual = items[items.len() / 2];
        let others = items.iter().enumerate().filter(|(_, item)| **item != usual);
        let updates: Vec<_> = others.map(|(at, item)| format!("[{at} := {item}]")).collect();
        if updates.len() <= 3 {
            return format!("seq({}, _ => {usual}){}", items.len(), updates.concat());
        }
    }
    match value.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value.to_owned(),
    }
}

/// `` `a`, `b` and `c` ``
pub(crate) fn names(parts: &[String]) -> String {
    let quoted: Vec<String> = parts.iter().map(|part| format!("`{part}`")).collect();
    match quoted.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}
