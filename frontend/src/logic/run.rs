//! One text and everything known about its mutants, from this browser and from the server.

use super::status::Status;
use mutator_lessons::Grade;
use mutator_messages::Kill;
use mutator_model::api::{RunState, RunView};
use mutator_model::*;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub source: Rc<str>,
    pub lines: LineIndex,
    /// This browser's listing, until the server's baseline replaces it.
    pub file: FileReport,
    /// Known from the baseline on.
    pub verifier: Option<VerifierInfo>,
    pub phase: Phase,
    pub grade: Option<Grade>,
    /// Only some of the mutants were asked for.
    pub partial: bool,
    /// By mutant id.
    local_kills: HashMap<String, KilledBy>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Nobody has pressed Run.
    Listed,
    Starting,
    Queued(usize),
    Judging,
    /// It goes on when the server is back.
    Offline,
    Done,
    Cancelled,
    Failed(String),
}

impl Phase {
    pub const fn is_active(&self) -> bool {
        matches!(self, Self::Starting | Self::Queued(_) | Self::Judging | Self::Offline)
    }
}

impl Run {
    pub fn new(source: Rc<str>) -> Self {
        Self {
            lines: LineIndex::new(&source),
            source,
            file: FileReport::default(),
            verifier: None,
            phase: Phase::Starting,
            grade: None,
            partial: false,
            local_kills: HashMap::new(),
        }
    }

    pub fn listed(source: Rc<str>, file: FileReport) -> Self {
        Self { file, phase: Phase::Listed, ..Self::new(source) }
    }

    pub fn shared(view: RunView<Grade>) -> Self {
        Self {
            file: view.report.files.into_iter().next().unwrap_or_default(),
            verifier: view.report.verifier,
            phase: if view.state == RunState::Done { Phase::Done } else { Phase::Cancelled },
            grade: view.grade,
            partial: view.partial,
            ..Self::new(view.source.into())
        }
    }

    /// Takes this browser's listing of the same text, unless the server has spoken.
    pub fn adopt(&mut self, listing: &FileReport) {
        if self.verifier.is_none() {
            self.file.clone_from(listing);
        }
    }

    pub fn add_kill(&mut self, kill: Kill) {
        self.local_kills.insert(kill.id, kill.killed_by);
    }

    pub fn apply(&mut self, event: &Event) {
        self.file.apply(event);
        self.phase = match event {
            Event::Queued { position } => Phase::Queued(*position),
            Event::Baseline { verifier, .. } => {
                self.verifier = Some(verifier.clone());
                Phase::Judging
            }
            Event::Findings { .. } => self.phase.clone(),
            Event::Verdict(_) | Event::Triage { .. } => Phase::Judging,
            Event::Done { .. } => Phase::Done,
            Event::Failed(failure) => Phase::Failed(failure.message.clone()),
        };
    }

    /// The server's verdict always wins. A kill in this browser says something only about code
    /// that verifies, so it is provisional until the baseline has confirmed its member.
    pub fn status(&self, mutant: &Mutant) -> Status {
        if let Some(judgement) = &mutant.judgement {
            return Status::of(judgement);
        }
        if self.phase == Phase::Done || !self.local_kills.contains_key(&mutant.id) {
            return Status::Unjudged;
        }
        if self.verifier.is_none() {
            return Status::Provisional;
        }
        match self.file.member(&mutant.member).and_then(|member| member.status) {
            Some(MemberStatus::Verified) => Status::Killed,
            _ => Status::Unjudged,
        }
    }

    pub fn statuses(&self) -> impl Iterator<Item = Status> {
        self.file.mutants.iter().map(|mutant| self.status(mutant))
    }

    pub fn killed_by<'a>(&'a self, mutant: &'a Mutant) -> Option<&'a KilledBy> {
        match &mutant.judgement {
            Some(judgement) => judgement.killed_by.as_ref(),
            None if self.status(mutant) == Status::Unjudged => None,
            None => self.local_kills.get(&mutant.id),
        }
    }

    pub fn mutants_of(&self, member: &str) -> impl Iterator<Item = &Mutant> {
        self.file.mutants.iter().filter(move |mutant| mutant.member == member)
    }

    pub fn mutant(&self, id: &str) -> Option<&Mutant> {
        self.file.mutants.iter().find(|mutant| mutant.id == id)
    }

    /// Only a finished run has a score: the quick kills come first, and would flatter it.
    pub fn score(&self) -> Option<f64> {
        Summary::of(&self.file.mutants).score.filter(|_| self.phase == Phase::Done)
    }

    /// Those that need attention first, and otherwise in text order.
    pub fn members_by_urgency(&self) -> Vec<&MemberReport> {
        let mut members: Vec<_> = self.file.members.iter().collect();
        members.sort_by_key(|member| match (member.status, member.assessment) {
            (Some(MemberStatus::Failed), _) => 0,
            (_, Some(Assessment::Vacuous | Assessment::Weak)) => 1,
            (_, Some(Assessment::Unspecified | Assessment::Undecided)) => 2,
            _ => 3,
        });
        members
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    fn killed_locally() -> Run {
        let mut run = Run::new("".into());
        run.adopt(&file(None, vec![mutant("a", 1, None)]));
        run.add_kill(Kill { id: "a".into(), killed_by: killed_by(CheckKind::Ensures, 2) });
        run
    }

    fn after_baseline(status: MemberStatus) -> Run {
        let mut run = killed_locally();
        run.apply(&baseline(file(Some(status), vec![mutant("a", 1, None)])));
        run
    }

    #[test]
    fn a_local_kill_counts_only_once_its_member_is_verified() {
        let status = |run: Run| run.statuses().next().unwrap();
        assert_eq!(status(killed_locally()), Status::Provisional);
        assert_eq!(status(after_baseline(MemberStatus::Verified)), Status::Killed);
        assert_eq!(status(after_baseline(MemberStatus::Failed)), Status::Unjudged);
        assert_eq!(status(after_baseline(MemberStatus::NotChecked)), Status::Unjudged);
    }

    #[test]
    fn the_server_overrules_a_local_kill_and_a_late_listing() {
        let mut run = after_baseline(MemberStatus::Verified);
        let judgement = alive(Triage::Weak).unwrap();
        run.apply(&Event::Verdict(Judged { id: "a".into(), index: 0, judgement }));
        run.adopt(&FileReport::default());
        assert_eq!(run.statuses().collect::<Vec<_>>(), [Status::Weak]);
        assert_eq!(run.killed_by(&run.file.mutants[0]), None);
    }

    #[test]
    fn an_unfinished_run_has_no_score() {
        let mut run = finished("", vec![mutant("a", 1, killed(CheckKind::Ensures, 2))]);
        assert_eq!(run.score(), Some(1.0));
        run.phase = Phase::Cancelled;
        assert_eq!(run.score(), None);
    }
}
