//! Reads the trace of Dafny 2.3 line by line, and settles each target as its proofs end.
//!
//! ```text
//! Verifying Impl$$_module.__default.Post ...
//!   [0.182 s, 2 proof obligations]  error
//! main.dfy(3,0): Error BP5003: A postcondition might not hold on this return path.
//! main.dfy(2,12): Related location: This is the postcondition that might not hold.
//! ```

use super::translate::{INTERNAL_ERROR, Translation};
use crate::messages::{self, Line, Role};
use crate::process::Stop;
use crate::results::Results;
use crate::submission::{Submission, canary_survived};
use crate::{Message, Outcome, Proof, VerifierError};
use std::collections::HashMap;

pub enum Ending {
    Complete(Result<Outcome, VerifierError>),
    /// It went past a limit, as it would again.
    Stopped(Outcome),
    /// With its last words.
    Died(Option<String>),
}

pub struct Trace<'a, 'r> {
    submission: &'a Submission,
    translation: &'a Translation,
    results: &'a mut Results<'r>,
    targets: HashMap<&'r str, usize>,
    /// The limit of a proof.
    seconds: u32,
    /// The member whose proofs are being reported. They come one after another.
    current: Option<Member>,
    /// Errors before the first proof.
    rejections: Vec<Message>,
    /// The place of the last error that no proof reported.
    stray_error: Option<usize>,
    canary_failed: bool,
    /// The canary was proved, so the axioms of its module contradict each other.
    contradiction: bool,
    any_failure: bool,
    rejected: bool,
    finished: bool,
    trouble: Option<String>,
}

#[derive(Default)]
struct Member {
    name: String,
    /// With Boogie's number, which alone tells two nested modules of one name apart.
    module: String,
    running: bool,
    failed: bool,
    timed_out: bool,
    /// Its first error came at the time limit. Z3 may answer a timeout as if it had given up.
    late: bool,
    /// A proof ended in some other way, as when Z3 dies.
    broken: bool,
    error: Option<Message>,
    /// The last line was this error, or one of its related places.
    in_error: bool,
}

impl<'a, 'r> Trace<'a, 'r> {
    pub fn new(
        submission: &'a Submission,
        translation: &'a Translation,
        results: &'a mut Results<'r>,
        seconds: u32,
    ) -> Self {
        let targets = results
            .targets
            .iter()
            .enumerate()
            .map(|(index, target)| (target.name.as_str(), index))
            .collect();
        Self {
            submission,
            translation,
            stray_error: None,
            results,
            targets,
            seconds,
            current: None,
            rejections: Vec::new(),
            canary_failed: false,
            contradiction: false,
            any_failure: false,
            rejected: false,
            finished: false,
            trouble: None,
        }
    }

    pub fn hear(&mut self, line: &str) {
        if let Some(procedure) =
            line.strip_prefix("Verifying ").and_then(|rest| rest.strip_suffix(" ..."))
        {
            self.start(procedure);
        } else if let Some(placed) = Line::parse(line, self.submission) {
            self.place(&placed);
        } else if let Some((cost, verdict)) =
            line.strip_prefix("  [").and_then(|rest| rest.split_once("]  "))
        {
            self.conclude(
                verdict,
                cost.split_once(" s").and_then(|(time, _)| time.replace(',', ".").parse().ok()),
            );
        } else if is_misread_query(line) {
            self.current.iter_mut().for_each(|member| member.broken = true);
            self.trouble.get_or_insert_with(|| line.to_owned());
        } else if line.starts_with("Dafny program verifier finished with") {
            self.finished = true;
        } else if line.contains(" errors detected in ")
            && self.current.is_none()
            && !self.is_broken()
        {
            self.rejected =
                line.contains(" parse errors ") || line.contains(" resolution/type errors ");
        } else if line.starts_with("*** ")
            || line.starts_with("Fatal Error")
            || line.starts_with("Advisory: ")
        {
            self.trouble.get_or_insert_with(|| line.trim_start_matches("*** ").to_owned());
        }
    }

    fn is_broken(&self) -> bool {
        self.trouble.is_some()
    }

    fn start(&mut self, procedure: &str) {
        let name = self.translation.source_name(&member_name(procedure));
        let path = procedure.rsplit("$$").next().unwrap_or(procedure);
        let module = path.split('.').next().unwrap_or(path).to_owned();
        if self.current.as_ref().is_some_and(|it| it.name != name || it.module != module) {
            self.close();
        }
        let member =
            self.current.get_or_insert_with(|| Member { name, module, ..Member::default() });
        member.broken |= member.running;
        (member.running, member.in_error) = (true, false);
    }

    fn conclude(&mut self, verdict: &str, seconds: Option<f64>) {
        let Some(member) = self.current.as_mut().filter(|member| member.running) else { return };
        member.running = false;
        match verdict {
            "verified" => {}
            "error" | "errors" => {
                member.late |=
                    !member.failed && seconds.is_some_and(|time| time >= self.seconds.into());
                member.failed = true;
            }
            "timed out" | "out of resource" | "out of memory" => member.timed_out = true,
            _ => member.broken = true,
        }
    }

    fn place(&mut self, line: &Line<'_>) {
        let origin = |offset| self.translation.origin(self.submission.clamp(offset));
        let moved = || Message { offset: line.offset.map_or(0, origin), ..line.message(0) };
        if line.role == Role::Error
            && self.current.as_ref().is_none_or(|member| !member.failed || member.error.is_some())
        {
            self.stray_error = line.offset.map(origin).or(self.stray_error);
        }
        let Some(member) = &mut self.current else {
            self.rejections.extend((line.role == Role::Error).then(moved));
            return;
        };
        match (line.role, &mut member.error) {
            (Role::Error, None) if member.failed => {
                (member.error, member.in_error) = (Some(moved()), true)
            }
            (Role::Related, Some(error)) if member.in_error => {
                messages::relate(error, line.offset.map(origin))
            }
            _ => member.in_error = false,
        }
    }

    fn close(&mut self) {
        let Some(member) = self.current.take() else { return };
        let unfinished =
            member.broken || member.running || (member.failed && member.error.is_none());
        if member.name == self.submission.canary && !unfinished {
            self.canary_failed = member.failed || member.timed_out;
            self.contradiction = !self.canary_failed;
            return;
        }
        let target = self.targets.get(member.name.as_str()).copied();
        match (target, member.error) {
            (Some(target), _) if member.late && !unfinished => {
                self.results.settle(target, Proof::TimedOut)
            }
            (_, Some(error)) if !member.broken && member.name != self.submission.canary => {
                self.fail(target, error)
            }
            _ if unfinished => {
                self.trouble.get_or_insert_with(|| "Z3 gave no answer".into());
            }
            (Some(target), _) if member.timed_out => self.results.settle(target, Proof::TimedOut),
            (Some(target), _) if !self.contradiction => {
                self.results.settle(target, Proof::Verified)
            }
            (None, _) if member.timed_out => {
                let text = format!("Verification of '{}' timed out", member.name);
                self.results.add_other_error(messages::message(0, &text));
            }
            _ => {}
        }
    }

    /// An error inside a target counts even if Boogie knows the member by another name.
    fn fail(&mut self, target: Option<usize>, error: Message) {
        self.any_failure = true;
        let around = || {
            self.results.target_at(error.offset).filter(|&target| !self.results.is_settled(target))
        };
        match target.or_else(around) {
            Some(target) => self.results.settle(target, Proof::Failed(error)),
            None => self.results.add_other_error(error),
        }
    }

    /// The output has ended.
    pub fn finish(mut self) -> Ending {
        if self.rejected && !self.rejections.is_empty() {
            let plain = self.rejections.iter().map(|error| Message::at(error.offset, &error.text));
            return Ending::Complete(Ok(Outcome::Rejected(plain.collect())));
        }
        // Without a place, the whole text is past Dafny 2.3.
        if self.trouble.as_ref().is_some_and(|trouble| trouble.contains(INTERNAL_ERROR)) {
            let error = Message::at(self.stray_error.unwrap_or(usize::MAX), INTERNAL_ERROR);
            return Ending::Complete(Ok(Outcome::Rejected(vec![error])));
        }
        // A member's next proof may have been the one that Dafny died in.
        if self.finished || self.current.as_ref().is_some_and(|member| member.error.is_some()) {
            self.close();
        }
        if !self.finished || self.is_broken() {
            return Ending::Died(self.trouble);
        }
        Ending::Complete(match (self.canary_failed, self.contradiction && self.any_failure) {
            (true, _) => Ok(self.results.finish(&Proof::Verified)),
            (false, true) => Ok(self.results.crash(
                "A declaration that fails to verify lets Dafny 2.3 prove anything here. Fix that declaration first",
            )),
            (false, false) => Err(canary_survived()),
        })
    }

    /// The output has stalled: a proof that is under way will not end.
    pub fn time_out(mut self) -> Outcome {
        if let Some(member) = self.current.as_mut().filter(|member| member.running) {
            (member.running, member.timed_out) = (false, true);
            self.close();
        }
        self.results.crash(Stop::Deadline)
    }
}

/// Z3 goes on with what it did understand, so its answer means nothing. An unknown option, as
/// newer versions report, does no harm.
fn is_misread_query(line: &str) -> bool {
    let unknown = ["unknown function", "unknown constant", "unknown sort"];
    line.starts_with("Prover error") && unknown.iter().any(|phrase| line.contains(phrase))
}

/// Undoes Boogie's name for a member: `Impl$$_0_A__b_mC.K.In__it_k` is `A_b.C.K.In_it'`.
fn member_name(procedure: &str) -> String {
    let path = procedure.rsplit("$$").next().unwrap_or(procedure);
    let (module, rest) = path.split_once('.').unwrap_or(("_module", path));
    let numbered = module.strip_prefix('_').and_then(|module| module.split_once('_'));
    let module = numbered
        .filter(|(number, _)| number.parse::<u32>().is_ok())
        .map_or(module, |(_, name)| name);
    let parts = std::iter::once(module)
        .chain(rest.split('.'))
        .filter(|part| !matches!(*part, "_module" | "__default"));
    parts.map(unescape).collect::<Vec<_>>().join(".")
}

fn unescape(part: &str) -> String {
    let mut name = String::new();
    let mut letters = part.chars();
    while let Some(letter) = letters.next() {
        match (letter == '_').then(|| letters.next()).flatten() {
            Some('_') => name.push('_'),
            Some('k') => name.push('\''),
            Some('q') => name.push('?'),
            Some('m') => name.push('.'),
            // The prefix lemma `L#` of a coinductive lemma `L`.
            Some('h') => {}
            other => name.extend([letter].into_iter().chain(other)),
        }
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dafny2::translate::{FunctionSyntax, Translator};
    use crate::{Request, Target};
    use mutator_model::Span;

    #[test]
    fn an_error_at_the_time_limit_is_a_timeout() {
        let text = "method M() { assert false; }";
        let request =
            Request::new(text, vec![Target { name: "M".into(), span: Span::new(0, text.len()) }]);
        let translation = Translator::new(text, FunctionSyntax::Four).translate();
        let submission = Submission::new(translation.text());
        let proof_after = |time: &str| {
            let (sink, mut early) = tokio::sync::mpsc::unbounded_channel();
            let mut results = Results::new(&request, sink);
            let mut trace = Trace::new(&submission, &translation, &mut results, 2);
            trace.hear("Verifying Impl$$_module.__default.M ...");
            trace.hear(&format!("  [{time} s, 1 proof obligation]  error"));
            trace.hear("main.dfy(1,20): Error: assertion violation");
            trace.close();
            early.try_recv().unwrap().1
        };
        assert!(matches!(proof_after("1.900"), Proof::Failed(_)));
        assert_eq!(
            [proof_after("2.013"), proof_after("2,013")],
            [Proof::TimedOut, Proof::TimedOut]
        );
    }
}
