//! Methods, functions, constants and fields.

use super::{child, clauses, read_until, stmt};
use crate::ast::{
    Attribute, Body, CollectionKind, Member, MemberKind, ModuleId, Name, Span, Type, TypeKind,
};
use crate::reader::Reader;
use crate::{Read, SyntaxError};
use tree_sitter::Node;

/// What may stand before a declaration's keyword.
#[derive(Default)]
pub(super) struct Prefix {
    pub attributes: Vec<Attribute>,
    pub modifiers: Vec<Name>,
}

pub(super) fn prefix(reader: &mut Reader<'_>) -> Read<Prefix> {
    let mut prefix = Prefix::default();
    loop {
        match reader.peek() {
            "@" | "{:" => prefix.attributes.push(reader.attribute()?),
            "abstract" | "replaceable" | "ghost" | "static" | "opaque" | "twostate" => {
                prefix.modifiers.push(reader.word());
            }
            "least" | "greatest" | "inductive"
                if matches!(reader.ahead(1), "lemma" | "predicate") =>
            {
                prefix.modifiers.push(reader.word());
            }
            _ => return Ok(prefix),
        }
    }
}

/// The members that a node declares from byte `start` on: one, except for `var a: A, b: B`.
pub(super) fn members(reader: &mut Reader<'_>, start: usize, node: Node<'_>) -> Read<Vec<Member>> {
    let span = reader.span_of(reader.tokens_in(start..node.end_byte()));
    let body = child(node, "block_statement").or_else(|| child(node, "function_body"));
    let mut members = read_until(reader, start, node, body, |reader| {
        let member = head(reader, span)?;
        match member.kind {
            MemberKind::Field => fields(reader, &member),
            MemberKind::Const => Ok(vec![constant(reader, member)?]),
            _ => Ok(vec![callable(reader, member)?]),
        }
    })?;
    if let Some(body) = body {
        members[0].body = Some(lower_body(reader, body)?);
    }
    members[0].node_count = reader.take_node_count();
    Ok(members)
}

/// A declaration that could not be read, under the name that it seems to have.
pub(super) fn unreadable(reader: &mut Reader<'_>, span: Span, reason: String) -> Member {
    let unnamed = || Name { text: "(unnamed)".into(), span: Span::at(span.start) };
    let named = reader.prefix(span.range(), |reader| {
        let (prefix, keyword) = (prefix(reader)?, reader.word());
        reader.eat("method");
        reader.attributes()?;
        let is_anonymous = keyword.text == "constructor" && !reader.is_label_ahead(0);
        let name = if is_anonymous { anonymous_constructor(reader) } else { reader.label()? };
        Ok(bare(prefix, keyword, name, MemberKind::Field, span))
    });
    let member = named
        .unwrap_or_else(|_| bare(Prefix::default(), unnamed(), unnamed(), MemberKind::Field, span));
    Member { kind: MemberKind::Unreadable { reason }, ..member }
}

/// The `ghost var Repr: set<object?>` that `{:autocontracts}` declares. It has no text.
pub(super) fn footprint(span: Span) -> Member {
    let word = |text: &str| Name { text: text.into(), span };
    let prefix = Prefix { modifiers: vec![word("ghost")], ..Prefix::default() };
    let object = Type { kind: TypeKind::Object { nullable: true }, span };
    let ty = Some(Type { kind: TypeKind::Collection(CollectionKind::Set, vec![object]), span });
    Member { ty, ..bare(prefix, word("var"), word("Repr"), MemberKind::Field, span) }
}

fn anonymous_constructor(reader: &Reader<'_>) -> Name {
    Name { text: "_ctor".into(), span: Span::at(reader.here().start) }
}

fn bare(prefix: Prefix, keyword: Name, name: Name, kind: MemberKind, span: Span) -> Member {
    let is_ghost = |word: &Name| {
        matches!(word.text.as_str(), "ghost" | "twostate" | "least" | "greatest" | "inductive")
    };
    Member {
        ghost: kind == MemberKind::Lemma
            || keyword.text == "copredicate"
            || prefix.modifiers.iter().any(is_ghost),
        signature_end: name.span.end,
        name,
        qualified_name: String::new(),
        module: ModuleId::ROOT,
        owner: None,
        kind,
        keyword,
        modifiers: prefix.modifiers,
        attributes: prefix.attributes,
        type_params: Vec::new(),
        params: Vec::new(),
        results: Vec::new(),
        ty: None,
        clauses: Vec::new(),
        body: None,
        node_count: 0,
        span,
    }
}

/// Everything up to and including the name.
fn head(reader: &mut Reader<'_>, span: Span) -> Read<Member> {
    let mut prefix = prefix(reader)?;
    let keyword = reader.word();
    let kind = match keyword.text.as_str() {
        "method" => MemberKind::Method,
        "lemma" | "colemma" => MemberKind::Lemma,
        "constructor" => MemberKind::Constructor,
        "iterator" => MemberKind::Iterator,
        "function" => MemberKind::Function,
        "predicate" | "copredicate" => MemberKind::Predicate,
        "const" => MemberKind::Const,
        "var" => MemberKind::Field,
        _ => {
            return Err(SyntaxError {
                span: keyword.span,
                message: "expected a declaration here".into(),
            });
        }
    };
    if reader.peek() == "method" {
        prefix.modifiers.push(reader.word());
    }
    prefix.attributes.extend(reader.attributes()?);
    let is_anonymous = kind == MemberKind::Constructor && !reader.is_label_ahead(0);
    let name = if is_anonymous { anonymous_constructor(reader) } else { reader.label()? };
    Ok(bare(prefix, keyword, name, kind, span))
}

fn fields(reader: &mut Reader<'_>, first: &Member) -> Read<Vec<Member>> {
    let mut fields = Vec::new();
    let mut name = first.name.clone();
    loop {
        let ty = reader.annotation()?;
        let signature_end = reader.since(reader.position()).end;
        fields.push(Member { name, ty, signature_end, ..first.clone() });
        if !reader.eat(",") {
            reader.eat(";");
            return Ok(fields);
        }
        name = reader.label()?;
    }
}

fn constant(reader: &mut Reader<'_>, mut member: Member) -> Read<Member> {
    member.ty = reader.annotation()?;
    let start = reader.position();
    member.signature_end = reader.since(start).end;
    if reader.eat(":=") {
        let expr = reader.expr()?;
        member.body = Some(Body::Expr { expr, span: reader.since(start), by_method: None });
    }
    reader.eat(";");
    Ok(member)
}

fn callable(reader: &mut Reader<'_>, mut member: Member) -> Read<Member> {
    if !reader.eat("...") {
        member.type_params = reader.type_params()?;
        if reader.peek() == "[" {
            reader.list(["[", "]"], Reader::ty)?;
        }
        member.params = reader.formals()?;
        if reader.eat("returns") || reader.eat("yields") {
            member.results = reader.formals()?;
        } else if reader.peek() == ":" && reader.ahead(1) == "(" && reader.ahead(3) == ":" {
            reader.expect(":")?;
            member.results = reader.formals()?;
            member.ty = member.results.first().and_then(|result| result.ty.clone());
        } else {
            member.ty = reader.annotation()?;
        }
    }
    member.signature_end = reader.since(reader.position()).end;
    member.clauses = clauses(reader)?;
    Ok(member)
}

fn lower_body(reader: &mut Reader<'_>, node: Node<'_>) -> Read<Body> {
    if node.kind() == "block_statement" {
        return stmt::block(reader, node).map(Body::Block);
    }
    let (expr, span) = read_until(reader, node.start_byte(), node, child(node, "by"), |reader| {
        let open = reader.expect("{")?;
        let expr = reader.whole_expr()?;
        Ok((expr, open.to(reader.expect("}")?)))
    })?;
    let by_method =
        child(node, "block_statement").map(|block| stmt::block(reader, block)).transpose()?;
    Ok(Body::Expr { expr, span, by_method })
}
