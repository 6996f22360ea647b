//! Whether the server is there, asked often while it is not and seldom while it is.

use super::App;
use crate::browser::api;
use gloo::timers::callback::Timeout;
use mutator_model::api::ServerInfo;

const HEARTBEAT_MS: u32 = 10_000;
const RETRY_MS: u32 = 1_500;

#[derive(Default)]
pub struct Connection {
    /// What the server last said about itself.
    pub info: Option<ServerInfo>,
    pub lost: bool,
    next_probe: Option<Timeout>,
}

impl App {
    pub(super) fn probe(&mut self) {
        self.connection.next_probe = None;
        self.spawn(api::info(), |app, answer| match answer {
            Err(api::Error::Unreachable) => app.lose_connection(),
            answer => app.connected(answer.ok()),
        });
    }

    pub(super) fn lose_connection(&mut self) {
        self.connection.lost = true;
        self.connection.next_probe = self.after(RETRY_MS, Self::probe);
    }

    fn connected(&mut self, info: Option<ServerInfo>) {
        let is_new = self.connection.lost || self.connection.info.is_none();
        self.connection.lost = false;
        self.connection.info = info.or(self.connection.info.take());
        self.connection.next_probe = self.after(HEARTBEAT_MS, Self::probe);
        if is_new {
            self.load_lessons();
            self.resume();
        }
        // The engine's download may have failed along with the server.
        if is_new && self.editing.listing_error.is_some() {
            self.list();
        }
    }
}
