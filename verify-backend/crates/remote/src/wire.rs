//! The subjects and messages. A change that older programs cannot read needs a new version in them.

use backend_verifier::{Outcome, Proof, Request, Verifier, VerifierError};
use mutator_model::VerifierInfo;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub const STREAM: &str = "DAFNY_MUTANTS_V1";
/// Followed by a pool and a job's id.
pub const JOBS: &str = "dafny-mutants.v1.jobs";
/// Each worker sends its [`Presence`] here, regularly and after a roll call.
pub const WORKERS: &str = "dafny-mutants.v1.workers";
pub const ROLL_CALL: &str = "dafny-mutants.v1.roll-call";
/// Followed by a job's id.
pub const ANSWERS: &str = "dafny-mutants.v1.answers";

/// Workers of one kind give the same verdicts, and share a queue that no other worker reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Kind {
    pub verifier: VerifierInfo,
    pub fingerprint: String,
    pub confined: bool,
}

impl Kind {
    pub fn of(verifier: &dyn Verifier) -> Self {
        Self {
            verifier: verifier.info().clone(),
            fingerprint: verifier.fingerprint(),
            confined: verifier.confined(),
        }
    }

    pub fn pool(&self) -> String {
        // An older program does not know the caveat, and must come to the same name.
        let mut kind = self.clone();
        kind.verifier.caveat = None;
        format!("{:x}", Sha256::digest(encode(&kind)))[..16].to_owned()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Presence {
    pub id: String,
    pub kind: Kind,
    /// Zero as it leaves.
    pub capacity: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub id: String,
    pub request: Request,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reply {
    /// Asks whether the job is still wanted.
    Working,
    Early(usize, Proof),
    Done(Result<Outcome, VerifierError>),
}

pub fn answers_to(job: &str) -> String {
    format!("{ANSWERS}.{job}")
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(message).expect("our messages are plain data")
}

/// Unique among all who use the broker.
pub fn new_id(client: &async_nats::Client) -> String {
    client.new_inbox().rsplit('.').next().unwrap_or_default().to_owned()
}
