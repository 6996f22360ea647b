//! The state machine against a scripted verifier and a scripted clock.

mod answers;
mod endings;
mod order;

use futures_util::future::join_all;
use mutator_batch::{Isolation, Obligation};
use mutator_model::verifier::{Outcome, Proof, Request};
use mutator_model::{Edit, Span};
use mutator_scheduler::{
    Answer, BatchId, Context, Environment, Fact, Lane, Limits, Output, Parsed, Room, Scheduler,
};
use mutator_syntax::ast::MemberId;
use std::time::Duration;

const SOURCE: &str = "
method A() returns (y: int) { y := 1; }
method B() returns (y: int) { y := 2; }
method C() returns (y: int) { y := 3; }
";

fn environment() -> Environment {
    Environment { verifier: Some("scripted".into()), ..Environment::default() }
}

fn start_in<'a, T>(
    limits: Limits,
    environment: Environment,
    task: impl AsyncFnOnce(Context) -> T + 'a,
) -> Scheduler<'a, T> {
    let program = (Parsed::new(mutator_syntax::parse(SOURCE)), Default::default());
    Scheduler::new(program, limits, environment, task)
}

fn start<'a, T>(task: impl AsyncFnOnce(Context) -> T + 'a) -> Scheduler<'a, T> {
    start_in(Limits::default(), environment(), task)
}

fn original(member: usize) -> Obligation {
    Obligation::Original(MemberId(member))
}

/// `A`, returning another number.
fn mutant(number: usize) -> Obligation {
    let at = SOURCE.find('1').unwrap();
    let edits = vec![Edit::replace(Span::new(at, at + 1), (100 + number).to_string())];
    Obligation::Mutant { edits, isolation: Isolation::Copies }
}

async fn ask_all(cx: &Context, obligations: impl IntoIterator<Item = Obligation>) -> Vec<Answer> {
    join_all(obligations.into_iter().map(|obligation| cx.ask(obligation, Lane::Shared))).await
}

fn proved(answers: &[Answer]) -> Vec<Option<bool>> {
    answers.iter().map(Answer::is_proved).collect()
}

fn next_batch<T>(scheduler: &mut Scheduler<'_, T>) -> (BatchId, Request) {
    scheduler.next_batch(Room::ONE_SLOT).expect("a batch")
}

fn names(request: &Request) -> Vec<&str> {
    request.targets.iter().map(|target| target.name.as_str()).collect()
}

fn finished(batch: BatchId, proofs: Vec<Proof>) -> Fact {
    let outcome = Outcome::Finished { proofs, other_errors: Vec::new(), warnings: Vec::new() };
    Fact::Finished { batch, outcome: Ok(outcome) }
}

fn verify_next<T>(scheduler: &mut Scheduler<'_, T>) -> Request {
    let (batch, request) = next_batch(scheduler);
    scheduler.tell(finished(batch, vec![Proof::Verified; request.targets.len()]));
    request
}

fn clock(milliseconds: u64) -> Fact {
    Fact::Clock(Duration::from_millis(milliseconds))
}

fn result<T>(scheduler: &mut Scheduler<'_, T>) -> T {
    let done = |output| if let Output::Done(result) = output { Some(result) } else { None };
    std::iter::from_fn(|| scheduler.next_output()).find_map(done).expect("the task has ended")
}
