//! The statements that CUS inserts.

use crate::code::{Code, Scope};
use crate::values::basic_default;
use mutator_syntax::ast::CollectionKind;
use mutator_types::Ty;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Array,
    Seq,
    Set,
    Multiset,
    Map,
}

pub(super) struct Collection<'c, 'a> {
    code: &'c Code<'a>,
    name: &'c str,
    kind: Kind,
    /// The element type, or a map's key and value types.
    args: Vec<Ty>,
}

fn shape(code: &Code<'_>, ty: &Ty) -> Option<(Kind, Vec<Ty>)> {
    match code.declarations.canonical(&code.declarations.widen(ty)) {
        Ty::Array { dimensions: 1, element, .. } => Some((Kind::Array, vec![*element])),
        Ty::Collection(CollectionKind::Seq, args) => Some((Kind::Seq, args)),
        Ty::Collection(CollectionKind::Set, args) => Some((Kind::Set, args)),
        Ty::Collection(CollectionKind::Multiset, args) => Some((Kind::Multiset, args)),
        Ty::Collection(CollectionKind::Map, args) => Some((Kind::Map, args)),
        _ => None,
    }
}

impl<'c, 'a> Collection<'c, 'a> {
    pub fn new(code: &'c Code<'a>, name: &'c str, ty: &Ty) -> Option<Self> {
        shape(code, ty).filter(|_| ty.is_known()).map(|(kind, args)| Self {
            code,
            name,
            kind,
            args,
        })
    }

    pub fn updates(&self, scope: Scope) -> Vec<String> {
        let defaults: Option<Vec<&str>> =
            self.args.iter().map(|ty| basic_default(self.code.declarations, ty)).collect();
        let mut updates = Vec::new();
        if let Some(defaults) = defaults {
            updates.extend(self.overwrites(defaults[defaults.len() - 1]));
            updates.push(self.rebuild(&defaults));
        }
        for ty in self.code.types_in_reach() {
            let sources = shape(self.code, ty)
                .into_iter()
                .filter(|(_, args)| args.iter().any(|it| self.args.contains(it)));
            for (kind, args) in sources {
                let names = self
                    .code
                    .variables_of_type(scope, ty)
                    .into_iter()
                    .filter(|&name| name != self.name);
                updates.extend(names.flat_map(|name| self.copies(name, kind, &args)));
            }
        }
        updates
    }

    fn overwrites(&self, value: &str) -> Vec<String> {
        let (c, e) = (self.name, self.code.fresh_name("e"));
        let with_any = |update: String| {
            vec![format!("if |{c}| > 0 {{ var {e} :| {e} in {c}; {c} := {update}; }}")]
        };
        match self.kind {
            Kind::Array => {
                vec![format!("{c}[0] := {value};"), format!("{c}[{c}.Length - 1] := {value};")]
            }
            Kind::Seq => vec![
                format!("{c} := {c}[0 := {value}];"),
                format!("{c} := {c}[|{c}| - 1 := {value}];"),
            ],
            Kind::Set => with_any(format!("{c} - {{{e}}} + {{{value}}}")),
            Kind::Multiset => with_any(format!("{c} - multiset{{{e}}} + multiset{{{value}}}")),
            Kind::Map => with_any(format!("{c}[{e} := {value}]")),
        }
    }

    fn rebuild(&self, defaults: &[&str]) -> String {
        let (c, i, e) = (self.name, self.code.fresh_name("i"), self.code.fresh_name("e"));
        let element = match self.args[0] {
            Ty::Int | Ty::Nat => i.clone(),
            Ty::Real => format!("{i} as real"),
            _ => defaults[0].to_owned(),
        };
        let sequence = format!("seq(|{c}|, {i} => {element})");
        match self.kind {
            Kind::Array => {
                format!("forall {i} | 0 <= {i} < {c}.Length {{ {c}[{i}] := {element}; }}")
            }
            Kind::Seq => format!("{c} := {sequence};"),
            Kind::Set => format!("{c} := set {e} | {e} in {sequence};"),
            Kind::Multiset => format!("{c} := multiset({sequence});"),
            Kind::Map => format!("{c} := map {e} | {e} in {sequence} :: {};", defaults[1]),
        }
    }

    fn copies(&self, source: &str, kind: Kind, args: &[Ty]) -> Vec<String> {
        let (c, i, e) = (self.name, self.code.fresh_name("i"), self.code.fresh_name("e"));
        let in_place = |length: String| {
            format!(
                "forall {i} | 0 <= {i} < {c}.Length && {i} < {length} {{ {c}[{i}] := {source}[{i}]; }}"
            )
        };
        let from_set =
            |set: String| if self.kind == Kind::Set { set } else { format!("multiset({set})") };
        let value = match (self.kind, kind) {
            (Kind::Set | Kind::Multiset, Kind::Map) => {
                let parts =
                    args.iter().zip(["Keys", "Values"]).filter(|&(ty, _)| *ty == self.args[0]);
                return parts
                    .map(|(_, part)| format!("{c} := {};", from_set(format!("{source}.{part}"))))
                    .collect();
            }
            _ if args != self.args => return Vec::new(),
            (Kind::Array, Kind::Array) => return vec![in_place(format!("{source}.Length"))],
            (Kind::Array, Kind::Seq) => return vec![in_place(format!("|{source}|"))],
            (Kind::Seq, Kind::Array) => format!("{source}[..]"),
            (Kind::Set, Kind::Seq | Kind::Multiset) => format!("set {e} | {e} in {source}"),
            (Kind::Multiset, Kind::Seq | Kind::Set) => format!("multiset({source})"),
            (own, other) if own == other => source.to_owned(),
            _ => return Vec::new(),
        };
        vec![format!("{c} := {value};")]
    }
}
