//! The page's layout, and which part of the state each component gets.

use super::App;
use crate::class::SeatBanner;
use crate::components::*;
use crate::logic::route::Document;
use crate::logic::run::{Phase, Run};
use crate::logic::text::is_applied;
use mutator_model::Edit;
use yew::prelude::*;

impl App {
    pub(super) fn page(&self) -> Html {
        let (act, documents) = (&self.act, &self.documents);
        html! {
            <div class={classes!("page", documents.embedded.then_some("embedded"))}>
                <Header
                    {act}
                    lessons={documents.lessons.clone()}
                    solved={documents.solved.clone()}
                    exercises={self.exercises.clone()}
                    current={documents.current.clone()}
                    embedded={documents.embedded}
                    theme={self.theme.clone()}
                />
                <main>
                    <section class="workbench" aria-label="Program">
                        <div>{self.introduction()}</div>
                        <div class="editor" ref={self.editing.host.clone()} inert={documents.awaited.is_some()} />
                    </section>
                    <section class="results" aria-label="Results">
                        <RunBar {act} run={self.shown().cloned()} waiting={self.waiting_for()} />
                        <div class="results-body">
                            <div role="alert">{self.alerts()}</div>
                            {self.results()}
                        </div>
                    </section>
                </main>
                <Footer server={self.connection.info.clone()} />
                {self.dialog()}
            </div>
        }
    }

    fn introduction(&self) -> Html {
        let (act, documents) = (&self.act, &self.documents);
        let edited = documents.original != self.editing.text;
        let key = documents.current.draft_key();
        html! {
            <>
                if let Some(seat) = documents.seat.clone() {
                    <SeatBanner {seat} />
                } else if let Some(facts) = documents.share.clone() {
                    <ShareBanner {act} {facts} {edited} lessons={documents.lessons.clone()} />
                } else if matches!(documents.current, Document::Linked(_)) && edited {
                    <p class="banner plain">{"You are editing a copy. "}{reset_button(act, "Back to the linked program")}</p>
                }
                <div>
                    if let Some(task) = documents.task.clone() {
                        <TaskCard {key} {act} {task} {edited} />
                    }
                </div>
            </>
        }
    }

    /// What the run bar says while there is neither a run nor a listing.
    fn waiting_for(&self) -> &'static str {
        match (&self.documents.awaited, &self.editing.listing_error) {
            (Some(_), _) => "Loading from the server…",
            (None, Some(_)) => "The mutants could not be listed.",
            (None, None) => "Looking for mutants…",
        }
    }

    fn alerts(&self) -> Html {
        let no_verifier =
            self.connection.info.as_ref().and_then(|info| info.verifier_error.as_ref());
        let failure = self.running.run.as_ref().and_then(|run| match &run.phase {
            Phase::Failed(cause) => Some(cause),
            _ => None,
        });
        let banner = |text: &String| html! { <p class="banner bad">{sentence(text)}</p> };
        html! {
            <>
                if self.connection.lost {
                    <p class="banner warn offline">
                        <strong>{"The server cannot be reached. "}</strong>
                        {"Specs and mutants are still tested in your browser, but nothing is verified. Reconnecting…"}
                    </p>
                }
                if let Some(notice) = &self.notice {
                    <p class="banner bad notice">
                        {notice}{" "}
                        <button class="link" onclick={self.act.reform(|_| Action::Dismiss)}>{"Dismiss"}</button>
                    </p>
                }
                {for failure.or(no_verifier).into_iter().chain(&self.editing.listing_error).map(banner)}
            </>
        }
    }

    fn results(&self) -> Html {
        let Some(run) = self.shown().cloned() else { return Html::default() };
        let (act, documents, editing) = (&self.act, &self.documents, &self.editing);
        let stale = run.phase != Phase::Listed && !self.is_current(&run);
        let is_made = |edits: &&[Edit]| stale && is_applied(&run.source, &editing.text, edits);
        let applied: Vec<_> = run.offers().filter(is_made).map(<[Edit]>::to_vec).collect();
        let listed = editing.listed.as_ref().filter(|listed| self.is_current(listed));
        let (operators, focus) = (editing.operators.clone(), self.line_focus);
        html! {
            <>
                if let Some(fix) = editing.fix.as_ref().filter(|_| listed.is_some()) {
                    <p class="quick-fix">{button(act, Action::ReplaceText(fix.text.clone()), "primary", &fix.label)}</p>
                }
                if let Some(listed) = editing.listed.as_ref().filter(|it| stale && it.source != run.source) {
                    {errors(act, listed)}
                }
                if stale {
                    <p class="banner warn stale">
                        <strong>{"Stale: "}</strong>{"these results are for an older text. Run again to update them."}
                    </p>
                }
                if let Some(grade) = run.grade.clone() {
                    <GradeCard
                        {act}
                        {grade}
                        run={run.clone()}
                        task={documents.task.clone()}
                        is_handed_in={documents.seat.is_some()}
                        next={documents.next_lesson().map(|lesson| (lesson.id.clone(), lesson.title.clone()))}
                    />
                }
                <Results {act} run={run.clone()} previous={self.running.previous.clone()} {applied} {focus} />
                <div>
                    if let Some(listed) = editing.listed.as_ref().filter(|_| !editing.signatures.is_empty()) {
                        <TryAnswer
                            key={documents.current.draft_key()}
                            source={listed.source.clone()}
                            signatures={editing.signatures.clone()}
                            run={run.clone()}
                        />
                    }
                </div>
                if !run.file.mutants.is_empty() && !run.is_breaking() {
                    <MutantList {act} {run} {operators} {focus} />
                }
            </>
        }
    }

    fn dialog(&self) -> Html {
        let act = &self.act;
        let is_shareable = |run: &&Shared<Run>| run.phase == Phase::Done && self.is_current(run);
        let result = self.running.run.as_ref().filter(is_shareable).and_then(|_| {
            match (&self.running.id, &self.documents.current) {
                (Some(id), _) => Some(Shareable::Run(id.clone())),
                (None, Document::Share(key)) => Some(Shareable::Stored(key.clone())),
                (None, _) => None,
            }
        });
        match self.dialog {
            Some(Dialog::Share) => {
                html! { <ShareDialog {act} {result} source={self.editing.text.clone()} /> }
            }
            Some(Dialog::Help) => {
                let rules = self.shown().map(|run| run.rules.clone()).unwrap_or_default();
                html! { <HelpDialog {act} {rules} /> }
            }
            None => Html::default(),
        }
    }
}
