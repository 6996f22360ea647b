//! Named arguments and default values, as the plain list that Dafny 2.3 wants.

use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_syntax::visit::{Node, walk};
use mutator_types::Target;

enum Given<'a> {
    Written(&'a Expr),
    Default(&'a Expr),
}

impl<'a> Writer<'a> {
    /// Whether it was written here.
    pub fn with_all_arguments(
        &mut self,
        call: &'a Expr,
        callee_end: usize,
        args: &'a [Arg],
    ) -> bool {
        let params = match self.target(call.id) {
            Some(Target::Member(id)) => &self.program.member(id).params,
            Some(Target::Constructor(id)) => match &self.program.type_decl(id.ty).kind {
                TypeDeclKind::Datatype { constructors, .. } => &constructors[id.index].fields,
                _ => return false,
            },
            _ => return false,
        };
        if args.len() >= params.len() && args.iter().all(|arg| arg.name.is_none()) {
            return false;
        }
        // A call that Dafny 4 would refuse is left for Dafny 2.3 to refuse.
        let Some(values) = arrange(params, args) else { return false };
        self.part(Node::Expr(call), Span::new(call.span.start, callee_end));
        for (index, value) in values.into_iter().enumerate() {
            self.put(callee_end, if index == 0 { "(" } else { "," });
            match value {
                Given::Written(value) => self.expr(value),
                Given::Default(value) if is_constant(value) => {
                    let start = self.out.piece_count();
                    self.tokens(value.span);
                    self.out.move_origins(start, callee_end);
                }
                Given::Default(_) => {
                    self.gap(call.span.start, "default values other than literals")
                }
            }
        }
        self.put(callee_end, ")");
        true
    }
}

fn arrange<'a>(params: &'a [Var], args: &'a [Arg]) -> Option<Vec<Given<'a>>> {
    let positional = args.iter().take_while(|arg| arg.name.is_none()).count();
    let given = |(index, param): (usize, &'a Var)| {
        let is_named =
            |arg: &&Arg| arg.name.as_ref().is_some_and(|name| name.text == param.name.text);
        let written = args[..positional].get(index).or_else(|| args.iter().find(is_named));
        written
            .map(|arg| Given::Written(&arg.value))
            .or(param.default.as_deref().map(Given::Default))
    };
    let values: Vec<Given<'a>> = params.iter().enumerate().map(given).collect::<Option<_>>()?;
    let used = values.iter().filter(|value| matches!(value, Given::Written(_))).count();
    (used == args.len()).then_some(values)
}

/// It means the same wherever it is written.
fn is_constant(value: &Expr) -> bool {
    use ExprKind::{Display, Literal, MapDisplay, Paren, Tuple, Unary};
    let mut constant = true;
    walk(Node::Expr(value), &mut |node| {
        let kind = if let Node::Expr(expr) = node { Some(&expr.kind) } else { None };
        constant &= matches!(
            kind,
            Some(
                Literal(_)
                    | Unary { .. }
                    | Paren(_)
                    | Tuple(_)
                    | Display { .. }
                    | MapDisplay { .. }
            )
        );
        constant
    });
    constant
}
