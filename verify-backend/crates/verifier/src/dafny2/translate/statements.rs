//! Statements that Dafny 2.3 lacks or reads differently.

use super::Problem;
use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_syntax::visit::Node;
use mutator_types::Target;

impl<'a> Writer<'a> {
    /// Whether it was written here.
    pub fn statement(&mut self, stmt: &'a Stmt) -> bool {
        let at = stmt.span.start;
        match &stmt.kind {
            StmtKind::For(_) | StmtKind::While { .. } | StmtKind::WhileCase { .. } => {
                self.repeat(stmt, &[])
            }
            StmtKind::Labeled { labels, stmt: inner } if is_loop(inner) => {
                self.tokens(Span::new(at, inner.span.start));
                self.repeat(inner, labels);
            }
            StmtKind::Jump { kind: JumpKind::Continue, label, depth } => {
                self.continue_loop(at, label.as_ref(), *depth)
            }
            StmtKind::Match { scrutinee, cases } => {
                return self.match_statement(at, scrutinee, cases);
            }
            StmtKind::VarDecl { .. }
            | StmtKind::Assign { .. }
            | StmtKind::Return(_)
            | StmtKind::Yield(_) => self.assignment(stmt),
            StmtKind::VarPattern { ghost: false, value, .. } if self.is_ghost(value.id) => {
                self.put(at, "ghost");
                return false;
            }
            StmtKind::Forall { binders, .. } => {
                return self.with_binders(Node::Stmt(stmt), binders);
            }
            // The verifier takes it for granted; only the compiled program checks it.
            StmtKind::Expect { condition, .. } => self.enclose("assume ", condition, ";"),
            StmtKind::Calc => {
                self.refuse_moved_uses(stmt.span);
                return false;
            }
            StmtKind::Reveal => self.reveal(stmt.span),
            StmtKind::Print(_) => {
                self.scope.in_print = true;
                self.part(Node::Stmt(stmt), stmt.span);
                self.scope.in_print = false;
            }
            StmtKind::Opaque { .. } => self.gap(at, "opaque blocks"),
            StmtKind::Call { proof: Some(_), .. } => self.gap(at, "`by` after a call"),
            _ => return false,
        }
        true
    }

    pub fn is_ghost(&self, node: NodeId) -> bool {
        self.scope.tables.is_some_and(|tables| tables.is_ghost(node))
    }

    pub fn target(&self, node: NodeId) -> Option<Target> {
        self.scope.tables?.target(node)
    }

    fn assignment(&mut self, stmt: &'a Stmt) {
        let assignment = match &stmt.kind {
            StmtKind::VarDecl { init, .. } => init.as_ref(),
            StmtKind::Assign { targets, assignment } => {
                targets.iter().for_each(|target| self.require_mutable(target));
                Some(assignment)
            }
            _ => None,
        };
        if let Some(assignment @ Assignment { op: AssignOp::OrFail, .. }) = assignment {
            return self.or_fail_statement(stmt, assignment);
        }
        self.declare_fillers(stmt);
        // Dafny 2.3 infers `ghost` only for `:=`.
        if let StmtKind::VarDecl {
            ghost: false,
            vars,
            init: Some(Assignment { op: AssignOp::SuchThat, .. }),
        } = &stmt.kind
            && vars.iter().all(|var| self.is_ghost(var.id))
        {
            self.put(stmt.span.start, "ghost");
        }
        self.part(Node::Stmt(stmt), stmt.span);
        self.count_havoc_as_assignment(stmt);
    }

    fn require_mutable(&mut self, target: &Expr) {
        if let Some(Target::Local(var)) = self.target(target.id)
            && self.scope.immutable.contains(&var)
        {
            self.errors.push(Problem::new(
                target.span.start,
                "LHS of assignment must denote a mutable variable",
            ));
        }
    }

    /// Dafny 2.3 wants `()` after a function, and refuses one that is not opaque.
    pub fn reveal(&mut self, span: Span) {
        let [keyword, tokens @ .., _] = self.program.tokens_in(span) else {
            return self.tokens(span);
        };
        let source = &self.program.files[0].text;
        if keyword.text(source) != "reveal" || tokens.iter().any(|token| token.text(source) == "*")
        {
            return self.gap(span.start, "`hide` or `reveal *`");
        }
        for item in tokens.split(|token| token.text(source) == ",") {
            let Some(path) = item.split(|token| token.text(source) == "(").next() else { continue };
            let (Some(first), Some(last)) = (path.first(), path.last()) else { continue };
            let namesakes = || {
                self.program
                    .members
                    .iter()
                    .filter(|member| member.is_function() && member.name.text == last.text(source))
            };
            let is_function = namesakes().next().is_some();
            if !is_function || namesakes().any(is_opaque) {
                self.put(span.start, "reveal");
                self.tokens(first.span.to(last.span));
                self.put(
                    last.span.start,
                    if is_function || path.len() < item.len() { "();" } else { ";" },
                );
            }
        }
    }
}

fn is_opaque(member: &Member) -> bool {
    member.modifier("opaque").is_some()
        || member.attributes.iter().any(|attribute| attribute.name.eq_ignore_ascii_case("opaque"))
}

pub fn is_loop(stmt: &Stmt) -> bool {
    matches!(stmt.kind, StmtKind::For(_) | StmtKind::While { .. } | StmtKind::WhileCase { .. })
}
