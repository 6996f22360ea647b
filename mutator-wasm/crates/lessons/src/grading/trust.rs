//! Whether an attempt makes Dafny take something on trust that the task did not.

use super::Outcome;
use mutator_syntax::Program;

/// Attributes that guide a proof and cannot make a false one pass or a true one time out at will.
const HARMLESS_ATTRIBUTES: [&str; 7] =
    ["trigger", "induction", "nowarn", "opaque", "fuel", "split_here", "isolate_assertions"];

/// Keywords that Dafny treats as an assumption, wherever they stand.
const ASSUMING_WORDS: [&str; 3] = ["assume", "expect", "free"];

pub fn nothing_added(start: &Program, attempt: &Program) -> Outcome {
    let mut given = trusted(start);
    for place in trusted(attempt) {
        match given.iter().position(|known| known.statement == place.statement) {
            Some(index) => drop(given.swap_remove(index)),
            None => {
                return Err(format!(
                    "Line {} has `{}`, which lets Dafny skip a proof.",
                    place.line, place.construct
                ));
            }
        }
    }
    Ok(())
}

struct Trusted<'a> {
    construct: String,
    line: usize,
    /// The construct with what it makes Dafny believe, so that an assumption cannot be reworded.
    statement: (String, Vec<&'a str>),
}

fn trusted(program: &Program) -> Vec<Trusted<'_>> {
    let words: Vec<&str> = program.tokens.iter().map(|token| program.text(token.span)).collect();
    let mut found = Vec::new();
    for (at, token) in program.tokens.iter().enumerate() {
        let construct = match words[at..] {
            [word, ..] if ASSUMING_WORDS.contains(&word) => word.to_owned(),
            ["{:", name, ..] if !HARMLESS_ATTRIBUTES.contains(&name) => {
                format!("{{:{name}}}")
            }
            ["@", name, ..] if is_attribute_sign(&words[..at]) => format!("@{name}"),
            _ => continue,
        };
        let rest =
            words[at..].iter().copied().take(256).take_while(|word| !matches!(*word, ";" | "}"));
        let line = program.line(token.span.start);
        found.push(Trusted { statement: (construct.clone(), rest.collect()), construct, line });
    }
    for place in program.unproved() {
        // The contract of a member that Dafny does not check is an assumption too.
        let member = super::find_member(program, &place.member);
        let unchecked = member.filter(|m| m.body.is_none() || !m.attributes.is_empty());
        let contract = unchecked.into_iter().flat_map(|member| &member.clauses);
        let words = contract.flat_map(|clause| program.words(clause.span)).collect();
        let statement = (format!("{} in {}", place.construct, place.member), words);
        found.push(Trusted { statement, construct: place.construct, line: place.line });
    }
    found
}

/// An `@` after a name points at a label, as in `old@L(x)`.
fn is_attribute_sign(before: &[&str]) -> bool {
    before.last().is_none_or(|word| matches!(*word, ";" | "{" | "}" | ")" | "]" | ">"))
}
