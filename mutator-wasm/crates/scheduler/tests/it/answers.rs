//! Each question gets its own answer, however the verifier's come.

use crate::*;
use mutator_model::verifier::{Message, VerifierError};
use mutator_scheduler::{Key, Store};
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

fn failed_at(request: &Request, text: &str) -> Message {
    Message::at(request.text.find(text).unwrap(), "it is wrong")
}

#[test]
fn batches_may_end_in_any_order() {
    let mut scheduler = start(async |cx| ask_all(&cx, (0..20).map(mutant)).await);
    let (first, early) = scheduler.next_batch(Room { free_slots: 2, is_crowded: false }).unwrap();
    let (second, late) = next_batch(&mut scheduler);
    scheduler.tell(finished(second, vec![Proof::Failed(failed_at(&late, "110")); 10]));
    assert!(scheduler.next_output().is_none());
    scheduler.tell(finished(first, vec![Proof::Verified; early.targets.len()]));
    assert_eq!(proved(&result(&mut scheduler)), [[Some(true); 10], [Some(false); 10]].concat());
}

#[test]
fn proofs_of_one_batch_reach_their_askers_as_they_come() {
    let answered = RefCell::new(Vec::new());
    let mut scheduler = start(async |cx| {
        let ask = async |number| {
            cx.holds(mutant(number)).await;
            answered.borrow_mut().push(number);
        };
        join_all((0..3).map(ask)).await;
    });
    let (batch, _) = next_batch(&mut scheduler);
    for target in [2, 0] {
        scheduler.tell(Fact::Proved { batch, target, proof: Proof::Verified });
        assert!(scheduler.next_output().is_none());
    }
    scheduler.tell(finished(batch, vec![Proof::Verified; 3]));
    result(&mut scheduler);
    assert_eq!(*answered.borrow(), [2, 0, 1]);
}

#[test]
fn an_error_is_placed_in_the_users_text() {
    let mut scheduler = start(async |cx| cx.ask(mutant(7), Lane::Shared).await);
    let (batch, request) = next_batch(&mut scheduler);
    scheduler.tell(finished(batch, vec![Proof::Failed(failed_at(&request, "107"))]));
    assert_eq!(result(&mut scheduler).first_error().unwrap().offset, SOURCE.find('1').unwrap());
}

#[test]
fn a_question_is_put_once_however_often_it_is_asked() {
    let mut scheduler = start(async |cx| {
        ask_all(&cx, [original(0), original(0)]).await;
        cx.holds(original(0)).await
    });
    assert_eq!(names(&verify_next(&mut scheduler)), ["A"]);
    assert_eq!(result(&mut scheduler), Some(true));
}

#[test]
fn a_timeout_or_a_crash_is_no_proof_and_is_asked_again() {
    for (mishap, says) in [(Proof::TimedOut, Some(false)), (Proof::Crashed("Z3 died".into()), None)]
    {
        let mut scheduler =
            start(async |cx| [cx.holds(mutant(0)).await, cx.holds(mutant(0)).await]);
        let (batch, _) = next_batch(&mut scheduler);
        scheduler.tell(finished(batch, vec![mishap]));
        verify_next(&mut scheduler);
        assert_eq!(result(&mut scheduler), [says, Some(true)]);
        assert_eq!(scheduler.counts().unsettled, 1);
    }
}

#[test]
fn a_batch_of_a_slow_member_is_given_up_after_three_timeouts() {
    let mut scheduler =
        start(async |cx| join_all((0..8).map(|it| cx.holds_readily(mutant(it)))).await);
    let (batch, _) = next_batch(&mut scheduler);
    (0..3)
        .for_each(|target| scheduler.tell(Fact::Proved { batch, target, proof: Proof::TimedOut }));
    assert_eq!(scheduler.next_output(), Some(Output::Abort(batch)));
    assert!(scheduler.next_batch(Room::ONE_SLOT).is_none());
    assert_eq!(result(&mut scheduler), [false; 8]);
}

#[test]
fn a_failed_verifier_or_a_short_answer_proves_nothing() {
    let short = Outcome::Finished {
        proofs: vec![Proof::Verified],
        other_errors: Vec::new(),
        warnings: Vec::new(),
    };
    for outcome in [Err(VerifierError::Failed("Dafny died".into())), Ok(short)] {
        let mut scheduler = start(async |cx| ask_all(&cx, [original(0), mutant(0)]).await);
        let (batch, _) = next_batch(&mut scheduler);
        scheduler.tell(Fact::Finished { batch, outcome });
        assert!(result(&mut scheduler).iter().all(|it| matches!(it, Answer::Unavailable(_))));
    }
}

/// Dafny reports errors in passes, and may blame the shared text for what a copy does.
#[test]
fn invalid_copies_cost_no_other_question_its_answer() {
    for blames_shared_text in [false, true] {
        let questions = (0..30).map(mutant).chain([original(1)]);
        let verify = |request: Request| {
            let invalid = (100..129).map(|it| it.to_string()).find(|it| request.text.contains(it));
            let proofs = vec![Proof::Verified; request.targets.len()];
            Ok(match invalid {
                Some(_) if blames_shared_text => Outcome::Rejected(vec![Message::at(0, "no")]),
                Some(number) => Outcome::Rejected(vec![failed_at(&request, &number)]),
                None => Outcome::Finished { proofs, other_errors: vec![], warnings: vec![] },
            })
        };
        let answers = start(async |cx| ask_all(&cx, questions).await).run_inline(verify, drop);
        assert_eq!(proved(&answers[..29]), [None; 29]);
        assert_eq!(answers[30].is_proved(), Some(true));
        // Whoever hears `ProgramRejected` about a mutant asks again, in a file of its own.
        assert!(answers[29].is_proved() == Some(true) || answers[29] == Answer::ProgramRejected);
    }
}

#[derive(Default)]
struct Memory(Mutex<HashMap<Key, Vec<u8>>>);

impl Store for Memory {
    fn get(&self, key: Key) -> Option<Vec<u8>> {
        self.0.lock().unwrap().get(&key).cloned()
    }

    fn put(&self, key: Key, entry: &[u8]) {
        self.0.lock().unwrap().insert(key, entry.to_vec());
    }
}

#[test]
fn warnings_and_counterexamples_outlive_the_task_and_a_torn_entry_is_a_miss() {
    let store = Arc::<Memory>::default();
    let run = || {
        let environment = Environment { store: Some(store.clone()), ..environment() };
        let mut requests = 0;
        let verify = |request: Request| {
            requests += 1;
            let at = failed_at(&request, "y := 2");
            let counterexample = Vec::from_iter(request.counterexamples.then(|| "5 == y".into()));
            let proofs = vec![Proof::Failed(Message { counterexample, ..at.clone() })];
            Ok(Outcome::Finished { proofs, other_errors: Vec::new(), warnings: vec![at] })
        };
        let task = async |cx: Context| {
            (cx.ask(original(1), Lane::Shared).await, cx.counterexample(original(1)).await)
        };
        let (answer, hints) =
            start_in(Limits::default(), environment, task).run_inline(verify, drop);
        let Answer::Checked { warnings, .. } = answer else { panic!("{answer:?}") };
        assert_eq!(
            (warnings[0].offset, hints),
            (SOURCE.find("y := 2").unwrap(), vec!["5 == y".into()])
        );
        requests
    };
    assert_eq!([run(), run()], [2, 0]);
    store.0.lock().unwrap().values_mut().for_each(|entry| entry.truncate(9));
    assert_eq!(run(), 2);
}
