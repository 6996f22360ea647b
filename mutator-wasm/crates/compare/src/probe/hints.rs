//! Proof steps that give the solver the terms it needs. Each is itself proved, so none can mislead.

use super::contract::{Contract, Names};
use crate::join::types;
use crate::words::reached;
use mutator_batch::ProbeMember;
use mutator_scheduler::Parsed;
use mutator_syntax::ast::{ClauseKind, CollectionKind, MemberId};
use mutator_types::Ty;

/// Sequences up to this length are spelt out, for contracts that count their elements.
const SPELT_OUT: usize = 3;

/// About the probe's variables, each with its type.
pub(super) fn about_values(values: &[(&str, Ty)], counts_elements: bool) -> Vec<String> {
    let lists = values.iter().filter_map(|(name, ty)| match ty {
        Ty::Collection(CollectionKind::Seq, _) => Some((*name, (*name).to_owned())),
        Ty::Array { dimensions: 1, nullable: false, .. } => Some((*name, format!("{name}[..]"))),
        _ => None,
    });
    let mut steps = Vec::new();
    for (name, list) in lists {
        for (index, _) in values.iter().filter(|(_, ty)| matches!(ty, Ty::Int | Ty::Nat)) {
            steps.push(format!(
                "if 0 <= {index} < |{list}| {{ assert {name}[{index}] in {list}; }}"
            ));
        }
        for length in (1..=SPELT_OUT).filter(|_| counts_elements) {
            let elements: Vec<_> = (0..length).map(|at| format!("{name}[{at}]")).collect();
            steps.push(format!(
                "if |{list}| == {length} {{ assert {list} == [{}]; }}",
                elements.join(", ")
            ));
        }
    }
    steps
}

/// Whether a probe beside `host` can call the function by its bare name.
fn is_in_scope(parsed: &Parsed, id: MemberId, host: MemberId) -> bool {
    let [function, host] = [id, host].map(|id| parsed.program.member(id));
    function.is_function()
        && function.module == host.module
        && (function.owner.is_none() || function.owner == host.owner)
        && function.is_static()
}

pub(super) fn reveals(parsed: &Parsed, used: &[MemberId], host: MemberId) -> Vec<String> {
    let functions = used
        .iter()
        .filter(|id| is_in_scope(parsed, **id, host))
        .map(|id| parsed.program.member(*id));
    let opaque =
        functions.filter(|it| it.modifier("opaque").is_some() || it.attribute("opaque").is_some());
    opaque.filter(|it| it.body.is_some()).map(|it| format!("reveal {}();", it.name.text)).collect()
}

/// A lemma that two recursive functions are equal, and the step that uses it. No solver finds that
/// unasked, but Dafny's own induction often proves it.
pub(super) struct Induction {
    pub lemma: ProbeMember,
    pub step: String,
}

/// One for each recursive function of one side that has the signature of one of the other's.
pub(super) fn inductions(
    parsed: &Parsed,
    used: &[Vec<MemberId>; 2],
    host: MemberId,
    ending: &str,
) -> Vec<Induction> {
    let own = |side: usize| {
        used[side].iter().copied().filter(move |id| {
            let member = parsed.program.member(*id);
            let body = member.expr().map(|body| body.span);
            !used[1 - side].contains(id)
                && is_in_scope(parsed, *id, host)
                && member.type_params.is_empty()
                && member.modifier("twostate").is_none()
                && !member.params.is_empty()
                && reached(parsed, *id, body.as_slice()).contains(id)
        })
    };
    let shape = |id: MemberId| {
        let [params, results] = types(parsed, id, id);
        (params, results.iter().map(|ty| parsed.resolution.widest(ty)).collect::<Vec<_>>())
    };
    let pairs =
        own(0).filter_map(|one| Some([one, own(1).find(|other| shape(*other) == shape(one))?]));
    pairs
        .enumerate()
        .map(|(index, pair)| induction(parsed, pair, host, &format!("{index}{ending}")))
        .collect()
}

fn induction(parsed: &Parsed, pair: [MemberId; 2], host: MemberId, ending: &str) -> Induction {
    let sides = pair.map(|id| Contract::of(parsed, id));
    let names = Names::after(sides[0].member, ending);
    let typed = sides[0].member.params.iter().zip(&names.params).map(|(param, name)| {
        format!(
            "{name}: {}",
            param.ty.as_ref().map(|ty| sides[0].text(ty.span, &names)).unwrap_or_default()
        )
    });
    let (params, args) = (typed.collect::<Vec<_>>().join(", "), names.params.join(", "));
    let conditions = sides.iter().flat_map(|side| side.conditions(ClauseKind::Requires, &names));
    let range = conditions.fold("true".to_owned(), |all, it| format!("{all} && ({})", it.text));
    let measure: Vec<_> =
        sides[0].exprs(ClauseKind::Decreases).map(|it| sides[0].text(it.span, &names)).collect();
    let measure = if measure.is_empty() {
        String::new()
    } else {
        format!(" decreases {}", measure.join(", "))
    };
    let [one, other] = sides.each_ref().map(|side| &side.member.name.text);
    let (name, claim) = (format!("Equal{ending}"), format!("{one}({args}) == {other}({args})"));
    let is_static = if parsed.program.member(host).owner.is_some() { "static " } else { "" };
    Induction {
        step: format!("forall {params} | {range} ensures {claim} {{ {name}({args}); }}"),
        lemma: ProbeMember {
            text: format!(
                "{is_static}lemma {name}({params}) requires {range} ensures {claim}{measure} {{ }}"
            ),
            name,
            is_target: true,
        },
    }
}
