//! What the handlers share.

use crate::{
    args::ServeArgs,
    classes::{guesses::Guesses, hand_ins::HandIns},
    client::Client,
    error::ServeError,
    intake::Intake,
    lessons,
    metrics::Metrics,
    rate::RateLimit,
    refusal::Refusal,
    runs::Runs,
};
use backend_jobs::Driver;
use backend_store::Store;
use mutator_analysis::Lesson;
use std::{net::IpAddr, num::NonZero, sync::Arc, thread::available_parallelism, time::Instant};

/// Teachers' exercises that may wait for their check, and those checked at once.
const CHECKS_WAITING: usize = 64;
const CHECKS_AT_ONCE: usize = 2;

pub struct App {
    pub args: ServeArgs,
    pub store: Arc<Store>,
    pub lessons: Vec<Lesson>,
    pub runs: Arc<Runs>,
    pub hand_ins: Arc<HandIns>,
    pub metrics: Arc<Metrics>,
    pub posts_by_address: RateLimit<IpAddr>,
    pub posts_by_client: RateLimit<Client>,
    pub reads_by_address: RateLimit<IpAddr>,
    pub guesses: Guesses,
    /// Turns at reading a request's program.
    pub intake: Intake,
    /// Turns at having an exercise checked.
    pub checks: Intake,
}

impl App {
    pub fn open(args: ServeArgs, driver: Result<Driver, String>) -> Result<Self, ServeError> {
        let unconfined = driver.as_ref().is_ok_and(|driver| !driver.verifier().confined());
        if unconfined && args.is_public() && !args.allow_unconfined {
            return Err(ServeError::Unconfined);
        }
        let limits = args.limits;
        let lessons = lessons::load(args.lessons.as_deref(), &limits)?;
        let (store, metrics) = (Arc::new(Store::open(&args.data_dir())?), Arc::new(Metrics::new()));
        let cores = available_parallelism().map_or(1, NonZero::get);
        Ok(Self {
            hand_ins: Arc::new(HandIns::new(store.clone())),
            store,
            lessons,
            runs: Arc::new(Runs::new(driver, limits, metrics.clone())),
            metrics,
            posts_by_address: RateLimit::per_minute(limits.max_posts_per_address),
            posts_by_client: RateLimit::per_minute(limits.max_posts_per_client),
            reads_by_address: RateLimit::per_minute(limits.max_reads_per_address),
            guesses: Guesses::new(limits.max_wrong_codes),
            intake: Intake::new(limits.max_queue + cores, cores.max(2)),
            checks: Intake::new(CHECKS_WAITING, CHECKS_AT_ONCE),
            args,
        })
    }

    pub fn lesson(&self, id: &str) -> Result<&Lesson, Refusal> {
        let lesson = self.lessons.iter().find(|lesson| lesson.id == id);
        lesson.ok_or_else(|| Refusal::refused("This server has no lesson with that id."))
    }

    /// The most bytes that the store may hold.
    pub fn quota(&self) -> u64 {
        self.args.limits.max_stored_bytes
    }

    pub fn sweep(&self) {
        let now = Instant::now();
        self.runs.sweep();
        self.posts_by_address.forget_rested(now);
        self.posts_by_client.forget_rested(now);
        self.reads_by_address.forget_rested(now);
        self.guesses.forget_rested(now);
    }
}
