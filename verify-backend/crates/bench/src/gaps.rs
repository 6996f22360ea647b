//! How often the direct search finds a gap that was put into a complete contract.

use crate::harness::{driver, heading, pick, share};
use crate::{Fallible, Sample};
use futures_util::future::join_all;
use mutator_analysis::scheduler::Context;
use mutator_checks::weak;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::{BinaryOp, ClauseKind, Expr, ExprKind, MemberId, clause_exprs};
use mutator_triage::Questions;

/// What came of dropping one conjunct.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dropped {
    /// A later clause or the proof needed it, so Dafny itself tells the user.
    FailsToVerify,
    StillComplete,
    Witness,
    /// No witness and no proof. It counts as a gap that was missed, though there may be none.
    Missed,
}

pub(crate) async fn run(sample: &Sample) -> Fallible {
    let driver = driver(sample.jobs, None).await?;
    println!("{}", heading(&driver));
    let (mut contracts, mut all) = (0, Vec::new());
    for job in pick(sample)? {
        let task = job.analysis.task(async |cx| {
            join_all(cx.program().member_ids().map(|id| drop_each(&cx, id))).await
        });
        let members = driver.start(task).result().await.map_err(|failure| failure.message)?;
        contracts += members.iter().filter(|it| !it.is_empty()).count();
        for (dropped, place) in members.into_iter().flatten() {
            if dropped == Dropped::Missed {
                println!("no witness: {}:{place}", job.listing.path);
            }
            all.push(dropped);
        }
    }
    let count = |wanted| all.iter().filter(|it| **it == wanted).count();
    println!("Complete contracts: {contracts}, with {} conjuncts", all.len());
    println!("No longer verify: {}", count(Dropped::FailsToVerify));
    println!("Proved still complete: {}", count(Dropped::StillComplete));
    let found = count(Dropped::Witness);
    println!("The rest that get a witness: {}", share(found, found + count(Dropped::Missed)));
    Ok(())
}

async fn is_complete(cx: &Context, id: MemberId) -> bool {
    let Some(question) = Questions::of(cx).completeness(id) else { return false };
    cx.holds(question).await == Some(true)
}

/// Empty unless Dafny proves the contract complete, and some input meets its precondition.
async fn drop_each(cx: &Context, id: MemberId) -> Vec<(Dropped, String)> {
    let is_candidate = weak::stands_on_contract(cx, id)
        && weak::by_running(cx, id).await.is_empty()
        && is_complete(cx, id).await
        && !mutator_checks::vacuous::is_vacuous(cx, id).await;
    let (program, member) = (cx.program(), cx.program().member(id));
    let promises = clause_exprs(&member.clauses, ClauseKind::Ensures).filter(|_| is_candidate);
    let each = async |span: Span| {
        let (line, text) = (program.line(span.start), cx.runner().one_line(span));
        (without(cx, id, span).await, format!("{line} {}: {text}", member.qualified_name))
    };
    join_all(promises.flat_map(conjuncts).map(each)).await
}

async fn without(cx: &Context, id: MemberId, conjunct: Span) -> Dropped {
    let edit = Edit::replace(conjunct, "true");
    let (Some(question), Ok(program)) =
        (Questions::of(cx).with_edits(vec![edit.clone()]), cx.program().edited(&[edit]))
    else {
        return Dropped::FailsToVerify;
    };
    if cx.holds(question).await != Some(true) {
        return Dropped::FailsToVerify;
    }
    let weakened = cx.about(program);
    if !weak::evidence(&weakened, id).await.is_empty() {
        Dropped::Witness
    } else if is_complete(&weakened, id).await {
        Dropped::StillComplete
    } else {
        Dropped::Missed
    }
}

fn conjuncts(expr: &Expr) -> Vec<Span> {
    match &expr.without_parens().kind {
        ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
            [conjuncts(left), conjuncts(right)].concat()
        }
        _ => vec![expr.span],
    }
}
