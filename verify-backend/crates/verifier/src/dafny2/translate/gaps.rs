//! What is left out for the sake of each gap in the translation.
//!
//! A method's users see only its contract, so a gap in its body costs that body alone. Any other
//! gap costs the declaration, and so makes a gap wherever its name is mentioned.

use super::Problem;
use mutator_syntax::Program;
use mutator_syntax::ast::*;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    Body,
    Whole,
}

#[derive(Default)]
pub struct Omissions {
    /// By the start of the declaration.
    declarations: BTreeMap<usize, (Omission, String)>,
    /// A gap outside every declaration leaves nothing.
    total: Option<String>,
}

impl Omissions {
    pub fn new(program: &Program, gaps: &[Problem]) -> Self {
        let mut omissions = Self::default();
        if gaps.is_empty() {
            return omissions;
        }
        let mentions = Mentions::new(program);
        let mut pending: Vec<Problem> = gaps.iter().rev().cloned().collect();
        while let Some(gap) = pending.pop() {
            for (name, module) in omissions.omit(program, &gap) {
                let users = mentions.of(name, module).map(|offset| Problem::new(offset, &gap.text));
                // An import or an export may name it too, and Dafny will say so if that matters.
                pending.extend(users.filter(|user| {
                    program.member_at(user.offset).is_some()
                        || type_at(program, user.offset).is_some()
                }));
            }
        }
        omissions
    }

    /// Tells the names that are gone with it.
    fn omit<'a>(&mut self, program: &'a Program, gap: &Problem) -> Vec<(&'a str, ModuleId)> {
        let mut names = Vec::new();
        if let Some(member) = program.member_at(gap.offset).map(|id| program.member(id)) {
            let code = match &member.body {
                Some(Body::Block(block)) => Some(block),
                Some(Body::Expr { by_method, .. }) => by_method.as_ref(),
                None => None,
            };
            let in_code = code.is_some_and(|code| code.span.contains(gap.offset));
            if self.add(member.span, if in_code { Omission::Body } else { Omission::Whole }, gap)
                && !in_code
            {
                names.extend(names_declared_by(program, member).map(|name| (name, member.module)));
            }
        } else if let Some(ty) = type_at(program, gap.offset) {
            if self.add(ty.span, Omission::Whole, gap) {
                for &member in &ty.members {
                    self.add(program.member(member).span, Omission::Whole, gap);
                }
                let constructors = match &ty.kind {
                    TypeDeclKind::Datatype { constructors, .. } => &constructors[..],
                    _ => &[],
                };
                let own =
                    constructors.iter().map(|constructor| &constructor.name).chain([&ty.name]);
                names.extend(own.map(|name| (name.text.as_str(), ty.module)));
            }
        } else {
            self.total.get_or_insert_with(|| gap.text.clone());
        }
        names
    }

    /// Whether that is news.
    fn add(&mut self, declaration: Span, omission: Omission, gap: &Problem) -> bool {
        let is_news = self.of(declaration) < Some(omission);
        if is_news {
            self.declarations.insert(declaration.start, (omission, gap.text.clone()));
        }
        is_news
    }

    pub fn is_total(&self) -> bool {
        self.total.is_some()
    }

    pub fn of(&self, declaration: Span) -> Option<Omission> {
        self.declarations.get(&declaration.start).map(|(omission, _)| *omission)
    }

    /// The span may take in blank space around the declaration.
    pub fn reason(&self, span: Span) -> Option<&str> {
        let first = self.declarations.range(span.start..span.end.max(span.start)).next();
        self.total.as_deref().or(first.map(|(_, (_, reason))| reason.as_str()))
    }
}

/// An unnamed constructor goes by its class's name, and fields may share a declaration.
fn names_declared_by<'a>(
    program: &'a Program,
    member: &'a Member,
) -> impl Iterator<Item = &'a str> {
    let class = member.owner.map(|id| program.type_decl(id));
    let siblings = class.into_iter().flat_map(|class| &class.members).map(|&id| program.member(id));
    let together = siblings
        .filter(move |other| other.span == member.span)
        .chain([member])
        .map(|member| &member.name);
    together
        .chain(class.filter(|_| member.name.span.is_empty()).map(|class| &class.name))
        .map(|name| name.text.as_str())
}

fn type_at(program: &Program, offset: usize) -> Option<&TypeDecl> {
    let index = program.types.partition_point(|ty| ty.span.end <= offset);
    program.types.get(index).filter(|ty| ty.span.contains(offset))
}

/// Where each word stands. Going by words finds too many users, but never too few.
struct Mentions<'a> {
    program: &'a Program,
    offsets: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Mentions<'a> {
    fn new(program: &'a Program) -> Self {
        let mut offsets: HashMap<&str, Vec<usize>> = HashMap::new();
        for token in &program.tokens {
            offsets
                .entry(token.text(&program.files[0].text).trim_end_matches('?'))
                .or_default()
                .push(token.span.start);
        }
        Self { program, offsets }
    }

    fn anywhere(&self, name: &str) -> &[usize] {
        self.offsets.get(name.trim_end_matches('?')).map_or(&[], Vec::as_slice)
    }

    /// A module that nothing else names keeps its gaps to itself, as each mutant's own module does.
    fn of(&self, name: &str, module: ModuleId) -> impl Iterator<Item = usize> {
        let outwards = std::iter::successors(Some(self.program.module(module)), |module| {
            Some(self.program.module(module.parent?))
        });
        let named: Vec<_> = outwards.filter(|module| module.parent.is_some()).collect();
        // A namesake outside a sealed module is another module, as in a second copy of the program.
        let mut sealed = Span::new(0, self.program.files[0].text.len());
        for module in named.into_iter().rev() {
            if self.within(&module.name.text, sealed).all(|offset| module.span.contains(offset)) {
                sealed = module.span;
            }
        }
        self.within(name, sealed)
    }

    fn within(&self, name: &str, span: Span) -> impl Iterator<Item = usize> {
        self.anywhere(name).iter().copied().filter(move |&offset| span.contains(offset))
    }
}
