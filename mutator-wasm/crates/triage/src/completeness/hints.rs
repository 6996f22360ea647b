//! Proof steps that give the solver the terms it needs to use a quantified contract.

use super::state::{Part, State};
use crate::lemma::Lemma;
use mutator_syntax::ast::CollectionKind;
use mutator_types::Ty;

/// The contract of a lemma: two sorted sequences with the same elements are equal. It takes an
/// induction that no solver finds, so probes call it as a fact, and a test has Dafny prove it.
pub const SORTED_IS_UNIQUE: &str = "(s: seq<int>, t: seq<int>)
  ensures (forall i, j :: 0 <= i && j == i + 1 && j < |s| ==> s[i] <= s[j])
       && (forall i, j :: 0 <= i && j == i + 1 && j < |t| ==> t[i] <= t[j])
       && multiset(s) == multiset(t) ==> s == t";

pub(super) fn add(state: &State<'_>, lemma: &mut Lemma<'_>) {
    let compared = || state.parts.iter().filter(|part| !part.ghost);
    let inputs = state.holders();
    let sequences: Vec<String> =
        inputs.iter().filter_map(|holder| as_sequence(&holder.name, &holder.ty)).collect();
    for index in compared().filter(|part| part.ty == Ty::Int).flat_map(|part| &part.sides) {
        for sequence in &sequences {
            let element = sequence.trim_end_matches("[..]");
            lemma.steps.push(format!(
                "if 0 <= {index} < |{sequence}| {{ assert {element}[{index}] in {sequence}; }}"
            ));
        }
    }
    compared().for_each(|part| compare_elements(state, part, lemma));
}

fn as_sequence(name: &str, ty: &Ty) -> Option<String> {
    match ty {
        Ty::Collection(CollectionKind::Seq, _) => Some(name.to_owned()),
        Ty::Array { dimensions: 1, nullable: false, .. } => Some(format!("{name}[..]")),
        _ => None,
    }
}

fn compare_elements(state: &State<'_>, part: &Part, lemma: &mut Lemma<'_>) {
    let [a, b] = &part.sides;
    let (Some(all_a), Some(all_b)) = (as_sequence(a, &part.ty), as_sequence(b, &part.ty)) else {
        return;
    };
    let holds_integers =
        part.ty.parts().all(|element| state.questions.resolution.widen(element) == Ty::Int);
    if holds_integers {
        const NAME: &str = "TriageSorted";
        lemma.helpers = vec![(NAME, SORTED_IS_UNIQUE)];
        lemma.steps.push(format!("{NAME}({all_a}, {all_b});"));
    }
    lemma.steps.push(format!("assert |{all_a}| == |{all_b}|;"));
    lemma
        .steps
        .push(format!("assert forall at_ :: 0 <= at_ < |{all_a}| ==> {a}[at_] == {b}[at_];"));
}
