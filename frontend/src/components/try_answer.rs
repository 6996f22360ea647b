//! The student proposes a result, and the spec accepts or rejects it.

use super::Shared;
use super::widgets::{Fold, Select, sentence};
use crate::browser::engine;
use crate::logic::run::Run;
use mutator_messages::Question;
use mutator_model::Values;
use mutator_model::editing::{Acceptance, Signature, Slot};
use std::rc::Rc;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub source: Rc<str>,
    pub signatures: Shared<Vec<Signature>>,
    /// Its witnesses make good first questions.
    pub run: Shared<Run>,
}

#[component]
pub fn TryAnswer(Props { source, signatures, run }: &Props) -> Html {
    let chosen = use_state(String::new);
    let known = signatures.iter().find(|signature| signature.member == *chosen);
    let Some(signature) = known.or(signatures.first()).cloned() else { return Html::default() };
    let member = signature.member.clone();
    let findings = run.file.findings.iter().filter(|it| it.member == member && !run.is_breaking());
    let witness = findings.filter_map(|finding| finding.witness.clone()).next().unwrap_or_default();
    let example =
        Question { member: member.clone(), inputs: witness.inputs, results: witness.mutant };
    let options: Vec<_> =
        signatures.iter().map(|each| (each.member.clone(), each.member.clone())).collect();
    html! {
        <Fold summary="Try your own wrong answer" class="panel try-answer">
            <p class="muted">{"Type an input and a result as Dafny values. Would the spec accept that result?"}</p>
            if options.len() > 1 {
                <Select label="Member" {options} value={member.clone()} onchange={move |name| chosen.set(name)} />
            }
            <div><Form key={member} source={source.clone()} {signature} {example} /></div>
        </Fold>
    }
}

#[derive(Properties, PartialEq)]
struct FormProps {
    source: Rc<str>,
    signature: Signature,
    example: Question,
}

#[component]
fn Form(FormProps { source, signature, example }: &FormProps) -> Html {
    let typed = use_state(|| example.clone());
    let answered = use_state(|| None::<(Rc<str>, Question, Result<Acceptance, String>)>);
    let question = Question {
        member: signature.member.clone(),
        inputs: filled(&signature.inputs, &typed.inputs),
        results: filled(&signature.results, &typed.results),
    };
    let (asked, record) = ((source.clone(), question.clone()), answered.setter());
    let onsubmit = move |event: SubmitEvent| {
        event.prevent_default();
        let ((source, question), record) = (asked.clone(), record.clone());
        wasm_bindgen_futures::spawn_local(async move {
            if let Some(answer) = engine::try_answer(&source, &question).await {
                record.set(Some((source, question, answer)));
            }
        });
    };
    let fields = |legend: &str,
                  slots: &[Slot],
                  values: &Values,
                  side: fn(&mut Question) -> &mut Values| {
        let field = |slot: &Slot| {
            let (typed, name) = (typed.clone(), slot.name.clone());
            let oninput = move |event: InputEvent| {
                let mut question = (*typed).clone();
                side(&mut question).insert(
                    name.clone(),
                    event.target_unchecked_into::<HtmlInputElement>().value(),
                );
                typed.set(question);
            };
            html! {
                <label>
                    <code>{&slot.name}<span class="muted">{": "}{&slot.ty}</span></code>
                    <input value={values.get(&slot.name).cloned()} spellcheck="false" autocapitalize="off" autocomplete="off" {oninput} />
                </label>
            }
        };
        html! { if !slots.is_empty() { <fieldset><legend>{legend}</legend>{for slots.iter().map(field)}</fieldset> } }
    };
    // An answer to another question, or about another spec, would mislead.
    let answer = answered.as_ref().filter(|(text, asked, _)| text == source && *asked == question);
    html! {
        <form {onsubmit}>
            {fields("Input", &signature.inputs, &question.inputs, |question| &mut question.inputs)}
            {fields("Result", &signature.results, &question.results, |question| &mut question.results)}
            <button type="submit">{"Ask the spec"}</button>
            <div role="status">{for answer.map(|(.., answer)| verdict(answer))}</div>
        </form>
    }
}

fn filled(slots: &[Slot], typed: &Values) -> Values {
    slots
        .iter()
        .map(|slot| (slot.name.clone(), typed.get(&slot.name).cloned().unwrap_or_default()))
        .collect()
}

fn verdict(answer: &Result<Acceptance, String>) -> Html {
    let (tone, lead, rest) = match answer {
        Ok(Acceptance::Accepted) => {
            ("warn", "Accepted.", "If that result is wrong, the spec is too weak.".to_owned())
        }
        Ok(Acceptance::Rejected { line, clause }) => {
            ("good", "Rejected", format!("by `{clause}` on line {line}."))
        }
        Ok(Acceptance::PreconditionFalse { line, clause }) => (
            "plain",
            "Not a legal input:",
            format!("`{clause}` on line {line} is false, so the spec promises nothing."),
        ),
        Ok(Acceptance::BadValue { reason }) => {
            ("bad", "That value cannot be read:", reason.clone())
        }
        Ok(Acceptance::Unknown { reason }) | Err(reason) => ("plain", "Unknown:", reason.clone()),
    };
    html! { <p class={classes!("banner", "answer", tone)}><strong>{lead}</strong>{" "}{sentence(&rest)}</p> }
}
