//! `// dafny-mutants: skip <reason>`

use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use std::collections::{HashMap, HashSet};

const MARK: &str = "dafny-mutants:";

#[derive(Default)]
pub(crate) struct SkipComments {
    lines: HashSet<usize>,
    members: HashMap<MemberId, String>,
}

impl SkipComments {
    pub fn find(program: &Program) -> Self {
        let mut found = Self::default();
        let mut read_to = 0;
        for (offset, _) in program.source.match_indices(MARK) {
            if offset >= read_to
                && let Some(reason) = reason_at(program, offset)
            {
                found.note(program, offset, reason);
                read_to = offset + reason.len();
            }
        }
        found
    }

    pub fn skips_line(&self, line: usize) -> bool {
        self.lines.contains(&line)
    }

    pub fn member_reason(&self, id: MemberId) -> Option<&str> {
        self.members.get(&id).map(String::as_str)
    }

    /// A comment after code is about its own line, any other about the next line of code.
    fn note(&mut self, program: &Program, offset: usize, reason: &str) {
        let next = program.tokens.partition_point(|token| token.span.start < offset);
        let own_line = program.line(offset);
        let follows_code = next > 0 && program.line(program.tokens[next - 1].span.end) == own_line;
        let line = match program.tokens.get(next) {
            _ if follows_code => own_line,
            Some(token) => program.line(token.span.start),
            None => return,
        };
        self.lines.insert(line);
        let Span { start, end } = program.lines.span(line);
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
    if in_string || !program.source[..offset].trim_end_matches([' ', '\t']).ends_with("//") {
        return None;
    }
    let rest = program.source[offset + MARK.len()..].trim_start_matches([' ', '\t']);
    let reason = rest.strip_prefix("skip")?.split(['\r', '\n']).next()?;
    let is_longer_word = reason.starts_with(|c: char| c.is_alphanumeric() || c == '-');
    (!is_longer_word).then(|| reason.trim_start_matches(':').trim())
}
