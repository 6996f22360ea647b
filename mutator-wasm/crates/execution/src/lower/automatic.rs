//! The clauses and statements that `{:autocontracts}` adds to a member.

use super::expr::{and, not};
use super::{Lowering, constant, local};
use crate::code::{
    Action, Body, Call, Code, Expr, FrameExpr, Guard, Measure, Node, Op, Place, Source, Stmt, THIS,
};
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{
    self, BinaryOp, ClauseKind, CollectionKind, ExprKind, Member, MemberId, StmtKind, clause_exprs,
};
use mutator_syntax::visit::{self, walk};
use mutator_types::{Representation, Target};

/// A class with automatic contracts. All that it writes has the span of the attribute.
struct Class {
    footprint: MemberId,
    invariant: MemberId,
    owned: Vec<(MemberId, Representation)>,
    span: Span,
}

impl Lowering<'_> {
    pub(super) fn add_automatic_contract(&self, id: MemberId, member: &Member, code: &mut Code) {
        let is_affected = (member.is_function() || code.is_method) && !code.is_static;
        if !(is_affected && self.library.program.has_automatic_contract(member)) {
            return;
        }
        let Some(class) = self.class_of(member).filter(|_| !code.is_two_state) else {
            code.body = Body::Unsupported("this form of `{:autocontracts}`");
            return;
        };
        let (this, footprint) = (class.this(), class.footprint());
        let valid = class.call(&this, class.invariant);
        let frame = |objects: &Expr| FrameExpr { objects: objects.clone(), field: None };
        if matches!(code.measure, Measure::Tuple { written: None, .. }) {
            // Dafny's guess takes in the `reads` that it adds.
            code.measure = Measure::Unknown;
        }
        if id == class.invariant {
            code.reads.extend([frame(&this), frame(&footprint)]);
            let holds_this = class.relation(BinaryOp::In, &this, &footprint);
            code.ensures.insert(0, class.implies(valid, holds_this));
            match &mut code.body {
                Body::Expr(body) if member.ghost => *body = and(class.structure(), body.clone()),
                Body::Missing => code.body = Body::Unsupported("this form of `{:autocontracts}`"),
                _ => {}
            }
        } else if code.is_constructor {
            code.ensures.splice(..0, [valid, class.node(Op::Fresh(None, footprint))]);
            class.append(code, [class.set_footprint(class.singleton(&this))]);
            class.append(code, class.growth());
        } else {
            code.requires.insert(0, valid.clone());
            if member.is_function() && code.reads.is_empty() {
                code.reads.push(frame(&footprint));
            }
            if member.is_function() || member.ghost || self.is_query(member) {
                return;
            }
            let before = class.node(Op::Old(None, footprint.clone()));
            let added = class.arithmetic(BinaryOp::Sub, footprint.clone(), before);
            code.ensures.splice(..0, [valid, class.node(Op::Fresh(None, added))]);
            if code.modifies.is_empty() {
                code.modifies.push(frame(&footprint));
                class.append(code, class.growth());
            }
        }
    }

    /// Absent where traits or refinement have a say.
    fn class_of(&self, member: &Member) -> Option<Class> {
        let (program, resolution) = (self.library.program, self.library.resolution);
        let id = member.owner.filter(|&id| self.library.is_class(id))?;
        let stands_alone =
            resolution.family(id).len() == 1 && !resolution.is_refined(member.module);
        let own = resolution.representation(program, id);
        let owned = resolution.owned_fields(program, id);
        let mut attributes = program.type_decl(id).attributes.iter();
        let span = attributes.find(|it| it.name.eq_ignore_ascii_case("autocontracts"))?.span;
        let are_stored = owned.iter().all(|&(field, _)| self.library.is_stored(field));
        let class = Class { footprint: own.footprint?, invariant: own.invariant?, owned, span };
        (stands_alone && are_stored).then_some(class)
    }

    /// It has results, assigns only to variables, and promises nothing about the earlier state.
    fn is_query(&self, member: &Member) -> bool {
        let Some(body) = member.block().filter(|_| !member.results.is_empty()) else {
            return false;
        };
        let is_variable = |target: &ast::Expr| {
            matches!(self.tables.target(target.id), Some(Target::Local(_)))
                || target.as_name() == Some("_")
        };
        let mut is_query = true;
        for stmt in &body.stmts {
            walk(visit::Node::Stmt(stmt), &mut |node| {
                if let visit::Node::Stmt(ast::Stmt {
                    kind: StmtKind::Assign { targets, .. }, ..
                }) = node
                {
                    is_query &= targets.iter().all(is_variable);
                }
                is_query
            });
        }
        for promise in clause_exprs(&member.clauses, ClauseKind::Ensures) {
            walk(visit::Node::Expr(promise), &mut |node| {
                use ExprKind::{Fresh, Old, Unchanged};
                if let visit::Node::Expr(expr) = node {
                    is_query &= !matches!(expr.kind, Old { .. } | Fresh { .. } | Unchanged { .. });
                }
                is_query
            });
        }
        is_query
    }
}

impl Class {
    /// What goes before the body of `Valid()`.
    fn structure(&self) -> Expr {
        use BinaryOp::{In, NotIn};
        let (this, footprint, null) = (self.this(), self.footprint(), self.null());
        let own =
            and(self.relation(In, &this, &footprint), self.relation(NotIn, &null, &footprint));
        let owned = self.owned.iter().map(|&(field, inner)| {
            let object = self.field(&this, field);
            let apart =
                inner.footprint.map(|it| self.relation(NotIn, &this, &self.field(&object, it)));
            let valid = inner.invariant.map(|it| self.call(&object, it));
            let facts = apart.into_iter().chain(valid).fold(self.holds(&object, inner), and);
            self.implies(self.exists(&object), facts)
        });
        owned.fold(own, and)
    }

    /// Adds to the footprint each owned object that it lacks.
    fn growth(&self) -> impl Iterator<Item = Stmt> {
        self.owned.iter().map(|&(field, inner)| {
            let object = self.field(&self.this(), field);
            let parts = inner.footprint.map(|it| self.field(&object, it));
            let grown = [self.singleton(&object)].into_iter().chain(parts);
            let grown =
                grown.fold(self.footprint(), |all, it| self.arithmetic(BinaryOp::Add, all, it));
            let is_missing = and(self.exists(&object), not(self.holds(&object, inner)));
            let action =
                Action::If(Guard::Condition(is_missing), self.set_footprint(grown).into(), None);
            Stmt { action, span: self.span }
        })
    }

    /// Whether the footprint holds an object, and that object's own footprint.
    fn holds(&self, object: &Expr, inner: Representation) -> Expr {
        let footprint = self.footprint();
        let parts = inner
            .footprint
            .map(|it| self.relation(BinaryOp::Le, &self.field(object, it), &footprint));
        parts.into_iter().fold(self.relation(BinaryOp::In, object, &footprint), and)
    }

    /// As in Dafny, a `return` passes over them.
    fn append(&self, code: &mut Code, stmts: impl IntoIterator<Item = Stmt>) {
        if let Body::Block(body) = &mut code.body {
            body.extend(stmts);
        }
    }

    fn set_footprint(&self, objects: Expr) -> Stmt {
        let place = Place::Field(self.this(), self.footprint);
        Stmt { action: Action::Assign(vec![(place, Source::Value(objects))]), span: self.span }
    }

    fn node(&self, op: Op) -> Expr {
        Node::new(op, self.span)
    }

    fn this(&self) -> Expr {
        local(THIS, self.span)
    }

    fn null(&self) -> Expr {
        constant(Value::Null, self.span)
    }

    fn footprint(&self) -> Expr {
        self.field(&self.this(), self.footprint)
    }

    fn field(&self, object: &Expr, field: MemberId) -> Expr {
        self.node(Op::Field(object.clone(), field))
    }

    fn singleton(&self, object: &Expr) -> Expr {
        self.node(Op::Display(CollectionKind::Set, vec![object.clone()]))
    }

    fn exists(&self, object: &Expr) -> Expr {
        self.relation(BinaryOp::Ne, object, &self.null())
    }

    fn relation(&self, op: BinaryOp, left: &Expr, right: &Expr) -> Expr {
        self.node(Op::Relation(op, left.clone(), right.clone()))
    }

    fn arithmetic(&self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        self.node(Op::Arithmetic(op, None, left, right))
    }

    fn implies(&self, left: Expr, right: Expr) -> Expr {
        self.node(Op::Shortcut { left, stop: false, result: true, right })
    }

    fn call(&self, receiver: &Expr, member: MemberId) -> Expr {
        let (through, args, types, label) = Default::default();
        let (receiver, span) = (receiver.clone(), self.span);
        self.node(Op::Call(Box::new(Call { member, through, receiver, args, types, label, span })))
    }
}
