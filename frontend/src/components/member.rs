//! The result for one member: what is wrong, what its spec means, and folded away its mutants.

use super::bar::{legend, stacked_bar};
use super::clause_map::ClauseMap;
use super::concern::concern;
use super::examples::examples;
use super::mutant::folded_diffs;
use super::results_props::Props;
use super::widgets::{Fold, sentence};
use mutator_model::{MemberStatus, Mutant, Summary};
use mutator_presentation::words::{self, capitalised, count};
use mutator_presentation::{MemberSummary, Standing, Status, tally};
use yew::prelude::*;

/// Changes that a function's lemmas let through are told up to here.
const MAX_LEFT_OPEN: usize = 5;

/// `place` is its place among the members, by which the overview finds it.
pub fn member(props: &Props, member: &MemberSummary, place: usize) -> Html {
    let left_open = words::left_open(&props.run.file, member.name).take(MAX_LEFT_OPEN);
    let meaning = member.standing.as_ref().map(|it| &it.meaning).filter(|it| !it.is_empty());
    html! {
        <article class="member" key={format!("{}:{}", member.name, member.line)} id={format!("member-{place}")} tabindex="-1">
            <div class="spread">
                <h2><span class="muted">{for member.report.map(|it| &it.kind)}{" "}</span>{member.name}</h2>
                {for member.standing.iter().map(|standing| standing_badge(standing, "assessment"))}
            </div>
            if let Some(meaning) = meaning { <p class="muted">{sentence(meaning)}</p> }
            <div>{for member.concerns.iter().map(|each| concern(props, each))}</div>
            <div>{for left_open.map(|text| html! { <p class="banner warn">{sentence(&text)}</p> })}</div>
            {examples("Is this what you meant?", member.report.map_or(&[], |it| &it.examples))}
            {mutants(props, member)}
        </article>
    }
}

pub fn standing_badge(standing: &Standing, class: &'static str) -> Html {
    html! { <span class={classes!("badge", "standing", class, standing.tone.name())}>{capitalised(&standing.label)}</span> }
}

fn mutants(Props { act, run, .. }: &Props, member: &MemberSummary) -> Html {
    let mutants: Vec<&Mutant> = run.mutants_of(member.name).collect();
    let tally = tally(mutants.iter().map(|mutant| run.status(mutant)));
    let is_judged = tally.iter().any(|&(status, _)| status != Status::Unjudged);
    let equivalent: Vec<_> =
        mutants.iter().copied().filter(|it| run.status(it) == Status::Equivalent).collect();
    let has_clauses = member
        .report
        .is_some_and(|it| it.status == Some(MemberStatus::Verified) && !it.clauses.is_empty());
    let of_definition = run.file.definition_mutants.iter().filter(|it| it.member == member.name);
    let of_definition = words::tally(&Summary::of(of_definition));
    html! {
        <>
            if is_judged {
                <Fold summary={format!("What became of its {}", count(mutants.len(), "mutant"))}>
                    {stacked_bar(&tally)}
                    {legend(&tally)}
                    {folded_diffs(act, run, count(equivalent.len(), "equivalent survivor"), &equivalent)}
                </Fold>
            }
            if is_judged && has_clauses {
                <Fold summary="Which clause does the work">
                    <ClauseMap {act} run={run.clone()} member={member.name.to_owned()} />
                </Fold>
            }
            if !of_definition.is_empty() {
                <p class="muted">{format!("{}: {of_definition}.", capitalised(words::DEFINITION_MUTANTS))}</p>
            }
        </>
    }
}
