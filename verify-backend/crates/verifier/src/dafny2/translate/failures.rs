//! `:-` as a test of `IsFailure`, for a datatype with one value to extract or none.

use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_types::Ty;

const UNSUPPORTED: &str = "`:-` of this form";

impl<'a> Writer<'a> {
    pub fn or_fail_statement(&mut self, stmt: &'a Stmt, assignment: &'a Assignment) {
        let at = assignment.op_span.start;
        let [value] = &assignment.values[..] else { return self.gap(at, UNSUPPORTED) };
        let Some(class) = self.failure_class(value) else { return self.gap(at, UNSUPPORTED) };
        let outcome = self.fresh("outcome");
        let fails = format!("{class}.IsFailure({outcome})");
        // A method call may not stand in parentheses.
        self.put(at, format!("var {outcome} :="));
        self.expr(value);
        match (
            assignment.keyword.as_ref().map(|keyword| keyword.text.as_str()),
            self.scope.first_result,
        ) {
            (Some("assert"), _) => self.put(at, format!("; assert !{fails};")),
            (Some(_), _) => self.put(at, format!("; assume !{fails};")),
            (None, Some(result)) => {
                let result = self.name(result);
                self.put(at, format!("; if {fails} {{ {result} := {class}.PropagateFailure({outcome}); return; }}"));
            }
            (None, None) => self.gap(at, UNSUPPORTED),
        }
        if stmt.span.start < at {
            self.part(mutator_syntax::visit::Node::Stmt(stmt), Span::new(stmt.span.start, at));
            self.put(at, format!(":= {class}.Extract({outcome});"));
        }
    }

    pub fn or_fail_expression(
        &mut self,
        at: usize,
        patterns: &[Pattern],
        values: &'a [Expr],
        body: &'a Expr,
    ) {
        let ([value], [] | [_]) = (values, patterns) else { return self.gap(at, UNSUPPORTED) };
        let Some(class) = self.failure_class(value) else { return self.gap(at, UNSUPPORTED) };
        let outcome = self.fresh("outcome");
        self.enclose(format!("(var {outcome} := "), value, ";");
        self.put(
            at,
            format!(
                "if {class}.IsFailure({outcome}) then {class}.PropagateFailure({outcome}) else"
            ),
        );
        if let [pattern] = patterns {
            self.put(at, "var");
            self.tokens(pattern.span);
            self.put(at, format!(":= {class}.Extract({outcome});"));
        }
        self.enclose("", body, ")");
    }

    /// The class that the members of the value's datatype have moved to, if all are there.
    fn failure_class(&self, value: &Expr) -> Option<String> {
        let Ty::Named { id, .. } = self.resolution.widen(self.scope.tables?.ty(value.id)) else {
            return None;
        };
        let ty =
            self.moved_from(self.program.member(self.resolution.find_member(id, "IsFailure")?))?;
        let is_whole = ty
            .members
            .iter()
            .all(|&member| self.omissions.of(self.program.member(member).span).is_none());
        (is_whole && self.is_in_sight(id)).then(|| self.own_name(&ty.name.text))
    }
}
