//! An assignment's programs, parsed.

use mutator_lessons::Assignment;
use mutator_model::ListOptions;
use mutator_scheduler::Parsed;
use mutator_syntax::ast::{MemberId, MemberKind};
use std::collections::HashSet;
use std::sync::Arc;

pub struct Material {
    pub start: Arc<Parsed>,
    pub reference: Option<Arc<Parsed>>,
    /// The start's methods, constructors, and functions that are not part of a specification.
    pub code: Vec<MemberId>,
}

impl Material {
    pub fn of(assignment: &Assignment) -> Self {
        let parse = |text: &str| Parsed::new(mutator_syntax::parse(text));
        let start = parse(&assignment.start);
        let Parsed { program, resolution } = &*start;
        let has_functions =
            program.members.iter().any(|member| member.is_function() && !member.ghost);
        let listing = has_functions
            .then(|| mutator_operators::list(program, resolution, &ListOptions::default()));
        let mutants =
            listing.and_then(Result::ok).map(|listing| listing.mutants).unwrap_or_default();
        let mutated: HashSet<&str> = mutants.iter().map(|mutant| mutant.member.as_str()).collect();
        let is_code = |id: &MemberId| {
            let member = program.member(*id);
            matches!(member.kind, MemberKind::Method | MemberKind::Constructor)
                || (member.is_function() && mutated.contains(member.qualified_name.as_str()))
        };
        let code = program.member_ids().filter(is_code).collect();
        Self { reference: assignment.reference.as_deref().map(parse), code, start }
    }

    /// The reference, or without one the start.
    pub fn measure(&self) -> &Parsed {
        self.reference.as_deref().unwrap_or(&self.start)
    }

    pub fn code_names(&self) -> impl Iterator<Item = &str> {
        self.code.iter().map(|id| self.start.program.member(*id).qualified_name.as_str())
    }
}
