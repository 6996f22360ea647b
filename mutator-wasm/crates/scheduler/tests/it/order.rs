//! What leaves when.

use crate::*;
use futures_util::future::join;
use mutator_scheduler::Priority;

async fn urgent_last(cx: Context) {
    let (late, soon) = (cx.at(Priority::Triage), cx.at(Priority::Baseline));
    join(late.holds(original(0)), soon.holds(original(2))).await;
}

#[test]
fn questions_share_a_batch_unless_a_crowd_waits_for_its_first_findings() {
    let mut alone = start(urgent_last);
    assert_eq!(alone.wants_slot(), Some(Priority::Baseline));
    assert_eq!(names(&verify_next(&mut alone)), ["A", "C"]);

    let mut crowded = start(urgent_last);
    let (_, request) = crowded.next_batch(Room { free_slots: 1, is_crowded: true }).unwrap();
    assert_eq!((names(&request), crowded.wants_slot()), (vec!["C"], Some(Priority::Triage)));
}

#[test]
fn the_interpreter_does_the_most_urgent_work_first_and_may_panic() {
    let mut scheduler = start(async |cx| {
        let (late, soon) = (cx.at(Priority::Unspecified), cx.at(Priority::Finding));
        join(late.run(|_| -> u8 { panic!("a bug") }), soon.run(|it| it.program().members.len()))
            .await
    });
    let work: Vec<_> = std::iter::from_fn(|| scheduler.next_work()).collect();
    let priorities: Vec<_> = work.iter().map(|work| work.priority).collect();
    assert_eq!(priorities, [Priority::Finding, Priority::Unspecified]);
    work.into_iter().rev().for_each(|work| scheduler.tell(Fact::Worked(work.run())));
    assert_eq!(result(&mut scheduler), (None, Some(3)));
}

#[test]
fn a_question_waits_for_company_for_about_as_long_as_a_second_run_would_cost() {
    for (overhead, wait) in [(100, 400), (1300, 1300)] {
        let environment =
            Environment { overhead: Duration::from_millis(overhead), ..environment() };
        let task = async |cx: Context| join(cx.holds(original(0)), cx.run(|_| ())).await;
        let mut scheduler = start_in(Limits::default(), environment, task);
        assert_eq!(scheduler.wants_slot(), None);
        assert_eq!(scheduler.next_alarm(), Some(Duration::from_millis(wait)));
        scheduler.tell(clock(wait));
        assert_eq!(scheduler.wants_slot(), Some(Priority::Finding));
    }
}

#[test]
fn only_a_run_of_its_own_gets_the_full_time_limit() {
    let mut scheduler =
        start(async |cx| join(cx.ask(original(0), Lane::Solo), cx.holds(original(1))).await);
    let limits = [(); 2].map(|()| verify_next(&mut scheduler).time_limit.as_secs());
    assert_eq!(limits, [2, 20]);
}

#[test]
fn few_proofs_are_shared_between_free_slots_only_if_they_have_loops() {
    for (statement, first_batch) in [("", 6), ("while false { }", 3)] {
        let source = SOURCE.replace("y := 1;", &format!("y := 1; {statement}"));
        let mut scheduler = start(async |cx| {
            ask_all(&cx.about(mutator_syntax::parse(&source)), (0..6).map(mutant)).await
        });
        let (_, request) = scheduler.next_batch(Room { free_slots: 2, is_crowded: false }).unwrap();
        assert_eq!(request.targets.len(), first_batch);
    }
}
