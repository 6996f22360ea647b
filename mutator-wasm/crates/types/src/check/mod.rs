//! Resolves the inside of one member or type declaration.

mod assignment;
mod binders;
mod bounds;
mod call;
mod expr;
mod finish;
mod implicit;
mod initializing;
mod locals;
mod name;
mod operator;
mod stmt;

pub use call::may_diverge;

use crate::tables::NodeFacts;
use crate::unify::{Need, Unifier};
use crate::written::TypeScope;
use crate::{ConstructorId, Declarations, Tables, Ty, TypeError};
use finish::Later;
use locals::{Access, Locals};
use mutator_syntax::Program;
use mutator_syntax::ast::{
    Body, Clause, ClauseKind, Expr, Member, MemberId, MemberKind, NodeId, Span, Type, TypeDeclKind,
    TypeId, Var,
};
use std::collections::HashSet;
use std::sync::Arc;

/// What a mutation takes away from type inference.
#[derive(Clone, Copy, Debug)]
pub enum Loss<'a> {
    /// The statements and expressions in these spans are gone. The spans are in text order.
    Removed(&'a [Span]),
    /// The expression becomes a literal of this type, such as `0`, `[]` or `null`.
    Literal(NodeId, &'a Ty),
}

/// What surrounds the statement being resolved.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    ghost: bool,
    loops: usize,
    /// Of those loops, the ones that are ghost themselves.
    ghost_loops: usize,
    /// In a constructor, before its `new;`.
    initializing: bool,
    /// In a `forall` statement or a proof, which control may not leave.
    sealed: bool,
}

struct Checker<'a> {
    program: &'a Program,
    declarations: &'a Declarations,
    scope: TypeScope<'a>,
    member: Option<&'a Member>,
    loss: Option<Loss<'a>>,
    unifier: Unifier<'a>,
    tables: Tables,
    locals: Locals<'a>,
    labels: Vec<&'a str>,
    around: Surroundings,
    /// Whether the expression being resolved has used ghost state so far.
    saw_ghost: bool,
    later: Vec<Later<'a>>,
    spans: Vec<Span>,
    /// The uses of `this` that a constructor may make before its `new;`.
    harmless_this: HashSet<NodeId>,
    /// Variables without a written type.
    inferred: Vec<NodeId>,
    /// Variables whose declaration left their type open, each with its default if it has one.
    open_variables: Vec<(NodeId, Option<Ty>)>,
}

pub(crate) fn member(
    program: &Program,
    declarations: &Declarations,
    id: MemberId,
    member: &Member,
    loss: Option<Loss<'_>>,
) -> Tables {
    let scope = TypeScope::of_member(program, &declarations.scopes, id);
    let mut checker = Checker::new(declarations, scope, member.node_count);
    (checker.member, checker.loss) = (Some(member), loss);
    checker.whole_member(id, member);
    checker.finish()
}

pub(crate) fn type_decl(program: &Program, declarations: &Declarations, id: TypeId) -> Tables {
    let decl = program.type_decl(id);
    let scope = TypeScope::of_type(program, &declarations.scopes, id);
    let mut checker = Checker::new(declarations, scope, decl.node_count);
    checker.whole_type(id, &decl.kind);
    checker.finish()
}

/// Finds the types of `const c := 1` and `newtype T = x | 0 <= x`, which may depend on each other.
pub(crate) fn infer_unwritten_types(program: &Program, declarations: &mut Declarations) {
    const ROUNDS: usize = 8;
    for _ in 0..ROUNDS {
        let constants = infer_constants(program, declarations);
        if !(infer_bases(program, declarations) || constants) {
            break;
        }
    }
}

fn infer_constants(program: &Program, declarations: &mut Declarations) -> bool {
    let mut progress = false;
    for id in program.member_ids() {
        let constant = program.member(id);
        if let (MemberKind::Const, None, Some(value)) =
            (&constant.kind, &constant.ty, constant.expr())
            && declarations.signature(id).results == [Ty::Unknown]
        {
            let tables = member(program, declarations, id, constant, None);
            if tables.ty(value.id).is_known() {
                Arc::make_mut(&mut declarations.signatures)[id.0].results =
                    vec![tables.ty(value.id).clone()];
                progress = true;
            }
        }
    }
    progress
}

fn infer_bases(program: &Program, declarations: &mut Declarations) -> bool {
    let mut progress = false;
    for (index, decl) in program.types.iter().enumerate() {
        if let TypeDeclKind::Newtype { base: None, constraint: Some(constraint) }
        | TypeDeclKind::Synonym { base: None, constraint: Some(constraint) } = &decl.kind
            && declarations.types[index].base == Some(Ty::Unknown)
        {
            let tables = type_decl(program, declarations, TypeId(index));
            let var = constraint.var.id;
            if tables.ty(var).is_known() {
                Arc::make_mut(&mut declarations.types)[index].base = Some(tables.ty(var).clone());
                progress = true;
            }
        }
    }
    progress
}

impl<'a> Checker<'a> {
    fn new(declarations: &'a Declarations, scope: TypeScope<'a>, node_count: usize) -> Self {
        Self {
            program: scope.program,
            declarations,
            scope,
            member: None,
            loss: None,
            unifier: Unifier::new(declarations, scope.module),
            tables: Tables { nodes: vec![NodeFacts::default(); node_count], ..Tables::default() },
            locals: Locals::default(),
            labels: Vec::new(),
            around: Surroundings::default(),
            saw_ghost: false,
            later: Vec::new(),
            spans: vec![Span::default(); node_count],
            harmless_this: HashSet::new(),
            inferred: Vec::new(),
            open_variables: Vec::new(),
        }
    }

    fn whole_member(&mut self, id: MemberId, member: &'a Member) {
        let signature = self.declarations.signature(id);
        self.around.ghost = member.ghost;
        self.parameters(&member.params, &signature.params, Access::ReadOnly);
        // In-parameters may be shadowed by the body's own variables, out-parameters may not.
        self.locals.open();
        self.parameters(&member.results, &signature.results, Access::Writable);
        self.clauses(&member.clauses);
        match &member.body {
            Some(Body::Block(block)) => {
                self.around.initializing = member.kind == MemberKind::Constructor;
                self.statements(&block.stmts);
            }
            Some(Body::Expr { expr, by_method, .. }) => {
                let result = self.results().first().unwrap_or(&Ty::Unknown);
                if member.ty.is_none() && member.kind == MemberKind::Const {
                    self.expr(expr);
                } else {
                    self.expect(expr, result);
                }
                match by_method {
                    Some(block) => self.statements(&block.stmts),
                    None => self.require_compiled(expr),
                }
            }
            None => {}
        }
    }

    /// The types of the member's results, written or inherited.
    fn results(&self) -> &'a [Ty] {
        let heading = self.scope.member.map(|id| self.declarations.heading(self.program, id));
        heading.map_or(&[], |id| &self.declarations.signature(id).results)
    }

    fn whole_type(&mut self, id: TypeId, kind: &'a TypeDeclKind) {
        self.around.ghost = true;
        match kind {
            TypeDeclKind::Datatype { constructors, .. } => {
                for (index, constructor) in constructors.iter().enumerate() {
                    let types = self.declarations.fields(ConstructorId { ty: id, index });
                    self.scoped(|this| {
                        this.parameters(&constructor.fields, types, Access::ReadOnly)
                    });
                }
            }
            TypeDeclKind::Newtype { base, constraint: Some(constraint) }
            | TypeDeclKind::Synonym { base, constraint: Some(constraint) } => {
                let ty = match (base, &self.declarations.types[id.0].base) {
                    (Some(_), Some(written)) => written.clone(),
                    _ => self.fresh(),
                };
                if let Some(witness) = &constraint.witness {
                    self.expect(witness, &ty);
                }
                self.declare_as(&constraint.var, ty, Access::ReadOnly);
                self.node(constraint.var.id).declared = base.is_some();
                self.expect(&constraint.condition, &Ty::Bool);
            }
            _ => {}
        }
    }

    fn parameters(&mut self, vars: &'a [Var], types: &[Ty], access: Access) {
        for (var, ty) in vars.iter().zip(types) {
            self.declare_as(var, ty.clone(), access);
            self.node(var.id).declared = true;
        }
        for (var, ty) in vars.iter().zip(types) {
            if let Some(default) = &var.default {
                self.expect(default, ty);
            }
        }
    }

    fn clauses(&mut self, clauses: &'a [Clause]) {
        use ClauseKind::{Decreases, Modifies, Reads};
        for clause in clauses {
            for expr in &clause.exprs {
                self.erased(|this| match clause.kind {
                    Decreases => drop(this.expr(expr)),
                    Reads | Modifies => this.frame(expr),
                    _ => this.expect(expr, &Ty::Bool),
                });
            }
        }
    }

    /// In `reads {}`, the elements are objects though nothing says so.
    fn frame(&mut self, expr: &'a Expr) {
        let ty = self.expr(expr);
        if let Ty::Collection(_, elements) = self.unifier.head(&ty) {
            let object = self.unifier.fresh(Need::Reference);
            self.unifier.unify(&elements[0], &object);
        }
    }

    /// Resolves something that the compiler erases, so that its ghost state goes no further.
    fn erased<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let (saw_ghost, around) = (self.saw_ghost, self.around);
        (self.around.ghost, self.around.initializing) = (true, false);
        let result = resolve(self);
        (self.saw_ghost, self.around) = (saw_ghost, around);
        result
    }

    fn require_compiled(&mut self, expr: &Expr) {
        if !self.around.ghost && self.tables.is_ghost(expr.id) {
            self.error(expr.span, "compiled code cannot use this ghost expression");
        }
    }

    fn is_removed(&self, span: Span) -> bool {
        let Some(Loss::Removed(spans)) = self.loss else { return false };
        let after = spans.partition_point(|removed| removed.start <= span.start);
        after > 0 && spans[after - 1].covers(span)
    }

    fn node(&mut self, id: NodeId) -> &mut NodeFacts {
        &mut self.tables.nodes[id.index()]
    }

    fn record(&mut self, id: NodeId, span: Span, ty: Ty) {
        self.spans[id.index()] = span;
        self.node(id).ty = ty;
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.tables.errors.push(TypeError { span, message: message.into() });
    }

    fn fresh(&mut self) -> Ty {
        self.unifier.fresh(Need::Any)
    }

    fn agree(&mut self, span: Span, found: &Ty, wanted: &Ty) {
        if !self.unifier.unify(found, wanted) {
            self.error(span, "the type does not fit here");
        }
    }

    fn join(&mut self, span: Span, one: &Ty, other: &Ty) -> Ty {
        self.unifier.join(one, other).unwrap_or_else(|| {
            self.error(span, "the types do not agree");
            Ty::Unknown
        })
    }

    fn lower(&mut self, ty: &Type) -> Ty {
        let lowered = self.scope.lower(ty, &mut |_| self.unifier.fresh(Need::Any));
        if lowered.any(&mut |part| *part == Ty::Unknown) && !self.is_implicit_type(ty) {
            self.error(ty.span, "this type is not declared");
        }
        lowered
    }

    fn this_type(&self) -> Option<Ty> {
        if self.member.is_some_and(|member| member.kind == MemberKind::Iterator) {
            return Some(Ty::Unknown);
        }
        let has_this = self.member.is_none_or(|member| !member.is_static());
        self.scope.owner.filter(|_| has_this).map(|owner| self.own_type(owner))
    }
}
