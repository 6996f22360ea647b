//! Runs the checks with real Dafny on whole programs. The gaps in a contract have tests of their own.

use backend_testing::with_dafny;
use futures_util::future::join_all;
use mutator_checks::{ALL, Check};
use mutator_model::{Finding, FindingKind};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const GAPS: [FindingKind; 3] = [FindingKind::Weak, FindingKind::Masked, FindingKind::Unspecified];

fn checks() -> impl Iterator<Item = &'static Check> {
    ALL.iter().filter(|check| !GAPS.contains(&check.kind))
}

fn findings<'c>(checks: impl Iterator<Item = &'c Check>, source: &str) -> Vec<Finding> {
    let finders: Vec<_> = checks.filter_map(|check| check.find).collect();
    with_dafny(source, async |cx| {
        assert_eq!(cx.program().diagnostics, []);
        let each = |id| join_all(finders.iter().map(|find| find(&cx, id)));
        join_all(cx.program().member_ids().map(each)).await.concat().concat()
    })
}

fn folder(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A comment at the end of a line names the kinds of finding on it. No other line may have one.
fn finds_what_is_marked(name: &str) {
    let source = std::fs::read_to_string(folder("tests/programs").join(name)).unwrap();
    let marked = source.lines().zip(1..).flat_map(|(text, line)| {
        let (_, kinds) = text.split_once(" // ").unwrap_or_default();
        kinds.split_whitespace().map(move |kind| (line, kind))
    });
    let found = findings(checks(), &source);
    assert!(found.iter().all(|it| it.proved || it.witness.is_some()), "{found:#?}");
    let places: BTreeSet<_> = found.iter().map(|it| (it.line, it.kind.name())).collect();
    assert_eq!(places, marked.collect());
}

macro_rules! programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            finds_what_is_marked(concat!(stringify!($name), ".dfy"));
        }
    )*};
}

programs!(false_contracts, false_statements, true_assumptions, vacuous);
programs!(dead, empty, grouping, needless, good_style);

/// Only Dafny 4 verifies the one `contradicted` row, so that check's own test scripts the verifier.
#[test]
fn every_mistake_is_found_and_no_twin_draws_it() {
    let read = |name: &str| std::fs::read_to_string(folder("../../../tests/mistakes").join(name));
    let (table, mut lines) = (read("expected.csv").unwrap(), String::new());
    for row in table.lines().skip(1) {
        let [file, member, kinds] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let is_named = |check: &&Check| kinds.split('|').any(|kind| kind == check.kind.name());
        let wanted = || checks().filter(is_named);
        if wanted().all(|check| check.kind == FindingKind::Contradicted) {
            continue;
        }
        let found = findings(wanted(), &read(file).unwrap());
        let found = found.iter().find(|it| it.member.rsplit('.').next() == Some(member));
        let Finding { line, message, .. } = found.unwrap_or_else(|| panic!("not found: {row}"));
        lines += &format!("{file}:{line}: {message}\n");
        let twin = read(&file.replace(".dfy", "_fixed.dfy")).unwrap();
        assert_eq!(findings(wanted(), &twin), [], "{row}");
    }
    expect_test::expect![[r#"
        dead_antecedent.dfy:6: `points >= 90 && points < 10` is never true here, so what it implies is never checked.
        empty_claim.dfy:6: `Total(xs) == kept` is always true here, so the clause only says that the other side is true. Code that never tests it would verify.
        empty_claim.dfy:12: `Total(xs + ys) == Total(xs + ys)` has the same on both sides, so it is always true and states nothing.
        forgotten_assume.dfy:6: After `assume {:axiom} false` Dafny proves anything, and the run for `text = [0, 0], n = 0` comes to it. The proof of `Page` rests on it.
        impossible_extern.dfy:2: `ReadSensor` has no body, so its contract is taken on trust, but no result can ever meet it. The proof of `Doubled` rests on it.
        impossible_requires.dfy:3: No input satisfies the precondition of `Fare`, so any code verifies and nothing can call it.
        impossible_requires.dfy:10: No input satisfies the precondition of `FareIsFree`, so it would verify whatever it claimed, and no proof can use it.
        loop_without_body.dfy:7: This loop has no body, so Dafny trusts that it can end, but for `socks = 1` no state meets its invariants with the guard false. The proof of `PairUp` rests on it.
        loop_without_body.dfy:14: This `forall` has no body, so its `ensures` is taken on trust, but that is false for `drawers = [1]`. The proof of `AllPaired` rests on it.
        missing_reads.dfy:8: `Jar.EmptyMeans` has no body, so its contract is taken on trust, but without a `reads` clause `Jar.Empty` cannot change with the state, as the contract says it does. The proof of `Jar.Fill` rests on it.
        needless_requires.dfy:4: `Change` verifies without the precondition `paid % 5 == 0`, which shuts out inputs such as `price = 0, paid = 1`. That may be intended.
        old_of_reference.dfy:6: `old(slots)` is only a reference, so `old(slots)[j]` reads the new state. So the contract accepts the outcome `slots[..] = [0, 0]` for `slots = [0, 1], at = 0, guest = 0`. Write `old(slots[j])`.
        one_vacuous_assert.dfy:9: This line is never reached, so the assertion `n * 100 >= grams` would verify even if it were false.
        overconstrained_library.dfy:3: `Ring.Wrap` has no body, so its contract is taken on trust, but no result meets it for `at = 0, width = 1`. The proof of `Table.NextSeat` rests on it.
        refined_subset_type.dfy:12: The type `Upper` has no values, so `Cottage.Climb` has no input `f`: any code verifies and nothing can call it.
        state_machine.dfy:6: The step `Leave` can never be taken: no two states satisfy it, so any claim that assumes it verifies.
        swallowed_conjunct.dfy:4: `==>` binds more loosely than `&&`, so Dafny reads `(fee >= 0 && member) ==> (fee == 0 && (!member ==> fee == weight + 4))`. That accepts `fee = 0` for `weight = 0, member = false`; with parentheses it would not.
        unverified_lemma.dfy:3: `HalfIsExact` is not verified, so its contract is taken on trust, but `(n / 2) * 2 == n` is false for `n = 1`. The proof of `Halve` rests on it.
    "#]].assert_eq(&lines);
}

#[test]
fn each_example_in_the_manual_draws_its_finding() {
    for check in checks().filter(|check| check.kind != FindingKind::Contradicted) {
        assert_ne!(findings([check].into_iter(), check.example), [], "{}", check.title);
    }
}
