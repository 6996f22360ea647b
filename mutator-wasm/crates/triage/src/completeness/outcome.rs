//! Restates a postcondition as a fact about one of the two outcomes.

use super::side_name;
use super::state::{State, UNNAMED_RESULT};
use mutator_model::{Edit, Span, apply_edits};
use mutator_syntax::ast::{Expr, ExprKind, MemberId, MemberKind};
use mutator_syntax::visit::Node;
use mutator_types::Target;

/// `None` if the promise cannot be said in one state.
pub(super) fn restate(state: &State<'_>, promise: &Expr, side: u8) -> Option<String> {
    let mut restating = Restating { state, side, edits: Vec::new() };
    restating.node(Node::Expr(promise), false)?;
    let edits: Vec<_> =
        restating.edits.iter().map(|edit| edit.relative_to(promise.span.start)).collect();
    apply_edits(state.questions.program.text(promise.span), &edits).ok()
}

struct Restating<'a> {
    state: &'a State<'a>,
    side: u8,
    edits: Vec<Edit>,
}

impl Restating<'_> {
    fn node(&mut self, node: Node<'_>, in_old: bool) -> Option<()> {
        let Node::Expr(expr) = node else { return self.below(node, in_old) };
        let state = self.state;
        let tables = state.questions.resolution.member(state.id);
        let target = tables.target(expr.id);
        match &expr.kind {
            ExprKind::Fresh { .. } | ExprKind::Unchanged { .. } | ExprKind::Allocated(_) => None,
            ExprKind::Other | ExprKind::WithProof { .. } | ExprKind::FrameField { .. } => None,
            ExprKind::Old { operand, .. } => {
                self.edits
                    .push(Edit::delete(Span::new(expr.span.start, expr.span.start + "old".len())));
                // `old(a)` is the same reference as `a`, so `old(a)[i]` reads the new state.
                let is_reference = !state.is_value(tables.ty(operand.id));
                self.node(Node::Expr(operand), in_old || !is_reference)
                    .filter(|()| !is_reference || is_holder(operand))
            }
            ExprKind::This => self.holder("this", expr.span, in_old),
            ExprKind::Call { .. } if target == Some(Target::Member(state.id)) => {
                self.own_result(expr)
            }
            ExprKind::Name { name, .. } => match target? {
                Target::Local(var)
                    if state.member.results.iter().any(|result| result.id == var) =>
                {
                    // An array that is returned has no state before the call to stand for.
                    (!in_old || state.is_value(tables.ty(var))).then_some(())?;
                    self.rename(&name.text, name.span)
                }
                Target::Local(var) if state.member.params.iter().any(|param| param.id == var) => {
                    self.holder(&name.text, name.span, in_old)
                }
                Target::Local(var) => {
                    (state.modified.is_empty() || state.is_value(tables.ty(var))).then_some(())
                }
                Target::Member(id) => self.bare_member(id, name.span, in_old),
                _ => Some(()),
            },
            ExprKind::Member { .. } => match target {
                Some(Target::Member(id)) if !self.is_stable(id) => None,
                _ => self.below(node, in_old),
            },
            _ => self.below(node, in_old),
        }
    }

    fn below(&mut self, node: Node<'_>, in_old: bool) -> Option<()> {
        node.children().into_iter().try_for_each(|child| self.node(child, in_old))
    }

    fn rename(&mut self, name: &str, span: Span) -> Option<()> {
        self.edits.push(Edit::replace(span, side_name(name, self.side)));
        Some(())
    }

    fn is_modified(&self, name: &str) -> bool {
        self.state.modified.iter().any(|holder| holder.name == name)
    }

    fn holder(&mut self, name: &str, span: Span, in_old: bool) -> Option<()> {
        if !in_old && self.is_modified(name) { self.rename(name, span) } else { Some(()) }
    }

    /// A field or function named without `this.`
    fn bare_member(&mut self, id: MemberId, span: Span, in_old: bool) -> Option<()> {
        self.is_stable(id).then_some(())?;
        if !self.state.questions.program.member(id).is_static()
            && !in_old
            && self.is_modified("this")
        {
            self.edits.push(Edit::insert(span.start, format!("{}.", side_name("this", self.side))));
        }
        Some(())
    }

    /// Whether a member means the same in a lemma, and for every mutant of the one at hand.
    fn is_stable(&self, id: MemberId) -> bool {
        let state = self.state;
        let used = state.questions.program.member(id);
        let results = &state.questions.resolution.signature(id).results;
        let leads_into_heap =
            used.kind != MemberKind::Field && !results.iter().all(|ty| state.is_value(ty));
        id != state.id
            && used.modifier("twostate").is_none()
            && (state.modified.is_empty() || !leads_into_heap)
            && !state.dependents.contains(&id)
    }

    /// In its own postcondition, a function applied to its own parameters is its result.
    fn own_result(&mut self, call: &Expr) -> Option<()> {
        let (member, tables) =
            (self.state.member, self.state.questions.resolution.member(self.state.id));
        let ExprKind::Call { callee, args, .. } = &call.kind else { return None };
        let is_on_this = match &callee.kind {
            ExprKind::Member { receiver, .. } => receiver.kind == ExprKind::This,
            _ => true,
        };
        let passed =
            args.iter().map(|arg| tables.target(arg.value.id).filter(|_| arg.name.is_none()));
        (is_on_this && passed.eq(member.params.iter().map(|param| Some(Target::Local(param.id)))))
            .then_some(())?;
        self.rename(
            member.results.first().map_or(UNNAMED_RESULT, |result| &result.name.text),
            call.span,
        )
    }
}

fn is_holder(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::This | ExprKind::Name { .. })
}
