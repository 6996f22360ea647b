//! A program made ready for batches: what can be verified, and how its text falls into pieces.

use crate::Members;
use crate::impact::impact;
use crate::outline::{Piece, PieceKind, pieces};
use mutator_syntax::ast::{
    Attribute, FileId, Member, MemberId, MemberKind, ModuleId, Span, TypeDeclKind,
};
use mutator_syntax::{Program, Role, active_text};
use mutator_types::{Dependencies, Item, Items, Resolution};
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// Keeps the declarations that nothing in a batch needs, and verifies every file but libraries.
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
    pub(crate) resolution: &'p Resolution,
    pub(crate) graph: &'p Dependencies,
    pub(crate) settings: Settings,
    /// Each file without its `#if` lines, which a copy could otherwise cut in half.
    texts: Vec<Cow<'p, str>>,
    pub(crate) pieces: Vec<Piece>,
    /// For each module, whether it has a heading of its own.
    pub(crate) is_written: Vec<bool>,
    /// The members of the files to mutate, and those that can tell when one of them changes.
    in_scope: Members,
    in_reach: OnceLock<Items>,
    /// A word that no name in the program holds.
    pub(crate) tag: String,
    pub(crate) digests: Digests,
    by_qualified_name: HashMap<&'p str, MemberId>,
}

/// Each is worked out when it is first wanted.
pub(crate) struct Digests {
    pub members: Vec<OnceLock<[u8; 32]>>,
    /// Of each file's text around its members, with the members that this text needs.
    pub frames: Vec<OnceLock<[u8; 32]>>,
}

impl Digests {
    fn new(program: &Program) -> Self {
        let cells = |count| vec![OnceLock::new(); count];
        Self { members: cells(program.members.len()), frames: cells(program.files.len()) }
    }
}

impl<'p> Layout<'p> {
    pub fn new(program: &'p Program, resolution: &'p Resolution, settings: Settings) -> Self {
        let (graph, pieces) = (resolution.dependencies(program), pieces(program, resolution));
        let mut is_written = vec![false; program.modules.len()];
        for piece in &pieces {
            if let PieceKind::Part(Item::Module(id)) = piece.kind {
                is_written[id.0] = id != ModuleId::ROOT;
            }
        }
        let is_named =
            |&id: &MemberId| settings.keep_everything || role(program, id) == Role::Mutated;
        let named: Vec<MemberId> = program.member_ids().filter(is_named).collect();
        let qualified = |id| (program.member(id).qualified_name.as_str(), id);
        Self {
            program,
            resolution,
            graph,
            texts: program.files.iter().map(|file| active_text(&file.text)).collect(),
            pieces,
            is_written,
            in_scope: impact(program, graph, &named).members,
            in_reach: OnceLock::new(),
            tag: unused_tag(program),
            digests: Digests::new(program),
            by_qualified_name: program.member_ids().map(qualified).collect(),
            settings,
        }
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.texts[span.file().0][span.range()]
    }

    pub(crate) fn pieces_in(&self, file: FileId) -> &[Piece] {
        let first = self.pieces.partition_point(|piece| piece.span.file() < file);
        &self.pieces[first..self.pieces.partition_point(|piece| piece.span.file() <= file)]
    }

    /// All that a question about the files to mutate can reach.
    pub(crate) fn in_reach(&self) -> &Items {
        self.in_reach.get_or_init(|| {
            let named = self.in_files(|file| self.program.file(file).role == Role::Mutated);
            self.whole_files(named.chain(self.in_scope.iter().copied().map(Item::Member)))
        })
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

    /// Whether a batch can ask Dafny to verify this member. In a file that is not mutated, that
    /// takes a use of a function that is.
    pub fn is_checkable(&self, id: MemberId) -> bool {
        has_proof(self.program.member(id))
            && self.in_scope.contains(&id)
            && !self.is_trusted(id)
            && !self.is_switched_off(id)
            && !self.settings.omitted.contains_key(&id)
    }

    pub fn is_trusted(&self, id: MemberId) -> bool {
        role(self.program, id) == Role::Trusted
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

    /// Whether Dafny has anything to prove outside the members, or anything to read in the files
    /// to mutate that no member's proof would show it.
    pub fn has_declaration_proofs(&self) -> bool {
        let members = self.in_scope.iter().filter(|&&id| self.is_checkable(id));
        let reached = self.slice(members.map(|&id| Item::Member(id)));
        self.types_with_proofs().next().is_some()
            || self.declarations().any(|item| !reached.contains(&item))
    }

    /// What [`crate::Obligation::Declarations`] is about.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = Item> {
        let named = self.in_files(|file| self.program.file(file).role == Role::Mutated);
        named.filter(|item| item.member().is_none()).chain(self.types_with_proofs())
    }

    fn types_with_proofs(&self) -> impl Iterator<Item = Item> {
        let has_proof = |item: &Item| match item {
            Item::Type(id) => match &self.program.type_decl(*id).kind {
                TypeDeclKind::Newtype { constraint, .. }
                | TypeDeclKind::Synonym { constraint, .. } => constraint.is_some(),
                TypeDeclKind::Datatype { constructors, .. } => {
                    constructors.iter().flat_map(|it| &it.fields).any(|it| it.default.is_some())
                }
                _ => false,
            },
            _ => false,
        };
        self.in_reach().iter().copied().filter(has_proof)
    }

    /// The other members whose proofs can change with this member's body.
    pub fn dependents(&self, id: MemberId) -> Vec<MemberId> {
        let affected = impact(self.program, self.graph, &[id]).members;
        affected.into_iter().filter(|&other| other != id).collect()
    }
}

fn role(program: &Program, id: MemberId) -> Role {
    program.file_at(program.member(id).span.start).role
}

fn unused_tag(program: &Program) -> String {
    let is_numbered = |after: &str| after.starts_with(|c: char| c.is_ascii_digit());
    let mut tag = "_m".to_owned();
    while program.files.iter().any(|file| file.text.split(&tag).skip(1).any(is_numbered)) {
        tag.push('m');
    }
    tag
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
