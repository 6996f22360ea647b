//! The bodies of the HTTP API for classes. Times are milliseconds since 1970, by the server's clock.
//!
//! `L` is the lessons crate's lesson, and `G` its grade.

use serde::{Deserialize, Serialize};

/// The header that carries a teacher's or a student's key. `Authorization` is left to proxies.
pub const KEY_HEADER: &str = "x-class-key";

/// The most characters in a student's name, or in the title of a class or an exercise.
pub const LONGEST_NAME: usize = 80;

/// A student who has not solved an exercise is stuck after this many attempts, or this many
/// minutes after the first.
pub const STUCK_ATTEMPTS: usize = 5;
pub const STUCK_MINUTES: i64 = 10;

/// The body that makes a class, or changes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClassRequest {
    pub title: String,
    /// Whether the code admits new students. A new class always does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub joining: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JoinRequest {
    pub code: String,
    pub name: String,
}

/// A new key, with the id of the class or the student that it opens. It is given out only once.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Access {
    pub id: String,
    pub key: String,
}

/// What students get in an exercise. A switch that is left out is off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rules {
    pub hints: bool,
    pub suggestions: bool,
    pub repairs: bool,
    pub solution: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<i64>,
}

impl Rules {
    pub fn is_closed(&self, now: i64) -> bool {
        self.deadline.is_some_and(|deadline| now >= deadline)
    }
}

/// The body that adds an exercise, or changes it. A change may leave out both `lesson` and `own`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(bound(deserialize = "L: Deserialize<'de>"))]
pub struct ExerciseRequest<L> {
    /// The id of one of the server's lessons, to be copied.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lesson: Option<String>,
    /// The teacher's own text. Its `solution` is the reference.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub own: Option<L>,
    pub rules: Rules,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExerciseSummary {
    pub id: String,
    pub title: String,
    pub rules: Rules,
    /// The id of the lesson that it was copied from, which anyone can open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub copy_of: Option<String>,
}

/// An exercise with its text. For a student, that lacks whatever the rules switch off.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExerciseView<L> {
    #[serde(flatten)]
    pub summary: ExerciseSummary,
    pub text: L,
    pub closed: bool,
    /// For a student: the source that they handed in last.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latest: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TeacherView {
    pub id: String,
    pub title: String,
    pub code: String,
    pub joining: bool,
    pub exercises: Vec<ExerciseSummary>,
    pub students: Vec<StudentRow>,
    pub now: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StudentView {
    /// The class's title.
    pub title: String,
    pub exercises: Vec<ExerciseSummary>,
    #[serde(flatten)]
    pub student: StudentRow,
    pub now: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StudentRow {
    pub id: String,
    /// For the teacher, a second student of the same name is `Ada (2)`.
    pub name: String,
    /// One for each exercise, in the same order.
    pub progress: Vec<Progress>,
}

/// Where one student stands in one exercise.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Progress {
    pub standing: Standing,
    pub attempts: usize,
    /// The attempts that have no grade.
    pub ungraded: usize,
    /// From the first attempt to the first pass, or else to the deadline or to now.
    pub minutes: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solved_at: Option<i64>,
    /// If no pass was proved, what the last one rests on, as in "agrees on 900 cases, not proved".
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caveat: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    #[default]
    NotStarted,
    Trying,
    Stuck,
    Solved,
}

impl Standing {
    pub const fn label(self) -> &'static str {
        match self {
            Self::NotStarted => "Not started",
            Self::Trying => "Trying",
            Self::Stuck => "Stuck",
            Self::Solved => "Solved",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(bound(deserialize = "G: Deserialize<'de>"))]
pub struct HandIn<G> {
    pub at: i64,
    pub source: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grade: Option<G>,
    /// The grade in one sentence, or why there is none.
    pub summary: String,
}

/// The wrong attempts at an exercise that leave one gap. It names nobody.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GapGroup {
    /// Text between backticks is Dafny.
    pub summary: String,
    pub students: usize,
    /// Those of them who have not solved the exercise, and whose last attempt leaves this gap.
    pub still_there: usize,
    /// The commonest first.
    pub specifications: Vec<Specification>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Specification {
    /// The contracts and functions of an attempt, without its comments.
    pub text: String,
    pub students: usize,
}
