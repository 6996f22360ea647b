//! Repairs, and help with failed proofs. Both go out after the findings that they belong to.

use super::baseline::Fault;
use super::inquiry::Inquiry;
use futures_util::future::{Either, join, join_all, select};
use mutator_checks::weak;
use mutator_execution::Evidence;
use mutator_model::{Event, Finding, MemberReport, RepairEffort, Suggestion};
use mutator_repair::{Remedy, Search};
use mutator_scheduler::{Context, Priority};
use mutator_syntax::ast::MemberId;
use std::collections::BTreeSet;
use std::pin::pin;

impl Inquiry<'_> {
    pub(super) async fn report_and_repair(&self) {
        let members: BTreeSet<_> = self.members.keys().chain(self.questioned.keys()).collect();
        join_all(members.into_iter().map(|&id| self.report_then_repair(id))).await;
    }

    async fn report_then_repair(&self, id: MemberId) {
        let (reported, guessing) = (pin!(self.reported(id)), pin!(self.early_guess(id)));
        let (mut findings, guess) = match select(reported, guessing).await {
            Either::Left((findings, guessing)) => (findings, Either::Left(guessing)),
            Either::Right((guess, reported)) => {
                (reported.await, Either::Right(std::future::ready(guess)))
            }
        };
        let baseline = self.baseline.wait().await;
        let member = self.cx.program().member_report(id);
        match baseline.faults.get(&id) {
            Some(Fault::Error(error)) if !baseline.rejections.contains(error) => {
                let help = self.help(id, error.related.unwrap_or(error.offset)).await;
                if help.is_some() {
                    let member = MemberReport { help, ..member };
                    self.cx.emit(Event::Findings { member, findings });
                }
            }
            None if self.job.repairs != RepairEffort::Off => {
                let has_news = self.suggest(id, &mut findings, guess).await;
                if has_news {
                    self.cx.emit(Event::Findings { member, findings });
                }
            }
            _ => {}
        }
    }

    /// Where each round of questions starts Dafny anew, the one question of a quick search joins
    /// those about the survivors. The outer `None` means that there was no such search.
    async fn early_guess(&self, id: MemberId) -> Option<Option<Suggestion>> {
        let (cx, failing) = (self.for_repairs(id), self.failing());
        let is_early = self.job.repairs == RepairEffort::Quick && cx.is_cold();
        (is_early && self.members.contains_key(&id)).then_some(())?;
        let is_open = match self.questions().is_specified(id) {
            true => !weak::by_running(&cx, id).await.is_empty(),
            false => cx.program().member(id).is_method_like(),
        };
        is_open.then_some(())?;
        Some(self.repairer(&cx, &failing).close(id, Vec::new()).await)
    }

    /// Whether it gave the findings anything.
    async fn suggest(
        &self,
        id: MemberId,
        findings: &mut [Finding],
        guess: impl Future<Output = Option<Option<Suggestion>>>,
    ) -> bool {
        let (cx, failing) = (self.for_repairs(id), self.failing());
        let search = self.repairer(&cx, &failing);
        match Remedy::of(findings) {
            Remedy::None => return false,
            Remedy::Reword => {
                let reword = async |finding: &mut Finding| {
                    let drafts = finding.suggestions.iter().map(|it| search.reword(id, it));
                    finding.suggestions = join_all(drafts).await.into_iter().flatten().collect();
                };
                join_all(findings.iter_mut().map(reword)).await;
            }
            Remedy::AddClauses => {
                let shown = self.shown_by_mutants(id, findings);
                let (guess, direct) = join(guess, self.direct_findings(id)).await;
                let known = direct.iter().flat_map(|it| &it.gaps).chain(&shown).cloned().collect();
                let found = match guess {
                    Some(found) => found,
                    None => search.close(id, known).await,
                };
                let Some(mut repair) = found else { return false };
                repair.removes = mutator_repair::rejected(&cx, &repair, shown).await;
                let gaps = findings.iter_mut().filter(|it| Remedy::is_for_gap(it));
                for gap in gaps.take(if repair.closes_gaps { usize::MAX } else { 1 }) {
                    gap.suggestions = vec![repair.clone()];
                }
            }
        }
        true
    }

    /// A student who is stuck needs the invariants, so this search is never the quick one.
    async fn help(&self, id: MemberId, error: usize) -> Option<Box<mutator_model::ProofHelp>> {
        let cx = self.cx.at(Priority::Repair);
        let provable = cx.prepared(cx.parsed().clone(), self.job.analysis.settings(), Vec::new());
        let effort = match self.job.repairs {
            RepairEffort::Off => RepairEffort::Off,
            _ => RepairEffort::Full,
        };
        let failing = self.failing();
        Search { effort, ..self.repairer(&provable, &failing) }.help(id, error).await.map(Box::new)
    }

    fn shown_by_mutants(&self, id: MemberId, findings: &[Finding]) -> Vec<Evidence> {
        let named: BTreeSet<&String> = findings.iter().flat_map(|it| &it.mutants).collect();
        let cases = self.cases.iter().filter(|case| named.contains(&case.mutant.id));
        let evidence = cases.filter_map(|case| case.explained.get()?.as_ref()?.evidence.clone());
        evidence.filter(|it| it.member == id).collect()
    }

    fn for_repairs(&self, id: MemberId) -> Context {
        let is_specified = self.questions().is_specified(id);
        self.cx.at(if is_specified { Priority::Repair } else { Priority::Unspecified }).optional()
    }

    /// None while the baseline is out: if it shows any, this inquiry is given up.
    fn failing(&self) -> Vec<MemberId> {
        self.baseline.get().iter().flat_map(|it| it.faults.keys().copied()).collect()
    }

    fn repairer<'s>(&self, cx: &'s Context, failing: &'s [MemberId]) -> Search<'s> {
        Search { cx, effort: self.job.repairs, failing, skips_last_proof: false }
    }
}
