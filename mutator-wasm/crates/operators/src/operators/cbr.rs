//! Case block replacement.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite, StmtSite, is_open_ended};
use crate::grouping::{Shape, Slot};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{Block, Case, Expr, ExprKind, Pattern, PatternKind, StmtKind};

pub(crate) const CBR: Operator = Operator {
    info: OperatorInfo {
        code: "CBR",
        name: "Case block replacement",
        rule: "In a `match` with a `_` case, `_` takes the body of another case, and all the \
            others take the body of `_`.",
        lesson: "If this survives, your spec does not tell this case from the default one.",
        example: "\
datatype Coin = Heads | Tails
function Prize(c: Coin): int { match c case Heads => 1 case _ => 9 }",
    },
    finders: &[Finder::Expr(in_expression), Finder::Stmt(in_statement)],
};

struct Arm<'a> {
    pattern: &'a Pattern,
    body: Span,
    /// The body as it can stand in any other case.
    text: String,
}

fn in_expression<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Match { cases, .. } = &site.expr.kind else { return };
    let arm = |case: &'a Case<Expr>| {
        let text = Slot::Free.fit(Shape::of(&case.body), code.text(case.body.span));
        Arm { pattern: &case.pattern, body: case.body.span, text }
    };
    if site.wanted.is_some() || cases.iter().all(|case| code.is_typed_alone(&case.body)) {
        exchange(code, site.expr.span, &cases.iter().map(arm).collect::<Vec<_>>(), changes);
    }
}

fn in_statement<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    let StmtKind::Match { cases, .. } = &site.stmt.kind else { return };
    let arm = |case: &'a Case<Block>| {
        let text = code.text(case.body.span);
        let text = if case.body.stmts.last().is_some_and(is_open_ended) {
            format!("{{ {text} }}")
        } else {
            text.to_owned()
        };
        Arm { pattern: &case.pattern, body: case.body.span, text }
    };
    let is_proof =
        |case: &Case<Block>| !case.body.stmts.is_empty() && !code.has_effect(&case.body.stmts);
    if !cases.iter().any(is_proof) {
        exchange(code, site.stmt.span, &cases.iter().map(arm).collect::<Vec<_>>(), changes);
    }
}

fn exchange<'a>(code: &Code<'a>, whole: Span, arms: &[Arm<'a>], changes: &mut Changes) {
    let is_default =
        |arm: &Arm| matches!(&arm.pattern.kind, PatternKind::Name(var) if var.name.text == "_");
    let Some((default, others)) = arms.split_last().filter(|(last, _)| is_default(last)) else {
        return;
    };
    let uses_variables_of = |body: Span, arm: &Arm<'a>| {
        let variables = code.pattern_variables(arm.pattern);
        code.program
            .words(body)
            .any(|word| variables.iter().any(|var| word != "_" && var.name.text == word))
    };
    let bodies: Vec<Span> = others.iter().map(|arm| arm.body).collect();
    if others.iter().any(|arm| uses_variables_of(default.body, arm))
        || !code.can_lose_all(&bodies, false)
    {
        return;
    }
    for chosen in others.iter().filter(|arm| !uses_variables_of(arm.body, arm)) {
        if changes.is_full() {
            return;
        }
        let mut edits: Vec<Edit> =
            others.iter().map(|arm| Edit::replace(arm.body, &default.text)).collect();
        edits.push(Edit::replace(default.body, &chosen.text));
        let description = format!(
            "`_` does what {} did, and every other case what `_` did",
            code.quote(chosen.pattern.span)
        );
        changes.add(Change::new(whole, edits, description).at(chosen.pattern.span.start));
    }
}

#[cfg(test)]
mod tests {
    use super::CBR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &CBR,
            expect![[r#"
            { match c case Heads => 9 case _ => 1 }
        "#]],
        );
    }

    #[test]
    fn statements_too() {
        let source = "method M(k: int) returns (r: int) { match k case 0 => r := 1; case 1 => r := \
            2; case _ => r := 3; }";
        check(
            &CBR,
            source,
            expect![[r#"
            { match k case 0 => r := 3; case 1 => r := 3; case _ => r := 1; }
            { match k case 0 => r := 3; case 1 => r := 3; case _ => r := 2; }
        "#]],
        );
    }

    #[test]
    fn a_body_that_needs_its_pattern_stays() {
        let source = "datatype D = A(n: int) | B function F(d: D): int { match d case A(n) => n case \
            _ => 0 }";
        check_none(&CBR, source);
    }
}
