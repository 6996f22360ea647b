//! The result for one method or function.

use super::bar::{legend, stacked_bar};
use super::clause_map::ClauseMap;
use super::finding::finding;
use super::mutant::{folded_diffs, mutant_diff};
use super::results::Props;
use super::widgets::{Fold, sentence};
use crate::logic::status::{Status, tally};
use crate::logic::words::{count, verdict_on};
use mutator_model::{MemberReport, MemberStatus, Mutant};
use yew::prelude::*;

/// Survivors that no finding covers are shown in full up to here.
const MAX_UNEXPLAINED: usize = 3;

pub fn member(props: &Props, member: &MemberReport) -> Html {
    let Props { act, run, added, focus, .. } = props;
    let mutants: Vec<&Mutant> = run.mutants_of(&member.name).collect();
    let tally = tally(mutants.iter().map(|mutant| run.status(mutant)));
    let is_judged = tally.iter().any(|&(status, _)| status != Status::Unjudged);
    let findings: Vec<_> =
        run.file.findings.iter().filter(|found| found.member == member.name).collect();
    let with = |test: fn(Status) -> bool| {
        mutants.iter().copied().filter(move |mutant| test(run.status(mutant)))
    };
    let unexplained: Vec<_> = with(Status::is_open_survivor)
        .filter(|mutant| !findings.iter().any(|finding| finding.mutants.contains(&mutant.id)))
        .collect();
    let harmless: Vec<_> = with(|status| status == Status::Harmless).collect();
    let verdict = verdict_on(member);
    html! {
        <article class="member" key={format!("{}:{}", member.name, member.span.start)}>
            <div class="spread">
                <h2><span class="muted">{&member.kind}{" "}</span>{&member.name}</h2>
                {for verdict.map(|(label, tone, _)| html! { <span class={classes!("badge", "assessment", tone)}>{label}</span> })}
            </div>
            {for verdict.map(|(.., meaning)| html! { <p class="muted">{meaning}</p> })}
            {for member.message.iter().map(|message| html! { <p class="message">{sentence(message)}</p> })}
            if is_judged { {stacked_bar(&tally)} }
            {for findings.iter().map(|each| finding(act, run, each, added, *focus))}
            {survivors(props, &unexplained)}
            if is_judged { {legend(&tally)} }
            {folded_diffs(act, run, count(harmless.len(), "harmless survivor"), &harmless)}
            if is_judged && member.status == Some(MemberStatus::Verified) && !member.clauses.is_empty() {
                <Fold summary="Which clause does the work">
                    <ClauseMap {act} run={run.clone()} member={member.name.clone()} />
                </Fold>
            }
        </article>
    }
}

fn survivors(Props { act, run, .. }: &Props, mutants: &[&Mutant]) -> Html {
    let (first, rest) = mutants.split_at(mutants.len().min(MAX_UNEXPLAINED));
    let survivor = |mutant: &&Mutant| {
        let reason = mutant.judgement.as_ref().and_then(|judgement| judgement.reason.as_deref());
        html! {
            <div class="survivor">
                {mutant_diff(act, run, mutant)}
                <p class="muted">{"This mutant verifies too. "}{for reason.map(sentence)}</p>
            </div>
        }
    };
    html! {
        <>
            {for first.iter().map(survivor)}
            {folded_diffs(act, run, count(rest.len(), "more survivor"), rest)}
        </>
    }
}
