//! Turns tree-sitter's tree into the typed one. Node kinds are known here and nowhere else.

mod import;
mod member;
mod module;
mod stmt;
mod type_decl;

use crate::ast::{Include, Member, Module, ModuleId, TypeDecl};
use crate::{Read, SyntaxError, Token, ast::Span, reader::Reader};
use mutator_model::Diagnostic;
use std::collections::HashMap;
use tree_sitter::{Node, Tree};

#[derive(Default)]
pub(crate) struct Declarations {
    pub includes: Vec<Include>,
    pub modules: Vec<Module>,
    pub types: Vec<TypeDecl>,
    pub members: Vec<Member>,
    pub diagnostics: Vec<Diagnostic>,
    /// Each module's qualified name with a dot after it.
    paths: Vec<String>,
    by_path: HashMap<String, ModuleId>,
}

/// The one member of a text, alone or inside one class.
pub(crate) fn sole_member(
    text: &str,
    tokens: &[Token],
    places: &[Span],
    tree: &Tree,
) -> Read<Member> {
    let mut reader = Reader::new(text, tokens, places);
    let mut nodes = children(tree.root_node());
    let mut start = 0;
    if let [class] = nodes[..]
        && class.kind() == "class_decl"
    {
        start = child(class, "{").map_or(0, |brace| brace.end_byte());
        nodes = of_kind(class, "class_member").flat_map(children).collect();
    }
    nodes.retain(|node| !is_prefix(*node));
    let not_one =
        || SyntaxError { span: Span::at(0), message: "an edit adds or removes a member".into() };
    let [node] = nodes[..] else { return Err(not_one()) };
    let members = member::members(&mut reader, start, node)?;
    <[Member; 1]>::try_from(members).map(|[member]| member).map_err(|_| not_one())
}

/// Whether a node is part of the declaration that follows it.
fn is_prefix(node: Node<'_>) -> bool {
    matches!(node.kind(), "attribute" | "decl_modifier")
}

fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.children(&mut node.walk()).collect()
}

fn of_kind<'t>(node: Node<'t>, kind: &'static str) -> impl Iterator<Item = Node<'t>> {
    children(node).into_iter().filter(move |child| child.kind() == kind)
}

fn child<'t>(node: Node<'t>, kind: &'static str) -> Option<Node<'t>> {
    of_kind(node, kind).next()
}

fn span_of(reader: &Reader<'_>, node: Node<'_>) -> Span {
    reader.span_of(reader.tokens_in(node.byte_range()))
}

/// Reads the tokens from byte `start` up to `next`, or else to the end of `node`.
fn read_until<'a, T>(
    reader: &mut Reader<'a>,
    start: usize,
    node: Node<'_>,
    next: Option<Node<'_>>,
    read: impl FnOnce(&mut Reader<'a>) -> Read<T>,
) -> Read<T> {
    reader.all(start..next.map_or(node.end_byte(), |next| next.start_byte()), read)
}

/// Reads clauses until there are no tokens left.
fn clauses(reader: &mut Reader<'_>) -> Read<Vec<crate::ast::Clause>> {
    let mut clauses = Vec::new();
    while !reader.peek().is_empty() {
        clauses.push(reader.clause()?);
    }
    Ok(clauses)
}
