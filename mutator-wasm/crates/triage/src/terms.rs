//! The solver applies a quantifier only to terms that it has met, so these steps name a few
//! elements of a collection. What they assume is true of every value.

use crate::Questions;
use mutator_syntax::ast::{CollectionKind, MemberId};
use mutator_types::Ty;

pub(crate) fn in_parameters(questions: Questions<'_>, id: MemberId) -> Vec<String> {
    let names = questions.program.member(id).params.iter().map(|param| &param.name.text);
    let types = &questions.resolution.signature(id).params;
    names.zip(types).filter_map(|(name, ty)| in_value(name, ty)).collect()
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
