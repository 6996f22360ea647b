//! What was found out about the nodes of one member or one type declaration.

use crate::{Instantiation, Ty, TypeParamId};
use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::{
    DatatypeConstructor, Expr, MemberId, ModuleId, NodeId, Stmt, StmtKind, TypeDeclKind, TypeId,
};
use std::collections::BTreeMap;

/// What a name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A parameter, result, local or bound variable, by the id of its `Var`.
    Local(NodeId),
    /// A field, constant, function, method or class constructor. A bare name of one that is not
    /// static goes through `this`.
    Member(MemberId),
    Constructor(ConstructorId),
    /// `d.Leaf?`
    Discriminator(ConstructorId),
    /// The first constructor with a field of that name, and its position there. Other
    /// constructors may share the name.
    Destructor(ConstructorId, usize),
    TupleField(usize),
    Builtin(Builtin),
    Type(TypeId),
    Module(ModuleId),
}

/// A datatype constructor, by its position in the declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstructorId {
    pub ty: TypeId,
    pub index: usize,
}

impl ConstructorId {
    /// It and the other constructors of its datatype.
    pub fn siblings(self, program: &Program) -> &[DatatypeConstructor] {
        match &program.type_decl(self.ty).kind {
            TypeDeclKind::Datatype { constructors, .. } => constructors,
            _ => &[],
        }
    }

    pub fn declaration(self, program: &Program) -> &DatatypeConstructor {
        &self.siblings(program)[self.index]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// The length of an array in one dimension: `Length` and `Length0` are both 0.
    Length(usize),
    Keys,
    Values,
    Items,
    Floor,
    RotateLeft,
    RotateRight,
    /// `f.requires`
    Requires,
    /// `f.reads`
    Reads,
    /// `IsLimit`, `IsSucc`, `IsNat` or `Offset`.
    Ordinal,
}

/// Something that Dafny would reject before verifying, or a name that could not be found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeError {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NodeFacts {
    pub ty: Ty,
    pub target: Option<Target>,
    pub ghost: bool,
    pub declared: bool,
    /// Its declaration alone does not fix its type.
    pub open: bool,
    pub bounding: bool,
    pub runs_method: bool,
}

/// Side tables by [`NodeId`], for expressions and variables alike.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    pub(crate) nodes: Vec<NodeFacts>,
    pub(crate) instantiations: BTreeMap<NodeId, Vec<(TypeParamId, Ty)>>,
    pub(crate) narrower: BTreeMap<NodeId, Ty>,
    pub(crate) tested: BTreeMap<NodeId, Ty>,
    /// Where each name that was resolved starts, with its meaning.
    pub(crate) names: Vec<(usize, Target)>,
    pub(crate) errors: Vec<TypeError>,
}

impl Tables {
    /// A written type is kept as written. An inferred one is the widest that Dafny may choose:
    /// after `var x := n` with `n: nat`, `x` is an `int`. Arithmetic never yields a subset type.
    pub fn ty(&self, node: NodeId) -> &Ty {
        self.facts(node).map_or(&Ty::Unknown, |facts| &facts.ty)
    }

    /// Set on names, member accesses, calls (as on their callee; absent when a function value is
    /// applied), `new` with a constructor, frame fields, and on a pattern's `Var` when it names a
    /// constructor or constant instead of binding a variable.
    pub fn target(&self, node: NodeId) -> Option<Target> {
        self.facts(node)?.target
    }

    /// For a use of a member or constructor: its type arguments and those of its type.
    pub fn instantiation(&self, node: NodeId) -> &Instantiation {
        self.instantiations.get(&node).map_or(&[], Vec::as_slice)
    }

    /// Whether a variable's type is written. Only then is it certain that Dafny checks the
    /// constraints of the subset types in it.
    pub fn is_declared(&self, var: NodeId) -> bool {
        self.facts(var).is_some_and(|facts| facts.declared)
    }

    /// A subset type, such as `nat`, that Dafny may have inferred for a variable instead of
    /// [`Tables::ty`]. A bound variable may then range over that type only.
    pub fn narrower(&self, var: NodeId) -> Option<&Ty> {
        self.narrower.get(&var)
    }

    /// Whether a variable's type depends on its later uses, as after `var s := [];`.
    pub fn is_typed_by_use(&self, var: NodeId) -> bool {
        self.facts(var).is_some_and(|facts| facts.open)
    }

    /// Whether compiled code needs this node, as it is, to enumerate a bound variable: a
    /// comparison such as `0 <= i`, the variable in it, or a connective above it.
    pub fn is_bounding(&self, node: NodeId) -> bool {
        self.facts(node).is_some_and(|facts| facts.bounding)
    }

    /// The `T` of `e is T`.
    pub fn tested_type(&self, node: NodeId) -> &Ty {
        self.tested.get(&node).unwrap_or(&Ty::Unknown)
    }

    /// A ghost variable, written so or inferred, or an expression whose value needs ghost state.
    pub fn is_ghost(&self, node: NodeId) -> bool {
        self.facts(node).is_some_and(|facts| facts.ghost)
    }

    /// Whether the compiler erases the whole statement, even in compiled surroundings.
    pub fn is_ghost_stmt(&self, stmt: &Stmt) -> bool {
        let ghost = |expr: &Expr| self.is_ghost(expr.id);
        match &stmt.kind {
            StmtKind::VarDecl { vars, .. } => vars.iter().all(|var| self.is_ghost(var.id)),
            StmtKind::VarPattern { ghost: written, value, .. } => *written || ghost(value),
            StmtKind::Assign { targets, assignment } => {
                // A compiled method still runs when its results go to ghost variables.
                let runs = |value: &Expr| self.facts(value.id).is_some_and(|it| it.runs_method);
                !targets.is_empty()
                    && targets.iter().all(ghost)
                    && !assignment.values.iter().any(runs)
            }
            StmtKind::Call { call, .. } => ghost(call),
            StmtKind::If { guard, .. } => ghost(guard.condition()),
            StmtKind::IfCase { alternatives } | StmtKind::WhileCase { alternatives, .. } => {
                alternatives.iter().any(|alternative| ghost(alternative.guard.condition()))
            }
            StmtKind::While { guard, .. } => ghost(guard),
            StmtKind::For(each) => ghost(&each.start) || ghost(&each.end),
            StmtKind::Match { scrutinee, .. } => ghost(scrutinee),
            StmtKind::Forall { body, clauses, .. } => {
                !clauses.is_empty()
                    || body.iter().flat_map(|body| &body.stmts).all(|stmt| self.is_ghost_stmt(stmt))
            }
            StmtKind::Labeled { stmt, .. } => self.is_ghost_stmt(stmt),
            StmtKind::Assert { .. } | StmtKind::Assume(_) | StmtKind::Calc | StmtKind::Reveal => {
                true
            }
            _ => false,
        }
    }

    /// Type, scope, ghost and control errors. A mutant with any may be one that Dafny rejects.
    pub fn errors(&self) -> &[TypeError] {
        &self.errors
    }

    fn facts(&self, node: NodeId) -> Option<&NodeFacts> {
        self.nodes.get(node.index())
    }
}
