//! Dafny text as one typed syntax tree with byte spans.

pub mod ast;
