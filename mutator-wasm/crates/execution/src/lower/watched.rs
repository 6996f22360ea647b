//! A member whose conditions report their values to the run's trace.

use super::Lowering;
use crate::code::{Code, Expr, Node, Op};
use crate::library::Library;
use mutator_syntax::ast::{self, MemberId};
use mutator_types::Ty;

pub fn watched(library: &Library, id: MemberId) -> Code {
    let mut lowering =
        Lowering::new(library, library.resolution.member(id), library.program.member(id).module);
    lowering.is_watched = true;
    super::lowered(lowering, id, library.program.member(id))
}

impl Lowering<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let lowered = self.unwatched(expr);
        if !self.is_watched || *self.tables.ty(expr.id) != Ty::Bool {
            return lowered;
        }
        let span = expr.without_parens().span;
        Node::new(Op::Watch(lowered), span)
    }
}
