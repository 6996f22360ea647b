//! Work that must leave the async threads free to answer others.

use crate::refusal::Refusal;

pub async fn blocking<T: Send + 'static>(
    task: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let panicked = |_| Refusal::internal("The request met a fault in dafny-mutants.");
    tokio::task::spawn_blocking(task).await.map_err(panicked)?
}
