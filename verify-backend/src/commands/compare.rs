//! `compare`: how the contracts of one file stand to those of another.

use super::grade::with_dafny;
use crate::{
    args::CompareArgs,
    console,
    exit::{Failure, Status},
};
use backend_project::discover;
use mutator_analysis::scheduler::Limits;
use mutator_analysis::{Analysis, Comparison, Difference, MemberComparison, Part, Side};
use mutator_model::Values;
use std::path::Path;

pub async fn run(args: CompareArgs) -> Result<Status, Failure> {
    let ((file, flags), (reference, _)) = (read(&args.file)?, read(&args.reference)?);
    let task = file.compare(&reference).with_limits(Limits { flags, ..args.limits() });
    with_dafny(&args.backend, false, async |driver| {
        let comparison =
            driver.start(task).result().await.map_err(|it| Failure::verifier(it.message))?;
        if comparison
            .members
            .iter()
            .any(|member| member.tested.is_some() || member.reason.is_some())
        {
            // A Dafny that does not work must not pass for one that found no proof.
            driver.verifier().self_check().await.map_err(Failure::verifier)?;
        }
        if args.json {
            console::print_json(&comparison)?;
        } else {
            console::print(&text(&comparison, &args))?;
        }
        Ok(if comparison.is_same() { Status::Success } else { Status::GateFailed })
    })
    .await
}

/// The file with all that it includes, and the flags that its project gives Dafny.
fn read(path: &Path) -> Result<(Analysis, Vec<String>), Failure> {
    let not_one_file = || Failure::usage(format!("{} is not a Dafny file.", path.display()));
    if path.is_dir() {
        return Err(not_one_file());
    }
    let mut found = discover(&[path.to_owned()], &Default::default())?;
    if let Some(unreadable) = found.unreadable.pop() {
        return Err(unreadable.problem.into());
    }
    let plan = found.programs.pop().ok_or_else(not_one_file)?;
    let analysis = Analysis::of_files(plan.load()?);
    match analysis.syntax_error() {
        Some((file, error)) => {
            Err(Failure::usage(format!("{file}:{}: syntax error: {}", error.line, error.message)))
        }
        None => Ok((analysis, plan.flags)),
    }
}

fn text(comparison: &Comparison, args: &CompareArgs) -> String {
    let (file, reference) = (args.file.display().to_string(), args.reference.display().to_string());
    let mut lines = Vec::new();
    for member in &comparison.members {
        lines.push(headline(member));
        let explain = |it: &Difference| {
            difference(it, if it.accepted_by == Side::File { &file } else { &reference })
        };
        lines.extend(
            member
                .differences
                .iter()
                .map(explain)
                .chain(member.reason.clone())
                .chain(member.tested.filter(|_| !member.is_same()).map(|cases| {
                    format!("Apart from that, they agree on {cases} cases, not proved.")
                }))
                .map(|it| format!("  {it}")),
        );
    }
    for (label, names) in [
        (
            "Defined differently, and compared only through the contracts that use them".into(),
            &comparison.different_definitions,
        ),
        (format!("Only in {file}"), &comparison.only_in_file),
        (format!("Only in {reference}"), &comparison.only_in_reference),
    ] {
        lines.extend((!names.is_empty()).then(|| format!("{label}: {}", names.join(", "))));
    }
    if comparison.members.is_empty() {
        lines.push(
            "Nothing was compared: the two files have no contract under the same name.".into(),
        );
    }
    lines.join("\n")
}

fn headline(member: &MemberComparison) -> String {
    let evidence = match member.tested {
        _ if member.proved => " (proved)".into(),
        Some(cases) if member.is_same() => format!(" (agrees on {cases} cases, not proved)"),
        _ => String::new(),
    };
    format!(
        "{}: requires {}, ensures {}{evidence}",
        member.name,
        member.requires.name(),
        member.ensures.name()
    )
}

fn difference(Difference { inputs, outputs, clause, .. }: &Difference, path: &str) -> String {
    let quoted = |values: &Values, otherwise: &str| {
        let all: Vec<_> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        if all.is_empty() { otherwise.to_owned() } else { format!("`{}`", all.join(", ")) }
    };
    let (input, outcome) = (quoted(inputs, "a call"), quoted(outputs, "no change at all"));
    match clause {
        Part::Requires => format!("Only {path} allows {input}."),
        Part::Ensures => format!("For {input}, only {path} accepts {outcome}."),
    }
}
