//! Warm `dafny server` processes, spoken to in the language server protocol.

use super::Dafny4;
use super::document::{Document, Surprise};
use crate::local::{judge_self_check, self_check_request, whole_seconds};
use crate::pool::Warm;
use crate::process::{Process, deadline_in};
use crate::results::Results;
use crate::submission::Submission;
use crate::{Outcome, Request};
use serde_json::{Value, json};
use std::path::Path;
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::time::Instant;

impl Dafny4 {
    /// `None` after any surprise, which leaves the request to a one-shot run.
    pub(super) async fn run_warm(
        &self,
        request: &Request,
        submission: &Submission,
        results: &mut Results<'_>,
    ) -> Option<Outcome> {
        let options = server_options(request);
        let mut server = match self.pool.take(&options) {
            Some(server) => server,
            None => self
                .start_server(options, request.time_limit)
                .await
                .inspect_err(|_| self.pool.note_surprise())
                .ok()?,
        };
        let outcome = self.verify_document(&mut server, request, submission, results).await.ok()?;
        self.pool.put_back(server);
        Some(outcome)
    }

    async fn start_server(
        &self,
        options: Vec<String>,
        time_limit: Duration,
    ) -> Result<Warm, Surprise> {
        let mut process =
            self.launcher.start(&self.launch.clone().args(&options), &[]).map_err(|_| Surprise)?;
        let deadline = deadline_in(self.launcher.limits.grace);
        let params = json!({"processId": null, "rootUri": null, "capabilities": {}});
        send(&mut process, json!({"id": 1, "method": "initialize", "params": params}), deadline)
            .await?;
        while receive(&mut process, deadline).await?.get("result").is_none() {}
        send(&mut process, json!({"method": "initialized", "params": {}}), deadline).await?;

        let mut server = Warm { process, options, served: 0 };
        let check = Request { time_limit, ..self_check_request() };
        let results = &mut Results::new(&check, mpsc::unbounded_channel().0);
        let outcome = self
            .verify_document(&mut server, &check, &Submission::new(&check.text), results)
            .await?;
        judge_self_check(&outcome).map_err(|_| Surprise)?;
        server.served += 1;
        Ok(server)
    }

    async fn verify_document(
        &self,
        server: &mut Warm,
        request: &Request,
        submission: &Submission,
        results: &mut Results<'_>,
    ) -> Result<Outcome, Surprise> {
        // A name of its own keeps late news of the previous document apart.
        let name = format!("/document-{}.dfy", server.served);
        let process = &mut server.process;
        let uri = folder_uri(self.launcher.working_folder(process)) + &name;
        let opened =
            json!({"uri": uri, "languageId": "dafny", "version": 1, "text": submission.text});
        let limit = Duration::from_secs(whole_seconds(request.time_limit).into());
        // The server reports each member, so a long silence is enough to give up on it.
        let patience = || deadline_in((2 * limit).saturating_add(self.launcher.limits.grace));
        send(
            process,
            json!({"method": "textDocument/didOpen", "params": {"textDocument": opened}}),
            patience(),
        )
        .await?;

        let mut document = Document::new(&name, submission, limit);
        let deadline = self.deadline(request);
        let outcome = loop {
            let message = receive(process, deadline.min(patience())).await?;
            // Each message repeats all errors so far, so only a single one is held to the cap.
            process.forget_output();
            if let Some(outcome) = document.hear(&message, results)? {
                break outcome;
            }
        };
        send(
            process,
            json!({"method": "textDocument/didClose", "params": {"textDocument": {"uri": uri}}}),
            patience(),
        )
        .await?;
        Ok(outcome)
    }
}

fn server_options(request: &Request) -> Vec<String> {
    let seconds = whole_seconds(request.time_limit).to_string();
    let options = [
        "server",
        "--verify-on",
        "Change",
        "--cores",
        "1",
        "--verification-time-limit",
        &seconds,
        "--notify-ghostness:false",
        "--notify-line-verification-status:false",
    ];
    options.map(str::to_owned).into()
}

fn folder_uri(folder: &Path) -> String {
    let path = folder.to_string_lossy().replace('\\', "/");
    let escape = |byte: u8| match byte {
        b'/' | b':' | b'-' | b'_' | b'.' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file:///{}", path.trim_start_matches('/').bytes().map(escape).collect::<String>())
}

async fn send(
    process: &mut Process,
    mut message: Value,
    deadline: Instant,
) -> Result<(), Surprise> {
    message["jsonrpc"] = json!("2.0");
    let body = message.to_string();
    let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    process.send(framed.as_bytes(), deadline).await.then_some(()).ok_or(Surprise)
}

async fn receive(process: &mut Process, deadline: Instant) -> Result<Value, Surprise> {
    let mut length = None;
    loop {
        let header = process.line(deadline).await.ok().flatten().ok_or(Surprise)?;
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = value.trim().parse().ok()
            }
            Some(_) => {}
            None if header.is_empty() => break,
            None => return Err(Surprise),
        }
    }
    let body =
        process.bytes(length.ok_or(Surprise)?, deadline).await.ok().flatten().ok_or(Surprise)?;
    serde_json::from_slice(&body).map_err(|_| Surprise)
}
