//! The list of all mutants: which are in it, and which of those are on screen.

use super::run::Run;
use mutator_presentation::Status;
use std::ops::Range;

/// In pixels, as in the style sheet.
pub const ROW_HEIGHT: usize = 52;
const ROWS_ON_SCREEN: usize = 8;
/// Rows drawn beyond each edge, so that a quick scroll shows no gap.
const SPARE_ROWS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub operator: Option<String>,
    pub status: Option<Status>,
    pub line: Option<usize>,
}

/// Indices of the matching mutants: survivors first, then in text order.
pub fn rows(run: &Run, filter: &Filter) -> Vec<usize> {
    let mutants = run.file.mutants.iter().enumerate();
    let mut rows: Vec<(Status, usize)> = mutants
        .filter(|(_, mutant)| filter.operator.as_ref().is_none_or(|code| *code == mutant.operator))
        .filter(|(_, mutant)| filter.line.is_none_or(|line| line == mutant.line))
        .map(|(index, mutant)| (run.status(mutant), index))
        .filter(|&(status, _)| filter.status.is_none_or(|wanted| wanted == status))
        .collect();
    rows.sort_unstable();
    rows.into_iter().map(|(_, index)| index).collect()
}

/// The rows to draw when `top` is the first in view.
pub fn window(top: usize, total: usize) -> Range<usize> {
    let top = top.min(total.saturating_sub(ROWS_ON_SCREEN));
    top.saturating_sub(SPARE_ROWS)..(top + ROWS_ON_SCREEN + SPARE_ROWS).min(total)
}

/// The row that a key moves to, if it is one that moves.
pub fn step(key: &str, current: Option<usize>, total: usize) -> Option<usize> {
    let last = total.checked_sub(1)?;
    let row = match key {
        "ArrowDown" => current.map_or(0, |row| row + 1),
        "ArrowUp" => current.unwrap_or(0).saturating_sub(1),
        "PageDown" => current.unwrap_or(0) + ROWS_ON_SCREEN,
        "PageUp" => current.unwrap_or(0).saturating_sub(ROWS_ON_SCREEN),
        "Home" => 0,
        "End" => last,
        _ => return None,
    };
    Some(row.min(last))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use mutator_model::{CheckKind::Ensures, Triage::Weak};

    #[test]
    fn survivors_come_first_and_filters_combine() {
        let dead = || killed(Ensures, 2);
        let run = finished(
            "",
            vec![mutant("a", 1, dead()), mutant("b", 2, dead()), mutant("c", 2, alive(Weak))],
        );
        assert_eq!(rows(&run, &Filter::default()), [2, 0, 1]);
        let filter =
            Filter { operator: Some("ROR".into()), status: Some(Status::Killed), line: Some(2) };
        assert_eq!(rows(&run, &filter), [1]);
        assert!(rows(&run, &Filter { operator: Some("AOR".into()), ..filter }).is_empty());
    }

    #[test]
    fn the_window_stays_small_and_inside_the_list() {
        assert_eq!(window(2500, 5000), 2488..2520);
        assert_eq!(window(2500, 3), 0..3);
    }

    #[test]
    fn keys_stop_at_the_ends() {
        assert_eq!(step("ArrowDown", None, 3), Some(0));
        assert_eq!(step("PageDown", Some(1), 3), Some(2));
        assert_eq!([step("End", None, 0), step("Tab", None, 3)], [None, None]);
    }
}
