//! Verifies the program as the user wrote it. Only members that pass get verdicts.

use futures_util::future::join_all;
use mutator_batch::{Layout, Obligation};
use mutator_model::verifier::{Message, Proof};
use mutator_model::{Diagnostic, Failure, FileReport, MemberStatus, Origin, Severity, Span};
use mutator_scheduler::{Answer, Context, Lane, Priority};
use mutator_syntax::Program;
use mutator_syntax::ast::{FileId, MemberId};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default)]
pub(crate) struct Baseline {
    /// The members that Dafny was asked about.
    pub asked: BTreeSet<MemberId>,
    /// The members that do not verify.
    pub faults: BTreeMap<MemberId, Fault>,
    /// Errors that belong to no member's proof.
    pub elsewhere: Vec<Message>,
    /// Members that verify in the whole file but fail in a batch, where a failure thus says little.
    pub brittle: BTreeSet<MemberId>,
    pub warnings: Vec<Message>,
    /// The errors for which Dafny refused to try any proof.
    pub rejections: Vec<Message>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Error(Message),
    TimedOut {
        seconds: u64,
    },
    NotChecked(String),
    /// Its mutants are `error`.
    Crashed(String),
    OutOfTime,
}

/// Why there is no baseline.
#[derive(Clone, Debug)]
pub(crate) enum NoBaseline {
    ProgramRejected,
    Unavailable(Failure),
    OutOfTime,
}

impl Baseline {
    /// Adds what Dafny says about these members, and if asked about what lies outside all members.
    pub async fn verify(
        mut self,
        cx: &Context,
        ids: &[MemberId],
        with_declarations: bool,
    ) -> Result<Self, NoBaseline> {
        let (cx, layout) = (cx.at(Priority::Baseline), cx.layout());
        let ask = async |obligation| {
            let plan = layout.plan(obligation).expect("only edits can be out of place");
            cx.ask_planned(plan, Lane::Shared).await
        };
        let has_declarations = with_declarations
            && (layout.has_declaration_proofs()
                || (ids.is_empty() && !layout.program().tokens.is_empty()));
        let originals = ids.iter().map(|&id| Obligation::Original(id));
        let obligations = originals.chain(has_declarations.then_some(Obligation::Declarations));
        let mut proofs = Vec::new();
        for (at, answer) in join_all(obligations.map(ask)).await.into_iter().enumerate() {
            match answer {
                Answer::OutOfTime if at == ids.len() => {}
                Answer::OutOfTime => drop(self.faults.insert(ids[at], Fault::OutOfTime)),
                answer => proofs.extend(self.absorb(answer)?),
            }
        }
        self.asked.extend(ids);

        let (mut proofs, doubtful): (Vec<_>, Vec<_>) = proofs
            .into_iter()
            .partition(|(_, proof)| matches!(proof, Proof::Verified | Proof::Unsupported(_)));
        let failed = doubtful.iter().filter(|(_, proof)| matches!(proof, Proof::Failed(_)));
        self.brittle = failed.map(|&(id, _)| id).collect();
        if !doubtful.is_empty() {
            // A slow or brittle proof gets the time and the surroundings that its author gave it.
            let doubtful: Vec<_> = doubtful.into_iter().map(|(id, _)| id).collect();
            match cx.ask_planned(layout.plan_in_place(&doubtful), Lane::Solo).await {
                Answer::OutOfTime => {
                    self.faults.extend(doubtful.iter().map(|&id| (id, Fault::OutOfTime)));
                }
                answer => proofs.extend(Self::default().absorb(answer)?),
            }
        }
        for (id, proof) in proofs {
            let fault = match proof {
                Proof::Verified => continue,
                Proof::Failed(message) => Fault::Error(message),
                Proof::TimedOut => Fault::TimedOut { seconds: cx.time_limit().as_secs() },
                Proof::Unsupported(reason) => Fault::NotChecked(reason),
                Proof::Crashed(reason) => Fault::Crashed(reason),
            };
            self.brittle.remove(&id);
            self.faults.entry(id).or_insert(fault);
        }
        Ok(self)
    }

    /// Keeps an answer's messages, and gives its proofs.
    fn absorb(&mut self, answer: Answer) -> Result<Vec<(MemberId, Proof)>, NoBaseline> {
        match answer {
            Answer::Checked { proofs, elsewhere, warnings } => {
                self.elsewhere.extend(elsewhere);
                self.warnings.extend(warnings);
                Ok(proofs)
            }
            Answer::Rejected { .. } | Answer::ProgramRejected => Err(NoBaseline::ProgramRejected),
            Answer::Unavailable(failure) => Err(NoBaseline::Unavailable(failure)),
            Answer::OutOfTime => Err(NoBaseline::OutOfTime),
        }
    }

    /// Whether another run might find that more members verify.
    pub fn is_unsettled(&self) -> bool {
        self.faults
            .values()
            .any(|fault| matches!(fault, Fault::TimedOut { .. } | Fault::Crashed(_)))
    }

    /// The listing, with each member's status and Dafny's errors.
    pub fn report(&self, layout: &Layout<'_>, listing: &FileReport) -> FileReport {
        let program = layout.program();
        let mut file = listing.clone();
        let error = |message: &Message, text| Diagnostic {
            stage: self.rejections.contains(message).then(|| message.stage()),
            ..diagnostic(program, message.offset, text)
        };
        for (&id, fault) in &self.faults {
            let member = program.member(id);
            let is_failure = matches!(fault, Fault::Error(_) | Fault::TimedOut { .. });
            if is_failure && file.member(&member.qualified_name).is_none() {
                file.members.push(program.member_report(id));
            }
            match fault {
                Fault::Error(message) => file
                    .diagnostics
                    .push(error(message, describe(program, message, message.offset))),
                Fault::TimedOut { .. } => file.diagnostics.push(diagnostic(
                    program,
                    member.name.span.start,
                    fault.explain(program, id).1,
                )),
                Fault::NotChecked(_) | Fault::Crashed(_) | Fault::OutOfTime => {}
            }
        }
        for report in &mut file.members {
            let Some(id) = layout.member_named(&report.name) else { continue };
            let (status, message) =
                match self.faults.get(&id).map(|fault| fault.explain(program, id)) {
                    Some((status, message)) => (status, Some(message)),
                    None if layout.is_checkable(id) => (MemberStatus::Verified, None),
                    None => {
                        (MemberStatus::NotChecked, Some("Dafny is told not to verify it".into()))
                    }
                };
            (report.status, report.message) = (Some(status), message);
        }
        let elsewhere = self.elsewhere.iter().map(|message| error(message, message.text.clone()));
        file.diagnostics.extend(elsewhere);
        file.diagnostics.extend(self.warnings.iter().map(|warning| Diagnostic {
            severity: Severity::Warning,
            ..diagnostic(program, warning.offset, warning.text.clone())
        }));
        file.members.sort_by_key(|member| member.span);
        file.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        file.diagnostics.dedup();
        file
    }
}

impl Fault {
    pub fn crash(&self) -> Option<&str> {
        if let Self::Crashed(reason) = self { Some(reason) } else { None }
    }

    fn explain(&self, program: &Program, id: MemberId) -> (MemberStatus, String) {
        let home = program.member(id).span.start;
        match self {
            Self::Error(message) => (
                MemberStatus::Failed,
                format!(
                    "{}: {}",
                    program.line_from(message.offset, home),
                    describe(program, message, home)
                ),
            ),
            Self::TimedOut { seconds } => {
                (MemberStatus::Failed, format!("the proof did not finish in {seconds} s"))
            }
            Self::OutOfTime => {
                (MemberStatus::NotChecked, "time ran out before its proof was done".into())
            }
            Self::NotChecked(reason) | Self::Crashed(reason) => {
                (MemberStatus::NotChecked, reason.clone())
            }
        }
    }
}

/// For the report of the file that holds `home`.
fn describe(program: &Program, message: &Message, home: usize) -> String {
    match message
        .related
        .map(|offset| program.line_from(offset, home))
        .filter(|&line| line != program.line_from(message.offset, home))
    {
        Some(line) => format!("{} (see {line})", message.text),
        None => message.text.clone(),
    }
}

fn diagnostic(program: &Program, offset: usize, message: String) -> Diagnostic {
    let tokens = program.tokens_in(program.file_span(FileId::of(offset)));
    let token = tokens.get(tokens.partition_point(|token| token.span.end <= offset));
    let span = token.or(tokens.last()).map_or(Span::at(0), |token| token.span);
    Diagnostic {
        origin: Origin::Dafny,
        severity: Severity::Error,
        stage: None,
        line: program.line(span.start),
        span,
        message,
    }
}
