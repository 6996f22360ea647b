//! Whether an attempt still accepts every input that it should.
//!
//! The test is by form and errs on the side of refusal: a clause passes only if propositional
//! reasoning and the meaning of the comparison signs derive it from the task's precondition.

use super::code::Given;
use super::{Outcome, find_member};
use mutator_syntax::Program;
use mutator_syntax::ast::{BinaryOp, ClauseKind, Expr, ExprKind, Member, UnaryOp, clause_exprs};

/// Bounds the search, which can be exponential in the depth of two formulas.
const STEPS: usize = 100_000;

/// A solution's precondition is the measure where there is one. The start's would not do when it
/// is vacuous, since every precondition is weaker than that.
pub fn no_stronger(given: &Given<'_>, solution: Option<&Program>, attempt: &Program) -> Outcome {
    let mut steps = STEPS;
    for start in given.members() {
        let name = &start.qualified_name;
        let Some(member) = find_member(attempt, name) else { continue };
        let solved = solution.and_then(|program| Some((program, find_member(program, name)?)));
        let (program, measure) = solved.unwrap_or((given.program, start));
        let allowed = Formula::All(requires(measure).map(|e| formula(program, e, true)).collect());
        for clause in requires(member) {
            if !implies(&allowed, &formula(attempt, clause, true), &mut steps) {
                return Err(format!(
                    "`requires {}` on line {} may turn away inputs that `{name}` should accept.",
                    attempt.text(clause.span),
                    attempt.line(clause.span.start),
                ));
            }
        }
    }
    Ok(())
}

fn requires(member: &Member) -> impl Iterator<Item = &Expr> {
    clause_exprs(&member.clauses, ClauseKind::Requires)
}

/// A condition with its negations pushed down to the atoms.
enum Formula<'a> {
    All(Vec<Self>),
    Any(Vec<Self>),
    /// `left` stands to `right` in one of the `orders`.
    Comparison {
        left: Vec<&'a str>,
        right: Vec<&'a str>,
        orders: u8,
    },
    Other {
        words: Vec<&'a str>,
        holds: bool,
    },
}

const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
/// Sets and sequences can be neither less, equal nor greater.
const UNORDERED: u8 = 8;
const ANY_ORDER: u8 = LESS | EQUAL | GREATER | UNORDERED;

/// The formula for `expr`, or for its negation when `holds` is false.
fn formula<'a>(program: &'a Program, expr: &Expr, holds: bool) -> Formula<'a> {
    let expr = expr.without_parens();
    let join =
        |all: bool, parts| if all == holds { Formula::All(parts) } else { Formula::Any(parts) };
    let part = |expr, holds| formula(program, expr, holds);
    let other = || Formula::Other { words: program.words(expr.span).collect(), holds };
    match &expr.kind {
        ExprKind::Unary { op: UnaryOp::Not, operand } => part(operand, !holds),
        ExprKind::Binary { op, left, right, .. } => match op {
            BinaryOp::And => join(true, vec![part(left, holds), part(right, holds)]),
            BinaryOp::Or => join(false, vec![part(left, holds), part(right, holds)]),
            BinaryOp::Implies => join(false, vec![part(left, !holds), part(right, holds)]),
            _ => comparison(program, left, *op, right, holds).unwrap_or_else(other),
        },
        ExprKind::Chain { operands, links } => {
            let links = operands.windows(2).zip(links);
            let parts =
                links.map(|(pair, (op, _))| comparison(program, &pair[0], *op, &pair[1], holds));
            parts.collect::<Option<_>>().map_or_else(other, |parts| join(true, parts))
        }
        _ if program.words(expr.span).eq(["true"]) => join(true, Vec::new()),
        _ => other(),
    }
}

fn comparison<'a>(
    program: &'a Program,
    left: &Expr,
    op: BinaryOp,
    right: &Expr,
    holds: bool,
) -> Option<Formula<'a>> {
    let side = |expr: &Expr| program.words(expr.without_parens().span).collect::<Vec<_>>();
    let (left, right) = (side(left), side(right));
    let (less, greater) = if left <= right { (LESS, GREATER) } else { (GREATER, LESS) };
    let orders = match op {
        BinaryOp::Lt => less,
        BinaryOp::Le => less | EQUAL,
        BinaryOp::Eq => EQUAL,
        BinaryOp::Ge => greater | EQUAL,
        BinaryOp::Gt => greater,
        BinaryOp::Ne => ANY_ORDER ^ EQUAL,
        _ => return None,
    };
    let (left, right) = if left <= right { (left, right) } else { (right, left) };
    Some(Formula::Comparison {
        left,
        right,
        orders: if holds { orders } else { ANY_ORDER ^ orders },
    })
}

fn implies(known: &Formula<'_>, wanted: &Formula<'_>, steps: &mut usize) -> bool {
    use Formula::{All, Any, Comparison, Other};
    let Some(left) = steps.checked_sub(1) else { return false };
    *steps = left;
    match (known, wanted) {
        (_, All(goals)) => goals.iter().all(|goal| implies(known, goal, steps)),
        (Any(cases), _) => cases.iter().all(|case| implies(case, wanted, steps)),
        (_, Any(goals)) if goals.iter().any(|goal| implies(known, goal, steps)) => true,
        (All(facts), _) => facts.iter().any(|fact| implies(fact, wanted, steps)),
        (Comparison { left, right, orders }, Comparison { left: l, right: r, orders: allowed }) => {
            (left, right) == (l, r) && orders & !allowed == 0
        }
        (Other { words, holds }, Other { words: w, holds: h }) => (words, holds) == (w, h),
        _ => false,
    }
}
