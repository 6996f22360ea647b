//! Colour, and messages on standard error.

use anstream::{AutoStream, ColorChoice};
use backend_reports::harmless;
use clap::builder::styling::{AnsiColor, Style};
use std::io::{self, Write};

pub fn choose_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

/// Follows `--color`, then `NO_COLOR` and `CLICOLOR_FORCE`, then whether it is a terminal.
pub fn stdout_has_colour() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

pub fn error(message: &str) {
    tell(AnsiColor::Red.on_default(), "error", message);
}

pub fn note(message: &str) {
    tell(AnsiColor::Cyan.on_default(), "note", message);
}

/// Prints one line on standard output, where `println!` would panic at a closed pipe.
pub fn print(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", harmless(text))
}

pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    writeln!(io::stdout(), "{}", serde_json::to_string_pretty(value)?)
}

fn tell(style: Style, label: &str, message: &str) {
    let style = style.bold();
    // There is nowhere left to report a failure of standard error.
    writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", harmless(message)).ok();
}
