//! What the screens of a class say about progress and rules.

use mutator_model::api::class::{Progress, Rules, Standing};
use mutator_presentation::words::count;

pub fn duration(minutes: i64) -> String {
    match minutes {
        ..1 => "under a minute".into(),
        1..120 => format!("{minutes} min"),
        120..2880 => format!("{} hours", minutes / 60),
        _ => format!("{} days", minutes / (24 * 60)),
    }
}

/// The line under a standing in the grid.
pub fn effort(progress: &Progress) -> String {
    let (time, attempts) = (duration(progress.minutes), count(progress.attempts, "attempt"));
    let ungraded = match progress.ungraded {
        0 => String::new(),
        number => format!(", {number} not graded yet"),
    };
    match progress.standing {
        Standing::NotStarted => String::new(),
        Standing::Solved => format!("in {time}, {attempts}{ungraded}"),
        Standing::Trying | Standing::Stuck => format!("for {time}, {attempts}{ungraded}"),
    }
}

/// The class of the style sheet that colours a standing.
pub const fn tone(standing: Standing) -> &'static str {
    match standing {
        Standing::NotStarted => "plain",
        Standing::Trying => "calm",
        Standing::Stuck => "bad",
        Standing::Solved => "good",
    }
}

/// As in "Switched off: repairs, solution."
pub fn switched_off(rules: &Rules) -> Option<String> {
    let switches = [
        (rules.hints, "hints"),
        (rules.suggestions, "suggestions"),
        (rules.repairs, "repairs"),
        (rules.solution, "solution"),
    ];
    let off: Vec<_> = switches.iter().filter(|(on, _)| !on).map(|&(_, name)| name).collect();
    (!off.is_empty()).then(|| format!("Switched off: {}.", off.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effort_says_how_long_and_how_often() {
        let effort = |standing, minutes, attempts, ungraded| {
            effort(&Progress { standing, minutes, attempts, ungraded, ..Progress::default() })
        };
        assert_eq!(effort(Standing::Solved, 0, 1, 0), "in under a minute, 1 attempt");
        assert_eq!(effort(Standing::Trying, 9, 2, 1), "for 9 min, 2 attempts, 1 not graded yet");
        assert_eq!([119, 120, 2880].map(duration), ["119 min", "2 hours", "2 days"]);
    }
}
