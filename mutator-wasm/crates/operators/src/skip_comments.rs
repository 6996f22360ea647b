//! `// dafny-mutants: skip <reason>`

use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use std::collections::{HashMap, HashSet};

const MARK: &str = "dafny-mutants:";

#[derive(Default)]
pub(crate) struct SkipComments {
    lines: HashSet<Span>,
    members: HashMap<MemberId, String>,
}

impl SkipComments {
    pub fn find(program: &Program) -> Self {
        let mut found = Self::default();
        for file in program.file_ids() {
            let mut read_to = 0;
            for (offset, _) in program.file(file).text.match_indices(MARK) {
                if offset >= read_to
                    && let Some(reason) = reason_at(program, file.position(offset))
                {
                    found.note(program, file.position(offset), reason);
                    read_to = offset + reason.len();
                }
            }
        }
        found
    }

    /// Whether a comment asks to skip the line around a position.
    pub fn skips(&self, program: &Program, position: usize) -> bool {
        !self.lines.is_empty() && self.lines.contains(&program.line_span(position))
    }

    pub fn member_reason(&self, id: MemberId) -> Option<&str> {
        self.members.get(&id).map(String::as_str)
    }

    /// A comment after code is about its own line, any other about the next line of code.
    fn note(&mut self, program: &Program, offset: usize, reason: &str) {
        let next = program.tokens.partition_point(|token| token.span.start < offset);
        let own_line = program.line_span(offset);
        let follows_code =
            next > 0 && program.line_span(program.tokens[next - 1].span.end) == own_line;
        let line = match program.tokens.get(next) {
            _ if follows_code => own_line,
            Some(token) if token.span.file() == own_line.file() => {
                program.line_span(token.span.start)
            }
            _ => return,
        };
        self.lines.insert(line);
        let Span { start, end } = line;
        let first = program.members.partition_point(|member| member.span.start < start);
        let starting = program.members[first..].iter().take_while(|member| member.span.start < end);
        for index in first..first + starting.count() {
            self.members.insert(MemberId(index), reason.to_owned());
        }
    }
}

/// The reason, which may be empty, if the mark at `offset` starts a skip comment.
fn reason_at(program: &Program, offset: usize) -> Option<&str> {
    let next = program.tokens.partition_point(|token| token.span.end <= offset);
    let in_string = program.tokens.get(next).is_some_and(|token| token.span.contains(offset));
    if in_string || !program.text_before(offset).trim_end_matches([' ', '\t']).ends_with("//") {
        return None;
    }
    let rest = program.text_after(offset + MARK.len()).trim_start_matches([' ', '\t']);
    let reason = rest.strip_prefix("skip")?.split(['\r', '\n']).next()?;
    let is_longer_word = reason.starts_with(|c: char| c.is_alphanumeric() || c == '-');
    (!is_longer_word).then(|| reason.trim_start_matches(':').trim())
}
