//! The processes that the Dafny 4 back end would keep, and what has been asked of them.

use crate::prices::{Bill, Route, TWO_CORES_FACTOR};
use backend_verifier::{Request, is_worth_a_server, is_worth_two_cores};
use std::time::Duration;

/// A server keeps the time limit and the flags that it was started with.
type Options = (Duration, Vec<String>);

#[derive(Default)]
pub(crate) struct Processes {
    pub slots: usize,
    keeps_warm: bool,
    /// Servers that were there from the start. Each has the options that it is first asked for.
    spare: usize,
    running: usize,
    idle: Vec<Options>,
    asked: Vec<Options>,
    pub bill: Bill,
}

fn options(request: &Request) -> Options {
    (request.time_limit, request.flags.clone())
}

impl Processes {
    pub fn cold(slots: usize) -> Self {
        Self { slots, ..Self::default() }
    }

    pub fn warm(slots: usize) -> Self {
        Self { keeps_warm: true, spare: slots + 1, ..Self::cold(slots) }
    }

    pub fn overhead(&self) -> Duration {
        let is_warm = self.spare > 0 || self.bill.documents > self.bill.verify_starts;
        let route = if is_warm { Route::WarmServer } else { Route::Verify };
        Duration::from_secs_f64(Bill::of(&Request::new("", Vec::new()), route).reading)
    }

    pub fn begin(&mut self, request: &Request) -> Bill {
        let route = if request.fresh_process { Route::Verify } else { self.route(request) };
        let mut bill = Bill::of(request, route);
        if route == Route::Verify
            && self.slots > 1
            && self.running == 0
            && is_worth_two_cores(request)
        {
            bill.proving *= TWO_CORES_FACTOR;
        }
        self.running += 1;
        self.bill += bill;
        bill
    }

    pub fn end(&mut self, request: &Request, bill: &Bill) {
        self.running -= 1;
        if bill.verify_starts == 0 {
            self.idle.push(options(request));
            if self.idle.len() > self.slots + 1 {
                self.idle.remove(0);
            }
        }
    }

    fn route(&mut self, request: &Request) -> Route {
        let options = options(request);
        let earlier = self.asked.iter().filter(|asked| **asked == options).count();
        if let Some(at) = self.idle.iter().rposition(|idle| *idle == options) {
            self.idle.remove(at);
            Route::WarmServer
        } else if self.spare > 0 {
            self.spare -= 1;
            Route::WarmServer
        } else if self.keeps_warm || is_worth_a_server(request, earlier) {
            Route::NewServer
        } else {
            self.asked.push(options);
            Route::Verify
        }
    }
}
