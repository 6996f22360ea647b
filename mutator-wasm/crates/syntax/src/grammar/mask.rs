//! What the grammar is shown: a text of the same length, in which each expression is one literal.
//!
//! The grammar misreads or refuses many expressions, so the reader finds where each one ends. Only
//! the shape of declarations and statements is taken from the tree.

use crate::ast::Span;
use crate::reader::Reader;
use crate::{Read, SyntaxError, Token, TokenKind, is_keyword};
use std::collections::HashMap;
use std::ops::Range;

pub(super) struct Masked {
    pub text: Vec<u8>,
    pub errors: Errors,
}

/// Why an expression could not be read, by the offset of the `$` that stands for it.
pub(super) type Errors = HashMap<usize, SyntaxError>;

pub(super) fn masked(source: &str, tokens: &[Token]) -> Masked {
    let spans: Vec<Span> = tokens.iter().map(|token| token.span).collect();
    let mut mask = Mask {
        source,
        tokens,
        reader: Reader::new(source, tokens, &spans),
        out: Masked { text: vec![b' '; source.len()], errors: HashMap::new() },
        declaration: "",
        blocks: 0,
        parentheses: 0,
        after_expression: 0,
        attributes: 0..0,
        is_broken: false,
    };
    let mut at = 0;
    while at < tokens.len() {
        at = mask.step(at);
    }
    mask.out
}

fn starts_declaration(word: &str) -> bool {
    is_function(word)
        || is_method(word)
        || matches!(word, "const" | "module" | "import" | "export" | "class" | "trait")
        || matches!(word, "datatype" | "codatatype" | "type" | "newtype")
}

fn is_function(word: &str) -> bool {
    matches!(word, "function" | "predicate" | "copredicate")
}

fn is_method(word: &str) -> bool {
    matches!(word, "method" | "lemma" | "colemma" | "constructor" | "iterator")
}

fn starts_clause(word: &str) -> bool {
    matches!(word, "requires" | "ensures" | "invariant" | "decreases" | "modifies" | "reads")
}

struct Mask<'a> {
    source: &'a str,
    tokens: &'a [Token],
    reader: Reader<'a>,
    out: Masked,
    /// The keyword of the latest declaration.
    declaration: &'a str,
    /// How many blocks of statements are open.
    blocks: usize,
    parentheses: usize,
    /// The token after the latest expression.
    after_expression: usize,
    /// The latest run of attributes.
    attributes: Range<usize>,
    /// Whether the latest declaration has an error, so that the rest of it need not be read.
    is_broken: bool,
}

impl<'a> Mask<'a> {
    fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text(self.source))
    }

    fn before(&self, at: usize) -> &'a str {
        self.word(at.wrapping_sub(1))
    }

    /// The word before `at`, attributes aside.
    fn shown_before(&self, at: usize) -> &'a str {
        self.before(if at == self.attributes.end { self.attributes.start } else { at })
    }

    fn is_name(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == TokenKind::Word)
            && !is_keyword(self.word(at))
    }

    fn write(&mut self, at: usize, text: &str) {
        let start = self.tokens[at].span.start;
        self.out.text[start..start + text.len()].copy_from_slice(text.as_bytes());
    }

    /// Writes the token at `at` and any expression that it introduces. Gives the next token.
    fn step(&mut self, at: usize) -> usize {
        let word = self.word(at);
        if starts_declaration(word) && !is_function(self.before(at)) {
            (self.declaration, self.blocks, self.parentheses) = (word, 0, 0);
            self.is_broken = false;
        }
        let next = match word {
            _ if self.is_broken => None,
            // Attributes may stand in more places than the grammar allows, so it sees none.
            "{:" | "@" => self.read(at, Reader::attribute).ok().inspect(|&end| {
                let follows_another = at == self.attributes.end;
                self.attributes = if follows_another { self.attributes.start } else { at }..end;
            }),
            _ if starts_clause(word) => {
                self.write(at, word);
                Some(self.hide(at, at + 1, Reader::clause))
            }
            _ if self.blocks > 0 => self.in_statement(at),
            _ => self.in_declaration(at),
        };
        next.unwrap_or_else(|| self.plain(at))
    }

    fn plain(&mut self, at: usize) -> usize {
        let word = self.word(at);
        match word {
            "(" => self.parentheses += 1,
            ")" => self.parentheses = self.parentheses.saturating_sub(1),
            "{" if self.blocks > 0 || is_method(self.declaration) => self.blocks += 1,
            "}" => self.blocks = self.blocks.saturating_sub(1),
            _ => {}
        }
        match self.tokens[at].kind {
            TokenKind::String | TokenKind::Char => self.literal(at..at + 1),
            // Outside expressions, digits are a name.
            TokenKind::Number => self.write(at, &"x".repeat(word.len())),
            TokenKind::Symbol if word.contains(|it: char| it == '"' || it.is_whitespace()) => {
                self.write(at, "$")
            }
            _ => self.write(at, word),
        }
        at + 1
    }

    fn in_declaration(&mut self, at: usize) -> Option<usize> {
        let defines_type = matches!(self.declaration, "type" | "newtype");
        Some(match self.word(at) {
            ":=" if self.parentheses > 0 => self.introduce(at, Reader::whole_expr),
            ":=" => self.introduce(at, Reader::expr),
            "|" if defines_type => self.introduce(at, Reader::whole_expr),
            "witness" => self.introduce(at, Reader::expr_or_wildcard),
            "{" if is_function(self.declaration) => self.introduce(at, Reader::whole_expr),
            "ghost" | "new" | "nameonly" | "older"
                if self.parentheses > 0 && self.word(at + 1) != ":" =>
            {
                at + 1
            }
            "(" => self.past_characteristics(at)?,
            "..." if matches!(self.declaration, "type" | "iterator") => {
                self.write(at, if defines_type { "= x" } else { "( )" });
                at + 1
            }
            _ => return None,
        })
    }

    /// The grammar takes only one `(==, 0)` after a type's name.
    fn past_characteristics(&mut self, at: usize) -> Option<usize> {
        let is_inside = |word| matches!(word, "==" | "0" | "00" | "!" | "new" | ",");
        let close = (at + 1..).find(|&at| !is_inside(self.word(at)))?;
        if close == at + 1 || self.word(close) != ")" {
            return None;
        }
        if self.before(at) != ")" {
            self.write(at, "(0");
        }
        if self.word(close + 1) != "(" || !is_inside(self.word(close + 2)) {
            self.write(close, ")");
        }
        Some(close + 1)
    }

    fn in_statement(&mut self, at: usize) -> Option<usize> {
        let (word, next) = (self.word(at), self.word(at + 1));
        let values = |reader: &mut Reader<'a>| reader.separated(",", Reader::right_hand_side);
        let starts_statement = at == self.after_expression
            || matches!(self.shown_before(at), ";" | "{" | "}" | "=>" | "...")
            || (self.before(at) == ":" && self.word(at.wrapping_sub(3)) == "label");
        Some(match word {
            // The grammar has no `...` for the body of a loop.
            "..." if at == self.after_expression && next != ";" => {
                self.write(at, "{ }");
                at + 1
            }
            "if" | "while" => self.guard(at),
            "match" => self.introduce(at, Reader::whole_expr),
            "case" => self.case(at),
            "forall" => self.domain(at),
            "calc" => self.calculation(at),
            "break" | "continue" if self.before(at) == "break" => at + 1,
            "return" | "yield" if self.has_no_values(at) => return None,
            "return" | "yield" | "print" => self.introduce(at, values),
            "modify" => self.introduce(at, |reader| reader.separated(",", Reader::frame)),
            "assert" | "assume" | "expect" => self.introduce(at, |reader| {
                reader.skip_label();
                values(reader)
            }),
            "reveal" | "hide" if starts_statement && self.is_revelation(at) => {
                self.introduce(at, Reader::revealed)
            }
            ":=" | ":|" | ":-" => {
                // The grammar reads a statement that starts with `:-` as part of the one before.
                let is_bare = word == ":-" && starts_statement && at != self.after_expression;
                self.write(at, if is_bare { "" } else { word });
                let keyword = word != ":=" && matches!(next, "assume" | "assert" | "expect");
                let first = self.past_attributes(at + 1 + usize::from(keyword));
                self.hide(first, if is_bare { at } else { at + 1 }, values)
            }
            "to" | "downto" if at == self.after_expression && !matches!(next, ":=" | ",") => {
                self.introduce(at, Reader::expr_or_wildcard)
            }
            _ if starts_statement && self.starts_target(at) => {
                self.hide(at, at, |reader| reader.separated(",", Reader::expr))
            }
            _ => return None,
        })
    }

    fn has_no_values(&mut self, at: usize) -> bool {
        let next = self.past_attributes(at + 1);
        self.word(next) == ";" || starts_clause(self.word(next))
    }

    fn starts_target(&self, at: usize) -> bool {
        self.is_name(at) || matches!(self.word(at), "this" | "(" | "[" | "old")
    }

    /// `hide` is also a name.
    fn is_revelation(&self, at: usize) -> bool {
        self.word(at) == "reveal" || self.is_name(at + 1) || self.word(at + 1) == "*"
    }

    fn guard(&mut self, at: usize) -> usize {
        let first = self.past_attributes(at + 1);
        let words = [self.word(first), self.word(first + 1)];
        if matches!(words, ["case", _] | ["{", "case"]) || starts_clause(words[0]) {
            return self.plain(at);
        }
        self.introduce(at, Reader::whole_guard)
    }

    fn case(&mut self, at: usize) -> usize {
        let first = self.past_attributes(at + 1);
        match self.read(first, Reader::pattern) {
            Ok(end) if self.word(end) == "=>" => self.introduce(at, Reader::pattern),
            _ => self.introduce(at, Reader::case_guard),
        }
    }

    /// The bound variables of a `forall` statement become one name.
    fn domain(&mut self, at: usize) -> usize {
        self.write(at, "forall");
        let end = self.hide(at + 1, at + 1, Reader::forall_domain);
        if end > at + 1 && !self.is_broken {
            let bytes = self.bytes(at + 1..end);
            self.out.text[bytes.clone()].fill(b' ');
            self.out.text[bytes.end - 1] = b'x';
        }
        end
    }

    /// Nothing is read from the steps of a `calc`.
    fn calculation(&mut self, at: usize) -> usize {
        self.write(at, "calc");
        let Ok(end) = self.read(at + 1, Reader::calculation) else {
            self.is_broken = true;
            return at + 1;
        };
        self.write(at + 1, "{");
        self.write(end - 1, "}");
        end
    }

    fn past_attributes(&mut self, at: usize) -> usize {
        self.read(at, Reader::attributes).unwrap_or(at)
    }

    /// Writes a keyword or operator, and hides the expression after it.
    fn introduce<T>(&mut self, at: usize, read: impl FnOnce(&mut Reader<'a>) -> Read<T>) -> usize {
        self.write(at, self.word(at));
        let first = self.past_attributes(at + 1);
        if self.word(first) == "..." { first } else { self.hide(first, first, read) }
    }

    /// Reads from token `start`, and puts one literal for the tokens from `hidden` to where it ends.
    fn hide<T>(
        &mut self,
        start: usize,
        hidden: usize,
        read: impl FnOnce(&mut Reader<'a>) -> Read<T>,
    ) -> usize {
        match self.read(start, read) {
            Ok(end) => {
                self.literal(hidden..end);
                self.after_expression = end;
                end
            }
            Err(error) => {
                self.is_broken = true;
                let is_foreign = |word| matches!(word, "" | "}") || starts_declaration(word);
                if is_foreign(self.word(hidden)) {
                    return hidden;
                }
                let offset = self.tokens[hidden].span.start;
                self.out.text[offset] = b'$';
                self.out.errors.insert(offset, error);
                hidden + 1
            }
        }
    }

    /// The token at which `read` stops.
    fn read<T>(&mut self, at: usize, read: impl FnOnce(&mut Reader<'a>) -> Read<T>) -> Read<usize> {
        let start = self.tokens.get(at).map_or(self.source.len(), |token| token.span.start);
        self.reader.take_node_count();
        self.reader.prefix(start..self.source.len(), read).map(|_| self.reader.position())
    }

    fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end
    }

    /// A string of spaces. One character has no room for quotes, and stays.
    fn literal(&mut self, tokens: Range<usize>) {
        if tokens.is_empty() {
            return;
        }
        let bytes = self.bytes(tokens.clone());
        if bytes.len() == 1 {
            return self.write(tokens.start, self.word(tokens.start));
        }
        (self.out.text[bytes.start], self.out.text[bytes.end - 1]) = (b'"', b'"');
    }
}
