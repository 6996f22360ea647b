//! Warm `dafny server` processes, each of which verifies one document after another.

use super::document::{Document, DocumentResult, offset_of};
use super::protocol::{CounterExample, State};
use super::rpc::{self, ServerFault};
use super::{Dafny4, flags, hints, is_worth_a_server};
use crate::backend::whole_seconds;
use crate::pool::Warm;
use crate::process::{Launch, deadline_in};
use crate::results::Results;
use crate::submission::Submission;
use crate::{Outcome, Proof, Request, self_check};
use lsp_types::notification::{DidCloseTextDocument, DidOpenTextDocument, Initialized};
use lsp_types::request::Initialize;
use lsp_types::{
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, InitializeParams, InitializedParams,
    TextDocumentIdentifier, TextDocumentItem, Uri,
};
use std::path::Path;
use std::sync::PoisonError;
use std::time::Duration;
use tokio::time::Instant;

const COUNTEREXAMPLE_DEPTH: usize = 5;
/// They are only hints, and verdicts wait for them.
const COUNTEREXAMPLE_PATIENCE: Duration = Duration::from_secs(10);
/// The server holds its news back this long. Its own 100 are much of a small document's time.
const UPDATE_MILLISECONDS: &str = "30";

struct OpenDocument {
    uri: Uri,
    submission: Submission,
}

impl Dafny4 {
    /// `None` leaves the request to `dafny verify`, as after any fault of the server.
    pub(super) async fn run_warm(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Option<Outcome> {
        let launch = self.server_launch(request)?;
        let options = options_of(&launch);
        let mut server = match self.pool.take(&options) {
            Some(server) => server,
            None if !self.starts_a_server(request, &options) => return None,
            None => self
                .start_server(&launch, options, request.time_limit)
                .await
                .inspect_err(|_| self.pool.note_failed_start())
                .ok()?,
        };
        // A result that is sent early is final, so a failure must wait for its counterexample.
        let mut held = request.counterexamples.then(|| results.held_back());
        let verified = self.verify_document(&mut server, request, held.as_mut().unwrap_or(results));
        let Ok((open, mut answer)) = verified.await else {
            if !self.pool.has_served() {
                self.pool.note_failed_start();
            }
            return None;
        };
        // The verdicts stand, whatever becomes of the server from here on.
        if self.close_document(&mut server, request, open, &mut answer).await.is_ok() {
            self.pool.put_back(server);
        }
        if let DocumentResult::Complete(outcome) = answer { Some(outcome) } else { None }
    }

    fn starts_a_server(&self, request: &Request, options: &[String]) -> bool {
        let mut runs = self.runs.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = runs.iter().filter(|run| *run == options).count();
        let is_worth = self.warm || is_worth_a_server(request, earlier);
        runs.extend((!is_worth).then(|| options.to_vec()));
        is_worth
    }

    fn server_launch(&self, request: &Request) -> Option<Launch> {
        if request.fresh_process || !self.pool.is_open() || !flags::suit_server(&request.flags) {
            return None;
        }
        let seconds = whole_seconds(request.time_limit).to_string();
        let launch = self
            .launch
            .clone()
            .args(["server", "--verify-on", "Change", "--cores", "1"])
            .args(["--verification-time-limit", &seconds])
            .args(["--notify-ghostness:false", "--notify-line-verification-status:false"])
            .args(["--error-limit", "1", "--update-throttling", UPDATE_MILLISECONDS]);
        flags::add(launch, &request.flags).ok()
    }

    async fn start_server(
        &self,
        launch: &Launch,
        options: Vec<String>,
        time_limit: Duration,
    ) -> Result<Warm, ServerFault> {
        let mut process = self.launcher.start(launch, &[]).map_err(|_| ServerFault)?;
        let deadline = deadline_in(self.launcher.limits.grace);
        rpc::request::<Initialize>(&mut process, 1, InitializeParams::default(), deadline).await?;
        rpc::notify::<Initialized>(&mut process, InitializedParams {}, deadline).await?;

        let mut server = Warm { process, options, served: 0 };
        let check = Request { time_limit, ..self_check::request() };
        let (open, mut answer) =
            self.verify_document(&mut server, &check, &mut Results::unheard(&check)).await?;
        if !matches!(&answer, DocumentResult::Complete(outcome) if self_check::judge(outcome).is_ok())
        {
            return Err(ServerFault);
        }
        self.close_document(&mut server, &check, open, &mut answer).await?;
        server.served += 1;
        Ok(server)
    }

    async fn verify_document(
        &self,
        server: &mut Warm,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<(OpenDocument, DocumentResult), ServerFault> {
        let submission = Submission::new(&request.text);
        // A name of its own keeps late news of the previous document apart.
        let name = format!("/document-{}.dfy", server.served);
        let process = &mut server.process;
        let uri = folder_uri(self.launcher.working_folder(process)) + &name;
        let uri: Uri = uri.parse().map_err(|_| ServerFault)?;
        let text_document =
            TextDocumentItem::new(uri.clone(), "dafny".into(), 1, submission.text.clone());
        let opened = DidOpenTextDocumentParams { text_document };
        rpc::notify::<DidOpenTextDocument>(process, opened, self.patience(request)).await?;

        let limit = Duration::from_secs(whole_seconds(request.time_limit).into());
        let mut document = Document::new(&name, &submission, limit);
        let deadline = self.deadline(request);
        loop {
            let message = rpc::receive(process, deadline.min(self.patience(request))).await?;
            // Each message repeats all errors so far, so only a single one is held to the cap.
            process.forget_output();
            if let Some(answer) = document.hear(&message, results)? {
                return Ok((OpenDocument { uri, submission }, answer));
            }
        }
    }

    /// First fetches the counterexamples that the request asks for.
    async fn close_document(
        &self,
        server: &mut Warm,
        request: &Request,
        OpenDocument { uri, submission }: OpenDocument,
        answer: &mut DocumentResult,
    ) -> Result<(), ServerFault> {
        let (process, text_document) = (&mut server.process, TextDocumentIdentifier::new(uri));
        if let DocumentResult::Complete(Outcome::Finished { proofs, .. }) = answer
            && request.counterexamples
            && proofs.iter().any(|proof| matches!(proof, Proof::Failed(_)))
        {
            let (text_document, id) = (text_document.clone(), server.served + 1);
            let params =
                CounterExample { text_document, counter_example_depth: COUNTEREXAMPLE_DEPTH };
            let deadline = deadline_in(COUNTEREXAMPLE_PATIENCE);
            let states = rpc::request::<CounterExample>(process, id, params, deadline).await?;
            add_counterexamples(proofs, &states, request, &submission);
        }
        let closed = DidCloseTextDocumentParams { text_document };
        rpc::notify::<DidCloseTextDocument>(process, closed, self.patience(request)).await
    }

    /// The server reports each member, so a long silence is enough to give up on it.
    fn patience(&self, request: &Request) -> Instant {
        let limit = Duration::from_secs(whole_seconds(request.time_limit).into());
        deadline_in((2 * limit).saturating_add(self.launcher.limits.grace))
    }
}

fn add_counterexamples(
    proofs: &mut [Proof],
    states: &[State],
    request: &Request,
    submission: &Submission,
) {
    for (proof, target) in proofs.iter_mut().zip(&request.targets) {
        let is_own = |state: &&State| target.span.contains(offset_of(submission, state.position));
        if let (Proof::Failed(error), Some(initial)) = (proof, states.iter().find(is_own)) {
            error.counterexample = hints::facts(&initial.assumption);
        }
    }
}

/// With the dates of its files: a sandbox goes on showing a library that has been replaced.
fn options_of(launch: &Launch) -> Vec<String> {
    let date = |path: &Path| format!("{:?}", path.metadata().and_then(|file| file.modified()).ok());
    let args = launch.args.iter().map(|arg| arg.to_string_lossy().into_owned());
    args.chain(launch.readable.iter().filter(|path| path.is_file()).map(|path| date(path)))
        .collect()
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
