//! Snapshots as Dafny expressions.

use crate::library::Library;
use crate::value::{Function, Plan, Rule, Value, collections};
use mutator_model::Values;
use mutator_syntax::ast::{CollectionKind, TypeId};
use mutator_types::Ty;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

const MAX_DECIMALS: u32 = 20;
const MAX_REPEATS: usize = 32;

pub struct Writer<'a> {
    pub library: &'a Library<'a>,
}

fn escaped(character: char, quote: char) -> String {
    match character {
        '\n' => r"\n".into(),
        '\r' => r"\r".into(),
        '\t' => r"\t".into(),
        '\0' => r"\0".into(),
        _ if character == quote || character == '\\' => format!("\\{character}"),
        // Messages put Dafny between backticks.
        _ if character.is_control() || character == '`' => {
            format!("\\U{{{:X}}}", u32::from(character))
        }
        _ => character.into(),
    }
}

fn decimal(number: &BigRational) -> String {
    let scaled = |places: u32| number.abs() * BigInt::from(10).pow(places);
    let Some(places) = (1..=MAX_DECIMALS).find(|places| scaled(*places).is_integer()) else {
        return format!("({}.0 / {}.0)", number.numer(), number.denom());
    };
    let digits = format!("{:0>1$}", scaled(places).to_integer().to_string(), places as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    format!("{}{whole}.{fraction}", if number.is_negative() { "-" } else { "" })
}

impl Writer<'_> {
    /// An array is written as a sequence, and an object as its class with its fields.
    pub fn text(&self, value: &Value, ty: &Ty) -> String {
        let base = self.library.resolution.base(ty);
        let types: Vec<Ty> = base.parts().cloned().collect();
        let is_infinite = matches!(
            base,
            Ty::Collection(CollectionKind::InfiniteSet | CollectionKind::InfiniteMap, _)
        );
        match value {
            Value::Bool(truth) => truth.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Real(number) => decimal(number),
            Value::Char(character) => format!("'{}'", escaped(*character, '\'')),
            Value::Null => "null".into(),
            Value::Seq(items) => self.sequence(items, &types),
            Value::Set(items) => {
                format!("{}{{{}}}", if is_infinite { "iset" } else { "" }, self.list(items, &types))
            }
            Value::Multiset(entries) => self.multiset(entries, &types),
            Value::Map(_) => {
                let parts = self.texts(&value.parts(), &types);
                let entries: Vec<String> = parts.chunks(2).map(|pair| pair.join(" := ")).collect();
                format!("{}[{}]", if is_infinite { "imap" } else { "map" }, entries.join(", "))
            }
            Value::Data(data) => match data.ty {
                Some(id) => self.datatype(id, data.constructor, &data.fields, &types),
                None => format!("({})", self.list(&data.fields, &types)),
            },
            Value::Function(function) => self.function(function, &types),
            Value::Plan(plan) => self.plan(plan, &types),
            Value::Unset | Value::Ref(_) | Value::Symbol(_) => "*".into(),
        }
    }

    fn texts(&self, values: &[Value], types: &[Ty]) -> Vec<String> {
        let types = types.iter().cycle().chain(std::iter::repeat(&Ty::Unknown));
        values.iter().zip(types).map(|(value, ty)| self.text(value, ty)).collect()
    }

    fn list(&self, values: &[Value], types: &[Ty]) -> String {
        self.texts(values, types).join(", ")
    }

    fn sequence(&self, items: &[Value], types: &[Ty]) -> String {
        let character = |item: &Value| match item {
            Value::Char(character) => Some(escaped(*character, '"')),
            _ => None,
        };
        match items.iter().map(character).collect::<Option<String>>() {
            Some(text) if !items.is_empty() || types == [Ty::Char] => format!("\"{text}\""),
            _ => format!("[{}]", self.list(items, types)),
        }
    }

    fn multiset(&self, entries: &[(Value, Value)], types: &[Ty]) -> String {
        let (mut listed, mut updates) = (Vec::new(), String::new());
        for (item, count) in entries {
            let (text, count) =
                (self.list(std::slice::from_ref(item), types), collections::as_count(count));
            match count.index().filter(|count| *count <= MAX_REPEATS) {
                Some(count) => listed.extend(vec![text; count]),
                None => updates += &format!("[{text} := {count}]"),
            }
        }
        format!("multiset{{{}}}{updates}", listed.join(", "))
    }

    fn datatype(&self, id: TypeId, constructor: usize, fields: &[Value], args: &[Ty]) -> String {
        let name = &self.library.constructors(id)[constructor].name.text;
        if fields.is_empty() {
            return name.clone();
        }
        format!("{name}({})", self.list(fields, &self.library.field_types(id, constructor, args)))
    }

    fn function(&self, function: &Function, types: &[Ty]) -> String {
        let (Function::Rule(rule), Some((result, params))) = (function, types.split_last()) else {
            return "(a function)".into();
        };
        let name = |position: usize| {
            ["x", "y", "z"].get(position).map_or(format!("x{position}"), |it| (*it).into())
        };
        let body = match rule {
            Rule::Constant(value) => self.text(value, result),
            Rule::Argument(position) => name(*position),
            Rule::Linear { scale: 1, offset } => format!("x + {offset}"),
            Rule::Linear { scale, offset } => format!("{scale} * x + {offset}"),
            Rule::IsEven => "x % 2 == 0".into(),
            Rule::Above(limit) => format!("x > {limit}"),
            Rule::Sum => "x + y".into(),
            Rule::AtMost => "x <= y".into(),
            Rule::Less => "x < y".into(),
            Rule::Equal => "x == y".into(),
        };
        let names: Vec<String> = (0..params.len()).map(name).collect();
        if let [only] = &names[..] {
            format!("{only} => {body}")
        } else {
            format!("({}) => {body}", names.join(", "))
        }
    }

    fn plan(&self, plan: &Plan, types: &[Ty]) -> String {
        match plan {
            Plan::Array { lengths, cells } => self.grid(lengths, cells, types),
            Plan::Fields { class, cells } => {
                let field = |(name, value, ty): (&str, &Value, Ty)| {
                    format!("{name} := {}", self.text(value, &ty))
                };
                let fields: Vec<String> = self.fields(*class, types, cells).map(field).collect();
                format!(
                    "{}({})",
                    self.library.program.type_decl(*class).name.text,
                    fields.join(", ")
                )
            }
            Plan::Calls { .. } | Plan::Alias(_) => "(an object shown already)".into(),
        }
    }

    fn grid(&self, lengths: &[usize], cells: &[Value], types: &[Ty]) -> String {
        let [rows, inner @ ..] = lengths else { return String::new() };
        if inner.is_empty() {
            return format!("[{}]", self.list(cells, types));
        }
        let width = cells.len() / (*rows).max(1);
        let rows: Vec<String> =
            (0..*rows).map(|row| self.grid(inner, &cells[row * width..][..width], types)).collect();
        format!("[{}]", rows.join(", "))
    }

    fn fields<'v>(
        &'v self,
        class: TypeId,
        args: &'v [Ty],
        cells: &'v [Value],
    ) -> impl Iterator<Item = (&'v str, &'v Value, Ty)> {
        let shown = self
            .library
            .layout(class)
            .iter()
            .zip(cells)
            .filter(|(_, value)| **value != Value::Unset);
        shown.map(move |(field, value)| {
            (
                self.library.program.member(*field).name.text.as_str(),
                value,
                self.library.cell_type(class, args, *field),
            )
        })
    }

    /// Adds a value under its name, or an object as one entry per field, such as `this.count`.
    /// With `as_state`, an array's key is `a[..]`.
    pub fn entries(&self, name: &str, value: &Value, ty: &Ty, as_state: bool, values: &mut Values) {
        let key = match value.as_plan() {
            Some(Plan::Fields { class, cells }) if name.matches('.').count() < 2 => {
                let args: Vec<Ty> = self.library.resolution.base(ty).parts().cloned().collect();
                for (field, value, ty) in self.fields(*class, &args, cells) {
                    self.entries(&format!("{name}.{field}"), value, &ty, as_state, values);
                }
                return;
            }
            Some(Plan::Array { lengths, .. }) if as_state && lengths.len() == 1 => {
                format!("{name}[..]")
            }
            _ => name.into(),
        };
        values.insert(key, self.text(value, ty));
    }
}
