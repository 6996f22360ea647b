//! Listening, serving connections, and shutting down.

use crate::{ServeArgs, ServeError, app::App, http, logging::Log};
use axum::{Extension, Router, extract::ConnectInfo};
use backend_jobs::Driver;
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
    service::TowerToHyperService,
};
use std::{
    io::{self, Write},
    net::SocketAddr,
    sync::Arc,
    time::Duration,
};
use tokio::{
    net::{TcpListener, TcpSocket},
    time::{sleep, timeout},
};
use tower_layer::Layer;

/// Also how long an idle connection stays open.
const HEADER_PATIENCE: Duration = Duration::from_secs(75);
const CLOSING_PATIENCE: Duration = Duration::from_secs(2);
const SWEEP_INTERVAL: Duration = Duration::from_secs(1);
const ACCEPT_RETRY: Duration = Duration::from_millis(100);
const BACKLOG: u32 = 4_096;
/// A class holds more connections than the usual soft limit of 1,024 files.
const OPEN_FILES: u64 = 65_536;

/// Serves until SIGINT or SIGTERM. Prints its address on standard output, and logs on standard error.
///
/// Without a driver it serves the page and the shares, and answers runs with the reason given.
pub async fn serve(args: ServeArgs, driver: Result<Driver, String>) -> Result<(), ServeError> {
    let stop = stop_signal().map_err(ServeError::Signals)?;
    let _ = rlimit::increase_nofile_limit(OPEN_FILES);
    let server = Server::bind(args, driver).await?;
    let log = Log::start();
    // A closed standard output is no reason not to serve.
    let _ = writeln!(io::stdout(), "Listening on {}", server.url());
    server.run(stop).await;
    log.finish();
    Ok(())
}

/// A server that has its port, for callers that handle logs and signals themselves.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    app: Arc<App>,
}

impl Server {
    pub async fn bind(args: ServeArgs, driver: Result<Driver, String>) -> Result<Self, ServeError> {
        let asked = args.listen;
        let app = Arc::new(App::open(args, driver)?);
        let (listener, address) =
            listen(asked).map_err(|cause| ServeError::Listen { address: asked, cause })?;
        Ok(Self { listener, address, app })
    }

    /// The page's address, with the real port and a trailing slash.
    pub fn url(&self) -> String {
        format!("http://{}{}/", self.address, self.app.args.path_prefix)
    }

    /// Serves until `stop` resolves, and then until every run has its last event.
    pub async fn run(self, stop: impl Future<Output = ()>) {
        let Self { listener, address, app } = self;
        match app.runs.grader() {
            Ok(grader) => {
                let verifier = grader.driver.verifier();
                let (dafny, confined) = (&verifier.info().version, verifier.confined());
                tracing::info!(%address, dafny, confined, "serving");
            }
            Err(why) => tracing::warn!(%address, %why, "serving with no verifier"),
        }
        let connections = GracefulShutdown::new();
        let sweep = async {
            loop {
                sleep(SWEEP_INTERVAL).await;
                app.sweep();
            }
        };
        let catch_up = async {
            match app.runs.grader() {
                Ok(grader) => app.hand_ins.catch_up(grader).await,
                Err(_) => std::future::pending().await,
            }
        };
        let wind_down = async {
            stop.await;
            tracing::info!("shutting down");
            app.runs.shut_down().await;
        };
        tokio::select! {
            () = accept(listener, http::router(app.clone()), &connections) => {}
            () = sweep => {}
            () = catch_up => {}
            () = wind_down => {}
        }
        let _ = timeout(CLOSING_PATIENCE, connections.shutdown()).await;
        tracing::info!("stopped");
    }
}

fn listen(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // Lets a restart take the port back at once. On Windows it would let anyone take it.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let bound = socket.local_addr()?;
    Ok((socket.listen(BACKLOG)?, bound))
}

/// `axum::serve` would wait for ever on a client that never finishes its headers.
async fn accept(listener: TcpListener, router: Router, connections: &GracefulShutdown) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEADER_PATIENCE);
    loop {
        match listener.accept().await {
            Ok((stream, peer)) => {
                let _ = stream.set_nodelay(true);
                let service = Extension(ConnectInfo(peer)).layer(router.clone());
                let service = TowerToHyperService::new(service);
                tokio::spawn(
                    connections.watch(http.serve_connection(TokioIo::new(stream), service)),
                );
            }
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(ACCEPT_RETRY).await;
            }
        }
    }
}

/// Listens from the call on, so that a signal right after the start is not fatal.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
