//! Where a suggested clause goes.

use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::{ClauseKind, Member};

/// After the other postconditions, which may be what makes it well-formed, on a line of its own.
pub fn clause(program: &Program, member: &Member, clause: &str) -> Edit {
    let last = member.clauses.iter().rfind(|it| it.kind != ClauseKind::Decreases);
    let line_of = |offset| program.line_span(offset);
    let indent_of = |offset| {
        let line = program.text(line_of(offset));
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    };
    let indent = match last.or(member.clauses.first()) {
        Some(it) if line_of(it.span.start) != line_of(member.name.span.start) => {
            indent_of(it.span.start).to_owned()
        }
        _ => format!("{}  ", indent_of(member.span.start)),
    };
    let end = last.map_or(member.signature_end, |it| it.span.end);
    let rest = program.text(Span::new(end, line_of(end).end)).trim_end_matches(['\r', '\n']);
    // A comment at the end of the line stays with the clause that it is about.
    let offset = if rest.trim_start().starts_with("//") { end + rest.len() } else { end };
    let newline = if program.file_at(end).text.contains("\r\n") { "\r\n" } else { "\n" };
    Edit::insert(offset, format!("{newline}{indent}{clause}"))
}
