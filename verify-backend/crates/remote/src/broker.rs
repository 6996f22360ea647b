//! The connection to NATS, and the queue on it.

use crate::wire::{JOBS, STREAM};
use async_nats::jetstream::context::{CreateStreamError, CreateStreamErrorKind};
use async_nats::jetstream::{self, ErrorCode, stream};
use async_nats::{Client, ConnectOptions, ServerAddr};
use backend_verifier::VerifierError;
use percent_encoding::percent_decode_str;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;
use tokio::time::{Instant, sleep};

#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Broker {
    /// `nats://host:4222` or `tls://host:4222`. It may hold `user:password@` or `token@`.
    pub url: String,
    /// A file that holds `user:password` or a token, which keeps them out of the process list.
    pub credentials: Option<PathBuf>,
    /// A job whose worker has been silent this long goes to another.
    pub lease: Duration,
    /// Requests fail once no worker has been heard from for this long.
    pub patience: Duration,
}

impl Broker {
    pub fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            credentials: None,
            lease: Duration::from_secs(15),
            patience: Duration::from_secs(60),
        }
    }

    pub fn with_credentials(self, credentials: Option<PathBuf>) -> Self {
        Self { credentials, ..self }
    }

    /// How often each side shows that it is alive.
    pub(crate) fn pulse(&self) -> Duration {
        (self.lease / 5).clamp(Duration::from_millis(10), Duration::from_secs(1))
    }

    /// It reconnects by itself from then on.
    pub(crate) async fn open(&self) -> Result<Client, VerifierError> {
        let unusable = |cause: &dyn fmt::Display| {
            VerifierError::Unavailable(format!(
                "NATS at {self} cannot be used: {cause}. Check the URL, the credentials, and that nats-server runs"
            ))
        };
        let address: ServerAddr = self.url.parse().map_err(|_| unusable(&"that is no NATS URL"))?;
        let options = self.sign_in(&address)?.name("dafny-mutants").ping_interval(self.lease);
        let client = options.connect(address).await.map_err(|error| unusable(&error))?;
        self.make_queue(&client).await.map_err(|error| {
            VerifierError::Unavailable(format!(
                "NATS at {self} cannot hold a queue: {error}. Start nats-server with --jetstream"
            ))
        })?;
        Ok(client)
    }

    async fn make_queue(&self, client: &Client) -> Result<(), CreateStreamError> {
        let deadline = Instant::now() + self.lease;
        loop {
            match queue(client).await {
                Err(error) if lost_a_race(&error) && Instant::now() < deadline => {
                    sleep(self.pulse()).await;
                }
                result => return result.map(drop),
            }
        }
    }

    fn sign_in(&self, address: &ServerAddr) -> Result<ConnectOptions, VerifierError> {
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let (first, second) = match &self.credentials {
            Some(path) => {
                let refuse = |cause: &dyn fmt::Display| {
                    VerifierError::Unavailable(format!(
                        "The NATS credentials in {} cannot be used: {cause}. Give a file with one line, `user:password` or a token",
                        path.display()
                    ))
                };
                let text = std::fs::read_to_string(path).map_err(|error| refuse(&error))?;
                let [line] =
                    text.trim_start_matches('\u{feff}').trim().lines().collect::<Vec<_>>()[..]
                else {
                    return Err(refuse(&"it is not one line"));
                };
                let (first, second) = line
                    .split_once(':')
                    .map_or((line, None), |(user, password)| (user, Some(password.into())));
                (Some(first.to_owned()), second)
            }
            None => (address.username().map(decode), address.password().map(decode)),
        };
        Ok(match (first, second) {
            (Some(user), Some(password)) => ConnectOptions::with_user_and_password(user, password),
            (Some(token), None) => ConnectOptions::with_token(token),
            (None, _) => ConnectOptions::new(),
        })
    }
}

/// The address without its secrets.
impl fmt::Display for Broker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.url.rsplit('@').next().unwrap_or_default())
    }
}

impl fmt::Debug for Broker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Broker({self})")
    }
}

/// Makes the queue if it is not there. It lives in memory, so that no program is written to the
/// broker's disk; after a restart, those who still wait submit again.
pub async fn queue(client: &Client) -> Result<stream::Stream, CreateStreamError> {
    let config = stream::Config {
        name: STREAM.into(),
        subjects: vec![format!("{JOBS}.>")],
        retention: stream::RetentionPolicy::WorkQueue,
        storage: stream::StorageType::Memory,
        discard: stream::DiscardPolicy::New,
        max_bytes: 256 << 20,
        max_age: Duration::from_secs(24 * 3600),
        ..stream::Config::default()
    };
    jetstream::new(client.clone()).get_or_create_stream(config).await
}

/// When two make the queue at the same moment, NATS may tell one that it clashes with the other's.
fn lost_a_race(error: &CreateStreamError) -> bool {
    let clashes = [ErrorCode::STREAM_SUBJECT_OVERLAP, ErrorCode::STREAM_NAME_EXIST];
    matches!(error.kind(), CreateStreamErrorKind::JetStream(it) if clashes.contains(&it.error_code()))
}
