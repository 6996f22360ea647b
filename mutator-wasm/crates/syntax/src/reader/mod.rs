//! Reads the tokens under one grammar node: an expression, a type, a pattern or a parameter list.

mod binder;
mod literal;
mod operator;
mod primary;
mod suffix;
mod ty;

use crate::ast::{Attribute, Expr, ExprKind, Name, NodeId, Span};
use crate::visit::Node;
use crate::{MAX_DEPTH, MAX_NESTING, Read, SyntaxError, Token, TokenKind, is_keyword};
use std::ops::Range;

pub(crate) use literal::string_value;

/// A cursor over some of a text's tokens. It also numbers the nodes of one declaration.
pub(crate) struct Reader<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// The span to report for each token. A mutant's tokens report their place in the original.
    places: &'a [Span],
    at: usize,
    end: usize,
    /// The height of each numbered node.
    heights: Vec<usize>,
    nesting: usize,
    context: Context,
}

/// What a token may mean where it stands. Brackets reset it.
#[derive(Clone, Copy)]
struct Context {
    /// Between the bars of `|e|`, a `|` closes.
    bar_is_operator: bool,
    /// In a `case` guard or a lambda's clause, `=>` ends the expression.
    arrow_starts_lambda: bool,
    /// In a clause or on the right of `var x :=`, `;` ends the expression.
    semicolon_joins: bool,
    /// In a frame, `` `f `` applies to all that stands before it.
    backtick_is_suffix: bool,
}

impl Context {
    const BRACKETED: Self = Self {
        bar_is_operator: true,
        arrow_starts_lambda: true,
        semicolon_joins: true,
        backtick_is_suffix: true,
    };
    const STATEMENT: Self = Self { semicolon_joins: false, ..Self::BRACKETED };
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token], places: &'a [Span]) -> Self {
        let context = Context::STATEMENT;
        Self { text, tokens, places, at: 0, end: 0, heights: Vec::new(), nesting: 0, context }
    }

    /// The tokens that start in a range of bytes.
    pub fn tokens_in(&self, bytes: Range<usize>) -> Range<usize> {
        let before = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        before(bytes.start)..before(bytes.end)
    }

    /// The span to report for some tokens. With none, it is the end of the token before them.
    pub fn span_of(&self, tokens: Range<usize>) -> Span {
        if tokens.is_empty() {
            let file_start = self.places.first().map_or(0, |first| first.file().position(0));
            let before = tokens.start.checked_sub(1);
            return Span::at(before.map_or(file_start, |last| self.places[last].end));
        }
        let (first, last) = (self.places[tokens.start], self.places[tokens.end - 1]);
        Span::new(first.start, last.end.max(first.start))
    }

    /// Reads all of the tokens in a range of bytes.
    pub fn all<T>(
        &mut self,
        bytes: Range<usize>,
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        let value = self.prefix(bytes, read)?;
        if self.at < self.end { Err(self.unexpected()) } else { Ok(value) }
    }

    /// Reads the first of the tokens in a range of bytes.
    pub fn prefix<T>(
        &mut self,
        bytes: Range<usize>,
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        Range { start: self.at, end: self.end } = self.tokens_in(bytes);
        self.context = Context::STATEMENT;
        read(self)
    }

    /// Ends a declaration: gives its count of nodes, and starts again from 0.
    pub fn take_node_count(&mut self) -> usize {
        self.nesting = 0;
        std::mem::take(&mut self.heights).len()
    }

    pub fn enter(&mut self, span: Span) -> Read<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(SyntaxError::too_deep(span, "this nests", MAX_NESTING));
        }
        Ok(())
    }

    pub fn leave(&mut self) {
        self.nesting -= 1;
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.enter(self.here())?;
        let value = read(self);
        self.leave();
        value
    }

    fn within<T>(&mut self, context: Context, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let value = read(self);
        self.context = outer;
        value
    }

    fn new_id(&mut self, height: usize) -> NodeId {
        self.heights.push(height);
        NodeId((self.heights.len() - 1) as u32)
    }

    /// The expression that began at token `start` and ends here.
    fn finish(&mut self, start: usize, kind: ExprKind) -> Read<Expr> {
        let mut expr = Expr { id: NodeId(0), kind, span: self.since(start) };
        let mut height = 1;
        Node::Expr(&expr).for_each_child(|child| {
            let exprs = match child {
                Node::Expr(child) => std::slice::from_ref(child),
                Node::Clause(clause) => &clause.exprs,
                Node::Stmt(_) => &[],
            };
            height = exprs.iter().map(|e| self.heights[e.id.index()] + 1).fold(height, usize::max);
        });
        if height + self.nesting > MAX_DEPTH {
            return Err(SyntaxError::too_deep(expr.span, "this expression is", MAX_DEPTH));
        }
        expr.id = self.new_id(height);
        Ok(expr)
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn since(&self, start: usize) -> Span {
        self.span_of(start..self.at)
    }

    pub fn here(&self) -> Span {
        self.span_of(self.at..(self.at + 1).min(self.tokens.len()))
    }

    /// The text of the token `distance` ahead, or "" past the end.
    pub fn ahead(&self, distance: usize) -> &'a str {
        self.token(distance).map_or("", |token| token.text(self.text))
    }

    fn token(&self, distance: usize) -> Option<Token> {
        self.tokens[..self.end].get(self.at + distance).copied()
    }

    pub fn peek(&self) -> &'a str {
        self.ahead(0)
    }

    fn is_name_ahead(&self, distance: usize) -> bool {
        self.token(distance).is_some_and(|token| token.kind == TokenKind::Word)
            && !is_keyword(self.ahead(distance))
    }

    /// A name, or the digits that may name a field or label.
    pub fn is_label_ahead(&self, distance: usize) -> bool {
        self.is_name_ahead(distance)
            || self.token(distance).is_some_and(|token| token.kind == TokenKind::Number)
    }

    /// Whether the next two tokens are these, with nothing between them.
    fn sees_pair(&self, first: &str, second: &str) -> bool {
        self.peek() == first
            && self.ahead(1) == second
            && self.tokens[self.at].span.end == self.tokens[self.at + 1].span.start
    }

    fn starts_line(&self) -> bool {
        let between = self.tokens[self.at - 1].span.end..self.tokens[self.at].span.start;
        self.text[between].contains(['\n', '\r'])
    }

    /// Takes the next token as it is.
    pub fn word(&mut self) -> Name {
        let name = Name { text: self.peek().to_owned(), span: self.here() };
        self.at = (self.at + 1).min(self.end);
        name
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Read<Span> {
        let span = self.here();
        if self.eat(text) { Ok(span) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self) -> Read<Name> {
        if self.is_name_ahead(0) { Ok(self.word()) } else { Err(self.expected("a name")) }
    }

    pub fn label(&mut self) -> Read<Name> {
        if self.is_label_ahead(0) { Ok(self.word()) } else { Err(self.expected("a name")) }
    }

    pub fn path(&mut self) -> Read<Vec<Name>> {
        self.separated(".", Self::label)
    }

    fn expected(&self, what: &str) -> SyntaxError {
        SyntaxError { span: self.here(), message: format!("expected {what} here") }
    }

    fn unexpected(&self) -> SyntaxError {
        let shown: String = self.peek().chars().take(20).collect();
        SyntaxError { span: self.here(), message: format!("`{shown}` was not expected here") }
    }

    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list between brackets, which may be empty.
    pub fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        self.expect(open)?;
        if self.eat(close) {
            return Ok(Vec::new());
        }
        let items = self.within(Context::BRACKETED, |reader| reader.separated(",", item))?;
        self.expect(close)?;
        Ok(items)
    }

    /// How many tokens the brackets that open `distance` ahead take, counted from here.
    fn past_brackets(&self, mut distance: usize) -> Option<usize> {
        let mut depth = 0_usize;
        loop {
            match self.ahead(distance) {
                "" | "method" | "function" | "lemma" | "predicate" => return None,
                "(" | "[" | "{" | "{:" => depth += 1,
                ")" | "]" | "}" => depth = depth.checked_sub(1)?,
                _ => {}
            }
            distance += 1;
            if depth == 0 {
                return Some(distance);
            }
        }
    }

    fn skip_brackets(&mut self) -> Read<()> {
        self.at += self.past_brackets(0).ok_or_else(|| self.expected("a closing bracket"))?;
        Ok(())
    }

    /// Any attributes in the `{:name args}` form.
    pub fn attributes(&mut self) -> Read<Vec<Attribute>> {
        let mut attributes = Vec::new();
        while self.peek() == "{:" {
            attributes.push(self.attribute()?);
        }
        Ok(attributes)
    }

    pub fn attribute(&mut self) -> Read<Attribute> {
        let (start, name) = (self.at, self.ahead(1).to_owned());
        let mut first_arg = start + 2;
        if self.peek() == "@" {
            self.at = first_arg.min(self.end);
            first_arg += 1;
        }
        if self.at == start || self.peek() == "(" {
            self.skip_brackets()?;
        }
        let args = self.tokens.get(first_arg..self.at - 1).unwrap_or_default();
        let args = args.iter().map(|token| token.text(self.text)).collect::<Vec<_>>().join(" ");
        Ok(Attribute { name, args, span: self.since(start) })
    }
}
