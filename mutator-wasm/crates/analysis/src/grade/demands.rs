//! What an assignment asks of each member of an attempt.

use super::code::Given;
use super::material::Material;
use mutator_compare::{Joined, Part, Side, reached};
use mutator_lessons::Requirement;
use mutator_scheduler::Parsed;
use mutator_syntax::ast::{Member, MemberId, MemberKind};

/// One thing that must be true of a member of the attempt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    AdmitsEveryInput,
    PromisesAsMuch,
    /// A lemma is true on every case, whatever it states, so only a proof shows that it says enough.
    StatesAsMuch,
    /// A definition holds in no case in which the reference's does not.
    HoldsNoMore,
    HoldsNoLess,
    /// With no reference to compare with.
    LeavesNoGap,
}

impl Demand {
    pub fn requirement(self) -> Requirement {
        match self {
            Self::AdmitsEveryInput => Requirement::PreconditionNoStronger,
            _ => Requirement::NoWeaknessLeft,
        }
    }

    /// A definition is compared as the precondition of a lemma.
    pub fn direction(self) -> Option<(Part, Side)> {
        Some(match self {
            Self::AdmitsEveryInput | Self::HoldsNoLess => (Part::Requires, Side::Reference),
            Self::PromisesAsMuch | Self::StatesAsMuch => (Part::Ensures, Side::File),
            Self::HoldsNoMore => (Part::Requires, Side::File),
            Self::LeavesNoGap => return None,
        })
    }
}

/// Each with the start's member that it is about.
pub fn demands(material: &Material) -> Vec<(&Member, Demand)> {
    let start = &material.start.program;
    let given = Given::of(material);
    let callable = given.members().filter(|member| member.is_function() || member.is_method_like());
    let mut demands: Vec<_> = callable.map(|member| (member, Demand::AdmitsEveryInput)).collect();
    let of_code =
        if material.reference.is_some() { Demand::PromisesAsMuch } else { Demand::LeavesNoGap };
    demands.extend(material.code.iter().map(|id| (start.member(*id), of_code)));
    let Some(reference) = &material.reference else { return demands };
    let mut standalone = standalone(material, reference);
    standalone.retain(|member| !given.members().any(|fixed| fixed.span == member.span));
    for member in standalone {
        let own = match member.kind {
            MemberKind::Lemma => [Demand::AdmitsEveryInput, Demand::StatesAsMuch],
            _ => [Demand::HoldsNoMore, Demand::HoldsNoLess],
        };
        demands.extend(own.map(|demand| (member, demand)));
    }
    demands
}

/// The definitions and lemmas that no code uses, such as the steps of a state machine. They are what
/// the assignment is about if the reference changes one, and otherwise only there to help.
fn standalone<'m>(material: &'m Material, reference: &Parsed) -> Vec<&'m Member> {
    let used_by_code = |parsed: &Parsed| -> Vec<String> {
        let program = &parsed.program;
        let is_code = |id: &MemberId| {
            material.code_names().any(|name| name == program.member(*id).qualified_name)
        };
        let used = program
            .member_ids()
            .filter(is_code)
            .flat_map(|id| reached(parsed, id, &[program.member(id).span]));
        used.map(|id| program.member(id).qualified_name.clone()).collect()
    };
    let used = [used_by_code(&material.start), used_by_code(reference)].concat();
    let is_standalone = |member: &&Member| {
        (member.kind == MemberKind::Lemma || (member.is_function() && member.body.is_some()))
            && !used.contains(&member.qualified_name)
            && reference.program.members.iter().any(|it| it.qualified_name == member.qualified_name)
    };
    let members: Vec<_> = material.start.program.members.iter().filter(is_standalone).collect();
    let is_the_point = !members.is_empty() && {
        let joined = Joined::new(&material.start, reference, &[]);
        members.iter().any(|member| joined.is_changed(&member.qualified_name))
    };
    if is_the_point { members } else { Vec::new() }
}
