//! What the checks find in a member without any verdict. It goes out as soon as it is known.

use futures_util::future::{join_all, join3};
use mutator_checks::{gap, weak};
use mutator_execution::Evidence;
use mutator_model::{Event, Finding, FindingKind, MemberReport};
use mutator_scheduler::{Context, Priority};
use mutator_syntax::ast::MemberId;
use std::cell::RefCell;

#[derive(Clone, Default)]
pub(super) struct Direct {
    /// All but the gaps in the contract, which mutants may add to.
    pub findings: Vec<Finding>,
    pub gaps: Vec<Evidence>,
    /// What a comment allows a step to leave free.
    pub allowed: Option<Finding>,
}

impl Direct {
    /// The findings to report, and those that a comment allows.
    pub fn open_and_allowed(&self, cx: &Context, id: MemberId) -> [Vec<Finding>; 2] {
        let [open, allowed] = gap::group(cx.program(), &self.gaps, Vec::new())
            .map(|gaps| gaps.into_iter().map(|gap| gap.finding(cx.program(), id)));
        let allowed = allowed.chain(self.allowed.clone()).map(|it| Finding { accept: None, ..it });
        [open.chain(self.findings.iter().cloned()).collect(), allowed.collect()]
    }
}

/// No check waits for another, so the interpreter's findings do not wait for Dafny.
pub(super) async fn question(cx: &Context, id: MemberId) -> Direct {
    let (cx, known) = (&cx.at(Priority::Finding), RefCell::new(Direct::default()));
    let send = |examples| {
        let [findings, allowed] = known.borrow().open_and_allowed(cx, id);
        let member = MemberReport { examples, allowed, ..cx.program().member_report(id) };
        cx.emit(Event::Findings { member, findings });
    };
    let add = |findings: Vec<Finding>| {
        if !findings.is_empty() {
            known.borrow_mut().findings.extend(findings);
            send(Vec::new());
        }
    };
    let gaps = async {
        let mut gaps = weak::by_running(cx, id).await;
        if gaps.is_empty() {
            let [free, allowed] = weak::free_state(cx, id).await;
            known.borrow_mut().allowed = allowed;
            add(Vec::from_iter(free));
            gaps = weak::by_counterexample(&cx.at(Priority::Triage), id).await;
        }
        if !gaps.is_empty() {
            known.borrow_mut().gaps = gaps;
            send(Vec::new());
        }
    };
    let others = mutator_checks::ALL.iter().filter(|check| check.kind != FindingKind::Weak);
    let others = others.filter_map(|check| check.find).map(async |find| add(find(cx, id).await));
    let examples = async {
        cx.at(Priority::Verdict).run(move |it| it.runner().examples(id)).await.unwrap_or_default()
    };
    let show = async {
        let examples = examples.await;
        if !examples.is_empty() {
            send(examples);
        }
    };
    join3(gaps, join_all(others), show).await;
    if !known.borrow().open_and_allowed(cx, id)[1].is_empty() {
        send(Vec::new());
    }
    let mut known = known.into_inner();
    known.findings.sort_by_key(|finding| (finding.kind, finding.line));
    known
}
