//! What each name in a Dafny program refers to, and the type of each expression.
//!
//! Resolution never fails: what cannot be worked out is [`Ty::Unknown`], with a [`TypeError`]
//! where Dafny would reject the text or a name is not declared in it.

mod automatic;
mod check;
mod declarations;
mod dependencies;
mod exports;
mod imports;
mod mutated;
mod relations;
mod scopes;
mod tables;
mod ty;
mod unify;
mod written;

pub use automatic::Representation;
pub use check::{Loss, may_diverge};
pub use declarations::{Declarations, Signature};
pub use dependencies::{Dependencies, Item, Items, Use};
pub use mutated::MutatedMember;
pub use tables::{Builtin, ConstructorId, Tables, Target, TypeError};
pub use ty::{Decl, Instantiation, Ty, TypeParamId, bind_params};

use mutator_syntax::Program;
use mutator_syntax::ast::{Member, MemberId, ModuleId, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// The names and types of a whole program. It dereferences to its [`Declarations`].
#[derive(Debug)]
pub struct Resolution {
    declarations: Declarations,
    views: HashMap<ModuleId, Declarations>,
    imports: Arc<imports::Imports>,
    members: Vec<Tables>,
    types: Vec<Tables>,
    dependencies: OnceLock<Dependencies>,
    recent: Mutex<mutated::Recent>,
}

pub fn resolve(program: &Program) -> Resolution {
    let mut declarations = Declarations::collect(program);
    check::infer_unwritten_types(program, &mut declarations);
    let imports = Arc::new(imports::Imports::new(program, &declarations));
    let mut this = Resolution {
        views: exports::views(program, &declarations, &imports),
        declarations,
        imports,
        members: Vec::new(),
        types: Vec::new(),
        dependencies: OnceLock::new(),
        recent: mutated::Recent::new(),
    };
    let member = |id| this.resolve_member(program, id, program.member(id));
    this.members = program.member_ids().map(member).collect();
    let type_decl =
        |id| check::type_decl(program, this.seen_from(program.type_decl(id).module), id);
    this.types = (0..program.types.len()).map(TypeId).map(type_decl).collect();
    this
}

impl Resolution {
    /// The declarations without what export sets hide from a module. There, a type that is only
    /// provided has no base, no constructors and no operators but equality.
    pub fn seen_from(&self, module: ModuleId) -> &Declarations {
        self.views.get(&module).unwrap_or(&self.declarations)
    }

    /// Which declarations use which. It is worked out when it is first wanted.
    pub fn dependencies(&self, program: &Program) -> &Dependencies {
        self.dependencies.get_or_init(|| dependencies::link(program, self))
    }

    pub fn member(&self, id: MemberId) -> &Tables {
        &self.members[id.0]
    }

    /// For the constraint, witness and constructor fields of a type.
    pub fn type_decl(&self, id: TypeId) -> &Tables {
        &self.types[id.0]
    }

    /// Resolves a reparsed member in the place of member `id`, in time linear in its size.
    pub fn resolve_member(&self, program: &Program, id: MemberId, member: &Member) -> Tables {
        check::member(program, self.seen_from(program.member(id).module), id, member, None)
    }

    /// Whether inference still succeeds in a member once part of it no longer helps.
    pub fn survives(&self, program: &Program, id: MemberId, loss: Loss<'_>) -> bool {
        let member = program.member(id);
        let tables = check::member(program, self.seen_from(member.module), id, member, Some(loss));
        tables.errors.len() <= self.member(id).errors.len()
    }
}

impl std::ops::Deref for Resolution {
    type Target = Declarations;

    fn deref(&self) -> &Declarations {
        &self.declarations
    }
}
