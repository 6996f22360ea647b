//! A declaration as a list of words that know what they name, so that it can be renamed safely.

use mutator_model::Span;
use mutator_scheduler::Parsed;
use mutator_syntax::ast::{Expr, ExprKind, MemberId, ModuleId, TypeDeclKind, TypeId};
use mutator_syntax::visit::{Node, member_nodes, walk};
use mutator_syntax::{Program, TokenKind};
use mutator_types::{Decl, Tables, Target};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'p> {
    pub text: &'p str,
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A variable or a type parameter.
    Local,
    Names(Decl),
    /// A constructor or a field of this datatype.
    PartOf(TypeId),
    Other,
}

impl Word<'_> {
    pub fn uses(&self) -> Option<Decl> {
        match self.role {
            Role::Names(decl) => Some(decl),
            Role::PartOf(ty) => Some(Decl::Type(ty)),
            Role::Local | Role::Other => None,
        }
    }
}

/// The words of a type include those of its members, whose own roles are not worked out.
pub(crate) fn words(parsed: &Parsed, decl: Decl) -> Vec<Word<'_>> {
    let Parsed { program, resolution } = parsed;
    let mut roles = Roles { program, known: HashMap::new(), locals: HashSet::new() };
    let (span, module, owner) = match decl {
        Decl::Member(id) => {
            let member = program.member(id);
            let vars = member.params.iter().chain(&member.results).map(|var| &var.name);
            let declared = vars.chain(member.type_params.iter().map(|param| &param.name));
            declared.for_each(|name| roles.note(name.span, Role::Local));
            member_nodes(member).into_iter().for_each(|it| roles.read(it, resolution.member(id)));
            roles.note(member.name.span, Role::Names(decl));
            (member.span, member.module, member.owner)
        }
        Decl::Type(id) => {
            let ty = program.type_decl(id);
            match &ty.kind {
                TypeDeclKind::Newtype { constraint, .. }
                | TypeDeclKind::Synonym { constraint, .. } => {
                    if let Some(constraint) = constraint {
                        roles.note(constraint.var.name.span, Role::Local);
                        roles.read(Node::Expr(&constraint.condition), resolution.type_decl(id));
                    }
                }
                TypeDeclKind::Datatype { constructors, .. } => {
                    let fields = constructors.iter().flat_map(|it| &it.fields).map(|it| &it.name);
                    let names = fields.chain(constructors.iter().map(|it| &it.name));
                    names.for_each(|name| roles.note(name.span, Role::Other));
                }
                _ => {}
            }
            roles.note(ty.name.span, Role::Names(decl));
            (ty.span, ty.module, None)
        }
    };
    let mut found: Vec<Word> = Vec::new();
    for token in program.tokens_in(span) {
        let (text, before) = (program.text(token.span), found.last().map_or("", |it| it.text));
        let role = match roles.known.get(&token.span.start) {
            Some(role) => *role,
            None if token.kind != TokenKind::Word || before == "{:" => Role::Other,
            None if before != "." && roles.locals.contains(text) => Role::Local,
            None => by_name(parsed, (module, owner), text, before == "."),
        };
        found.push(Word { text, span: token.span, role });
    }
    found
}

/// For what is no expression of the tree: types, patterns, attributes and proof steps.
fn by_name(
    Parsed { program, resolution }: &Parsed,
    (module, owner): (ModuleId, Option<TypeId>),
    word: &str,
    follows_dot: bool,
) -> Role {
    let is_named = |id: &TypeId| program.type_decl(*id).name.text == word.trim_end_matches('?');
    let types = (0..program.types.len()).map(TypeId).filter(is_named);
    let nearest = types.min_by_key(|id| program.type_decl(*id).module != module);
    match (nearest, resolution.lookup(module, owner, word)) {
        (Some(ty), _) => Role::Names(Decl::Type(ty)),
        (None, Some(target)) if !follows_dot => role_of(target),
        _ => Role::Other,
    }
}

fn role_of(target: Target) -> Role {
    match target {
        Target::Local(_) => Role::Local,
        Target::Member(id) => Role::Names(Decl::Member(id)),
        Target::Type(id) => Role::Names(Decl::Type(id)),
        Target::Constructor(id) | Target::Discriminator(id) | Target::Destructor(id, _) => {
            Role::PartOf(id.ty)
        }
        Target::TupleField(_) | Target::Builtin(_) | Target::Module(_) => Role::Other,
    }
}

struct Roles<'p> {
    program: &'p Program,
    /// By where the word starts.
    known: HashMap<usize, Role>,
    locals: HashSet<&'p str>,
}

impl Roles<'_> {
    fn note(&mut self, word: Span, role: Role) {
        if !word.is_empty() {
            self.known.insert(word.start, role);
            self.locals.extend((role == Role::Local).then(|| self.program.text(word)));
        }
    }

    fn read(&mut self, root: Node<'_>, tables: &Tables) {
        walk(root, &mut |node| {
            if let Node::Expr(expr) = node {
                self.expr(expr, tables.target(expr.id));
            }
            true
        });
    }

    fn expr(&mut self, expr: &Expr, target: Option<Target>) {
        match &expr.kind {
            ExprKind::Name { name, .. }
            | ExprKind::Member { name, .. }
            | ExprKind::FrameField { field: name, .. } => {
                target.into_iter().for_each(|target| self.note(name.span, role_of(target)));
            }
            ExprKind::DatatypeUpdate { fields, .. } => {
                fields.iter().for_each(|(name, _)| self.note(name.span, Role::Other));
            }
            ExprKind::Call { args, .. } => {
                let names = args.iter().filter_map(|arg| arg.name.as_ref());
                names.for_each(|name| self.note(name.span, Role::Other));
            }
            _ => {}
        }
    }
}

pub(crate) fn within<'w, 'p>(words: &'w [Word<'p>], span: Span) -> &'w [Word<'p>] {
    let before = |position| words.partition_point(|word| word.span.start < position);
    &words[before(span.start)..before(span.end)]
}

/// Writes words on one line, each as `spell` says. Words that touched still do, as in `>>`.
pub(crate) fn write(words: &[Word], mut spell: impl FnMut(&Word) -> Option<String>) -> String {
    let (mut text, mut end) = (String::new(), None);
    for word in words {
        if end.is_some_and(|end| end < word.span.start) {
            text.push(' ');
        }
        text += spell(word).as_deref().unwrap_or(word.text);
        end = Some(word.span.end);
    }
    text
}

/// The members that these parts of a member mention, directly or not, nearest first.
pub fn reached(parsed: &Parsed, member: MemberId, parts: &[Span]) -> Vec<MemberId> {
    let own = words(parsed, Decl::Member(member));
    let mut waiting: Vec<Word> =
        parts.iter().flat_map(|part| within(&own, *part)).copied().collect();
    let (mut found, mut next) = (Vec::new(), 0);
    while let Some(word) = waiting.get(next).copied() {
        next += 1;
        if let Some(decl) = word.uses().filter(|decl| !found.contains(decl)) {
            found.push(decl);
            waiting.extend(heading(parsed, decl));
        }
    }
    let member = |decl| if let Decl::Member(id) = decl { Some(id) } else { None };
    found.into_iter().filter_map(member).collect()
}

/// All of a member, or a type without its members and their braces.
pub(crate) fn heading(parsed: &Parsed, decl: Decl) -> Vec<Word<'_>> {
    let mut words = words(parsed, decl);
    if let Decl::Type(id) = decl {
        let end = body_start(&parsed.program, id);
        words.retain(|word| end.is_none_or(|end| word.span.start < end));
    }
    words
}

/// Where the brace before a type's members stands, if it has one.
pub(crate) fn body_start(program: &Program, id: TypeId) -> Option<usize> {
    let ty = program.type_decl(id);
    let may_end_in_a_set =
        matches!(ty.kind, TypeDeclKind::Newtype { .. } | TypeDeclKind::Synonym { .. });
    let end = match ty.members.first() {
        Some(first) => program.member(*first).span.start,
        None if may_end_in_a_set => return None,
        None => ty.span.end.saturating_sub(1),
    };
    let last = program.tokens_in(Span::new(ty.span.start, end)).last()?;
    (program.text(last.span) == "{").then_some(last.span.start)
}

/// An ending for new names that no word of these programs holds.
pub(crate) fn unused_ending(programs: &[&Program], first_choice: &str) -> String {
    let mut ending = first_choice.to_owned();
    let holds = |program: &Program, ending: &str| {
        program.tokens.iter().any(|token| program.text(token.span).contains(ending))
    };
    while programs.iter().any(|program| holds(program, &ending)) {
        ending.push('x');
    }
    ending
}
