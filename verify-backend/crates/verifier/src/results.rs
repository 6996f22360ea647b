//! The results of one request so far.

use crate::{EarlySink, Message, Outcome, Proof, Request, Target};

/// A target's first result stands, even if the request goes on in another process.
pub struct Results<'a> {
    pub targets: &'a [Target],
    proofs: Vec<Option<Proof>>,
    other_errors: Vec<Message>,
    warnings: Vec<Message>,
    early: EarlySink,
}

impl<'a> Results<'a> {
    pub fn new(request: &'a Request, early: EarlySink) -> Self {
        let proofs = vec![None; request.targets.len()];
        Self {
            targets: &request.targets,
            proofs,
            other_errors: Vec::new(),
            warnings: Vec::new(),
            early,
        }
    }

    /// With nobody waiting for early results.
    pub fn unheard(request: &'a Request) -> Self {
        Self::new(request, tokio::sync::mpsc::unbounded_channel().0)
    }

    /// A second record for the same targets, which tells nobody.
    pub fn held_back(&self) -> Self {
        let (proofs, early) = (self.proofs.clone(), tokio::sync::mpsc::unbounded_channel().0);
        Self {
            targets: self.targets,
            proofs,
            other_errors: Vec::new(),
            warnings: Vec::new(),
            early,
        }
    }

    pub fn target_at(&self, offset: usize) -> Option<usize> {
        self.targets.iter().position(|target| target.span.contains(offset))
    }

    pub fn is_settled(&self, target: usize) -> bool {
        self.proofs[target].is_some()
    }

    pub fn settle(&mut self, target: usize, proof: Proof) {
        if !self.is_settled(target) {
            // Nobody need be listening.
            let _ = self.early.send((target, proof.clone()));
            self.proofs[target] = Some(proof);
        }
    }

    /// Gives results to targets that Dafny will not be asked about. They are not sent early, since
    /// Dafny may yet reject the whole text.
    pub fn presume(&mut self, result: impl Fn(&Target) -> Option<Proof>) {
        for (proof, target) in self.proofs.iter_mut().zip(self.targets) {
            *proof = proof.take().or_else(|| result(target));
        }
    }

    pub fn add_other_error(&mut self, message: Message) {
        if !self.other_errors.contains(&message) {
            self.other_errors.push(message);
        }
    }

    pub fn set_warnings(&mut self, warnings: Vec<Message>) {
        self.warnings = warnings;
    }

    /// Gives `rest` to every target that has no result yet.
    pub fn finish(&self, rest: &Proof) -> Outcome {
        let proofs = self.proofs.iter().map(|proof| proof.as_ref().unwrap_or(rest).clone());
        Outcome::Finished {
            proofs: proofs.collect(),
            other_errors: self.other_errors.clone(),
            warnings: self.warnings.clone(),
        }
    }

    pub fn crash(&self, reason: impl ToString) -> Outcome {
        self.finish(&Proof::Crashed(reason.to_string()))
    }
}

/// Says that Dafny or Z3 died, with its last words if it had any.
pub fn died(last_words: Option<&str>) -> String {
    let said =
        last_words.map(|words| format!(" ({})", words.chars().take(300).collect::<String>()));
    format!(
        "Dafny or Z3 stopped before the proof ended{}. Run again; if it keeps happening, run `dafny-mutants doctor`",
        said.unwrap_or_default()
    )
}
