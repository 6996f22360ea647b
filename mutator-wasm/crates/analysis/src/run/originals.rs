//! Which originals are verified, and when. The baseline holds those that the job is about. A user
//! of a mutated function may lie anywhere in a project, so it waits until a verdict rests on it.

use super::baseline::{Baseline, Fault};

use crate::job::Job;
use async_lock::OnceCell;
use futures_util::future::join_all;
use mutator_model::Strategy;
use mutator_scheduler::Context;
use mutator_syntax::ast::MemberId;
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// For each member outside the baseline, a baseline of its own. `None` if Dafny gave no answer.
#[derive(Default)]
pub(super) struct LateOriginals(RefCell<BTreeMap<MemberId, Rc<OnceCell<Option<Baseline>>>>>);

/// The members that the job is about, and those that their proofs use.
pub(crate) fn wanted_first(cx: &Context, job: &Job) -> Vec<MemberId> {
    let program = cx.program();
    let is_wanted = |&id: &MemberId| job.strategy == Strategy::Plain || job.is_about(id);
    let touched = job.listing.mutants.iter().flat_map(|mutant| program.touched(&mutant.edits));
    let mut roots: Vec<_> = program.member_ids().filter(is_wanted).chain(touched).collect();
    roots.sort();
    roots.dedup();
    let mut wanted = cx.resolution().dependencies(program).with_used(&roots);
    wanted.retain(|&id| cx.layout().is_checkable(id));
    wanted.sort();
    wanted
}

impl LateOriginals {
    /// The baseline, made to speak of these members too. `None` if time ran out first.
    pub async fn added_to<'b>(
        &self,
        cx: &Context,
        baseline: &'b Baseline,
        members: &[MemberId],
    ) -> Option<Cow<'b, Baseline>> {
        let mut baseline = Cow::Borrowed(baseline);
        let is_late =
            |id: &&MemberId| !baseline.asked.contains(id) && cx.layout().is_checkable(**id);
        let verify = async |&id: &MemberId| {
            let cell = Rc::clone(self.0.borrow_mut().entry(id).or_default());
            let verify = async || Baseline::default().verify(cx, &[id], false).await.ok();
            (id, cell.get_or_init(verify).await.clone())
        };
        let late: Vec<_> = members.iter().filter(is_late).map(verify).collect();
        for (id, late) in join_all(late).await {
            let unanswered = || [(id, Fault::Crashed("Dafny gave no answer".into()))].into();
            let late =
                late.unwrap_or_else(|| Baseline { faults: unanswered(), ..Baseline::default() });
            baseline.to_mut().faults.extend(late.faults);
            baseline.to_mut().brittle.extend(late.brittle);
        }
        let is_open = |id| baseline.faults.get(id) == Some(&Fault::OutOfTime);
        (!members.iter().any(is_open)).then_some(baseline)
    }
}
