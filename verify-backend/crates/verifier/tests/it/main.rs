//! Dafny 2.3 is real here. Dafny 4 is a stand-in that replays recordings of it.
#![cfg(target_os = "linux")]

mod confinement;
mod dafny2;
mod dafny4;
mod faults;
mod finding;
mod hints;
mod installing;
mod language_server;
mod packages;
mod processes;
mod stand_in;
mod support;
mod translation;
