//! One way to walk any part of the tree.

use crate::ast::*;

#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
    Clause(&'a Clause),
}

/// Visits `node`, then what is below it in text order, unless `visit` answers false.
pub fn walk<'a>(node: Node<'a>, visit: &mut impl FnMut(Node<'a>) -> bool) {
    if visit(node) {
        node.for_each_child(|child| walk(child, visit));
    }
}

/// The top nodes of a member: default values, clauses, body and `by method` body.
pub fn member_nodes(member: &Member) -> Vec<Node<'_>> {
    let mut nodes = Vec::new();
    let mut sink = Sink(&mut |node| nodes.push(node));
    sink.exprs(member.params.iter().filter_map(|param| param.default.as_deref()));
    sink.clauses(&member.clauses);
    match &member.body {
        Some(Body::Block(block)) => sink.blocks([block]),
        Some(Body::Expr { expr, by_method, .. }) => {
            sink.exprs([expr]);
            sink.blocks(by_method);
        }
        None => {}
    }
    nodes
}

/// Walks all of a member.
pub fn walk_member<'a>(member: &'a Member, mut visit: impl FnMut(Node<'a>) -> bool) {
    member_nodes(member).into_iter().for_each(|node| walk(node, &mut visit));
}

impl<'a> Node<'a> {
    pub fn span(self) -> Span {
        match self {
            Self::Stmt(stmt) => stmt.span,
            Self::Expr(expr) => expr.span,
            Self::Clause(clause) => clause.span,
        }
    }

    /// The nodes directly below, in text order. A block's statements count as its owner's.
    pub fn children(self) -> Vec<Self> {
        let mut children = Vec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    pub fn for_each_child(self, mut visit: impl FnMut(Self)) {
        let mut sink = Sink(&mut visit);
        match self {
            Self::Stmt(stmt) => sink.below_stmt(stmt),
            Self::Expr(expr) => sink.below_expr(expr),
            Self::Clause(clause) => sink.exprs(&clause.exprs),
        }
    }
}

struct Sink<'s, 'a>(&'s mut dyn FnMut(Node<'a>));

impl<'a> Sink<'_, 'a> {
    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.0(Node::Expr(expr)));
    }

    fn boxes(&mut self, exprs: impl IntoIterator<Item = &'a Box<Expr>>) {
        self.exprs(exprs.into_iter().map(Box::as_ref));
    }

    fn clauses(&mut self, clauses: &'a [Clause]) {
        clauses.iter().for_each(|clause| self.0(Node::Clause(clause)));
    }

    fn blocks(&mut self, blocks: impl IntoIterator<Item = &'a Block>) {
        blocks.into_iter().flat_map(|block| &block.stmts).for_each(|stmt| self.0(Node::Stmt(stmt)));
    }

    fn binders(&mut self, binders: &'a [Binder]) {
        self.exprs(binders.iter().flat_map(|binder| binder.domain.iter().chain(&binder.range)));
    }

    fn assignment(&mut self, assignment: &'a Assignment) {
        self.exprs(&assignment.values);
        self.blocks(&assignment.proof);
    }

    fn alternatives(&mut self, alternatives: &'a [Alternative]) {
        for alternative in alternatives {
            self.exprs([alternative.guard.condition()]);
            self.blocks([&alternative.body]);
        }
    }

    fn below_stmt(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Block(block) => self.blocks([block]),
            StmtKind::VarDecl { init, .. } => init.iter().for_each(|init| self.assignment(init)),
            StmtKind::VarPattern { value, .. } | StmtKind::Assume(value) => self.exprs([value]),
            StmtKind::Assign { targets, assignment } => {
                self.exprs(targets);
                self.assignment(assignment);
            }
            StmtKind::Call { call: expr, proof }
            | StmtKind::Assert { condition: expr, proof, .. } => {
                self.exprs([expr]);
                self.blocks(proof);
            }
            StmtKind::If { guard, then, otherwise } => {
                self.exprs([guard.condition()]);
                self.blocks([then]);
                otherwise.iter().for_each(|(_, stmt)| self.0(Node::Stmt(stmt)));
            }
            StmtKind::IfCase { alternatives } => self.alternatives(alternatives),
            StmtKind::While { guard, clauses, body } => {
                self.exprs([guard]);
                self.clauses(clauses);
                self.blocks(body);
            }
            StmtKind::WhileCase { clauses, alternatives } => {
                self.clauses(clauses);
                self.alternatives(alternatives);
            }
            StmtKind::For(for_loop) => {
                self.exprs([&for_loop.start, &for_loop.end]);
                self.clauses(&for_loop.clauses);
                self.blocks(&for_loop.body);
            }
            StmtKind::Match { scrutinee, cases } => {
                self.exprs([scrutinee]);
                self.blocks(cases.iter().map(|case| &case.body));
            }
            StmtKind::Forall { binders, clauses, body } => {
                self.binders(binders);
                self.clauses(clauses);
                self.blocks(body);
            }
            StmtKind::Return(exprs) | StmtKind::Yield(exprs) | StmtKind::Print(exprs) => {
                self.exprs(exprs)
            }
            StmtKind::Labeled { stmt, .. } => self.0(Node::Stmt(stmt)),
            StmtKind::Expect { condition, message } => {
                self.exprs([condition].into_iter().chain(message))
            }
            StmtKind::Modify { frames, body } => {
                self.exprs(frames);
                self.blocks(body);
            }
            StmtKind::Opaque { clauses, body } => {
                self.clauses(clauses);
                self.blocks([body]);
            }
            StmtKind::Jump { .. }
            | StmtKind::Calc
            | StmtKind::Reveal
            | StmtKind::New
            | StmtKind::Other => {}
        }
    }

    fn below_expr(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        match &expr.kind {
            Literal(_) | Name { .. } | This | Wildcard | Other => {}
            Paren(operand)
            | ToMultiset(operand)
            | Cardinality(operand)
            | Allocated(operand)
            | Unary { operand, .. }
            | As { operand, .. }
            | Is { operand, .. }
            | Old { operand, .. }
            | Fresh { operand, .. }
            | Member { receiver: operand, .. } => self.boxes([operand]),
            Tuple(exprs)
            | Chain { operands: exprs, .. }
            | Display { elements: exprs, .. }
            | Unchanged { frames: exprs, .. } => self.exprs(exprs),
            Binary { left, right, .. } | SeqInit { length: left, init: right, .. } => {
                self.boxes([left, right])
            }
            Call { callee, args, .. } => {
                self.boxes([callee]);
                self.exprs(args.iter().map(|arg| &arg.value));
            }
            Index { target, indices } => {
                self.boxes([target]);
                self.exprs(indices);
            }
            Slice { target, low, high } => self.boxes([target].into_iter().chain(low).chain(high)),
            Update { target, index, value } => self.boxes([target, index, value]),
            DatatypeUpdate { target, fields } => {
                self.boxes([target]);
                self.exprs(fields.iter().map(|(_, value)| value));
            }
            MapDisplay { entries, .. } => {
                self.exprs(entries.iter().flat_map(|(key, value)| [key, value]))
            }
            If { guard, then, otherwise } => self.exprs([guard.condition(), then, otherwise]),
            Match { scrutinee, cases } => {
                self.boxes([scrutinee]);
                self.exprs(cases.iter().map(|case| &case.body));
            }
            Let { values, body, .. } => self.exprs(values.iter().chain([body.as_ref()])),
            Quantifier { binders, body, .. } => {
                self.binders(binders);
                self.boxes([body]);
            }
            SetComprehension { binders, term, .. } => {
                self.binders(binders);
                self.boxes(term);
            }
            MapComprehension { binders, key, value, .. } => {
                self.binders(binders);
                self.boxes(key.iter().chain([value]));
            }
            Lambda { clauses, body, .. } => {
                self.clauses(clauses);
                self.boxes([body]);
            }
            WithProof { step, body, .. } => {
                self.exprs(step.expr().into_iter().chain([body.as_ref()]))
            }
            FrameField { receiver, .. } => self.boxes(receiver),
            NewObject { args, .. } => self.exprs(args.iter().flatten().map(|arg| &arg.value)),
            NewArray { lengths, init, .. } => {
                self.exprs(lengths);
                match init {
                    Some(ArrayInit::Function(function)) => self.boxes([function]),
                    Some(ArrayInit::Elements(elements, _)) => self.exprs(elements),
                    None => {}
                }
            }
        }
    }
}
