//! Many mutants of one method as the branches of a single copy. Dafny spends most of a light
//! proof on setting it up, so this costs little more than one of them does.

use crate::{Layout, Obligation};
use mutator_model::{Edit, apply_edits};
use mutator_syntax::ast::{ClauseKind, ExprKind, MemberId, MemberKind, StmtKind};
use mutator_syntax::visit::{Node, walk_member};

impl Layout<'_> {
    /// Whether the method's proof is light, and a mutant that no run kills will most likely pass
    /// it. A loop or a call hides from Dafny what a run sees, and a quantifier in one branch could
    /// be triggered by the terms of another.
    pub fn suits_branches(&self, id: MemberId) -> bool {
        let member = self.program.member(id);
        let mut claims = member.clauses.iter().any(|clause| clause.kind == ClauseKind::Ensures);
        let (mut is_straight, mut is_simple) = (true, true);
        walk_member(member, |node| {
            match node {
                Node::Stmt(stmt) => match stmt.kind {
                    StmtKind::While { .. }
                    | StmtKind::WhileCase { .. }
                    | StmtKind::For(_)
                    | StmtKind::Forall { .. }
                    | StmtKind::Calc
                    | StmtKind::Reveal
                    | StmtKind::Other => is_straight = false,
                    StmtKind::Assert { .. } => claims = true,
                    _ => {}
                },
                Node::Expr(expr) => {
                    is_simple &= !matches!(
                        expr.kind,
                        ExprKind::Call { .. }
                            | ExprKind::Quantifier { .. }
                            | ExprKind::SetComprehension { .. }
                            | ExprKind::MapComprehension { .. }
                    );
                }
                Node::Clause(_) => {}
            }
            true
        });
        let has_implicit_contract =
            self.resolution.refined(id).is_some() || self.program.has_automatic_contract(member);
        member.kind == MemberKind::Method
            && !has_implicit_contract
            && is_straight
            && (is_simple || !claims)
    }

    /// Proved only if every one of the mutants verifies. `None` unless all their edits lie inside
    /// the method's body.
    pub fn as_branches(&self, id: MemberId, mutants: &[&[Edit]]) -> Option<Obligation> {
        let body = self.program.member(id).block()?.span;
        let branch = |edits: &&[Edit]| {
            let inside = edits.iter().map(|edit| {
                (body.start < edit.start && edit.end < body.end)
                    .then(|| edit.relative_to(body.start))
            });
            apply_edits(self.text(body), &inside.collect::<Option<Vec<_>>>()?).ok()
        };
        let mut branches = mutants.iter().map(branch).collect::<Option<Vec<_>>>()?;
        let last = branches.pop()?;
        let choices: String = branches.iter().map(|it| format!("if * {it} else ")).collect();
        let edits = vec![Edit::replace(body, format!("{{ {choices}{last} }}"))];
        Some(Obligation::Variant { edits, time_limit_seconds: None })
    }
}
