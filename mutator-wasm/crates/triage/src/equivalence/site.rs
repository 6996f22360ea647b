//! Asserts, in the original, that each changed expression has its old value whenever it is
//! reached, or that each removed or inserted statement does nothing.

use super::{Change, words};
use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::*;
use mutator_syntax::visit::Node;
use mutator_types::Target;

pub(super) fn same_at_site(change: Change<'_>, body: &Block) -> Option<Vec<Edit>> {
    if let [edit] = change.edits
        && let Some(claim) = inserted_assignment(change, edit)
    {
        return Some(vec![Edit::insert(edit.start, format!(" assert {claim}; "))]);
    }
    let mut sites = Sites { change, checks: Vec::new(), covered: Vec::new() };
    body.stmts.iter().for_each(|stmt| sites.stmt(stmt, Position::Before(stmt.span.start)));
    let is_covered = |edit: &Edit| sites.covered.iter().any(|span| span.covers(edit.span()));
    change.edits.iter().all(is_covered).then_some(sites.checks)
}

/// What must hold if an assignment that was put between two statements does nothing.
fn inserted_assignment(change: Change<'_>, edit: &Edit) -> Option<String> {
    let before = change.program.words(Span::new(change.member.span.start, edit.start)).last()?;
    (edit.span().is_empty() && matches!(before, ";" | "{" | "}")).then_some(())?;
    let inserted = mutator_syntax::parse(&format!("method M() {{ {} }}", edit.text));
    match &inserted.members.first()?.block()?.stmts[..] {
        [Stmt { kind: StmtKind::Assign { targets, assignment }, .. }]
            if assignment.op == AssignOp::Becomes =>
        {
            Some(all_equal(&inserted, targets, &assignment.values))
        }
        _ => None,
    }
}

fn all_equal(program: &Program, targets: &[Expr], values: &[Expr]) -> String {
    let equal =
        |(a, b): (&Expr, &Expr)| format!("{} == ({})", program.text(a.span), program.text(b.span));
    targets.iter().zip(values).map(equal).collect::<Vec<_>>().join(" && ")
}

/// Where a check on a statement goes.
#[derive(Clone, Copy)]
enum Position {
    Before(usize),
    /// After an `else`, so the check and the statement need braces.
    Braced(Span),
}

struct Sites<'a> {
    change: Change<'a>,
    checks: Vec<Edit>,
    /// The parts of the source whose edits the checks account for.
    covered: Vec<Span>,
}

impl Sites<'_> {
    fn stmt(&mut self, stmt: &Stmt, place: Position) {
        if !self.change.touches(stmt.span) || matches!(stmt.kind, StmtKind::Forall { .. }) {
            return;
        }
        if let Some(claim) = self.replaced_whole(stmt) {
            self.covered.push(stmt.span);
            return self.assert(place, &claim);
        }
        let claims: Vec<String> =
            self.operands(stmt).into_iter().filter_map(|expr| self.unchanged(expr)).collect();
        match &stmt.kind {
            _ if claims.is_empty() => {}
            StmtKind::While { body: Some(body), .. } => {
                self.checks
                    .push(Edit::insert(body.span.start, format!(" invariant {} ", claims[0])));
            }
            _ => self.assert(place, &claims.join(" && ")),
        }
        for child in Node::Stmt(stmt).children() {
            let Node::Stmt(child) = child else { continue };
            let place = match &stmt.kind {
                StmtKind::Labeled { .. } => place,
                StmtKind::If { otherwise: Some((_, branch)), .. } if branch.span == child.span => {
                    Position::Braced(child.span)
                }
                _ => Position::Before(child.span.start),
            };
            self.stmt(child, place);
        }
    }

    fn assert(&mut self, place: Position, claim: &str) {
        match place {
            Position::Before(offset) => {
                self.checks.push(Edit::insert(offset, format!("assert {claim}; ")))
            }
            Position::Braced(span) => {
                self.checks.push(Edit::insert(span.start, format!("{{ assert {claim}; ")));
                self.checks.insert(0, Edit::insert(span.end, " }"));
            }
        }
    }

    fn unchanged(&mut self, expr: &Expr) -> Option<String> {
        self.change.touches(expr.span).then_some(())?;
        let (old, new) = (self.change.program.text(expr.span), self.change.mutated(expr.span)?);
        self.covered.push(expr.span);
        Some(format!("({old}) == ({new})"))
    }

    /// The expressions that a statement evaluates before it does anything.
    fn operands<'s>(&self, stmt: &'s Stmt) -> Vec<&'s Expr> {
        let whole: Vec<&Expr> = match &stmt.kind {
            StmtKind::VarDecl { init: Some(init), .. } if init.op == AssignOp::Becomes => {
                init.values.iter().collect()
            }
            StmtKind::Assign { targets, assignment } if assignment.op == AssignOp::Becomes => {
                targets.iter().flat_map(expr_children).chain(&assignment.values).collect()
            }
            StmtKind::If { guard: Guard::Expr(value), .. }
            | StmtKind::While { guard: value, body: Some(_), .. }
            | StmtKind::Match { scrutinee: value, .. }
            | StmtKind::VarPattern { value, .. }
            | StmtKind::Call { call: value, .. } => vec![value],
            StmtKind::For(each) => vec![&each.start, &each.end],
            StmtKind::Return(values) => values.iter().collect(),
            _ => Vec::new(),
        };
        let pure_parts = |expr: &'s Expr| match &expr.kind {
            _ if self.is_pure(expr) => vec![expr],
            ExprKind::Call { args, .. } => args.iter().map(|arg| &arg.value).collect(),
            _ => expr_children(expr),
        };
        whole.into_iter().flat_map(pure_parts).collect()
    }

    fn is_pure(&self, expr: &Expr) -> bool {
        match (&expr.kind, self.change.tables.target(expr.id)) {
            (ExprKind::Wildcard | ExprKind::NewObject { .. } | ExprKind::NewArray { .. }, _) => {
                false
            }
            (ExprKind::Call { .. }, Some(Target::Member(id))) => {
                !self.change.program.member(id).is_method_like()
            }
            _ => true,
        }
    }

    /// What must hold if the statement was removed, or gave way to one of its own branches.
    fn replaced_whole(&self, stmt: &Stmt) -> Option<String> {
        let program = self.change.program;
        let mutated = self.change.mutated(stmt.span)?;
        let new = words(&mutated);
        let became = |branch: Span| {
            let old: Vec<&str> = program.words(branch).collect();
            old == new || (old[0] == "{" && old[1..old.len() - 1] == new)
        };
        match &stmt.kind {
            StmtKind::If { guard: Guard::Expr(guard), then, otherwise } if self.is_pure(guard) => {
                let guard = program.text(guard.span);
                let became_else =
                    otherwise.as_ref().map_or(new.is_empty(), |(_, branch)| became(branch.span));
                became(then.span)
                    .then(|| guard.to_owned())
                    .or_else(|| became_else.then(|| format!("!({guard})")))
            }
            StmtKind::Assign { targets, assignment } if new.is_empty() => {
                let is_plain = assignment.op == AssignOp::Becomes
                    && assignment.values.iter().all(|it| self.is_pure(it));
                Some(if is_plain {
                    all_equal(program, targets, &assignment.values)
                } else {
                    "false".into()
                })
            }
            StmtKind::VarDecl { .. } | StmtKind::VarPattern { .. } => None,
            _ => new.is_empty().then(|| "false".into()),
        }
    }
}

fn expr_children(expr: &Expr) -> Vec<&Expr> {
    let children = Node::Expr(expr).children().into_iter();
    children
        .filter_map(|child| if let Node::Expr(child) = child { Some(child) } else { None })
        .collect()
}
