//! What verdicts and triage come to over many programs.

use crate::cross_check::CrossCheck;
use crate::harness::{describe, driver, heading, peak_memory, pick, share, time_within};
use crate::{Fallible, Sample};
use futures_util::{StreamExt, TryStreamExt, stream};
use mutator_analysis::Job;
use mutator_model::{
    Assessment, DecidedBy, FileReport, Mutant, SuggestionStatus, Summary, Triage, Verdict,
};

pub(crate) async fn run(sample: &Sample, verbose: bool) -> Fallible {
    let driver = driver(sample.jobs, None).await?;
    println!("{}", heading(&driver));
    let (mut files, mut check) = (Vec::new(), CrossCheck::default());
    let examine = async |job: Job| -> Fallible<_> {
        let timed = time_within(&driver, job.clone(), sample.limit()).await?;
        let check = CrossCheck::of(&driver, &job, &timed.file).await;
        Ok((timed, check))
    };
    let mut examined =
        stream::iter(pick(sample)?).map(examine).buffer_unordered(driver.verifier().capacity());
    while let Some((timed, own_check)) = examined.try_next().await? {
        if verbose {
            let (seconds, file) = (timed.total.as_secs_f64(), &timed.file);
            println!(
                "{seconds:6.2} s {:5} mutants {} {:?}",
                file.mutants.len(),
                file.path,
                timed.profile
            );
            list_open_cases(file);
            own_check.contradictions.iter().for_each(|case| println!("  both: {case}"));
            own_check.refuted.iter().for_each(|case| println!("  refuted: {case}"));
        }
        check.absorb(own_check);
        files.push(timed.file);
    }
    summarise(&files, check.cut_off);
    println!(
        "Both proved equivalent and given a witness: {} of {}",
        check.contradictions.len(),
        check.survivors_tried
    );
    check.contradictions.iter().for_each(|case| println!("  {case}"));
    println!(
        "Witnesses put to Dafny: {} confirmed, {} undecided, {} refuted",
        check.confirmed,
        check.undecided,
        check.refuted.len()
    );
    check.refuted.iter().for_each(|case| println!("  {case}"));
    println!("Peak memory of this process: {}", peak_memory());
    Ok(())
}

fn list_open_cases(file: &FileReport) {
    for member in &file.members {
        member
            .message
            .iter()
            .for_each(|message| println!("    no score: {}: {message}", member.name));
    }
    for (mutant, judgement) in
        file.mutants.iter().filter_map(|mutant| Some((mutant, mutant.judgement.as_ref()?)))
    {
        if judgement.triage == Some(Triage::Undecided)
            || !matches!(judgement.verdict, Verdict::Killed | Verdict::Alive)
        {
            let reason = judgement.reason.as_deref().unwrap_or_default();
            println!("    {}: {}: {reason}", judgement.verdict.name(), describe("", mutant));
        }
    }
}

fn summarise(files: &[FileReport], cut_off: usize) {
    let mutants = || files.iter().flat_map(|file| &file.mutants);
    let all = Summary::of(mutants());
    println!(
        "\n{} programs, {} stopped early; {} mutants judged, {} not",
        files.len(),
        files.iter().filter(|file| file.summary.is_none()).count(),
        all.judged(),
        all.unjudged
    );
    for (name, count) in [
        ("killed", all.killed),
        ("alive", all.alive),
        ("invalid", all.invalid),
        ("timeout", all.timeout),
        ("error", all.error),
    ] {
        println!("  {name}: {}", share(count, all.judged()));
    }
    let was_run = |mutant: &&Mutant| {
        mutant.judgement.as_ref().is_some_and(|it| it.decided_by == DecidedBy::Execution)
    };
    println!(
        "Kills that execution decides: {}",
        share(mutants().filter(was_run).count(), all.killed)
    );
    println!(
        "Survivors: {} weak, {} equivalent, {} undecided, {} unspecified. Masked kills: {}",
        all.weak, all.equivalent, all.undecided, all.unspecified, all.masked
    );
    println!(
        "Survivors of specified members that are explained: {}; with those of stopped runs: {}",
        share(all.weak + all.equivalent, all.weak + all.equivalent + all.undecided),
        share(all.weak + all.equivalent, all.weak + all.equivalent + all.undecided + cut_off)
    );
    let members =
        || files.iter().flat_map(|file| &file.members).filter_map(|member| member.assessment);
    use Assessment::*;
    let counts = [Complete, NoGapFound, Weak, Unspecified, Vacuous, Undecided].map(|assessment| {
        format!("{} {assessment:?}", members().filter(|&it| it == assessment).count())
    });
    println!("Members: {}", counts.join(", "));
    let suggestions =
        || files.iter().flat_map(|file| &file.findings).flat_map(|finding| &finding.suggestions);
    let proved = suggestions().filter(|it| it.status == SuggestionStatus::Proved).count();
    println!(
        "Suggested clauses that Dafny proves as the code stands: {}",
        share(proved, suggestions().count())
    );
}
