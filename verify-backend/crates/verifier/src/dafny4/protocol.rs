//! What Dafny adds to the language server protocol.

use lsp_types::notification::Notification;
use lsp_types::request::Request;
use lsp_types::{Position, Range, TextDocumentIdentifier};
use serde::{Deserialize, Serialize};

pub const RUNNING: u8 = 2;
pub const FAILED: u8 = 4;
pub const CORRECT: u8 = 5;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SymbolStatus {
    pub named_verifiables: Vec<Symbol>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Symbol {
    pub name_range: Range,
    pub status: u8,
}

impl Notification for SymbolStatus {
    type Params = Self;
    const METHOD: &str = "dafny/textDocument/symbolStatus";
}

#[derive(Serialize, Deserialize)]
pub struct CompilationStatus {
    pub status: String,
}

impl Notification for CompilationStatus {
    type Params = Self;
    const METHOD: &str = "dafny/compilation/status";
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CounterExample {
    pub text_document: TextDocumentIdentifier,
    pub counter_example_depth: usize,
}

/// The states of one counterexample come in the order in which its run reaches them.
#[derive(Serialize, Deserialize)]
pub struct State {
    pub position: Position,
    pub assumption: String,
}

impl Request for CounterExample {
    type Params = Self;
    type Result = Vec<State>;
    const METHOD: &str = "dafny/counterExample";
}
