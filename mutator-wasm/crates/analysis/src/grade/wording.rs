//! Cases in words. Text between backticks is Dafny.

use mutator_model::Values;

/// Longer values are cut short in a sentence. The witness has them whole.
const MAX_SHOWN: usize = 120;
const MAX_EQUAL_ELEMENTS: usize = 12;

/// `x = 1, s = []`
pub fn assignments(values: &Values) -> String {
    let all = values.iter().map(|(name, value)| format!("{name} = {}", shortened(value)));
    all.collect::<Vec<_>>().join(", ")
}

/// The opening of a sentence about an input, up to and with `next`, its first word.
pub fn for_input(inputs: &Values, next: &str) -> String {
    if inputs.is_empty() {
        capitalised(next)
    } else {
        format!("For `{}`, {next}", assignments(inputs))
    }
}

/// `` `r = 1` ``. An outcome lists only what changed, so it may be empty.
pub fn outcome(values: &Values) -> String {
    if values.is_empty() { "no change at all".into() } else { format!("`{}`", assignments(values)) }
}

fn shortened(value: &str) -> String {
    let items = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items: Vec<&str> = items.iter().flat_map(|items| items.split(", ")).collect();
    if items.len() > MAX_EQUAL_ELEMENTS && items.iter().all(|item| *item == items[0]) {
        return format!("seq({}, _ => {})", items.len(), items[0]);
    }
    match value.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value.to_owned(),
    }
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Someone else's message, with one full stop at its end.
pub fn sentence(message: &str) -> String {
    format!("{}.", message.trim_end().trim_end_matches('.'))
}
