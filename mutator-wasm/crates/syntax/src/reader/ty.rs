//! Types and type parameters.

use super::Reader;
use crate::ast::{Arrow, CollectionKind, Type, TypeKind, TypeParam};
use crate::{Read, TokenKind};

pub(super) fn collection_kind(word: &str) -> Option<CollectionKind> {
    Some(match word {
        "seq" => CollectionKind::Seq,
        "set" => CollectionKind::Set,
        "iset" => CollectionKind::InfiniteSet,
        "multiset" => CollectionKind::Multiset,
        "map" => CollectionKind::Map,
        "imap" => CollectionKind::InfiniteMap,
        _ => return None,
    })
}

fn simple_type(word: &str) -> Option<TypeKind> {
    Some(match word {
        "bool" => TypeKind::Bool,
        "int" => TypeKind::Int,
        "nat" => TypeKind::Nat,
        "real" => TypeKind::Real,
        "char" => TypeKind::Char,
        "string" => TypeKind::String,
        "ORDINAL" => TypeKind::Ordinal,
        "object" => TypeKind::Object { nullable: false },
        "object?" => TypeKind::Object { nullable: true },
        _ => TypeKind::BitVector(word.strip_prefix("bv")?.parse().ok()?),
    })
}

/// The dimensions and nullability of `array`, `array2?` and the like.
fn array_shape(word: &str) -> Option<(usize, bool)> {
    let rest = word.strip_prefix("array")?;
    let digits = rest.strip_suffix('?').unwrap_or(rest);
    let dimensions = if digits.is_empty() { 1 } else { digits.parse().ok().filter(|&n| n > 1)? };
    Some((dimensions, digits != rest))
}

impl Reader<'_> {
    pub fn ty(&mut self) -> Read<Type> {
        self.nested(Self::arrow_type)
    }

    /// The `: T` after a name, if it is there.
    pub fn annotation(&mut self) -> Read<Option<Type>> {
        self.eat(":").then(|| self.ty()).transpose()
    }

    fn arrow_type(&mut self) -> Read<Type> {
        let start = self.at;
        let in_parentheses = self.peek() == "(";
        let mut params = if in_parentheses {
            self.list(["(", ")"], |reader| {
                reader.eat("ghost");
                reader.ty()
            })?
        } else {
            vec![self.base_type()?]
        };
        let arrow = match self.peek() {
            "->" => Arrow::Total,
            "-->" => Arrow::Partial,
            "~>" => Arrow::General,
            _ if params.len() == 1 => {
                return Ok(Type { kind: params.remove(0).kind, span: self.since(start) });
            }
            _ => return Ok(Type { kind: TypeKind::Tuple(params), span: self.since(start) }),
        };
        self.at += 1;
        let result = Box::new(self.ty()?);
        Ok(Type { kind: TypeKind::Arrow { arrow, params, result }, span: self.since(start) })
    }

    fn base_type(&mut self) -> Read<Type> {
        let (start, word) = (self.at, self.peek());
        let kind = if let Some(kind) = simple_type(word) {
            self.at += 1;
            kind
        } else if let Some(kind) = collection_kind(word) {
            self.at += 1;
            TypeKind::Collection(kind, self.type_args()?)
        } else if let Some((dimensions, nullable)) = array_shape(word) {
            self.at += 1;
            TypeKind::Array { dimensions, nullable, element: self.type_args()?.pop().map(Box::new) }
        } else if self.is_name_ahead(0) {
            self.named_type()?
        } else {
            return Err(self.expected("a type"));
        };
        Ok(Type { kind, span: self.since(start) })
    }

    fn named_type(&mut self) -> Read<TypeKind> {
        let mut path = self.path()?;
        let nullable = path.last_mut().is_some_and(|last| {
            let nullable = last.text.ends_with('?');
            last.text.truncate(last.text.len() - usize::from(nullable));
            nullable
        });
        Ok(TypeKind::Named { path, args: self.type_args()?, nullable })
    }

    /// `<A, B>` if it comes next. In `x as T < y` the `<` is a comparison.
    pub(super) fn type_args(&mut self) -> Read<Vec<Type>> {
        if self.past_type_args().is_some() {
            self.list(["<", ">"], Self::ty)
        } else {
            Ok(Vec::new())
        }
    }

    /// After a name in an expression, Dafny takes `<A, B>` as type arguments only before a token
    /// that cannot start an operand, or before `(`.
    pub(super) fn type_args_of_name(&mut self) -> Read<Vec<Type>> {
        let is_instantiation = self.past_type_args().is_some_and(|after| {
            let starts_operand = match self.token(after).map(|token| token.kind) {
                None => false,
                Some(TokenKind::Symbol) => matches!(self.ahead(after), "-" | "!" | "[" | "|" | "{"),
                Some(TokenKind::Word) => {
                    self.is_name_ahead(after)
                        || matches!(self.ahead(after), "if" | "old" | "this" | "match" | "var")
                }
                Some(_) => true,
            };
            !starts_operand
        });
        if is_instantiation { self.type_args() } else { Ok(Vec::new()) }
    }

    /// How many tokens a list of type arguments takes, if the next tokens can be one.
    fn past_type_args(&self) -> Option<usize> {
        const LONGEST: usize = 400;
        if self.peek() != "<" {
            return None;
        }
        let (mut angles, mut parens) = (0, 0_usize);
        let mut after_word = false;
        for distance in 0..LONGEST {
            let is_word = self.token(distance)?.kind == TokenKind::Word;
            match self.ahead(distance) {
                "<" => angles += 1,
                ">" if angles == 1 => return (parens == 0).then_some(distance + 1),
                ">" => angles -= 1,
                "(" if !after_word => parens += 1,
                ")" => parens = parens.checked_sub(1)?,
                "," | "." | "->" | "-->" | "~>" => {}
                _ if is_word && !after_word => {}
                _ => return None,
            }
            after_word = is_word && self.ahead(distance) != "ghost";
        }
        None
    }

    pub fn type_params(&mut self) -> Read<Vec<TypeParam>> {
        if self.peek() == "<" { self.list(["<", ">"], Self::type_param) } else { Ok(Vec::new()) }
    }

    fn type_param(&mut self) -> Read<TypeParam> {
        let start = self.at;
        self.at += usize::from(matches!(self.peek(), "+" | "-" | "*" | "!"));
        let name = self.name()?;
        let characteristics = self.characteristics()?;
        let mut bounds = Vec::new();
        while self.eat("extends") {
            bounds.push(self.ty()?);
        }
        Ok(TypeParam { name, characteristics, bounds, span: self.since(start) })
    }

    pub fn characteristics(&mut self) -> Read<Vec<String>> {
        let mut all = Vec::new();
        while self.peek() == "(" {
            all.extend(self.list(["(", ")"], |reader| {
                let negation = if reader.eat("!") { "!" } else { "" };
                Ok(format!("{negation}{}", reader.word().text))
            })?);
        }
        Ok(all)
    }
}
