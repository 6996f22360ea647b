//! Runs the changed statements on shadow variables, then the original ones, and compares.
//! This sees through `if x > max { max := x; }` against `>=`, where the guards do differ.

use super::Change;
use mutator_model::{Edit, apply_edits};
use mutator_syntax::ast::*;
use mutator_syntax::tokenize;
use mutator_syntax::visit::{Node, walk};
use std::collections::BTreeSet;

pub(super) fn same_effect(change: Change<'_>, body: &Block) -> Option<Vec<Edit>> {
    let run = straight_run(change, &body.stmts)?;
    let span = run.first()?.span.to(run.last()?.span);
    let mutated = change.mutated(span)?;
    let mutant = mutator_syntax::parse(&format!("method M() {{ {mutated}\n}}"));
    let mut written = BTreeSet::new();
    let mut both = run.iter().chain(&mutant.members.first()?.block()?.stmts);
    both.try_for_each(|stmt| add_written(change, stmt, &mut written))?;
    // A variable that is declared inside the statements ends with them.
    let written: Vec<&str> =
        written.into_iter().filter(|name| is_local_before(change, name, span.start)).collect();
    if written.is_empty() {
        return None;
    }
    let declare = |name: &&str| {
        let has_value = is_assigned_before(body, name, span.start);
        format!(
            "var {}{}; ",
            shadow(name),
            if has_value { format!(" := {name}") } else { String::new() }
        )
    };
    let declarations: String = written.iter().map(declare).collect();
    let shadowed = shadowed(&mutated, &written)?;
    let equal: Vec<_> = written.iter().map(|name| format!("{name} == {}", shadow(name))).collect();
    Some(vec![
        Edit::insert(span.start, format!("{declarations}{{ {shadowed}\n}} ")),
        Edit::insert(span.end, format!(" assert {};", equal.join(" && "))),
    ])
}

fn shadow(name: &str) -> String {
    format!("{name}_mutant")
}

fn shadowed(text: &str, names: &[&str]) -> Option<String> {
    let tokens = tokenize(text);
    let is_variable = |&at: &usize| {
        names.contains(&tokens[at].text(text)) && (at == 0 || tokens[at - 1].text(text) != ".")
    };
    let rename = |at: usize| Edit::replace(tokens[at].span, shadow(tokens[at].text(text)));
    apply_edits(text, &(0..tokens.len()).filter(is_variable).map(rename).collect::<Vec<_>>()).ok()
}

/// The outermost statements around the edits that only compute with local variables, and
/// those of the same kind after them, where a difference may yet be overwritten.
fn straight_run<'a>(change: Change<'a>, stmts: &'a [Stmt]) -> Option<&'a [Stmt]> {
    let start = change.edits.iter().map(|edit| edit.start).min()?;
    let first = stmts.iter().position(|stmt| start < stmt.span.end)?;
    let is_straight = |stmt: &&Stmt| {
        let declares = matches!(stmt.kind, StmtKind::VarDecl { .. } | StmtKind::VarPattern { .. });
        !declares && add_written(change, stmt, &mut BTreeSet::new()).is_some()
    };
    let run = &stmts[first..first + stmts[first..].iter().take_while(is_straight).count()];
    if run.last().is_some_and(|last| change.lies_in(run[0].span.to(last.span))) {
        return Some(run);
    }
    blocks(&stmts[first])
        .into_iter()
        .find(|block| change.lies_in(block.span))
        .and_then(|block| straight_run(change, &block.stmts))
}

fn blocks(stmt: &Stmt) -> Vec<&Block> {
    match &stmt.kind {
        StmtKind::Block(block) => vec![block],
        StmtKind::If { then, otherwise, .. } => [then]
            .into_iter()
            .chain(otherwise.iter().flat_map(|(_, branch)| blocks(branch)))
            .collect(),
        StmtKind::While { body, .. } => body.iter().collect(),
        StmtKind::For(each) => each.body.iter().collect(),
        StmtKind::Match { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        StmtKind::Labeled { stmt, .. } => blocks(stmt),
        _ => Vec::new(),
    }
}

/// Adds the names that a statement assigns. `None` if it can do anything else: loop, jump,
/// choose, call a method or write to the heap. Names decide, as the statement may be a mutant's.
fn add_written<'a>(
    change: Change<'_>,
    stmt: &'a Stmt,
    written: &mut BTreeSet<&'a str>,
) -> Option<()> {
    let is_pure = |value: &Expr| match &value.kind {
        ExprKind::Wildcard | ExprKind::NewObject { .. } | ExprKind::NewArray { .. } => false,
        ExprKind::Call { callee, .. } => match &callee.kind {
            ExprKind::Name { name, .. } | ExprKind::Member { name, .. } => !change
                .program
                .members
                .iter()
                .any(|it| it.name.text == name.text && it.is_method_like() && !it.ghost),
            _ => true,
        },
        _ => true,
    };
    let computes = |it: &Assignment| it.op == AssignOp::Becomes && it.values.iter().all(is_pure);
    match &stmt.kind {
        StmtKind::Assign { targets, assignment } if computes(assignment) => {
            for target in targets {
                written.insert(
                    target.as_name().filter(|name| is_local_before(change, name, usize::MAX))?,
                );
            }
        }
        StmtKind::VarDecl { init: Some(init), .. } if computes(init) => {}
        StmtKind::Call { call: value, .. } | StmtKind::If { guard: Guard::Expr(value), .. }
            if is_pure(value) => {}
        StmtKind::Block(_) | StmtKind::Match { .. } | StmtKind::Print(_) => {}
        StmtKind::Assert { .. } | StmtKind::Calc | StmtKind::Reveal => return Some(()),
        _ => return None,
    }
    Node::Stmt(stmt).children().into_iter().try_for_each(|child| match child {
        Node::Stmt(inner) => add_written(change, inner, written),
        _ => Some(()),
    })
}

/// Whether a result, or a local declared before `offset`, has this name, and no field has.
fn is_local_before(change: Change<'_>, name: &str, offset: usize) -> bool {
    let mut is_declared = change.member.results.iter().any(|var| var.name.text == name);
    mutator_syntax::visit::walk_member(change.member, |node| {
        if let Node::Stmt(Stmt { kind: StmtKind::VarDecl { vars, .. }, span }) = node {
            is_declared |= span.start < offset && vars.iter().any(|var| var.name.text == name);
        } else if let Node::Stmt(Stmt { kind: StmtKind::VarPattern { pattern, .. }, span }) = node {
            is_declared |=
                span.start < offset && change.program.words(pattern.span).any(|word| word == name);
        }
        matches!(node, Node::Stmt(_))
    });
    is_declared
        && !change
            .program
            .members
            .iter()
            .any(|it| it.kind == MemberKind::Field && it.name.text == name)
}

/// A guess: a wrong one only makes the proof fail.
fn is_assigned_before(body: &Block, name: &str, offset: usize) -> bool {
    let mut is_assigned = false;
    for stmt in &body.stmts {
        walk(Node::Stmt(stmt), &mut |node| {
            let Node::Stmt(Stmt { kind, span }) = node else { return false };
            is_assigned |= span.end <= offset
                && match kind {
                    StmtKind::VarDecl { vars, init, .. } => {
                        init.is_some() && vars.iter().any(|var| var.name.text == name)
                    }
                    StmtKind::Assign { targets, .. } => {
                        targets.iter().any(|target| target.as_name() == Some(name))
                    }
                    _ => false,
                };
            true
        });
    }
    is_assigned
}
