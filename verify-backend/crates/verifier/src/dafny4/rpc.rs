//! The framing of the language server protocol.

use crate::process::Process;
use lsp_types::notification::Notification;
use lsp_types::request::Request;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::time::Instant;

/// The server died, stalled, or said something that we cannot turn into verdicts with confidence.
#[derive(Debug)]
pub struct ServerFault;

pub async fn notify<N: Notification>(
    process: &mut Process,
    params: N::Params,
    deadline: Instant,
) -> Result<(), ServerFault> {
    send(process, json!({"jsonrpc": "2.0", "method": N::METHOD, "params": params}), deadline).await
}

/// Passes over whatever else the server says until it has answered.
pub async fn request<R: Request>(
    process: &mut Process,
    id: usize,
    params: R::Params,
    deadline: Instant,
) -> Result<R::Result, ServerFault> {
    let message = json!({"jsonrpc": "2.0", "id": id, "method": R::METHOD, "params": params});
    send(process, message, deadline).await?;
    loop {
        let message = receive(process, deadline).await?;
        if message["id"] == id && message.get("method").is_none() {
            return parse(&message["result"]);
        }
    }
}

pub fn parse<T: DeserializeOwned>(value: &Value) -> Result<T, ServerFault> {
    T::deserialize(value).map_err(|_| ServerFault)
}

async fn send(process: &mut Process, message: Value, deadline: Instant) -> Result<(), ServerFault> {
    let body = message.to_string();
    let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    process.send(framed.as_bytes(), deadline).await.then_some(()).ok_or(ServerFault)
}

pub async fn receive(process: &mut Process, deadline: Instant) -> Result<Value, ServerFault> {
    let mut length = None;
    loop {
        let header = process.line(deadline).await.ok().flatten().ok_or(ServerFault)?;
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = value.trim().parse().ok()
            }
            Some(_) => {}
            None if header.is_empty() => break,
            None => return Err(ServerFault),
        }
    }
    let body = process.bytes(length.ok_or(ServerFault)?, deadline).await;
    serde_json::from_slice(&body.ok().flatten().ok_or(ServerFault)?).map_err(|_| ServerFault)
}
