//! Literals for a type, as Dafny text.

use crate::code::Code;
use mutator_syntax::ast::{CollectionKind, Expr, ExprKind, Literal};
use mutator_types::{Builtin, Decl, Declarations, Target, Ty};
use num_traits::Zero;

/// The value that MutDafny calls a type's default.
pub(crate) fn default_value(declarations: &Declarations, ty: &Ty) -> Option<&'static str> {
    match declarations.base(ty) {
        Ty::Collection(kind, _) if !is_string(declarations, ty) => Some(empty(kind)),
        _ => basic_default(declarations, ty),
    }
}

/// The default of a number, truth value, character or string.
pub(crate) fn basic_default(declarations: &Declarations, ty: &Ty) -> Option<&'static str> {
    match declarations.base(ty) {
        Ty::Int | Ty::BitVector(_) => Some("0"),
        Ty::Real => Some("0.0"),
        Ty::Bool => Some("false"),
        Ty::Char => Some("'0'"),
        _ => is_string(declarations, ty).then_some("\"\""),
    }
}

pub(crate) fn empty(kind: CollectionKind) -> &'static str {
    match kind {
        CollectionKind::Seq => "[]",
        CollectionKind::Set => "{}",
        CollectionKind::InfiniteSet => "iset{}",
        CollectionKind::Multiset => "multiset{}",
        CollectionKind::Map => "map[]",
        CollectionKind::InfiniteMap => "imap[]",
    }
}

pub(crate) fn three_values(declarations: &Declarations, ty: &Ty) -> Option<[&'static str; 3]> {
    match declarations.base(ty) {
        Ty::Int | Ty::BitVector(2..) => Some(["1", "2", "3"]),
        Ty::Real => Some(["1.0", "2.0", "3.0"]),
        Ty::Bool => Some(["true", "false", "true"]),
        Ty::Char => Some(["'a'", "'b'", "'c'"]),
        _ => is_string(declarations, ty).then_some(["\"Hello\"", "\"World\"", "\"!\""]),
    }
}

fn is_string(declarations: &Declarations, ty: &Ty) -> bool {
    declarations.widest(ty) == Ty::string()
}

pub(crate) fn is_number(base: &Ty) -> bool {
    matches!(base, Ty::Int | Ty::Real)
}

pub(crate) fn is_zero(expr: &Expr) -> bool {
    match &expr.without_parens().kind {
        ExprKind::Literal(Literal::Int(value)) => value.is_zero(),
        ExprKind::Literal(Literal::Real(value)) => value.is_zero(),
        _ => false,
    }
}

pub(crate) fn is_integer(expr: &Expr, wanted: u8) -> bool {
    matches!(&expr.without_parens().kind, ExprKind::Literal(Literal::Int(value)) if *value == wanted.into())
}

/// The collection in `|s|`, or the array in `a.Length`.
pub(crate) fn measured<'e>(code: &Code<'_>, expr: &'e Expr) -> Option<&'e Expr> {
    let expr = expr.without_parens();
    match (&expr.kind, code.tables.target(expr.id)) {
        (ExprKind::Cardinality(collection), _) => Some(collection),
        (ExprKind::Member { receiver, .. }, Some(Target::Builtin(Builtin::Length(_)))) => {
            Some(receiver)
        }
        _ => None,
    }
}

/// The type as it can be written inside the member, for the kinds that an array usually holds.
pub(crate) fn spell(code: &Code<'_>, ty: &Ty) -> Option<String> {
    let (program, member) = (code.program, code.member);
    let applied = |name: &str, args: &[Ty]| {
        let args: Vec<String> = args.iter().map(|arg| spell(code, arg)).collect::<Option<_>>()?;
        Some(if args.is_empty() { name.to_owned() } else { format!("{name}<{}>", args.join(", ")) })
    };
    match ty {
        Ty::Bool => Some("bool".into()),
        Ty::Int => Some("int".into()),
        Ty::Nat => Some("nat".into()),
        Ty::Real => Some("real".into()),
        Ty::Char => Some("char".into()),
        Ty::BitVector(width) => Some(format!("bv{width}")),
        Ty::Collection(CollectionKind::Seq, args) => applied("seq", args),
        Ty::Collection(CollectionKind::Set, args) => applied("set", args),
        Ty::Param(param) => {
            let declared = match param.owner {
                Decl::Member(id) => &program.member(id).type_params,
                Decl::Type(id) => &program.type_decl(id).type_params,
            };
            declared.get(param.index).map(|param| param.name.text.clone())
        }
        Ty::Named { id, args, nullable } => {
            let name = &program.type_decl(*id).name.text;
            let is_visible =
                code.declarations.lookup(member.module, None, name) == Some(Target::Type(*id));
            applied(&format!("{name}{}", if *nullable { "?" } else { "" }), args)
                .filter(|_| is_visible)
        }
        _ => None,
    }
}
