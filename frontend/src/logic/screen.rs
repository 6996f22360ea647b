//! Which screen of a class an address asks for. All of it is in the fragment, which a browser
//! sends to no server, not even as a referrer.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Teacher,
    Student,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Screen {
    Home,
    /// The home screen, with a code filled in.
    Join(String),
    /// A secret link. Once its key is stored, it gives way to an address that can be shown.
    Link(Role, String),
    /// The exercises of the student with this id.
    Study(String),
    /// A view of the class with this id.
    Teach(String, View),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum View {
    Grid,
    AddExercise,
    Exercise(String),
    Projector(String),
    Student { id: String, exercise: Option<String> },
}

impl Screen {
    pub fn at(fragment: &str) -> Option<Self> {
        let parts = fragment.trim_start_matches('#').split('&');
        let parts: Vec<_> = parts.map(|part| part.split_once('=').unwrap_or((part, ""))).collect();
        Some(match parts[..] {
            [("classes", _)] => Self::Home,
            [("join", code)] => Self::Join(code.into()),
            [("teacher-key", key)] => Self::Link(Role::Teacher, key.into()),
            [("student-key", key)] => Self::Link(Role::Student, key.into()),
            [("study", student)] => Self::Study(student.into()),
            [("teach", class), ref rest @ ..] => Self::Teach(class.into(), View::at(rest)),
            _ => return None,
        })
    }

    /// Below the base path.
    pub fn address(&self) -> String {
        match self {
            Self::Home => "/#classes".into(),
            Self::Join(code) => format!("/#join={code}"),
            Self::Link(Role::Teacher, key) => format!("/#teacher-key={key}"),
            Self::Link(Role::Student, key) => format!("/#student-key={key}"),
            Self::Study(student) => format!("/#study={student}"),
            Self::Teach(class, view) => format!("/#teach={class}{}", view.address()),
        }
    }

    /// Where someone with this role and id starts.
    pub fn of(role: Role, id: &str) -> Self {
        match role {
            Role::Teacher => Self::Teach(id.into(), View::Grid),
            Role::Student => Self::Study(id.into()),
        }
    }
}

impl View {
    fn at(parts: &[(&str, &str)]) -> Self {
        match *parts {
            [("add", _)] => Self::AddExercise,
            [("exercise", id)] => Self::Exercise(id.into()),
            [("projector", id)] => Self::Projector(id.into()),
            [("student", id)] => Self::Student { id: id.into(), exercise: None },
            [("student", id), ("exercise", exercise)] => {
                Self::Student { id: id.into(), exercise: Some(exercise.into()) }
            }
            _ => Self::Grid,
        }
    }

    fn address(&self) -> String {
        match self {
            Self::Grid => String::new(),
            Self::AddExercise => "&add".into(),
            Self::Exercise(id) => format!("&exercise={id}"),
            Self::Projector(id) => format!("&projector={id}"),
            Self::Student { id, exercise: None } => format!("&student={id}"),
            Self::Student { id, exercise: Some(at) } => format!("&student={id}&exercise={at}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_screen_is_found_at_its_address() {
        let student = |exercise: Option<&str>| View::Student {
            id: "s".into(),
            exercise: exercise.map(Into::into),
        };
        let views = [
            View::Grid,
            View::AddExercise,
            View::Exercise("x".into()),
            View::Projector("x".into()),
            student(None),
            student(Some("x")),
        ];
        let others = [
            Screen::Home,
            Screen::Join("AB-CD".into()),
            Screen::Link(Role::Teacher, "k".into()),
            Screen::Link(Role::Student, "k".into()),
            Screen::Study("s".into()),
        ];
        for screen in views.map(|view| Screen::Teach("c".into(), view)).into_iter().chain(others) {
            assert_eq!(Screen::at(&screen.address()[1..]), Some(screen));
        }
    }

    #[test]
    fn the_playground_keeps_its_addresses() {
        for fragment in ["", "#own", "#lesson=01-a", "#code=eJyrAAAAeQB5", "#study=s&exercise=x"] {
            assert_eq!(Screen::at(fragment), None, "{fragment}");
        }
    }
}
