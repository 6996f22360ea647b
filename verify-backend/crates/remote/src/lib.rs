//! Hands verifier requests to workers over NATS JetStream.
//!
//! A request waits in a work queue until a worker has answered and acknowledged it. Answers go
//! straight to the asker's inbox, and a worker stops as soon as nobody listens there.

mod broker;
mod client;
mod roster;
mod wire;
mod worker;

pub use broker::Broker;
pub use client::connect;
pub use worker::work;
