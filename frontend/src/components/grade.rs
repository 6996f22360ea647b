//! The server's grade of an attempt.

use super::widgets::{Fold, button, paragraphs, sentence};
use super::{Act, Action, Dialog, Shared};
use crate::logic::route::Document;
use mutator_lessons::{Check, Grade, Lesson, Requirement};
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub grade: Grade,
    pub has_finding: bool,
    /// Absent for a result that someone handed in.
    pub task: Option<Shared<Lesson>>,
    /// The id and title of the next lesson.
    pub next: Option<(String, String)>,
}

#[component]
pub fn GradeCard(props: &Props) -> Html {
    let checks = &props.grade.checks;
    let checklist = html! { <ul class="checks">{for checks.iter().map(check)}</ul> };
    let Some(failed) = checks.iter().find(|check| !check.passed) else {
        return passed(props, checklist);
    };
    let met = checks.iter().filter(|check| check.passed).count();
    html! {
        <div class="grade unsolved">
            <Fold summary={format!("Not solved yet: {met} of {} checks pass", checks.len())}>{checklist}</Fold>
            // The findings below say what is weak, and say it better.
            if failed.requirement != Requirement::NoWeaknessLeft || !props.has_finding {
                <p>{for failed.message.as_deref().map(sentence)}</p>
            }
            if failed.requirement == Requirement::CodeUnchanged && props.task.is_some() {
                <p>
                    {"Only specs and proofs may change here. Trying something else? "}
                    {button(&props.act, Action::KeepAsOwn, "link", "Make this my own program")}
                </p>
            }
        </div>
    }
}

fn passed(Props { act, task, next, .. }: &Props, checklist: Html) -> Html {
    html! {
        <div class="grade solved" role="status">
            <h2>{"✓ Solved"}</h2>
            if let Some(task) = task {
                {paragraphs(&task.takeaway)}
                <div class="actions">
                    if let Some((id, title)) = next {
                        {button(act, Action::Go(Document::Lesson(id.clone())), "primary", &format!("Next: {title}"))}
                    }
                    {button(act, Action::Show(Some(Dialog::Share)), "", "Get a link to hand in")}
                </div>
            } else {
                {checklist}
            }
        </div>
    }
}

fn check(check: &Check) -> Html {
    let (sign, tone) = if check.passed { ("✓ Yes", "good") } else { ("✗ No", "bad") };
    html! {
        <li>
            <span class={classes!("badge", tone)}>{sign}</span>{" "}{check.requirement.label()}{". "}
            {for check.message.as_deref().map(sentence)}
        </li>
    }
}
