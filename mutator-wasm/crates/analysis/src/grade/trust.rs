//! Whether an attempt makes Dafny take something on trust that the task did not.

use super::Material;
use super::sheet::Fault;
use mutator_syntax::Program;

/// Attributes that guide a proof and cannot make a false one pass or a true one time out at will.
const HARMLESS_ATTRIBUTES: [&str; 9] = [
    "autotriggers",
    "contradiction",
    "trigger",
    "induction",
    "nowarn",
    "opaque",
    "fuel",
    "split_here",
    "isolate_assertions",
];

/// Keywords that Dafny treats as an assumption, wherever they stand.
const ASSUMING_WORDS: [&str; 3] = ["assume", "expect", "free"];

/// An assumption may stay if the start has it, and the reference does too.
pub fn nothing_added(material: &Material, attempt: &Program) -> Result<(), Fault> {
    let fault = |message| Err(Fault::new(message, "Something is assumed without proof."));
    if let (None, Some(line)) = (directive(&material.start.program), directive(attempt)) {
        return fault(format!("Line {line} starts with `#`, which can hide text from Dafny."));
    }
    let (mut given, kept) =
        (trusted(&material.start.program), trusted(&material.measure().program));
    given.retain(|place| kept.iter().any(|known| known.statement == place.statement));
    for Trusted { construct, line, statement } in trusted(attempt) {
        match given.iter().position(|known| known.statement == statement) {
            Some(index) => drop(given.swap_remove(index)),
            None if construct == "no body" => {
                return fault(format!(
                    "What starts on line {line} has no body, so Dafny takes it on trust."
                ));
            }
            None => {
                return fault(format!(
                    "Line {line} has `{construct}`, which lets Dafny skip a proof."
                ));
            }
        }
    }
    Ok(())
}

/// The first line such as `#if`. Dafny reads those before it looks for comments.
fn directive(program: &Program) -> Option<usize> {
    let is_directive = |line: &str| line.bytes().find(u8::is_ascii_graphic) == Some(b'#');
    let text = program.files.first()?.text.replace("\r\n", "\n");
    text.split(['\n', '\r']).position(is_directive).map(|index| index + 1)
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
        let member = program.members.iter().find(|member| member.qualified_name == place.member);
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
