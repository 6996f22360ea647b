//! What the operators need to know about the whole program.

use crate::selection::Selection;
use mutator_syntax::Program;
use mutator_syntax::ast::{Member, MemberId, MemberKind, ModuleId, TypeDeclKind, TypeId, Var};
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::{Decl, Resolution, Target, Ty, TypeParamId};
use std::collections::HashMap;

/// Where a member is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Home {
    Module(ModuleId),
    Type(TypeId),
}

impl Home {
    pub fn of(member: &Member) -> Self {
        member.owner.map_or(Self::Module(member.module), Self::Type)
    }
}

/// All that two methods or functions must share for one to be called in the place of the other.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Heading {
    home: Home,
    is_function: bool,
    type_params: Vec<Vec<String>>,
    /// Each with whether it is ghost.
    params: Vec<(Ty, bool)>,
    results: Vec<(Ty, bool)>,
}

pub(crate) struct Context<'a> {
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub selection: Selection<'a>,
    storage: HashMap<(Home, Ty), Vec<MemberId>>,
    stored_types: HashMap<Home, Vec<Ty>>,
    callables: HashMap<Heading, Vec<MemberId>>,
    constructor_names: HashMap<&'a str, usize>,
    /// For each constant, the members with an expression that names it.
    readers: HashMap<MemberId, Vec<MemberId>>,
}

impl<'a> Context<'a> {
    pub fn new(program: &'a Program, resolution: &'a Resolution) -> Self {
        let mut context = Self {
            program,
            resolution,
            selection: Selection::new(program, resolution),
            storage: HashMap::new(),
            stored_types: HashMap::new(),
            callables: HashMap::new(),
            constructor_names: HashMap::new(),
            readers: readers(program, resolution),
        };
        program.member_ids().for_each(|id| context.index(id));
        for decl in &program.types {
            if let TypeDeclKind::Datatype { constructors, .. } = &decl.kind {
                for constructor in constructors {
                    *context.constructor_names.entry(&constructor.name.text).or_default() += 1;
                }
            }
        }
        context
    }

    /// The compiled fields and constants of one canonical type that are declared in `home`.
    pub fn storage(&self, home: Home, ty: &Ty) -> &[MemberId] {
        self.storage.get(&(home, ty.clone())).map_or(&[], Vec::as_slice)
    }

    pub fn stored_types(&self, home: Home) -> &[Ty] {
        self.stored_types.get(&home).map_or(&[], Vec::as_slice)
    }

    /// The compiled callables beside this one that have its signature, spec helpers aside.
    pub fn callables_like(&self, id: MemberId) -> &[MemberId] {
        self.heading(id).and_then(|heading| self.callables.get(&heading)).map_or(&[], Vec::as_slice)
    }

    pub fn is_shared_constructor_name(&self, name: &str) -> bool {
        self.constructor_names.get(name).is_some_and(|&count| count > 1)
    }

    pub fn readers(&self, constant: MemberId) -> impl Iterator<Item = MemberId> {
        self.readers.get(&constant).into_iter().flatten().copied()
    }

    fn index(&mut self, id: MemberId) {
        let member = self.program.member(id);
        if member.ghost || self.selection.helpers.contains(&id) {
            return;
        }
        if let Some(heading) = self.heading(id) {
            self.callables.entry(heading).or_default().push(id);
        } else if let (MemberKind::Field | MemberKind::Const, [ty]) =
            (&member.kind, &self.resolution.signature(id).results[..])
        {
            let (home, ty) =
                (Home::of(member), self.resolution.seen_from(member.module).canonical(ty));
            let alike = self.storage.entry((home, ty.clone())).or_default();
            if alike.is_empty() {
                self.stored_types.entry(home).or_default().push(ty);
            }
            alike.push(id);
        }
    }

    fn heading(&self, id: MemberId) -> Option<Heading> {
        let (member, signature) = (self.program.member(id), self.resolution.signature(id));
        let is_callable = member.is_function() || member.kind == MemberKind::Method;
        if !is_callable || !signature.params.iter().chain(&signature.results).all(Ty::is_known) {
            return None;
        }
        // Type parameters are compared by position, whoever declares them.
        let param = |owner, index| TypeParamId { owner: Decl::Member(owner), index };
        let rename = |index| (param(id, index), Ty::Param(param(MemberId(0), index)));
        let renaming: Vec<_> = (0..signature.type_params).map(rename).collect();
        let describe = |types: &[Ty], vars: &[Var]| {
            let is_ghost = |index: usize| vars.get(index).is_some_and(|var| var.ghost);
            let plain = |ty: &Ty| {
                self.resolution.seen_from(member.module).canonical(&ty.substitute(&renaming))
            };
            types.iter().enumerate().map(|(index, ty)| (plain(ty), is_ghost(index))).collect()
        };
        Some(Heading {
            home: Home::of(member),
            is_function: member.is_function(),
            type_params: member.type_params.iter().map(|it| it.characteristics.clone()).collect(),
            params: describe(&signature.params, &member.params),
            results: describe(&signature.results, &member.results),
        })
    }
}

fn readers(program: &Program, resolution: &Resolution) -> HashMap<MemberId, Vec<MemberId>> {
    let mut readers: HashMap<_, Vec<_>> = HashMap::new();
    for id in program.member_ids() {
        walk_member(program.member(id), |node| {
            if let Node::Expr(expr) = node
                && let Some(Target::Member(read)) = resolution.member(id).target(expr.id)
                && program.member(read).kind == MemberKind::Const
            {
                readers.entry(read).or_default().push(id);
            }
            true
        });
    }
    readers
}
