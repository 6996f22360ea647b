//! Names and titles, which people type and others read.

use crate::refusal::Refusal;
use mutator_model::api::class::LONGEST_NAME;
use std::collections::HashSet;

/// One line, with nothing that hides text or turns its neighbours around. `what` starts a sentence.
pub fn tidy(typed: &str, what: &str) -> Result<String, Refusal> {
    let is_hidden = |c: char| {
        c.is_control() && !c.is_whitespace()
            || matches!(c, '\u{200b}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
    };
    let name = typed.replace(is_hidden, "").split_whitespace().collect::<Vec<_>>().join(" ");
    match name.chars().count() {
        0 => Err(Refusal::refused(format!("{what} is empty."))),
        1..=LONGEST_NAME => Ok(name),
        _ => Err(Refusal::refused(format!("{what} may have at most {LONGEST_NAME} characters."))),
    }
}

/// Tells namesakes apart, by numbering the later ones.
#[derive(Default)]
pub struct Namesakes(HashSet<String>);

impl Namesakes {
    pub fn distinct(&mut self, name: &str) -> String {
        let (mut shown, mut number) = (name.to_owned(), 1);
        while !self.0.insert(shown.to_lowercase()) {
            number += 1;
            shown = format!("{name} ({number})");
        }
        shown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_letters_and_loses_what_hides() {
        let tidy = |typed: &str| tidy(typed, "The name").map_err(|refusal| refusal.to_string());
        assert_eq!(tidy(" Zoë\t<b>\r\n=1+1 \u{202e}\0").unwrap(), "Zoë <b> =1+1");
        assert_eq!(tidy("\u{200b} ").unwrap_err(), "The name is empty.");
        assert!(tidy(&"é".repeat(80)).is_ok() && tidy(&"é".repeat(81)).is_err());
    }

    #[test]
    fn no_two_students_are_shown_alike() {
        let mut namesakes = Namesakes::default();
        let shown = ["Ada", "Ada (2)", "ada", "Ada (2)"].map(|name| namesakes.distinct(name));
        assert_eq!(shown, ["Ada", "Ada (2)", "ada (3)", "Ada (2) (2)"]);
    }
}
