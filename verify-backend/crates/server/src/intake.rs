//! Turns at parsing, which comes before the queue and must not let one address hold up the rest.

use parking_lot::Mutex;
use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{Arc, Weak},
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub struct Intake {
    /// Bounds the submissions that are in memory but not yet in the queue.
    places: Semaphore,
    threads: Arc<Semaphore>,
    addresses: Mutex<HashMap<IpAddr, Weak<Semaphore>>>,
}

/// The right to keep one thread busy, until it is dropped.
pub struct Turn {
    _permits: [OwnedSemaphorePermit; 2],
}

impl Intake {
    pub fn new(places: usize, threads: usize) -> Self {
        let (places, threads) = (Semaphore::new(places), Arc::new(Semaphore::new(threads)));
        Self { places, threads, addresses: Mutex::default() }
    }

    /// Waits for a thread, of which an address gets one at a time. `None` if too many wait already.
    pub async fn turn(&self, address: IpAddr) -> Option<Turn> {
        let _place = self.places.try_acquire().ok()?;
        let own = self.lane(address).acquire_owned().await.ok()?;
        Some(Turn { _permits: [own, self.threads.clone().acquire_owned().await.ok()?] })
    }

    fn lane(&self, address: IpAddr) -> Arc<Semaphore> {
        let mut addresses = self.addresses.lock();
        addresses.retain(|_, lane| lane.strong_count() > 0);
        let lane = addresses.get(&address).and_then(Weak::upgrade);
        let lane = lane.unwrap_or_else(|| Arc::new(Semaphore::new(1)));
        addresses.insert(address, Arc::downgrade(&lane));
        lane
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use futures_util::FutureExt;
    use std::pin::pin;

    #[test]
    fn a_busy_address_leaves_a_thread_to_others() {
        let intake = Intake::new(2, 2);
        let turn = |address| intake.turn([192, 0, 2, address].into());
        let first = turn(1).now_or_never().unwrap().unwrap();
        let mut second = pin!(turn(1));
        assert!(second.as_mut().now_or_never().is_none());
        assert!(turn(2).now_or_never().unwrap().is_some());

        let mut third = pin!(turn(1));
        assert!(third.as_mut().now_or_never().is_none());
        assert!(turn(1).now_or_never().unwrap().is_none());
        drop(first);
        assert!(second.now_or_never().unwrap().is_some());
    }
}
