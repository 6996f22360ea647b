//! Request bodies, read under a cap on size and time.

use crate::refusal::Refusal;
use axum::{
    body::{Body, BodyDataStream, HttpBody},
    http::StatusCode,
};
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use std::time::Duration;
use tokio::time::timeout;

/// JSON can spell one byte as `\u0001`.
pub const JSON_BYTES_PER_BYTE: usize = 6;

const SMALL_BYTES: usize = 4 << 10;
const READ_PATIENCE: Duration = Duration::from_secs(30);
const DRAIN_PATIENCE: Duration = Duration::from_secs(5);

/// The body, or `None` as soon as it is known to have more than `most` bytes.
pub async fn read(body: Body, most: usize) -> Result<Option<Vec<u8>>, Refusal> {
    let announced = body.size_hint().lower();
    let mut chunks = body.into_data_stream();
    let bytes = if announced > most as u64 {
        None
    } else {
        let message = "The request's body took too long to arrive.";
        let slow = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "timeout", message);
        timeout(READ_PATIENCE, collect(&mut chunks, most)).await.map_err(slow)??
    };
    if bytes.is_none() {
        // Closing on a client that is still sending would reset the connection and hide the answer.
        tokio::spawn(timeout(DRAIN_PATIENCE, async move {
            while let Some(Ok(_)) = chunks.next().await {}
        }));
    }
    Ok(bytes)
}

async fn collect(chunks: &mut BodyDataStream, most: usize) -> Result<Option<Vec<u8>>, Refusal> {
    let mut bytes = Vec::new();
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| Refusal::bad_request("The request's body was cut short."))?;
        if bytes.len() + chunk.len() > most {
            return Ok(None);
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(Some(bytes))
}

/// For a body that holds only a name, a title or a code.
pub async fn small_json<T: DeserializeOwned>(body: Body) -> Result<T, Refusal> {
    json(&read(body, SMALL_BYTES).await?.ok_or_else(|| {
        let message = format!("This request may have at most {SMALL_BYTES} bytes.");
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, "limit", message)
    })?)
}

pub fn json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Refusal> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    serde_json::from_slice(bytes).map_err(|error| {
        let cause: String = error.to_string().chars().take(200).collect();
        if error.is_data() {
            Refusal::refused(format!("The request's JSON has the wrong shape: {cause}."))
        } else {
            Refusal::bad_request(format!("The request's body is not JSON in UTF-8: {cause}."))
        }
    })
}
