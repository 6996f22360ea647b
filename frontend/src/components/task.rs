//! A lesson or an exercise: its goal, and hints one at a time.

use super::widgets::{button, paragraphs, reset_button, sentence};
use super::{Act, Action, Shared};
use mutator_lessons::{AssignmentKind, Lesson};
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub act: Act,
    pub task: Shared<Lesson>,
    pub edited: bool,
}

#[component]
pub fn TaskCard(Props { act, task, edited }: &Props) -> Html {
    let shown = use_state(|| 0);
    let (next, total) = (*shown + 1, task.hints.len());
    let show_next = shown.setter();
    let (usual_goal, rule) = match task.kind {
        AssignmentKind::Strengthen => {
            ("Strengthen the spec until no gap is left.", " Leave the code as it is.")
        }
        AssignmentKind::Break => {
            ("Write wrong code that still verifies.", " Leave the spec as it is.")
        }
    };
    let goal = if task.goal.is_empty() { usual_goal } else { &task.goal };
    html! {
        <div class="task">
            <h2>{if task.title.is_empty() { "Exercise" } else { &task.title }}</h2>
            {paragraphs(&task.intro)}
            <p><strong>{"Goal: "}</strong>{sentence(goal)}{rule}</p>
            <ol class="hints" aria-live="polite">
                for hint in task.hints.iter().take(*shown) {
                    <li>{sentence(hint)}</li>
                }
            </ol>
            <div class="actions">
                if next <= total {
                    <button type="button" class="link" onclick={move |_| show_next.set(next)}>
                        {format!("Show hint {next} of {total}")}
                    </button>
                } else if let Some(solution) = &task.solution {
                    {button(act, Action::ReplaceText(solution.clone()), "link", "Show the solution")}
                }
                if *edited { {reset_button(act, "Start over")} }
            </div>
        </div>
    }
}
