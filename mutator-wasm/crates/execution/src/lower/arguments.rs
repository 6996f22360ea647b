//! The arguments of a call in the order of the parameters, with defaults filled in.

use super::{Lowering, unsupported};
use crate::code::{Expr, Node, Op, Pattern};
use mutator_model::Span;
use mutator_syntax::ast::{self, Arg, ExprKind, ModuleId, Var};
use mutator_syntax::visit::{self, walk};
use mutator_types::{Tables, Target};

impl Lowering<'_> {
    /// `home` is where the parameters are declared.
    pub(super) fn arguments(
        &mut self,
        params: &[Var],
        home: (&Tables, ModuleId),
        args: &[Arg],
        span: Span,
    ) -> Vec<Expr> {
        let mut values = Vec::new();
        for (position, param) in params.iter().enumerate() {
            let is_named =
                |arg: &&Arg| arg.name.as_ref().is_some_and(|it| it.text == param.name.text);
            let given =
                args.get(position).filter(|arg| arg.name.is_none()).or(args.iter().find(is_named));
            let value = match (given, &param.default) {
                (Some(arg), _) => Some(self.expr(&arg.value)),
                (None, Some(default)) => self.default(default, home, params.iter().zip(&values)),
                (None, None) => None,
            };
            values.push(value.unwrap_or_else(|| unsupported("this default argument", span)));
        }
        values
    }

    /// A default is evaluated in the caller's frame, and may use the arguments before it.
    fn default<'v>(
        &mut self,
        default: &ast::Expr,
        (tables, module): (&Tables, ModuleId),
        earlier: impl Iterator<Item = (&'v Var, &'v Expr)>,
    ) -> Option<Expr> {
        let (program, resolution) = (self.library.program, self.library.resolution);
        let (mut needs_callee, mut used) = (false, Vec::new());
        walk(visit::Node::Expr(default), &mut |node| {
            let visit::Node::Expr(expr) = node else { return true };
            match (&expr.kind, tables.target(expr.id)) {
                (_, Some(Target::Local(var))) => used.push(var),
                (ExprKind::This | ExprKind::Old { .. }, _) => needs_callee = true,
                (kind, Some(Target::Member(id))) => {
                    let is_on_this =
                        matches!(kind, ExprKind::Name { .. }) && !program.member(id).is_static();
                    needs_callee |= is_on_this || resolution.is_refined(program.member(id).module);
                }
                _ => {}
            }
            true
        });
        let is_plain = matches!(default.kind, ExprKind::Literal(_));
        if !is_plain && (needs_callee || self.is_default || !tables.errors().is_empty()) {
            return None;
        }
        let mut lowering = Lowering {
            slots: self.slots,
            is_default: true,
            ..Lowering::new(self.library, tables, module)
        };
        let bindings = earlier.filter(|(param, _)| used.contains(&param.id));
        let bind =
            |(param, value): (_, &Expr)| (Pattern::Bind(lowering.declare(param)), value.clone());
        let bindings = bindings.map(bind).collect();
        let value = lowering.expr(default);
        self.slots = lowering.slots;
        Some(Node::new(Op::Let(bindings, value), default.span))
    }
}
