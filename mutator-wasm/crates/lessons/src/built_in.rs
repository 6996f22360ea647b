//! The lessons under `static/lessons`.

use crate::Lesson;

macro_rules! lessons {
    ($($id:literal),* $(,)?) => {
        [$((
            $id,
            include_str!(concat!("../../../../static/lessons/", $id, "/lesson.md")),
            include_str!(concat!("../../../../static/lessons/", $id, "/start.dfy")),
            include_str!(concat!("../../../../static/lessons/", $id, "/solution.dfy")),
        )),*]
    };
}

/// The lessons that come with the playground, in teaching order.
pub fn built_in() -> Vec<Lesson> {
    let files = lessons![
        "01-bounds-only",
        "02-no-spec",
        "03-one-way",
        "04-max-element",
        "05-permutation",
        "06-frame",
        "07-vacuous",
        "08-masked",
        "09-harmless",
        "10-search",
        "11-false-assumption",
        "12-dead-clause",
        "13-empty-clause",
        "14-precedence",
        "15-needless-requires",
        "16-class-frame",
        "17-state-machine",
        "18-break-a-bound",
        "19-break-a-transfer",
        "20-break-a-filter",
    ];
    let parse = |(id, text, start, solution)| {
        Lesson::parse(id, text, start, Some(solution)).expect("a test reads every built-in lesson")
    };
    files.into_iter().map(parse).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_folder_is_built_in_and_has_all_its_parts() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../static/lessons");
        let entries = std::fs::read_dir(folder).unwrap();
        let mut folders: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        folders.sort();
        let lessons = built_in();
        assert_eq!(lessons.iter().map(|lesson| lesson.id.clone()).collect::<Vec<_>>(), folders);
        for lesson in lessons {
            assert!(!lesson.intro.is_empty() && !lesson.takeaway.is_empty(), "{}", lesson.id);
            assert!(lesson.hints.len() >= 2, "{}", lesson.id);
        }
    }
}
