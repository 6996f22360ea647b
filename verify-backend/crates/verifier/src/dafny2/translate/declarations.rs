//! Modules, types and members.

use super::gaps::Omission;
use super::type_members::is_class_like;
use super::writer::{Scope, Writer};
use super::{FunctionSyntax, Problem};
use mutator_syntax::ast::*;
use mutator_syntax::visit::{Node, member_nodes};

const OLD_FUNCTION: &str = "the phrase 'function method' is not allowed when using --function-syntax:4; \
                            to declare a compiled function, use just 'function'";

#[derive(Clone, Copy)]
enum Item<'a> {
    Import(ModuleId, &'a Import),
    Type(TypeId),
    Member(MemberId),
    /// The closing brace of a module, or the end of the text.
    End(ModuleId),
}

impl<'a> Writer<'a> {
    pub fn program(&mut self) {
        if self.omissions.is_total() {
            return;
        }
        let mut done = 0;
        for (span, item) in self.items() {
            if span.start >= done {
                self.tokens(Span::new(done, span.start));
                self.item(item, span);
                done = span.end;
            }
        }
    }

    /// In text order. Fields that are declared together share a span.
    fn items(&self) -> Vec<(Span, Item<'a>)> {
        let program = self.program;
        let mut items = vec![(Span::at(program.files[0].text.len()), Item::End(ModuleId::ROOT))];
        for (id, module) in
            program.modules.iter().enumerate().map(|(index, module)| (ModuleId(index), module))
        {
            items.extend(
                module.imports.iter().map(|import| (import.span, Item::Import(id, import))),
            );
            let brace = program.tokens_in(module.span).last().filter(|_| id != ModuleId::ROOT);
            items.extend(brace.map(|brace| (Span::at(brace.span.start), Item::End(id))));
        }
        items.extend(
            program
                .types
                .iter()
                .enumerate()
                .map(|(index, ty)| (ty.span, Item::Type(TypeId(index)))),
        );
        let free = program.member_ids().filter(|&id| program.member(id).owner.is_none());
        items.extend(free.map(|id| (program.member(id).span, Item::Member(id))));
        items.sort_by_key(|(span, _)| *span);
        items
    }

    fn item(&mut self, item: Item<'a>, span: Span) {
        match item {
            Item::Import(module, import) => self.import(module, import),
            Item::Type(id) => self.type_decl(id),
            Item::Member(id) => self.member(id),
            Item::End(module) => self.declare_helpers(module, span.start),
        }
    }

    /// Dafny 2.3 takes `import A` beside `module A` for a second declaration of that name.
    fn import(&mut self, module: ModuleId, import: &'a Import) {
        let is_beside =
            |other: &Module| other.parent == Some(module) && other.name.text == import.name.text;
        let is_plain = matches!(&import.path[..], [only] if only.text == import.name.text);
        if !is_plain || !self.program.modules.iter().any(is_beside) {
            self.tokens(import.span);
        } else if import.opened {
            let (alias, name) = (self.own_name(&import.name.text), self.name(&import.name));
            self.put(import.span.start, format!("import opened {alias} = {name}"));
        }
    }

    fn type_decl(&mut self, id: TypeId) {
        let ty = self.program.type_decl(id);
        if self.omissions.of(ty.span).is_some() {
            return;
        }
        self.scope = Scope::new(ty.module, Some(self.resolution.type_decl(id)));
        if is_class_like(ty) {
            return self.class(ty);
        }
        let span = Span::new(ty.span.start, self.member_block_start(ty));
        let constraint = match &ty.kind {
            TypeDeclKind::Newtype { constraint, .. } | TypeDeclKind::Synonym { constraint, .. } => {
                constraint.as_ref()
            }
            _ => None,
        };
        let nodes = constraint
            .into_iter()
            .flat_map(|constraint| [Some(&constraint.condition), constraint.witness.as_ref()]);
        let nodes = nodes.flatten().filter(|expr| expr.kind != ExprKind::Wildcard).map(Node::Expr);
        self.tokens(Span::new(span.start, ty.name.span.start));
        if self.may_be_empty(ty) {
            self.put(ty.name.span.start, "{:verify false}");
        }
        self.around(Span::new(ty.name.span.start, span.end), nodes);
        if !ty.members.is_empty() {
            self.companion_class(ty);
        }
    }

    /// `witness *`
    pub fn may_be_empty(&self, ty: &TypeDecl) -> bool {
        let words: Vec<&str> = self.program.words(ty.span).collect();
        words.windows(2).any(|pair| pair == ["witness", "*"])
    }

    fn member_block_start(&self, ty: &TypeDecl) -> usize {
        let first = ty.members.first().map(|&member| self.program.member(member).span.start);
        let tokens = self.program.tokens_in(Span::new(ty.span.start, first.unwrap_or(ty.span.end)));
        let text = |token: &mutator_syntax::Token| token.text(&self.program.files[0].text);
        match (tokens, &ty.kind) {
            ([.., open], _) if first.is_some() => open.span.start,
            ([.., open, close], TypeDeclKind::Datatype { .. })
                if (text(open), text(close)) == ("{", "}") =>
            {
                open.span.start
            }
            _ => ty.span.end,
        }
    }

    fn class(&mut self, ty: &'a TypeDecl) {
        let mut done = ty.span.start;
        for &id in &ty.members {
            let span = self.program.member(id).span;
            // The `Repr` of `{:autocontracts}` has no text: Dafny declares it.
            if span.start >= done && !span.is_empty() {
                self.tokens(Span::new(done, span.start));
                self.member(id);
                done = span.end;
            }
        }
        self.tokens(Span::new(done, ty.span.end));
    }

    pub fn member(&mut self, id: MemberId) {
        let member = self.program.member(id);
        let omission = self.omissions.of(member.span);
        if omission == Some(Omission::Whole) {
            return;
        }
        if let MemberKind::Unreadable { .. } = member.kind {
            return self.unreadable(member);
        }
        self.scope = Scope::new(member.module, Some(self.resolution.member(id)));
        self.scope.first_result = member.results.first().map(|result| &result.name);
        let mut start = self.keywords(member);
        if let Some(ty) = self.moved_from(member) {
            start = self.moved_heading(ty, member, start);
        }
        let body_start = member.body.as_ref().map_or(member.span.end, |body| body.span().start);
        self.signature(member, Span::new(start, body_start));
        match &member.body {
            Some(Body::Block(block)) if omission.is_none() => self.method_body(member, block),
            Some(Body::Expr { span, by_method: Some(method), .. }) => {
                self.around(*span, member_nodes(member));
                self.gap(method.span.start, "`by method`");
            }
            Some(Body::Expr { span, .. }) => {
                self.around(span.to(member.span), member_nodes(member))
            }
            _ => {}
        }
    }

    /// Dafny 2.3 will point at the same syntax error, once it gets past the first words.
    fn unreadable(&mut self, member: &'a Member) {
        let is_function = matches!(&*member.keyword.text, "function" | "predicate");
        let start = if is_function && member.span.covers(member.keyword.span) {
            member.keyword.span
        } else {
            member.span
        };
        self.tokens(start.to(member.span));
    }

    /// Writes the modifiers and the keyword, and tells where they end.
    fn keywords(&mut self, member: &'a Member) -> usize {
        let has = |word| member.modifier(word).is_some();
        let at = member.keyword.span.start;
        let is_old_syntax = self.function_syntax(member.module) == FunctionSyntax::Three;
        if has("method") && !is_old_syntax {
            self.errors.push(Problem::new(at, OLD_FUNCTION));
        }
        let keyword = if member.is_function() && member.ty.is_some() {
            "function"
        } else {
            &member.keyword.text
        };
        let is_compiled = !member.ghost && (has("method") || !is_old_syntax);
        let words = match keyword {
            _ if has("least") || has("inductive") => format!("inductive {keyword}"),
            _ if has("greatest") => format!("co{keyword}"),
            _ if has("twostate") => format!("twostate {keyword}"),
            _ if member.is_function() => {
                format!("{keyword}{}", if is_compiled { " method" } else { "" })
            }
            _ if has("ghost") => format!("ghost {keyword}"),
            _ => keyword.to_owned(),
        };
        let is_static =
            (has("static") && member.owner.is_some()) || self.moved_from(member).is_some();
        self.put(at, if is_static { format!("static {words}") } else { words });
        if has("opaque") {
            if member.is_function() {
                self.put(at, "{:opaque}")
            } else {
                self.gap(at, "opaque constants")
            }
        }
        for attribute in member.attributes.iter().filter(|attribute| attribute.span.start < at) {
            self.at_attribute(attribute);
        }
        member
            .modifiers
            .iter()
            .chain([&member.keyword])
            .map(|word| word.span.end)
            .max()
            .unwrap_or(at)
    }

    /// `@Name(arguments)`. Those that are dropped only steer warnings, tests or how proofs are split.
    fn at_attribute(&mut self, attribute: &Attribute) {
        let name = match &*attribute.name {
            "Verify" | "verify" => "verify",
            "Induction" | "induction" => "induction",
            "Fuel" | "fuel" => "fuel",
            "Opaque" | "opaque" => "opaque",
            _ => return,
        };
        if attribute.args.is_ascii() {
            self.put(attribute.span.start, format!("{{:{name} {}}}", attribute.args));
        }
    }

    fn function_syntax(&self, module: ModuleId) -> FunctionSyntax {
        let modules = std::iter::successors(Some(module), |&id| self.program.module(id).parent);
        let mut attributes = modules.flat_map(|id| &self.program.module(id).attributes);
        let chosen = attributes.find_map(|attribute| {
            let (_, value) = attribute
                .args
                .split_once("unctionSyntax")
                .or(attribute.args.split_once("unction-syntax"))?;
            Some(value.trim_start_matches([':', '=', ' ']).starts_with('3'))
        });
        chosen.map_or(
            self.syntax,
            |old| if old { FunctionSyntax::Three } else { FunctionSyntax::Four },
        )
    }

    /// Without default values, which each call spells out, and without a method's `reads`, which
    /// Dafny 4 does not check by default.
    fn signature(&mut self, member: &'a Member, span: Span) {
        let defaults = member.params.iter().filter_map(|param| param.default.as_deref());
        let with_sign = defaults.filter_map(|value| {
            Some(
                self.program
                    .tokens_in(Span::new(span.start, value.span.start))
                    .last()?
                    .span
                    .to(value.span),
            )
        });
        let reads = member
            .clauses
            .iter()
            .filter(|clause| clause.kind == ClauseKind::Reads && member.is_method_like());
        let dropped: Vec<Span> = with_sign.chain(reads.map(|clause| clause.span)).collect();
        let mut done = span.start;
        for gap in dropped.into_iter().chain([Span::at(span.end)]) {
            self.around(
                Span::new(done, gap.start.max(done)),
                member.clauses.iter().map(Node::Clause),
            );
            done = gap.end;
        }
    }

    fn method_body(&mut self, member: &'a Member, block: &'a Block) {
        let inside = Span::new((block.span.start + 1).min(block.span.end), block.span.end);
        self.tokens(Span::new(block.span.start, inside.start));
        if member.kind == MemberKind::Constructor {
            self.initialise_fields(member, block);
        }
        self.around(inside, block.stmts.iter().map(Node::Stmt));
    }
}
