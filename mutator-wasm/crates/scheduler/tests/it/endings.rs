//! Deadlines, stops and cancelled questions.

use crate::*;
use futures_util::FutureExt;
use futures_util::future::join;
use mutator_scheduler::Priority;

#[test]
fn the_deadline_or_a_stop_ends_all_work_and_keeps_what_is_known() {
    for end in [clock(5000), Fact::Stop] {
        let limits = Limits { deadline: Some(Duration::from_secs(5)), ..Limits::default() };
        let mut scheduler = start_in(limits, environment(), async |cx| {
            let (answers, work) = join(ask_all(&cx, (0..3).map(mutant)), cx.run(|_| ())).await;
            let later = ask_all(&cx, [mutant(1), original(2)]).await;
            ([answers, later].concat(), work, cx.is_out_of_time())
        });
        let (batch, _) = next_batch(&mut scheduler);
        let _unfinished = scheduler.next_work();
        scheduler.tell(clock(4999));
        scheduler.tell(Fact::Proved { batch, target: 1, proof: Proof::Verified });
        assert_eq!(scheduler.next_alarm(), Some(Duration::from_secs(5)));

        scheduler.tell(end);
        assert!(matches!(scheduler.next_output(), Some(Output::Abort(id)) if id == batch));
        scheduler.tell(finished(batch, vec![Proof::Verified; 3]));
        let (answers, work, is_out_of_time) = result(&mut scheduler);
        assert_eq!(proved(&answers), [None, Some(true), None, Some(true), None]);
        assert_eq!((&answers[0], work, is_out_of_time), (&Answer::OutOfTime, None, true));
        assert!(scheduler.next_batch(Room::ONE_SLOT).is_none());
    }
}

#[test]
fn a_hurry_ends_only_optional_work_and_is_noted() {
    let mut scheduler = start(async |cx| {
        let (needed, optional) = (cx.at(Priority::Slow), cx.optional());
        let waiting = join(optional.holds(original(1)), optional.run(|_| ()));
        let shared = join(optional.holds(original(0)), needed.holds(original(0)));
        let answers = (join(shared, waiting).await, optional.holds(original(2)).await);
        (answers, [optional.is_out_of_time(), needed.is_out_of_time(), cx.gave_up()])
    });
    assert!(scheduler.next_output().is_none());
    scheduler.tell(Fact::Hurry);
    assert!(scheduler.next_work().is_none());
    assert_eq!(names(&verify_next(&mut scheduler)), ["A"]);
    let answers = (((Some(true), Some(true)), (None, None)), None);
    assert_eq!(result(&mut scheduler), (answers, [true, false, true]));
}

#[test]
fn a_hurried_task_takes_turns_with_the_verdicts_of_others() {
    let mut scheduler = start(async |cx| cx.at(Priority::Slow).holds(original(0)).await);
    assert_eq!(scheduler.wants_slot(), Some(Priority::Slow));
    scheduler.tell(Fact::Hurry);
    assert_eq!(scheduler.wants_slot(), Some(Priority::Verdict));
    verify_next(&mut scheduler);
    assert_eq!((result(&mut scheduler), scheduler.counts().left_out), (Some(true), 0));
}

#[test]
fn what_nobody_waits_for_any_more_is_not_asked() {
    let mut scheduler = start(async |cx| {
        assert!(cx.holds(original(0)).now_or_never().is_none());
        assert!(cx.run(|_| ()).now_or_never().is_none());
        cx.holds(original(1)).await
    });
    assert!(scheduler.next_work().is_none());
    assert_eq!(names(&verify_next(&mut scheduler)), ["B"]);
    assert_eq!(result(&mut scheduler), Some(true));
}

#[test]
fn without_a_verifier_nothing_is_proved_and_nothing_waits() {
    let task = async |cx: Context| cx.holds(original(0)).await;
    assert_eq!(result(&mut start_in(Limits::default(), Environment::default(), task)), None);
}
