//! What Dafny 4.11 takes on two cores, in seconds. `docs/benchmarks.md` says how it was measured.

use backend_verifier::{Outcome, Proof, Request};
use std::fmt;
use std::ops::AddAssign;

const VERIFY_START: f64 = 1.3;
/// With the extra time that its first document takes.
const SERVER_START: f64 = 2.15;
const DOCUMENT: f64 = 0.1;
const PROOF: f64 = 0.015;
const PROOF_WITH_LOOP: f64 = 0.045;
/// A function of the standard library: generic, and with quantifiers in its contract.
const GENERIC_PROOF: f64 = 0.035;
const COUNTEREXAMPLES: f64 = 0.1;
/// .NET is still compiling Dafny while a `dafny verify` proves.
const COLD_PROOF_FACTOR: f64 = 1.3;
/// Of the time that the proofs of a `dafny verify` take, with `--cores 2`.
pub(crate) const TWO_CORES_FACTOR: f64 = 0.85;
/// Of a proof's price, for each further mutant that is a branch of it.
const BRANCH_FACTOR: f64 = 0.14;
/// A line that is only resolved. Lines get cheaper in a large text.
const LINE: f64 = 0.0013;
const LATE_LINE: f64 = 0.0005;
const EARLY_LINES: usize = 1600;

/// The process that a request goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Verify,
    NewServer,
    WarmServer,
}

/// What was asked of Dafny 4, and its price.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bill {
    pub verify_starts: usize,
    pub server_starts: usize,
    pub documents: usize,
    pub lines: usize,
    pub proofs: usize,
    /// Seconds to start, parse and resolve.
    pub reading: f64,
    /// Seconds for the proofs, if all are light.
    pub proving: f64,
}

impl Bill {
    pub(crate) fn of(request: &Request, route: Route) -> Self {
        let declarations = || request.targets.iter().map(|it| &request.text[it.span.range()]);
        let lines = request.text.lines().count();
        // The price of a proof covers its own lines.
        let others = lines.saturating_sub(declarations().map(|it| it.lines().count()).sum());
        let early = others.min(EARLY_LINES);
        let (start, factor) = match route {
            Route::Verify => (VERIFY_START, COLD_PROOF_FACTOR),
            Route::NewServer => (SERVER_START, 1.0),
            Route::WarmServer => (0.0, 1.0),
        };
        Self {
            verify_starts: (route == Route::Verify).into(),
            server_starts: (route == Route::NewServer).into(),
            documents: 1,
            lines,
            proofs: request.targets.len(),
            reading: start + DOCUMENT + LINE * early as f64 + LATE_LINE * (others - early) as f64,
            proving: factor * declarations().map(proof_price).sum::<f64>(),
        }
    }

    /// What the request takes: its price, or more where the proofs were heavy on the Dafny that
    /// gave this outcome in `timed` seconds.
    pub(crate) fn seconds(&self, request: &Request, outcome: &Outcome, timed: f64) -> f64 {
        let Outcome::Finished { proofs, .. } = outcome else { return self.reading };
        let timeouts = proofs.iter().filter(|proof| **proof == Proof::TimedOut).count();
        let light = self.proving + request.time_limit.as_secs_f64() * timeouts as f64;
        let has_failure = proofs.iter().any(|proof| matches!(proof, Proof::Failed(_)));
        let hints = if request.counterexamples && has_failure { COUNTEREXAMPLES } else { 0.0 };
        // The time of a fresh process holds a start of its own.
        self.reading + hints + if request.fresh_process { light } else { light.max(timed) }
    }
}

fn proof_price(declaration: &str) -> f64 {
    let mut words = declaration.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let heading = declaration.split('(').next().unwrap_or_default();
    let single = match words.any(|word| matches!(word, "while" | "for")) {
        true => PROOF_WITH_LOOP,
        false if heading.contains('<') => GENERIC_PROOF,
        false => PROOF,
    };
    single * (1.0 + BRANCH_FACTOR * declaration.matches("if * {").count() as f64)
}

impl AddAssign for Bill {
    fn add_assign(&mut self, other: Self) {
        self.verify_starts += other.verify_starts;
        self.server_starts += other.server_starts;
        self.documents += other.documents;
        self.lines += other.lines;
        self.proofs += other.proofs;
        self.reading += other.reading;
        self.proving += other.proving;
    }
}

impl fmt::Display for Bill {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { verify_starts, server_starts, documents, lines, proofs, reading, proving } =
            self;
        write!(
            out,
            "{verify_starts} verify and {server_starts} server starts, {documents} documents, \
             {lines} lines, {proofs} proofs: {reading:.1} s to start and read, {proving:.1} s to prove"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use backend_verifier::Target;
    use mutator_model::Span;

    /// Ten copies of a loop took 1.6 to 2.2 s, 2.7 s and 0.55 s on Dafny 4.11.
    #[test]
    fn the_prices_add_up_to_the_measured_times() {
        let copy = "method M() { while false { } }\n";
        let target = |at| Target {
            name: format!("M{at}"),
            span: Span::new(at * copy.len(), (at + 1) * copy.len()),
        };
        let request = Request::new(copy.repeat(10), (0..10).map(target).collect());
        let prices = [Route::Verify, Route::NewServer, Route::WarmServer].map(|route| {
            let bill = Bill::of(&request, route);
            format!("{:.1}", bill.reading + bill.proving + 0.01)
        });
        assert_eq!(prices, ["2.0", "2.7", "0.6"]);
    }
}
