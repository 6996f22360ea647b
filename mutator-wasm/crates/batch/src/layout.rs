//! A program made ready for batches: what can be verified, and what every batch must keep.

use crate::digest::Digests;
use crate::graph::{Graph, Members};
use mutator_syntax::ast::{Attribute, Member, MemberId, MemberKind, ModuleId, Span, TypeDeclKind};
use mutator_syntax::{Program, active_text};
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// Library text: used, never verified.
    pub trusted: Vec<Span>,
    /// Keeps the members that nothing in a batch needs.
    pub keep_everything: bool,
    /// Members that Dafny rejects, left out so that the others can go on.
    pub omitted: BTreeMap<MemberId, Omission>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    /// The contract stays, for the member's callers.
    Body,
    Whole,
}

pub struct Layout<'p> {
    pub(crate) program: &'p Program,
    /// The source without `#if` lines, which a copy could otherwise cut in half.
    pub(crate) text: Cow<'p, str>,
    pub(crate) settings: Settings,
    pub(crate) graph: Graph<'p>,
    /// What Dafny may miss though no target names it, and all that this mentions.
    pub(crate) always_kept: Members,
    /// A word that no name in the program holds.
    pub(crate) tag: String,
    pub(crate) digests: Digests,
    pub(crate) has_refinement: bool,
    by_qualified_name: HashMap<&'p str, MemberId>,
}

impl<'p> Layout<'p> {
    pub fn new(program: &'p Program, mut settings: Settings) -> Self {
        let has_refinement =
            program.modules.iter().any(|module| module.refines.is_some() || module.is_abstract);
        settings.keep_everything |= has_refinement;
        let graph = Graph::new(program);
        let structural = program.member_ids().filter(|&id| {
            settings.keep_everything
                || is_structural(program, program.member(id))
                || graph.is_pinned(&program.member(id).name.text)
        });
        let always_kept = graph.needed_by(structural.chain(graph.mentioned_outside()));
        let mut tag = "_m".to_owned();
        while program
            .source
            .split(&tag)
            .skip(1)
            .any(|after| after.starts_with(|c: char| c.is_ascii_digit()))
        {
            tag.push('m');
        }
        let text = active_text(&program.source);
        let digests = Digests::new(program, &settings, &always_kept);
        let by_qualified_name = program
            .member_ids()
            .map(|id| (program.member(id).qualified_name.as_str(), id))
            .collect();
        Self {
            program,
            text,
            settings,
            graph,
            always_kept,
            tag,
            digests,
            has_refinement,
            by_qualified_name,
        }
    }

    pub fn program(&self) -> &'p Program {
        self.program
    }

    pub fn member_named(&self, qualified_name: &str) -> Option<MemberId> {
        self.by_qualified_name.get(qualified_name).copied()
    }

    /// One of Dafny's messages, with the names of copies turned back into the user's.
    pub fn without_new_names(&self, message: &str) -> String {
        let mut parts = message.split(&self.tag);
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |text, part| {
            let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
            text + if rest.len() == part.len() { &self.tag } else { "" } + rest
        })
    }

    /// Whether a batch can ask Dafny to verify this member.
    pub fn is_checkable(&self, id: MemberId) -> bool {
        has_proof(self.program.member(id))
            && !self.is_trusted(id)
            && !self.is_switched_off(id)
            && !self.settings.omitted.contains_key(&id)
    }

    pub fn is_trusted(&self, id: MemberId) -> bool {
        self.settings.trusted.iter().any(|span| span.covers(self.program.member(id).span))
    }

    /// Whether `{:verify false}` stands on the member or on anything around it.
    pub fn is_switched_off(&self, id: MemberId) -> bool {
        let (program, member) = (self.program, self.program.member(id));
        let modules =
            std::iter::successors(Some(member.module), |&id: &ModuleId| program.module(id).parent);
        let mut attributes = (member.attributes.iter())
            .chain(member.owner.iter().flat_map(|&owner| &program.type_decl(owner).attributes))
            .chain(modules.flat_map(|module| &program.module(module).attributes));
        attributes.any(|Attribute { name, args, .. }| {
            name.eq_ignore_ascii_case("verify") && !matches!(args.as_str(), "" | "true")
        })
    }

    /// Whether Dafny has anything to prove outside the members.
    pub fn has_declaration_proofs(&self) -> bool {
        self.program.types.iter().any(|declaration| match &declaration.kind {
            TypeDeclKind::Newtype { constraint, .. } | TypeDeclKind::Synonym { constraint, .. } => {
                constraint.is_some()
            }
            TypeDeclKind::Datatype { constructors, .. } => {
                constructors.iter().flat_map(|it| &it.fields).any(|field| field.default.is_some())
            }
            _ => false,
        })
    }

    /// The other members whose proofs can change with this member's body.
    pub fn dependents(&self, id: MemberId) -> Vec<MemberId> {
        self.graph
            .affected_by(self.program, &[id])
            .1
            .into_iter()
            .filter(|&other| other != id)
            .collect()
    }
}

/// Whether Dafny proves something about the member, and takes `{:verify false}` on it.
pub(crate) fn has_proof(member: &Member) -> bool {
    match member.kind {
        MemberKind::Field => false,
        MemberKind::Const => member.body.is_some(),
        MemberKind::Unreadable { .. } => {
            matches!(
                member.keyword.text.as_str(),
                "method" | "lemma" | "function" | "predicate" | "constructor"
            )
        }
        _ => true,
    }
}

/// Whether leaving the member out could change what its type means.
fn is_structural(program: &Program, member: &Member) -> bool {
    let in_hierarchy = member
        .owner
        .map(|owner| program.type_decl(owner))
        .is_some_and(|owner| owner.kind == TypeDeclKind::Trait || !owner.extends.is_empty());
    match member.kind {
        MemberKind::Field | MemberKind::Constructor | MemberKind::Unreadable { .. } => true,
        MemberKind::Const => member.owner.is_some(),
        _ => in_hierarchy,
    }
}
