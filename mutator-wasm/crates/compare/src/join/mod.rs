//! A file and its reference as one program.

mod copy;
mod meaning;

pub(crate) use meaning::number;

use copy::Copier;
use meaning::Declarations;
use mutator_batch::{Omission, Settings};
use mutator_scheduler::{Context, Parsed};
use mutator_syntax::ast::{Member, MemberId, MemberKind};
use mutator_syntax::{Program, Role};
use mutator_types::{Decl, Ty, TypeParamId};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The file's text, with what the reference's members need written into it.
pub struct Joined {
    parsed: Arc<Parsed>,
    /// By the members' qualified name.
    pairs: BTreeMap<String, Result<Pair, Mismatch>>,
    /// The qualified names of the file's own members.
    own: BTreeSet<String>,
    changed: BTreeSet<String>,
}

/// Two members of the joined program with the same signature. They are one if both sides agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub file: MemberId,
    pub reference: MemberId,
}

/// Why two members of one name cannot be compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Signature,
    /// Each side has its own datatype or class of this name.
    Declaration(String),
    /// Dafny adds to the written contract, and perhaps not the same on both sides.
    Implicit,
}

impl Joined {
    /// Pairs all members of one name. For the functions in `definitions`, the pair is two lemmas
    /// whose preconditions say what each side defines the function as.
    pub fn new(file: &Parsed, reference: &Parsed, definitions: &[String]) -> Self {
        let sides = [file, reference].map(Declarations::of);
        let mut copier = Copier::new(&sides[0], &sides[1]);
        let (mut names, mut changed) = (Vec::new(), BTreeSet::new());
        for id in file
            .program
            .member_ids()
            .filter(|id| is_compared(&file.program, file.program.member(*id)))
        {
            let name = &file.program.member(id).qualified_name;
            let Some(other) = named(&reference.program, name) else { continue };
            changed.extend((!copier.is_unchanged(other)).then(|| name.clone()));
            let copy = copier.include(other).map_err(Mismatch::Declaration);
            let pair = copy.and_then(|copy| {
                if !adds_the_same(&copier, file, id, reference, other) {
                    Err(Mismatch::Implicit)
                } else if definitions.contains(name) {
                    copier.state_definitions(id, other).ok_or(Mismatch::Signature)
                } else {
                    Ok([name.clone(), copy])
                }
            });
            names.push((name.clone(), pair));
        }
        let edited = file.program.edited(&copier.into_edits());
        let parsed = Parsed::new(edited.expect("insertions between tokens"));
        let find = |names: [String; 2]| match names.map(|name| named(&parsed.program, &name)) {
            [Some(file), Some(reference)] if fit(&parsed, file, reference) => {
                Ok(Pair { file, reference })
            }
            _ => Err(Mismatch::Signature),
        };
        let pairs = names.into_iter().map(|(name, pair)| (name, pair.and_then(find))).collect();
        let own = file.program.members.iter().map(|it| it.qualified_name.clone()).collect();
        Self { parsed, pairs, own, changed }
    }

    /// Absent unless both sides have a method, function or lemma of this name.
    pub fn pair(&self, name: &str) -> Option<Result<Pair, Mismatch>> {
        self.pairs.get(name).cloned()
    }

    /// Whether the two members of this name, or anything that they use, differ in more than names.
    pub fn is_changed(&self, name: &str) -> bool {
        self.changed.contains(name)
    }

    /// The members that are the file's own.
    pub fn own_members(&self) -> impl Iterator<Item = MemberId> {
        let program = &self.parsed.program;
        program.member_ids().filter(|id| self.own.contains(&program.member(*id).qualified_name))
    }

    /// The reference's methods are there for the interpreter. Dafny never sees them.
    pub fn context(&self, cx: &Context) -> Context {
        let program = &self.parsed.program;
        let is_copied_code = |id: &MemberId| {
            let member = program.member(*id);
            matches!(member.kind, MemberKind::Method | MemberKind::Constructor)
                && !self.own.contains(&member.qualified_name)
        };
        let omitted = program.member_ids().filter(is_copied_code).map(|id| (id, Omission::Whole));
        let settings = Settings { omitted: omitted.collect(), ..Settings::default() };
        cx.prepared(Arc::clone(&self.parsed), settings, Vec::new())
    }
}

/// What a file only includes is there to be used.
pub(crate) fn is_compared(program: &Program, member: &Member) -> bool {
    is_callable(member) && program.file_at(member.span.start).role == Role::Mutated
}

fn is_callable(member: &Member) -> bool {
    member.is_function() || member.is_method_like()
}

pub(crate) fn named(program: &Program, qualified_name: &str) -> Option<MemberId> {
    let is_it = |member: &Member| member.qualified_name == qualified_name && is_callable(member);
    program.member_ids().find(|id| is_it(program.member(*id)))
}

/// Whether what Dafny adds to the written contract, if anything, is the same on both sides.
fn adds_the_same(
    copier: &Copier,
    file: &Parsed,
    own: MemberId,
    reference: &Parsed,
    other: MemberId,
) -> bool {
    let is_derived = |Parsed { program, resolution }: &Parsed, id| {
        let member = program.member(id);
        member.attribute("autoReq").is_some()
            || member.kind == MemberKind::Iterator
            || resolution.refined(id).is_some()
    };
    if is_derived(file, own) || is_derived(reference, other) {
        let refined = |parsed: &Parsed, id| {
            let all = std::iter::successors(Some(id), |id| parsed.resolution.refined(*id));
            all.map(|id| parsed.program.member(id).qualified_name.clone()).collect::<Vec<_>>()
        };
        let names = refined(reference, other);
        let is_unchanged = |name: &String| {
            named(&reference.program, name).is_some_and(|id| copier.is_unchanged(id))
        };
        return names == refined(file, own) && names.iter().all(is_unchanged);
    }
    let (program, member) = (&reference.program, reference.program.member(other));
    let siblings = member.owner.iter().flat_map(|id| &program.type_decl(*id).members);
    let mut invariant = siblings.filter(|id| program.member(**id).name.text == "Valid");
    !program.has_automatic_contract(member)
        || invariant.next().is_some_and(|id| copier.is_unchanged(*id))
}

/// The types of a member's parameters and of its results, with the type parameters of `like`.
pub(crate) fn types(parsed: &Parsed, id: MemberId, like: MemberId) -> [Vec<Ty>; 2] {
    let (resolution, signature) = (&parsed.resolution, parsed.resolution.signature(id));
    let mut renaming = Vec::new();
    for ty in signature.params.iter().chain(&signature.results) {
        ty.any(&mut |part| {
            if let Ty::Param(param) = part
                && param.owner == Decl::Member(id)
            {
                renaming
                    .push((*param, Ty::Param(TypeParamId { owner: Decl::Member(like), ..*param })));
            }
            false
        });
    }
    [&signature.params, &signature.results]
        .map(|list| list.iter().map(|ty| resolution.canonical(&ty.substitute(&renaming))).collect())
}

/// The type without the constraints that a precondition could state as well.
pub(crate) fn widest(parsed: &Parsed, ty: &Ty) -> Ty {
    match parsed.resolution.widest(ty) {
        Ty::Array { dimensions, element, .. } => Ty::Array { dimensions, element, nullable: true },
        Ty::Named { id, args, .. } if parsed.resolution.is_reference(ty) => {
            Ty::Named { id, args, nullable: true }
        }
        other => other,
    }
}

/// Whether the same values can be given to both, and come back from both.
fn fit(parsed: &Parsed, file: MemberId, reference: MemberId) -> bool {
    let shape = |id: MemberId| {
        let member = parsed.program.member(id);
        let widen = |list: Vec<Ty>| list.iter().map(|ty| widest(parsed, ty)).collect::<Vec<_>>();
        let kind = (member.kind == MemberKind::Constructor, member.modifier("twostate").is_some());
        (types(parsed, id, file).map(widen), member.type_params.len(), member.is_static(), kind)
    };
    shape(file) == shape(reference)
}
