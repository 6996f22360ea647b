//! `match` as a chain of `if`, wherever it is more than one flat case for each constructor.
//!
//! Dafny 2.3 has no wildcard, literal or disjunctive cases, and does not try nested ones in order.

use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_syntax::visit::{Node, walk};
use mutator_types::Target;
use std::collections::HashSet;

impl<'a> Writer<'a> {
    /// Whether it was written here.
    pub fn match_statement(
        &mut self,
        at: usize,
        scrutinee: &'a Expr,
        cases: &'a [Case<Block>],
    ) -> bool {
        if self.is_flat(cases) && !cases.iter().any(|case| self.assigns_its_variables(case)) {
            return false;
        }
        let value = self.fresh("value");
        let declare = if self.is_ghost(scrutinee.id) { "ghost var" } else { "var" };
        self.enclose(format!("{{ {declare} {value} := "), scrutinee, ";");
        for case in cases {
            self.put(case.span.start, "if");
            self.test(&case.pattern, &value);
            self.put(case.span.start, "{");
            self.bind(declare, &case.pattern, &value);
            self.put(case.span.start, "{");
            self.block(&case.body);
            self.put(case.span.start, "} } else");
        }
        self.put(at, "{");
        self.check(at, "false", "missing case in match statement");
        self.put(at, "} }");
        true
    }

    pub fn match_expression(
        &mut self,
        at: usize,
        scrutinee: &'a Expr,
        cases: &'a [Case<Expr>],
    ) -> bool {
        if self.is_flat(cases) {
            return false;
        }
        let value = self.fresh("value");
        self.enclose(format!("(var {value} := "), scrutinee, ";");
        for (index, case) in cases.iter().enumerate() {
            let is_last = index + 1 == cases.len();
            self.put(
                at,
                if is_last {
                    "(assert {:error \"missing case in match expression\"}"
                } else {
                    "if"
                },
            );
            self.test(&case.pattern, &value);
            self.put(at, if is_last { ";" } else { "then (" });
            self.bind("var", &case.pattern, &value);
            self.enclose("", &case.body, if is_last { "))" } else { ") else" });
        }
        true
    }

    fn is_flat<Body>(&self, cases: &[Case<Body>]) -> bool {
        let mut seen = HashSet::new();
        let is_variable = |pattern: &Pattern| matches!(&pattern.kind, PatternKind::Name(var) if self.target(var.id).is_none());
        cases.iter().all(|case| match &case.pattern.kind {
            PatternKind::Name(var) => self.names_constructor(var) && seen.insert(&var.name.text),
            PatternKind::Constructor { name, args } => {
                args.iter().all(is_variable) && seen.insert(&name.text)
            }
            _ => false,
        })
    }

    /// Dafny 4 allows that in a statement, and Dafny 2.3 does not.
    fn assigns_its_variables(&self, case: &Case<Block>) -> bool {
        let PatternKind::Constructor { args, .. } = &case.pattern.kind else { return false };
        let is_bound = |target: &Expr| {
            let is_it = |arg: &Pattern| matches!(&arg.kind, PatternKind::Name(var) if self.target(target.id) == Some(Target::Local(var.id)));
            args.iter().any(is_it)
        };
        let mut assigns = false;
        for stmt in &case.body.stmts {
            walk(Node::Stmt(stmt), &mut |node| {
                if let Node::Stmt(Stmt { kind: StmtKind::Assign { targets, .. }, .. }) = node {
                    assigns |= targets.iter().any(is_bound);
                }
                matches!(node, Node::Stmt(_))
            });
        }
        assigns
    }

    fn names_constructor(&self, var: &Var) -> bool {
        matches!(self.target(var.id), Some(Target::Constructor(_)))
    }

    /// Whether the pattern matches the variable, as one operand.
    fn test(&mut self, pattern: &'a Pattern, value: &str) {
        let at = pattern.span.start;
        match &pattern.kind {
            PatternKind::Name(var) if self.names_constructor(var) => {
                self.put(at, format!("{value}.{}?", self.name(&var.name)))
            }
            PatternKind::Name(var) if self.target(var.id).is_some() => {
                self.put(at, format!("({value} == {})", self.name(&var.name)))
            }
            PatternKind::Name(_) => self.put(at, "true"),
            PatternKind::Literal(literal) => self.enclose(format!("({value} == "), literal, ")"),
            PatternKind::Or(alternatives) => {
                self.put(at, "(false");
                for alternative in alternatives {
                    self.put(at, "||");
                    self.test(alternative, value);
                }
                self.put(at, ")");
            }
            PatternKind::Constructor { name, args } => {
                let name = self.name(name);
                self.put(at, format!("({value}.{name}?"));
                self.test_parts(at, &name, args, value);
            }
            PatternKind::Tuple(parts) => {
                self.put(at, "(true");
                self.test_parts(at, "", parts, value);
            }
        }
    }

    /// Fields may have no names, so a `var` takes the value apart.
    fn test_parts(&mut self, at: usize, constructor: &str, parts: &'a [Pattern], value: &str) {
        let matches_all = |part: &Pattern| matches!(&part.kind, PatternKind::Name(var) if self.target(var.id).is_none());
        if !parts.iter().all(matches_all) {
            let names: Vec<String> = parts.iter().map(|_| self.fresh("part")).collect();
            self.put(at, format!("&& var {constructor}({}) := {value}; true", names.join(", ")));
            for (part, name) in parts.iter().zip(&names) {
                self.put(at, "&&");
                self.test(part, name);
            }
        }
        self.put(at, ")");
    }

    fn bind(&mut self, declare: &str, pattern: &'a Pattern, value: &str) {
        if self.binds(pattern) {
            self.put(pattern.span.start, declare);
            self.variables_of(pattern);
            self.put(pattern.span.start, format!(":= {value};"));
        }
    }

    fn binds(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Name(var) => var.name.text != "_" && self.target(var.id).is_none(),
            PatternKind::Constructor { args: parts, .. } | PatternKind::Tuple(parts) => {
                parts.iter().any(|part| self.binds(part))
            }
            PatternKind::Literal(_) | PatternKind::Or(_) => false,
        }
    }

    /// The pattern with `_` for each part that binds nothing.
    fn variables_of(&mut self, pattern: &'a Pattern) {
        let at = pattern.span.start;
        let (constructor, parts) = match &pattern.kind {
            _ if !self.binds(pattern) => return self.put(at, "_"),
            PatternKind::Constructor { name, args } => (self.name(name), args),
            PatternKind::Tuple(parts) => ("".into(), parts),
            PatternKind::Name(var) => {
                return self.tokens(var.span);
            }
            PatternKind::Literal(_) | PatternKind::Or(_) => return,
        };
        for (index, part) in parts.iter().enumerate() {
            self.put(at, if index == 0 { format!("{constructor}(") } else { ",".into() });
            self.variables_of(part);
        }
        self.put(at, ")");
    }
}
