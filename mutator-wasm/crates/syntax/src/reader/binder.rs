//! What declares variables: parameters, bound variables, guards and patterns; and clauses.

use super::{Context, Reader};
use crate::ast::{Binder, Clause, ClauseKind, Guard, Name, Pattern, PatternKind, Span, Type, Var};
use crate::{Read, TokenKind};

impl Reader<'_> {
    pub fn declare(&mut self, start: usize, name: Name, ty: Option<Type>) -> Var {
        let (id, span) = (self.new_id(1), self.since(start));
        Var { id, name, ty, ghost: false, name_only: false, default: None, span }
    }

    /// `x` or `x: T`.
    pub fn variable(&mut self) -> Read<Var> {
        let start = self.at;
        let name = self.name()?;
        let ty = self.annotation()?;
        Ok(self.declare(start, name, ty))
    }

    /// The parameters of a member or of a datatype's constructor, which may leave names out.
    pub fn formals(&mut self) -> Read<Vec<Var>> {
        self.list(["(", ")"], Self::formal)
    }

    fn formal(&mut self) -> Read<Var> {
        let start = self.at;
        let (mut ghost, mut name_only) = (false, false);
        self.attributes()?;
        while matches!(self.peek(), "ghost" | "new" | "nameonly" | "older") && self.ahead(1) != ":"
        {
            ghost |= self.peek() == "ghost";
            name_only |= self.peek() == "nameonly";
            self.at += 1;
        }
        let mut name = Name { text: String::new(), span: Span::at(self.here().start) };
        if self.ahead(1) == ":" {
            name = self.label()?;
            self.at += 1;
        }
        let ty = self.ty()?;
        let default = self.eat(":=").then(|| self.boxed()).transpose()?;
        Ok(Var { ghost, name_only, default, ..self.declare(start, name, Some(ty)) })
    }

    pub fn binders(&mut self) -> Read<Vec<Binder>> {
        let mut binders = vec![self.binder()?];
        // In `f(set x | P(x), y)` the comma ends the comprehension.
        while self.peek() == "," && self.is_name_ahead(1) && self.continues_binders(&binders) {
            self.at += 1;
            binders.push(self.binder()?);
        }
        Ok(binders)
    }

    fn continues_binders(&self, so_far: &[Binder]) -> bool {
        let is_bare = |binder: &Binder| binder.range.is_none() && binder.domain.is_none();
        so_far.last().is_some_and(is_bare)
            || matches!(self.ahead(2), ":" | "|" | "::" | "{:")
            || (self.ahead(2) == "<" && self.ahead(3) == "-")
    }

    fn binder(&mut self) -> Read<Binder> {
        let var = self.variable()?;
        let mut domain = None;
        if self.sees_pair("<", "-") {
            self.at += 2;
            let context = Context { bar_is_operator: false, ..self.context };
            domain = Some(self.within(context, Self::expr)?);
        }
        self.attributes()?;
        let is_range = self.peek() == "|" && (domain.is_none() || self.starts_operand(1));
        self.at += usize::from(is_range);
        let range = is_range.then(|| self.expr()).transpose()?;
        Ok(Binder { var, domain, range })
    }

    /// Tells the bar of a range from the one that closes `|set x <- s|`.
    fn starts_operand(&self, distance: usize) -> bool {
        self.token(distance).is_some_and(|token| match token.kind {
            TokenKind::Symbol => matches!(self.ahead(distance), "(" | "!" | "|" | "[" | "{" | "&&"),
            _ => !matches!(self.ahead(distance), "then" | "else" | "as" | "in" | "case"),
        })
    }

    pub fn guard(&mut self) -> Read<Guard> {
        let (start, numbered) = (self.at, self.heights.len());
        if let Ok(vars) = self.separated(",", Self::variable)
            && self.attributes().is_ok()
            && self.eat(":|")
        {
            return Ok(Guard::Binding { vars, condition: self.expr()? });
        }
        self.at = start;
        self.heights.truncate(numbered);
        self.expr_or_wildcard().map(Guard::Expr)
    }

    /// The guard of an `if` or `while`, where `Lemma(x); e` is one expression.
    pub fn whole_guard(&mut self) -> Read<Guard> {
        self.within(Context::BRACKETED, Self::guard)
    }

    /// The bound variables of a `forall` statement, which may have none.
    pub fn forall_domain(&mut self) -> Read<Vec<Binder>> {
        let in_parentheses = self.eat("(");
        let binders = if self.is_label_ahead(0) { self.binders()? } else { Vec::new() };
        if in_parentheses {
            self.expect(")")?;
        }
        Ok(binders)
    }

    /// The guard before a `=>`.
    pub fn case_guard(&mut self) -> Read<Guard> {
        self.within(Context { arrow_starts_lambda: false, ..self.context }, Self::guard)
    }

    pub fn pattern(&mut self) -> Read<Pattern> {
        let start = self.at;
        self.eat("|");
        let mut options = self.separated("|", Self::single_pattern)?;
        if options.len() == 1 {
            return Ok(options.remove(0));
        }
        Ok(Pattern { kind: PatternKind::Or(options), span: self.since(start) })
    }

    pub fn single_pattern(&mut self) -> Read<Pattern> {
        let start = self.at;
        let args = |reader: &mut Self| reader.nested(|r| r.list(["(", ")"], Self::pattern));
        let ghost = self.eat("ghost");
        let kind = if self.peek() == "(" {
            let mut parts = args(self)?;
            if parts.len() == 1 { parts.remove(0).kind } else { PatternKind::Tuple(parts) }
        } else if !self.is_name_ahead(0) {
            PatternKind::Literal(Box::new(self.unary()?))
        } else if self.ahead(1) == "(" {
            PatternKind::Constructor { name: self.name()?, args: args(self)? }
        } else {
            PatternKind::Name(Var { ghost, ..self.variable()? })
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    pub fn clause(&mut self) -> Read<Clause> {
        let start = self.at;
        let yields = self.eat("yield");
        let kind = match self.peek() {
            "requires" if yields => ClauseKind::YieldRequires,
            "ensures" if yields => ClauseKind::YieldEnsures,
            "requires" => ClauseKind::Requires,
            "ensures" => ClauseKind::Ensures,
            "invariant" => ClauseKind::Invariant,
            "decreases" => ClauseKind::Decreases,
            "reads" => ClauseKind::Reads,
            "modifies" => ClauseKind::Modifies,
            _ => return Err(self.expected("a specification clause")),
        };
        self.at += 1;
        self.attributes()?;
        let context = Context { arrow_starts_lambda: false, ..Context::STATEMENT };
        let exprs = self.within(context, |reader| match kind {
            ClauseKind::Decreases => reader.separated(",", Self::expr_or_wildcard),
            ClauseKind::Reads | ClauseKind::Modifies => reader.separated(",", Self::frame),
            _ => {
                reader.skip_label();
                Ok(vec![reader.expr()?])
            }
        })?;
        self.eat(";");
        Ok(Clause { kind, exprs, span: self.since(start) })
    }

    /// Skips the `L:` of a labelled assertion or precondition.
    pub fn skip_label(&mut self) {
        if self.is_label_ahead(0) && self.ahead(1) == ":" {
            self.at += 2;
        }
    }
}
