//! The commands that run until they are stopped.

use crate::{
    args::WorkerArgs,
    exit::{Failure, Status},
    signals,
};
use backend_remote::Broker;
use backend_verifier::Settings;

pub async fn worker(args: WorkerArgs) -> Result<Status, Failure> {
    tracing_subscriber::fmt().with_target(false).with_writer(std::io::stderr).init();
    let settings = Settings { warm: true, ..args.verifier.settings() };
    let verifier = backend_verifier::locate(&settings).await.map_err(Failure::verifier)?;
    let broker = Broker::new(args.nats).with_credentials(args.nats_credentials);
    let stop = signals::stop_requested()?;
    backend_remote::work(&broker, verifier, stop).await.map_err(Failure::verifier)?;
    Ok(Status::Success)
}
