//! The options of `serve`.

use clap::{Args, builder::RangedU64ValueParser, value_parser};
use mutator_model::api::Limits;
use std::{
    env,
    net::{IpAddr, SocketAddr, ToSocketAddrs},
    path::PathBuf,
};

const LONGEST_SECONDS: u64 = 365 * 24 * 60 * 60;

#[derive(Args, Clone, Debug)]
pub struct ServeArgs {
    /// The address to listen on. Port 0 takes any free port
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8080")]
    #[arg(value_parser = socket_address)]
    pub(crate) listen: SocketAddr,
    #[command(flatten)]
    pub(crate) data: DataDir,
    /// A folder of your own lessons, one sub-folder each
    #[arg(long, value_name = "DIR")]
    pub(crate) lessons: Option<PathBuf>,
    /// The path that a reverse proxy serves the playground under, such as /dafny
    #[arg(long, value_name = "PATH", default_value = "/", value_parser = path_prefix)]
    pub(crate) path_prefix: String,
    /// A host name that browsers reach the playground by. May be repeated
    #[arg(long, value_name = "NAME", value_parser = host_name)]
    pub(crate) allow_host: Vec<String>,
    /// The address of a reverse proxy whose X-Forwarded-For is believed. May be repeated
    #[arg(long, value_name = "ADDRESS")]
    pub(crate) trusted_proxy: Vec<IpAddr>,
    /// Serve other machines even though Dafny runs without a sandbox
    #[arg(long)]
    pub(crate) allow_unconfined: bool,
    #[command(flatten)]
    pub(crate) limits: LimitArgs,
}

impl ServeArgs {
    /// The folder that holds the shares and classes.
    pub fn data_dir(&self) -> PathBuf {
        self.data.path()
    }

    /// Whether people at other machines can submit programs, directly or through a proxy.
    pub(crate) fn is_public(&self) -> bool {
        !self.on_loopback() || !self.allow_host.is_empty() || !self.trusted_proxy.is_empty()
    }

    pub(crate) fn on_loopback(&self) -> bool {
        self.listen.ip().to_canonical().is_loopback()
    }
}

#[derive(Args, Clone, Debug)]
pub struct DataDir {
    /// The folder that holds the shares and classes [default: ~/.local/share/dafny-mutants]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
}

impl DataDir {
    pub(crate) fn path(&self) -> PathBuf {
        let from = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        self.data_dir.clone().unwrap_or_else(|| {
            let base = from("XDG_DATA_HOME")
                .or_else(|| from("LOCALAPPDATA"))
                .or_else(|| Some(env::home_dir()?.join(".local/share")));
            base.unwrap_or_default().join("dafny-mutants")
        })
    }
}

#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitArgs {
    /// The size of a program
    #[arg(long, value_name = "BYTES", default_value_t = 128 << 10, value_parser = count())]
    pub max_source_bytes: usize,
    /// How deep brackets may nest
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = count())]
    pub max_nesting: usize,
    /// Mutants in one run
    #[arg(long, value_name = "N", default_value_t = 5_000, value_parser = count())]
    pub max_mutants: usize,
    /// The time for one proof
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = seconds(1))]
    pub max_proof_seconds: u64,
    /// The time for one run, not counting its wait in the queue
    #[arg(long, value_name = "SECONDS", default_value_t = 600, value_parser = seconds(1))]
    pub max_run_seconds: u64,
    /// Runs under way at once [default: 128 for each Dafny process]
    #[arg(long, value_name = "N", value_parser = count())]
    pub max_running: Option<usize>,
    /// Places in the queue
    #[arg(long, value_name = "N", default_value_t = 2_000, value_parser = count())]
    pub max_queue: usize,
    /// Places in the queue for one address, which may be a whole class
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = count())]
    pub max_queue_per_address: usize,
    /// Unfinished runs of one browser
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = count())]
    pub max_runs_per_client: usize,
    /// New runs, shares and changes to classes a minute from one address
    #[arg(long, value_name = "N", default_value_t = 2_000, value_parser = count())]
    pub max_posts_per_address: usize,
    /// The same from one browser
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = count())]
    pub max_posts_per_client: usize,
    /// Other API requests a minute from one address
    #[arg(long, value_name = "N", default_value_t = 120_000, value_parser = count())]
    pub max_reads_per_address: usize,
    /// Wrong class codes a minute from one address, after which its answers are delayed
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = count())]
    pub max_wrong_codes: usize,
    /// The size of all shares and classes together
    #[arg(long, value_name = "BYTES", default_value_t = 4 << 30)]
    pub max_stored_bytes: u64,
    /// Cancel a run that nobody has streamed or polled for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = seconds(1))]
    pub abandon_seconds: u64,
    /// Forget a finished run that nobody has asked about for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 7_200, value_parser = seconds(1))]
    pub keep_seconds: u64,
    /// Memory for finished runs. Past it, those not asked about for longest are forgotten
    #[arg(long, value_name = "BYTES", default_value_t = 128 << 20, value_parser = count())]
    pub keep_bytes: usize,
    /// How long a shutdown waits for the runs under way
    #[arg(long, value_name = "SECONDS", default_value_t = 5, value_parser = seconds(0))]
    pub shutdown_seconds: u64,
}

impl LimitArgs {
    pub fn published(&self) -> Limits {
        Limits {
            source_bytes: self.max_source_bytes,
            nesting: self.max_nesting,
            mutants: self.max_mutants,
            proof_seconds: self.max_proof_seconds,
            run_seconds: self.max_run_seconds,
        }
    }
}

fn count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=u64::from(u32::MAX))
}

fn seconds(least: u64) -> RangedU64ValueParser<u64> {
    value_parser!(u64).range(least..=LONGEST_SECONDS)
}

fn socket_address(text: &str) -> Result<SocketAddr, &'static str> {
    let first = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    first.ok_or("expected an address and a port, such as 127.0.0.1:8080")
}

/// Empty, or with a leading slash and no trailing one.
fn path_prefix(text: &str) -> Result<String, &'static str> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_.~".contains(c);
    text.split('/')
        .filter(|segment| !segment.is_empty())
        .map(|segment| {
            let fits = segment.chars().all(plain) && !matches!(segment, "." | "..");
            fits.then(|| format!("/{segment}")).ok_or("expected a plain path, such as /dafny")
        })
        .collect()
}

fn host_name(text: &str) -> Result<String, &'static str> {
    match text.parse::<axum::http::uri::Authority>() {
        Ok(authority) => Ok(authority.host().to_ascii_lowercase()),
        Err(_) => Err("expected a host name with no scheme or path, such as dafny.example.edu"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_is_normalised_or_refused() {
        let read = ["/", "dafny", "/a/b/"].map(|text| path_prefix(text).unwrap());
        assert_eq!(read, ["", "/dafny", "/a/b"]);
        for text in ["/{key}", "/a b", "/..", "https://x/y", "/\"><"] {
            assert!(path_prefix(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_host_name_loses_its_port_and_case() {
        assert_eq!(host_name("Dafny.Example.edu:8443").unwrap(), "dafny.example.edu");
        assert!(host_name("https://dafny.example.edu/").is_err());
    }
}
