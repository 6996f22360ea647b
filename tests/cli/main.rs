//! The real binary against real Dafny.

mod check;
mod checks_manual;
mod commands;
mod fix;
mod formats;
mod gates;
mod grading;
mod harness;
#[cfg(target_os = "linux")]
mod interrupt;
mod list;
mod manual;
mod project;
#[cfg(target_os = "linux")]
mod scripts;
mod workers;
