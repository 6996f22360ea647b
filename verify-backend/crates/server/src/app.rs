//! What the handlers share.

use crate::{
    ServeArgs, ServeError,
    intake::Intake,
    lessons,
    metrics::Metrics,
    rate::RateLimit,
    refusal::Refusal,
    runs::{Client, Runs},
};
use backend_jobs::Driver;
use backend_store::Store;
use mutator_lessons::Lesson;
use std::{net::IpAddr, num::NonZero, sync::Arc, thread::available_parallelism, time::Instant};

pub struct App {
    pub args: ServeArgs,
    pub store: Store,
    pub lessons: Vec<Arc<Lesson>>,
    pub runs: Arc<Runs>,
    pub metrics: Arc<Metrics>,
    pub posts_by_address: RateLimit<IpAddr>,
    pub posts_by_client: RateLimit<Client>,
    pub reads_by_address: RateLimit<IpAddr>,
    pub intake: Intake,
}

impl App {
    pub fn open(args: ServeArgs, driver: Result<Driver, String>) -> Result<Self, ServeError> {
        let unconfined = driver.as_ref().is_ok_and(|driver| !driver.verifier().confined());
        if unconfined && args.is_public() && !args.allow_unconfined {
            return Err(ServeError::Unconfined);
        }
        let limits = args.limits;
        let lessons = lessons::load(args.lessons.as_deref(), &limits)?;
        let metrics = Arc::new(Metrics::new());
        let cores = available_parallelism().map_or(1, NonZero::get);
        Ok(Self {
            store: Store::open(&args.data_dir())?,
            lessons: lessons.into_iter().map(Arc::new).collect(),
            runs: Arc::new(Runs::new(driver, limits, metrics.clone())),
            metrics,
            posts_by_address: RateLimit::per_minute(limits.max_posts_per_address),
            posts_by_client: RateLimit::per_minute(limits.max_posts_per_client),
            reads_by_address: RateLimit::per_minute(limits.max_reads_per_address),
            intake: Intake::new(limits.max_queue + cores, cores.max(2)),
            args,
        })
    }

    pub fn sweep(&self) {
        let now = Instant::now();
        self.runs.sweep();
        self.posts_by_address.forget_rested(now);
        self.posts_by_client.forget_rested(now);
        self.reads_by_address.forget_rested(now);
    }
}

/// Runs `task` off the async threads, which must stay free to answer others.
pub async fn blocking<T: Send + 'static>(
    task: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let panicked = |_| Refusal::internal("The request met a fault in dafny-mutants.");
    tokio::task::spawn_blocking(task).await.map_err(panicked)?
}
