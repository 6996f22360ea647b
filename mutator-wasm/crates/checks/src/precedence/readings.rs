//! The other ways to group a clause that its layout or its shape suggests.

use crate::clauses::{self, operands, parts};
use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::*;
use mutator_types::{Tables, Ty};

/// Another grouping of `expr`.
pub(super) struct Reading<'p> {
    pub expr: &'p Expr,
    pub edits: Vec<Edit>,
    pub trap: Trap,
    /// The text alone shows what was meant. Otherwise the code has to agree with this reading too.
    pub is_evident: bool,
    /// The text makes it likely, which is enough where there is no code to agree with.
    pub is_likely: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trap {
    /// The first operator binds more loosely than the second.
    Looser(BinaryOp, BinaryOp),
    /// What starts with this word runs as far to the right as it can.
    Endless(&'static str),
    ExistsImplies,
}

/// An `&&` or `||` that no parentheses enclose.
struct Joint<'p> {
    span: Span,
    left: &'p Expr,
    right: &'p Expr,
    /// What encloses it, outermost first.
    within: Vec<&'p Expr>,
}

pub(super) struct Reader<'p> {
    pub program: &'p Program,
    pub tables: &'p Tables,
    pub id: MemberId,
}

impl<'p> Reader<'p> {
    /// For a whole clause or body.
    pub fn readings(&self, whole: &'p Expr) -> Vec<Reading<'p>> {
        let mut lists = vec![whole];
        for part in parts(whole) {
            match &part.kind {
                ExprKind::Paren(inner) | ExprKind::Let { body: inner, .. } => lists.push(inner),
                _ if self.bullet(part.span.start).is_some()
                    && lists.iter().all(|it| it.span.start != part.span.start) =>
                {
                    lists.push(part)
                }
                _ => {}
            }
        }
        let shapes = parts(whole).into_iter().filter_map(|part| self.by_shape(part));
        lists.into_iter().filter_map(|list| self.as_list(list)).chain(shapes).collect()
    }

    /// The `&&` or `||` at this offset, in front of the first item of a list.
    fn bullet(&self, offset: usize) -> Option<BinaryOp> {
        let text = self.program.text_after(offset);
        [BinaryOp::And, BinaryOp::Or].into_iter().find(|op| text.starts_with(op.text()))
    }

    /// With its bullet, which the span of an `if` or a quantifier leaves out.
    fn start(&self, list: &Expr) -> usize {
        let before = Span::new(self.program.member(self.id).span.start, list.span.start);
        let previous = self.program.tokens_in(before).last().map(|token| token.span.start);
        previous.filter(|start| self.bullet(*start).is_some()).unwrap_or(list.span.start)
    }

    fn line(&self, offset: usize) -> usize {
        self.program.line(offset)
    }

    fn column(&self, offset: usize) -> usize {
        self.program.text_before(offset).chars().rev().take_while(|it| *it != '\n').count()
    }

    fn is_result(&self, expr: &Expr) -> bool {
        clauses::mentions_result(self.tables, self.id, self.program.member(self.id), expr)
    }

    /// Whether a variable of the quantifier is used from `offset` on.
    fn binds_after(&self, quantifier: &Expr, offset: usize) -> bool {
        let ExprKind::Quantifier { binders, .. } = &quantifier.kind else { return false };
        let used = parts(quantifier).into_iter().filter(|part| part.span.start >= offset);
        used.filter_map(|part| clauses::variable(self.tables, part))
            .any(|var| binders.iter().any(|it| it.var.id == var))
    }

    /// Reads the expression as a list whose items end at its joints.
    fn as_list(&self, list: &'p Expr) -> Option<Reading<'p>> {
        let bullet = self.bullet(self.start(list));
        let op = bullet.unwrap_or(BinaryOp::And);
        let mut joints = Vec::new();
        collect_joints(list, op, &mut Vec::new(), &mut joints);
        joints.retain(|joint| {
            joint.within.iter().all(|outer| !self.binds_after(outer, joint.span.end))
        });
        let is_aligned = |joint: &Joint| {
            let starts = [joint.span.start, joint.right.span.start];
            self.starts_line(joint)
                && starts.iter().any(|start| self.column(*start) == self.column(self.start(list)))
        };
        joints.retain(|joint| match bullet {
            Some(_) => is_aligned(joint) && !self.continues(joint, list),
            None => joint.within.is_empty() || self.ends_item(joint, list),
        });
        let outer = joints.iter().find_map(|joint| joint.within.first())?;
        let trap = match &outer.kind {
            ExprKind::Binary { op: loose, .. } => Trap::Looser(*loose, op),
            ExprKind::Quantifier { kind: Quantifier::Forall, .. } => Trap::Endless("forall"),
            ExprKind::Quantifier { .. } => Trap::Endless("exists"),
            _ => Trap::Endless("else"),
        };
        let first = self
            .program
            .tokens_in(Span::new(self.start(list), list.span.end))
            .get(usize::from(bullet.is_some()))?
            .span
            .start;
        let starts = [first].into_iter().chain(joints.iter().map(|joint| joint.right.span.start));
        let ends = joints.iter().map(|joint| joint.left.span.end).chain([list.span.end]);
        let items: Vec<Span> = starts.zip(ends).map(|(start, end)| Span::new(start, end)).collect();
        // An implication on a line of its own, between two claims, is one item of a list.
        let is_between = |items: &[Span]| {
            self.is_loose(items[1]) && self.line(items[1].start) == self.line(items[1].end)
        };
        let is_evident = bullet.is_some()
            || (joints.iter().all(is_aligned)
                && (items.iter().all(|item| self.is_loose(*item))
                    || items.windows(3).any(is_between)));
        // What follows a `forall`, and has none of its variables, has no reason to be inside it.
        let is_likely = is_evident
            || trap == Trap::Endless("forall")
            || items.iter().all(|it| self.is_loose(*it));
        let edits =
            items.into_iter().filter(|item| self.is_loose(*item)).flat_map(parenthesized).collect();
        Some(Reading { expr: list, edits, trap, is_evident, is_likely })
    }

    fn starts_line(&self, joint: &Joint) -> bool {
        self.line(joint.left.span.end) < self.line(joint.right.span.start)
    }

    /// Whether the layout shows that the joint belongs to an operand. It does if an operator
    /// after it starts a line, or if the operand starts a line of its own and is not left by it.
    fn continues(&self, joint: &Joint, list: &Expr) -> bool {
        joint.within.iter().any(|outer| match &outer.kind {
            ExprKind::Binary { op_span, left, .. } if joint.span.end <= op_span.start => {
                self.line(left.span.end) < self.line(op_span.start)
                    && self.column(op_span.start) <= self.column(self.start(list)) + "&& ".len()
            }
            ExprKind::Binary { op_span, left, right, .. } => {
                let start = if self.line(left.span.end) < self.line(op_span.start) {
                    op_span.start
                } else {
                    right.span.start
                };
                self.line(left.span.end) < self.line(right.span.start)
                    && self.column(start) <= self.column(joint.right.span.start)
            }
            _ => false,
        })
    }

    /// For a list without bullets: whether what follows the joint looks like a claim of its own.
    fn ends_item(&self, joint: &Joint, list: &Expr) -> bool {
        let is_outdented = self.starts_line(joint)
            && self.column(joint.right.span.start) <= self.column(self.start(list)) + "&& ".len()
            && !self.continues(joint, list);
        let follows_claim = match joint.within.last().map(|inner| &inner.kind) {
            // `claim && condition ==> …`
            Some(ExprKind::Binary { op: BinaryOp::Implies, left, .. })
                if left.span.covers(joint.span) =>
            {
                let (before, after): (Vec<_>, Vec<_>) = operands(left, BinaryOp::And)
                    .into_iter()
                    .partition(|it| it.span.end <= joint.span.start);
                let is_second_case = joint.within.len() > 1 && after.len() == 1;
                let is_claim = before.last().is_some_and(|it| self.is_result(it));
                // In `a ==> b && c ==> d`, nobody means `b && c` as one condition.
                let is_plain_case = before.len() == 1
                    && joint.within.len() == 2
                    && joint.within.iter().all(|it| it.precedence() == Precedence::Implication);
                (is_second_case && (is_claim || is_plain_case))
                    || (is_claim && !after.iter().any(|it| self.is_result(it)))
            }
            _ => false,
        };
        let leaves_quantifier = matches!(
            joint.within.first().map(|it| &it.kind),
            Some(ExprKind::Quantifier { kind: Quantifier::Forall, .. })
        );
        is_outdented || follows_claim || leaves_quantifier
    }

    /// Whether the text needs parentheses to be an operand of `&&` or `||`.
    fn is_loose(&self, item: Span) -> bool {
        let mut depth = 0;
        self.program.words(item).any(|word| {
            depth += i32::from(matches!(word, "(" | "[" | "{" | "{:"))
                - i32::from(matches!(word, ")" | "]" | "}"));
            depth == 0 && matches!(word, "==>" | "<==" | "<==>" | "forall" | "exists" | "if" | "||")
        })
    }

    fn by_shape(&self, expr: &'p Expr) -> Option<Reading<'p>> {
        let reading = |edits, trap, is_evident| {
            Some(Reading { expr, edits, trap, is_evident, is_likely: is_evident })
        };
        match &expr.kind {
            ExprKind::Quantifier { kind, body, .. } => {
                let ExprKind::Binary { op, op_span, left, right } = &body.kind else { return None };
                let is_apart = !self.binds_after(expr, right.span.start);
                let quantified = parenthesized(Span::new(expr.span.start, left.span.end)).into();
                match (kind, op) {
                    (Quantifier::Forall, BinaryOp::Iff) if is_apart => {
                        reading(quantified, Trap::Endless("forall"), true)
                    }
                    (Quantifier::Exists, BinaryOp::Iff | BinaryOp::Implies) if is_apart => {
                        reading(quantified, Trap::Endless("exists"), true)
                    }
                    (Quantifier::Exists, BinaryOp::Implies) => {
                        let sides =
                            [left.span, right.span].into_iter().filter(|side| self.is_loose(*side));
                        let edits =
                            sides.flat_map(parenthesized).chain([Edit::replace(*op_span, "&&")]);
                        reading(edits.collect(), Trap::ExistsImplies, true)
                    }
                    _ => None,
                }
            }
            // `ok == a || b`
            ExprKind::Binary { op: BinaryOp::Or, .. } => {
                let alternatives = operands(expr, BinaryOp::Or);
                let (first, rest) = alternatives.split_first()?;
                let ExprKind::Binary { op: BinaryOp::Eq, left, right, .. } = &first.kind else {
                    return None;
                };
                let is_definition = *self.tables.ty(left.id) == Ty::Bool
                    && first.span.start == expr.span.start
                    && self.is_result(left)
                    && !rest.iter().any(|it| self.is_result(it));
                is_definition.then_some(())?;
                reading(
                    parenthesized(right.span.to(expr.span)).into(),
                    Trap::Looser(BinaryOp::Or, BinaryOp::Eq),
                    false,
                )
            }
            _ => None,
        }
    }
}

pub(super) fn parenthesized(span: Span) -> [Edit; 2] {
    [Edit::insert(span.start, "("), Edit::insert(span.end, ")")]
}

/// In text order.
fn collect_joints<'p>(
    expr: &'p Expr,
    joined_by: BinaryOp,
    within: &mut Vec<&'p Expr>,
    joints: &mut Vec<Joint<'p>>,
) {
    let inside: Vec<&Expr> = match &expr.kind {
        ExprKind::Binary { op, op_span, left, right } if *op == joined_by => {
            collect_joints(left, joined_by, within, joints);
            joints.push(Joint { span: *op_span, left, right, within: within.clone() });
            return collect_joints(right, joined_by, within, joints);
        }
        ExprKind::Binary { op, left, right, .. } if op.precedence() < Precedence::Logical => {
            vec![left, right]
        }
        ExprKind::Quantifier { body: last, .. } | ExprKind::If { otherwise: last, .. } => {
            vec![last]
        }
        _ => return,
    };
    within.push(expr);
    inside.into_iter().for_each(|part| collect_joints(part, joined_by, within, joints));
    within.pop();
}
