//! Dafny 4's counterexamples. A script stands in for it, with facts in the form of its recordings.

use mutator_compare::{MemberComparison, Relation, compare};
use mutator_model::verifier::{Message, Outcome, Proof, Request};
use mutator_scheduler::{Environment, Limits, Parsed, Scheduler};

/// Every proof fails with these facts, in which `_q` ends the names that a probe gives.
fn with_facts(signature: &str, [file, reference]: [&str; 2], facts: &[&str]) -> MemberComparison {
    let [file, reference] = [file, reference].map(|clauses| {
        Parsed::new(mutator_syntax::parse(&format!("method M{signature} {clauses}")))
    });
    let verify = |request: Request| {
        let facts = facts.iter().filter(|_| request.counterexamples).map(|it| (*it).to_owned());
        let error = Message {
            counterexample: facts.collect(),
            ..Message::at(0, "assertion might not hold")
        };
        let proofs = vec![Proof::Failed(error); request.targets.len()];
        Ok(Outcome::Finished { proofs, other_errors: Vec::new(), warnings: Vec::new() })
    };
    let environment = Environment { verifier: Some("script".into()), ..Environment::default() };
    let task = async |cx| compare(&cx, &reference).await;
    let scheduler =
        Scheduler::new((file, Default::default()), Limits::default(), environment, task);
    scheduler.run_inline(verify, drop).members.remove(0)
}

#[test]
fn a_counterexample_leads_to_a_witness_that_no_search_would_find() {
    let scalars = ["ensures x * x * x != 1879080904 ==> r == x", "ensures r == x"];
    let list = ["ensures (|s| < 3 || s[2] * s[2] != 810000) ==> r == |s|", "ensures r == |s|"];
    let array = ["requires a.Length != 3 || a[1] * a[1] != 17994564", ""];
    let result = ["ensures r == x || r * r * r == 1879080904", "ensures r == x"];
    for (signature, contracts, facts, shown) in [
        ("(x: int) returns (r: int)", scalars, &["1234 == x_q", "6 == r_q"][..], "1234"),
        (
            "(s: seq<int>) returns (r: int)",
            list,
            &["|s_q| > 2", "4 == |s_q|", "900 == s_q[2]", "7 == r_q"],
            "900",
        ),
        (
            "(a: array<int>)",
            array,
            &["a_q != null", "a_q.Length > 1", "3 == a_q.Length", "4242 == a_q[1]"],
            "4242",
        ),
        ("(x: int) returns (r: int)", result, &["7 == x_q", "1234 == r_q"], "1234"),
    ] {
        assert_eq!(with_facts(signature, contracts, &[]).witness, None, "{contracts:?}");
        let witness = format!("{:?}", with_facts(signature, contracts, facts).witness);
        assert!(witness.contains(shown), "{contracts:?}: {witness}");
    }
}

#[test]
fn a_spurious_counterexample_is_no_witness() {
    let contracts = ["ensures r == n + n", "ensures r == 2 * n"];
    let member =
        with_facts("(n: nat) returns (r: int)", contracts, &["7721 == n_q", "15443 == r_q"]);
    assert_eq!((member.ensures, member.proved), (Relation::Same, false));
    assert!(member.tested >= Some(100), "{member:?}");
}
