//! Requests per minute, by key. A whole minute's worth may come at once, as when a class presses Run.

use parking_lot::Mutex;
use std::{
    collections::HashMap,
    hash::Hash,
    time::{Duration, Instant},
};

const MINUTE: Duration = Duration::from_secs(60);

pub struct RateLimit<K> {
    cost: Duration,
    /// When each key will have its whole allowance back.
    rested_at: Mutex<HashMap<K, Instant>>,
}

impl<K: Eq + Hash> RateLimit<K> {
    pub fn per_minute(requests: usize) -> Self {
        let cost = MINUTE / u32::try_from(requests).unwrap_or(u32::MAX);
        Self { cost, rested_at: Mutex::default() }
    }

    /// Counts a request, or says how long to wait. A refused request costs nothing.
    pub fn admit(&self, key: K, now: Instant) -> Result<(), Duration> {
        let mut all = self.rested_at.lock();
        let rested_at = all.entry(key).or_insert(now);
        let debt = rested_at.saturating_duration_since(now) + self.cost;
        if debt > MINUTE {
            return Err(debt - MINUTE);
        }
        *rested_at = now + debt;
        Ok(())
    }

    /// Takes back the count of one request.
    pub fn refund(&self, key: &K) {
        if let Some(rested_at) = self.rested_at.lock().get_mut(key) {
            *rested_at = rested_at.checked_sub(self.cost).unwrap_or(*rested_at);
        }
    }

    pub fn forget_rested(&self, now: Instant) {
        self.rested_at.lock().retain(|_, rested_at| *rested_at > now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_passes_and_then_the_allowance_trickles_back() {
        let (limit, now) = (RateLimit::per_minute(3), Instant::now());
        let wait = Duration::from_secs(20);
        assert_eq!([(); 4].map(|()| limit.admit('a', now)), [Ok(()), Ok(()), Ok(()), Err(wait)]);
        assert_eq!(limit.admit('b', now), Ok(()));
        assert_eq!([(); 2].map(|()| limit.admit('a', now + wait)), [Ok(()), Err(wait)]);
    }

    #[test]
    fn rested_keys_take_no_memory() {
        let (limit, now) = (RateLimit::per_minute(1), Instant::now());
        limit.admit('a', now).unwrap();
        limit.forget_rested(now + MINUTE / 2);
        assert_eq!(limit.rested_at.lock().len(), 1);
        limit.forget_rested(now + MINUTE);
        assert!(limit.rested_at.lock().is_empty());
    }
}
