//! Relational operator replacement.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite, operator_description};
use crate::grouping::Shape;
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::{is_integer, is_zero, measured};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
use mutator_syntax::ast::{BinaryOp, Expr, ExprKind, NodeId, Stmt, StmtKind};
use mutator_syntax::visit::{Node, walk};

pub(crate) const ROR: Operator = Operator {
    info: OperatorInfo {
        code: "ROR",
        name: "Relational operator replacement",
        rule: "`==`, `!=`, `<`, `<=`, `>` and `>=` become each other, also in a chain, where \
            the operands are ordered. Replacements that cannot change the result, such as \
            `|s| <= 0` for `|s| == 0`, are left out.",
        lesson: "If this survives, check what your spec promises at the boundary, when both \
            sides are equal or just apart.",
        example: "predicate Adult(age: int) { age >= 18 }",
    },
    finders: &[Finder::Expr(find)],
};

const COMPARISONS: [BinaryOp; 6] = [Eq, Ne, Lt, Le, Gt, Ge];

/// How many statements before a loop are searched for the start of its counter.
const LOOK_BACK: usize = 32;

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    match &site.expr.kind {
        ExprKind::Binary { op, left, right, .. } => {
            let useful = replacements(code, site, *op, left, right)
                .filter(|&new| !counts_up_to_the_end(code, site, new));
            changes.extend(useful.filter_map(|new| code.with_operator(site, new)));
        }
        ExprKind::Chain { operands, links } => {
            for (index, &(op, _)) in links.iter().enumerate() {
                for new in replacements(code, site, op, &operands[index], &operands[index + 1]) {
                    changes.add(relink(code, site, operands, links, (index, new)));
                }
            }
        }
        _ => {}
    }
}

fn replacements<'a>(
    code: &Code<'a>,
    site: &ExprSite<'a>,
    op: BinaryOp,
    left: &Expr,
    right: &Expr,
) -> impl Iterator<Item = BinaryOp> {
    let never_negative = |expr: &Expr| {
        measured(code, expr).is_some()
            || matches!(expr.without_parens().kind, ExprKind::Binary { op: BinaryOp::Mod, .. })
    };
    let same_as_equal = match (is_zero(left), is_zero(right)) {
        (_, true) if never_negative(left) => Some(Le),
        (true, _) if never_negative(right) => Some(Ge),
        _ => None,
    };
    let is_bound = code.tables.is_bounding(site.expr.id);
    let is_variable = |expr: &Expr| code.tables.is_bounding(expr.id) && expr.as_name().is_some();
    let is_free = |expr: &Expr| !code.tables.is_bounding(expr.id);
    let is_simple_bound =
        (is_variable(left) && is_free(right)) || (is_free(left) && is_variable(right));
    COMPARISONS.into_iter().filter(move |&new| {
        let is_equivalent =
            same_as_equal.is_some_and(|other| (op, new) == (Eq, other) || (op, new) == (other, Eq));
        let still_bounds = matches!((op, new), (Lt, Le) | (Le, Lt) | (Gt, Ge) | (Ge, Gt))
            || (new == Eq && is_simple_bound);
        COMPARISONS.contains(&op)
            && new != op
            && !is_equivalent
            && (still_bounds || !is_bound)
            && code.declarations.has_operator(new, code.tables.ty(left.id))
    })
}

/// Changes one link. Where Dafny would not chain it with the others, it is split off with `&&`.
fn relink<'a>(
    code: &Code<'a>,
    site: &ExprSite<'a>,
    operands: &[Expr],
    links: &[(BinaryOp, Span)],
    (index, new): (usize, BinaryOp),
) -> Change {
    let (old, op_span) = links[index];
    let clashing: &[BinaryOp] = match new {
        Lt | Le => &[Gt, Ge],
        Gt | Ge => &[Lt, Le],
        Ne => &[Ne],
        _ => &[],
    };
    let mut edits = vec![Edit::replace(op_span, new.text())];
    if links.iter().enumerate().any(|(other, (op, _))| other != index && clashing.contains(op)) {
        let shared = [index, index + 1].into_iter().filter(|&at| 0 < at && at < links.len());
        edits.extend(
            shared
                .map(|at| operands[at].span)
                .map(|span| Edit::insert(span.start, format!("{} && ", code.text(span)))),
        );
        edits.extend(site.slot.parentheses(Shape::binary(BinaryOp::And), site.expr.span));
        // An opening parenthesis comes before whatever else is inserted at its place.
        edits.sort_by_key(|edit| edit.text != "(");
    }
    Change::new(site.expr.span, edits, operator_description(old, new)).at(op_span.start)
}

/// `i < |s|` and `i != |s|` are the same guard for a counter that goes up from 0 in steps of 1.
fn counts_up_to_the_end<'a>(code: &Code<'a>, site: &ExprSite<'a>, new: BinaryOp) -> bool {
    let ExprKind::Binary { op, left, right, .. } = &site.expr.kind else { return false };
    let (counter, limit) = match (*op, new) {
        (Lt, Ne) | (Ne, Lt) => (left, right),
        (Gt, Ne) | (Ne, Gt) => (right, left),
        _ => return false,
    };
    let outermost_site = std::iter::successors(Some(site), |site| {
        code.parent(site).filter(|parent| matches!(parent.expr.kind, ExprKind::Paren(_)))
    });
    let Some(each) = outermost_site.last().and_then(|guard| code.statement(guard)) else {
        return false;
    };
    let (StmtKind::While { .. }, Some(var), Some(collection)) =
        (&each.stmt.kind, code.local(counter.id), measured(code, limit))
    else {
        return false;
    };
    let is_step = |value: &Expr| match &value.kind {
        ExprKind::Binary { op: BinaryOp::Add, left, right, .. } => [(left, right), (right, left)]
            .iter()
            .any(|(a, b)| code.local(a.id) == Some(var) && is_integer(b, 1)),
        _ => false,
    };
    let mut starts =
        each.earlier.iter().rev().take(LOOK_BACK).map(|stmt| assigned(code, stmt, var));
    let is_resized =
        code.local(collection.id).is_some_and(|it| !assigned(code, each.stmt, it).is_empty());
    !is_resized
        && matches!(assigned(code, each.stmt, var)[..], [Some(step)] if is_step(step))
        && matches!(starts.find(|values| !values.is_empty()).as_deref(), Some([Some(start)]) if is_zero(start))
}

/// Each value that a statement gives to a variable, where the text shows it.
fn assigned<'a>(code: &Code<'a>, stmt: &'a Stmt, var: NodeId) -> Vec<Option<&'a Expr>> {
    let mut values = Vec::new();
    walk(Node::Stmt(stmt), &mut |node| {
        let Node::Stmt(stmt) = node else { return false };
        let found = match &stmt.kind {
            StmtKind::Assign { targets, assignment } => {
                targets.iter().position(|it| code.local(it.id) == Some(var)).zip(Some(assignment))
            }
            StmtKind::VarDecl { vars, init, .. } => {
                vars.iter().position(|it| it.id == var).zip(init.as_ref())
            }
            _ => None,
        };
        values.extend(found.map(|(index, assignment)| assignment.values.get(index)));
        true
    });
    values
}

#[cfg(test)]
mod tests {
    use super::ROR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &ROR,
            expect![[r#"
            { age == 18 }
            { age != 18 }
            { age < 18 }
            { age <= 18 }
            { age > 18 }
        "#]],
        );
    }

    #[test]
    fn a_chain_is_split_where_it_must_be() {
        let source = "predicate P(k: int, n: int) { n == 1 || 0 <= k < n }";
        check(
            &ROR,
            source,
            expect![[r#"
            { n != 1 || 0 <= k < n }
            { n < 1 || 0 <= k < n }
            { n <= 1 || 0 <= k < n }
            { n > 1 || 0 <= k < n }
            { n >= 1 || 0 <= k < n }
            { n == 1 || 0 == k < n }
            { n == 1 || 0 != k < n }
            { n == 1 || 0 < k < n }
            { n == 1 || (0 > k && k < n) }
            { n == 1 || (0 >= k && k < n) }
            { n == 1 || 0 <= k == n }
            { n == 1 || 0 <= k != n }
            { n == 1 || 0 <= k <= n }
            { n == 1 || (0 <= k && k > n) }
            { n == 1 || (0 <= k && k >= n) }
        "#]],
        );
    }

    #[test]
    fn a_compiled_quantifier_keeps_its_bounds() {
        let source = "predicate P(s: seq<bool>) { forall i :: 0 <= i < |s| ==> s[i] }";
        check(
            &ROR,
            source,
            expect![[r#"
                { forall i :: 0 == i < |s| ==> s[i] }
                { forall i :: 0 < i < |s| ==> s[i] }
                { forall i :: 0 <= i == |s| ==> s[i] }
                { forall i :: 0 <= i <= |s| ==> s[i] }
            "#]],
        );
    }

    #[test]
    fn equivalent_guards_are_left_out() {
        let source = "method M(s: seq<int>) { var i := 0; while i < |s| { i := i + 1; } }";
        check(
            &ROR,
            source,
            expect![[r#"
            { var i := 0; while i == |s| { i := i + 1; } }
            { var i := 0; while i <= |s| { i := i + 1; } }
            { var i := 0; while i > |s| { i := i + 1; } }
            { var i := 0; while i >= |s| { i := i + 1; } }
        "#]],
        );
    }

    #[test]
    fn a_length_is_never_negative() {
        let source = "predicate P(s: seq<int>) { |s| == 0 }";
        check(
            &ROR,
            source,
            expect![[r#"
            { |s| != 0 }
            { |s| < 0 }
            { |s| > 0 }
            { |s| >= 0 }
        "#]],
        );
    }

    #[test]
    fn membership_is_no_comparison() {
        let source = "predicate P(x: int, s: set<int>) { x in s }";
        check_none(&ROR, source);
    }
}
