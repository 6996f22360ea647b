//! From the syntax tree to terms.

use super::{Binder, Op, Term};
use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::{
    self, BinaryOp, Expr, ExprKind, Guard, Literal, Precedence, Quantifier, UnaryOp,
};
use mutator_syntax::visit::Node;

impl Term {
    pub fn parse(text: &str) -> Option<Self> {
        let program = mutator_syntax::parse(&format!("method M()\nensures {text}\n"));
        Some(Self::read(&program, program.members.first()?.clauses.first()?.exprs.first()?))
    }

    pub fn read(program: &Program, expr: &Expr) -> Self {
        let read = |expr: &Expr| Self::read(program, expr);
        let children = || expressions_in(expr).into_iter().map(read).collect::<Vec<_>>();
        let op = match &expr.kind {
            ExprKind::Paren(inner) => return read(inner),
            ExprKind::This => Op::Name("this".into()),
            ExprKind::Name { name, type_args } if type_args.is_empty() => {
                Op::Name(name.text.clone())
            }
            ExprKind::Literal(Literal::Bool(truth)) => Op::Bool(*truth),
            ExprKind::Literal(Literal::Int(_)) => match program.text(expr.span).parse() {
                Ok(number) => Op::Int(number),
                Err(_) => other(program, expr),
            },
            ExprKind::Unary { op: UnaryOp::Not, .. } => Op::Not,
            ExprKind::Unary { op: UnaryOp::Neg, operand } => match read(operand).op {
                Op::Int(number) => return Self::int(-number),
                _ => Op::Neg,
            },
            ExprKind::Binary { op: BinaryOp::Explies, left, right, .. } => {
                return read(right).binary(BinaryOp::Implies, &read(left));
            }
            ExprKind::Binary { op, .. } => Op::Binary(*op),
            ExprKind::Chain { links, .. } => Op::Chain(links.iter().map(|link| link.0).collect()),
            ExprKind::If { guard, .. } if matches!(**guard, Guard::Expr(_)) => Op::If,
            ExprKind::Index { .. } => Op::Index,
            ExprKind::Slice { low, high, .. } => {
                Op::Slice { low: low.is_some(), high: high.is_some() }
            }
            ExprKind::Cardinality(_) => Op::Size,
            ExprKind::ToMultiset(_) => Op::Call("multiset".into()),
            ExprKind::Old { label: None, .. } => Op::Call("old".into()),
            ExprKind::Display { kind, .. } => Op::Display(*kind),
            ExprKind::Member { name, type_args, .. } if type_args.is_empty() => {
                Op::Field(name.text.clone())
            }
            ExprKind::Call { callee, args, label: None }
                if args.iter().all(|it| it.name.is_none()) =>
            {
                match callee.as_name() {
                    Some(name) => return Self::call(name, &children()[1..]),
                    None => other(program, expr),
                }
            }
            ExprKind::Quantifier { kind, binders, body } => {
                let (names, range) = Self::read_binders(program, binders);
                let body = match kind {
                    Quantifier::Forall => range.implies(&read(body)),
                    Quantifier::Exists => range.and(&read(body)),
                };
                return Self::new(Op::Quantifier(*kind, names), [body]);
            }
            ExprKind::SetComprehension { kind: ast::CollectionKind::Set, binders, term: None }
                if binders.len() == 1 =>
            {
                let (mut names, range) = Self::read_binders(program, binders);
                return Self::new(Op::SetOf(names.remove(0)), [range]);
            }
            _ => other(program, expr),
        };
        Self::new(op, children())
    }

    /// The bound variables, and the condition that they range over.
    pub fn read_binders(program: &Program, binders: &[ast::Binder]) -> (Vec<Binder>, Self) {
        let name = |it: &ast::Binder| Binder {
            name: it.var.name.text.clone(),
            ty: it.var.ty.as_ref().map(|ty| one_line(program, ty.span)),
        };
        let conditions = binders.iter().flat_map(|it| {
            let member = |domain| {
                Self::name(&it.var.name.text).binary(BinaryOp::In, &Self::read(program, domain))
            };
            it.domain
                .iter()
                .map(member)
                .chain(it.range.iter().map(|it| Self::read(program, it)))
                .collect::<Vec<_>>()
        });
        (binders.iter().map(name).collect(), Self::all(conditions))
    }
}

fn expressions_in(expr: &Expr) -> Vec<&Expr> {
    let children = Node::Expr(expr).children().into_iter();
    children.filter_map(|node| if let Node::Expr(it) = node { Some(it) } else { None }).collect()
}

/// Without comments and line breaks. Any gap between tokens, or at either end, is one space.
fn one_line(program: &Program, span: Span) -> String {
    let (mut text, mut end) = (String::new(), span.start);
    for token in program.tokens_in(span) {
        text.extend([if end < token.span.start { " " } else { "" }, program.text(token.span)]);
        end = token.span.end;
    }
    text + if end < span.end { " " } else { "" }
}

fn other(program: &Program, expr: &Expr) -> Op {
    let children = expressions_in(expr);
    let starts = [expr.span.start].into_iter().chain(children.iter().map(|it| it.span.end));
    let ends = children.iter().map(|it| it.span.start).chain([expr.span.end]);
    let pieces: Vec<String> = starts
        .zip(ends)
        .map(|(start, end)| one_line(program, Span::new(start, end.max(start))))
        .collect();
    let hole = |(child, around): (&&Expr, &[String])| {
        let is_enclosed = around[0].trim_end().ends_with(['(', '[', ',', '='])
            && around[1].trim_start().starts_with([')', ']', ',', ':', ';']);
        if is_enclosed { Precedence::Endless } else { child.precedence() }
    };
    let holes = children.iter().zip(pieces.windows(2)).map(hole).collect();
    Op::Other { pieces, precedence: expr.precedence(), holes }
}
