//! The lines that a repair adds, and the edits that put them into the user's text.

use crate::dead::DeadClause;
use crate::term::Term;
use mutator_execution::{LoopScope, loops};
use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::{BinaryOp, Clause, ClauseKind, MemberId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Addition {
    pub role: Role,
    /// The condition, without a keyword.
    pub text: String,
}

/// A number is a loop's position in the member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Postcondition,
    /// An invariant that is always well-formed. It goes before the user's, which may need it.
    Bound(usize),
    Invariant(usize),
    /// An assertion at the start of the loop's body.
    HintInside(usize),
    HintAfter(usize),
}

impl Addition {
    pub fn line(&self) -> String {
        match self.role {
            Role::Postcondition => format!("ensures {}", self.text),
            Role::Bound(_) | Role::Invariant(_) => format!("invariant {}", self.text),
            Role::HintInside(_) | Role::HintAfter(_) => format!("assert {};", self.text),
        }
    }

    /// The loop that it is an invariant of.
    pub fn invariant_of(&self) -> Option<usize> {
        if let Role::Bound(at) | Role::Invariant(at) = self.role { Some(at) } else { None }
    }
}

pub struct Patcher<'p> {
    program: &'p Program,
    member: MemberId,
    pub loops: Vec<LoopScope<'p>>,
    pub dead: Vec<DeadClause>,
}

impl<'p> Patcher<'p> {
    pub fn new(program: &'p Program, member: MemberId) -> Self {
        Self { program, member, loops: loops(program.member(member)), dead: Vec::new() }
    }

    /// One edit for each place, in text order.
    pub fn edits(&self, additions: &[Addition]) -> Vec<Edit> {
        let (mut additions, mut edits) = (additions.to_vec(), Vec::new());
        for dead in &self.dead {
            let concludes = |it: Term| {
                it.as_binary(BinaryOp::Implies).is_some_and(|it| *it.1 == dead.conclusion)
            };
            let mends = |it: &Addition| {
                it.role == Role::Postcondition && Term::parse(&it.text).is_some_and(concludes)
            };
            let found = additions.iter().position(mends).map(|at| additions.remove(at));
            edits.extend(found.map(|it| Edit::replace(dead.span, it.text)));
        }
        edits.extend(self.edits_of_lines(additions.iter().map(|it| (it.role, it.line()))));
        edits.sort();
        edits
    }

    pub fn edits_of_lines(&self, lines: impl IntoIterator<Item = (Role, String)>) -> Vec<Edit> {
        let mut lines: Vec<_> = lines.into_iter().collect();
        lines.sort_by_key(|(role, _)| *role);
        let mut places: Vec<(usize, String, String)> = Vec::new();
        for (role, line) in lines {
            let (after, indent) = self.place(role);
            let text = format!("{}{indent}{line}", self.newline());
            match places.iter_mut().find(|it| it.0 == after) {
                Some(place) => place.1 += &text,
                None => places.push((after, text, indent)),
            }
        }
        places.into_iter().map(|(after, text, indent)| self.edit(after, text, &indent)).collect()
    }

    /// What the line comes after, and its indentation.
    fn place(&self, role: Role) -> (usize, String) {
        let member = self.program.member(self.member);
        let last = |clauses: &[Clause], fits: &dyn Fn(ClauseKind) -> bool| {
            clauses.iter().rfind(|it| fits(it.kind)).map(|it| it.span.end)
        };
        let beside = |others: &mut dyn Iterator<Item = Span>, owner: usize| {
            let mut starts = others.map(|it| it.start).filter(|it| self.starts_line(*it));
            starts.next().map_or_else(
                || self.indent(owner).to_owned() + self.step(),
                |it| self.indent(it).to_owned(),
            )
        };
        let clauses =
            |clauses: &[Clause], owner| beside(&mut clauses.iter().rev().map(|it| it.span), owner);
        match role {
            Role::Postcondition => {
                let end = last(&member.clauses, &|kind| kind != ClauseKind::Decreases);
                (
                    end.unwrap_or(member.signature_end),
                    clauses(&member.clauses, member.keyword.span.start),
                )
            }
            Role::Bound(at) | Role::Invariant(at) => {
                let each = &self.loops[at];
                let end = last(each.clauses, &|kind| {
                    kind == ClauseKind::Invariant && role == Role::Invariant(at)
                });
                (end.unwrap_or(each.header_end), clauses(each.clauses, each.stmt.span.start))
            }
            Role::HintInside(at) => {
                let each = &self.loops[at];
                (
                    each.body.span.start + 1,
                    beside(&mut each.body.stmts.iter().map(|it| it.span), each.stmt.span.start),
                )
            }
            Role::HintAfter(at) => (
                self.loops[at].stmt.span.end,
                self.indent(self.loops[at].stmt.span.start).to_owned(),
            ),
        }
    }

    /// A comment at the end of the line stays there. Code moves to a line of its own.
    fn edit(&self, after: usize, text: String, indent: &str) -> Edit {
        let rest = self
            .program
            .text(Span::new(after, self.line(after).end))
            .trim_end_matches(['\r', '\n']);
        let code = rest.trim_start();
        if code.starts_with("//") || code.is_empty() {
            return Edit::insert(after + rest.len(), text);
        }
        if code.starts_with("/*") {
            return Edit::insert(after, text);
        }
        let indent = if code.starts_with(['{', '}']) {
            indent.strip_suffix(self.step()).unwrap_or(indent)
        } else {
            indent
        };
        let gap = Span::new(after, after + rest.len() - code.len());
        Edit::replace(gap, format!("{text}{}{indent}", self.newline()))
    }

    fn line(&self, offset: usize) -> Span {
        self.program.line_span(offset)
    }

    fn indent(&self, offset: usize) -> &'p str {
        let line = self.program.text(self.line(offset));
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    fn starts_line(&self, offset: usize) -> bool {
        self.line(offset).start + self.indent(offset).len() == offset
    }

    /// One level of indentation, as the member's body has it.
    fn step(&self) -> &'p str {
        let member = self.program.member(self.member);
        let first = member.block().and_then(|it| it.stmts.first()).map(|it| it.span.start);
        let inner = first
            .and_then(|it| self.indent(it).strip_prefix(self.indent(member.keyword.span.start)));
        inner.filter(|it| !it.is_empty()).unwrap_or("  ")
    }

    /// As the member's first line ends, or else the line before it.
    fn newline(&self) -> &'static str {
        let own = self.line(self.program.member(self.member).keyword.span.start);
        let has_end =
            self.program.text(own).ends_with(['\n', '\r']) || self.program.line(own.start) == 1;
        match self.program.text(if has_end { own } else { self.line(own.start - 1) }) {
            line if line.ends_with("\r\n") => "\r\n",
            line if line.ends_with('\r') => "\r",
            _ => "\n",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patched(source: &str, roles: &[Role]) -> String {
        let program = mutator_syntax::parse(source);
        let additions: Vec<_> =
            roles.iter().map(|role| Addition { role: *role, text: "p".into() }).collect();
        mutator_model::apply_edits(source, &Patcher::new(&program, MemberId(0)).edits(&additions))
            .unwrap()
    }

    #[test]
    fn a_clause_follows_the_layout_and_leaves_comments_in_place() {
        assert_eq!(
            patched("method M()\r\n\tensures q // why\r\n{ }", &[Role::Postcondition]),
            "method M()\r\n\tensures q // why\r\n\tensures p\r\n{ }"
        );
    }

    #[test]
    fn a_brace_moves_below_the_new_clauses() {
        let source = "method M() {\n    while b {\n        f();\n    }\n}\n";
        let roles = [
            Role::Postcondition,
            Role::Bound(0),
            Role::Invariant(0),
            Role::HintInside(0),
            Role::HintAfter(0),
        ];
        let expected = "\
method M()
    ensures p
{
    while b
        invariant p
        invariant p
    {
        assert p;
        f();
    }
    assert p;
}
";
        assert_eq!(patched(source, &roles), expected);
    }
}
