//! The variables that can be named at a site.

use super::{Code, ExprSite, Walker};
use crate::context::Home;
use mutator_syntax::ast::{Expr, Member, MemberId, MemberKind, NodeId, Pattern, PatternKind, Var};
use mutator_syntax::{Token, TokenKind, is_keyword};
use mutator_types::{Target, Ty};
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

/// A moment of the walk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    innermost: Option<usize>,
    /// In a constructor before its `new;`, where the object's members cannot be read yet.
    pub initializing: bool,
}

impl Scope {
    pub(super) fn at_start(member: &Member) -> Self {
        Self { innermost: None, initializing: member.kind == MemberKind::Constructor }
    }
}

struct Entry<'a> {
    var: &'a Var,
    outer: Option<usize>,
    /// The first later entry that is not declared inside this one's scope.
    until: usize,
    /// Bound by a quantifier, a comprehension or `:|`.
    enumerated: bool,
    /// The innermost earlier variable with the same name.
    hidden: Option<usize>,
    /// The innermost earlier variable with the same type, subset types aside.
    previous_alike: Option<usize>,
}

/// Every variable of the member, in the order of declaration.
#[derive(Default)]
pub(super) struct Variables<'a> {
    entries: Vec<Entry<'a>>,
    by_id: HashMap<NodeId, usize>,
    by_name: HashMap<&'a str, Vec<usize>>,
    by_type: HashMap<Ty, Vec<usize>>,
    types: OnceCell<Vec<Ty>>,
}

impl Variables<'_> {
    /// The innermost entry of a chain that is in scope. `all` lists the chain's entries in order.
    fn innermost(
        &self,
        all: Option<&Vec<usize>>,
        scope: Scope,
        outward: fn(&Entry) -> Option<usize>,
    ) -> Option<usize> {
        let (all, now) = (all?, scope.innermost?);
        let latest = all[..all.partition_point(|&index| index <= now)].last().copied();
        std::iter::successors(latest, |&index| outward(&self.entries[index]))
            .find(|&index| now < self.entries[index].until)
    }

    fn named(&self, scope: Scope, name: &str) -> Option<usize> {
        self.innermost(self.by_name.get(name), scope, |entry| entry.hidden)
    }

    fn typed(&self, scope: Scope, ty: &Ty) -> Option<usize> {
        self.innermost(self.by_type.get(ty), scope, |entry| entry.previous_alike)
    }
}

impl<'a> Walker<'a> {
    pub(super) fn scoped(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.scope;
        walk(self);
        let entries = &mut self.code.variables.entries;
        while let Some(index) = self.scope.innermost.filter(|&index| Some(index) != outer.innermost)
        {
            entries[index].until = entries.len();
            self.scope.innermost = entries[index].outer;
        }
    }

    pub(super) fn declare(&mut self, vars: impl IntoIterator<Item = &'a Var>) {
        vars.into_iter().for_each(|var| self.add(var, false));
    }

    pub(super) fn declare_enumerated(&mut self, vars: impl IntoIterator<Item = &'a Var>) {
        vars.into_iter().for_each(|var| self.add(var, true));
    }

    pub(super) fn declare_pattern(&mut self, pattern: &'a Pattern) {
        self.declare(self.code.pattern_variables(pattern));
    }

    fn add(&mut self, var: &'a Var, enumerated: bool) {
        let ty = self.code.type_key(self.code.tables.ty(var.id));
        let variables = &mut self.code.variables;
        let index = variables.entries.len();
        let (hidden, previous_alike) =
            (variables.named(self.scope, &var.name.text), variables.typed(self.scope, &ty));
        variables.entries.push(Entry {
            var,
            outer: self.scope.innermost,
            until: usize::MAX,
            enumerated,
            hidden,
            previous_alike,
        });
        variables.by_id.insert(var.id, index);
        variables.by_name.entry(&var.name.text).or_default().push(index);
        variables.by_type.entry(ty).or_default().push(index);
        self.scope.innermost = Some(index);
    }
}

impl<'a> Code<'a> {
    pub fn variable(&self, id: NodeId) -> Option<&'a Var> {
        self.variables.by_id.get(&id).map(|&index| self.variables.entries[index].var)
    }

    /// The local variable or parameter that a name would mean.
    pub fn visible(&self, scope: Scope, name: &str) -> Option<&'a Var> {
        self.variables.named(scope, name).map(|index| self.variables.entries[index].var)
    }

    /// Whether a bare name would mean this member.
    pub fn can_name(&self, scope: Scope, id: MemberId) -> bool {
        let member = self.program.member(id);
        let name = member.name.text.as_str();
        (member.is_static() || !(self.member.is_static() || scope.initializing))
            && self.visible(scope, name).is_none()
            && self.declarations.lookup(self.member.module, self.member.owner, name)
                == Some(Target::Member(id))
    }

    /// Whether anything else that the member can name has this variable's name.
    pub fn shares_its_name(&self, var: &Var) -> bool {
        let name = var.name.text.as_str();
        self.variables.by_name.get(name).is_some_and(|all| all.len() > 1)
            || self.declarations.lookup(self.member.module, self.member.owner, name).is_some()
    }

    /// A name for a new variable that hides nothing.
    pub fn fresh_name(&self, stem: &str) -> String {
        let is_free = |name: &String| {
            !self.variables.by_name.contains_key(name.as_str())
                && self.declarations.lookup(self.member.module, self.member.owner, name).is_none()
        };
        let numbered = (1..).map(|number| format!("{stem}{number}"));
        std::iter::once(stem.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }

    pub fn pattern_variables(&self, pattern: &'a Pattern) -> Vec<&'a Var> {
        match &pattern.kind {
            PatternKind::Name(var) if self.tables.target(var.id).is_none() => vec![var],
            PatternKind::Constructor { args: parts, .. } | PatternKind::Tuple(parts) => {
                parts.iter().flat_map(|part| self.pattern_variables(part)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The names that could stand for a node at a site: its type is theirs, and `nat` is not `int`.
    pub fn variables_for(&self, site: &ExprSite<'a>, node: NodeId) -> Vec<&'a str> {
        self.find_variables(site.scope, site.in_bound, &[self.ty(node), self.tables.ty(node)])
    }

    /// The compiled variables, fields and constants in scope that have the type.
    pub fn variables_of_type(&self, scope: Scope, ty: &Ty) -> Vec<&'a str> {
        self.find_variables(scope, false, &[ty])
    }

    /// The canonical types of the member's variables and of the fields and constants around it.
    pub fn types_in_reach(&self) -> &[Ty] {
        self.variables.types.get_or_init(|| {
            let locals = self
                .variables
                .entries
                .iter()
                .map(|entry| self.declarations.canonical(self.tables.ty(entry.var.id)));
            let stored = self.homes().flat_map(|home| self.context.stored_types(home)).cloned();
            let mut seen = HashSet::new();
            locals.chain(stored).filter(|ty| seen.insert(ty.clone())).collect()
        })
    }

    fn homes(&self) -> impl Iterator<Item = Home> {
        let family =
            self.member.owner.map(|owner| self.declarations.family(owner)).unwrap_or_default();
        family.into_iter().map(Home::Type).chain([Home::Module(self.member.module)])
    }

    fn find_variables(&self, scope: Scope, in_bound: bool, types: &[&Ty]) -> Vec<&'a str> {
        let mut types: Vec<Ty> = types.iter().map(|ty| self.declarations.canonical(ty)).collect();
        types.dedup();
        if !types[0].is_known() {
            return Vec::new();
        }
        let entries = &self.variables.entries;
        let innermost = self.variables.typed(scope, &self.type_key(&types[0]));
        let is_usable = |&index: &usize| {
            let Entry { var, enumerated, .. } = entries[index];
            let has_type =
                |ty: &Ty| types.contains(ty) || types.contains(&self.declarations.canonical(ty));
            !(self.tables.is_ghost(var.id) || (enumerated && in_bound) || var.name.text == "_")
                && (has_type(self.ty(var.id)) || has_type(self.tables.ty(var.id)))
                && self.variables.named(scope, &var.name.text) == Some(index)
        };
        let alike = std::iter::successors(innermost, |&index| entries[index].previous_alike);
        let mut names: Vec<&str> =
            alike.filter(is_usable).map(|index| entries[index].var.name.text.as_str()).collect();
        names.reverse();
        names.extend(
            types
                .iter()
                .flat_map(|ty| self.storage_of_type(scope, ty))
                .map(|it| it.name.text.as_str()),
        );
        names
    }

    fn storage_of_type(&self, scope: Scope, ty: &Ty) -> Vec<&'a Member> {
        let candidates = self.homes().flat_map(|home| self.context.storage(home, ty));
        candidates
            .filter(|&&id| self.can_name(scope, id) && self.may_read(id))
            .map(|&id| self.program.member(id))
            .collect()
    }

    /// A constant may not depend on a field, nor on anything that might depend on it in turn.
    pub fn may_read(&self, id: MemberId) -> bool {
        let other = self.program.member(id);
        let is_plain = other.expr().is_none_or(|value| self.is_nameless(value));
        match (&self.member.kind, &other.kind) {
            (MemberKind::Const, MemberKind::Const) => is_plain && id != self.id,
            (MemberKind::Const, _) => false,
            (MemberKind::Function | MemberKind::Predicate, _) => is_plain,
            _ => true,
        }
    }

    /// Whether a constant's value is spelled without any name.
    fn is_nameless(&self, value: &Expr) -> bool {
        let is_name = |token: &Token| {
            token.kind == TokenKind::Word && !is_keyword(self.program.text(token.span))
        };
        !self.program.tokens_in(value.span).iter().any(is_name)
    }
}
