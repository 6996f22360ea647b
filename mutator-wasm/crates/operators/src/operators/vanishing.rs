//! What has to go with a deleted variable.

use crate::code::{Code, Parent, StmtSite};
use crate::layout::remove;
use crate::prune::{Cut, Side, drop_items, drop_operand, outermost};
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{
    AssignOp, Assignment, Expr, ExprKind, MemberId, NodeId, Stmt, StmtKind, Var,
};
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::Target;
use std::collections::{BTreeSet, HashMap, HashSet};

/// Where a member uses each variable and constant.
pub(super) struct Uses<'a> {
    /// Indices into [`Code::exprs`].
    sites: HashMap<Target, Vec<usize>>,
    /// Those that a specification or ghost code mentions.
    pinned: HashSet<Target>,
    /// The words of `calc` statements and other text that has no tree.
    unread: HashSet<&'a str>,
    /// The statement that declares each local, as an index into [`Code::stmts`].
    declarations: HashMap<NodeId, usize>,
    /// Bounds the work on one member, where each variable may take all later ones with it.
    budget: std::cell::Cell<usize>,
}

const STEPS_PER_NODE: usize = 200;

impl<'a> Uses<'a> {
    pub fn of(code: &Code<'a>) -> Self {
        let mut uses = Self {
            sites: HashMap::new(),
            pinned: HashSet::new(),
            unread: HashSet::new(),
            declarations: HashMap::new(),
            budget: (STEPS_PER_NODE * code.member.node_count).into(),
        };
        let variable = |expr: &Expr| {
            code.tables
                .target(expr.id)
                .filter(|_| code.local(expr.id).is_some() || code.stored(expr).is_some())
        };
        let mut is_site = vec![false; code.member.node_count];
        for (index, site) in code.exprs.iter().enumerate() {
            is_site[site.expr.id.index()] =
                !code.context.selection.comments.skips(code.program, site.expr.span.start);
            variable(site.expr)
                .into_iter()
                .for_each(|target| uses.sites.entry(target).or_default().push(index));
        }
        for (index, site) in code.stmts.iter().enumerate() {
            if let StmtKind::VarDecl { vars, .. } = &site.stmt.kind {
                uses.declarations.extend(vars.iter().map(|var| (var.id, index)));
            }
        }
        walk_member(code.member, |node| {
            uses.unread
                .extend(unread_span(node).into_iter().flat_map(|span| code.program.words(span)));
            if let Node::Expr(expr) = node
                && !is_site[expr.id.index()]
            {
                uses.pinned.extend(variable(expr));
            }
            true
        });
        uses
    }

    /// The fields and constants that the code uses.
    pub fn members(&self) -> impl Iterator<Item = MemberId> {
        let targets: HashSet<&Target> = self.sites.keys().chain(&self.pinned).collect();
        targets
            .into_iter()
            .filter_map(|target| if let Target::Member(id) = target { Some(*id) } else { None })
    }
}

fn unread_span(node: Node<'_>) -> Option<Span> {
    match node {
        Node::Stmt(Stmt { kind: StmtKind::Calc | StmtKind::Reveal | StmtKind::Other, span })
        | Node::Expr(
            Expr { kind: ExprKind::Other, span, .. }
            | Expr { kind: ExprKind::WithProof { step_span: span, .. }, .. },
        ) => Some(*span),
        Node::Stmt(Stmt { kind: StmtKind::Assert { attributes, .. }, .. }) => {
            Some(attributes.first()?.span.to(attributes.last()?.span))
        }
        _ => None,
    }
}

/// The deletion of one variable, as it spreads.
pub(super) struct Vanishing<'u, 'a> {
    code: &'u Code<'a>,
    uses: &'u Uses<'a>,
    /// Expressions and variables.
    gone: HashSet<NodeId>,
    waiting: Vec<Target>,
    /// The expressions and statements that lose a part.
    holed: BTreeSet<usize>,
    holed_stmts: BTreeSet<usize>,
}

impl<'u, 'a> Vanishing<'u, 'a> {
    pub fn new(code: &'u Code<'a>, uses: &'u Uses<'a>) -> Self {
        Self {
            code,
            uses,
            gone: HashSet::new(),
            waiting: Vec::new(),
            holed: BTreeSet::new(),
            holed_stmts: BTreeSet::new(),
        }
    }

    /// `None` if a specification needs something that would go, or a type would change.
    pub fn without(mut self, first: Target) -> Option<Vec<Edit>> {
        match first {
            Target::Local(var) => self.delete_variable(var)?,
            _ => self.waiting.push(first),
        }
        while let Some(target) = self.waiting.pop() {
            if self.uses.pinned.contains(&target) {
                return None;
            }
            for &site in self.uses.sites.get(&target).into_iter().flatten() {
                self.vanish(site)?;
            }
        }
        crate::prune::apply(self.code, self.cuts()?)
    }

    fn delete_variable(&mut self, var: NodeId) -> Option<()> {
        if self.gone.insert(var) {
            self.code
                .variable(var)
                .filter(|var| !self.uses.unread.contains(var.name.text.as_str()))?;
            self.waiting.push(Target::Local(var));
            self.hole_statement(*self.uses.declarations.get(&var)?)?;
        }
        Some(())
    }

    fn vanish(&mut self, index: usize) -> Option<()> {
        self.uses.budget.set(self.uses.budget.get().checked_sub(1)?);
        let site = &self.code.exprs[index];
        if !self.gone.insert(site.expr.id) {
            return Some(());
        }
        match site.parent {
            Parent::Member => None,
            Parent::Stmt(stmt) => self.hole_statement(stmt),
            Parent::Expr(parent) => {
                self.holed.insert(parent);
                match &self.code.exprs[parent].expr.kind {
                    ExprKind::Binary { left, right, .. }
                        if !(self.is_gone(left) && self.is_gone(right)) =>
                    {
                        Some(())
                    }
                    ExprKind::Display { .. } => Some(()),
                    _ => self.vanish(parent),
                }
            }
        }
    }

    /// A variable that loses its first value is deleted in turn.
    fn hole_statement(&mut self, index: usize) -> Option<()> {
        self.holed_stmts.insert(index);
        let lost: Vec<NodeId> = match &self.code.stmts[index].stmt.kind {
            StmtKind::VarDecl { vars, init: Some(init), .. } => {
                let goes = |&(at, _): &(usize, &Var)| {
                    !is_pairwise(vars.len(), init) || self.is_gone(&init.values[at])
                };
                vars.iter().enumerate().filter(goes).map(|(_, var)| var.id).collect()
            }
            StmtKind::VarPattern { .. } => return None,
            _ => Vec::new(),
        };
        lost.into_iter().try_for_each(|var| self.delete_variable(var))
    }

    fn is_gone(&self, expr: &Expr) -> bool {
        self.gone.contains(&expr.id)
    }

    fn cuts(&self) -> Option<Vec<Cut>> {
        let (mut cuts, mut impossible) = (Vec::new(), Vec::new());
        for site in self.holed_stmts.iter().map(|&index| &self.code.stmts[index]) {
            match self.statement_edits(site) {
                Some(edits) => cuts.extend(edits.into_iter().map(Cut::plain)),
                None => impossible.push(site.stmt.span),
            }
        }
        for expr in self
            .holed
            .iter()
            .map(|&index| self.code.exprs[index].expr)
            .filter(|it| !self.is_gone(it))
        {
            match &expr.kind {
                ExprKind::Display { elements, .. } => {
                    let edits = drop_items(&spans(elements), |at| self.is_gone(&elements[at]));
                    let doubtful = !elements
                        .iter()
                        .any(|it| !self.is_gone(it) && self.code.is_typed_alone(it));
                    // An emptied display must find its element type elsewhere.
                    if doubtful && !self.code.can_lose_all(&spans(elements), true) {
                        impossible.push(expr.span);
                    }
                    cuts.extend(edits.into_iter().map(|edit| Cut { edit, doubtful }));
                }
                ExprKind::Binary { left, .. } => {
                    match drop_operand(
                        self.code,
                        expr,
                        if self.is_gone(left) { Side::Left } else { Side::Right },
                    ) {
                        Some(cut) => cuts.push(cut),
                        None => impossible.push(expr.span),
                    }
                }
                _ => {}
            }
        }
        let cuts = outermost(cuts);
        let is_removed = |span: &Span| {
            let after = cuts.partition_point(|cut| cut.edit.start <= span.start);
            after > 0 && cuts[after - 1].edit.span().covers(*span)
        };
        impossible.iter().all(is_removed).then_some(cuts)
    }

    fn statement_edits(&self, site: &StmtSite<'a>) -> Option<Vec<Edit>> {
        let left_side = |exprs: &[Expr]| exprs.iter().map(|it| (it.id, it.span)).collect();
        let (left, right): (Vec<(NodeId, Span)>, &[Expr]) = match &site.stmt.kind {
            StmtKind::VarDecl { vars, init, .. }
                if init.as_ref().is_none_or(|init| is_pairwise(vars.len(), init)) =>
            {
                (
                    vars.iter().map(|var| (var.id, var.span)).collect(),
                    init.as_ref().map_or(&[], |init| &init.values),
                )
            }
            StmtKind::Assign { targets, assignment } if is_pairwise(targets.len(), assignment) => {
                (left_side(targets), &assignment.values)
            }
            StmtKind::Print(values) => (left_side(values), &[]),
            _ => (Vec::new(), &[]),
        };
        let goes = |at: usize| {
            self.gone.contains(&left[at].0) || right.get(at).is_some_and(|it| self.is_gone(it))
        };
        if (0..left.len()).all(goes) {
            return Some(vec![remove(self.code.program, self.code.extent(site)?)]);
        }
        let left_spans: Vec<Span> = left.iter().map(|&(_, span)| span).collect();
        Some([drop_items(&left_spans, goes), drop_items(&spans(right), goes)].concat())
    }
}

fn is_pairwise(receivers: usize, assignment: &Assignment) -> bool {
    assignment.op == AssignOp::Becomes && assignment.values.len() == receivers
}

fn spans(exprs: &[Expr]) -> Vec<Span> {
    exprs.iter().map(|expr| expr.span).collect()
}
