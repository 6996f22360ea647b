//! Repairs and help, with real Dafny. The members of one program share its runs.

mod clauses;
mod help;
mod trust;

use backend_testing::with_dafny;
use futures_util::future::join_all;
use mutator_model::{RepairEffort, Suggestion};
use mutator_repair::Search;
use mutator_syntax::ast::MemberId;

/// What `work` gives for each member that has code, under its name.
fn for_each_method(
    source: &str,
    effort: RepairEffort,
    work: impl AsyncFn(Search<'_>, MemberId) -> String,
) -> String {
    with_dafny(source, async |cx| {
        assert_eq!(cx.program().diagnostics, []);
        let is_broken = |id: &MemberId| cx.program().member(*id).name.text.starts_with("Broken");
        let failing: Vec<MemberId> = cx.program().member_ids().filter(is_broken).collect();
        let search = Search { cx: &cx, effort, failing: &failing, skips_last_proof: true };
        let has_code = |id: &MemberId| {
            let member = cx.program().member(*id);
            member.block().is_some() && !member.ghost
        };
        let entry = async |id| {
            let lines: String =
                work(search, id).await.lines().map(|it| format!("  {it}\n")).collect();
            format!("{}\n{lines}", cx.program().member(id).name.text)
        };
        join_all(cx.program().member_ids().filter(has_code).map(entry)).await.concat()
    })
}

/// Which invariants are spare differs between versions of Dafny, so they are not shown.
fn headline(repair: Option<Suggestion>) -> String {
    let Some(repair) = repair else { return "none".into() };
    let gaps = if repair.closes_gaps { "closed" } else { "open" };
    format!("{}\n{:?}, {gaps}", repair.clause, repair.status)
}
