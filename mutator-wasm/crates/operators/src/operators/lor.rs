//! Logical operator replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::grouping::Slot;
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{BinaryOp, ExprKind, Precedence};

pub(crate) const LOR: Operator = Operator {
    info: OperatorInfo {
        code: "LOR",
        name: "Logical operator replacement",
        rule: "`&`, `|` and `^` on bit-vectors become each other.",
        lesson: "If this survives, your spec does not say which bits the result has.",
        example: "function Mask(m: bv8, k: bv8): bv8 { m & k }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    use BinaryOp::{BitAnd, BitOr, BitXor};
    let ExprKind::Binary { op: op @ (BitAnd | BitOr | BitXor), .. } = site.expr.kind else {
        return;
    };
    let mut ancestors = std::iter::successors(Some(site), |site| code.parent(site));
    let is_between_bars = ancestors.any(|ancestor| ancestor.slot == Slot::BeforeBar);
    // Between the bars of `|…|`, a bare `|` would close them.
    let slot = if is_between_bars { Slot::AtLeast(Precedence::Primary) } else { site.slot };
    let others = [BitAnd, BitOr, BitXor].into_iter().filter(|&new| new != op);
    changes.extend(
        others.filter_map(|new| code.with_operator(&ExprSite { slot, ..site.clone() }, new)),
    );
}

#[cfg(test)]
mod tests {
    use super::LOR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &LOR,
            expect![[r#"
            { m | k }
            { m ^ k }
        "#]],
        );
    }

    #[test]
    fn a_bar_never_closes_a_cardinality() {
        let source = "function F(m: bv8, s: seq<int>): int { |if m & 1 == 0 then s else []| }";
        check(
            &LOR,
            source,
            expect![[r#"
            { |if (m | 1) == 0 then s else []| }
            { |if (m ^ 1) == 0 then s else []| }
        "#]],
        );
    }

    #[test]
    fn booleans_are_left_to_cor() {
        let source = "predicate P(a: bool) { a && a }";
        check_none(&LOR, source);
    }
}
