//! Reads values that a person typed: the inverse of [`super::Writer`].

use crate::library::Library;
use crate::value::{Plan, Value, collections};
use mutator_syntax::ast::{
    Arg, BinaryOp, CollectionKind, Expr, ExprKind, Literal, TypeId, UnaryOp,
};
use mutator_types::Ty;
use num_traits::Zero;

const MAX_BYTES: usize = 4000;

/// A plan for the value, if the text is one literal value of the type's shape.
pub fn read(library: &Library, text: &str, ty: &Ty) -> Option<Value> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let program = mutator_syntax::parse(&format!("const typed := ({text}\n)"));
    match &program.members[..] {
        [only] if program.diagnostics.is_empty() => Reader { library }.value(only.expr()?, ty),
        _ => None,
    }
}

struct Reader<'a> {
    library: &'a Library<'a>,
}

fn last_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Member { name, .. } => Some(&name.text),
        _ => expr.as_name(),
    }
}

impl Reader<'_> {
    fn value(&self, expr: &Expr, ty: &Ty) -> Option<Value> {
        let base = self.library.resolution.base(ty);
        let is_integer = matches!(base, Ty::Int | Ty::Nat | Ty::Ordinal | Ty::BitVector(_))
            || self.library.is_opaque(&base);
        match (&expr.without_parens().kind, &base) {
            (ExprKind::Literal(Literal::Int(number)), Ty::Real) => {
                Some(Value::real(number.clone().into()))
            }
            (ExprKind::Literal(literal), _) => {
                self.fits(literal, &base, is_integer).then(|| literal.into())
            }
            (ExprKind::Unary { op: UnaryOp::Neg, operand }, _) => match self.value(operand, ty)? {
                Value::Int(number) => Some(Value::Int(number.neg())),
                Value::Real(number) => Some(Value::real(-&*number)),
                _ => None,
            },
            (ExprKind::Binary { op: BinaryOp::Div, left, right, .. }, Ty::Real) => {
                match (self.value(left, ty)?, self.value(right, ty)?) {
                    (Value::Real(left), Value::Real(right)) if !right.is_zero() => {
                        Some(Value::real(&*left / &*right))
                    }
                    _ => None,
                }
            }
            (ExprKind::Tuple(parts), Ty::Tuple(types)) if parts.len() == types.len() => {
                self.values(parts, types).map(Value::tuple)
            }
            (_, Ty::Collection(kind, types)) => {
                self.collection(expr.without_parens(), *kind, types)
            }
            (_, Ty::Array { dimensions, element, .. }) => self.array(expr, *dimensions, element),
            (ExprKind::Call { callee, args: given, .. }, Ty::Named { id, args, .. }) => {
                self.constructed(*id, args, last_name(callee)?, given)
            }
            (_, Ty::Named { id, args, .. }) => {
                self.constructed(*id, args, last_name(expr.without_parens())?, &[])
            }
            _ => None,
        }
    }

    fn fits(&self, literal: &Literal, base: &Ty, is_integer: bool) -> bool {
        match (literal, base) {
            (Literal::Bool(_), Ty::Bool)
            | (Literal::Real(_), Ty::Real)
            | (Literal::Char(_), Ty::Char) => true,
            (Literal::Int(_), _) => is_integer,
            (Literal::String(_), Ty::Collection(CollectionKind::Seq, types)) => {
                types.iter().all(|ty| self.library.resolution.base(ty) == Ty::Char)
            }
            (Literal::Null, _) => self.library.resolution.is_reference(base),
            _ => false,
        }
    }

    fn values<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        types: &[Ty],
    ) -> Option<Vec<Value>> {
        exprs.into_iter().zip(types.iter().cycle()).map(|(expr, ty)| self.value(expr, ty)).collect()
    }

    fn collection(&self, expr: &Expr, wanted: CollectionKind, types: &[Ty]) -> Option<Value> {
        match &expr.kind {
            ExprKind::Display { kind, elements } if *kind == wanted => {
                Some(collections::display(wanted, self.values(elements, types)?))
            }
            ExprKind::MapDisplay { kind, entries } if *kind == wanted => {
                Some(collections::display(
                    wanted,
                    self.values(entries.iter().flat_map(|(key, value)| [key, value]), types)?,
                ))
            }
            _ => None,
        }
    }

    fn array(&self, expr: &Expr, dimensions: usize, element: &Ty) -> Option<Value> {
        let nested = (0..dimensions).fold(element.clone(), |inner, _| Ty::seq(inner));
        let (mut cells, mut lengths) = (vec![self.value(expr, &nested)?], Vec::new());
        for _ in 0..dimensions {
            let rows: Vec<Vec<Value>> = cells.iter().map(Value::parts).collect();
            let length = rows.first().map_or(0, Vec::len);
            lengths.push(rows.iter().all(|row| row.len() == length).then_some(length)?);
            cells = rows.concat();
        }
        Some(Value::plan(Plan::Array { lengths, cells }))
    }

    fn constructed(&self, id: TypeId, args: &[Ty], name: &str, given: &[Arg]) -> Option<Value> {
        if let Some(constructor) = self.library.resolution.find_constructor(id, name) {
            let types = self.library.field_types(id, constructor.index, args);
            let is_positional =
                given.len() == types.len() && given.iter().all(|arg| arg.name.is_none());
            let fields = self
                .values(given.iter().map(|arg| &arg.value), &types)
                .filter(|_| is_positional)?;
            return Some(Value::data(Some(id), constructor.index, fields));
        }
        let cell = |field: &_| {
            let wanted = &self.library.program.member(*field).name.text;
            let arg = given
                .iter()
                .find(|arg| arg.name.as_ref().is_some_and(|name| name.text == *wanted))?;
            self.value(&arg.value, &self.library.cell_type(id, args, *field))
        };
        let is_class =
            self.library.is_class(id) && self.library.program.type_decl(id).name.text == name;
        let cells =
            self.library.layout(id).iter().map(cell).collect::<Option<_>>().filter(|_| is_class)?;
        Some(Value::plan(Plan::Fields { class: id, cells }))
    }
}
