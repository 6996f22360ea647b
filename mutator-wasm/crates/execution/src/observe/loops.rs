//! The loops of a member, with the variables that their invariants can name.

use mutator_syntax::ast::{Block, Clause, Expr, Member, Pattern, PatternKind, Stmt, StmtKind, Var};
use mutator_syntax::visit::{Node, walk};

/// A `while` or `for` loop with a body.
pub struct LoopScope<'m> {
    pub stmt: &'m Stmt,
    pub clauses: &'m [Clause],
    pub body: &'m Block,
    /// Where the loop's clauses start.
    pub header_end: usize,
    /// In the order of their declaration, with the index of a `for` loop last.
    pub locals: Vec<&'m Var>,
}

/// In text order, so an outer loop comes before the loops in it.
pub fn loops(member: &Member) -> Vec<LoopScope<'_>> {
    let mut finder = Finder { scope: Vec::new(), found: Vec::new() };
    member.block().into_iter().for_each(|block| finder.block(block, None));
    finder.found
}

impl<'m> LoopScope<'m> {
    /// What the body assigns to, at any depth.
    pub fn targets(&self) -> Vec<&'m Expr> {
        let mut found = Vec::new();
        walk(Node::Stmt(self.stmt), &mut |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Assign { targets, .. }, .. }) = node {
                found.extend(targets);
            }
            matches!(node, Node::Stmt(_))
        });
        found
    }
}

struct Finder<'m> {
    scope: Vec<&'m Var>,
    found: Vec<LoopScope<'m>>,
}

impl<'m> Finder<'m> {
    fn block(&mut self, block: &'m Block, bound: Option<&'m Pattern>) {
        let outer = self.scope.len();
        bound.into_iter().for_each(|pattern| self.pattern(pattern));
        block.stmts.iter().for_each(|stmt| self.stmt(stmt));
        self.scope.truncate(outer);
    }

    fn pattern(&mut self, pattern: &'m Pattern) {
        match &pattern.kind {
            PatternKind::Name(var) => self.scope.push(var),
            PatternKind::Constructor { args: parts, .. } | PatternKind::Tuple(parts) => {
                parts.iter().for_each(|part| self.pattern(part))
            }
            PatternKind::Literal(_) | PatternKind::Or(_) => {}
        }
    }

    fn stmt(&mut self, stmt: &'m Stmt) {
        match &stmt.kind {
            StmtKind::VarDecl { vars, .. } => self.scope.extend(vars),
            StmtKind::VarPattern { pattern, .. } => self.pattern(pattern),
            StmtKind::Block(block) => self.block(block, None),
            StmtKind::Labeled { stmt, .. } => self.stmt(stmt),
            StmtKind::If { then, otherwise, .. } => {
                self.block(then, None);
                otherwise.iter().for_each(|(_, stmt)| self.stmt(stmt));
            }
            StmtKind::IfCase { alternatives } => {
                alternatives.iter().for_each(|it| self.block(&it.body, None))
            }
            StmtKind::Match { cases, .. } => {
                cases.iter().for_each(|case| self.block(&case.body, Some(&case.pattern)))
            }
            StmtKind::While { guard, clauses, body: Some(body) } => {
                self.any_loop(stmt, clauses, body, guard)
            }
            StmtKind::For(each) => {
                self.scope.push(&each.var);
                each.body.iter().for_each(|it| self.any_loop(stmt, &each.clauses, it, &each.end));
                self.scope.pop();
            }
            _ => {}
        }
    }

    fn any_loop(&mut self, stmt: &'m Stmt, clauses: &'m [Clause], body: &'m Block, last: &Expr) {
        let is_visible = |(at, var): &(usize, &&Var)| {
            var.name.text != "_"
                && self.scope[at + 1..].iter().all(|later| later.name.text != var.name.text)
        };
        let locals = self.scope.iter().enumerate().filter(is_visible).map(|it| *it.1).collect();
        self.found.push(LoopScope { stmt, clauses, body, header_end: last.span.end, locals });
        self.block(body, None);
    }
}
