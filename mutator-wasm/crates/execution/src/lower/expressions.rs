//! Lowers expressions that are to be evaluated in a recorded state of a member.

use super::Lowering;
use crate::code::Code;
use crate::library::Library;
use mutator_syntax::ast::{Expr, Member, MemberId, Var};
use mutator_types::Tables;

/// Code without a body. Its results go on with `locals`, and its postconditions are `exprs`.
pub fn expressions(
    library: &Library,
    (id, member, tables): (MemberId, &Member, &Tables),
    locals: &[&Var],
    exprs: &[&Expr],
) -> Code {
    let mut lowering = Lowering::new(library, tables, member.module);
    let params = member.params.iter().map(|var| lowering.declare(var)).collect();
    let mut results = lowering.declare_results(id, member);
    results.extend(locals.iter().map(|var| lowering.declare_as(var, true)));
    Code {
        member: Some(id),
        ensures: lowering.exprs(exprs.iter().copied()),
        params,
        results,
        is_method: member.is_method_like(),
        is_static: member.is_static(),
        slots: lowering.slots,
        ..Code::default()
    }
}
