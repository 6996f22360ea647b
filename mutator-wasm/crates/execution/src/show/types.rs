//! Types as Dafny text.

use mutator_syntax::Program;
use mutator_syntax::ast::{Arrow, CollectionKind};
use mutator_types::{Decl, Ty};

/// Without module names. A type parameter that was not written is `T`.
pub fn type_text(program: &Program, ty: &Ty) -> String {
    let list =
        |types: &[Ty]| types.iter().map(|ty| type_text(program, ty)).collect::<Vec<_>>().join(", ");
    let applied = |name: &str, args: &[Ty]| {
        if args.is_empty() { name.into() } else { format!("{name}<{}>", list(args)) }
    };
    let mark = if ty.is_nullable() { "?" } else { "" };
    match ty {
        Ty::Bool => "bool".into(),
        Ty::Int => "int".into(),
        Ty::Nat => "nat".into(),
        Ty::Real => "real".into(),
        Ty::Char => "char".into(),
        Ty::Ordinal => "ORDINAL".into(),
        Ty::BitVector(width) => format!("bv{width}"),
        Ty::Object { .. } => format!("object{mark}"),
        Ty::Collection(..) if *ty == Ty::string() => "string".into(),
        Ty::Collection(kind, args) => applied(collection_name(*kind), args),
        Ty::Array { dimensions: 1, element, .. } => {
            format!("array{mark}<{}>", type_text(program, element))
        }
        Ty::Array { dimensions, element, .. } => {
            format!("array{dimensions}{mark}<{}>", type_text(program, element))
        }
        Ty::Tuple(parts) => format!("({})", list(parts)),
        Ty::Arrow { arrow, params, result } => {
            let arrow = match arrow {
                Arrow::Total => "->",
                Arrow::Partial => "-->",
                Arrow::General => "~>",
            };
            format!("({}) {arrow} {}", list(params), type_text(program, result))
        }
        Ty::Named { id, args, .. } => {
            applied(&format!("{}{mark}", program.type_decl(*id).name.text), args)
        }
        Ty::Param(param) => {
            let written = match param.owner {
                Decl::Type(id) => &program.type_decl(id).type_params,
                Decl::Member(id) => &program.member(id).type_params,
            };
            written.get(param.index).map_or("T", |param| &param.name.text).into()
        }
        _ => "?".into(),
    }
}

fn collection_name(kind: CollectionKind) -> &'static str {
    match kind {
        CollectionKind::Seq => "seq",
        CollectionKind::Set => "set",
        CollectionKind::InfiniteSet => "iset",
        CollectionKind::Multiset => "multiset",
        CollectionKind::Map => "map",
        CollectionKind::InfiniteMap => "imap",
    }
}
