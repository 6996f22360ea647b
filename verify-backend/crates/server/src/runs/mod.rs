//! Every run that the server knows: who waits, who runs, and what is kept afterwards.

mod log;
mod queue;
mod room;
mod ticket;
mod work;

pub use ticket::{Sent, Ticket};

use crate::{
    args::LimitArgs,
    client::Client,
    grader::Grader,
    metrics::{self, Metrics},
    prepare::Prepared,
    refusal::Refusal,
};
use backend_jobs::Driver;
use mutator_analysis::Analysis;
use mutator_model::{FailureKind, api::Attempt};
use parking_lot::Mutex;
use queue::FairQueue;
use room::Room;
use std::{
    collections::{HashMap, HashSet},
    net::IpAddr,
    sync::{Arc, Weak},
    time::{Duration, Instant},
};
use tokio::sync::watch;
use work::Work;

/// Apart from its work, which tickets share.
const TICKET_BYTES: usize = 1024;
const QUEUE_RETRY: Duration = Duration::from_secs(9);
const SHUTTING_DOWN: &str = "The server is shutting down. Run the program again in a moment.";

pub struct Runs {
    grader: Result<Grader, Refusal>,
    limits: LimitArgs,
    metrics: Arc<Metrics>,
    state: Mutex<State>,
    /// What the jobs under way take up. It changes only while `state` is locked.
    room: watch::Sender<Room>,
}

#[derive(Default)]
struct State {
    tickets: HashMap<String, Arc<Ticket>>,
    /// The tickets that have not ended.
    live: Vec<Arc<Ticket>>,
    /// The live tickets whose work has not started. Shared work starts at the first one's turn.
    queue: FairQueue<Arc<Ticket>>,
    works: HashMap<[u8; 32], Weak<Work>>,
    closed: bool,
}

impl Runs {
    pub fn new(driver: Result<Driver, String>, limits: LimitArgs, metrics: Arc<Metrics>) -> Self {
        let grader = driver.map(|driver| Grader { driver, limits: limits.published() });
        let grader = grader.map_err(|why| Refusal::unavailable("no_verifier", why));
        Self { grader, limits, metrics, state: Mutex::default(), room: watch::Sender::default() }
    }

    /// The way to Dafny, or why there is none.
    pub fn grader(&self) -> Result<&Grader, Refusal> {
        self.grader.as_ref().map_err(Refusal::clone)
    }

    pub fn submit(
        self: &Arc<Self>,
        client: Client,
        prepared: Prepared,
        analysis: Analysis,
        attempt: Option<Attempt>,
    ) -> Result<Arc<Ticket>, Refusal> {
        self.grader()?;
        let id = random_id()?;
        let mut state = self.state.lock();
        if state.closed {
            return Err(Refusal::unavailable("shutting_down", SHUTTING_DOWN));
        }
        let known = state.works.get(&prepared.key).and_then(Weak::upgrade);
        let known = known.filter(|work| work.can_be_joined());
        let (joined, waits) = (known.is_some(), known.as_ref().is_none_or(|w| w.is_waiting()));
        self.check_client_runs(&state, &client)?;
        if waits {
            self.check_queue(&state, client.address)?;
        }

        let work = known.unwrap_or_else(|| Arc::new(Work::new(prepared, analysis)));
        state.works.insert(work.prepared.key, Arc::downgrade(&work));
        let ticket = Arc::new(Ticket::new(id, client, work, attempt));
        state.tickets.insert(ticket.id.clone(), ticket.clone());
        state.live.push(ticket.clone());
        if waits {
            state.queue.push(&ticket.client, ticket.clone());
        }
        self.metrics.runs_joined.inc_by(joined.into());
        let mutants = ticket.work.prepared.listing.mutants.len();
        tracing::info!(run = ticket.label(), mutants, joined, "run accepted");
        self.advance(&mut state);
        Ok(ticket)
    }

    /// Asking about a run shows that it is still wanted.
    pub fn get(&self, id: &str) -> Option<Arc<Ticket>> {
        self.state.lock().tickets.get(id).cloned().inspect(|ticket| ticket.touch())
    }

    pub fn cancel(self: &Arc<Self>, ticket: &Ticket) {
        let mut state = self.state.lock();
        state.withdraw(ticket, "The run was cancelled.");
        self.advance(&mut state);
    }

    /// Cancels abandoned runs, and forgets finished ones past their time or the memory for them.
    pub fn sweep(self: &Arc<Self>) {
        let mut state = self.state.lock();
        let seconds = self.limits.abandon_seconds;
        let is_abandoned = |ticket: &&Arc<Ticket>| ticket.idle().as_secs() >= seconds;
        for ticket in state.live.iter().filter(is_abandoned).cloned().collect::<Vec<_>>() {
            let message = format!(
                "The run was cancelled, since nobody followed it for {seconds} s \
                 (limit: --abandon-seconds)."
            );
            tracing::info!(run = ticket.label(), "run abandoned");
            state.withdraw(&ticket, &message);
        }
        self.advance(&mut state);
        self.evict(&mut state);
    }

    /// Refuses new runs, fails those that wait, and gives those under way some time to end.
    pub async fn shut_down(&self) {
        self.fail_live(|work| work.is_waiting());
        let mut room = self.room.subscribe();
        let grace = Duration::from_secs(self.limits.shutdown_seconds);
        let _ = tokio::time::timeout(grace, room.wait_for(|room| room.runs == 0)).await.is_ok();
        self.fail_live(|_| true);
        let _ = room.wait_for(|room| room.runs == 0).await;
    }

    fn fail_live(&self, which: impl Fn(&Work) -> bool) {
        let mut state = self.state.lock();
        state.closed = true;
        state.queue = FairQueue::default();
        for ticket in state.live.iter().filter(|ticket| which(&ticket.work)) {
            ticket.work.fail(FailureKind::Internal, SHUTTING_DOWN);
        }
    }

    fn check_client_runs(&self, state: &State, client: &Client) -> Result<(), Refusal> {
        let most = self.limits.max_runs_per_client;
        let own = state.live.iter().filter(|t| t.client == *client && !t.has_ended());
        // Requests with no id may be a whole class, so only their address limits them.
        if client.id.is_none() || own.count() < most {
            return Ok(());
        }
        let cause = format!("You have {most} unfinished runs. Wait for one, or cancel it");
        Err(Refusal::too_many("max-runs-per-client", cause, QUEUE_RETRY))
    }

    fn check_queue(&self, state: &State, address: IpAddr) -> Result<(), Refusal> {
        let (mut all, mut own) = (0, 0);
        for ticket in state.queue.iter() {
            let places = ticket.work.places();
            all += places;
            own += if ticket.client.address == address { places } else { 0 };
        }
        if all >= self.limits.max_queue {
            Err(self.queue_is_full())
        } else if own >= self.limits.max_queue_per_address {
            let cause = format!("Your address has {own} places in the queue. Try again shortly");
            Err(Refusal::too_many("max-queue-per-address", cause, QUEUE_RETRY))
        } else {
            Ok(())
        }
    }

    pub fn queue_is_full(&self) -> Refusal {
        let places = self.limits.max_queue;
        let cause = format!("The queue is full, with {places} places taken. Try again shortly");
        Refusal::too_many("max-queue", cause, QUEUE_RETRY)
    }

    /// Starts what there is room for, and tells the rest their places.
    fn advance(self: &Arc<Self>, state: &mut State) {
        let Ok(grader) = &self.grader else { return };
        state.live.retain(|ticket| !ticket.has_ended());
        state.queue.retain(|ticket| !ticket.has_ended());
        let processes = grader.processes();
        while let Some(bytes) = state.queue.next().map(|ticket| ticket.work.memory())
            && self.room.borrow().admits(bytes, processes, self.limits.max_running)
            && let Some(ticket) = state.queue.pop()
        {
            state.queue.retain(|other| !Arc::ptr_eq(&other.work, &ticket.work));
            ticket.work.set_position(None);
            self.room.send_modify(|room| room.enter(bytes));
            tokio::spawn(self.clone().execute(grader.clone(), ticket, bytes));
        }
        let mut placed = HashSet::new();
        for ticket in state.queue.in_turn() {
            if placed.insert(Arc::as_ptr(&ticket.work)) {
                ticket.work.set_position(Some(placed.len()));
            }
        }
        self.metrics.queued.set(placed.len() as i64);
        self.metrics.running.set(self.room.borrow().runs as i64);
    }

    async fn execute(self: Arc<Self>, grader: Grader, ticket: Arc<Ticket>, bytes: usize) {
        let (waited, started) = (ticket.created.elapsed().as_secs_f64(), Instant::now());
        self.metrics.wait_seconds.observe(waited);
        let (work, metrics) = (ticket.work.clone(), self.metrics.clone());
        let (mut room, processes) = (self.room.subscribe(), grader.processes());
        let busy = async move { _ = room.wait_for(|room| room.is_busy(processes)).await.is_ok() };
        let run = async {
            // In a task of its own, so that a panic still ends the run and frees its room.
            let _ = tokio::spawn(async move { work.run(&grader, &metrics, busy).await }).await;
            let stopped = "The run stopped before its end. This is a fault in dafny-mutants.";
            ticket.work.fail(FailureKind::Internal, stopped);
        };
        let make_way = async {
            ticket.work.past_urgent().await;
            self.free(|room| room.urgent -= 1);
        };
        tokio::join!(run, make_way);

        let (outcome, seconds) = (ticket.work.outcome(), started.elapsed().as_secs_f64());
        self.metrics.run_seconds.observe(seconds);
        self.metrics.runs_hurried.inc_by(ticket.work.log.borrow().hurried.into());
        metrics::count(&self.metrics.runs, "outcome", outcome);
        tracing::info!(run = ticket.label(), outcome, waited, seconds, "run ended");
        self.free(|room| room.leave(bytes));
    }

    fn free(self: &Arc<Self>, change: impl FnOnce(&mut Room)) {
        let mut state = self.state.lock();
        self.room.send_modify(change);
        self.advance(&mut state);
    }

    fn evict(&self, state: &mut State) {
        let ended = state.tickets.values().filter(|ticket| ticket.has_ended());
        let mut ended: Vec<_> = ended.map(|ticket| (ticket.idle(), ticket.clone())).collect();
        ended.sort_by_key(|(idle, _)| *idle);
        let (mut kept, mut bytes, mut counted) = (0, 0, HashSet::new());
        for (idle, ticket) in ended {
            let work = Arc::as_ptr(&ticket.work);
            let shared = if counted.contains(&work) { 0 } else { ticket.work.memory() };
            let total = bytes + shared + TICKET_BYTES;
            if idle.as_secs() >= self.limits.keep_seconds || total > self.limits.keep_bytes {
                state.tickets.remove(&ticket.id);
            } else {
                counted.insert(work);
                (kept, bytes) = (kept + 1, total);
            }
        }
        state.works.retain(|_, work| work.strong_count() > 0);
        self.metrics.kept.set(kept);
        self.metrics.kept_bytes.set(bytes as i64);
    }
}

impl State {
    /// The work stops only when its last ticket leaves.
    fn withdraw(&self, ticket: &Ticket, message: &str) {
        ticket.work.withdraw(&ticket.id, message);
        let mut sharing = self.live.iter().filter(|other| Arc::ptr_eq(&other.work, &ticket.work));
        if sharing.all(|other| other.has_ended()) {
            ticket.work.fail(FailureKind::Cancelled, message);
        }
    }
}

fn random_id() -> Result<String, Refusal> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| Refusal::internal(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}
