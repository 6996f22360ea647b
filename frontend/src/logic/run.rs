//! One text and everything known about its mutants, from this browser and from the server.

use super::preview::Preview;
use mutator_lessons::{AssignmentKind, Grade};
use mutator_model::api::{RunState, RunView};
use mutator_model::*;
use mutator_presentation::{Concern, Rules, Status, concerns};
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
    /// The kind of lesson or exercise that the text is an attempt at.
    pub task: Option<AssignmentKind>,
    pub grade: Option<Grade>,
    /// Only some of the mutants were asked for.
    pub partial: bool,
    /// The server was busy, and left out repairs or proofs about survivors.
    pub hurried: bool,
    /// The words of each check, which come with the listing.
    pub rules: Rc<Rules>,
    preview: Preview,
    /// `file` has these, and until the run is done also the preview's.
    server_findings: Vec<Finding>,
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
            task: None,
            grade: None,
            partial: false,
            hurried: false,
            rules: Rc::default(),
            preview: Preview::default(),
            server_findings: Vec::new(),
        }
    }

    pub fn listed(source: Rc<str>, file: FileReport, rules: Rules) -> Self {
        Self { file, rules: Rc::new(rules), phase: Phase::Listed, ..Self::new(source) }
    }

    pub fn shared(view: RunView<Grade>) -> Self {
        Self {
            file: view.report.files.into_iter().next().unwrap_or_default(),
            verifier: view.report.verifier,
            phase: if view.state == RunState::Done { Phase::Done } else { Phase::Cancelled },
            grade: view.grade,
            partial: view.partial,
            hurried: view.hurried,
            ..Self::new(view.source.into())
        }
    }

    /// Takes this browser's listing of the same text, unless the server has spoken.
    pub fn adopt(&mut self, listed: &Self) {
        (self.rules, self.task) = (listed.rules.clone(), listed.task);
        if self.verifier.is_none() {
            self.file.clone_from(&listed.file);
            self.show_findings();
        }
    }

    /// Takes an event from this browser's worker.
    pub fn add_preview(&mut self, event: Event) {
        let is_kill = matches!(event, Event::Verdict(_));
        self.preview.add(event);
        if !is_kill {
            self.show_findings();
        }
    }

    /// Takes an event from the server.
    pub fn apply(&mut self, event: &Event) {
        self.phase = match event {
            Event::Queued { position } => Phase::Queued(*position),
            Event::Baseline { verifier, .. } => {
                self.verifier = Some(verifier.clone());
                Phase::Judging
            }
            Event::Done { .. } => Phase::Done,
            Event::Failed(failure) => Phase::Failed(failure.message.clone()),
            _ if self.verifier.is_none() => Phase::Starting,
            _ => Phase::Judging,
        };
        if matches!(event, Event::Verdict(_)) {
            return self.file.apply(event);
        }
        self.file.findings = std::mem::take(&mut self.server_findings);
        self.file.apply(event);
        self.server_findings = std::mem::take(&mut self.file.findings);
        self.show_findings();
    }

    fn show_findings(&mut self) {
        self.file.findings.clone_from(&self.server_findings);
        if self.phase != Phase::Done {
            self.preview.fill(&mut self.file);
        }
    }

    /// What needs attention, worst first. While the run lasts, a survivor may yet be explained.
    pub fn concerns(&self) -> Vec<Concern> {
        let mut concerns = concerns(&self.file, &self.source, &self.rules);
        let is_pending = |it: &Concern| it.finding.is_none() && it.kind().is_about_the_spec();
        concerns.retain(|concern| !(self.phase.is_active() && is_pending(concern)));
        concerns.retain(|concern| !self.is_breaking() || concern.kind().is_program_error());
        concerns
    }

    /// In "Break this spec" the student looks for the gap, so no finding or survivor may show it.
    pub fn is_breaking(&self) -> bool {
        self.task == Some(AssignmentKind::Break)
    }

    /// The edits of every repair and accepting comment that is on offer.
    pub fn offers(&self) -> impl Iterator<Item = &[Edit]> {
        let findings = || self.file.findings.iter();
        let of_help = self.file.members.iter().filter_map(|it| it.help.as_ref()?.repair.as_ref());
        let repairs = findings().flat_map(|finding| &finding.suggestions).chain(of_help);
        repairs.map(Suggestion::all_edits).chain(findings().map(|it| it.accept.as_slice()))
    }

    /// The server's verdict always wins. A kill in this browser says something only about code
    /// that verifies, so it is provisional until the baseline has confirmed its member.
    pub fn status(&self, mutant: &Mutant) -> Status {
        if let Some(judgement) = &mutant.judgement {
            return Status::of(judgement);
        }
        if self.phase == Phase::Done || !self.preview.kills.contains_key(&mutant.id) {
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
            None => self.preview.kills.get(&mutant.id),
        }
    }

    pub fn mutants_of(&self, member: &str) -> impl Iterator<Item = &Mutant> {
        self.file.mutants.iter().filter(move |mutant| mutant.member == member)
    }

    /// Only a finished run has a score: the quick kills come first, and would flatter it.
    pub fn score(&self) -> Option<f64> {
        Summary::of(&self.file.mutants).score.filter(|_| self.phase == Phase::Done)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    fn killed_locally() -> Run {
        let mut run = Run::new("".into());
        run.adopt(&Run::listed(
            "".into(),
            file(None, vec![mutant("a", 1, None)]),
            Rules::default(),
        ));
        let judgement = killed(CheckKind::Ensures, 2).unwrap();
        run.add_preview(Event::Verdict(Judged { id: "a".into(), index: 0, judgement }));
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
        run.adopt(&Run::new("".into()));
        assert_eq!(run.statuses().collect::<Vec<_>>(), [Status::Weak]);
        assert_eq!(run.killed_by(&run.file.mutants[0]), None);
    }

    #[test]
    fn a_finding_from_this_browser_stands_until_the_server_has_its_own_or_is_done() {
        let found =
            |findings| Event::Findings { member: file(None, vec![]).members.remove(0), findings };
        let told =
            |run: &Run| run.file.findings.iter().map(|it| it.message.clone()).collect::<String>();
        let mut run = killed_locally();
        run.add_preview(found(vec![
            Finding::new(FindingKind::Weak, "M", 1, "a".into()),
            Finding::new(FindingKind::DeadClause, "M", 1, "b".into()),
        ]));
        run.apply(&baseline(file(Some(MemberStatus::Verified), vec![])));
        assert_eq!(told(&run), "ab");
        run.apply(&found(vec![Finding::new(FindingKind::Weak, "M", 1, "A".into())]));
        assert_eq!(told(&run), "Ab");
        run.apply(&Event::Done { summary: Summary::default() });
        assert_eq!(told(&run), "A");
    }

    #[test]
    fn an_unfinished_run_has_no_score() {
        let mut run = finished("", vec![mutant("a", 1, killed(CheckKind::Ensures, 2))]);
        assert_eq!(run.score(), Some(1.0));
        run.phase = Phase::Cancelled;
        assert_eq!(run.score(), None);
    }
}
