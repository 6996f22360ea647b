//! The rewrites that several operators share.

use super::{Code, ExprSite, Position, StmtSite, is_self_evident};
use crate::change::Change;
use crate::grouping::{Shape, Slot};
use crate::layout::{self, quote_text};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{BinaryOp, Expr, ExprKind, Name, Precedence, Stmt, StmtKind, UnaryOp};
use mutator_types::Ty;

impl<'a> Code<'a> {
    /// Puts new text in the site's place, whatever that does to type inference.
    pub fn overwrite(&self, site: &ExprSite<'a>, shape: Shape, text: &str) -> Change {
        let span = site.expr.span;
        let description = format!("{} becomes {}", self.quote(span), quote_text(text));
        Change::new(span, vec![Edit::replace(span, site.slot.fit(shape, text))], description)
    }

    pub fn with_literal(&self, site: &ExprSite<'a>, text: &str) -> Option<Change> {
        let is_typed = || {
            if text.starts_with('"') {
                self.can_lose(site.expr.span)
            } else {
                self.accepts_literal(site)
            }
        };
        (self.is_replaceable(site) && is_typed())
            .then(|| self.overwrite(site, Shape::of_literal(text), text))
    }

    /// `name` must have the site's type.
    pub fn with_name(&self, site: &ExprSite<'a>, name: &str) -> Option<Change> {
        (self.is_replaceable(site) && self.can_lose(site.expr.span))
            .then(|| self.overwrite(site, Shape::PRIMARY, name))
    }

    /// Keeps only one part of the site's expression, which must have its type.
    pub fn with_part(&self, site: &ExprSite<'a>, part: &Expr) -> Option<Change> {
        let (whole, kept) = (site.expr.span, part.span);
        let lost = [Span::new(whole.start, kept.start), Span::new(kept.end, whole.end)];
        let is_plain = is_self_evident(&self.declarations.widen(self.tables.ty(part.id)));
        let is_typed = is_plain || site.wanted.is_some() || self.is_typed_alone(part);
        if !(self.is_replaceable(site)
            && (is_typed || self.accepts_literal(site))
            && self.can_lose(whole))
        {
            return None;
        }
        let shape =
            if kept.end == whole.end { Shape::of(part).ending_in_place() } else { Shape::of(part) };
        let (open, close) = if site.slot.accepts(shape) { ("", "") } else { ("(", ")") };
        let edits = [Edit::replace(lost[0], open), Edit::replace(lost[1], close)];
        let edits =
            edits.into_iter().filter(|edit| !(edit.span().is_empty() && edit.text.is_empty()));
        let description = format!("{} becomes {}", self.quote(whole), self.quote(kept));
        Some(Change::new(whole, edits.collect(), description))
    }

    /// Whether an expression has its type wherever it stands.
    pub fn is_typed_alone(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Name { .. } => match self.local(expr.id) {
                Some(var) => !self.tables.is_typed_by_use(var),
                None => {
                    self.tables.instantiation(expr.id).is_empty() || self.stored(expr).is_some()
                }
            },
            ExprKind::This | ExprKind::As { .. } => true,
            ExprKind::Paren(inner)
            | ExprKind::Unary { operand: inner, .. }
            | ExprKind::Member { receiver: inner, .. }
            | ExprKind::Index { target: inner, .. }
            | ExprKind::Slice { target: inner, .. } => self.is_typed_alone(inner),
            ExprKind::Call { .. } => self.tables.instantiation(expr.id).is_empty(),
            _ => is_self_evident(self.tables.ty(expr.id)),
        }
    }

    /// Changes one name inside the site's expression.
    pub fn renamed(&self, site: &ExprSite<'a>, name: &Name, new: &str) -> Change {
        let description = format!("{} becomes {}", quote_text(&name.text), quote_text(new));
        Change::new(site.expr.span, vec![Edit::replace(name.span, new)], description)
            .at(name.span.start)
    }

    /// Changes the operator of a binary expression.
    pub fn with_operator(&self, site: &ExprSite<'a>, new: BinaryOp) -> Option<Change> {
        let ExprKind::Binary { op, op_span, left, right } = &site.expr.kind else { return None };
        let span = site.expr.span;
        let mut edits = site.slot.parentheses(Shape::binary(new), span);
        if span.start < left.span.start {
            // The optional `&&` before the first operand would not suit the new operator.
            edits.push(Edit::delete(Span::new(span.start, left.span.start)));
        }
        edits.extend(Slot::Left(new).parentheses(Shape::of(left), left.span));
        edits.push(Edit::replace(*op_span, new.text()));
        edits.extend(Slot::Right(new).parentheses(Shape::of(right).ending_in_place(), right.span));
        Some(Change::new(span, edits, operator_description(*op, new)).at(op_span.start))
    }

    /// Puts `-` or `!` before the site's expression, unless that doubles a negation or repeats
    /// what happens to the parentheses around it.
    pub fn negated(&self, site: &ExprSite<'a>, op: UnaryOp) -> Option<Change> {
        let expr = site.expr;
        let is_wrapped = self.parent(site).is_some_and(|parent| {
            matches!(parent.expr.kind, ExprKind::Unary { .. } | ExprKind::Paren(_))
        });
        let is_unary = matches!(expr.without_parens().kind, ExprKind::Unary { .. });
        if is_wrapped
            || is_unary
            || !self.is_replaceable(site)
            || self.called_method(expr).is_some()
        {
            return None;
        }
        let sign = if op == UnaryOp::Neg { "-" } else { "!" };
        let inner = Slot::AtLeast(Precedence::Unary).parentheses(Shape::of(expr), expr.span);
        let outer = site.slot.parentheses(Shape::UNARY, expr.span);
        let edits = outer.into_iter().chain([Edit::insert(expr.span.start, sign)]).chain(inner);
        Some(Change::new(
            expr.span,
            edits.collect(),
            format!("{} is negated", self.quote(expr.span)),
        ))
    }

    /// Drops a unary operator from an operand whose base type passes the test.
    pub fn without_unary(
        &self,
        site: &ExprSite<'a>,
        wanted: UnaryOp,
        fits: fn(&Ty) -> bool,
    ) -> Option<Change> {
        let ExprKind::Unary { op, operand } = &site.expr.kind else { return None };
        if *op != wanted || !fits(&self.base(operand)) || !self.is_replaceable(site) {
            return None;
        }
        let span = site.expr.span;
        let description = format!("{} becomes {}", self.quote(span), self.quote(operand.span));
        Some(Change::new(
            span,
            vec![Edit::delete(Span::new(span.start, operand.span.start))],
            description,
        ))
    }

    /// The span that goes when a statement does, with its `else` if it has one.
    pub fn extent(&self, site: &StmtSite<'a>) -> Option<Span> {
        match site.position {
            Position::InBlock => Some(site.stmt.span),
            Position::Else(keyword) => Some(keyword.to(site.stmt.span)),
            Position::Fixed => None,
        }
    }

    /// Deletes a statement, branch or case.
    pub fn deletion(&self, span: Span) -> Option<Change> {
        let edit = layout::remove(self.program, span);
        self.can_lose(span)
            .then(|| Change::new(span, vec![edit], format!("{} is deleted", self.quote(span))))
    }

    /// Exchanges the texts of two spans.
    pub fn exchange(&self, one: Span, other: Span) -> Vec<Edit> {
        vec![Edit::replace(one, self.text(other)), Edit::replace(other, self.text(one))]
    }
}

pub(crate) fn operator_description(old: BinaryOp, new: BinaryOp) -> String {
    format!("`{}` becomes `{}`", old.text(), new.text())
}

/// Whether a statement would take in what is put after it: cases without braces around them, or a
/// loop without a body.
pub(crate) fn is_open_ended(stmt: &Stmt) -> bool {
    let ends_with = |last: Option<Span>| last.is_none_or(|last| last.end == stmt.span.end);
    match &stmt.kind {
        StmtKind::Match { cases, .. } => ends_with(cases.last().map(|case| case.span)),
        StmtKind::IfCase { alternatives } | StmtKind::WhileCase { alternatives, .. } => {
            ends_with(alternatives.last().map(|alternative| alternative.span))
        }
        StmtKind::While { body, .. }
        | StmtKind::Forall { body, .. }
        | StmtKind::Modify { body, .. } => body.is_none(),
        StmtKind::For(each) => each.body.is_none(),
        StmtKind::Labeled { stmt: last, .. } => is_open_ended(last),
        StmtKind::If { otherwise: Some((_, last)), .. } => is_open_ended(last),
        _ => false,
    }
}
