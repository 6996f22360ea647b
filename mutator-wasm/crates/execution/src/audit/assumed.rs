//! The statements that Dafny takes on trust, and what each of them assumes.

use crate::runner::Runner;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::*;
use mutator_syntax::visit::{Node, walk, walk_member};
use mutator_types::Target;

fn is_bodiless(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::While { body, .. } | StmtKind::Forall { body, .. } => body.is_none(),
        StmtKind::For(each) => each.body.is_none(),
        _ => false,
    }
}

fn is_assumption(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Assume(_) => true,
        StmtKind::VarDecl { init: Some(assignment), .. } | StmtKind::Assign { assignment, .. } => {
            assignment.keyword.as_ref().is_some_and(|word| word.text == "assume")
        }
        _ => is_bodiless(stmt),
    }
}

impl Runner<'_> {
    /// Each `assume`, and each loop and `forall` without a body, in text order.
    pub fn assumed_statements(&self, id: MemberId) -> Vec<Span> {
        let program = self.program();
        let written = program.unproved_in(id);
        let mut found = Vec::new();
        if written.is_empty() {
            return found;
        }
        walk_member(program.member(id), |node| {
            match node {
                Node::Stmt(stmt) if is_assumption(stmt) => found.push(stmt.span),
                Node::Expr(Expr { kind: ExprKind::WithProof { step, step_span, .. }, .. }) => {
                    found.extend(matches!(**step, ProofStep::Assume(_)).then_some(*step_span));
                }
                _ => {}
            }
            true
        });
        // The tree does not keep the hints of a `calc`.
        for (offset, construct) in written {
            if construct == "assume" && !found.iter().any(|span| span.contains(offset)) {
                let rest = program.tokens_in(Span::new(offset, program.member(id).span.end));
                let last = rest.iter().find(|token| program.text(token.span) == ";");
                found.extend(last.map(|last| Span::new(offset, last.span.end)));
            }
        }
        found.sort_unstable();
        found
    }

    /// Turns each statement without a body into the `assume` that it amounts to, where it can.
    pub(super) fn spelt_out(&self, id: MemberId) -> Vec<Edit> {
        let mut edits = Vec::new();
        walk_member(self.program().member(id), |node| {
            let Node::Stmt(stmt) = node else { return false };
            let text = is_bodiless(stmt).then(|| self.as_assume(id, stmt)).flatten();
            edits.extend(text.map(|text| Edit::replace(stmt.span, text)));
            true
        });
        edits
    }

    fn as_assume(&self, id: MemberId, stmt: &Stmt) -> Option<String> {
        let text = |expr: &Expr| format!("({}\n)", self.program().text(expr.span));
        let all = |clauses, kind| {
            clause_exprs(clauses, kind).map(|it| text(it) + " && ").collect::<String>()
        };
        match &stmt.kind {
            StmtKind::Forall { binders, clauses, .. } => {
                let binders: Vec<String> = binders.iter().map(|it| self.binder_text(it)).collect();
                let quantifier = if binders.is_empty() {
                    String::new()
                } else {
                    format!("forall {} :: ", binders.join(", "))
                };
                Some(format!("assume {quantifier}{}true;", all(clauses, ClauseKind::Ensures)))
            }
            StmtKind::While { guard, clauses, .. } => {
                let ended = if guard.kind == ExprKind::Wildcard {
                    "true".into()
                } else {
                    format!("!{}", text(guard))
                };
                Some(format!(
                    "{}assume {}{ended};",
                    self.loop_frame(id, stmt)?,
                    all(clauses, ClauseKind::Invariant)
                ))
            }
            StmtKind::For(each) if each.end.kind != ExprKind::Wildcard => Some(format!(
                "{{ var {} := {}; {}assume {}true; }}",
                each.var.name.text,
                text(&each.end),
                self.loop_frame(id, stmt)?,
                all(&each.clauses, ClauseKind::Invariant),
            )),
            _ => None,
        }
    }

    fn binder_text(&self, Binder { var, domain, range }: &Binder) -> String {
        let parts = [
            (": ", var.ty.as_ref().map(|it| it.span)),
            (" <- ", domain.as_ref().map(|it| it.span)),
            (" | ", range.as_ref().map(|it| it.span)),
        ];
        let part = |(mark, span): (&str, Option<Span>)| {
            Some(format!("{mark}{}", self.program().text(span?)))
        };
        var.name.text.clone() + &parts.into_iter().filter_map(part).collect::<String>()
    }

    /// `x, y :| ` for the variables that Dafny lets a loop without a body change: those that it
    /// names. `None` if it may change the heap too.
    fn loop_frame(&self, id: MemberId, stmt: &Stmt) -> Option<String> {
        let (member, tables) = (self.program().member(id), self.resolution().member(id));
        let mut mutable: Vec<NodeId> = member.results.iter().map(|result| result.id).collect();
        let mut has_pattern = false;
        walk_member(member, |node| {
            let Node::Stmt(stmt) = node else { return false };
            match &stmt.kind {
                StmtKind::VarDecl { vars, .. } => mutable.extend(vars.iter().map(|var| var.id)),
                kind => has_pattern |= matches!(kind, StmtKind::VarPattern { .. }),
            }
            true
        });
        let may_write = member.kind == MemberKind::Constructor
            || self
                .program()
                .words(member.span)
                .any(|word| matches!(word, "modifies" | "new" | "fresh"))
            || member.results.iter().any(|it| self.resolution().is_reference(tables.ty(it.id)));
        let (mut names, mut is_known) = (Vec::new(), !has_pattern);
        walk(Node::Stmt(stmt), &mut |node| {
            let Node::Expr(expr) = node else { return true };
            is_known &= !(may_write && self.reads_heap(id, expr));
            if let (Some(name), Some(Target::Local(var))) = (expr.as_name(), tables.target(expr.id))
                && mutable.contains(&var)
                && !names.contains(&name)
            {
                is_known &= !self.resolution().is_reference(tables.ty(var));
                names.push(name);
            }
            true
        });
        is_known.then(|| {
            if names.is_empty() { String::new() } else { format!("{} :| ", names.join(", ")) }
        })
    }
}
