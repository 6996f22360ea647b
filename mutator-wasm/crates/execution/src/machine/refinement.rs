//! Inherited code runs on behalf of a module that refines its own: the instance.

use super::{Machine, Run, Stop};
use crate::code::Callee;
use mutator_syntax::ast::{MemberId, ModuleId};
use mutator_types::Ty;

const UNCLEAR: Stop = Stop::Unknown("a declaration that several modules refine");

impl Machine<'_> {
    /// Types, and members run from outside, then mean what they mean to this member.
    pub fn look_from(&mut self, member: MemberId) {
        self.frame.instance = Some(self.library.program.member(member).module);
    }

    pub(super) fn instance_of(&self, declared: ModuleId) -> Option<ModuleId> {
        let resolution = self.library.resolution;
        if !resolution.is_refined(declared) {
            return Some(declared);
        }
        resolution.instance(self.frame.instance?, declared)
    }

    /// The member that a name stands for here, and the instance in which it runs.
    pub(super) fn refine(&self, callee: Callee) -> Run<(MemberId, Option<ModuleId>)> {
        let (program, resolution) = (self.library.program, self.library.resolution);
        let member = program.member(callee.member);
        if !resolution.is_refined(member.module) {
            return Ok((callee.member, Some(member.module)));
        }
        let inherited = self.frame.instance.filter(|it| resolution.inherits(*it, member.module));
        let instance = match callee.through {
            Some(module) if !program.module(module).is_abstract => Some(module),
            Some(module) => self.instance_of(module),
            None if member.owner.is_none() && inherited.is_some() => inherited,
            None => self.instance_of(member.module),
        };
        match (instance, member.owner) {
            _ if !self.library.has_refinement(callee.member) => Ok((callee.member, instance)),
            (Some(module), None) => {
                Ok((resolution.member_in(program, module, callee.member), instance))
            }
            (Some(module), Some(_)) if module == member.module => Ok((callee.member, instance)),
            _ => Err(UNCLEAR),
        }
    }

    /// What an abstract type is in the running instance.
    pub(super) fn defined(&self, ty: &Ty) -> Run<Ty> {
        self.library.resolution.definition(self.frame.instance, ty).ok_or(UNCLEAR)
    }
}
