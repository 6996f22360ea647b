//! What a run found, or before the first run what Run will do.

use super::changes::{comparable, score_details, since};
use super::concern::{banner, concern};
use super::member::member;
use super::mutant::mutant_diff;
use super::overview::{LONG, overview};
use super::results_props::Props;
use super::widgets::{Fold, line_link, sentence};
use super::{Act, Action};
use crate::browser;
use crate::logic::run::{Phase, Run};
use gloo::timers::callback::Timeout;
use mutator_model::FileReport;
use mutator_presentation::words::{self, count};
use mutator_presentation::{Concern, MemberSummary, Rank, members};
use yew::prelude::*;

const MEMBERS_PER_PAGE: usize = 20;
const MAX_MESSAGES: usize = 10;
const HURRIED: &str = "The server was busy, so it did not look for repairs or prove every harmless \
                       survivor harmless. Verdicts and grades are not affected. Run again later for the rest.";

#[component]
pub fn Results(props: &Props) -> Html {
    let Props { act, run, previous, .. } = props;
    let limit = use_state(|| MEMBERS_PER_PAGE);
    let (minor, concerns): (Vec<Concern>, Vec<_>) =
        run.concerns().into_iter().partition(|concern| concern.rule.verbose_only);
    if run.is_breaking() {
        return breaking(props, &concerns);
    }
    let members = members(&run.file, &run.source, &concerns, &run.rules);
    let has_card = |member: &MemberSummary| {
        run.phase != Phase::Listed && (members.len() < LONG || has_more_than_a_badge(run, member))
    };
    let targets: Vec<_> = members.iter().map(|member| (has_card(member), member.line)).collect();
    let (reveal, raise) = (act.clone(), limit.clone());
    let show = Callback::from(move |place: usize| match targets[place] {
        (false, line) => reveal.emit(Action::RevealLine(line)),
        (true, _) => {
            raise.set((*raise).max(place + 1));
            // Once the card is drawn.
            Timeout::new(0, move || _ = browser::focus(&format!("#member-{place}"))).forget();
        }
    });
    if run.phase == Phase::Listed {
        return html! {
            <>{errors(act, run)}{overview(act, &members, &show)}{welcome(act, run)}{caveats(act, &run.file)}</>
        };
    }
    let cards: Vec<_> = members.iter().enumerate().filter(|(_, it)| has_card(it)).collect();
    let hidden = cards.len().saturating_sub(*limit);
    let (raise, more) = (limit.setter(), *limit + MEMBERS_PER_PAGE);
    let loose = concerns.iter().filter(|it| it.member.is_empty());
    let (first, last): (Vec<_>, Vec<_>) = loose.partition(|it| it.rank < Rank::Note);
    let previous = comparable(run, previous.as_deref());
    html! {
        <>
            {banners(act, &first)}
            if run.partial { <p class="banner warn">{"Only a chosen part of the mutants was judged."}</p> }
            if run.hurried { <p class="banner plain hurried">{HURRIED}</p> }
            if let Some(previous) = previous { {since(act, previous, run)} }
            {overview(act, &members, &show)}
            <div>{for cards.iter().take(*limit).map(|&(place, each)| member(props, each, place))}</div>
            if hidden > 0 {
                <button type="button" onclick={move |_| raise.set(more)}>
                    {format!("Show more members ({hidden} left)")}
                </button>
            }
            {banners(act, &last)}
            if !minor.is_empty() {
                <Fold summary={format!("{}, often intended", count(minor.len(), "minor finding"))} class="panel minor">
                    {for minor.iter().map(|each| concern(props, each))}
                </Fold>
            }
            {caveats(act, &run.file)}
            {score_details(run, previous)}
        </>
    }
}

fn breaking(props: &Props, errors: &[Concern]) -> Html {
    html! {
        if !errors.is_empty() {
            <div class="panel">{for errors.iter().map(|each| concern(props, each))}</div>
        } else if props.run.phase == Phase::Listed {
            <div class="welcome">
                <h2>{"Can you get wrong code past Dafny?"}</h2>
                <p>{"Dafny proves only what the spec asks for. Change the code so that it gives a wrong result, and still verifies."}</p>
                <p>{"Run has Dafny verify your code, and then looks for an input on which it differs from the right code. The gaps in the spec are yours to find, so they are not shown."}</p>
            </div>
        }
    }
}

fn has_more_than_a_badge(run: &Run, member: &MemberSummary) -> bool {
    let mut mutants = run.file.mutants.iter().chain(&run.file.definition_mutants);
    member.rank < Rank::Clear
        || member.report.is_some_and(|report| !report.examples.is_empty())
        || mutants.any(|mutant| mutant.member == member.name)
}

/// What keeps a listed text from being read.
pub fn errors(act: &Act, listed: &Run) -> Html {
    banners(act, &listed.concerns().iter().collect::<Vec<_>>())
}

fn banners(act: &Act, concerns: &[&Concern]) -> Html {
    let rest = concerns.len().saturating_sub(MAX_MESSAGES);
    html! {
        <div>
            {for concerns.iter().take(MAX_MESSAGES).map(|concern| banner(act, concern))}
            if rest > 0 { <p class="muted">{format!("The editor shows {}.", count(rest, "more message"))}</p> }
        </div>
    }
}

fn welcome(act: &Act, run: &Run) -> Html {
    let mutants = &run.file.mutants;
    // A changed sign is the easiest mutant to take in at a glance.
    let example = mutants.iter().find(|mutant| mutant.operator == "ROR").or(mutants.first());
    html! {
        <div class="welcome">
            <h2>{"Dafny checks your code. What checks your spec?"}</h2>
            <ol>
                <li>
                    {"We plant small bugs in your code, one at a time. Each changed copy is a "}
                    <strong>{"mutant"}</strong>{". The spec, which is the "}
                    <code>{"requires"}</code>{" and "}<code>{"ensures"}</code>{" clauses, stays as it is."}
                    {for example.map(|mutant| mutant_diff(act, run, mutant))}
                </li>
                <li>
                    {"Dafny checks each mutant. If it finds the bug, the mutant is "}<strong>{"killed"}</strong>
                    {". If the mutant still verifies, it is "}<strong>{"alive"}</strong>{": a survivor."}
                </li>
                <li>
                    {"We also ask the spec itself which results it accepts. A wrong one shows a "}<strong>{"gap"}</strong>
                    {": something that your spec forgot to say. Add that, and run again."}
                </li>
            </ol>
            <p>
                if run.concerns().iter().any(|it| it.kind().is_program_error()) {
                    {"Mend the error above, and press Run."}
                } else if run.file.members.is_empty() {
                    {"Write a method, a function or a lemma with a spec, and press Run."}
                } else {
                    {"Press "}<strong>{"Run"}</strong>{" to look for gaps."}
                }
            </p>
        </div>
    }
}

fn caveats(act: &Act, file: &FileReport) -> Html {
    html! {
        <>
            for (phrase, line) in words::unproved(file).take(MAX_MESSAGES) {
                <p class="banner warn">
                    {sentence(&phrase)}{" ("}{line_link(act, line)}{")."}
                </p>
            }
            if !file.skipped.is_empty() {
                <Fold summary={format!("{} not mutated", count(file.skipped.len(), "member"))} class="panel">
                    <ul>
                        for skipped in &file.skipped {
                            <li><code>{&skipped.member}</code>{": "}{sentence(&skipped.reason)}</li>
                        }
                    </ul>
                </Fold>
            }
        </>
    }
}
