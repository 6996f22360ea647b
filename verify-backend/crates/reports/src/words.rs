//! Wording that only the report files and the terminal need.

use crate::{Concern, Header, Rule, Totals};
use indexmap::IndexMap;
use mutator_presentation::words::{self, count, names};
use std::borrow::Cow;

/// The text with everything that could drive a terminal, reorder a line or pass for a space spelled out.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let is_harmful = |c: char| {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_unseen = matches!(c, '\u{a0}' | '\u{200b}' | '\u{feff}');
        reorders || is_unseen || (c.is_control() && !matches!(c, '\n' | '\t'))
    };
    if !text.contains(is_harmful) {
        return Cow::Borrowed(text);
    }
    let spelled = |c: char| if is_harmful(c) { c.escape_unicode().to_string() } else { c.into() };
    Cow::Owned(text.replace("\r\n", "\n").chars().map(spelled).collect())
}

pub(crate) fn verifier(header: &Header) -> String {
    match &header.verifier {
        None if header.listing => "The mutants were listed, and not verified.".to_owned(),
        None => "No verifier was available.".to_owned(),
        Some(info) => words::verifier(info),
    }
}

/// Such as "weak spec (2), dead clause (1)".
pub(crate) fn kinds<'a>(concerns: impl IntoIterator<Item = &'a Concern>) -> String {
    counted(concerns.into_iter().map(|concern| (&concern.rule, 1)))
}

pub(crate) fn counted<'a>(rules: impl IntoIterator<Item = (&'a Rule, usize)>) -> String {
    let mut counts: IndexMap<&str, usize> = IndexMap::new();
    rules.into_iter().for_each(|(rule, more)| *counts.entry(&rule.title).or_default() += more);
    let listed = counts.iter().map(|(title, number)| format!("{title} ({number})"));
    listed.collect::<Vec<_>>().join(", ")
}

/// What a whole run came to, in a sentence, and whether that is good news.
pub(crate) fn conclusion(header: &Header, totals: &Totals) -> (String, bool) {
    let open = totals.rules();
    let shown = open.iter().filter(|(rule, _)| header.shows(rule));
    match counted(shown.map(|(rule, number)| (rule, *number))) {
        open if !open.is_empty() => (format!("To look at: {open}."), false),
        _ if totals.is_incomplete() => ("No findings so far.".into(), false),
        _ if !totals.has_judged() => ("Nothing was judged.".into(), false),
        _ if totals.accepted > 0 => ("No new findings.".into(), true),
        _ => ("No findings.".into(), true),
    }
}

/// The mutants' verdicts and their score, which never stands as an all-clear beside a finding.
pub(crate) fn mutants(header: &Header, totals: &Totals) -> String {
    let size = format!("{} in {}", count(totals.mutants(), "mutant"), count(totals.files, "file"));
    if header.listing || totals.mutants() == 0 {
        return size;
    }
    let has_concerns = totals.accepted > 0 || totals.rules().iter().any(|it| header.shows(&it.0));
    let caveat = match totals.summary.score {
        Some(_) if has_concerns => ", which counts only mutants and clears nothing above",
        _ => "",
    };
    format!("{size}: {}; {}{caveat}", words::tally(&totals.summary), words::score(&totals.summary))
}

/// Why the results are incomplete, and what was left.
pub(crate) fn unfinished(totals: &Totals) -> Option<String> {
    let cause = match (totals.interrupted, totals.out_of_time) {
        (true, _) => "Interrupted",
        (_, true) => "Out of time",
        _ => return None,
    };
    let some = |number: usize, text: String| (number > 0).then_some(text);
    let (unjudged, members) = (totals.summary.unjudged, &totals.unfinished);
    let left = [
        some(members.len(), format!("work on {}", names(members, 5))),
        some(unjudged, format!("{} not judged", count(unjudged, "mutant"))),
        some(totals.not_started, format!("{} not started", count(totals.not_started, "program"))),
    ];
    let left: Vec<String> = left.into_iter().flatten().collect();
    let left = if left.is_empty() { String::new() } else { format!(" Left: {}.", left.join("; ")) };
    Some(format!("{cause}: these results are incomplete.{left}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_are_spelled_out() {
        assert_eq!(harmless("é\x1b[2J\r\u{9b}\u{202e}\r\n"), "é\\u{1b}[2J\\u{d}\\u{9b}\\u{202e}\n");
    }
}
