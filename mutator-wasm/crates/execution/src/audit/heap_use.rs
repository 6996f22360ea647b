//! Whether the value of an expression can change with the heap.

use crate::runner::Runner;
use mutator_syntax::ast::{Arrow, ClauseKind, Expr, ExprKind, MemberId, MemberKind, clause_exprs};
use mutator_syntax::visit::{Node, walk};
use mutator_types::{Target, Ty};

impl Runner<'_> {
    /// Whether it is a field that can change, or a function that may read one.
    pub fn depends_on_heap(&self, id: MemberId) -> bool {
        let member = self.program().member(id);
        member.kind == MemberKind::Field
            || member.clauses.iter().any(|clause| clause.kind == ClauseKind::Reads)
    }

    /// A function without a body or a `reads` clause, in a postcondition that looks at the heap.
    pub fn unframed_function(&self, member: MemberId) -> Option<MemberId> {
        let (declared, tables) = (self.program().member(member), self.resolution().member(member));
        let promises = clause_exprs(&declared.clauses, ClauseKind::Ensures);
        let mut named = Vec::new();
        for promise in promises.filter(|promise| self.reads_heap(member, promise)) {
            named.push(member);
            walk(Node::Expr(promise), &mut |node| {
                if let Node::Expr(expr) = node
                    && let Some(Target::Member(used)) = tables.target(expr.id)
                {
                    named.push(used);
                }
                true
            });
        }
        named.into_iter().find(|&id| {
            let function = self.program().member(id);
            function.is_function() && function.body.is_none() && !self.depends_on_heap(id)
        })
    }

    /// For an expression of `member`.
    pub(super) fn reads_heap(&self, member: MemberId, expr: &Expr) -> bool {
        let (resolution, mut reads) = (self.resolution(), false);
        let tables = resolution.member(member);
        walk(Node::Expr(expr), &mut |node| {
            let Node::Expr(part) = node else { return true };
            reads |= match (&part.kind, tables.target(part.id)) {
                (_, Some(Target::Member(used))) => self.depends_on_heap(used),
                (ExprKind::Index { target, .. } | ExprKind::Slice { target, .. }, _) => {
                    matches!(resolution.base(tables.ty(target.id)), Ty::Array { .. } | Ty::Unknown)
                }
                (
                    ExprKind::Fresh { .. }
                    | ExprKind::Unchanged { .. }
                    | ExprKind::Allocated(_)
                    | ExprKind::Other,
                    _,
                ) => true,
                _ => matches!(tables.ty(part.id), Ty::Arrow { arrow: Arrow::General, .. }),
            };
            !reads
        });
        reads
    }
}
