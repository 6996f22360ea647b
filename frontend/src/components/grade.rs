//! The server's grade of an attempt.

use super::widgets::{Fold, button, paragraphs, sentence};
use super::{Act, Action, Dialog, Shared};
use crate::logic::route::Document;
use crate::logic::run::Run;
use mutator_lessons::{Check, Grade, Lesson, Requirement};
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub grade: Grade,
    pub run: Shared<Run>,
    /// Absent for a result that someone handed in.
    pub task: Option<Shared<Lesson>>,
    /// The id and title of the next lesson.
    pub next: Option<(String, String)>,
    /// The run was an attempt in a class, so the teacher has it already.
    pub is_handed_in: bool,
}

#[component]
pub fn GradeCard(props: &Props) -> Html {
    let grade = &props.grade;
    let checklist = html! { <ul class="checks">{for grade.checks.iter().map(check)}</ul> };
    if grade.passed {
        return passed(props, checklist);
    }
    if grade.obstacle.is_some() {
        return html! {
            <div class="grade unsolved" role="status">
                <p><strong>{"Not graded. "}</strong>{sentence(&grade.summary())}</p>
            </div>
        };
    }
    // What stands below, with its help or its repair, is not told here as well.
    let concerns = props.run.concerns();
    let mut witnesses = concerns.iter().filter_map(|it| it.finding.as_ref()?.witness.as_ref());
    let is_shown = grade.witness.as_ref().is_some_and(|own| witnesses.any(|it| it == own));
    let has_error = concerns.iter().any(|it| it.kind().is_program_error());
    let is_news = |check: &&Check| match check.requirement {
        Requirement::NoWeaknessLeft => !is_shown,
        Requirement::Verifies => !has_error,
        _ => true,
    };
    let rule = grade.failures().find_map(|check| match check.requirement {
        Requirement::CodeUnchanged => Some("Only specs and proofs may change here."),
        Requirement::SpecUnchanged => Some("Only the code may change here."),
        _ => None,
    });
    html! {
        <div class="grade unsolved">
            <Fold summary="Not solved yet">{checklist}</Fold>
            for message in grade.failures().filter(is_news).filter_map(|check| check.message.as_deref()) {
                <p>{sentence(message)}</p>
            }
            if let Some(rule) = rule.filter(|_| props.task.is_some()) {
                <p>
                    {rule}{" Trying something else? "}
                    {button(&props.act, Action::KeepAsOwn, "link", "Make this my own program")}
                </p>
            }
        </div>
    }
}

fn passed(Props { act, grade, task, next, is_handed_in, .. }: &Props, checklist: Html) -> Html {
    html! {
        <div class="grade solved" role="status">
            <h2>{"✓ Solved"}</h2>
            <p class="evidence">{sentence(&grade.summary())}</p>
            if let Some(task) = task {
                {paragraphs(&task.takeaway)}
                <div class="actions">
                    if let Some((id, title)) = next {
                        {button(act, Action::Go(Document::Lesson(id.clone())), "primary", &format!("Next: {title}"))}
                    }
                    if *is_handed_in {
                        <span>{"This is handed in, and your teacher can see it."}</span>
                    } else {
                        {button(act, Action::Show(Some(Dialog::Share)), "", "Get a link to hand in")}
                    }
                </div>
            } else {
                {checklist}
            }
        </div>
    }
}

fn check(check: &Check) -> Html {
    let (sign, tone) = match check {
        Check { passed: true, .. } => ("✓ Yes", Some("good")),
        Check { skipped: true, .. } => ("Not checked", None),
        _ => ("✗ No", Some("bad")),
    };
    html! {
        <li>
            <span class={classes!("badge", tone)}>{sign}</span>{" "}{check.requirement.label()}{". "}
            {for check.message.as_deref().map(sentence)}
        </li>
    }
}
