//! The verifier and the cache, as the flags ask for them.

use crate::{args::BackendArgs, console};
use backend_jobs::{Cache, Scheduler};
use backend_remote::Broker;
use backend_verifier::{Settings, Verifier, VerifierError};
use std::{sync::Weak, time::Duration};

const RELEASE_LIMIT: Duration = Duration::from_secs(5);

/// `warm` keeps Dafny running between jobs, which pays off in a process that lives long.
pub async fn open(args: &BackendArgs, warm: bool) -> Result<Scheduler, VerifierError> {
    let verifier = match &args.nats {
        Some(url) => {
            let broker = Broker::new(url).with_credentials(args.nats_credentials.clone());
            backend_remote::connect(&broker).await?
        }
        None => backend_verifier::locate(&Settings { warm, ..args.verifier.settings() }).await?,
    };
    Ok(Scheduler::new(verifier, cache(args)))
}

/// A cancelled job winds up on a thread of its own. Once the last has let go of the verifier, no
/// Dafny and no scratch folder is left.
pub async fn released(verifier: Weak<dyn Verifier>) {
    let released = async {
        while verifier.strong_count() > 0 {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    };
    tokio::time::timeout(RELEASE_LIMIT, released).await.ok();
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
