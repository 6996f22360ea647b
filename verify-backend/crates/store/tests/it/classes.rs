use crate::{NO_QUOTA, files_hold, new_store};
use backend_store::{Class, Counts, Mark, NewHandIn, Outcome, Store, StoreError, now};

struct Room {
    class: Class,
    teacher_key: String,
    student: String,
    student_key: String,
    exercise: String,
}

impl Room {
    fn new(store: &Store, name: &str) -> Self {
        let (class, teacher_key) = store.add_class("Logic", NO_QUOTA).unwrap();
        let (student, student_key) = store.add_student(&class.id, name, NO_QUOTA).unwrap();
        let exercise = store.add_exercise(&class.id, "a reference", NO_QUOTA).unwrap();
        Self { class, teacher_key, student: student.id, student_key, exercise }
    }

    fn hand_in(&self, store: &Store, source: &str) -> Result<Mark, StoreError> {
        let (student, exercise) = (&self.student, &self.exercise);
        store.add_hand_in(
            NewHandIn { student, exercise, at: now(), specification: "", source },
            NO_QUOTA,
        )
    }

    fn outcomes(&self, store: &Store) -> Vec<Outcome> {
        store.marks_of_class(&self.class.id).unwrap().iter().map(|mark| mark.outcome).collect()
    }
}

#[test]
fn keys_have_128_bits_and_are_not_in_the_files() {
    let (folder, store) = new_store();
    let room = Room::new(&store, "Ada");
    for key in [&room.teacher_key, &room.student_key] {
        assert!(key.len() == 32 && u128::from_str_radix(key, 16).is_ok(), "{key}");
        assert!(!files_hold(folder.path(), key));
    }
    assert_eq!(store.class_of_teacher(&room.teacher_key).unwrap(), Some(room.class));
    assert_eq!(store.class_of_teacher(&room.student_key).unwrap(), None);
    assert_eq!(store.student_with_key(&room.teacher_key).unwrap(), None);
}

#[test]
fn an_id_reaches_nothing_in_another_class() {
    let (_folder, store) = new_store();
    let (room, other) = (Room::new(&store, "Ada"), Room::new(&store, "Ada").class.id);
    let hand_in = room.hand_in(&store, "text").unwrap().id;
    assert_eq!(store.exercise(&other, &room.exercise).unwrap(), None);
    assert_eq!(store.hand_in(&other, &hand_in).unwrap(), None);
    assert_eq!(store.renew_key(&other, &room.student).unwrap(), None);
    assert!(store.change_exercise(&other, &room.exercise, "", true).is_err());
    assert!(!store.erase_student(&other, &room.student).unwrap());
    assert!(!store.erase_exercise(&other, &room.exercise).unwrap());
}

#[test]
fn running_the_same_text_again_is_one_hand_in() {
    let (_folder, store) = new_store();
    let room = Room::new(&store, "Ada");
    let [first, again, _, back] =
        ["a", "a", "b", "a"].map(|text| room.hand_in(&store, text).unwrap());
    assert!(first == again && first.id != back.id);
    assert_eq!(room.outcomes(&store).len(), 3);
}

#[test]
fn a_grade_only_improves_until_the_exercise_changes() {
    use Outcome::*;
    let (_folder, store) = new_store();
    let room = Room::new(&store, "Ada");
    let id = room.hand_in(&store, "text").unwrap().id;
    let record = |revision, outcome| {
        let grade = (outcome != Ungraded).then_some("{}");
        store.record_grade(&id, revision, outcome, None, grade).unwrap();
        room.outcomes(&store)[0]
    };
    let seen = [Ungraded, Wrong, Ungraded, Passed, Wrong].map(|outcome| record(0, outcome));
    assert_eq!(seen, [Ungraded, Wrong, Wrong, Passed, Passed]);

    store.change_exercise(&room.class.id, &room.exercise, "another", true).unwrap();
    assert_eq!(store.without_grade().unwrap()[0].1.id, id);
    assert_eq!([record(0, Passed), record(1, Wrong)], [Waiting, Wrong]);
}

#[test]
fn erasing_leaves_no_text_in_the_files() {
    let (folder, store) = new_store();
    let (first, second) = (Room::new(&store, "First Name"), Room::new(&store, "Second Name"));
    first.hand_in(&store, "first answer").unwrap();
    second.hand_in(&store, "second answer").unwrap();
    let left = || {
        ["First Name", "first answer", "Second Name", "second answer"]
            .map(|text| files_hold(folder.path(), text))
    };
    assert!(store.erase_student(&first.class.id, &first.student).unwrap());
    assert_eq!(left(), [false, false, true, true]);
    assert!(store.erase_class(&second.class.id).unwrap());
    assert_eq!(left(), [false; 4]);
    assert!(matches!(first.hand_in(&store, "late"), Err(StoreError::Erased)));
}

#[test]
fn a_backup_holds_whole_classes() {
    let (folder, old) = new_store();
    let room = Room::new(&old, "Ada");
    let id = room.hand_in(&old, "text").unwrap().id;
    old.record_grade(&id, 0, Outcome::Passed, Some("note"), Some("{}")).unwrap();
    let backup = folder.path().join("backup");
    let all = Counts { shares: 0, classes: 1, students: 1, exercises: 1, hand_ins: 1 };
    assert_eq!(old.backup(&backup).unwrap(), all);

    let (_folder, new) = new_store();
    let newer = Room::new(&new, "Ada");
    assert_eq!([(); 2].map(|()| new.restore(&backup).unwrap()), [all, Counts::default()]);
    assert_eq!(
        new.hand_in(&room.class.id, &id).unwrap(),
        old.hand_in(&room.class.id, &id).unwrap()
    );
    for room in [&room, &newer] {
        assert_eq!(new.class_of_teacher(&room.teacher_key).unwrap().as_ref(), Some(&room.class));
        assert_eq!(new.student_with_key(&room.student_key).unwrap().unwrap().id, room.student);
    }

    new.erase_student(&room.class.id, &room.student).unwrap();
    new.change_exercise(&room.class.id, &room.exercise, "another", true).unwrap();
    new.restore(&backup).unwrap();
    assert_eq!(room.outcomes(&new), [Outcome::Waiting]);
}
