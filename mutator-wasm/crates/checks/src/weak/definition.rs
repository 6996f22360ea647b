//! What a function's `ensures`, and the lemmas about it, leave open about its definition.
//!
//! To change a function that specifications use is to change those, so its mutants count in no
//! score. One that survives with another value shows what nobody has proved about the function.

use super::{CHECK, is_opaque, lemmas_about, on_member};
use crate::allow;
use crate::gap::wording::{assignments, names, shortened};
use mutator_execution::Evidence;
use mutator_model::{Finding, Mutant, Values};
use mutator_scheduler::Subject;
use mutator_syntax::ast::{ClauseKind, MemberId, MemberKind, clause_exprs};
use mutator_types::{Item, Ty};

const MAX_NAMED: usize = 3;

/// Whether something is claimed about the function, and Dafny proves all that is.
pub fn is_worth_mutating(subject: &Subject, id: MemberId) -> bool {
    let (program, layout) = (subject.program(), subject.layout());
    if !program.member(id).is_function() || !layout.is_checkable(id) {
        return false;
    }
    let lemmas = lemmas_about(subject, id);
    let is_proved =
        |&lemma: &MemberId| layout.is_checkable(lemma) && program.unproved_in(lemma).is_empty();
    // A type that it constrains would change with it, and so would every input of that type.
    let constrains_a_type = || {
        let graph = subject.resolution().dependencies(program);
        let users = graph.upward([Item::Member(id)], |_, how| how.is_semantic());
        users.iter().any(|user| matches!(user, Item::Type(_)))
    };
    // Most lemmas only assume a predicate, and would hold of any stronger one.
    let is_about_it = |&lemma: &MemberId| {
        !is_predicate(subject, id)
            || (is_like_a_contract(subject, lemma, id) && subject.runner().step(id).is_none())
    };
    (has_ensures(subject, id) || lemmas.iter().any(is_about_it))
        && lemmas.iter().all(is_proved)
        && !constrains_a_type()
}

fn is_predicate(subject: &Subject, id: MemberId) -> bool {
    subject.resolution().signature(id).results == [Ty::Bool]
}

/// Whether the lemma applies the function to all its own parameters. A theorem such as
/// `Pow(3, n) % 2 == 1` uses the function, and does not set out to specify it.
fn is_like_a_contract(subject: &Subject, lemma: MemberId, function: MemberId) -> bool {
    let program = subject.program();
    let (lemma, function) = (program.member(lemma), program.member(function));
    let mut call = vec![function.name.text.as_str(), "("];
    call.extend(lemma.params.iter().flat_map(|param| [param.name.text.as_str(), ","]));
    call.truncate(call.len() - usize::from(!lemma.params.is_empty()));
    call.push(")");
    let promises = clause_exprs(&lemma.clauses, ClauseKind::Ensures);
    let words: Vec<&str> = promises.flat_map(|it| program.words(it.span)).collect();
    words.windows(call.len()).any(|window| window == call)
}

fn has_ensures(subject: &Subject, id: MemberId) -> bool {
    clause_exprs(&subject.program().member(id).clauses, ClauseKind::Ensures).next().is_some()
}

/// Whether those claims are its specification: its body is hidden, or it is code that only lemmas
/// speak of. Any other function is itself a specification, and its body says what it means.
pub fn stands_on_lemmas(subject: &Subject, id: MemberId) -> bool {
    let (program, member) = (subject.program(), subject.program().member(id));
    let specifies_another = |user: &MemberId| {
        let user = program.member(*user);
        let mut words = user.clauses.iter().flat_map(|clause| program.words(clause.span));
        user.kind != MemberKind::Lemma && words.any(|word| word == member.name.text)
    };
    let lemmas = lemmas_about(subject, id);
    let is_code = !member.ghost
        && lemmas.iter().any(|&lemma| is_like_a_contract(subject, lemma, id))
        && !is_predicate(subject, id)
        && !subject.layout().dependents(id).iter().any(specifies_another);
    (is_opaque(program, member) || is_code) && !lemmas.is_empty()
}

/// For mutants that Dafny verified, each with another value. The first is the one to show.
pub fn finding(subject: &Subject, survivors: &[(&Mutant, &Evidence)]) -> Option<Finding> {
    let (program, &(mutant, Evidence { member: id, witness, parts, .. })) =
        (subject.program(), survivors.first()?);
    let lemmas = lemmas_about(subject, *id);
    let named: Vec<_> = lemmas.iter().map(|it| program.member(*it).name.text.clone()).collect();
    let lemmas = match named.len() {
        1 => format!("lemma {}", names(&named)),
        ..=MAX_NAMED => format!("lemmas {}", names(&named)),
        count => format!("{count} lemmas about it"),
    };
    let claims = if has_ensures(subject, *id) { "its `ensures` and the" } else { "the" };
    let value = |values: &Values| values.values().map(|it| shortened(it)).collect::<String>();
    let inputs = match assignments(&witness.inputs) {
        none if none.is_empty() => none,
        inputs => format!("for `{inputs}` "),
    };
    let message = format!(
        "The value of `{}` is not settled by {claims} {lemmas}. Every proof still holds after a \
         change on line {} ({}), which {inputs}gives `{}` in place of `{}`.",
        program.member(*id).name.text,
        mutant.line,
        mutant.description,
        value(&witness.mutant),
        value(&witness.original),
    );
    Some(Finding {
        mutants: survivors.iter().map(|(mutant, _)| mutant.id.clone()).collect(),
        witness: Some(witness.clone()),
        accept: Some(allow::edit(program, *id, parts)),
        ..on_member(program, *id, CHECK.kind, message)
    })
}
