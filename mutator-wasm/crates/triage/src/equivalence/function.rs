//! A function equals its mutant if it satisfies the mutant's defining equation: a terminating
//! definition has only one solution, so no induction is needed.

use super::Change;
use crate::lemma::{Lemma, angled};
use mutator_batch::Obligation;
use mutator_syntax::ast::{MemberId, Var};

pub(super) fn same_value(change: Change<'_>, id: MemberId) -> Option<Obligation> {
    let (member, name) = (change.member, &change.member.name.text);
    let body = member.expr().filter(|body| change.lies_in(body.span))?;
    let mut applied = name.clone();
    if member.is_function() {
        let type_args: Vec<_> = member.type_params.iter().map(|it| it.name.text.as_str()).collect();
        let named = member.params.iter().any(|param| param.name_only);
        let arg = |Var { name, .. }: &Var| {
            if named { format!("{0} := {0}", name.text) } else { name.text.clone() }
        };
        let args: Vec<_> = member.params.iter().map(arg).collect();
        applied += &format!("{}({})", angled(&type_args), args.join(", "));
    }
    let is_hidden_by_a_parameter = member.params.iter().any(|param| param.name.text == *name);
    let mut lemma = Lemma::under_precondition(change.program, id);
    if member.modifier("opaque").is_some() || member.attribute("opaque").is_some() {
        lemma.steps.push(format!("reveal {name}{};", if member.is_function() { "()" } else { "" }));
    }
    lemma.steps.push(format!("assert {applied} == ({}\n);", change.mutated(body.span)?));
    (!is_hidden_by_a_parameter && change.program.unproved_in(id).is_empty()).then(|| lemma.probe())
}
