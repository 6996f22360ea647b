//! What a spec means, on a few small inputs.

use super::mutant::values;
use mutator_model::{Example, Values};
use mutator_presentation::words;
use yew::prelude::*;

pub fn examples(caption: &'static str, examples: &[Example]) -> Html {
    if examples.is_empty() {
        return Html::default();
    }
    let is_predicate = examples.iter().all(|example| words::value_of(example).is_some());
    let results = |results: &[Values]| {
        html! { <td>for result in results { <div class="result">{values(result)}</div> }</td> }
    };
    html! {
        <table class="examples">
            <caption>{caption}</caption>
            <thead>
                <tr>
                    <th>{"Input"}</th>
                    <th>{if is_predicate { "Value" } else { "The spec accepts" }}</th>
                    if !is_predicate { <th>{"The spec rejects"}</th> }
                </tr>
            </thead>
            <tbody>
                for example in examples {
                    <tr>
                        <td>{values(&example.inputs)}</td>
                        {results(&example.accepts)}
                        if !is_predicate { {results(&example.rejects)} }
                    </tr>
                }
            </tbody>
        </table>
    }
}
