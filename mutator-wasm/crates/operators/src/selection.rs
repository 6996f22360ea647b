//! Which members are mutated, and why the others are not.

use crate::helpers::spec_helpers;
use crate::skip_comments::SkipComments;
use mutator_syntax::Program;
use mutator_syntax::ast::{Attribute, Member, MemberId, MemberKind};
use mutator_types::Resolution;
use std::collections::HashSet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Mutable,
    /// A field, or a member without a body.
    NoCode,
    Ghost,
    Skipped(String),
}

pub(crate) struct Selection<'a> {
    program: &'a Program,
    pub helpers: HashSet<MemberId>,
    pub comments: SkipComments,
    /// The first member that is marked `{:only}`.
    only: Option<&'a Member>,
}

impl<'a> Selection<'a> {
    pub fn new(program: &'a Program, resolution: &Resolution) -> Self {
        Self {
            program,
            helpers: spec_helpers(program, resolution),
            comments: SkipComments::find(program),
            only: program.members.iter().find(|member| is_only(member)),
        }
    }

    pub fn standing(&self, id: MemberId) -> Standing {
        let member = self.program.member(id);
        match &member.kind {
            MemberKind::Unreadable { reason } => {
                Standing::Skipped(format!("it could not be read: {reason}"))
            }
            _ if member.body.is_none() => Standing::NoCode,
            _ if member.ghost => Standing::Ghost,
            _ => self.reason_to_skip(id, member).map_or(Standing::Mutable, Standing::Skipped),
        }
    }

    /// Whether it is a function that is left alone only because it is specification.
    pub fn is_definition(&self, id: MemberId) -> bool {
        let member = self.program.member(id);
        member.is_function()
            && member.body.is_some()
            && (member.ghost || self.helpers.contains(&id))
            && self.comments.member_reason(id).is_none()
            && self.only.is_none()
    }

    fn reason_to_skip(&self, id: MemberId, member: &Member) -> Option<String> {
        if let Some(reason) = self.comments.member_reason(id) {
            return Some(
                if reason.is_empty() { "a comment asks to skip it" } else { reason }.to_owned(),
            );
        }
        if self.helpers.contains(&id) {
            return Some(
                "a specification uses it, so changing it would change the specification".into(),
            );
        }
        if self.is_unverified(member) {
            return Some("`{:verify false}` tells Dafny not to verify it".into());
        }
        if let Some(only) = self.only.filter(|_| !is_only(member)) {
            return Some(format!(
                "`{{:only}}` on `{}` tells Dafny to verify nothing else",
                only.qualified_name
            ));
        }
        let body = member.body.as_ref()?.span();
        let mut constructs = self.program.unproved_in(id).into_iter();
        constructs
            .any(|(offset, construct)| construct == "{:only}" && body.contains(offset))
            .then(|| "`{:only}` on an assertion tells Dafny not to verify the rest of it".into())
    }

    /// The nearest `{:verify}` on the member, its type or its modules decides.
    fn is_unverified(&self, member: &Member) -> bool {
        let program = self.program;
        let modules = std::iter::successors(Some(member.module), |&id| program.module(id).parent);
        let of_type = member.owner.iter().flat_map(|&owner| &program.type_decl(owner).attributes);
        let of_modules = modules.flat_map(|id| &program.module(id).attributes);
        let mut attributes = member.attributes.iter().chain(of_type).chain(of_modules);
        let verify = attributes.find(|attribute| attribute.name.eq_ignore_ascii_case("verify"));
        verify.is_some_and(|attribute| attribute.args.contains("false"))
    }
}

fn is_only(member: &Member) -> bool {
    member.attributes.iter().any(|Attribute { name, .. }| name == "only" || name == "VerifyOnly")
}

/// Whether `name` is the member's simple name, or its name with some or all of its qualifiers.
pub fn is_named(member: &Member, name: &str) -> bool {
    member
        .qualified_name
        .strip_suffix(name)
        .is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}
