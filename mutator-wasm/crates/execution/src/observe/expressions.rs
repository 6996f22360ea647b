//! Reads many expressions at once, as if they stood at a site, and evaluates them in its states.

use super::{Site, State, loops};
use crate::code::{Code, Expr};
use crate::machine::{Checks, Stop};
use crate::value::Value;
use crate::{Runner, lower};
use mutator_model::Span;
use mutator_syntax::ast::{ExprKind, Member, MemberId};
use std::sync::Arc;

const STEPS: u64 = 6_000;
/// A syntax error costs a new parse of each half of its group.
const GROUP: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observed {
    Bool(bool),
    Int(i64),
    /// It is not well-formed in this state, as with an index that is out of range.
    Undefined,
    /// Any other value, or one that a run cannot work out.
    Unknown,
}

/// Absent for a text that does not parse or resolve at the site.
type Lowered = Option<(Arc<Code>, Expr)>;

pub struct Expressions<'r> {
    runner: &'r Runner<'r>,
    lowered: Vec<Lowered>,
}

impl Runner<'_> {
    pub fn expressions(&self, member: MemberId, site: Site, texts: &[String]) -> Expressions<'_> {
        let lowered = texts.chunks(GROUP).flat_map(|group| self.lower_all(member, site, group));
        Expressions { runner: self, lowered: lowered.collect() }
    }

    fn lower_all(&self, id: MemberId, site: Site, texts: &[String]) -> Vec<Lowered> {
        self.lower_together(id, site, texts).unwrap_or_else(|| match texts.len() {
            0 | 1 => vec![None; texts.len()],
            count => {
                let halves = texts.chunks(count.div_ceil(2));
                halves.flat_map(|half| self.lower_all(id, site, half)).collect()
            }
        })
    }

    /// Each text becomes a clause `[text] != []`, which takes a value of any type.
    fn lower_together(&self, id: MemberId, site: Site, texts: &[String]) -> Option<Vec<Lowered>> {
        let (program, original) = (self.program(), self.program().member(id));
        let (keyword, at, end) = match site {
            Site::Exit => ("ensures", original.signature_end, original.signature_end),
            Site::Loop(at) => ("invariant", loops(original).get(at)?.header_end, original.span.end),
        };
        let (before, after) = (Span::new(original.span.start, at), Span::new(at, end));
        let added: String = texts.iter().map(|it| format!("\n{keyword} [{it}] != []")).collect();
        let text =
            format!("class C {{ {}{added}\n{}\n}}", program.text(before), program.text(after));
        let [member] = <[Member; 1]>::try_from(mutator_syntax::parse(&text).members).ok()?;
        let member = Member { module: original.module, owner: original.owner, ..member };
        let tables = self.resolution().resolve_member(program, id, &member);
        let scopes = loops(&member);
        let (clauses, locals) = match site {
            Site::Exit => (&member.clauses[..], &[][..]),
            Site::Loop(at) => (scopes.get(at)?.clauses, &scopes[at].locals[..]),
        };
        let clauses = clauses.get(..texts.len())?;
        let exprs = clauses.iter().map(|clause| match &clause.exprs.first()?.kind {
            ExprKind::Binary { left, .. } => match &left.kind {
                ExprKind::Display { elements, .. } => elements.first(),
                _ => None,
            },
            _ => None,
        });
        let exprs: Vec<_> = exprs.collect::<Option<_>>()?;
        let code = lower::expressions(&self.library, (id, &member, &tables), locals, &exprs);
        let code = Arc::new(code);
        let is_valid = |span: Span| !tables.errors().iter().any(|it| span.contains(it.span.start));
        let lowered = clauses.iter().zip(&code.ensures);
        Some(
            lowered
                .map(|(it, expr)| is_valid(it.span).then(|| (code.clone(), expr.clone())))
                .collect(),
        )
    }
}

impl Expressions<'_> {
    pub fn is_valid(&self, index: usize) -> bool {
        self.lowered[index].is_some()
    }

    pub fn value(&self, index: usize, state: &State) -> Observed {
        let Some((code, expr)) = &self.lowered[index] else { return Observed::Unknown };
        let State { input, values, heap } = state;
        let mut machine =
            crate::machine::Machine::new(&self.runner.library, &[], heap.clone(), input.seed);
        machine.checks = Checks::Results;
        // Calls are remembered by version, so the old state and this one must not share one.
        machine.heap.version = heap.version.max(input.heap.version) + 1;
        machine.limit_steps(STEPS);
        match machine.after(code, (&input.values, &input.heap), values, |it| it.value_of(expr)) {
            Ok(Value::Bool(truth)) => Observed::Bool(truth),
            Ok(Value::Int(number)) => number.small().map_or(Observed::Unknown, Observed::Int),
            Err(Stop::Failed(_)) => Observed::Undefined,
            _ => Observed::Unknown,
        }
    }
}
