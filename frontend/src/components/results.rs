//! What a run found, or before the first run what Run will do.

use super::changes::score_card;
use super::member::member;
use super::mutant::mutant_diff;
use super::widgets::{Fold, line_link, sentence};
use super::{Act, LineFocus, Shared};
use crate::logic::run::{Phase, Run};
use crate::logic::words::count;
use mutator_model::{Diagnostic, FileReport, Origin, Severity};
use yew::prelude::*;

const MEMBERS_PER_PAGE: usize = 20;
const MAX_MESSAGES: usize = 10;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub run: Shared<Run>,
    pub previous: Option<Shared<Run>>,
    /// Suggested clauses that the text now has.
    pub added: Vec<String>,
    pub focus: Option<LineFocus>,
}

#[component]
pub fn Results(props: &Props) -> Html {
    let Props { act, run, previous, .. } = props;
    let limit = use_state(|| MEMBERS_PER_PAGE);
    let members = run.members_by_urgency();
    let hidden = members.len().saturating_sub(*limit);
    let (raise, more) = (limit.setter(), *limit + MEMBERS_PER_PAGE);
    html! {
        <>
            {messages(act, &run.file.diagnostics)}
            if run.phase == Phase::Listed {
                {welcome(act, run)}
            } else {
                {score_card(act, run, previous.as_deref())}
                <div>{for members.iter().take(*limit).map(|each| member(props, each))}</div>
                if hidden > 0 {
                    <button type="button" onclick={move |_| raise.set(more)}>
                        {format!("Show more members ({hidden} left)")}
                    </button>
                }
            }
            {caveats(act, &run.file)}
        </>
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
                    {". If the mutant still verifies, it "}<strong>{"survives"}</strong>{"."}
                </li>
                <li>{"A survivor with a wrong result shows what your spec forgot to say. Add that, and run again."}</li>
            </ol>
            <p>
                if !run.file.diagnostics.is_empty() && mutants.is_empty() {
                    {"Code with a syntax error cannot be mutated yet."}
                } else if mutants.is_empty() {
                    {"Write a method or a function with a body. Specs, lemmas and other ghost code are never mutated."}
                } else {
                    {"Press "}<strong>{"Run"}</strong>{" to see which mutants survive."}
                }
            </p>
        </div>
    }
}

fn messages(act: &Act, diagnostics: &[Diagnostic]) -> Html {
    let message = |diagnostic: &Diagnostic| {
        let (label, tone) = match (diagnostic.severity, diagnostic.origin) {
            (Severity::Warning, _) => ("Warning on ", "warn"),
            (Severity::Error, Origin::Scanner) => ("Error on ", "bad"),
            (Severity::Error, Origin::Dafny) => ("Dafny reports an error on ", "bad"),
        };
        html! {
            <p class={classes!("banner", "diagnostic", tone)}>
                {label}{line_link(act, diagnostic.line)}{": "}{sentence(&diagnostic.message)}
            </p>
        }
    };
    let rest = diagnostics.len().saturating_sub(MAX_MESSAGES);
    html! {
        <>
            {for diagnostics.iter().take(MAX_MESSAGES).map(message)}
            if rest > 0 { <p class="muted">{format!("The editor shows {}.", count(rest, "more message"))}</p> }
        </>
    }
}

fn caveats(act: &Act, file: &FileReport) -> Html {
    html! {
        <>
            for place in file.unproved.iter().take(MAX_MESSAGES) {
                <p class="banner warn">
                    {"Dafny takes "}<code>{&place.construct}</code>{" on "}{line_link(act, place.line)}
                    {" on trust, so verdicts that lean on it say less."}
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
