//! Why a proof fails: something is false, or it is true and Dafny cannot see that.

use crate::code::Code;
use crate::invariants::Prover;
use crate::plan::Budget;
use crate::repair::Search;
use crate::runs;
use crate::term::{Op, Term};
use crate::wording::{self, Cause};
use mutator_execution::{
    BrokenCheck, Ending, Input, Observed, Runner, Site, State, Trace, Visit, loops,
};
use mutator_model::{CheckKind, HelpKind, ProofHelp, RepairEffort, Span, Values};
use mutator_syntax::ast::{BinaryOp, Expr, MemberId, Quantifier};
use mutator_syntax::visit::{Node, walk_member};
use std::sync::Arc;

/// The values that are tried for a bound variable, to name the one at which a `forall` fails.
const INSTANCES: std::ops::RangeInclusive<i64> = -1..=16;

impl Search<'_> {
    /// `error` is where Dafny's proof fails. `cx` must take the member as provable.
    pub async fn help(&self, member: MemberId, error: usize) -> Option<ProofHelp> {
        let budget = Budget::of(RepairEffort::Full);
        let (cause, mut help) =
            self.cx.run(move |it| diagnose(it.runner(), member, error, budget)).await??;
        let mut effort = self.effort;
        if matches!(cause, Cause::Held { .. }) && effort != RepairEffort::Off {
            let cx = &self.cx.optional();
            help.repair = Search { cx, ..*self }.restore(member).await;
            // A search that was cut short must not say that it found nothing.
            if help.repair.is_none() && cx.is_out_of_time() {
                effort = RepairEffort::Off;
            }
        }
        if help.repair.is_some() {
            help = ProofHelp {
                repair: help.repair,
                ..ProofHelp::new(HelpKind::NeedsInvariants, help.line)
            };
        }
        Some(ProofHelp {
            message: wording::help(self.cx.program(), member, &cause, &help, effort),
            ..help
        })
    }
}

fn diagnose(
    runner: &Runner,
    member: MemberId,
    error: usize,
    budget: Budget,
) -> Option<(Cause, ProofHelp)> {
    let (code, inputs) = (Code::read(runner, member), runs::inputs(runner, member, budget));
    let traces: Vec<Trace> = inputs.iter().map(|it| runner.trace(member, it)).collect();
    let failures = inputs
        .iter()
        .zip(&traces)
        .filter_map(|(input, trace)| Some((input, trace, broken(trace, member)?)));
    if let Some((input, trace, check)) = failures.min_by_key(|it| !it.2.span.contains(error)) {
        let same = |input: &Input| {
            let input = Arc::new(input.clone());
            let trace = runner.trace(member, &input);
            (broken(&trace, member)?.span == check.span).then_some((input, trace))
        };
        let (input, trace) = runner
            .shrink_input(member, input, same)
            .unwrap_or_else(|| (input.clone(), trace.clone()));
        return Some(counterexample(&code, &input, &trace, broken(&trace, member)?));
    }
    let runs = traces.iter().filter_map(runs::exit).count();
    let mut help = ProofHelp::new(HelpKind::Unproved, runner.program().line(error));
    let prover = Prover::new(&code, &traces, budget);
    let detours = prover
        .detours()
        .iter()
        .filter_map(|it| Some((&it.visits[0], broken(it, member)?, it.visits.len())));
    let shown = |visit: &Visit| {
        (runner.show_input(member, visit.state.input()), runner.show_visit(member, visit))
    };
    let size = |(inputs, state): (Values, Values)| {
        inputs.values().chain(state.values()).map(String::len).sum::<usize>()
    };
    // A run that reached the state would break the same check, unless it makes choices on the way.
    let is_exact = !runner.check_original(member).nondeterministic;
    let best = detours.filter(|_| is_exact).min_by_key(|(visit, check, length)| {
        (!check.span.contains(error), *length, size(shown(visit)))
    });
    let leads_to = best.map(|(visit, check, _)| {
        (help.inputs, help.state) = shown(visit);
        (check.clone(), runner.program().line(loops(code.member)[visit.at].stmt.span.start))
    });
    (runs > 0).then_some((Cause::Held { runs, leads_to }, help))
}

fn broken(trace: &Trace, member: MemberId) -> Option<&BrokenCheck> {
    match &trace.ending {
        Ending::Broken(check) if check.member == member => Some(check),
        _ => None,
    }
}

fn counterexample(
    code: &Code,
    input: &Arc<Input>,
    trace: &Trace,
    check: &BrokenCheck,
) -> (Cause, ProofHelp) {
    let (runner, id) = (code.runner, code.id);
    let mut help = ProofHelp::new(HelpKind::FalseClause, runner.program().line(check.span.start));
    help.inputs = runner.show_input(id, input);
    let clause = expression_at(code, check.span).filter(|_| {
        matches!(check.kind, CheckKind::Ensures | CheckKind::Invariant | CheckKind::Assert)
    });
    let term = clause.map(|it| Term::read(runner.program(), it));
    let is_own = |visit: &&Visit| {
        loops(code.member)[visit.at].clauses.iter().any(|it| it.span.covers(check.span))
    };
    let (mut part, mut turns_taken) = (None, 0);
    if let (CheckKind::Invariant, Some(last)) = (check.kind, trace.visits.last().filter(is_own)) {
        let visits: Vec<&Visit> = trace.visits.iter().filter(|it| it.at == last.at).collect();
        let first = visits.iter().rposition(|it| it.is_entry()).unwrap_or(0);
        help.turns = visits[first..].iter().map(|it| runner.show_visit(id, it)).collect();
        (help.kind, turns_taken) = (HelpKind::FalseInvariant, help.turns.len() - 1);
        part = term.as_ref().map(|it| false_part(code, Site::Loop(last.at), it, &last.state));
    } else if let (CheckKind::Ensures, Some(exit)) =
        (check.kind, runs::exit(&runner.trace_unchecked(id, input)))
    {
        // The clause may have failed in a recursive call, and hold of this run's own result.
        let is_false = |it: &&Term| value(code, Site::Exit, it, exit) == Observed::Bool(false);
        part = term.as_ref().filter(is_false).map(|it| false_part(code, Site::Exit, it, exit));
        if part.is_some() {
            help.results = runner.show_outcome(id, input, &exit.outcome());
        }
    }
    let part = part
        .filter(|(part, _)| Some(part) != term.as_ref())
        .map(|(part, bound)| (part.to_string(), bound));
    (
        Cause::Broken {
            check: check.clone(),
            clause: clause.map(|it| runner.one_line(it.span)),
            part,
            turns_taken,
        },
        help,
    )
}

fn expression_at<'c>(code: &Code<'c>, span: Span) -> Option<&'c Expr> {
    let mut found = None;
    walk_member(code.member, |node| {
        match node {
            Node::Expr(expr) if expr.span == span || expr.without_parens().span == span => {
                found = found.or(Some(expr))
            }
            _ => {}
        }
        true
    });
    found
}

fn value(code: &Code, site: Site, term: &Term, state: &State) -> Observed {
    code.runner.expressions(code.id, site, &[term.to_string()]).value(0, state)
}

/// The smallest piece of a false claim that is to blame, with values for the variables of a `forall`.
fn false_part(code: &Code, site: Site, claim: &Term, state: &State) -> (Term, Values) {
    let (mut part, mut bound) = (claim.clone(), Vec::<(Term, Term)>::new());
    loop {
        let is_false = |it: &Term, bound: &[(Term, Term)]| {
            value(code, site, &it.substitute(bound), state) == Observed::Bool(false)
        };
        let pieces = match (&part.op, &part.args[..]) {
            (Op::Binary(BinaryOp::And), sides) => sides.to_vec(),
            (Op::Binary(BinaryOp::Implies), [_, conclusion]) => vec![conclusion.clone()],
            (Op::Chain(links), operands) => links
                .iter()
                .zip(operands.windows(2))
                .map(|(op, it)| it[0].binary(*op, &it[1]))
                .collect(),
            (Op::Quantifier(Quantifier::Forall, binders), [body]) => {
                let rest = match &binders[1..] {
                    [] => body.clone(),
                    rest => {
                        Term::new(Op::Quantifier(Quantifier::Forall, rest.to_vec()), [body.clone()])
                    }
                };
                let with = |number| {
                    [&bound[..], &[(Term::name(&binders[0].name), Term::int(number))]].concat()
                };
                let is_plain = binders[0].ty.as_deref().is_none_or(|ty| ty == "int" || ty == "nat");
                let mut numbers =
                    INSTANCES.filter(|it| is_plain && (*it >= 0 || binders[0].ty.is_none()));
                numbers
                    .find(|it| is_false(&rest, &with(*it)))
                    .map(with)
                    .map(|found| bound = found)
                    .map(|()| rest)
                    .into_iter()
                    .collect()
            }
            _ => Vec::new(),
        };
        match pieces.into_iter().find(|it| is_false(it, &bound)) {
            Some(piece) => part = piece,
            None => {
                return (
                    part,
                    bound
                        .iter()
                        .map(|(name, value)| (name.to_string(), value.to_string()))
                        .collect(),
                );
            }
        }
    }
}
