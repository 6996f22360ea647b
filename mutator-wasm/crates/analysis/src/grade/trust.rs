//! Whether an attempt makes Dafny take something on trust that the task did not.

use super::material::Material;
use super::sheet::Fault;
use mutator_lessons::AssignmentKind;
use mutator_syntax::Program;
use mutator_syntax::ast::MemberKind;

/// Attributes that guide a proof and cannot make a false one pass or a true one time out at will.
#[rustfmt::skip]
const HARMLESS_ATTRIBUTES: &[&str] = &[
    "autotriggers", "contradiction", "error", "focus", "fuel", "induction", "inductionTrigger",
    "isolate", "isolate_assertions", "main", "matchinglooprewrite", "no_trigger", "nowarn", "opaque",
    "split", "split_here", "subsumption", "tailrecursion", "test", "transparent", "trigger",
    "vcs_split_on_every_assert",
    "Fuel", "Induction", "IsolateAssertions", "TailRecursion", "Test", "Transparent", "Trigger",
];

fn is_harmless(attribute: &str) -> bool {
    HARMLESS_ATTRIBUTES.contains(&attribute)
}

/// An assumption may stay if the start has it, and the reference does too.
pub fn nothing_added(
    material: &Material,
    kind: AssignmentKind,
    attempt: &Program,
) -> Result<(), Fault> {
    let fault = |message| Err(Fault::new(message, "Something is assumed without proof."));
    if let (None, Some(line)) = (directive(&material.start.program), directive(attempt)) {
        return fault(format!("Line {line} starts with `#`, which can hide text from Dafny."));
    }
    let (mut given, kept) =
        (trusted(&material.start.program), trusted(&material.measure().program));
    given.retain(|place| kept.iter().any(|known| known.statement == place.statement));
    for Trusted { construct, offset, statement } in trusted(attempt) {
        if let Some(index) = given.iter().position(|known| known.statement == statement) {
            given.swap_remove(index);
            continue;
        }
        let line = attempt.line(offset);
        // Where the code is fixed, nothing that is graded can call a student's own test.
        let is_in_own_test =
            attempt.member_at(offset).map(|id| attempt.member(id)).is_some_and(|it| {
                it.kind == MemberKind::Method
                    && !it.ghost
                    && material.code_names().all(|name| name != it.qualified_name)
            });
        return fault(match construct.as_str() {
            "expect" if kind == AssignmentKind::Strengthen && is_in_own_test => continue,
            "no body" => {
                format!("What starts on line {line} has no body, so Dafny takes it on trust.")
            }
            "assume" | "expect" | "free" | "decreases *" | "{:axiom}" | "{:verify}" | "{:only}"
            | "{:verify false}" | "{:extern}" | "@Axiom" | "@Verify" | "@VerifyOnly" => {
                format!("Line {line} has `{construct}`, which lets Dafny skip a proof.")
            }
            _ => {
                format!("Line {line} has the attribute `{construct}`, which an answer may not use.")
            }
        });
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
    offset: usize,
    /// The construct with what it makes Dafny believe, so that an assumption cannot be reworded.
    statement: (String, Vec<&'a str>),
}

fn trusted(program: &Program) -> Vec<Trusted<'_>> {
    let words: Vec<&str> = program.tokens.iter().map(|token| program.text(token.span)).collect();
    let mut found = Vec::new();
    for (at, token) in program.tokens.iter().enumerate() {
        let construct = match words[at..] {
            [word @ ("assume" | "expect"), ..]
            | [word @ "free", "requires" | "ensures" | "invariant", ..] => word.to_owned(),
            ["{:", "verify", "false", ..] => "{:verify false}".to_owned(),
            ["{:", name, ..] if !is_harmless(name) => format!("{{:{name}}}"),
            ["@", name, ..] if !is_harmless(name) && !is_label(program, at) => format!("@{name}"),
            _ => continue,
        };
        let rest =
            words[at..].iter().copied().take(256).take_while(|word| !matches!(*word, ";" | "}"));
        let statement = (construct.clone(), rest.collect());
        found.push(Trusted { statement, construct, offset: token.span.start });
    }
    for id in program.member_ids() {
        let member = program.member(id);
        // The contract of a member that Dafny does not check is an assumption too.
        let is_unchecked =
            member.body.is_none() || member.attributes.iter().any(|it| !is_harmless(&it.name));
        let contract = member.clauses.iter().filter(|_| is_unchecked);
        let words: Vec<_> = contract.flat_map(|clause| program.words(clause.span)).collect();
        found.extend(program.unproved_in(id).into_iter().map(|(offset, construct)| Trusted {
            statement: (format!("{construct} in {}", member.qualified_name), words.clone()),
            construct: construct.to_owned(),
            offset,
        }));
    }
    found
}

/// Whether the `@` points at a label, as in `old@Start(x)`. Dafny's attributes start a declaration,
/// and a label is used only after a name inside a member.
fn is_label(program: &Program, at: usize) -> bool {
    let [sign, name] = [at, at + 1].map(|at| program.tokens[at].span);
    program.member_at(sign.start).is_some_and(|id| {
        let member = program.member(id);
        let words: Vec<&str> = program.words(member.span).collect();
        member.name.span.end <= sign.start
            && words.windows(2).any(|pair| pair == ["label", program.text(name)])
    })
}
