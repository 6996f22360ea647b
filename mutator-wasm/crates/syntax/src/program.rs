//! A whole program: its files, and all that they declare.

use crate::ast::*;
use crate::visit::{Node, walk_member};
use crate::{Line, Role, SourceFile, Token, lower, tokenize};
use mutator_model::{CheckKind, Diagnostic, MemberReport};

/// Every list is in the order of positions: by file, and then by offset.
#[derive(Clone, Debug)]
pub struct Program {
    pub files: Vec<SourceFile>,
    pub tokens: Vec<Token>,
    pub includes: Vec<Include>,
    /// [`ModuleId::ROOT`] comes first, and a parent before its children.
    pub modules: Vec<Module>,
    pub types: Vec<TypeDecl>,
    pub members: Vec<Member>,
    /// One for each declaration that could not be read.
    pub diagnostics: Vec<Diagnostic>,
}

/// A program of one file, in which a position is a byte offset.
pub fn parse(source: &str) -> Program {
    parse_files(vec![SourceFile::new("", Role::Mutated, source)])
}

/// Reads all that can be read, each file on its own. A broken declaration becomes
/// [`MemberKind::Unreadable`] and a diagnostic, and leaves the others as they are.
pub fn parse_files(files: Vec<SourceFile>) -> Program {
    let (mut found, mut tokens) = (lower::Declarations::new(), Vec::new());
    for (index, file) in files.iter().enumerate() {
        let (id, own) = (FileId(index), tokenize(&file.text));
        found.add_file(id, file, &own);
        tokens.extend(own.iter().map(|token| Token { span: id.span(token.span), ..*token }));
    }
    let lower::Declarations { includes, modules, types, members, diagnostics, .. } = found;
    Program { files, tokens, includes, modules, types, members, diagnostics }
}

impl Program {
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0]
    }

    pub fn file_at(&self, position: usize) -> &SourceFile {
        self.file(FileId::of(position))
    }

    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len()).map(FileId)
    }

    /// All of a file's text.
    pub fn file_span(&self, id: FileId) -> Span {
        id.span(Span::new(0, self.file(id).text.len()))
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file()).text[span.range()]
    }

    /// The text from the start of the file up to a position.
    pub fn text_before(&self, position: usize) -> &str {
        &self.file_at(position).text[..FileId::offset(position)]
    }

    /// The text from a position to the end of its file.
    pub fn text_after(&self, position: usize) -> &str {
        &self.file_at(position).text[FileId::offset(position)..]
    }

    /// The number of a position's line, in its own file.
    pub fn line(&self, position: usize) -> usize {
        self.file_at(position).lines.line(FileId::offset(position))
    }

    /// A position's line, for a message about the file that holds `subject`.
    pub fn line_from(&self, position: usize, subject: usize) -> Line<'_> {
        let is_elsewhere = FileId::of(position) != FileId::of(subject);
        let file = is_elsewhere.then_some(self.file_at(position).name.as_str());
        Line { number: self.line(position), file }
    }

    /// The line around a position, with its line end.
    pub fn line_span(&self, position: usize) -> Span {
        FileId::of(position).span(self.file_at(position).lines.span(self.line(position)))
    }

    /// The first place that goes past [`crate::MAX_NESTING`] or [`crate::MAX_DEPTH`].
    pub fn too_deep(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.message.ends_with(crate::PAST_LIMIT))
    }

    pub fn member(&self, id: MemberId) -> &Member {
        &self.members[id.0]
    }

    pub fn type_decl(&self, id: TypeId) -> &TypeDecl {
        &self.types[id.0]
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }

    /// Whether `{:autocontracts}` or `@AutoContracts` adds `Valid()` to the member's contract.
    pub fn has_automatic_contract(&self, member: &Member) -> bool {
        let class = member.owner.map(|id| &self.type_decl(id).attributes);
        class.and_then(|it| automatic_contracts(it)) == Some(true)
            && automatic_contracts(&member.attributes) != Some(false)
    }

    /// Whether `...` stands for the member's parameters and results, as in a refinement.
    pub fn inherits_signature(&self, member: &Member) -> bool {
        self.text_before(member.signature_end).ends_with("...")
    }

    pub fn module_ids(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.modules.len()).map(ModuleId)
    }

    pub fn member_ids(&self) -> impl Iterator<Item = MemberId> + use<> {
        (0..self.members.len()).map(MemberId)
    }

    pub fn members_in(&self, file: FileId) -> impl Iterator<Item = MemberId> + use<> {
        let first = self.members.partition_point(|member| member.span.file() < file);
        (first..self.members.partition_point(|member| member.span.file() <= file)).map(MemberId)
    }

    pub fn member_at(&self, offset: usize) -> Option<MemberId> {
        let index = self.members.partition_point(|member| member.span.end <= offset);
        self.members.get(index)?.span.contains(offset).then_some(MemberId(index))
    }

    /// The tokens that start inside a span.
    pub fn tokens_in(&self, span: Span) -> &[Token] {
        let before = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        &self.tokens[before(span.start)..before(span.end.max(span.start))]
    }

    /// The texts of the tokens in a span.
    pub fn words(&self, span: Span) -> impl Iterator<Item = &str> {
        self.tokens_in(span).iter().map(|token| self.text(token.span))
    }

    /// A member as a report lists it before any run.
    pub fn member_report(&self, id: MemberId) -> MemberReport {
        let member = self.member(id);
        let mut clauses = Vec::new();
        walk_member(member, |node| {
            let (kind, span) = match node {
                Node::Clause(Clause { kind: ClauseKind::Ensures, span, .. }) => {
                    (CheckKind::Ensures, *span)
                }
                Node::Clause(Clause { kind: ClauseKind::Invariant, span, .. }) => {
                    (CheckKind::Invariant, *span)
                }
                Node::Stmt(Stmt { kind: StmtKind::Assert { condition, .. }, span }) => {
                    (CheckKind::Assert, span.to(condition.span))
                }
                _ => return matches!(node, Node::Stmt(_)),
            };
            let text = self.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
            let (line, end_line) = (self.line(span.start), self.line(span.end));
            clauses.push(mutator_model::Clause { kind, line, end_line, text });
            false
        });
        MemberReport {
            name: member.qualified_name.clone(),
            kind: member.keyword.text.clone(),
            line: self.line(member.keyword.span.start),
            span: member.span,
            status: None,
            assessment: None,
            message: None,
            clauses,
            examples: Vec::new(),
            allowed: Vec::new(),
            help: None,
        }
    }
}
