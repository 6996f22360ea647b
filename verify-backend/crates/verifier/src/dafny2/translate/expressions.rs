//! Expressions that Dafny 2.3 lacks or reads differently.

use super::helpers::Helper;
use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_syntax::visit::Node;
use mutator_types::Ty;

impl<'a> Writer<'a> {
    /// Whether it was written here.
    pub fn expression(&mut self, expr: &'a Expr) -> bool {
        let at = expr.span.start;
        match &expr.kind {
            ExprKind::Match { scrutinee, cases } => {
                return self.match_expression(at, scrutinee, cases);
            }
            ExprKind::Quantifier { binders, .. }
            | ExprKind::SetComprehension { binders, .. }
            | ExprKind::MapComprehension { binders, .. } => {
                return self.with_binders(Node::Expr(expr), binders);
            }
            ExprKind::Call { callee, args, .. } => {
                return self.with_all_arguments(expr, callee.span.end, args);
            }
            ExprKind::NewObject { ty, constructor, args: Some(args) } => {
                let callee = constructor.as_ref().map_or(ty.span, |name| name.span);
                return self.with_all_arguments(expr, callee.end, args);
            }
            ExprKind::NewArray { .. } => return self.filled_array(expr),
            ExprKind::SeqInit { length, init, .. } => {
                self.call_helper(Helper::Sequence, at, [length, init])
            }
            ExprKind::Binary { op: op @ (BinaryOp::Add | BinaryOp::Sub), op_span, left, right }
                if self.is_map(left) =>
            {
                let helper = if *op == BinaryOp::Add { Helper::Merge } else { Helper::Subtract };
                self.call_helper(helper, op_span.start, [left, right]);
            }
            ExprKind::WithProof { step, step_span, body } => {
                match &**step {
                    ProofStep::Expect(condition) => self.enclose("assume ", condition, ";"),
                    ProofStep::Other
                        if matches!(
                            self.program.words(*step_span).next(),
                            Some("reveal" | "hide")
                        ) =>
                    {
                        self.reveal(*step_span)
                    }
                    ProofStep::Other => {
                        self.refuse_moved_uses(*step_span);
                        return false;
                    }
                    _ => return false,
                }
                self.expr(body);
            }
            ExprKind::Let { op: AssignOp::OrFail, patterns, values, body, .. } => {
                self.or_fail_expression(at, patterns, values, body)
            }
            ExprKind::Unary { op: UnaryOp::Neg, operand } => {
                return self.negative_literal(expr, operand);
            }
            ExprKind::Is { .. } => self.gap(at, "type test with `is`"),
            _ => return false,
        }
        true
    }

    /// Dafny 2.3 wants `128` to fit in a newtype before it negates it. Whether it was written here.
    fn negative_literal(&mut self, negation: &Expr, operand: &Expr) -> bool {
        let ty = self.scope.tables.map(|tables| tables.ty(negation.id));
        let (ExprKind::Literal(Literal::Int(digits)), Some(&Ty::Named { id, .. })) =
            (&operand.kind, ty)
        else {
            return false;
        };
        let ty = self.program.type_decl(id);
        let is_rewritten = self.is_in_sight(id) && matches!(ty.kind, TypeDeclKind::Newtype { .. });
        if is_rewritten {
            self.put(negation.span.start, format!("((-{digits}) as {})", self.name(&ty.name)));
        }
        is_rewritten
    }

    fn is_map(&self, expr: &Expr) -> bool {
        let ty = self.scope.tables.map(|tables| self.resolution.base(tables.ty(expr.id)));
        matches!(ty, Some(Ty::Collection(CollectionKind::Map, _)))
    }

    fn helper_name(&self, helper: Helper, module: ModuleId) -> String {
        self.own_name(&format!("{helper:?}{}", module.0))
    }

    fn call_helper(&mut self, helper: Helper, at: usize, [first, second]: [&'a Expr; 2]) {
        self.helpers.entry(self.scope.module).or_default().insert(helper);
        self.put(at, format!("{}(", self.helper_name(helper, self.scope.module)));
        self.enclose("", first, ",");
        self.enclose("", second, ")");
    }

    pub fn declare_helpers(&mut self, module: ModuleId, at: usize) {
        for helper in self.helpers.remove(&module).unwrap_or_default() {
            let name = self.helper_name(helper, module);
            self.put(
                at,
                format!("function method {{:verify false}} {name}{}", helper.declaration()),
            );
        }
    }

    /// `x <- s | P, y | Q` as `x, y | x in s && P && Q`. Whether it was written here.
    pub fn with_binders(&mut self, node: Node<'a>, binders: &'a [Binder]) -> bool {
        let [earlier @ .., last] = binders else { return false };
        if last.domain.is_none()
            && earlier.iter().all(|binder| binder.domain.is_none() && binder.range.is_none())
        {
            return false;
        }
        let end_of = |binder: &Binder| {
            binder
                .range
                .as_ref()
                .or(binder.domain.as_ref())
                .map_or(binder.var.span.end, |expr| expr.span.end)
        };
        let (start, end) = (binders[0].var.span.start, end_of(last));
        self.tokens(Span::new(node.span().start, start));
        for (index, binder) in binders.iter().enumerate() {
            if index > 0 {
                self.put(binder.var.span.start, ",");
            }
            self.tokens(
                binder
                    .var
                    .ty
                    .as_ref()
                    .map_or(binder.var.name.span, |ty| binder.var.name.span.to(ty.span)),
            );
        }
        let attributes_end = self.binder_attributes(last, end);
        let mut joint = "|";
        for binder in binders {
            if let Some(domain) = &binder.domain {
                self.enclose(format!("{joint} {} in ", self.name(&binder.var.name)), domain, "");
                joint = "&&";
            }
            if let Some(range) = &binder.range {
                self.enclose(format!("{joint} "), range, "");
                joint = "&&";
            }
        }
        self.part(node, Span::new(attributes_end, node.span().end.max(attributes_end)));
        true
    }

    /// Triggers stand after the last variable and its domain. Tells where the binder ends with them.
    fn binder_attributes(&mut self, last: &Binder, end: usize) -> usize {
        let start = last.domain.as_ref().map_or(last.var.span.end, |domain| domain.span.end);
        let (mut depth, mut attributes_end) = (0, start);
        for token in self.program.tokens_in(Span::new(start, self.program.files[0].text.len())) {
            match token.text(&self.program.files[0].text) {
                "{:" => depth += 1,
                _ if depth == 0 => break,
                "{" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
            attributes_end = token.span.end;
        }
        self.tokens(Span::new(start, attributes_end));
        attributes_end.max(end)
    }
}
