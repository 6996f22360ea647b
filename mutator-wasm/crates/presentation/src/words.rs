//! Short phrases that every front end uses. Text between backticks is Dafny.

use crate::Status;
use mutator_model::{
    Example, FileReport, Finding, FindingKind, Judgement, Mutant, Suggestion, SuggestionStatus,
    Summary, Triage, Unproved, Values, Verdict, VerifierInfo,
};

pub const SCORE: &str = "The score is killed ÷ (killed + alive). It counts only mutants: \
    equivalent ones lower it, and a gap that no mutant shows does not.";

/// Stands wherever nothing was found.
pub const READ_THE_EXAMPLES: &str = "No check can know what you meant, so read the examples.";

pub const DEFINITION_MUTANTS: &str = "mutants of its definition, outside the score";

/// "1 mutant" or "2 mutants".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Rounded down, so that only a full score reads 100%.
pub fn percent(score: f64) -> String {
    format!("{}%", (score * 1000.0 + 1e-9).floor() / 10.0)
}

/// The text with a capital letter first.
pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// The text with a full stop, unless it ends a sentence already.
pub fn sentence(text: &str) -> String {
    let text = text.trim_end();
    format!("{text}{}", if text.ends_with(['.', '?', '!']) { "" } else { "." })
}

/// "`A`", "`A` and `B`", or the first few and how many more there are.
pub fn names<'a>(names: impl IntoIterator<Item = &'a String>, most: usize) -> String {
    let mut shown: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if shown.len() > most {
        let rest = shown.split_off(most);
        shown.push(format!("{} more", rest.len()));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

pub fn score(summary: &Summary) -> String {
    summary.score.map_or("no score".to_owned(), |score| format!("score {}", percent(score)))
}

/// Such as "40 killed, 4 alive (3 weak, 1 equivalent)".
pub fn tally(summary: &Summary) -> String {
    let listed = |parts: &[(usize, &str)]| {
        let present = parts.iter().filter(|(number, _)| *number > 0);
        present.map(|(number, what)| format!("{number} {what}")).collect::<Vec<_>>().join(", ")
    };
    let with = |what: Status, parts: &[(usize, &str)]| match listed(parts) {
        details if details.is_empty() => what.label().to_owned(),
        details => format!("{} ({details})", what.label()),
    };
    let survivors = [
        (summary.weak, Triage::Weak.name()),
        (summary.unspecified, Triage::Unspecified.name()),
        (summary.equivalent, Triage::Equivalent.name()),
        (summary.undecided, Triage::Undecided.name()),
    ];
    listed(&[
        (summary.killed, &with(Status::Killed, &[(summary.masked, "masked")])),
        (summary.alive, &with(Status::Alive, &survivors)),
        (summary.invalid, Status::Invalid.label()),
        (summary.timeout, Status::Timeout.label()),
        (summary.error, Status::Error.label()),
        (summary.unjudged, Status::Unjudged.label()),
    ])
}

/// What became of a mutant, such as "killed, by the postcondition on line 3".
pub fn outcome(judgement: Option<&Judgement>) -> String {
    let Some(judgement) = judgement else { return Status::Unjudged.label().to_owned() };
    let mut told = Status::of(judgement).label().to_owned();
    if let Some(by) = judgement.killed_by.as_ref().filter(|_| judgement.verdict == Verdict::Killed)
    {
        told += &format!(", by the {} on line {}", by.kind.noun(), by.line);
        told.extend(by.path.as_ref().map(|path| format!(" of {path}")));
    }
    told.extend(judgement.reason.as_ref().map(|reason| format!("; {reason}")));
    told
}

/// What a finding adds to its message: whose proofs it bears on, and whether Dafny proved it.
pub(crate) fn evidence(finding: &Finding) -> Option<String> {
    let mut others: Vec<_> = finding.affects.iter().filter(|it| **it != finding.member).collect();
    if others.first().is_some_and(|name| finding.message.contains(&format!("`{name}`"))) {
        others.clear();
    }
    let affects = match others.len() {
        0 => None,
        1 => Some(format!("The proof of {} rests on it.", names(others, 1))),
        _ => Some(format!("The proofs of {} rest on it.", names(others, 8))),
    };
    let proved = finding.proved.then(|| "Dafny proved this finding.".to_owned());
    let sentences: Vec<String> = affects.into_iter().chain(proved).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// The heading of a suggestion.
pub const fn repair_title(suggestion: &Suggestion) -> &'static str {
    match suggestion.status {
        SuggestionStatus::Proved => "Repair, proved by Dafny",
        SuggestionStatus::Unproved => "Suggestion, not proved",
    }
}

/// What is known of a suggestion, and what to check. Results of the first release have no message.
pub fn suggestion(suggestion: &Suggestion) -> &str {
    match suggestion.status {
        _ if !suggestion.message.is_empty() => &suggestion.message,
        SuggestionStatus::Proved => "Check that it says what you meant.",
        SuggestionStatus::Unproved => {
            "Check that it says what you meant. Dafny may need an invariant or a lemma to prove it."
        }
    }
}

/// Such as "x = 1, s = []".
pub fn assignments(values: &Values) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// Such as "For `x = 1` it accepts `y = 2`, and rejects `y = 1` and `y = 3`."
pub fn example(example: &Example) -> String {
    let inputs = assignments(&example.inputs);
    let told = |verb: &str, results: &[Values]| {
        let results: Vec<String> = results.iter().map(assignments).collect();
        (!results.is_empty()).then(|| format!("{verb} {}", names(&results, usize::MAX)))
    };
    if let Some((call, value)) = value_of(example) {
        let subject = if inputs.is_empty() { String::new() } else { format!("For `{inputs}`, ") };
        return format!("{subject}`{call}` is {value}.");
    }
    let subject = if inputs.is_empty() { "It".to_owned() } else { format!("For `{inputs}` it") };
    if let Some(sentences) = by_differences(example) {
        return format!("{subject} {sentences}");
    }
    let accepts = if example.accepts.len() == 2 { "accepts both" } else { "accepts" };
    let parts = [told(accepts, &example.accepts), told("rejects", &example.rejects)];
    format!("{subject} {}.", parts.into_iter().flatten().collect::<Vec<_>>().join(", and "))
}

/// Long outcomes are hard to tell apart, so only the first is given whole.
fn by_differences(example: &Example) -> Option<String> {
    let (first, others) = example.accepts.split_first().filter(|(first, _)| first.len() > 2)?;
    let changes = |outcomes: &[Values]| {
        let change = |outcome: &Values| {
            let differing = outcome.iter().filter(|(name, value)| first.get(*name) != Some(value));
            let differing: Values = differing.map(|(a, b)| (a.clone(), b.clone())).collect();
            let is_comparable = outcome.keys().eq(first.keys()) && !differing.is_empty();
            is_comparable.then(|| format!("with `{}`", assignments(&differing)))
        };
        Some(outcomes.iter().map(change).collect::<Option<Vec<_>>>()?.join(" or "))
    };
    let rest = match (&*changes(others)?, &*changes(&example.rejects)?) {
        ("", "") => String::new(),
        (also, "") => format!(" It also accepts that {also}."),
        ("", not) => format!(" It rejects that {not}."),
        (also, not) => format!(" It also accepts that {also}, but not {not}."),
    };
    Some(format!("accepts `{}`.{rest}", assignments(first)))
}

/// The example of a predicate is a call with its value.
pub fn value_of(example: &Example) -> Option<(&String, &String)> {
    match (&*example.accepts, &*example.rejects) {
        ([only], []) if only.len() == 1 => only.first().filter(|(name, _)| name.ends_with(')')),
        _ => None,
    }
}

/// What a function's `ensures` and lemmas leave open: a sentence for each mutant of its definition
/// that they accept although it gives another value, unless a finding tells of it.
pub fn left_open<'a>(report: &'a FileReport, member: &'a str) -> impl Iterator<Item = String> {
    let is_told = |id| report.findings.iter().any(|finding| finding.mutants.contains(id));
    let told = move |mutant: &'a Mutant| {
        let judgement = mutant.judgement.as_ref().filter(|it| it.verdict == Verdict::Alive)?;
        let witness = judgement.witness.as_ref().filter(|_| !is_told(&mutant.id))?;
        let [inputs, original, changed] =
            [&witness.inputs, &witness.original, &witness.mutant].map(assignments);
        let inputs = if inputs.is_empty() { inputs } else { format!("for `{inputs}` ") };
        Some(format!(
            "Every proof still holds after a change on line {} ({}), which {inputs}gives \
             `{changed}` and not `{original}`.",
            mutant.line, mutant.description
        ))
    };
    report.definition_mutants.iter().filter(move |mutant| mutant.member == member).filter_map(told)
}

/// What the program takes on trust, by line, but for what a finding has already shown to be false.
/// The phrases have no full stop, so that the line can follow.
pub fn unproved(report: &FileReport) -> impl Iterator<Item = (String, usize)> {
    let is_told = move |place: &Unproved| {
        let refuted = report.findings.iter().filter(|it| it.kind == FindingKind::FalseAssumption);
        let is_whole_member = !matches!(&*place.construct, "assume" | "decreases *");
        let mut own = refuted.filter(|finding| finding.member == place.member);
        own.any(|finding| is_whole_member || finding.line == place.line)
    };
    let told = move |Unproved { construct, member, line }: &Unproved| {
        let name = if member.is_empty() { "the program".to_owned() } else { format!("`{member}`") };
        let is_inside = report.member(member).is_some_and(|it| it.line != *line);
        let phrase = match &**construct {
            "no body" if is_inside => {
                format!("A statement in {name} has no body, and is not proved")
            }
            "no body" => format!("{name} has no body, so Dafny takes its contract on trust"),
            "decreases *" => format!("Dafny does not prove that {name} ends"),
            "{:only}" => format!("`{{:only}}` in {name} makes Dafny skip other proofs"),
            "assume" => format!("An `assume` in {name} is taken on trust"),
            _ => format!("`{construct}` in {name} makes Dafny take something on trust"),
        };
        (phrase, *line)
    };
    // `{:axiom}` only marks the `assume` or the missing body beside it.
    let lines = report.unproved.chunk_by(|a, b| a.line == b.line && a.member == b.member);
    let places =
        lines.map(|all| all.iter().find(|it| it.construct != "{:axiom}").unwrap_or(&all[0]));
    places.filter(move |place| !is_told(place)).map(told)
}

pub fn verifier_name(verifier: &VerifierInfo) -> String {
    format!("Dafny {}", verifier.version.split('+').next().unwrap_or_default())
}

pub fn verifier(verifier: &VerifierInfo) -> String {
    let unsaid = verifier.fallback.then_some("It is a fallback, so Dafny 4 may differ.");
    let caveat = verifier.caveat.as_deref().or(unsaid).map(|caveat| format!(" {caveat}"));
    format!("Verifier: {}.{}", verifier_name(verifier), caveat.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn only_a_full_score_reads_as_one() {
        assert_eq!([0.9999, 1.0, 0.29, 0.0].map(percent), ["99.9%", "100%", "29%", "0%"]);
    }

    #[test]
    fn a_long_list_of_names_is_cut() {
        let all = ["A", "B", "C"].map(String::from);
        assert_eq!([1, 3].map(|most| names(&all, most)), ["`A` and 2 more", "`A`, `B` and `C`"]);
    }

    #[test]
    fn an_example_is_a_sentence() {
        let told = |inputs, accepts, rejects| {
            let fields = json!({ "inputs": inputs, "accepts": accepts, "rejects": rejects });
            example(&serde_json::from_value(fields).unwrap())
        };
        assert_eq!(
            told(json!({ "x": "1" }), json!([{ "y": "2" }]), json!([{ "y": "1" }, { "y": "3" }])),
            "For `x = 1` it accepts `y = 2`, and rejects `y = 1` and `y = 3`."
        );
        assert_eq!(told(json!({}), json!([{ "y": "2" }]), json!([])), "It accepts `y = 2`.");
        let state = |a, b| json!({ "a": a, "b": b, "c": "0" });
        assert_eq!(
            told(json!({}), json!([state("0", "0"), state("0", "1")]), json!([state("1", "0")])),
            "It accepts `a = 0, b = 0, c = 0`. It also accepts that with `b = 1`, but not with `a = 1`."
        );
        let value = told(json!({ "s": "[]" }), json!([{ "P(s)": "true" }]), json!([]));
        assert_eq!(value, "For `s = []`, `P(s)` is true.");
    }
}
