//! `for` as `while`, and `continue` as a `break` out of the loop's body.

use super::Problem;
use super::writer::{Loop, Writer};
use mutator_syntax::ast::*;
use mutator_syntax::visit::Node;
use mutator_types::Ty;

impl<'a> Writer<'a> {
    pub fn repeat(&mut self, stmt: &'a Stmt, labels: &'a [Name]) {
        let continues = self.program.words(stmt.span).any(|word| word == "continue");
        let body_label = continues.then(|| self.fresh("continue"));
        self.scope.loops.push(Loop { labels, body_label });
        let node = Node::Stmt(stmt);
        match &stmt.kind {
            StmtKind::For(each) => self.for_loop(stmt.span.start, each),
            StmtKind::While { guard, clauses, body: Some(body) } => {
                self.part(node, Span::new(stmt.span.start, body.span.start));
                if self.needs_guess(guard, clauses) {
                    self.guess_decreases(stmt.span.start, guard);
                }
                self.loop_body(body);
            }
            StmtKind::WhileCase { alternatives, .. } if continues => {
                let mut done = stmt.span.start;
                for Alternative { body, .. } in
                    alternatives.iter().filter(|case| !case.body.stmts.is_empty())
                {
                    self.part(node, Span::new(done, body.span.start));
                    self.loop_body(body);
                    done = body.span.end;
                }
                self.part(node, Span::new(done, stmt.span.end));
            }
            _ => self.part(node, stmt.span),
        }
        self.scope.loops.pop();
    }

    fn loop_body(&mut self, body: &'a Block) {
        let label = self.scope.loops.last().and_then(|innermost| innermost.body_label.as_ref());
        self.put(body.span.start, label.map_or("{".into(), |label| format!("{{ label {label}:")));
        self.put(body.span.start, "{");
        self.block(body);
        self.put(body.span.start, "} }");
    }

    pub fn continue_loop(&mut self, at: usize, label: Option<&Name>, depth: usize) {
        let mut outwards = self.scope.loops.iter().rev();
        let target = match label {
            Some(label) => {
                outwards.find(|each| each.labels.iter().any(|own| own.text == label.text))
            }
            None => outwards.nth(depth.saturating_sub(1)),
        };
        match target.and_then(|each| each.body_label.clone()) {
            Some(label) => self.put(at, format!("break {label};")),
            None => self.errors.push(Problem::new(
                at,
                "a continue statement must name or lie in an enclosing loop",
            )),
        }
    }

    /// Both bounds are evaluated once, before the index is in scope. Going down, the index is
    /// lowered before the body.
    fn for_loop(&mut self, at: usize, each: &'a ForLoop) {
        let Some(body) = &each.body else { return self.gap(at, "`for` without a body") };
        let (start, end) = (self.fresh("start"), self.fresh("end"));
        let index = if each.var.name.text == "_" {
            self.fresh("index")
        } else {
            self.name(&each.var.name).into_owned()
        };
        let is_bounded = each.end.kind != ExprKind::Wildcard;
        let (low, high) = if each.upward { (&start, &end) } else { (&end, &start) };

        self.put(at, "{");
        self.declare_as_index(&start, each, each.start.span.start);
        self.enclose("", &each.start, ";");
        if is_bounded {
            self.declare_as_index(&end, each, each.end.span.start);
            self.enclose("", &each.end, ";");
            self.check(
                each.start.span.start,
                &format!("{low} <= {high}"),
                "lower bound must not exceed upper bound",
            );
        }
        self.declare_as_index(&index, each, each.var.span.start);
        self.put(
            at,
            match (is_bounded, each.upward) {
                (true, _) => {
                    format!("{start}; while {index} != {end} invariant {low} <= {index} <= {high}")
                }
                (false, true) => format!("{start}; while true invariant {start} <= {index}"),
                (false, false) => format!("{start}; while true invariant {index} <= {start}"),
            },
        );
        each.clauses.iter().for_each(|clause| self.node(Node::Clause(clause)));
        if is_bounded && !each.clauses.iter().any(|clause| clause.kind == ClauseKind::Decreases) {
            self.put(
                at,
                if each.upward {
                    format!("decreases {end} - {index}")
                } else {
                    format!("decreases {index} - {end}")
                },
            );
        }

        self.scope.immutable.push(each.var.id);
        self.put(at, if each.upward { "{".into() } else { format!("{{ {index} := {index} - 1;") });
        self.loop_body(body);
        self.put(
            at,
            if each.upward { format!("{index} := {index} + 1; }} }}") } else { "} }".into() },
        );
    }

    /// `var name: T :=`. Dafny 2.3 would take `nat` from one bound, where the other may be negative.
    fn declare_as_index(&mut self, name: &str, each: &'a ForLoop, at: usize) {
        let is_ghost = self.is_ghost(each.start.id) || self.is_ghost(each.end.id);
        self.put(at, format!("{}var {name}", if is_ghost { "ghost " } else { "" }));
        let inferred =
            self.scope.tables.map(|tables| self.resolution.widen(tables.ty(each.var.id)));
        match (&each.var.ty, inferred) {
            (Some(ty), _) => {
                self.put(at, ":");
                self.tokens(ty.span);
            }
            (None, Some(Ty::Int | Ty::Nat)) => self.put(at, ": int"),
            _ => {}
        }
        self.put(at, ":=");
    }
}
