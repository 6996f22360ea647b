//! The server under load.

use crate::Failure;
use std::{
    io::{BufRead, BufReader},
    net::IpAddr,
    path::Path,
    process::{Child, Command, Stdio},
};
use tempfile::TempDir;
use ureq::http::Uri;

pub struct Target {
    /// With a trailing slash.
    pub url: String,
    _started: Option<Started>,
}

struct Started {
    server: Child,
    _home: TempDir,
}

impl Target {
    pub fn running(url: &str) -> Result<Self, Failure> {
        Ok(Self { url: on_loopback(url)?, _started: None })
    }

    pub fn start(binary: &Path, args: &[String]) -> Result<Self, Failure> {
        let home = TempDir::new()?;
        let mut server = Command::new(binary)
            .args(["serve", "--listen", "127.0.0.1:0", "--data-dir"])
            .arg(home.path().join("data"))
            .arg("--cache-dir")
            .arg(home.path().join("cache"))
            .args(args)
            .stdout(Stdio::piped())
            .stderr(std::fs::File::create(home.path().join("log"))?)
            .spawn()
            .map_err(|error| format!("cannot start {}: {error}", binary.display()))?;
        let line = server.stdout.take().and_then(|out| BufReader::new(out).lines().next()?.ok());
        let log = std::fs::read_to_string(home.path().join("log"));
        let started = Started { server, _home: home };
        let url = line.as_ref().and_then(|line| line.strip_prefix("Listening on "));
        let url = url.ok_or_else(|| format!("it did not start: {}", log.unwrap_or_default()))?;
        Ok(Self { url: on_loopback(url)?, _started: Some(started) })
    }
}

impl Drop for Started {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn on_loopback(url: &str) -> Result<String, Failure> {
    let uri: Uri = url.parse()?;
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    if host != "localhost" && !host.parse().is_ok_and(|address: IpAddr| address.is_loopback()) {
        return Err(
            format!("{url} is not on loopback, and this benchmark loads nothing else").into()
        );
    }
    Ok(format!("{}/", url.trim_end_matches('/')))
}
