//! `// dafny-mutants: allow r, this.count: <reason>`, by which a user says that a freedom is meant.

use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;

const MARK: &str = "dafny-mutants:";

/// What the comments above a member, and among its clauses, allow.
#[derive(Default)]
pub struct Allowed {
    everything: bool,
    parts: Vec<String>,
}

impl Allowed {
    pub fn of(program: &Program, id: MemberId) -> Self {
        let member = program.member(id);
        let end = member.body.as_ref().map_or(member.span.end, |body| body.span().start);
        let mut lines = program.text_before(member.span.start).rsplit('\n');
        // Two members on one line would otherwise share the comment above it.
        let is_first_on_line = lines.next().is_some_and(|it| it.trim().is_empty());
        let above = lines.take_while(|it| is_first_on_line && it.trim_start().starts_with("//"));
        let header = Span::new(member.span.start, program.line_span(end).end.max(end));
        let beside = program.text(header).lines();
        let mut allowed = Self::default();
        for (word, rest) in above.chain(beside).filter_map(directive) {
            let names = rest.split(':').next().unwrap_or_default().split(',').map(str::trim);
            let names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
            // A member that is skipped is not to be reported on at all.
            allowed.everything |= word == "skip" || (word == "allow" && names.is_empty());
            if word == "allow" {
                allowed.parts.extend(names.into_iter().map(String::from));
            }
        }
        allowed
    }

    pub fn has_any(&self) -> bool {
        self.everything || !self.parts.is_empty()
    }

    /// `this` covers `this.count`, and so does `count`.
    pub fn covers(&self, parts: &[String]) -> bool {
        let covers = |name: &String, part: &String| {
            let part = written(part);
            let rests = [part, part.trim_start_matches("this.")].map(|it| it.strip_prefix(name));
            rests.into_iter().flatten().any(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        self.everything
            || (!parts.is_empty()
                && parts.iter().all(|part| self.parts.iter().any(|name| covers(name, part))))
    }
}

/// The first word after the mark in a line's comment, and what follows it.
fn directive(line: &str) -> Option<(&str, &str)> {
    let (before, after) = line.split_once(MARK)?;
    before.trim_end().ends_with("//").then_some(())?;
    let after = after.trim();
    let end = after.find(|it: char| !(it.is_alphanumeric() || it == '-'));
    Some(after.split_at(end.unwrap_or(after.len())))
}

/// A function's unnamed result, shown as `F(x, y)`, goes by `F`.
pub(crate) fn written(part: &str) -> &str {
    part.split(['(', '[']).next().unwrap_or(part)
}

/// Puts the comment that allows these parts, or with none everything, on a line above the member.
pub fn edit(program: &Program, id: MemberId, parts: &[String]) -> Edit {
    let start = program.member(id).span.start;
    let line = program.line_span(start);
    let before = program.text(Span::new(line.start, start));
    let indent = &before[..before.len() - before.trim_start().len()];
    let newline = if program.text(line).ends_with("\r\n") { "\r\n" } else { "\n" };
    let names: Vec<String> = parts.iter().map(|part| format!(" {}", written(part))).collect();
    let names = names.join(",");
    let own_line = if before == indent { String::new() } else { format!("{newline}{indent}") };
    Edit::insert(start, format!("{own_line}// {MARK} allow{names}{newline}{indent}"))
}
