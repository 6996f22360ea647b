//! The commands that run until they are stopped.

use crate::{
    args::{ServeArgs, WorkerArgs},
    backend,
    exit::{Failure, Status},
    signals,
};
use backend_remote::Broker;
use backend_verifier::Settings;

/// Without a verifier it serves all the same: shares still open, and the page gives the remedy.
pub async fn serve(args: ServeArgs) -> Result<Status, Failure> {
    let driver = backend::open(&args.backend, true).await;
    let released = backend::released(&driver);
    backend_server::serve(args.server, driver).await.map_err(Failure::usage)?;
    released.await;
    Ok(Status::Success)
}

pub async fn worker(args: WorkerArgs) -> Result<Status, Failure> {
    tracing_subscriber::fmt().with_target(false).with_writer(std::io::stderr).init();
    let settings = Settings { warm: true, ..args.verifier.settings() };
    let verifier = backend_verifier::locate(&settings).await.map_err(Failure::verifier)?;
    let broker = Broker::new(args.nats).with_credentials(args.nats_credentials);
    let stop = signals::stop_requested()?;
    backend_remote::work(&broker, verifier, stop).await.map_err(Failure::verifier)?;
    Ok(Status::Success)
}
