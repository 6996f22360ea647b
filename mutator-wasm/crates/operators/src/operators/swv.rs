//! Variable declaration swapping.

use super::sws::declared_names;
use crate::change::{Change, Changes};
use crate::code::{Code, StmtSite, is_self_evident};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_model::Span;
use mutator_syntax::ast::{AssignOp, Stmt, StmtKind, Var};
use std::collections::HashSet;

pub(crate) const SWV: Operator = Operator {
    info: OperatorInfo {
        code: "SWV",
        name: "Variable declaration swapping",
        rule: "A declaration and the previous one in its block exchange their right-hand \
            sides, if their variables have the same types.",
        lesson: "If this survives, your spec does not tell these two starting values apart.",
        example: "method Range(n: int) { var lo := 0; var hi := n; }",
    },
    finders: &[Finder::Stmt(find)],
};

fn find<'a>(code: &Code<'a>, site: &StmtSite<'a>, changes: &mut Changes) {
    let Some((vars, values)) = declaration(code, site.stmt) else { return };
    let is_declaration = |stmt: &Stmt| {
        matches!(stmt.kind, StmtKind::VarDecl { .. }) && !code.tables.is_ghost_stmt(stmt)
    };
    let Some(position) = site.earlier.iter().rposition(is_declaration) else { return };
    let previous = &site.earlier[position];
    let Some((earlier_vars, earlier_values)) = declaration(code, previous) else { return };
    let fits = |(one, other): (&Var, &Var)| {
        let ty = code.tables.ty(one.id);
        let is_certain = |var: &Var| !code.tables.is_typed_by_use(var.id);
        code.interchangeable(ty, code.tables.ty(other.id))
            && is_certain(one)
            && is_certain(other)
            && (one.ty.is_some() == other.ty.is_some()
                || is_self_evident(&code.declarations.widen(ty)))
    };
    // Neither side may name what is declared from the first declaration on.
    let declared: HashSet<&str> =
        site.earlier[position..].iter().flat_map(|stmt| declared_names(code, stmt)).collect();
    let is_movable = |values: Span| !code.program.words(values).any(|word| declared.contains(word));
    let crosses_new = site.earlier[position..].iter().any(|stmt| stmt.kind == StmtKind::New);
    if !crosses_new
        && vars.len() == earlier_vars.len()
        && vars.iter().zip(earlier_vars).all(fits)
        && is_movable(values)
        && is_movable(earlier_values)
    {
        let description =
            format!("{} and {} change places", code.quote(earlier_values), code.quote(values));
        changes.add(Change::new(
            previous.span.to(site.stmt.span),
            code.exchange(earlier_values, values),
            description,
        ));
    }
}

/// The compiled variables of `var … := …`, and the span of its values.
fn declaration<'a>(code: &Code<'a>, stmt: &'a Stmt) -> Option<(&'a [Var], Span)> {
    let StmtKind::VarDecl { vars, init: Some(init), .. } = &stmt.kind else { return None };
    let is_plain = init.op == AssignOp::Becomes
        && init.proof.is_none()
        && !vars.iter().any(|var| code.tables.is_ghost(var.id));
    is_plain.then_some((vars, init.values.first()?.span.to(init.values.last()?.span)))
}

#[cfg(test)]
mod tests {
    use super::SWV;
    use crate::testing::{check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &SWV,
            expect![[r#"
            { var lo := n; var hi := 0; }
        "#]],
        );
    }

    #[test]
    fn a_value_cannot_move_above_its_variable() {
        let source = "method M() { var a := 1; var b := a + 1; }";
        check_none(&SWV, source);
    }

    #[test]
    fn types_must_match() {
        let source = "method M() { var a := 1; var b := true; }";
        check_none(&SWV, source);
    }
}
