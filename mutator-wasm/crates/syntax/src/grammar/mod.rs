//! Runs tree-sitter-dafny, on a masked copy of the text that has the same byte offsets.

mod locate;
mod mask;
mod outline;

use crate::{SyntaxError, Token};
use mask::{Errors, Masked};
use outline::Piece;
use std::ops::{ControlFlow, Range};
use tree_sitter::{LogType, ParseOptions, ParseState, Parser, Tree};

/// A tree without errors, and the declarations that had to be left out to get it.
pub(crate) struct Parsed {
    pub tree: Option<Tree>,
    pub left_out: Vec<LeftOut>,
}

pub(crate) struct LeftOut {
    pub tokens: Range<usize>,
    pub error: SyntaxError,
}

pub(crate) fn parse(source: &str, tokens: &[Token]) -> Parsed {
    let Masked { mut text, errors } = mask::masked(source, tokens);
    if let Some(tree) = clean_tree(&text) {
        return Parsed { tree: Some(tree), left_out: Vec::new() };
    }
    let mut left_out = leave_out_broken(source, tokens, &mut text, &errors);
    let tree = clean_tree(&text);
    if tree.is_none() {
        let error = locate::first_error(source, tokens, &text, 0, &errors);
        left_out = vec![LeftOut { tokens: 0..tokens.len(), error }];
    }
    Parsed { tree, left_out }
}

/// The tree of a text that must have no errors.
pub(crate) fn parse_strictly(source: &str, tokens: &[Token]) -> Result<Tree, SyntaxError> {
    let Masked { text, errors } = mask::masked(source, tokens);
    clean_tree(&text).ok_or_else(|| locate::first_error(source, tokens, &text, 0, &errors))
}

/// tree-sitter's own recovery lets one slip swallow the members after it, so each declaration
/// is tried alone and the broken ones are blanked.
fn leave_out_broken(
    source: &str,
    tokens: &[Token],
    text: &mut Vec<u8>,
    errors: &Errors,
) -> Vec<LeftOut> {
    let mut left_out = Vec::new();
    let bytes =
        |range: &Range<usize>| tokens[range.start].span.start..tokens[range.end - 1].span.end;
    let mut outline = outline::Outline::new(source, tokens);
    while let Some(piece) = outline.next() {
        let (mut range, before, after): (_, &[u8], &[u8]) = match piece {
            Piece::Declaration { tokens, in_type: true } => (tokens, b"class C { ", b" }"),
            Piece::Declaration { tokens, in_type: false } => (tokens, b"", b""),
            Piece::Header { tokens } => (tokens, b"", b" }"),
            Piece::Unclosed { before, opener } => {
                match tokens.get(before) {
                    Some(next) => text[next.span.start.saturating_sub(1)] = b'}',
                    None => text.extend(b" }"),
                }
                let message = "this `{` is never closed".to_owned();
                let error = SyntaxError { span: tokens[opener].span, message };
                left_out.push(LeftOut { tokens: before..before, error });
                continue;
            }
        };
        let alone = [before, &text[bytes(&range)], after].concat();
        if clean_tree(&alone).is_some() {
            continue;
        }
        let shift = bytes(&range).start as isize - before.len() as isize;
        let error = locate::first_error(source, &tokens[range.clone()], &alone, shift, errors);
        if before.is_empty() && !after.is_empty() {
            range.end = outline.skip_container();
        }
        text[bytes(&range)].fill(b' ');
        left_out.push(LeftOut { tokens: range, error });
    }
    left_out
}

fn clean_tree(text: &[u8]) -> Option<Tree> {
    run(text, None).filter(|tree| !tree.root_node().has_error())
}

type Logger = Box<dyn FnMut(LogType, &str) + Send>;

/// Stops at an error, and after an amount of work that grows with the text: there is no clock here.
fn run(text: &[u8], logger: Option<Logger>) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_dafny::LANGUAGE.into()).ok()?;
    parser.set_logger(logger);
    // The callback comes once per hundred steps, far more than real programs need for a byte.
    let mut budget = 500 + text.len();
    let mut watch = |state: &ParseState| {
        budget = budget.saturating_sub(1);
        if budget == 0 || state.has_error() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut watch);
    parser.parse_with_options(&mut |at, _| text.get(at..).unwrap_or_default(), None, Some(options))
}
