//! Operator deletion.

use crate::change::{Change, Changes};
use crate::code::Code;
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::prune::apply;
use crate::prune::{Cut, Side, drop_operand, outermost};
use mutator_model::Edit;
use mutator_syntax::ast::{BinaryOp, ExprKind};
use std::collections::BTreeMap;

pub(crate) const ODL: Operator = Operator {
    info: OperatorInfo {
        code: "ODL",
        name: "Operator deletion",
        rule: "Every use of one binary operator in the program loses its left operand, or its \
            right one, where the other has the result's type.",
        lesson: "If this survives, your spec does not need what these operands contribute.",
        example: "function Gap(a: int, b: int): int { a - b }",
    },
    finders: &[Finder::Program(find)],
};

fn find(codes: &[Code<'_>], changes: &mut Changes) {
    for (side, word) in [(Side::Left, "left"), (Side::Right, "right")] {
        let mut edits: BTreeMap<BinaryOp, Vec<Edit>> = BTreeMap::new();
        for code in codes {
            for (op, cuts) in cuts_by_operator(code, side) {
                edits
                    .entry(op)
                    .or_default()
                    .extend(apply(code, outermost(cuts)).into_iter().flatten());
            }
        }
        for (op, edits) in edits {
            if let Some(first) = edits.first().map(Edit::span) {
                changes.add(Change::new(
                    first,
                    edits,
                    format!("every `{}` loses its {word} operand", op.text()),
                ));
            }
        }
    }
}

fn cuts_by_operator(code: &Code<'_>, side: Side) -> BTreeMap<BinaryOp, Vec<Cut>> {
    let mut cuts: BTreeMap<BinaryOp, Vec<Cut>> = BTreeMap::new();
    for site in code.exprs.iter().filter(|site| !site.frozen) {
        if let ExprKind::Binary { op, op_span, .. } = site.expr.kind
            && !matches!(op, BinaryOp::In | BinaryOp::NotIn | BinaryOp::Disjoint)
            && !code.context.selection.comments.skips(code.program, op_span.start)
        {
            cuts.entry(op).or_default().extend(drop_operand(code, site.expr, side));
        }
    }
    cuts
}

#[cfg(test)]
mod tests {
    use super::ODL;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &ODL,
            expect![[r#"
            { b }
            { a }
        "#]],
        );
    }

    #[test]
    fn every_use_changes_at_once() {
        let source = "function F(a: int): int { a + 1 + 2 } function G(b: int): int { (b + 3) }";
        check(
            &ODL,
            source,
            expect![[r#"
            { 2 } and { (3) }
            { a } and { (b) }
        "#]],
        );
    }

    #[test]
    fn a_comparison_cannot_lose_an_operand() {
        let source = "predicate P(a: int) { a < 1 }";
        check_none(&ODL, source);
    }
}
