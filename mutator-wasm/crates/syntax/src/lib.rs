//! Dafny text as one typed syntax tree with byte spans.
//!
//! tree-sitter-dafny finds the declarations, clauses and statements (`grammar`), and `lower`
//! turns them into [`ast`] nodes. The grammar groups operators wrongly (`a + b.c` comes out as
//! `(a + b).c`) and lacks many forms, so expressions are hidden from it and left to `reader`.

pub mod ast;
mod decode;
mod file;
mod grammar;
mod lower;
mod pasted;
mod preprocess;
mod program;
mod reader;
mod reparse;
mod token;
mod trust;
pub mod visit;

pub use decode::{DecodeError, Decoded, decode};
pub use file::{Line, Role, SourceFile};
pub use pasted::{Pasted, pasted};
pub use preprocess::active_text;
pub use program::{Program, parse, parse_files};
pub use token::{Token, TokenKind, is_keyword, tokenize};

/// The deepest that brackets, blocks and `else if` arms may nest in one member.
pub const MAX_NESTING: usize = 100;

/// The tallest tree of one member, so that every later pass may recurse on a small stack.
pub const MAX_DEPTH: usize = 250;

/// Why a piece of text could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub span: ast::Span,
    pub message: String,
}

/// Ends the message of each error that is about a limit of ours, and not about Dafny's syntax.
const PAST_LIMIT: &str = "levels deep, which is the limit";

impl SyntaxError {
    fn is_about_a_token(&self) -> bool {
        self.message.starts_with("expected `") || self.message == "expected an expression here"
    }

    fn too_deep(span: ast::Span, what: &str, limit: usize) -> Self {
        Self { span, message: format!("{what} more than {limit} {PAST_LIMIT}") }
    }
}

pub(crate) type Read<T> = Result<T, SyntaxError>;
