//! What Dafny says besides verdicts: warnings and counterexamples.

use crate::Message;
use crate::submission::Submission;

/// A batch marks members `{:verify false}`, and we ask for one error of each proof.
const OUR_DOING: [&str; 2] = ["The {:verify false} attribute", "Verification hit error limit"];

/// Of warnings at these offsets, those that are about the request's own text.
pub fn warnings<'a>(
    said: impl Iterator<Item = (usize, &'a str)>,
    submission: &Submission,
) -> Vec<Message> {
    let is_wanted = |&(offset, text): &(usize, &str)| {
        !submission.is_in_canary(offset) && !OUR_DOING.iter().any(|start| text.starts_with(start))
    };
    let mut warnings: Vec<_> = said
        .filter(is_wanted)
        .map(|(offset, text)| Message::at(offset, without_place(text)))
        .collect();
    warnings.sort_by(|one, other| (one.offset, &one.text).cmp(&(other.offset, &other.text)));
    warnings.dedup();
    warnings
}

/// A line that the text names would be one of the batch, and not one of the user's file.
fn without_place(text: &str) -> String {
    let split = text.split_once(" (which ").and_then(|(before, rest)| {
        let (aside, after) = rest.split_once(')')?;
        aside.contains(" line ").then(|| format!("{before}{after}"))
    });
    split.unwrap_or_else(|| text.to_owned())
}

/// The conjuncts of a state such as `assume 4 == |s| && 900 == s[2];`.
pub fn facts(state: &str) -> Vec<String> {
    let condition = state.trim().strip_prefix("assume ").and_then(|it| it.strip_suffix(';'));
    let Some(condition) = condition else { return Vec::new() };
    // Dafny binds the values that have no name, and a fact about those says nothing alone.
    let bound = condition.strip_prefix("exists ").and_then(|rest| rest.split_once(" :: "));
    let is_usable =
        |fact: &&str| *fact != "true" && !(bound.is_some() && fact.contains("boundVar"));
    let body = bound.map_or(condition, |(_, body)| body);
    conjuncts(body).into_iter().filter(is_usable).map(str::to_owned).collect()
}

fn conjuncts(condition: &str) -> Vec<&str> {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0_isize);
    let (mut letters, mut previous) = (condition.char_indices(), ' ');
    while let Some((at, letter)) = letters.next() {
        match letter {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            // After a name, a quote is a part of it.
            '"' | '\'' if !(previous.is_alphanumeric() || "_?'".contains(previous)) => {
                while let Some((_, inner)) = letters.next().filter(|(_, inner)| *inner != letter) {
                    if inner == '\\' {
                        letters.next();
                    }
                }
            }
            '&' if depth == 0 && at >= start && condition[at..].starts_with("&&") => {
                found.push(condition[start..at].trim());
                start = at + 2;
            }
            _ => {}
        }
        previous = letter;
    }
    found.push(condition[start..].trim());
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_outermost_conjunction_is_split() {
        let state = r#"assume ['(', '\''] == s' && "&&" == t && !(a && b) && x'' == '"';"#;
        assert_eq!(
            facts(state),
            [r"['(', '\''] == s'", r#""&&" == t"#, "!(a && b)", r#"x'' == '"'"#]
        );
    }

    #[test]
    fn facts_that_say_nothing_of_the_inputs_are_left_out() {
        assert!(facts("assume true;").is_empty());
        assert!(facts("counterexampleLoopGuard0 := 701 == n;").is_empty());
        assert_eq!(facts("assume exists boundVar0: C :: boundVar0 in s && 1 == x;"), ["1 == x"]);
    }
}
