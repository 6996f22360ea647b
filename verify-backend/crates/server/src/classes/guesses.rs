//! Slows the guessing of join codes. A class shares one address, so an address is never shut out:
//! after many wrong codes its answers only come late, the right ones too, so that a guesser must wait.

use crate::{client::Client, rate::RateLimit, refusal::Refusal};
use std::{
    net::IpAddr,
    time::{Duration, Instant},
};

const WRONG_PER_BROWSER: usize = 10;
const DELAY: Duration = Duration::from_secs(2);

pub struct Guesses {
    by_browser: RateLimit<Client>,
    by_address: RateLimit<IpAddr>,
    per_address: usize,
}

/// What a code was charged before it was looked up, so that guesses sent at once all count.
pub struct Guess {
    client: Client,
    /// The address had no guesses left.
    was_delayed: bool,
}

impl Guesses {
    pub fn new(per_address: usize) -> Self {
        let by_browser = RateLimit::per_minute(WRONG_PER_BROWSER);
        Self { by_browser, by_address: RateLimit::per_minute(per_address), per_address }
    }

    /// Waits until the client's code may be looked up.
    pub async fn begin(&self, client: Client) -> Result<Guess, Refusal> {
        let now = Instant::now();
        // Requests with no id may be a whole class.
        if client.id.is_some() {
            self.by_browser.admit(client.clone(), now).map_err(|wait| {
                let message = "That was too many wrong codes. Wait a few seconds, and try again.";
                Refusal::slow_down(message, wait)
            })?;
        }
        let was_delayed = self.by_address.admit(client.address, now).is_err();
        if was_delayed {
            tokio::time::sleep(DELAY).await;
        }
        Ok(Guess { client, was_delayed })
    }

    pub fn right(&self, Guess { client, was_delayed }: Guess) {
        self.by_browser.refund(&client);
        if !was_delayed {
            self.by_address.refund(&client.address);
        }
    }

    pub fn wrong(&self, guess: Guess) -> Refusal {
        let unknown = "No class has that code. Check it with your teacher";
        if !guess.was_delayed {
            return Refusal::not_found(format!("{unknown}."));
        }
        let cause = format!(
            "{unknown}. Your network has sent over {} wrong codes a minute, so answers come slowly",
            self.per_address
        );
        Refusal::too_many("max-wrong-codes", cause, DELAY)
    }

    pub fn forget_rested(&self, now: Instant) {
        self.by_browser.forget_rested(now);
        self.by_address.forget_rested(now);
    }
}
