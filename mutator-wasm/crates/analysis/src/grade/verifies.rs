//! Whether Dafny verifies an attempt.

use super::Stopped;
use super::sheet::Fault;
use super::wording::sentence;
use futures_util::future::join_all;
use mutator_batch::Obligation;
use mutator_compare::Joined;
use mutator_model::verifier::{Message, Proof};
use mutator_scheduler::{Answer, Context, Lane};
use mutator_syntax::ast::MemberId;

/// Why an attempt does not verify.
pub struct Unverified {
    pub fault: Fault,
    /// Dafny could not resolve it, so its contracts mean nothing.
    pub is_rejected: bool,
}

pub type Verification = Result<Result<(), Unverified>, Stopped>;

/// With a joined program, the proofs are asked there, so that they share a document with the
/// comparison. Only a success is taken from it: every message comes from the attempt alone.
pub async fn verify(cx: &Context, joined: Option<(&Joined, &Context)>) -> Verification {
    let first_answers = match joined {
        Some((joined, both)) => ask(both, joined.own_members().collect()).await,
        None => ask(cx, cx.program().member_ids().collect()).await,
    };
    let mut doubtful = Vec::new();
    let mut is_settled = true;
    for (name, answer) in first_answers {
        match answer {
            Answer::Checked { proofs, elsewhere, .. } => {
                is_settled &= elsewhere.is_empty();
                if proofs.iter().any(|(_, proof)| *proof != Proof::Verified) {
                    doubtful.extend(name.and_then(|name| cx.layout().member_named(&name)));
                    is_settled = false;
                }
            }
            Answer::Rejected { .. } | Answer::ProgramRejected => {
                doubtful.extend(name.and_then(|name| cx.layout().member_named(&name)));
                is_settled = false;
            }
            Answer::Unavailable(failure) => return Err(Stopped::Verifier(failure.message)),
            Answer::OutOfTime => return Err(Stopped::OutOfTime),
        }
    }
    if is_settled { Ok(Ok(())) } else { confirm(cx, &doubtful).await }
}

/// Each answer, with the name of the member that it is about.
async fn ask(cx: &Context, mut members: Vec<MemberId>) -> Vec<(Option<String>, Answer)> {
    members.retain(|id| cx.layout().is_checkable(*id));
    let name = |id: MemberId| Some(cx.program().member(id).qualified_name.clone());
    let originals = members.iter().map(|id| (name(*id), Obligation::Original(*id)));
    let has_declarations = cx.layout().has_declaration_proofs() || members.is_empty();
    let all = originals.chain(has_declarations.then_some((None, Obligation::Declarations)));
    join_all(all.map(async |(name, obligation)| (name, cx.ask(obligation, Lane::Shared).await)))
        .await
}

/// Verifies the members as the student would: in their own file, with the full time limit.
async fn confirm(cx: &Context, members: &[MemberId]) -> Verification {
    let program = cx.program();
    let failed = |error: &Message, is_rejected| {
        let line = program.line(error.offset);
        let related = error.related.map(|it| program.line(it)).filter(|related| *related != line);
        let see = related.map(|line| format!(" (see line {line})")).unwrap_or_default();
        let message = format!(
            "Line {line}: {}",
            sentence(&format!("{}{see}", error.text.trim_end_matches('.')))
        );
        let member =
            program.member_at(error.offset).map_or("", |id| &program.member(id).qualified_name);
        let fault = match is_rejected {
            true => Fault::new(message, "The program has a syntax or type error.")
                .in_member("", "rejected"),
            false => {
                Fault::new(message, "Dafny cannot prove the spec.").in_member(member, "unproved")
            }
        };
        Ok(Err(Unverified { fault, is_rejected }))
    };
    let (proofs, elsewhere) =
        match cx.ask_planned(cx.layout().plan_in_place(members), Lane::Solo).await {
            Answer::Checked { proofs, elsewhere, .. } => (proofs, elsewhere),
            Answer::Rejected { messages, .. } if !messages.is_empty() => {
                return failed(&messages[0], true);
            }
            Answer::Rejected { .. } | Answer::ProgramRejected => {
                return Err(Stopped::Verifier("it rejects the program, and names no place".into()));
            }
            Answer::Unavailable(failure) => return Err(Stopped::Verifier(failure.message)),
            Answer::OutOfTime => return Err(Stopped::OutOfTime),
        };
    let errors = proofs
        .iter()
        .filter_map(|(_, it)| if let Proof::Failed(error) = it { Some(error) } else { None });
    if let Some(error) = errors.chain(&elsewhere).next() {
        return failed(error, false);
    }
    for (id, proof) in proofs {
        match proof {
            Proof::Verified | Proof::Failed(_) => {}
            Proof::TimedOut => {
                let (name, seconds) =
                    (&program.member(id).qualified_name, cx.time_limit().as_secs());
                return Err(Stopped::SlowProof(format!(
                    "The proof of `{name}` did not finish in {seconds} s."
                )));
            }
            Proof::Unsupported(cause) | Proof::Crashed(cause) => {
                return Err(Stopped::Verifier(cause));
            }
        }
    }
    Ok(Ok(()))
}
