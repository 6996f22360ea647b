//! The implementation of one member, as the places that operators may change.

mod expr_sites;
mod inference;
mod rewrite;
mod scope;
mod stmt_sites;

pub(crate) use inference::is_self_evident;
pub(crate) use rewrite::{is_open_ended, operator_description};
pub(crate) use scope::Scope;

use crate::context::Context;
use crate::grouping::Slot;
use crate::layout;
use inference::Inference;
use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::{
    Arg, Body, Expr, ExprKind, Member, MemberId, MemberKind, NodeId, Stmt, StmtKind, Var,
};
use mutator_syntax::visit::{Node, walk};
use mutator_types::{Declarations, Tables, Target, Ty};
use scope::Variables;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Value,
    /// A whole right-hand side of `:=` or `return`, where `new` and method calls may stand.
    RightSide,
    /// Before a `.` or a `(`.
    Receiver,
    /// The collection in `s[…]`.
    Indexed,
    /// An index in `s[…]`.
    Index,
    /// What an assignment writes to.
    Target,
}

/// What an expression is directly part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parent {
    /// An index into [`Code::exprs`].
    Expr(usize),
    /// An index into [`Code::stmts`].
    Stmt(usize),
    Member,
}

#[derive(Clone, Debug)]
pub(crate) struct ExprSite<'a> {
    pub expr: &'a Expr,
    pub parent: Parent,
    pub role: Role,
    pub slot: Slot,
    pub scope: Scope,
    /// The declared type that the value goes to, where that is certain.
    pub wanted: Option<&'a Ty>,
    /// Inside a bound of a quantified variable, which may not depend on such variables.
    pub in_bound: bool,
    /// Printed, or otherwise not to be changed on its own.
    pub frozen: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct StmtSite<'a> {
    pub stmt: &'a Stmt,
    /// The statements before it in its block.
    pub earlier: &'a [Stmt],
    pub position: Position,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    InBlock,
    /// After the `else` with this span.
    Else(Span),
    /// After a label, or alone in a `forall` statement: it cannot go, nor get a neighbour.
    Fixed,
}

pub(crate) struct Code<'a> {
    pub context: &'a Context<'a>,
    pub program: &'a Program,
    /// As the member's module sees them.
    pub declarations: &'a Declarations,
    pub id: MemberId,
    pub member: &'a Member,
    pub tables: &'a Tables,
    /// A parent comes before its children.
    pub exprs: Vec<ExprSite<'a>>,
    pub stmts: Vec<StmtSite<'a>>,
    /// The scope at the end of a method's body.
    pub last_scope: Scope,
    variables: Variables<'a>,
    inference: Inference,
}

/// Gathers the sites of a member, and passes over all that is specification.
struct Walker<'a> {
    code: Code<'a>,
    scope: Scope,
    in_forall: bool,
}

impl<'a> Code<'a> {
    pub fn new(context: &'a Context<'a>, id: MemberId) -> Self {
        let (member, tables) = (context.program.member(id), context.resolution.member(id));
        let code = Self {
            context,
            program: context.program,
            declarations: context.resolution.seen_from(member.module),
            id,
            member,
            tables,
            exprs: Vec::new(),
            stmts: Vec::new(),
            last_scope: Scope::default(),
            variables: Variables::default(),
            inference: Inference::default(),
        };
        let mut walker = Walker { code, scope: Scope::at_start(member), in_forall: false };
        walker.declare(&member.params);
        match &member.body {
            Some(Body::Block(block)) => {
                walker.declare(&member.results);
                walker.statements(&block.stmts);
            }
            Some(Body::Expr { expr, .. }) => walker.body_expr(expr),
            None => {}
        }
        let mut code = Self { last_scope: walker.scope, ..walker.code };
        code.inference = Inference::of(&code);
        code
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.program.text(span)
    }

    pub fn quote(&self, span: Span) -> String {
        layout::quote(self.program, span)
    }

    pub fn same_tokens(&self, one: Span, other: Span) -> bool {
        self.program.words(one).eq(self.program.words(other))
    }

    /// The type of an expression or variable, as narrow as Dafny may infer it.
    pub fn ty(&self, node: NodeId) -> &'a Ty {
        let var = self.local(node).unwrap_or(node);
        self.tables.narrower(var).unwrap_or_else(|| self.tables.ty(node))
    }

    pub fn base(&self, expr: &Expr) -> Ty {
        self.declarations.base(self.tables.ty(expr.id))
    }

    /// Whether both are known, and are the same once subset types are set aside.
    pub fn interchangeable(&self, one: &Ty, other: &Ty) -> bool {
        let one = self.type_key(one);
        one.is_known() && one == self.type_key(other)
    }

    fn type_key(&self, ty: &Ty) -> Ty {
        self.declarations.canonical(&self.declarations.widest(ty))
    }

    pub fn same_type(&self, one: &Expr, other: &Expr) -> bool {
        self.interchangeable(self.tables.ty(one.id), self.tables.ty(other.id))
    }

    /// The variable that a name refers to.
    pub fn local(&self, node: NodeId) -> Option<NodeId> {
        match self.tables.target(node)? {
            Target::Local(var) => Some(var),
            _ => None,
        }
    }

    /// The member that a name, member access, call or `new` refers to.
    pub fn referent(&self, expr: &Expr) -> Option<(MemberId, &'a Member)> {
        match self.tables.target(expr.id)? {
            Target::Member(id) => Some((id, self.program.member(id))),
            _ => None,
        }
    }

    /// The field or constant that a name or member access refers to.
    pub fn stored(&self, expr: &Expr) -> Option<(MemberId, &'a Member)> {
        self.referent(expr)
            .filter(|(_, it)| matches!(it.kind, MemberKind::Field | MemberKind::Const))
    }

    pub fn called_method(&self, expr: &Expr) -> Option<&'a Member> {
        let (_, member) = self.referent(expr)?;
        (matches!(expr.kind, ExprKind::Call { .. }) && member.is_method_like()).then_some(member)
    }

    /// Whether the site is a bare name that reads a variable, field or constant.
    pub fn reads_variable(&self, site: &ExprSite<'a>) -> bool {
        let is_variable = self.local(site.expr.id).is_some() || self.stored(site.expr).is_some();
        site.expr.as_name().is_some() && is_variable && site.role != Role::Target
    }

    /// Whether Dafny rejects the member once anything follows a recursive call.
    pub fn must_be_tail_recursive(&self) -> bool {
        self.member.attribute("tailrecursion").is_some_and(|attribute| attribute.args != "false")
    }

    /// Whether the expression mentions `this`, or a member of it by its bare name.
    pub fn uses_this(&self, expr: &Expr) -> bool {
        let mut found = false;
        each_expr(Node::Expr(expr), |part| {
            let is_own = part.as_name().is_some()
                && self.referent(part).is_some_and(|(_, it)| !it.is_static());
            found |= is_own || part.kind == ExprKind::This;
        });
        found
    }

    /// Whether another expression may take the site's place.
    pub fn is_replaceable(&self, site: &ExprSite<'a>) -> bool {
        let names_a_place =
            matches!(self.tables.target(site.expr.id), Some(Target::Type(_) | Target::Module(_)));
        site.role != Role::Target && !names_a_place && !self.tables.is_bounding(site.expr.id)
    }

    pub fn parent(&self, site: &ExprSite<'a>) -> Option<&ExprSite<'a>> {
        match site.parent {
            Parent::Expr(index) => Some(&self.exprs[index]),
            _ => None,
        }
    }

    /// The statement that the site is directly part of.
    pub fn statement(&self, site: &ExprSite<'a>) -> Option<&StmtSite<'a>> {
        match site.parent {
            Parent::Stmt(index) => Some(&self.stmts[index]),
            _ => None,
        }
    }

    /// The parameter that takes the argument at `position` of a call or `new`.
    pub fn formal(&self, call: &Expr, position: usize, arg: &Arg) -> Option<&'a Var> {
        let formals = match self.tables.target(call.id)? {
            Target::Member(id) => &self.program.member(id).params,
            Target::Constructor(id) => &id.declaration(self.program).fields,
            _ => return None,
        };
        match &arg.name {
            Some(name) => formals.iter().find(|formal| formal.name.text == name.text),
            None => formals.get(position),
        }
    }

    /// The arguments of a call or `new` that go to compiled parameters.
    pub fn compiled_args(&self, call: &'a Expr) -> Vec<&'a Expr> {
        let args = match &call.kind {
            ExprKind::Call { args, .. } | ExprKind::NewObject { args: Some(args), .. } => &args[..],
            _ => &[],
        };
        let is_compiled = |&(position, arg): &(usize, &Arg)| {
            !self.formal(call, position, arg).is_some_and(|it| it.ghost)
        };
        args.iter().enumerate().filter(is_compiled).map(|(_, arg)| &arg.value).collect()
    }

    /// Whether any statement of the list survives compilation and is not an `expect`.
    pub fn has_effect(&self, stmts: &[Stmt]) -> bool {
        use StmtKind::{Expect, New};
        stmts.iter().any(|stmt| {
            !self.tables.is_ghost_stmt(stmt) && !matches!(stmt.kind, Expect { .. } | New)
        })
    }
}

/// Visits every expression below a node, specifications included.
pub(crate) fn each_expr<'a>(node: Node<'a>, mut visit: impl FnMut(&'a Expr)) {
    walk(node, &mut |node| {
        if let Node::Expr(expr) = node {
            visit(expr);
        }
        true
    });
}
