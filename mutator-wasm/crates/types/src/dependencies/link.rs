//! Finds the edges of the graph.

use super::names::{Names, item_of};
use super::{Dependencies, Item, Items, Use};
use crate::{Resolution, Tables, Target};
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, MemberKind, ModuleId, Span, TypeDeclKind, TypeId};
use std::collections::{BTreeSet, HashMap};

struct Linker<'a> {
    program: &'a Program,
    resolution: &'a Resolution,
    names: Names,
    edges: BTreeSet<(Item, Item, Use)>,
}

pub(crate) fn link(program: &Program, resolution: &Resolution) -> Dependencies {
    let names = Names::new(program, resolution);
    let mut linker = Linker { program, resolution, names, edges: BTreeSet::new() };
    program.member_ids().for_each(|id| linker.member(id));
    (0..program.types.len()).for_each(|index| linker.type_decl(TypeId(index)));
    (0..program.modules.len()).for_each(|index| linker.module(ModuleId(index)));
    let (mut uses, mut users) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
    for (user, used, how) in linker.edges {
        uses.entry(user).or_default().push((used, how));
        users.entry(used).or_default().push((user, how));
    }
    Dependencies { names: linker.names, uses, users }
}

/// With what has no name in the text, such as the constructor of `new Alias()`.
pub(super) fn resolved_items(tables: &Tables) -> impl Iterator<Item = Item> {
    tables.nodes.iter().filter_map(|node| item_of(node.target?))
}

/// The meaning of each name by where it starts. After an error, any of them may be wrong.
fn meanings(tables: &Tables) -> HashMap<usize, Target> {
    tables.names.iter().copied().filter(|_| tables.errors.is_empty()).collect()
}

impl Linker<'_> {
    fn add(&mut self, user: Item, how: Use, used: impl IntoIterator<Item = Item>) {
        self.edges.extend(used.into_iter().map(|used| (user, used, how)));
    }

    fn mentioned(&self, module: ModuleId, span: Span, known: &HashMap<usize, Target>) -> Items {
        let tokens = self.program.tokens_in(span).iter();
        let words =
            tokens.map(|it| (self.program.text(it.span), known.get(&it.span.start).copied()));
        self.names.mentioned(module, words)
    }

    /// One overrides or refines the other.
    fn versions(&mut self, newer: Item, older: Item) {
        self.add(newer, Use::Inherits, [older]);
        self.add(older, Use::Dispatch, [newer]);
    }

    fn member(&mut self, id: MemberId) {
        let (program, resolution) = (self.program, self.resolution);
        let (member, tables) = (program.member(id), resolution.member(id));
        let (item, around) = (Item::Member(id), Item::around(program, id));
        let hidden_from = match member.block() {
            Some(block) if member.is_method_like() => block.span.start,
            _ => member.span.end,
        };
        let known = meanings(tables);
        let part = |start, end| self.mentioned(member.module, Span::new(start, end), &known);
        let mut visible = part(member.span.start, member.name.span.start);
        visible.extend(part(member.name.span.end, hidden_from));
        if let Some(class) = member.owner
            && member.kind != MemberKind::Field
            && program.has_automatic_contract(member)
        {
            let (own, owned) =
                (resolution.find_member(class, "Valid"), resolution.owned_fields(program, class));
            let invariants = owned.iter().filter_map(|(_, inner)| inner.invariant).chain(own);
            visible.extend(invariants.map(Item::Member));
        }
        let mut hidden = part(hidden_from, member.span.end);
        let unnamed = if member.is_method_like() { &mut hidden } else { &mut visible };
        unnamed.extend(resolved_items(tables));
        self.add(item, Use::Hidden, hidden.difference(&visible).copied());
        self.add(item, Use::Visible, visible);
        self.add(item, Use::Structure, [around]);
        // A class may implement one member of several traits at once.
        let relatives = member.owner.into_iter().flat_map(|owner| resolution.family(owner));
        let inherited = relatives.filter_map(|it| resolution.find_member(it, &member.name.text));
        let is_inherited = |older: &MemberId| *older != id && !member.name.span.is_empty();
        for older in inherited.filter(is_inherited).chain(resolution.refined(id)) {
            self.versions(item, Item::Member(older));
        }
        if resolution.refined(id).is_some() || self.shapes_its_type(id) {
            self.add(around, Use::Structure, [item]);
        }
    }

    /// Whether leaving the member out could change what its type means.
    fn shapes_its_type(&self, id: MemberId) -> bool {
        let member = self.program.member(id);
        let Some(owner) = member.owner else { return false };
        let declared = self.program.type_decl(owner);
        use MemberKind::{Const, Constructor, Field, Unreadable};
        matches!(member.kind, Field | Const | Constructor | Unreadable { .. })
            || declared.kind == TypeDeclKind::Trait
            || self
                .resolution
                .family(owner)
                .iter()
                .any(|it| !self.program.type_decl(*it).extends.is_empty())
            || (member.name.text == "Valid" && self.program.has_automatic_contract(member))
    }

    fn type_decl(&mut self, id: TypeId) {
        let (declared, item) = (self.program.type_decl(id), Item::Type(id));
        let first_member = declared.members.first().map(|&it| self.program.member(it).span.start);
        let heading = Span::new(declared.span.start, first_member.unwrap_or(declared.span.end));
        let mut known = meanings(self.resolution.type_decl(id));
        known.insert(declared.name.span.start, Target::Type(id));
        if let TypeDeclKind::Datatype { constructors, .. } = &declared.kind {
            known.extend(constructors.iter().map(|it| (it.name.span.start, Target::Type(id))));
        }
        self.add(item, Use::Visible, self.mentioned(declared.module, heading, &known));
        self.add(item, Use::Structure, [Item::Module(declared.module)]);
        if let Some(older) = self.resolution.info(id).refined {
            self.versions(item, Item::Type(older));
            self.add(Item::Module(declared.module), Use::Structure, [item]);
        }
    }

    fn module(&mut self, id: ModuleId) {
        let (program, imports) = (self.program, &self.resolution.imports);
        let (module, item, unknown) = (program.module(id), Item::Module(id), HashMap::new());
        for export in &module.exports {
            self.add(item, Use::Export, self.mentioned(id, export.span, &unknown));
        }
        let mut needed: Items = module.parent.into_iter().map(Item::Module).collect();
        needed
            .extend(module.attributes.iter().flat_map(|it| self.mentioned(id, it.span, &unknown)));
        // Inherited text is resolved again here, with this module's imports and submodules.
        if let Some(path) = &module.refines {
            needed.extend(
                imports.direct(id).iter().chain(imports.children(id)).map(|it| Item::Module(*it)),
            );
            needed.extend(path.iter().flat_map(|name| self.names.modules(&name.text)));
        }
        for (nth, import) in module.imports.iter().enumerate() {
            let imported = self.resolution.imported(id, nth);
            // What a refining module inherits can be used without any name that it declares.
            let is_refining =
                |it: &ModuleId| import.opened && program.module(*it).refines.is_some();
            needed.extend(imported.filter(is_refining).map(Item::Module));
            let on_the_way = &import.path[..import.path.len() - usize::from(imported.is_some())];
            needed.extend(on_the_way.iter().flat_map(|name| self.names.modules(&name.text)));
        }
        self.add(item, Use::Structure, needed);
    }
}
