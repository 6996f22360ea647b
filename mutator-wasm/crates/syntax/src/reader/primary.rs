//! Operands: literals, names, displays, and the forms that run as far right as they can.

use super::ty::collection_kind;
use super::{Context, Reader, literal};
use crate::ast::{AssignOp, Case, CollectionKind, Expr, ExprKind, Literal, ProofStep, Quantifier};
use crate::{Read, TokenKind};

impl Reader<'_> {
    pub(super) fn primary(&mut self) -> Read<Expr> {
        let start = self.at;
        if let Some(kind) = self.endless()? {
            return self.finish(start, kind);
        }
        let kind = self.atom()?;
        let atom = self.finish(start, kind)?;
        self.suffixes(start, atom)
    }

    fn endless(&mut self) -> Read<Option<ExprKind>> {
        match self.peek() {
            "if" => self.conditional(),
            "match" => self.match_expr(),
            "var" | "ghost" | ":-" => self.let_expr(),
            "forall" | "exists" => self.quantifier(),
            "set" | "iset" | "map" | "imap" if self.is_name_ahead(1) => self.comprehension(),
            "assert" | "assume" | "expect" | "calc" | "reveal" => self.with_proof(),
            "hide" if self.is_name_ahead(1) || self.ahead(2) == ";" => self.with_proof(),
            _ if self.sees_lambda() => self.lambda(),
            _ => return Ok(None),
        }
        .map(Some)
    }

    fn atom(&mut self) -> Read<ExprKind> {
        let word = self.peek();
        if let Some(kind) = collection_kind(word) {
            self.at += 1;
            return self.collection(kind);
        }
        match word {
            "(" => self.parentheses(),
            "[" => self.display(CollectionKind::Seq, ["[", "]"]),
            "{" => self.display(CollectionKind::Set, ["{", "}"]),
            "|" => self.cardinality(),
            "old" | "fresh" | "unchanged" | "allocated" => self.heap_query(),
            "`" => self.location(),
            // The floating-point number nearest to a literal.
            "~" => {
                self.at += 1;
                self.nested(Self::unary).map(|_| ExprKind::Other)
            }
            "assigned" if self.ahead(1) == "(" => {
                self.at += 1;
                self.skip_brackets().map(|()| ExprKind::Other)
            }
            _ if self.is_name_ahead(0) => {
                Ok(ExprKind::Name { name: self.word(), type_args: self.type_args_of_name()? })
            }
            _ => self.constant(),
        }
    }

    fn constant(&mut self) -> Read<ExprKind> {
        let token_kind = self.token(0).map_or(TokenKind::Symbol, |token| token.kind);
        let kind = match (self.peek(), token_kind) {
            ("this", _) => ExprKind::This,
            ("null", _) => ExprKind::Literal(Literal::Null),
            (word @ ("true" | "false"), _) => ExprKind::Literal(Literal::Bool(word == "true")),
            (_, TokenKind::Word | TokenKind::Symbol) => return Err(self.expected("an expression")),
            (text, _) if literal::has_surrogate(text) => ExprKind::Other,
            (text, _) => ExprKind::Literal(
                literal::value(token_kind, text).ok_or_else(|| self.expected("a valid literal"))?,
            ),
        };
        self.at += 1;
        Ok(kind)
    }

    fn parentheses(&mut self) -> Read<ExprKind> {
        let mut is_plain = true;
        let mut parts = self.list(["(", ")"], |reader| {
            is_plain &= reader.ahead(1) == "var" || !reader.eat("ghost");
            is_plain &= reader.arg_name().is_none();
            let part = reader.expr()?;
            is_plain &= part.kind != ExprKind::Other;
            Ok(part)
        })?;
        Ok(match parts.len() {
            _ if !is_plain => ExprKind::Other,
            1 => ExprKind::Paren(Box::new(parts.remove(0))),
            _ => ExprKind::Tuple(parts),
        })
    }

    fn cardinality(&mut self) -> Read<ExprKind> {
        self.expect("|")?;
        let context = Context { bar_is_operator: false, ..Context::BRACKETED };
        let operand = self.within(context, Self::boxed)?;
        self.expect("|")?;
        Ok(ExprKind::Cardinality(operand))
    }

    fn heap_query(&mut self) -> Read<ExprKind> {
        let keyword = self.word().text;
        let label = self.at_label()?;
        Ok(match keyword.as_str() {
            "old" => ExprKind::Old { label, operand: self.parenthesised()? },
            "fresh" => ExprKind::Fresh { label, operand: self.parenthesised()? },
            "allocated" => ExprKind::Allocated(self.parenthesised()?),
            _ => ExprKind::Unchanged { label, frames: self.list(["(", ")"], Self::frame)? },
        })
    }

    fn display(&mut self, kind: CollectionKind, brackets: [&str; 2]) -> Read<ExprKind> {
        Ok(ExprKind::Display { kind, elements: self.list(brackets, Self::expr)? })
    }

    /// What follows the keyword of a collection type.
    fn collection(&mut self, kind: CollectionKind) -> Read<ExprKind> {
        match kind {
            CollectionKind::Map | CollectionKind::InfiniteMap => {
                let entries = self.list(["[", "]"], |reader| {
                    let key = reader.expr()?;
                    reader.expect(":=")?;
                    Ok((key, reader.expr()?))
                })?;
                Ok(ExprKind::MapDisplay { kind, entries })
            }
            CollectionKind::Seq => {
                let element = self.type_args()?.pop();
                match <[Expr; 2]>::try_from(self.list(["(", ")"], Self::expr)?) {
                    Ok([length, init]) => {
                        Ok(ExprKind::SeqInit { element, length: length.into(), init: init.into() })
                    }
                    Err(_) => Err(self.expected("a length and a function before")),
                }
            }
            CollectionKind::Multiset if self.peek() == "(" => {
                self.parenthesised().map(ExprKind::ToMultiset)
            }
            CollectionKind::Set => Err(self.expected("a bound variable")),
            _ => self.display(kind, ["{", "}"]),
        }
    }

    fn conditional(&mut self) -> Read<ExprKind> {
        self.expect("if")?;
        let guard = Box::new(self.whole_guard()?);
        self.expect("then")?;
        let then = self.within(Context::BRACKETED, Self::boxed)?;
        self.expect("else")?;
        Ok(ExprKind::If { guard, then, otherwise: self.boxed()? })
    }

    fn match_expr(&mut self) -> Read<ExprKind> {
        self.expect("match")?;
        self.attributes()?;
        let scrutinee = self.boxed()?;
        let braced = self.eat("{");
        let context = if braced { Context::BRACKETED } else { self.context };
        let mut cases = Vec::new();
        while self.peek() == "case" {
            let start = self.at;
            self.at += 1;
            self.attributes()?;
            let pattern = self.pattern()?;
            let arrow = self.expect("=>")?;
            let body = self.within(context, Self::expr)?;
            cases.push(Case { pattern, arrow, body, span: self.since(start) });
        }
        if braced {
            self.expect("}")?;
        }
        Ok(ExprKind::Match { scrutinee, cases })
    }

    pub fn assign_op(&mut self) -> Read<AssignOp> {
        let op = match self.peek() {
            ":=" => AssignOp::Becomes,
            ":|" => AssignOp::SuchThat,
            ":-" => AssignOp::OrFail,
            _ => return Err(self.expected("`:=`")),
        };
        self.at += 1;
        Ok(op)
    }

    fn let_expr(&mut self) -> Read<ExprKind> {
        let ghost = self.eat("ghost");
        let mut patterns = Vec::new();
        if self.eat("var") {
            patterns = self.separated(",", Self::single_pattern)?;
        }
        self.attributes()?;
        let op = self.assign_op()?;
        self.at +=
            usize::from(op == AssignOp::OrFail && matches!(self.peek(), "assert" | "expect"));
        let values = self.within(Context::STATEMENT, |reader| reader.separated(",", Self::expr))?;
        self.expect(";")?;
        Ok(ExprKind::Let { ghost, patterns, op, values, body: self.boxed()? })
    }

    fn quantifier(&mut self) -> Read<ExprKind> {
        let start = self.at;
        let kind =
            if self.word().text == "forall" { Quantifier::Forall } else { Quantifier::Exists };
        let binders = self.binders()?;
        if kind == Quantifier::Forall && matches!(self.peek(), "ensures" | "{") {
            while self.peek() == "ensures" {
                self.clause()?;
            }
            self.skip_brackets()?;
            return self.after_proof(start, ProofStep::Other);
        }
        self.expect("::")?;
        Ok(ExprKind::Quantifier { kind, binders, body: self.boxed()? })
    }

    fn comprehension(&mut self) -> Read<ExprKind> {
        let kind = collection_kind(&self.word().text).unwrap_or(CollectionKind::Set);
        let binders = self.binders()?;
        if matches!(kind, CollectionKind::Set | CollectionKind::InfiniteSet) {
            let term = self.eat("::").then(|| self.boxed()).transpose()?;
            return Ok(ExprKind::SetComprehension { kind, binders, term });
        }
        self.expect("::")?;
        let first = self.boxed()?;
        let (key, value) =
            if self.eat(":=") { (Some(first), self.boxed()?) } else { (None, first) };
        Ok(ExprKind::MapComprehension { kind, binders, key, value })
    }

    fn with_proof(&mut self) -> Read<ExprKind> {
        let start = self.at;
        let keyword = self.word().text;
        self.attributes()?;
        let step = self.within(Context::STATEMENT, |reader| reader.proof_step(&keyword))?;
        self.after_proof(start, step)
    }

    fn proof_step(&mut self, keyword: &str) -> Read<ProofStep> {
        match keyword {
            "calc" => return self.calculation().map(|()| ProofStep::Other),
            "reveal" | "hide" => {
                self.revealed()?;
                return self.expect(";").map(|_| ProofStep::Other);
            }
            _ => {}
        }
        self.skip_label();
        let first = self.separated(",", Self::expr_or_wildcard)?.remove(0);
        if self.eat("by") {
            self.skip_brackets()?;
        } else {
            self.expect(";")?;
        }
        Ok(match keyword {
            "assert" => ProofStep::Assert(first),
            "assume" => ProofStep::Assume(first),
            _ => ProofStep::Expect(first),
        })
    }

    /// Passes over what follows `calc`.
    pub fn calculation(&mut self) -> Read<()> {
        self.attributes()?;
        if self.operator().is_some() {
            self.at += 1;
        }
        if self.eat("#") {
            self.skip_brackets()?;
        }
        if self.peek() == "{" { self.skip_brackets() } else { Err(self.expected("`{`")) }
    }

    /// Passes over what follows `reveal` or `hide`.
    pub fn revealed(&mut self) -> Read<()> {
        let one = |reader: &mut Self| match reader.ahead(1) {
            ";" | "," => Ok(reader.word().span),
            _ => reader.expr().map(|name| name.span),
        };
        self.separated(",", one).map(drop)
    }

    fn after_proof(&mut self, start: usize, step: ProofStep) -> Read<ExprKind> {
        let step_span = self.since(start);
        Ok(ExprKind::WithProof { step: Box::new(step), step_span, body: self.boxed()? })
    }

    fn sees_lambda(&self) -> bool {
        let after_params = match self.peek() {
            _ if !self.context.arrow_starts_lambda => None,
            "(" if self.ahead(1) == ")" || matches!(self.ahead(2), ")" | "," | ":") => {
                self.past_brackets(0)
            }
            _ => self.is_name_ahead(0).then_some(1),
        };
        after_params.is_some_and(|after| matches!(self.ahead(after), "=>" | "requires" | "reads"))
    }

    fn lambda(&mut self) -> Read<ExprKind> {
        let params = if self.peek() == "(" {
            self.list(["(", ")"], Self::variable)?
        } else {
            vec![self.variable()?]
        };
        let mut clauses = Vec::new();
        while matches!(self.peek(), "requires" | "reads") {
            clauses.push(self.clause()?);
        }
        self.expect("=>")?;
        Ok(ExprKind::Lambda { params, clauses, body: self.boxed()? })
    }
}
