//! What `/metrics` reports. No label takes its value from a request.

use prometheus_client::{
    encoding::text::encode,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::{Metric, Registry},
};

pub const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

type By<const LABELS: usize> = Family<[(&'static str, String); LABELS], Counter>;

pub struct Metrics {
    registry: Registry,
    pub requests: By<2>,
    pub request_seconds: Histogram,
    pub refusals: By<1>,
    pub runs: By<1>,
    pub runs_joined: Counter,
    pub runs_hurried: Counter,
    pub verdicts: By<1>,
    pub wait_seconds: Histogram,
    pub run_seconds: Histogram,
    pub shares: Counter,
    pub queued: Gauge,
    pub running: Gauge,
    pub kept: Gauge,
    pub kept_bytes: Gauge,
    pub stored_bytes: Gauge,
    pub verifier_capacity: Gauge,
    resident_bytes: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let mut registry = Registry::default();
        let resident_bytes = plain(&mut registry, "process_resident_memory_bytes", "Without Dafny");
        let ours = registry.sub_registry_with_prefix("dafny_mutants");
        Self {
            requests: plain(ours, "http_requests", "Requests by route and status"),
            request_seconds: timer(ours, "http_request_seconds", "Time to an answer's head", 0.001),
            refusals: plain(ours, "refusals", "Requests past a limit, by limit"),
            runs: plain(ours, "runs", "Runs that started and ended, by outcome"),
            runs_joined: plain(ours, "runs_joined", "Requests that an identical run served"),
            runs_hurried: plain(ours, "runs_hurried", "Runs that left work out while busy"),
            verdicts: plain(ours, "verdicts", "Mutants judged, by verdict"),
            wait_seconds: timer(ours, "queue_wait_seconds", "Time in the queue", 0.1),
            run_seconds: timer(ours, "run_seconds", "Time from a run's start to its end", 0.1),
            shares: plain(ours, "shares", "Shares acknowledged"),
            queued: plain(ours, "runs_queued", "Runs that wait their turn"),
            running: plain(ours, "runs_running", "Runs under way"),
            kept: plain(ours, "runs_kept", "Finished runs in memory"),
            kept_bytes: plain(ours, "runs_kept_bytes", "Estimated memory of finished runs"),
            stored_bytes: plain(ours, "stored_bytes", "Size of the shares and classes"),
            verifier_capacity: plain(ours, "verifier_capacity", "Dafny processes, or 0 for none"),
            resident_bytes,
            registry,
        }
    }

    pub fn render(&self) -> String {
        self.resident_bytes.set(resident_bytes().unwrap_or(0));
        let mut text = String::new();
        encode(&mut text, &self.registry).expect("writing to a string cannot fail");
        text
    }
}

pub fn count(family: &By<1>, label: &'static str, value: &str) {
    family.get_or_create(&[(label, value.to_owned())]).inc();
}

fn plain<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
    let metric = M::default();
    registry.register(name, help, metric.clone());
    metric
}

fn timer(registry: &mut Registry, name: &str, help: &str, shortest: f64) -> Histogram {
    let histogram = Histogram::new(exponential_buckets(shortest, 2.0, 14));
    registry.register(name, help, histogram.clone());
    histogram
}

/// Linux only.
fn resident_bytes() -> Option<i64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(kibibytes.split_whitespace().next()?.parse::<i64>().ok()? * 1024)
}
