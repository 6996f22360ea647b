//! From the syntax tree and its resolution to [`crate::code`].
//!
//! Lowering never fails. What it does not understand becomes a node that ends a run as unknown.

mod arguments;
mod assign;
mod automatic;
mod bounds;
mod expr;
mod expressions;
mod inherited;
mod measure;
mod names;
mod stmt;
mod watched;

#[allow(unused_imports)]
pub use watched::watched;

pub use expressions::expressions;

use crate::code::{Body, Code, Constraint, Expr, FrameExpr, Node, Op, Slot, Stmt, THIS, Variable};
use crate::library::Library;
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{
    self, ClauseKind, ExprKind, Member, MemberId, MemberKind, ModuleId, NodeId, TypeDeclKind,
    TypeId, clause_exprs,
};
use mutator_types::{Tables, Target, Ty};
use std::collections::BTreeMap;

struct Lowering<'a> {
    library: &'a Library<'a>,
    tables: &'a Tables,
    module: ModuleId,
    variables: BTreeMap<NodeId, Local>,
    slots: usize,
    results: Vec<Variable>,
    /// The loops and labelled statements around the current one, innermost last.
    enclosing: Vec<stmt::Enclosing>,
    numbered: usize,
    may_diverge: bool,
    is_watched: bool,
    /// In the default of a parameter. Half-typed text can make defaults a cycle.
    is_default: bool,
}

struct Local {
    variable: Variable,
    /// Declared without a value.
    tracked: bool,
}

pub fn member(library: &Library, id: MemberId, member: &Member, tables: &Tables) -> Code {
    lowered(Lowering::new(library, tables, member.module), id, member)
}

fn lowered(mut lowering: Lowering, id: MemberId, member: &Member) -> Code {
    lowering.may_diverge = measure::has_wildcard(&member.clauses);
    let params: Vec<Variable> = member.params.iter().map(|var| lowering.declare(var)).collect();
    lowering.results = lowering.declare_results(id, member);
    let end = member
        .body
        .as_ref()
        .map_or(member.span, |body| Span::new(body.span().end.saturating_sub(1), body.span().end));
    let mut code = Code {
        member: Some(id),
        requires: lowering.clauses(&member.clauses, ClauseKind::Requires),
        ensures: lowering.clauses(&member.clauses, ClauseKind::Ensures),
        modifies: lowering.frame(clause_exprs(&member.clauses, ClauseKind::Modifies)),
        reads: lowering.frame(clause_exprs(&member.clauses, ClauseKind::Reads)),
        measure: lowering.member_measure(id, member, &params),
        body: lowering.body(member),
        by_method: lowering.by_method(member),
        params,
        end,
        is_lemma: member.kind == MemberKind::Lemma,
        is_method: member.is_method_like(),
        is_constructor: member.kind == MemberKind::Constructor,
        is_constant: member.kind == MemberKind::Const,
        is_two_state: member.modifier("twostate").is_some(),
        is_static: member.is_static(),
        is_mutated: false,
        slots: 0,
        variables: lowering.variables.iter().map(|(id, it)| (*id, it.variable.slot)).collect(),
        results: lowering.results.clone(),
    };
    lowering.inherit(id, &mut code);
    lowering.add_automatic_contract(id, member, &mut code);
    Code { slots: lowering.slots, ..code }
}

pub fn constraint(library: &Library, id: TypeId) -> Option<Constraint> {
    let (TypeDeclKind::Newtype { constraint, .. } | TypeDeclKind::Synonym { constraint, .. }) =
        library.kind(id)
    else {
        return None;
    };
    let constraint = constraint.as_ref()?;
    let mut lowering = Lowering::new(
        library,
        library.resolution.type_decl(id),
        library.program.type_decl(id).module,
    );
    let slot = lowering.declare(&constraint.var).slot;
    let condition = lowering.expr(&constraint.condition);
    let witness = constraint.witness.as_ref().map(|witness| lowering.expr(witness));
    Some(Constraint { slots: lowering.slots, slot, condition, witness })
}

fn unsupported(what: &'static str, span: Span) -> Expr {
    Node::new(Op::Unsupported(what), span)
}

fn constant(value: Value, span: Span) -> Expr {
    Node::new(Op::Const(value), span)
}

fn local(slot: Slot, span: Span) -> Expr {
    Node::new(Op::Local(slot), span)
}

impl<'a> Lowering<'a> {
    fn new(library: &'a Library<'a>, tables: &'a Tables, module: ModuleId) -> Self {
        Self {
            library,
            tables,
            module,
            variables: BTreeMap::new(),
            slots: THIS + 1,
            results: Vec::new(),
            enclosing: Vec::new(),
            numbered: 0,
            may_diverge: false,
            is_watched: false,
            is_default: false,
        }
    }

    fn temporary(&mut self, ty: Ty, checked: bool) -> Variable {
        self.slots += 1;
        Variable { slot: self.slots - 1, ty, checked, ghost: false }
    }

    fn declare(&mut self, var: &ast::Var) -> Variable {
        self.declare_as(var, false)
    }

    fn declare_as(&mut self, var: &ast::Var, tracked: bool) -> Variable {
        if let Some(known) = self.variables.get(&var.id) {
            return known.variable.clone();
        }
        let ty = self.tables.ty(var.id);
        let checked = self.tables.is_declared(var.id) && self.library.is_constrained(ty);
        let ghost = var.ghost || self.tables.is_ghost(var.id);
        let variable = Variable { ghost, ..self.temporary(ty.clone(), checked) };
        self.variables.insert(var.id, Local { variable: variable.clone(), tracked });
        variable
    }

    fn declare_results(&mut self, id: MemberId, member: &Member) -> Vec<Variable> {
        if member.is_method_like() || !member.results.is_empty() {
            let tracked = member.is_method_like();
            let declare = |var| {
                let variable = self.declare_as(var, tracked);
                Variable { ghost: variable.ghost || member.ghost, ..variable }
            };
            return member.results.iter().map(declare).collect();
        }
        let ty = self.library.value_type(id);
        vec![self.temporary(ty.clone(), member.ty.is_some() && self.library.is_constrained(ty))]
    }

    fn body(&mut self, member: &Member) -> Body {
        if let Some(reason) = self.obstacle(member) {
            return Body::Unsupported(reason);
        }
        match &member.body {
            None => Body::Missing,
            Some(ast::Body::Block(block)) => Body::Block(self.stmts(&block.stmts)),
            Some(ast::Body::Expr { expr, .. }) => Body::Expr(self.expr(expr)),
        }
    }

    fn by_method(&mut self, member: &Member) -> Option<Vec<Stmt>> {
        let Some(ast::Body::Expr { by_method, .. }) = &member.body else { return None };
        by_method.as_ref().map(|block| self.stmts(&block.stmts))
    }

    /// Why the text of a member is not all that Dafny makes of it.
    fn obstacle(&self, member: &Member) -> Option<&'static str> {
        let owner = member.owner.map(|owner| self.library.program.type_decl(owner));
        let attributes = owner.iter().flat_map(|owner| &owner.attributes).chain(&member.attributes);
        let adds_requires =
            |name: &str| matches!(&*name.to_lowercase(), "autoreq" | "autorequires");
        let is_implicit = attributes.into_iter().any(|it| adds_requires(&it.name));
        let is_extreme = ["least", "greatest", "inductive"].map(|word| member.modifier(word));
        match member.kind {
            MemberKind::Iterator => Some("an iterator"),
            MemberKind::Unreadable { .. } => Some("a declaration that could not be read"),
            MemberKind::Lemma if is_extreme.iter().any(Option::is_some) => Some("an extreme lemma"),
            _ if self.library.program.inherits_signature(member) => Some("this form of refinement"),
            _ if is_implicit => Some("an implicit contract"),
            _ if !self.tables.errors().is_empty() => Some("a name or type that was not resolved"),
            _ => None,
        }
    }

    fn clauses(&mut self, clauses: &[ast::Clause], kind: ClauseKind) -> Vec<Expr> {
        self.exprs(clause_exprs(clauses, kind))
    }

    fn frame<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ast::Expr>) -> Vec<FrameExpr> {
        exprs.into_iter().map(|expr| self.frame_expr(expr)).collect()
    }

    fn frame_expr(&mut self, expr: &ast::Expr) -> FrameExpr {
        match (&expr.kind, self.tables.target(expr.id)) {
            (ExprKind::FrameField { receiver, .. }, Some(Target::Member(field))) => {
                let objects = match receiver {
                    Some(receiver) => self.expr(receiver),
                    None => local(THIS, expr.span),
                };
                FrameExpr { objects, field: Some(field) }
            }
            _ => FrameExpr { objects: self.expr(expr), field: None },
        }
    }

    fn base_type(&self, expr: &ast::Expr) -> Ty {
        self.library.resolution.base(self.tables.ty(expr.id))
    }

    fn is_doubtful(&self, span: Span) -> bool {
        self.library.trust.is_doubtful_text(self.library.program, span)
    }
}
