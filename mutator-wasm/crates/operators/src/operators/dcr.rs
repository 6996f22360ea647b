//! Datatype constructor replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite, Role};
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::ExprKind;
use mutator_types::{ConstructorId, Target};

pub(crate) const DCR: Operator = Operator {
    info: OperatorInfo {
        code: "DCR",
        name: "Datatype constructor replacement",
        rule: "A constructor becomes another of its datatype that takes the same types.",
        lesson: "If this survives, your spec does not say which constructor the value has.",
        example: "\
datatype Side = Left(l: int) | Right(r: int) | Neither
function Choose(v: int): Side { Left(v) }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let Some(Target::Constructor(id)) = code.tables.target(site.expr.id) else { return };
    let (callee, args) = match &site.expr.kind {
        ExprKind::Call { callee, args, .. } => (&**callee, &args[..]),
        _ => (site.expr, &[][..]),
    };
    let (ExprKind::Name { name, .. } | ExprKind::Member { name, .. }) = &callee.kind else {
        return;
    };
    let fields = |id: ConstructorId| {
        let types = code.declarations.fields(id).iter().map(|ty| code.declarations.canonical(ty));
        types.zip(
            id.declaration(code.program).fields.iter().map(|field| (field.ghost, field.name_only)),
        )
    };
    if site.role == Role::Receiver
        || args.len() != fields(id).len()
        || args.iter().any(|arg| arg.name.is_some())
    {
        return;
    }
    for (index, constructor) in id.siblings(code.program).iter().enumerate() {
        let other = ConstructorId { index, ..id };
        if other != id && !constructor.ghost && fields(other).eq(fields(id)) {
            let new = if callee.as_name().is_some() {
                bare_name(code, site, other)
            } else {
                Some(constructor.name.text.clone())
            };
            changes.extend(new.map(|new| code.renamed(site, name, &new)));
        }
    }
}

/// The constructor's name, with its datatype's where it would mean something else or be ambiguous.
fn bare_name<'a>(code: &Code<'a>, site: &ExprSite<'a>, id: ConstructorId) -> Option<String> {
    let means = |name: &str, target| {
        code.visible(site.scope, name).is_none()
            && code.declarations.lookup(code.member.module, code.member.owner, name) == Some(target)
    };
    let (name, datatype) =
        (&id.declaration(code.program).name.text, &code.program.type_decl(id.ty).name.text);
    if means(name, Target::Constructor(id)) && !code.context.is_shared_constructor_name(name) {
        return Some(name.clone());
    }
    means(datatype, Target::Type(id.ty)).then(|| format!("{datatype}.{name}"))
}

#[cfg(test)]
mod tests {
    use super::DCR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &DCR,
            expect![[r#"
            { Right(v) }
        "#]],
        );
    }

    #[test]
    fn an_ambiguous_name_is_qualified() {
        let source = "datatype A = On | Off datatype B = Off | Idle function F(): A { On }";
        check(
            &DCR,
            source,
            expect![[r#"
            { A.Off }
        "#]],
        );
    }

    #[test]
    fn a_variable_is_no_constructor() {
        let source = "datatype D = A | B function F(d: D): D { d }";
        check_none(&DCR, source);
    }
}
