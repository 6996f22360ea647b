//! Requests from plain programs, and outcomes as short lines.

use backend_verifier::*;
use mutator_model::LineIndex;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::mpsc;

/// True, but Z3 tries it bit by bit: it neither finishes nor gives up.
pub const SLOW: &str = "lemma Slow(a: bv64, b: bv64, c: bv64) ensures (a | b) * c + (a & b) * c == a * c + b * c { }\n";

/// Debian's, whatever else is installed.
pub fn dafny2_settings() -> Settings {
    Settings { dafny: Some("/usr/bin/dafny".into()), jobs: 1, ..Settings::default() }
}

pub async fn dafny2() -> Arc<dyn Verifier> {
    locate(&dafny2_settings()).await.unwrap()
}

/// Every member with a body is a target.
pub fn request(text: &str) -> Request {
    let members = mutator_syntax::parse(text).members;
    let with_body = members.into_iter().filter(|member| member.body.is_some());
    let targets = with_body.map(|member| Target { name: member.qualified_name, span: member.span });
    Request { time_limit: Duration::from_secs(60), ..Request::new(text, targets.collect()) }
}

/// Also checks that each early result came once, and is the final one.
pub async fn verify(verifier: &dyn Verifier, request: &Request) -> Result<Outcome, VerifierError> {
    let (early, mut heard) = mpsc::unbounded_channel();
    let outcome = verifier.verify(request.clone(), early).await?;
    let mut seen = Vec::new();
    while let Some((target, proof)) = heard.recv().await {
        assert!(!seen.contains(&target), "target {target} came twice");
        assert!(matches!(&outcome, Outcome::Finished { proofs, .. } if proofs[target] == proof));
        seen.push(target);
    }
    Ok(outcome)
}

/// One line for each target or error, such as `Post: Ensures at 3, see 2`.
pub async fn summary(verifier: &dyn Verifier, request: &Request) -> Vec<String> {
    let lines = LineIndex::new(&request.text);
    let place = |error: &Message| {
        let related = error.related.map(|offset| format!(", see {}", lines.line(offset)));
        format!("{:?} at {}{}", error.kind, lines.line(error.offset), related.unwrap_or_default())
    };
    let describe = |(target, proof): (&Target, &Proof)| match proof {
        Proof::Failed(error) => format!("{}: {}", target.name, place(error)),
        Proof::Crashed(_) => format!("{}: Crashed", target.name),
        Proof::Unsupported(_) => format!("{}: NeedsDafny4", target.name),
        other => format!("{}: {other:?}", target.name),
    };
    match verify(verifier, request).await {
        Ok(Outcome::Finished { proofs, other_errors, .. }) => {
            let others = other_errors.iter().map(|error| format!("elsewhere: {}", place(error)));
            request.targets.iter().zip(&proofs).map(describe).chain(others).collect()
        }
        Ok(Outcome::Rejected(errors)) => {
            errors.iter().map(|error| format!("rejected at {}", lines.line(error.offset))).collect()
        }
        Err(error) => vec![format!("{error:?}")],
    }
}

pub async fn proofs(verifier: &dyn Verifier, request: &Request) -> Vec<Proof> {
    match verify(verifier, request).await {
        Ok(Outcome::Finished { proofs, .. }) => proofs,
        other => panic!("expected proofs, got {other:?}"),
    }
}

/// Waits for something that must happen, however busy the machine is.
pub async fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    for _ in 0..6000 {
        if let Some(value) = check() {
            return value;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    panic!("gave up waiting until {what}");
}
