//! Cases in words. Text between backticks is Dafny.

use mutator_model::{Values, Witness};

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

/// The right outcome and the wrong one, each without what the other has too.
pub fn contrast(Witness { original, mutant, .. }: &Witness) -> [String; 2] {
    [(original, mutant), (mutant, original)].map(|(own, other)| {
        let mut apart = own.clone();
        apart.retain(|name, value| other.get(name) != Some(value));
        outcome(if apart.is_empty() { own } else { &apart })
    })
}

/// A long run of equal elements is written once, as in `seq(50, _ => 0) + [1]`.
fn shortened(value: &str) -> String {
    let items = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items = items.filter(|items| !items.contains(['[', '(', '{', '"', '\'']));
    let items: Vec<&str> = items.iter().flat_map(|items| items.split(", ")).collect();
    let (mut parts, mut listed) = (Vec::new(), Vec::new());
    for run in items.chunk_by(|a, b| a == b) {
        if run.len() <= MAX_EQUAL_ELEMENTS {
            listed.extend_from_slice(run);
            continue;
        }
        parts.extend((!listed.is_empty()).then(|| format!("[{}]", listed.join(", "))));
        parts.push(format!("seq({}, _ => {})", run.len(), run[0]));
        listed.clear();
    }
    parts.extend((!listed.is_empty()).then(|| format!("[{}]", listed.join(", "))));
    let value = if parts.is_empty() { value.to_owned() } else { parts.join(" + ") };
    match value.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value,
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

#[cfg(test)]
mod tests {
    use super::shortened;

    #[test]
    fn a_long_run_of_one_element_is_written_once() {
        let long = format!("[7, {}1, 2]", "0, ".repeat(40));
        assert_eq!(shortened(&long), "[7] + seq(40, _ => 0) + [1, 2]");
        for short in ["[]", "[0, 0]", "[[1, 2], [3]]", "-4"] {
            assert_eq!(shortened(short), short);
        }
    }
}
