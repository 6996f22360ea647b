//! Expressions.

use super::finish::Later;
use super::{Checker, Loss};
use crate::unify::Need;
use crate::{Target, Ty};
use mutator_syntax::ast::{
    Arrow, CollectionKind, Expr, ExprKind, Literal, Name, ProofStep, Span, Type,
};

impl<'a> Checker<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr) -> Ty {
        self.tracked(expr, |this| this.value(expr))
    }

    pub(super) fn expect(&mut self, expr: &'a Expr, wanted: &Ty) {
        let found = self.expr(expr);
        self.agree(expr.span, &found, wanted);
    }

    /// Records the type that `resolve` finds for the expression, and whether it is ghost.
    pub(super) fn tracked(&mut self, expr: &Expr, resolve: impl FnOnce(&mut Self) -> Ty) -> Ty {
        let outer = std::mem::take(&mut self.saw_ghost);
        let ty = match self.loss {
            Some(Loss::Literal(id, ty)) if id == expr.id => self.literal_of(ty),
            _ if self.is_removed(expr.span) => self.unifier.fresh(Need::Excused),
            _ => resolve(self),
        };
        if self.around.initializing {
            self.check_early_this(expr);
        }
        let ty = if ty.is_huge() { Ty::Unknown } else { ty };
        self.record(expr.id, expr.span, ty.clone());
        self.node(expr.id).ghost = self.saw_ghost;
        self.saw_ghost |= outer;
        ty
    }

    fn value(&mut self, expr: &'a Expr) -> Ty {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(expr, literal),
            ExprKind::Name { .. } | ExprKind::Member { .. } => self.named_value(expr),
            ExprKind::This => self.this(expr.span),
            ExprKind::Paren(inner) => self.expr(inner),
            ExprKind::Tuple(parts) => Ty::Tuple(parts.iter().map(|it| self.expr(it)).collect()),
            ExprKind::Unary { op, operand } => self.unary(*op, operand),
            ExprKind::Binary { op, op_span, left, right } => {
                self.binary(*op, *op_span, left, right)
            }
            ExprKind::Chain { operands, links } => self.chain(operands, links),
            ExprKind::Call { callee, args, .. } => self.call_in_expression(expr, callee, args),
            ExprKind::Index { target, indices } => self.index(target, indices),
            ExprKind::Slice { target, low, high } => self.slice(target, [low, high]),
            ExprKind::Update { target, index, value } => self.update(target, index, value),
            ExprKind::DatatypeUpdate { target, fields } => self.datatype_update(target, fields),
            ExprKind::Display { kind, elements } => {
                Ty::Collection(*kind, vec![self.common_type(elements.iter())])
            }
            ExprKind::MapDisplay { kind, entries } => self.map_display(*kind, entries),
            ExprKind::SeqInit { element, length, init } => self.seq_init(element, length, init),
            ExprKind::ToMultiset(source) => self.multiset_of(source),
            ExprKind::Cardinality(operand) => self.cardinality(operand),
            ExprKind::As { operand, ty } => self.conversion(operand, ty),
            ExprKind::Is { operand, ty } => self.type_test(expr, operand, ty),
            ExprKind::Old { operand, .. } => self.two_state(std::slice::from_ref(operand), None),
            ExprKind::Fresh { operand, .. } | ExprKind::Allocated(operand) => {
                self.two_state(std::slice::from_ref(operand), Some(Ty::Bool))
            }
            ExprKind::Unchanged { frames, .. } => self.two_state(frames, Some(Ty::Bool)),
            ExprKind::WithProof { step, body, .. } => self.with_proof(step, body),
            ExprKind::FrameField { receiver, field } => self.frame_field(expr, receiver, field),
            ExprKind::Wildcard => self.unifier.fresh(Need::Excused),
            ExprKind::NewObject { ty, constructor, args } => {
                self.new_object(expr, ty, constructor.as_ref(), args.as_deref())
            }
            ExprKind::NewArray { element, lengths, init } => self.new_array(element, lengths, init),
            ExprKind::Other => Ty::Unknown,
            _ => self.binding_expr(expr),
        }
    }

    fn literal(&mut self, expr: &'a Expr, literal: &Literal) -> Ty {
        match literal {
            Literal::Bool(_) => Ty::Bool,
            Literal::Int(_) => {
                self.later.push(Later::LiteralFits(expr));
                self.unifier.fresh(Need::Integer)
            }
            Literal::Real(_) => self.unifier.fresh(Need::Real),
            Literal::Char(_) => Ty::Char,
            Literal::String(_) => Ty::string(),
            Literal::Null => self.unifier.fresh(Need::Reference),
        }
    }

    /// As much as a literal of the type says about its type.
    fn literal_of(&mut self, ty: &Ty) -> Ty {
        match self.declarations.base(ty) {
            Ty::Int | Ty::BitVector(_) => self.unifier.fresh(Need::Integer),
            Ty::Real => self.unifier.fresh(Need::Real),
            base if self.declarations.is_reference(&base) => self.unifier.fresh(Need::Reference),
            base => base.map_parts(|_| self.fresh()),
        }
    }

    pub(super) fn this(&mut self, span: Span) -> Ty {
        self.this_type().unwrap_or_else(|| {
            self.error(span, "there is no `this` here");
            Ty::Unknown
        })
    }

    pub(super) fn common_type(&mut self, exprs: impl Iterator<Item = &'a Expr>) -> Ty {
        let mut common = self.fresh();
        for expr in exprs {
            let ty = self.expr(expr);
            common = self.join(expr.span, &common, &ty);
        }
        common
    }

    /// An index, length or bound, which may be of any integer-like type.
    pub(super) fn integer(&mut self, expr: &'a Expr) {
        let wanted = self.unifier.fresh(Need::Integer);
        self.expect(expr, &wanted);
    }

    fn map_display(&mut self, kind: CollectionKind, entries: &'a [(Expr, Expr)]) -> Ty {
        let key = self.common_type(entries.iter().map(|(key, _)| key));
        let value = self.common_type(entries.iter().map(|(_, value)| value));
        Ty::Collection(kind, vec![key, value])
    }

    fn index(&mut self, target: &'a Expr, indices: &'a [Expr]) -> Ty {
        let container = self.expr(target);
        if self.unifier.need(&container) == Some(Need::Reference) {
            self.error(target.span, "the type of this array is not determined");
        }
        let keys: Vec<Ty> = indices.iter().map(|index| self.expr(index)).collect();
        self.element(target.span, &container, &keys).unwrap_or_else(|| {
            let element = self.fresh();
            self.later.push(Later::Element(target.span, container, keys, element.clone()));
            element
        })
    }

    /// What indexing yields, once the container's kind is known.
    pub(super) fn element(&mut self, span: Span, container: &Ty, keys: &[Ty]) -> Option<Ty> {
        use CollectionKind::{InfiniteMap, Map, Multiset, Seq};
        let (key, element) = match (self.unifier.base(container), keys.len()) {
            (Ty::Pending(_), _) => return None,
            (Ty::Array { dimensions, element, .. }, count) if dimensions == count => {
                (None, *element)
            }
            (Ty::Collection(Seq, args), 1) => (None, args[0].clone()),
            (Ty::Collection(Map | InfiniteMap, args), 1) => {
                (Some(args[0].clone()), args[1].clone())
            }
            (Ty::Collection(Multiset, args), 1) => (Some(args[0].clone()), Ty::Int),
            (Ty::Unknown, _) => (Some(Ty::Unknown), Ty::Unknown),
            _ => {
                self.error(span, "this cannot be indexed like that");
                (Some(Ty::Unknown), Ty::Unknown)
            }
        };
        for found in keys {
            let wanted = key.clone().unwrap_or_else(|| self.unifier.fresh(Need::Integer));
            self.agree(span, found, &wanted);
        }
        Some(element)
    }

    fn slice(&mut self, target: &'a Expr, bounds: [&'a Option<Box<Expr>>; 2]) -> Ty {
        let container = self.expr(target);
        bounds.into_iter().flatten().for_each(|bound| self.integer(bound));
        if let Ty::Array { dimensions: 1, element, .. } = self.unifier.base(&container) {
            return Ty::seq(*element);
        }
        if let known @ (Ty::Collection(CollectionKind::Seq, _) | Ty::Unknown) =
            self.unifier.base(&container)
        {
            return known;
        }
        let sliced = Ty::seq(self.fresh());
        self.agree(target.span, &container, &sliced);
        sliced
    }

    fn update(&mut self, target: &'a Expr, index: &'a Expr, value: &'a Expr) -> Ty {
        let container = self.expr(target);
        let (key, element) = (self.expr(index), self.expr(value));
        if matches!(self.unifier.base(&container), Ty::Array { .. }) {
            self.error(target.span, "an array is not a value that can be updated");
        }
        match self.element(target.span, &container, std::slice::from_ref(&key)) {
            Some(wanted) => self.agree(value.span, &element, &wanted),
            None => {
                self.later.push(Later::Element(target.span, container.clone(), vec![key], element))
            }
        }
        self.declarations.widest(&self.unifier.known(&container))
    }

    fn datatype_update(&mut self, target: &'a Expr, fields: &'a [(Name, Expr)]) -> Ty {
        let ty = self.expr(target);
        for (name, value) in fields {
            let outer = std::mem::take(&mut self.saw_ghost);
            let (_, field) = self.select(None, &ty, name, &[]);
            if std::mem::replace(&mut self.saw_ghost, outer) {
                self.erased(|this| this.expect(value, &field));
            } else {
                self.expect(value, &field);
            }
        }
        self.unifier.head(&ty)
    }

    fn seq_init(&mut self, element: &Option<Type>, length: &'a Expr, init: &'a Expr) -> Ty {
        let element = self.written_or_open(element.as_ref());
        self.expect(length, &Ty::Int);
        self.initializer(init, 1, &element);
        Ty::seq(element)
    }

    pub(super) fn written_or_open(&mut self, ty: Option<&Type>) -> Ty {
        match ty {
            Some(ty) => self.lower(ty),
            None => self.fresh(),
        }
    }

    /// A function from indices to elements.
    pub(super) fn initializer(&mut self, init: &'a Expr, dimensions: usize, element: &Ty) {
        let (params, result) = (vec![Ty::Nat; dimensions], Box::new(element.clone()));
        self.argument(init, &Ty::Arrow { arrow: Arrow::General, params, result });
    }

    fn multiset_of(&mut self, source: &'a Expr) -> Ty {
        let ty = self.expr(source);
        let element = match self.unifier.base(&ty) {
            Ty::Collection(CollectionKind::Seq | CollectionKind::Set, args) => args[0].clone(),
            Ty::Unknown => Ty::Unknown,
            _ => {
                let element = self.fresh();
                self.later.push(Later::Contains(source.span, ty, element.clone()));
                element
            }
        };
        Ty::Collection(CollectionKind::Multiset, vec![element])
    }

    fn cardinality(&mut self, operand: &'a Expr) -> Ty {
        self.expr(operand);
        self.later.push(Later::Sized(operand));
        Ty::Int
    }

    fn conversion(&mut self, operand: &'a Expr, ty: &Type) -> Ty {
        self.expr(operand);
        self.lower(ty)
    }

    fn type_test(&mut self, expr: &Expr, operand: &'a Expr, ty: &Type) -> Ty {
        let tested = self.conversion(operand, ty);
        self.tables.tested.insert(expr.id, tested);
        Ty::Bool
    }

    fn two_state(&mut self, operands: &'a [Expr], result: Option<Ty>) -> Ty {
        let last = operands.iter().map(|operand| self.expr(operand)).last();
        self.saw_ghost = true;
        result.or(last).unwrap_or_default()
    }

    fn with_proof(&mut self, step: &'a ProofStep, body: &'a Expr) -> Ty {
        self.erased(|this| match step {
            ProofStep::Assert(fact) | ProofStep::Assume(fact) | ProofStep::Expect(fact) => {
                this.expect(fact, &Ty::Bool);
            }
            ProofStep::LemmaCall(call) => drop(this.right_side(call)),
            ProofStep::Other => {}
        });
        self.expr(body)
    }

    fn frame_field(&mut self, expr: &Expr, receiver: &'a Option<Box<Expr>>, field: &Name) -> Ty {
        let ty = match receiver {
            Some(receiver) => self.expr(receiver),
            None => self.this(expr.span),
        };
        let object = match self.unifier.base(&ty) {
            Ty::Collection(_, args) => self.unifier.base(&args[0]),
            object => object,
        };
        if let Ty::Named { id, .. } = object {
            self.node(expr.id).target =
                self.declarations.find_member(id, &field.text).map(Target::Member);
        }
        ty
    }
}
