//! A queue in which addresses take turns, and within an address its browsers do.
//!
//! Inventing client ids therefore gains nothing against another address. Within the address, a new
//! id joins at the back, behind everyone who waits.

use crate::client::Client;
use std::{collections::VecDeque, net::IpAddr};

type Lanes<K, V> = VecDeque<(K, V)>;

/// No lane is ever empty.
#[derive(Clone)]
pub struct FairQueue<T>(Lanes<IpAddr, Lanes<Option<String>, VecDeque<T>>>);

impl<T> Default for FairQueue<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T: Clone> FairQueue<T> {
    pub fn push(&mut self, client: &Client, item: T) {
        lane(lane(&mut self.0, &client.address), &client.id).push_back(item);
    }

    pub fn next(&self) -> Option<&T> {
        self.iter().next()
    }

    pub fn pop(&mut self) -> Option<T> {
        let (address, mut browsers) = self.0.pop_front()?;
        let (id, mut items) = browsers.pop_front()?;
        let item = items.pop_front();
        if !items.is_empty() {
            browsers.push_back((id, items));
        }
        if !browsers.is_empty() {
            self.0.push_back((address, browsers));
        }
        item
    }

    pub fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        self.0.retain_mut(|(_, browsers)| {
            browsers.retain_mut(|(_, items)| {
                items.retain(&keep);
                !items.is_empty()
            });
            !browsers.is_empty()
        });
    }

    /// The items as they would be served if no more came.
    pub fn in_turn(&self) -> impl Iterator<Item = T> {
        let mut rest = self.clone();
        std::iter::from_fn(move || rest.pop())
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flat_map(|(_, browsers)| browsers).flat_map(|(_, items)| items)
    }
}

fn lane<'a, K: Clone + PartialEq, V: Default>(lanes: &'a mut Lanes<K, V>, key: &K) -> &'a mut V {
    let index = lanes.iter().position(|(known, _)| known == key).unwrap_or_else(|| {
        lanes.push_back((key.clone(), V::default()));
        lanes.len() - 1
    });
    &mut lanes[index].1
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::{prelude::*, test_runner::RngSeed};

    fn client(address: u8, id: usize) -> Client {
        Client { address: [192, 0, 2, address].into(), id: Some(id.to_string()) }
    }

    #[test]
    fn addresses_take_turns_and_so_do_their_browsers() {
        let mut queue = FairQueue::default();
        for (address, id, item) in
            [(1, 1, 'a'), (1, 1, 'b'), (1, 1, 'c'), (1, 2, 'M'), (2, 1, 'x'), (2, 1, 'y')]
        {
            queue.push(&client(address, id), item);
        }
        assert_eq!(queue.in_turn().collect::<String>(), "axMybc");
        queue.retain(|item| !"xyM".contains(*item));
        assert_eq!(queue.in_turn().collect::<String>(), "abc");
    }

    #[test]
    fn forged_ids_do_not_delay_another_address() {
        let mut queue = FairQueue::default();
        (0..100).for_each(|id| queue.push(&client(1, id), "forged"));
        queue.push(&client(2, 0), "honest");
        assert_eq!(queue.in_turn().position(|item| item == "honest"), Some(1));
    }

    #[test]
    fn a_stream_of_forged_ids_does_not_starve_a_classmate() {
        let mut queue = FairQueue::default();
        (0..5).for_each(|id| queue.push(&client(1, id), "forged"));
        queue.push(&client(1, 1_000), "honest");
        let turns = (5..100).position(|id| {
            queue.push(&client(1, id), "forged");
            queue.pop() == Some("honest")
        });
        assert_eq!(turns, Some(5));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn every_item_is_served_once_and_each_browser_in_order(
            senders in prop::collection::vec((0..3_u8, 0..3_usize), 0..30)
        ) {
            let mut queue = FairQueue::default();
            let mut sent: Vec<_> = senders.into_iter().zip(0..).collect();
            sent.iter().for_each(|&item @ ((address, id), _)| queue.push(&client(address, id), item));
            let mut served: Vec<_> = queue.in_turn().collect();
            served.sort_by_key(|(sender, _)| *sender);
            sent.sort();
            prop_assert_eq!(served, sent);
        }
    }
}
