//! What a server needs to know about a program that someone sent it.

use crate::workspace::Analysis;
use mutator_model::{Diagnostic, Edit, FileReport, Mutant, Span};
use mutator_operators::EditChecker;
use mutator_syntax::{Program, ast::Member};
use std::collections::HashSet;

impl Analysis {
    /// The first place that nests too deeply to be read.
    pub fn too_deep(&self) -> Option<&Diagnostic> {
        self.program().too_deep()
    }

    /// A function that makes a mutant from an operator's code and edits, or says why they are none.
    pub fn mutant_reader(&self) -> impl Fn(&str, &[Edit]) -> Result<Mutant, String> {
        let checker = EditChecker::new(self.program(), &self.parsed.resolution);
        move |operator, edits| checker.check(operator, edits).map_err(|error| error.to_string())
    }

    /// The listing with these mutants in place of its own.
    pub fn relist(&self, listing: FileReport, mut mutants: Vec<Mutant>) -> FileReport {
        let program = self.program();
        mutants.sort_by_key(|mutant| mutant.edits.first().map(|edit| edit.start));
        let touched: HashSet<_> = mutants.iter().flat_map(|m| program.touched(&m.edits)).collect();
        let mut members: Vec<_> = touched.into_iter().map(|id| program.member_report(id)).collect();
        members.sort_by_key(|member| member.span);
        FileReport { mutants, members, ..listing }
    }

    /// The contracts and functions alone. It has no comments, which may name the author, and two
    /// texts that differ only in comments, indentation and line breaks give the same.
    pub fn specification(&self) -> String {
        let program = self.program();
        let mut lines = Vec::new();
        for member in program.members.iter().filter(|member| specifies(member)) {
            lines.push(one_line(program, Span::new(member.span.start, member.signature_end)));
            let body = member.body.as_ref().filter(|_| member.is_function());
            let clauses = member.clauses.iter().map(|clause| clause.span);
            let parts = clauses.chain(body.map(|body| body.span()));
            lines.extend(parts.map(|span| format!("  {}", one_line(program, span))));
        }
        lines.join("\n")
    }
}

fn specifies(member: &Member) -> bool {
    member.is_function() || member.is_method_like()
}

fn one_line(program: &Program, span: Span) -> String {
    let (mut line, mut end) = (String::new(), None);
    for token in program.tokens_in(span) {
        if end.replace(token.span.end).is_some_and(|end| end < token.span.start) {
            line.push(' ');
        }
        line.push_str(program.text(token.span));
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_specification_has_no_code_and_no_comments() {
        let source = "// By Ada
            predicate Small(x: int) { x /* says Ada */ < 9 }
            method M(x: int) returns (r: int) // Ada again
              requires Small(x)
              ensures r >= x
                && r < 10 // and again
            { r := x; }";
        let expected = "predicate Small(x: int)\n  { x < 9 }\n\
                        method M(x: int) returns (r: int)\n  requires Small(x)\n  ensures r >= x && r < 10";
        assert_eq!(Analysis::new(source).specification(), expected);
    }
}
