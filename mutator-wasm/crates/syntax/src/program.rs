//! A whole parsed text.

use crate::ast::*;
use crate::visit::{Node, walk_member};
use crate::{Token, grammar, lower, tokenize};
use mutator_model::{
    CheckKind, Diagnostic, Edit, LineIndex, MemberReport, apply_edits, original_offset,
};

#[derive(Clone, Debug)]
pub struct Program {
    pub source: String,
    pub tokens: Vec<Token>,
    pub includes: Vec<Include>,
    /// [`ModuleId::ROOT`] comes first, and a parent before its children.
    pub modules: Vec<Module>,
    pub types: Vec<TypeDecl>,
    pub members: Vec<Member>,
    /// One for each declaration that could not be read.
    pub diagnostics: Vec<Diagnostic>,
    pub lines: LineIndex,
}

/// Reads all that can be read. A broken declaration becomes [`MemberKind::Unreadable`] and a
/// diagnostic, and leaves the others as they are.
pub fn parse(source: &str) -> Program {
    let tokens = tokenize(source);
    let lines = LineIndex::new(source);
    let parsed = grammar::parse(source, &tokens);
    let lower::Declarations { includes, modules, types, members, diagnostics } =
        lower::declarations(source, &tokens, &lines, parsed);
    Program {
        source: source.to_owned(),
        tokens,
        includes,
        modules,
        types,
        members,
        diagnostics,
        lines,
    }
}

impl Program {
    pub fn text(&self, span: Span) -> &str {
        &self.source[span.range()]
    }

    pub fn line(&self, offset: usize) -> usize {
        self.lines.line(offset)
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
        let mut attributes = member.owner.iter().flat_map(|&id| &self.type_decl(id).attributes);
        attributes.any(|attribute| attribute.name.eq_ignore_ascii_case("autocontracts"))
    }

    pub fn member_ids(&self) -> impl Iterator<Item = MemberId> + use<> {
        (0..self.members.len()).map(MemberId)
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
        self.tokens_in(span).iter().map(|token| token.text(&self.source))
    }

    /// The member that holds all of an edit.
    pub fn member_edited(&self, edit: &Edit) -> Option<MemberId> {
        let index = self.members.partition_point(|member| member.span.end < edit.end);
        self.members.get(index)?.span.covers(edit.span()).then_some(MemberId(index))
    }

    /// The members that edits fall in, in text order.
    pub fn touched(&self, edits: &[Edit]) -> Vec<MemberId> {
        let mut ids: Vec<MemberId> =
            edits.iter().filter_map(|edit| self.member_edited(edit)).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// The edits that fall in one member, as offsets from its start.
    pub fn edits_in(&self, id: MemberId, edits: &[Edit]) -> Vec<Edit> {
        let own = edits.iter().filter(|edit| self.member_edited(edit) == Some(id));
        own.map(|edit| edit.relative_to(self.member(id).span.start)).collect()
    }

    /// Reparses only the touched members. Their spans are mapped back onto the original source,
    /// where new text stands for all that it replaced. Their node ids are their own.
    ///
    /// Fails if an edit falls outside every member, or leaves anything but one member of the
    /// same name.
    pub fn mutated_members(&self, edits: &[Edit]) -> Result<Vec<(MemberId, Member)>, String> {
        if edits.iter().any(|edit| edit.start > edit.end || self.member_edited(edit).is_none()) {
            return Err("an edit falls outside every member".into());
        }
        let reparse = |id| Ok((id, self.reparsed(self.member(id), &self.edits_in(id, edits))?));
        self.touched(edits).into_iter().map(reparse).collect()
    }

    fn reparsed(&self, original: &Member, edits: &[Edit]) -> Result<Member, String> {
        let (before, after) =
            if original.owner.is_some() { ("class C { ", "\n}") } else { ("", "") };
        let edited =
            apply_edits(self.text(original.span), edits).map_err(|error| error.to_string())?;
        let text = format!("{before}{edited}{after}");
        let tokens = tokenize(&text);
        let place = |token: &Token| {
            let inside = |offset: usize| offset.saturating_sub(before.len()).min(edited.len());
            let start = original_offset(edits, inside(token.span.start));
            let end = original_offset(edits, inside(token.span.end)).max(start);
            let end = if token.span.len() < end - start
                && self.is_kept(original, start, token.text(&text))
            {
                start + token.span.len()
            } else {
                end
            };
            Span::new(original.span.start + start, original.span.start + end)
        };
        let places: Vec<Span> = tokens.iter().map(place).collect();
        let tree = grammar::parse_strictly(&text, &tokens).map_err(|error| error.message)?;
        let member =
            lower::sole_member(&text, &tokens, &places, &tree).map_err(|error| error.message)?;
        if member.name.text != original.name.text {
            return Err("an edit renames a member".into());
        }
        let qualified_name = original.qualified_name.clone();
        Ok(Member { qualified_name, module: original.module, owner: original.owner, ..member })
    }

    /// Whether the original has `word` at this offset from the member's start.
    fn is_kept(&self, member: &Member, offset: usize, word: &str) -> bool {
        self.source.get(member.span.start + offset..).is_some_and(|rest| rest.starts_with(word))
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
            help: None,
        }
    }
}
