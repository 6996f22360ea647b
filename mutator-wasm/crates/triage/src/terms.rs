//! The solver applies a quantifier only to terms that it has met, so these steps give it a few.
//! What they assume is true anyway.

use crate::Questions;
use mutator_syntax::ast::*;
use mutator_types::Ty;

pub(crate) fn in_parameters(questions: Questions<'_>, id: MemberId) -> Vec<String> {
    let types = &questions.resolution.signature(id).params;
    let params = questions.program.member(id).params.iter().zip(types);
    params.filter_map(|(param, ty)| in_value(&param.name.text, ty)).collect()
}

/// For a place where the precondition holds.
pub(crate) fn on_entry(questions: Questions<'_>, id: MemberId) -> Vec<String> {
    let (member, elements) =
        (questions.program.member(id), in_parameters(questions, id).into_iter());
    let conditions = clause_exprs(&member.clauses, ClauseKind::Requires);
    let instances = conditions.flat_map(|condition| questions.instances(id, condition));
    elements.chain(instances.map(|fact| format!(" assume {{:axiom}} {fact};"))).collect()
}

impl Questions<'_> {
    /// Facts that follow from a condition of the member. `forall i :: 0 <= i < n && …`, a slip for
    /// `==>`, is false because of `i = -1`, which the solver does not try by itself.
    pub fn instances(self, id: MemberId, condition: &Expr) -> Vec<String> {
        let is_any_integer = |Binder { var, domain, range }: &Binder| {
            domain.is_none() && range.is_none() && *self.resolution.member(id).ty(var.id) == Ty::Int
        };
        match &condition.without_parens().kind {
            ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
                [self.instances(id, left), self.instances(id, right)].concat()
            }
            ExprKind::Quantifier { kind: Quantifier::Forall, binders, body }
                if binders.iter().all(is_any_integer)
                    && matches!(
                        body.without_parens().kind,
                        ExprKind::Binary { op: BinaryOp::And, .. }
                    ) =>
            {
                let bind = |binder: &Binder| format!("var {}: int := -1; ", binder.var.name.text);
                let bindings: String = binders.iter().map(bind).collect();
                vec![format!("({bindings}{}\n)", self.program.text(body.span))]
            }
            _ => Vec::new(),
        }
    }
}

pub(crate) fn in_value(name: &str, ty: &Ty) -> Option<String> {
    let listed = |length: String, all: String| {
        format!(
            "(0 < {length} ==> {name}[0] in {all} && {name}[{length} - 1] in {all}) \
             && (1 < {length} ==> {name}[1] in {all})"
        )
    };
    let fact = match ty {
        Ty::Collection(CollectionKind::Seq, _) => listed(format!("|{name}|"), name.into()),
        Ty::Array { dimensions: 1, nullable: false, .. } => {
            listed(format!("{name}.Length"), format!("{name}[..]"))
        }
        Ty::Collection(CollectionKind::Set | CollectionKind::Map, _) => {
            format!("0 < |{name}| ==> exists element_ :: element_ in {name}")
        }
        _ => return None,
    };
    Some(format!(" assume {{:axiom}} {fact};"))
}
