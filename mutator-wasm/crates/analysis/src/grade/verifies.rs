//! Whether Dafny verifies an attempt.

use super::material::Material;
use super::sheet::{Fault, Stopped};
use super::wording::{for_input, outcome, sentence};
use futures_util::future::join_all;
use mutator_batch::Obligation;
use mutator_compare::{Joined, Pair};
use mutator_lessons::AssignmentKind;
use mutator_model::Witness;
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

pub fn may_be_ill_typed(cx: &Context) -> bool {
    cx.program().member_ids().any(|id| !cx.resolution().member(id).errors().is_empty())
}

/// An input on which the attempt's code gives what its own contract rejects. That says more than a
/// failed proof, and it also stops a proof that rests on a false axiom of the task. A run ends at
/// such an axiom, so where the code is fixed, the teacher's copy of it stands in.
pub async fn broken_promise(
    cx: &Context,
    joined: &Joined,
    material: &Material,
    kind: AssignmentKind,
) -> Option<Fault> {
    let pairs: Vec<_> = material.code_names().filter_map(|it| joined.pair(it)?.ok()).collect();
    let search = cx.run(move |subject| {
        let runner = subject.runner();
        pairs.into_iter().find_map(|Pair { file: id, reference }| {
            let (contract, given) = (runner.contract(id), runner.contract(reference));
            let broken = |input: &_| {
                let outcome = runner.outcome(id, input).or_else(|| {
                    let is_same = kind == AssignmentKind::Strengthen && given.admits(input)?;
                    is_same.then(|| runner.outcome(reference, input))?
                })?;
                (contract.accepts(input, &outcome) == Some(false))
                    .then(|| runner.show_witness(id, input, [&outcome; 2]))
            };
            let (input, witness) =
                runner.inputs(id).iter().find_map(|it| Some((it, broken(it)?)))?;
            Some((id, runner.shrink_input(id, input, broken).unwrap_or(witness)))
        })
    });
    let (id, witness) = search.await??;
    let name = &cx.program().member(id).qualified_name;
    let (opening, given) = (for_input(&witness.inputs, "the"), outcome(&witness.original));
    let message = format!("{opening} code gives {given}, but the spec of `{name}` rejects that.");
    let witness = Witness { mutant: Default::default(), ..witness };
    Some(Fault::new(&message, &message).in_member(name, "rejects").shown_by(witness))
}

/// The proofs are asked in the joined program, so that they share a document with the comparison.
/// Only a success is taken from there: every message comes from the attempt alone. That takes no
/// second document, since the scheduler knows the same question when it sees it.
pub async fn verify_joined(cx: &Context, joined: &Joined, both: &Context) -> Verification {
    let answers = ask(both, joined.own_members().collect()).await;
    if answers.iter().all(|(_, answer)| is_verified(answer)) {
        return Ok(Ok(()));
    }
    if answers.iter().any(|(_, answer)| *answer == Answer::ProgramRejected)
        && let Err(unverified) = resolves(cx).await?
    {
        return Ok(Err(unverified));
    }
    verify(cx).await
}

pub async fn verify(cx: &Context) -> Verification {
    let mut slow = Vec::new();
    for (obligation, answer) in ask(cx, cx.program().member_ids().collect()).await {
        match judge(cx, answer) {
            Ok(Ok(())) => {}
            Err(Stopped::SlowProof(_)) => slow.push(obligation),
            Err(Stopped::Verifier(cause)) => {
                return resolves(cx)
                    .await?
                    .map_or_else(|it| Ok(Err(it)), |()| Err(Stopped::Verifier(cause)));
            }
            other => return other,
        }
    }
    // A shared document cuts a proof short, and a document of its own gives it the full time.
    let answers = join_all(slow.into_iter().map(|obligation| cx.ask(obligation, Lane::Solo))).await;
    let mut verdicts = answers.into_iter().map(|answer| judge(cx, answer));
    verdicts.find(|it| !matches!(it, Ok(Ok(())))).unwrap_or(Ok(Ok(())))
}

/// Whether Dafny takes the program's names and types, with no proof.
pub async fn resolves(cx: &Context) -> Verification {
    judge(cx, cx.ask_planned(cx.layout().plan_in_place(&[]), Lane::Solo).await)
}

async fn ask(cx: &Context, mut members: Vec<MemberId>) -> Vec<(Obligation, Answer)> {
    members.retain(|id| cx.layout().is_checkable(*id));
    let has_declarations = cx.layout().has_declaration_proofs() || members.is_empty();
    let originals = members.into_iter().map(Obligation::Original);
    let all = originals.chain(has_declarations.then_some(Obligation::Declarations));
    join_all(all.map(async |it| (it.clone(), cx.ask(it, Lane::Shared).await))).await
}

fn is_verified(answer: &Answer) -> bool {
    matches!(answer, Answer::Checked { proofs, elsewhere, .. }
        if elsewhere.is_empty() && proofs.iter().all(|(_, proof)| *proof == Proof::Verified))
}

fn judge(cx: &Context, answer: Answer) -> Verification {
    let (proofs, elsewhere) = match answer {
        Answer::Checked { proofs, elsewhere, .. } => (proofs, elsewhere),
        Answer::Rejected { messages, .. } if !messages.is_empty() => {
            return Ok(Err(unverified(cx, &messages[0], true)));
        }
        Answer::Rejected { .. } | Answer::ProgramRejected => {
            return Err(Stopped::Verifier("it rejects the program, and names no place".into()));
        }
        Answer::Unavailable(failure) => return Err(Stopped::Verifier(failure.message)),
        Answer::OutOfTime => return Err(Stopped::OutOfTime),
    };
    if let Some(error) = elsewhere.first() {
        return Ok(Err(unverified(cx, error, false)));
    }
    match proofs.into_iter().find(|(_, proof)| *proof != Proof::Verified) {
        None | Some((_, Proof::Verified)) => Ok(Ok(())),
        Some((_, Proof::Failed(error))) => Ok(Err(unverified(cx, &error, false))),
        Some((id, Proof::TimedOut)) => {
            let (name, seconds) =
                (&cx.program().member(id).qualified_name, cx.time_limit().as_secs());
            Err(Stopped::SlowProof(format!("The proof of `{name}` did not finish in {seconds} s.")))
        }
        Some((_, Proof::Unsupported(cause) | Proof::Crashed(cause))) => {
            Err(Stopped::Verifier(cause))
        }
    }
}

fn unverified(cx: &Context, error: &Message, is_rejected: bool) -> Unverified {
    let program = cx.program();
    let line = program.line(error.offset);
    let related = error.related.map(|it| program.line(it)).filter(|related| *related != line);
    let see = related.map(|line| format!(" (see line {line})")).unwrap_or_default();
    let cause = sentence(&format!("{}{see}", error.text.trim_end().trim_end_matches('.')));
    let member =
        program.member_at(error.offset).map_or("", |id| &program.member(id).qualified_name);
    let fault = if is_rejected {
        Fault::new(
            format!("Dafny rejects line {line}: {cause}"),
            "The program has a syntax or type error.",
        )
        .in_member("", "rejected")
    } else {
        Fault::new(
            format!("The proof fails at line {line}: {cause}"),
            "Dafny cannot prove the spec.",
        )
        .in_member(member, "unproved")
    };
    Unverified { fault, is_rejected }
}
