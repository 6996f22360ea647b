//! The verifier and the cache, as the flags ask for them.

use crate::{args::BackendArgs, console};
use backend_jobs::{Cache, Driver};
use backend_remote::Broker;
use backend_verifier::{Settings, Verifier, VerifierError};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

const RELEASE_LIMIT: Duration = Duration::from_secs(5);

/// `warm` keeps Dafny running between jobs, which pays off in a process that lives long.
pub async fn open(args: &BackendArgs, warm: bool) -> Result<Driver, String> {
    let verifier = verifier(args, warm).await.map_err(|error| error.to_string())?;
    Ok(Driver::new(verifier, cache(args)))
}

async fn verifier(args: &BackendArgs, warm: bool) -> Result<Arc<dyn Verifier>, VerifierError> {
    match &args.nats {
        Some(url) => {
            let broker = Broker::new(url).with_credentials(args.nats_credentials.clone());
            backend_remote::connect(&broker).await
        }
        None => backend_verifier::locate(&Settings { warm, ..args.verifier.settings() }).await,
    }
}

/// Ends once every job has let go of the verifier, so that no Dafny and no scratch folder is left.
/// A cancelled job winds up on a thread of its own.
pub fn released(driver: &Result<Driver, String>) -> impl Future<Output = ()> + use<> {
    let verifier = driver.as_ref().ok().map(|driver| Arc::downgrade(driver.verifier()));
    async move {
        let deadline = Instant::now() + RELEASE_LIMIT;
        while verifier.as_ref().is_some_and(|it| it.strong_count() > 0) && Instant::now() < deadline
        {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    }
}

fn cache(args: &BackendArgs) -> Option<Cache> {
    if args.no_cache {
        return None;
    }
    let folder =
        args.cache_dir.clone().or_else(|| Some(dirs::cache_dir()?.join("dafny-mutants")))?;
    let tell = |error: &std::io::Error| {
        console::note(&format!(
            "going on without a cache, because {} cannot be used: {error}. Choose another folder \
             with --cache-dir.",
            folder.display()
        ));
    };
    Cache::open(&folder).inspect_err(tell).ok()
}
