//! The parts of a member that are there to apply to something.

use crate::clauses::{self, is_meant_unreachable, operands, truth_literal};
use mutator_execution::Sight;
use mutator_model::{Edit, Span};
use mutator_syntax::Program;
use mutator_syntax::ast::*;
use mutator_syntax::visit::{Node, walk_member};
use mutator_triage::Questions;
use mutator_types::{Tables, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The left of `==>`.
    Antecedent,
    /// What limits the variables of a quantifier.
    Range(Quantifier),
    /// The body of a quantifier whose variables are limited before the `::`.
    Quantified,
    /// The condition of `if … then … else`.
    Condition,
    /// One side of `<==>`.
    Side,
    /// An operand of `||`, with the whole of which it is one.
    Alternative { of: Span },
    /// The range of a set or map comprehension.
    Collected,
    /// The body of a `case`, or of a branch of `if` in a predicate.
    Case,
    /// The whole body of a predicate.
    Predicate,
    /// An `assert`, with the start of its branch.
    Assertion { branch: usize },
}

/// An expression that should be evaluated, or have a certain value, on some input.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub role: Role,
    pub sight: Sight,
    /// What a finding quotes.
    pub shown: Span,
    /// What never applies if the site is dead.
    pub scope: Span,
    /// What a `forall` in a clause claims. Its terms let the solver apply other quantifiers.
    claim: Option<Span>,
    /// Facts that hold if the condition does, each after an `&&`.
    instances: String,
}

impl Site {
    /// Adds an `assert false` that is reached just when the site is live.
    pub fn edits(&self, program: &Program) -> Vec<Edit> {
        let around = |span: Span, before: String, after: &str| {
            vec![Edit::insert(span.start, before), Edit::insert(span.end, after)]
        };
        match (self.role, self.claim) {
            (Role::Assertion { branch }, _) => vec![Edit::insert(branch, "assert false; ")],
            // In its own place it would be read only where the cases before it are false.
            (Role::Alternative { of }, _) if of.start < self.sight.span.start => {
                let case = program.text(self.sight.span);
                around(of, format!("((({case}) && (assert false; true)) || ("), "))")
            }
            (_, Some(claim)) => around(
                claim,
                "(if (".into(),
                ") then (assert false; true) else (assert false; false))",
            ),
            _ if self.sight.truth == Some(true) => {
                let after = format!("){} && (assert false; true))", self.instances);
                around(self.sight.span, "((".into(), &after)
            }
            _ => clauses::tripwire(self.sight),
        }
    }
}

pub(super) fn of(questions: Questions<'_>, id: MemberId) -> Vec<Site> {
    let member = questions.program.member(id);
    let tables = questions.resolution.member(id);
    let mut search = Search { questions, tables, id, member, is_clause: false, sites: Vec::new() };
    if let Some(body) = member.expr().filter(|_| questions.is_predicate(id)) {
        search.add(Role::Predicate, body, Some(true), body.span);
        search.expr(body, None);
    }
    // A lemma's dead branch is a proof by contradiction, and a test's is a test.
    let has_code = !member.ghost && (!member.params.is_empty() || !member.is_static());
    if let Some(body) = member.expr().filter(|_| has_code) {
        search.asserting_branches(body);
    }
    if let Some(body) = member.block().filter(|_| has_code) {
        search.after_returns(body);
    }
    search.is_clause = true;
    let mut left_early = Vec::new();
    walk_member(member, |node| match node {
        Node::Clause(Clause { kind: ClauseKind::Invariant, span, .. })
            if left_early.iter().any(|it: &Span| it.covers(*span)) =>
        {
            false
        }
        Node::Clause(Clause { kind: ClauseKind::Invariant, exprs, .. }) => {
            let known = search.sites.len();
            exprs.iter().for_each(|expr| search.expr(expr, None));
            // An invariant that follows from the others does no harm. Wrong bounds are a slip.
            let is_about_bounds = |site: &Site| {
                questions.program.words(site.sight.span).all(|word| !matches!(word, "[" | "("))
            };
            let added = search.sites.split_off(known);
            search.sites.extend(added.into_iter().filter(is_about_bounds));
            false
        }
        Node::Clause(Clause {
            kind: ClauseKind::Requires | ClauseKind::Ensures, exprs, ..
        }) => {
            exprs.iter().for_each(|expr| search.expr(expr, None));
            false
        }
        Node::Stmt(stmt) if has_code => {
            left_early.extend(may_leave_early(questions.program, stmt).then_some(stmt.span));
            branches(stmt).into_iter().for_each(|branch| search.branch(&branch.stmts));
            !matches!(stmt.kind, StmtKind::Assert { .. } | StmtKind::Forall { .. })
        }
        _ => false,
    });
    search.sites
}

/// The invariant of a search often covers the case in which the loop has already been left.
fn may_leave_early(program: &Program, stmt: &Stmt) -> bool {
    matches!(stmt.kind, StmtKind::While { .. } | StmtKind::For(_) | StmtKind::WhileCase { .. })
        && program.words(stmt.span).any(|word| matches!(word, "return" | "break"))
}

fn branches(stmt: &Stmt) -> Vec<&Block> {
    match &stmt.kind {
        StmtKind::If { then, otherwise, .. } => match otherwise.as_ref().map(|(_, it)| &it.kind) {
            Some(StmtKind::Block(otherwise)) => vec![then, otherwise],
            _ => vec![then],
        },
        StmtKind::IfCase { alternatives } => alternatives.iter().map(|it| &it.body).collect(),
        StmtKind::Match { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        StmtKind::While { body, .. } => body.iter().collect(),
        StmtKind::For(each) => each.body.iter().collect(),
        _ => Vec::new(),
    }
}

struct Search<'a> {
    questions: Questions<'a>,
    tables: &'a Tables,
    id: MemberId,
    member: &'a Member,
    /// Whether it is in a clause, and not in the body of a predicate.
    is_clause: bool,
    sites: Vec<Site>,
}

impl Search<'_> {
    /// A literal is what it is on purpose.
    fn add(&mut self, role: Role, expr: &Expr, truth: Option<bool>, scope: Span) {
        let sight = Sight { span: expr.without_parens().span, truth };
        if truth_literal(expr).is_none() {
            let shown = if truth.is_some() && role != Role::Case { sight.span } else { scope };
            let instances = self.questions.instances(self.id, expr).into_iter();
            let instances = instances.map(|fact| format!(" && {fact}")).collect();
            self.sites.push(Site { role, sight, shown, scope, claim: None, instances });
        }
    }

    /// In a clause a case should arise. In a predicate, as one step among several, it should be true.
    fn case(&mut self, body: &Expr, scope: Span) {
        if self.is_boolean(body) {
            self.add(Role::Case, body, (!self.is_clause).then_some(true), scope);
        }
    }

    /// A site that is live just when `claim` is read.
    fn add_range(
        &mut self,
        role: Role,
        expr: &Expr,
        truth: Option<bool>,
        scope: Span,
        claim: &Expr,
    ) {
        let known = self.sites.len();
        self.add(role, expr, truth, scope);
        // In a predicate that is compiled, the bounds of a variable must stay in sight.
        if let Some(site) = self.sites.get_mut(known).filter(|_| self.is_clause) {
            site.claim = Some(claim.span);
        }
    }

    fn assertion(&mut self, condition: &Expr, branch: usize, scope: Span) {
        if !is_meant_unreachable(self.questions.program, scope) {
            let (role, span) = (Role::Assertion { branch }, condition.without_parens().span);
            let sight = Sight { span, truth: None };
            self.sites.push(Site {
                role,
                sight,
                shown: span,
                scope,
                claim: None,
                instances: String::new(),
            });
        }
    }

    /// What follows the last `return` is a branch too.
    fn after_returns(&mut self, body: &Block) {
        let may_return =
            |stmt: &Stmt| self.questions.program.words(stmt.span).any(|it| it == "return");
        if let Some(last) = body.stmts.iter().rposition(may_return) {
            self.branch(&body.stmts[last + 1..]);
        }
    }

    fn branch(&mut self, stmts: &[Stmt]) {
        let assertion = stmts.iter().find_map(|stmt| match &stmt.kind {
            StmtKind::Assert { condition, .. } => Some(condition),
            _ => None,
        });
        // Lemmas and nothing to run: the branch is there to be shown impossible.
        let is_step = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Call { .. } | StmtKind::Calc);
        let is_proof =
            stmts.iter().any(is_step) && stmts.iter().all(|stmt| self.tables.is_ghost_stmt(stmt));
        if let Some(condition) = assertion.filter(|_| !is_proof) {
            let scope = stmts[0].span.to(stmts[stmts.len() - 1].span);
            self.assertion(condition, scope.start, scope);
        }
    }

    /// The branches of a function's body that start with an `assert`.
    fn asserting_branches(&mut self, body: &Expr) {
        let branches = clauses::parts(body).into_iter().flat_map(|part| match &part.kind {
            ExprKind::If { then, otherwise, .. } => vec![&**then, otherwise],
            ExprKind::Match { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            _ => Vec::new(),
        });
        for branch in branches.map(Expr::without_parens) {
            if let ExprKind::WithProof { step, .. } = &branch.kind
                && let ProofStep::Assert(condition) = &**step
            {
                self.assertion(condition, branch.span.start, branch.span);
            }
        }
    }

    fn mentions_null(&self, expr: &Expr) -> bool {
        self.questions.program.words(expr.span).any(|word| word == "null")
    }

    fn is_boolean(&self, expr: &Expr) -> bool {
        *self.tables.ty(expr.id) == Ty::Bool
    }

    /// `under` is the quantifier whose body it is.
    fn expr(&mut self, expr: &Expr, under: Option<Quantifier>) {
        // A theorem is often that one side of it is never true, or always.
        let is_theorem = clauses::is_theorem(self.member);
        match &expr.kind {
            ExprKind::Paren(inner) => return self.expr(inner, under),
            ExprKind::Binary {
                op: op @ (BinaryOp::Implies | BinaryOp::Explies),
                left,
                right,
                ..
            } => {
                let (given, claim) =
                    if *op == BinaryOp::Implies { (left, right) } else { (right, left) };
                match under {
                    _ if truth_literal(claim) == Some(false) => {}
                    // The invariant of a linked structure lists each case of `null`, possible or not.
                    _ if !self.is_clause && self.mentions_null(given) => {}
                    Some(kind @ Quantifier::Forall) => {
                        self.add_range(Role::Range(kind), given, Some(true), expr.span, claim);
                    }
                    _ => self.add(Role::Antecedent, given, Some(true), expr.span),
                }
            }
            ExprKind::Binary { op: BinaryOp::Or, .. } if !is_theorem => {
                return self.alternatives(expr);
            }
            ExprKind::Binary { op: BinaryOp::Iff | BinaryOp::Eq, left, right, .. }
                if !is_theorem && self.is_boolean(left) =>
            {
                let (tables, id, member) = (self.tables, self.id, self.member);
                let is_result = |side| clauses::mentions_result(tables, id, member, side);
                for (side, other) in [(left, right), (right, left)] {
                    if is_result(other) && !is_result(side) {
                        self.both_ways(Role::Side, side, [side.span; 2]);
                    }
                }
            }
            ExprKind::If { guard, then, otherwise } => match &**guard {
                Guard::Expr(condition) if self.is_clause => {
                    self.both_ways(Role::Condition, condition, [then.span, otherwise.span]);
                }
                _ if self.is_clause => {}
                _ => [then, otherwise].into_iter().for_each(|it| self.case(it, it.span)),
            },
            ExprKind::Match { cases, .. } => {
                // A `case _` may be there only because Dafny wants every case covered.
                let is_named =
                    |case: &&Case<Expr>| self.questions.program.text(case.pattern.span) != "_";
                for case in cases.iter().filter(is_named) {
                    self.case(&case.body, case.span);
                }
            }
            ExprKind::Quantifier { kind, binders, body } => {
                self.quantifier(expr, *kind, binders, body);
                return self.expr(body, Some(*kind));
            }
            ExprKind::SetComprehension { binders, .. }
            | ExprKind::MapComprehension { binders, .. }
                if !is_theorem =>
            {
                for range in binders.iter().filter_map(|binder| binder.range.as_ref()) {
                    self.add(Role::Collected, range, Some(true), expr.span);
                }
            }
            ExprKind::Lambda { .. } | ExprKind::WithProof { .. } => return,
            _ => {}
        }
        for child in Node::Expr(expr).children() {
            if let Node::Expr(child) = child {
                self.expr(child, None);
            }
        }
    }

    fn both_ways(&mut self, role: Role, condition: &Expr, [when_true, when_false]: [Span; 2]) {
        self.add(role, condition, Some(true), when_true);
        self.add(role, condition, Some(false), when_false);
    }

    fn alternatives(&mut self, expr: &Expr) {
        for alternative in operands(expr, BinaryOp::Or) {
            // `a == null` is a habit from the time when every reference could be null.
            // In a clause, `… || Empty()` is a precaution. In a predicate, a call may be a step.
            let is_precaution = self.is_clause && matches!(alternative.kind, ExprKind::Call { .. });
            if !self.mentions_null(alternative) && !is_precaution {
                let role = Role::Alternative { of: expr.span };
                self.add(role, alternative, Some(true), alternative.span);
            }
            self.expr(alternative, None);
        }
    }

    fn quantifier(&mut self, expr: &Expr, kind: Quantifier, binders: &[Binder], body: &Expr) {
        let is_limited = |binder: &Binder| {
            binder.domain.is_some()
                || binder.range.is_some()
                || self.questions.may_be_empty(self.tables.ty(binder.var.id))
        };
        if binders.iter().any(is_limited) {
            self.add_range(Role::Quantified, body, None, expr.span, body);
        }
        let is_bound = |side: &Expr| {
            clauses::variable(self.tables, side)
                .is_some_and(|var| binders.iter().any(|it| it.var.id == var))
        };
        let is_limit = |part: &&Expr| match &part.kind {
            ExprKind::Chain { operands, .. } => operands.iter().any(is_bound),
            ExprKind::Binary { op, left, right, .. } => {
                *op != BinaryOp::Eq && (is_bound(left) || is_bound(right))
            }
            _ => false,
        };
        let mut rest = body.without_parens();
        while let (Quantifier::Exists, ExprKind::Binary { op: BinaryOp::And, left, .. }) =
            (kind, &rest.kind)
        {
            if operands(left, BinaryOp::And).iter().all(is_limit) {
                return self.add(Role::Range(kind), left, Some(true), expr.span);
            }
            rest = left.without_parens();
        }
    }
}
