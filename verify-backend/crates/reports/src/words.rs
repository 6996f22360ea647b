//! Wording that the formats share.

use crate::Header;
use mutator_model::{
    Assessment, Judgement, MemberReport, MemberStatus, Suggestion, SuggestionStatus, Summary,
    Verdict,
};
use std::borrow::Cow;

/// "1 mutant" or "2 mutants".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Rounded down, so that only a full score reads 100%.
pub fn percent(score: f64) -> String {
    format!("{}%", (score * 1000.0 + 1e-9).floor() / 10.0)
}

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

pub(crate) fn score(summary: &Summary) -> String {
    summary.score.map_or("no score".to_owned(), |score| format!("score {}", percent(score)))
}

/// Such as "40 killed, 4 alive (3 weak, 1 equivalent)".
pub(crate) fn tally(summary: &Summary) -> String {
    let listed = |parts: &[(usize, &str)]| {
        let present = parts.iter().filter(|(number, _)| *number > 0);
        present.map(|(number, what)| format!("{number} {what}")).collect::<Vec<_>>().join(", ")
    };
    let with = |what: &str, parts: &[(usize, &str)]| match listed(parts) {
        details if details.is_empty() => what.to_owned(),
        details => format!("{what} ({details})"),
    };
    let survivors = [
        (summary.weak, "weak"),
        (summary.unspecified, "unspecified"),
        (summary.equivalent, "equivalent"),
        (summary.undecided, "undecided"),
    ];
    listed(&[
        (summary.killed, &with("killed", &[(summary.masked, "masked")])),
        (summary.alive, &with("alive", &survivors)),
        (summary.invalid, "invalid"),
        (summary.timeout, "timeout"),
        (summary.error, "error"),
        (summary.unjudged, "not judged"),
    ])
}

pub(crate) fn standing(member: &MemberReport) -> &'static str {
    match (member.status, member.assessment) {
        (Some(MemberStatus::Failed), _) => "does not verify",
        (Some(MemberStatus::NotChecked), _) => "not checked",
        (_, Some(Assessment::Complete)) => "spec proved complete",
        (_, Some(Assessment::NoGapFound)) => "no gap found",
        (_, Some(Assessment::Weak)) => "weak spec",
        (_, Some(Assessment::Unspecified)) => "no spec",
        (_, Some(Assessment::Vacuous)) => "vacuous contract",
        (_, Some(Assessment::Undecided)) => "undecided",
        (_, None) => "not assessed",
    }
}

/// What became of a mutant, such as "killed by the postcondition on line 3".
pub(crate) fn outcome(judgement: Option<&Judgement>) -> String {
    let Some(judgement) = judgement else { return "not judged".to_owned() };
    let mut told = judgement.verdict.name().to_owned();
    if let Some(killer) =
        judgement.killed_by.as_ref().filter(|_| judgement.verdict == Verdict::Killed)
    {
        told += &format!(" by the {} on line {}", killer.kind.noun(), killer.line);
        told.extend(killer.path.as_ref().map(|path| format!(" of {path}")));
    }
    told.extend(judgement.triage.map(|triage| format!(", {}", triage.name())));
    told.extend(judgement.masked.then_some(", masked"));
    told.extend(judgement.reason.as_ref().map(|reason| format!(": {reason}")));
    told
}

pub(crate) fn standing_of_suggestion(suggestion: &Suggestion) -> String {
    let proof = match suggestion.status {
        SuggestionStatus::Proved => "Dafny proves it as the code stands",
        SuggestionStatus::Unproved => {
            "not proved: it held on every input tried, and may need a stronger invariant"
        }
    };
    format!("rules out {}; {proof}", count(suggestion.removes, "mutant"))
}

pub(crate) fn verifier(header: &Header) -> String {
    match &header.verifier {
        None if header.listing => "The mutants were listed, and not verified.".to_owned(),
        None => "No verifier was available.".to_owned(),
        Some(info) if info.fallback => format!(
            "Verifier: {} {}, a fallback that checks a translation of the program. Dafny 4 may \
             differ; `dafny-mutants doctor --install` fetches it.",
            info.name, info.version
        ),
        Some(info) => format!("Verifier: {} {}.", info.name, info.version),
    }
}

pub(crate) const INTERRUPTED: &str = "Interrupted: these results are incomplete.";

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_full_score_reads_as_one() {
        assert_eq!([0.9999, 1.0, 0.29, 0.0].map(percent), ["99.9%", "100%", "29%", "0%"]);
    }

    #[test]
    fn escape_sequences_are_spelled_out() {
        assert_eq!(harmless("é\x1b[2J\r\u{9b}\u{202e}\r\n"), "é\\u{1b}[2J\\u{d}\\u{9b}\\u{202e}\n");
    }
}
