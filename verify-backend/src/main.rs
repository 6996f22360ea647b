//! The `dafny-mutants` command.

mod args;
mod backend;
mod baseline;
mod commands;
mod config;
mod console;
mod diff;
mod exit;
mod gates;
mod mutant_folders;
mod outputs;
mod selection;
mod signals;

use args::Cli;
use clap::Parser;
use exit::{Failure, Status};
use std::{process::ExitCode, time::Duration};

/// The engine recurses as deep as a program nests.
const STACK_BYTES: usize = 16 << 20;

/// How long work that cannot be cancelled may hold up the exit.
const SHUTDOWN: Duration = Duration::from_secs(5);

fn main() -> ExitCode {
    let status = match Cli::try_parse() {
        Ok(cli) => run(cli).unwrap_or_else(Failure::report),
        Err(error) => {
            // A closed pipe is the only way for this to fail, and then nobody is listening.
            error.print().ok();
            if error.use_stderr() { Status::Usage } else { Status::Success }
        }
    };
    ExitCode::from(status as u8)
}

fn run(cli: Cli) -> Result<Status, Failure> {
    console::choose_colour(cli.color);
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    let runtime = builder.enable_all().thread_stack_size(STACK_BYTES).build()?;
    let result = runtime.block_on(commands::run(cli.command));
    // This drops every task, and with them every Dafny that is still running.
    runtime.shutdown_timeout(SHUTDOWN);
    result
}
