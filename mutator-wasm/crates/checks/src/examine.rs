//! What one check finds in a program, as text for a test.

use crate::Check;
use futures_util::future::join_all;
use mutator_model::Finding;
use mutator_model::verifier::{Outcome, Proof};
use mutator_scheduler::{Context, Environment, Limits, Parsed, Scheduler};

pub(crate) fn findings(check: &Check, source: &str) -> String {
    backend_testing::with_dafny(source, async |cx| listed(check, &cx).await)
}

pub(crate) fn findings_without_dafny(check: &Check, source: &str) -> String {
    backend_testing::without_dafny(source, async |cx| listed(check, &cx).await)
}

/// With a verifier that gives this answer to whatever it is asked.
pub(crate) fn findings_if(answer: &Proof, check: &Check, source: &str) -> String {
    let program = (Parsed::new(mutator_syntax::parse(source)), Default::default());
    let environment = Environment { verifier: Some("scripted".into()), ..Environment::default() };
    Scheduler::new(program, Limits::default(), environment, async |cx| listed(check, &cx).await)
        .run_inline(
            |request| {
                Ok(Outcome::Finished {
                    proofs: vec![answer.clone(); request.targets.len()],
                    other_errors: Vec::new(),
                    warnings: Vec::new(),
                })
            },
            drop,
        )
}

async fn listed(check: &Check, cx: &Context) -> String {
    assert_eq!(cx.program().diagnostics, []);
    let find = check.find.expect("the check needs no mutants");
    let found = join_all(cx.program().member_ids().map(|id| find(cx, id))).await.concat();
    let line = |Finding { line, message, witness, proved, suggestions, .. }: &Finding| {
        assert!(*proved || witness.is_some(), "no evidence for: {message}");
        let advice: String = suggestions.iter().map(|it| format!("    {}\n", it.clause)).collect();
        format!("{line}: {message}\n{advice}")
    };
    found.iter().map(line).collect()
}
