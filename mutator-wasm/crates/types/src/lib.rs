//! What each name in a Dafny program refers to, and the type of each expression.
//!
//! Resolution never fails: what cannot be worked out is [`Ty::Unknown`], with a [`TypeError`]
//! where Dafny would reject the text or a name is not declared in it.

mod check;
mod declarations;
mod relations;
mod scopes;
mod tables;
mod ty;
mod unify;
mod written;

pub use check::{Loss, may_diverge};
pub use declarations::{Declarations, Signature};
pub use tables::{Builtin, ConstructorId, Tables, Target, TypeError};
pub use ty::{Decl, Instantiation, Ty, TypeParamId, bind_params};

use mutator_syntax::Program;
use mutator_syntax::ast::{Member, MemberId, TypeId};

/// The names and types of a whole program. It dereferences to its [`Declarations`].
#[derive(Clone, Debug)]
pub struct Resolution {
    declarations: Declarations,
    members: Vec<Tables>,
    types: Vec<Tables>,
}

pub fn resolve(program: &Program) -> Resolution {
    let mut declarations = Declarations::collect(program);
    check::infer_unwritten_types(program, &mut declarations);
    let member = |id| check::member(program, &declarations, id, program.member(id), None);
    let members = program.member_ids().map(member).collect();
    let type_decl = |index| check::type_decl(program, &declarations, TypeId(index));
    let types = (0..program.types.len()).map(type_decl).collect();
    Resolution { declarations, members, types }
}

impl Resolution {
    pub fn member(&self, id: MemberId) -> &Tables {
        &self.members[id.0]
    }

    /// For the constraint, witness and constructor fields of a type.
    pub fn type_decl(&self, id: TypeId) -> &Tables {
        &self.types[id.0]
    }

    /// Resolves a reparsed member in the place of member `id`, in time linear in its size.
    pub fn resolve_member(&self, program: &Program, id: MemberId, member: &Member) -> Tables {
        check::member(program, &self.declarations, id, member, None)
    }

    /// Whether inference still succeeds in a member once part of it no longer helps.
    pub fn survives(&self, program: &Program, id: MemberId, loss: Loss<'_>) -> bool {
        let tables = check::member(program, &self.declarations, id, program.member(id), Some(loss));
        tables.errors.len() <= self.member(id).errors.len()
    }
}

impl std::ops::Deref for Resolution {
    type Target = Declarations;

    fn deref(&self) -> &Declarations {
        &self.declarations
    }
}
