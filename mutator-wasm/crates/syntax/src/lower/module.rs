//! Modules and what they hold.

use super::import::{export, import};
use super::{Declarations, child, children, is_prefix, member, of_kind, read_until, type_decl};
use crate::ast::*;
use crate::grammar::{self, LeftOut};
use crate::reader::{Reader, string_value};
use crate::{MAX_NESTING, Read, SourceFile, SyntaxError, Token, pasted};
use mutator_model::{Diagnostic, LineIndex, Origin, Severity};
use std::ops::Range;
use tree_sitter::Node;

impl Declarations {
    pub fn new() -> Self {
        let name = Name { text: String::new(), span: Span::at(0) };
        let modules = vec![empty_module(name, None, Span::at(0))];
        Self { modules, paths: vec![String::new()], ..Self::default() }
    }

    /// The spans of `tokens` are offsets in the file.
    pub fn add_file(&mut self, file: FileId, source: &SourceFile, tokens: &[Token]) {
        let parsed = grammar::parse(&source.text, tokens);
        let spans: Vec<Span> = tokens.iter().map(|token| file.span(token.span)).collect();
        self.modules[ModuleId::ROOT.0].span.end = file.position(source.text.len());
        let mut lowering = Lowering {
            reader: Reader::new(&source.text, tokens, &spans),
            file,
            text: &source.text,
            tokens,
            lines: &source.lines,
            left_out: parsed.left_out.into_iter().peekable(),
            found: self,
        };
        let scope = Scope { module: ModuleId::ROOT, owner: None, depth: 0 };
        let nodes = parsed.tree.as_ref().map(|tree| children(tree.root_node())).unwrap_or_default();
        lowering.all(&nodes, 0..usize::MAX, scope);
    }
}

fn empty_module(name: Name, parent: Option<ModuleId>, span: Span) -> Module {
    let (attributes, imports, exports) = Default::default();
    Module { name, parent, is_abstract: false, attributes, refines: None, imports, exports, span }
}

#[derive(Clone, Copy)]
struct Scope {
    module: ModuleId,
    owner: Option<TypeId>,
    depth: usize,
}

struct Lowering<'a> {
    reader: Reader<'a>,
    file: FileId,
    text: &'a str,
    tokens: &'a [Token],
    lines: &'a LineIndex,
    left_out: std::iter::Peekable<std::vec::IntoIter<LeftOut>>,
    found: &'a mut Declarations,
}

impl Lowering<'_> {
    /// Lowers the declarations that lie in `bytes`, and records those left out between them.
    fn all(&mut self, nodes: &[Node<'_>], bytes: Range<usize>, scope: Scope) {
        let mut start = bytes.start;
        let mut first_byte = None;
        for &node in nodes {
            let first = *first_byte.get_or_insert(node.start_byte());
            if is_prefix(node) {
                continue;
            }
            // The mask hides attributes, so a declaration starts where the one before it ended.
            start = start.max(self.record_left_out(first, scope));
            if let Err(error) = self.declaration(start, node, scope) {
                self.unreadable(self.reader.tokens_in(start..node.end_byte()), error, scope);
            }
            (start, first_byte) = (node.end_byte(), None);
        }
        self.record_left_out(bytes.end, scope);
    }

    /// Records what was left out before byte `limit`, and gives the offset where that ended.
    fn record_left_out(&mut self, limit: usize, scope: Scope) -> usize {
        let tokens = self.tokens;
        let starts_before = |left: &LeftOut| match tokens.get(left.tokens.start) {
            Some(token) => token.span.start <= limit,
            None => limit == usize::MAX,
        };
        let mut end = 0;
        while let Some(left) = self.left_out.next_if(starts_before) {
            end = end.max(self.reader.span_of(left.tokens.clone()).range().end);
            let error = SyntaxError { span: self.file.span(left.error.span), ..left.error };
            self.unreadable(left.tokens, error, scope);
        }
        end
    }

    fn declaration(&mut self, start: usize, node: Node<'_>, scope: Scope) -> Read<()> {
        self.reader.take_node_count();
        let span = self.reader.span_of(self.reader.tokens_in(start..node.end_byte()));
        match node.kind() {
            "include_directive" => {
                let quoted = self.reader.prefix(node.byte_range(), |reader| Ok(reader.ahead(1)))?;
                let path =
                    string_value(quoted).unwrap_or_else(|| quoted.trim_matches('"').to_owned());
                self.found.includes.push(Include { path, span });
            }
            "module_definition" => self.module(start, node, span, scope)?,
            "module_import" => {
                let import =
                    self.reader.prefix(node.byte_range(), |reader| import(reader, span))?;
                self.found.modules[scope.module.0].imports.push(import);
            }
            "module_export" => {
                let export =
                    self.reader.prefix(node.byte_range(), |reader| export(reader, span))?;
                self.found.modules[scope.module.0].exports.push(export);
            }
            "class_decl" | "trait_decl" | "datatype_decl" | "newtype_decl"
            | "synonym_type_decl" => {
                self.type_with_members(start, node, span, scope)?;
            }
            _ => {
                for member in member::members(&mut self.reader, start, node)? {
                    self.add(member, scope);
                }
            }
        }
        Ok(())
    }

    fn module(&mut self, start: usize, node: Node<'_>, span: Span, scope: Scope) -> Read<()> {
        let body = child(node, "module_body");
        let (prefix, path, refines) = read_until(&mut self.reader, start, node, body, |reader| {
            let mut prefix = member::prefix(reader)?;
            reader.expect("module")?;
            prefix.attributes.extend(reader.attributes()?);
            let path = reader.path()?;
            let refines = reader.eat("refines") || reader.eat("replaces");
            Ok((prefix, path, refines.then(|| reader.path()).transpose()?))
        })?;
        let depth = scope.depth + path.len();
        if depth > MAX_NESTING {
            return Err(SyntaxError::too_deep(path[0].span, "modules nest", MAX_NESTING));
        }
        let id = path
            .into_iter()
            .fold(scope.module, |parent, name| self.child_module(parent, name, span));
        let module = &mut self.found.modules[id.0];
        module.is_abstract = prefix.modifiers.iter().any(|word| word.text != "ghost");
        (module.attributes, module.refines, module.span) = (prefix.attributes, refines, span);
        if let Some(body) = body {
            let nodes: Vec<_> = children(body).into_iter().filter(Node::is_named).collect();
            self.all(
                &nodes,
                body.start_byte() + 1..body.end_byte() - 1,
                Scope { module: id, owner: None, depth },
            );
        }
        Ok(())
    }

    fn child_module(&mut self, parent: ModuleId, name: Name, span: Span) -> ModuleId {
        let path = format!("{}{}.", self.found.paths[parent.0], name.text);
        *self.found.by_path.entry(path.clone()).or_insert_with(|| {
            self.found.paths.push(path);
            self.found.modules.push(empty_module(name, Some(parent), span));
            ModuleId(self.found.modules.len() - 1)
        })
    }

    fn type_with_members(
        &mut self,
        start: usize,
        node: Node<'_>,
        span: Span,
        scope: Scope,
    ) -> Read<()> {
        let brace = child(node, "{");
        let header = |reader: &mut Reader<'_>| type_decl::header(reader, scope.module, span);
        let declaration = read_until(&mut self.reader, start, node, brace, header)?;
        let owner = Some(TypeId(self.found.types.len()));
        self.found.types.push(declaration);
        if let Some(brace) = brace {
            let nodes: Vec<_> = of_kind(node, "class_member").flat_map(children).collect();
            self.all(&nodes, brace.end_byte()..node.end_byte() - 1, Scope { owner, ..scope });
            let header = self.reader.tokens_in(start..brace.start_byte());
            let is_refinement = self.tokens[header.end - 1].text(self.text) == "...";
            if !is_refinement && self.lacks_footprint() {
                let at = self.file.position(node.end_byte() - 1);
                self.add(member::footprint(Span::at(at)), Scope { owner, ..scope });
            }
        }
        Ok(())
    }

    /// Whether the latest type has `{:autocontracts}` and no `Repr` of its own.
    fn lacks_footprint(&self) -> bool {
        self.found.types.last().is_some_and(|class| {
            let is_footprint = |id: &MemberId| self.found.members[id.0].name.text == "Repr";
            automatic_contracts(&class.attributes) == Some(true)
                && !class.members.iter().any(is_footprint)
        })
    }

    fn add(&mut self, member: Member, scope: Scope) {
        let id = MemberId(self.found.members.len());
        let mut qualified_name = self.found.paths[scope.module.0].clone();
        if let Some(owner) = scope.owner.map(|owner| &mut self.found.types[owner.0]) {
            owner.members.push(id);
            qualified_name = format!("{qualified_name}{}.", owner.name.text);
        }
        qualified_name.push_str(&member.name.text);
        self.found.members.push(Member {
            qualified_name,
            module: scope.module,
            owner: scope.owner,
            ..member
        });
    }

    fn unreadable(&mut self, tokens: Range<usize>, error: SyntaxError, scope: Scope) {
        let error = match pasted::error(self.text, &self.tokens[tokens.clone()]) {
            Some(cause) => SyntaxError { span: self.file.span(cause.span), ..cause },
            None => error,
        };
        let line = self.lines.line(error.span.range().start);
        if !tokens.is_empty() {
            let reason = format!("syntax error on line {line}: {}", error.message);
            let span = self.reader.span_of(tokens);
            let member = member::unreadable(&mut self.reader, span, reason);
            self.add(member, scope);
        }
        let (origin, severity) = (Origin::Scanner, Severity::Error);
        self.found.diagnostics.push(Diagnostic {
            origin,
            severity,
            stage: None,
            line,
            span: error.span,
            message: error.message,
        });
    }
}
