//! What each command does.

mod check;
mod compare;
mod doctor;
mod fix;
mod grade;
mod service;

use crate::{
    args::{Cli, Command, ListArgs},
    config::Config,
    console,
    exit::{Failure, Status},
    gates,
    outputs::Outputs,
    selection::{Selected, Selection},
};
use backend_reports::ConcernKind;
use backend_server::StoreCommand;
use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;
use std::io::{self, Write};

pub async fn run(command: Command) -> Result<Status, Failure> {
    let result = match command {
        // A check that was cut short has passed no gate, so its closed pipe keeps its status.
        Command::Check(args) => return check::run(*args).await,
        Command::Compare(args) => return compare::run(*args).await,
        Command::Grade(args) => return grade::run(*args).await,
        Command::Fix(args) => fix::run(*args).await,
        Command::List(args) => list(&args),
        Command::Doctor(args) => doctor::run(&args).await,
        Command::Serve(args) => service::serve(*args).await,
        Command::Store(command) => store(&command),
        Command::Worker(args) => service::worker(args).await,
        Command::Operators { json } => operators(json),
        Command::Completions { shell } => completions(shell),
    };
    match result {
        Err(failure) if failure.status == Status::PipeClosed => Ok(Status::Success),
        other => other,
    }
}

fn list(args: &ListArgs) -> Result<Status, Failure> {
    let selection = Selection::new(&args.input, &Config::find(&args.input)?)?;
    let mut outputs = Outputs::for_listing(&args.reports)?;
    for selected in selection {
        let files = match selected {
            Selected::Program(listed) => listed.into_files(),
            Selected::Unreadable(files) => files,
        };
        files.iter().try_for_each(|file| outputs.file(file))?;
    }
    let totals = outputs.finish()?;
    if totals.mutants() == 0 && totals.open_of(ConcernKind::Syntax) > 0 {
        return Err(Failure::usage(
            "syntax errors leave nothing to mutate. The report has their lines.",
        ));
    }
    Ok(gates::status(&totals))
}

fn store(command: &StoreCommand) -> Result<Status, Failure> {
    console::print(&command.run().map_err(Failure::usage)?)?;
    Ok(Status::Success)
}

fn operators(as_json: bool) -> Result<Status, Failure> {
    let catalogue = mutator_operators::catalogue().iter();
    if as_json {
        let entries =
            catalogue.map(|it| json!({ "code": it.code, "name": it.name, "lesson": it.lesson }));
        console::print_json(&entries.collect::<Vec<_>>())?;
    } else {
        let entries = catalogue.map(|it| format!("{}  {}\n     {}", it.code, it.name, it.lesson));
        console::print(&entries.collect::<Vec<_>>().join("\n"))?;
    }
    Ok(Status::Success)
}

fn completions(shell: Shell) -> Result<Status, Failure> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Success)
}
