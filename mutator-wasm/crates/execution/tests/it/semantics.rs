//! The truth value of closed expressions, and the effect of statements.

use crate::{last_member, runs_of_last, with};
use mutator_model::Values;
use mutator_model::editing::Acceptance;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const DECLARATIONS: &str = "
datatype List = Nil | Cons(head: int, tail: List)
function Length(l: List): nat { match l case Nil => 0 case Cons(_, t) => 1 + Length(t) }
predicate Below(l: List, x: int) { l.Nil? || (l.head < x && Below(l.tail, x)) }
function Fib(n: nat): nat { if n < 2 then n else Fib(n - 1) + Fib(n - 2) }
function Mystery(x: int): int
newtype Byte = b: int | 0 <= b < 256
";

fn truth(claim: &str) -> Option<bool> {
    with(&format!("{DECLARATIONS} lemma L() ensures {claim} {{}}"), |runner, _| {
        match runner.try_answer(last_member(runner), &Values::new(), &Values::new()) {
            Acceptance::Accepted => Some(true),
            Acceptance::Rejected { .. } => Some(false),
            _ => None,
        }
    })
}

fn all_true(claims: &[&str]) {
    for claim in claims {
        assert_eq!(
            (truth(claim), truth(&format!("!({claim})"))),
            (Some(true), Some(false)),
            "{claim}"
        );
    }
}

#[test]
fn numbers_are_exact() {
    all_true(&[
        "-7 / 2 == -4 && -7 % 2 == 1 && 7 / -2 == -3 && -7 % -2 == 1",
        "Fib(100) == 354224848179261915075",
        "0.1 + 0.2 == 0.3 && (-1.5).Floor == -2 && 3 as real / 2.0 == 1.5",
        "(250 as bv8) + 10 == 4 && !(1 as bv4) == 14 && (9 as bv4).RotateLeft(1) == 3",
        "(1 as bv64) << 63 >> 62 == 2 && 'a' as int == 97 && 98 as char > 'a'",
        "(200 as Byte + 55) as int == 255",
    ]);
}

#[test]
fn collections_and_datatypes_behave_as_in_dafny() {
    all_true(&[
        r#""ab" + "c" == ['a', 'b', 'c'] && "ab" < "abc" && !("b" < "c") && "abc"[1..][0 := 'x'] == "xc""#,
        "{1, 2} * {2, 3} == {2} && {1} !! {2} !! {3} && !({1} !! {2} !! {1})",
        "multiset([1, 1, 2])[1] == 2 && multiset{1, 1} - multiset{1, 2} == multiset{1}",
        "(map[1 := 2] + map[1 := 3, 4 := 5] - {4}).Items == {(1, 3)}",
        "(set x | 0 <= x < 5 && x % 2 == 0 :: x * x) == {0, 4, 16} && seq(3, i => i + 1) == [1, 2, 3]",
        "(map x | x in {1, 2} :: -x)[2] == -2 && (var (a, b) := (1, 2); a < b)",
        "Length(Cons(1, Nil).(tail := Cons(2, Nil))) == 2 && (var y :| y in {7}; y == 7)",
    ]);
}

#[test]
fn quantifiers_over_all_integers_are_decided_where_the_body_only_compares() {
    all_true(&[
        "forall i, j :: 0 <= i < j < 3 ==> [1, 2, 3][i] < [1, 2, 3][j]",
        "forall x :: Below(Cons(500, Nil), x) ==> Below(Cons(-9, Nil), x)",
        "exists x :: Below(Cons(500, Nil), x) && !Below(Cons(501, Nil), x)",
        "forall x: int :: multiset{1, 9}[x] <= multiset{9, 1, 4}[x]",
        "(exists k :: 1000 == 2 * k) && !(exists k :: 1001 == 2 * k)",
        "forall b: bool, v: bv2 :: v <= 3 || b",
    ]);
}

#[test]
fn what_cannot_be_decided_is_unknown() {
    for claim in
        ["forall n: int :: n * n >= 0", "exists s: seq<int> :: |s| == 99", "Mystery(1) == 1"]
    {
        assert_eq!(truth(claim), None, "{claim}");
    }
    all_true(&[
        "Mystery(1) == 1 || 1 < 2",
        "!(Mystery(1) == 1 && 2 < 1)",
        "exists n: int :: n * n == 49",
    ]);
}

#[test]
fn statements_run_as_in_dafny() {
    let bodies = [
        "var s := []; for i := 3 downto 0 { s := s + [i]; } assert s == [2, 1, 0];",
        "var n := 0; label Outer: for i := 0 to 3 { for j := 0 to 3 { if j == 1 { continue Outer; } n := n + 1; } } assert n == 3;",
        "var n := 0; label Out: { while true { while true { break break; } } n := 1; break Out; } assert n == 1;",
        "var a := new int[2, 3]((i, j) => 10 * i + j); a[1, 2], a[0, 1] := a[0, 1], a[1, 2]; assert a[0, 1] == 12;",
        "var a := new int[] [1, 2]; label L: forall i | 0 <= i < 2 { a[i] := a[1 - i]; } assert a[0] == old@L(a[1]) && fresh(a) && !unchanged@L(a);",
        "var x :| 3 < x < 6; if { case x == 4 => x := 5; case x == 5 => } assert x == 5;",
    ];
    for body in bodies {
        let runs = runs_of_last(&format!("method M() {{ {body} }}"));
        assert!(runs.failure.is_none() && runs.passing_inputs > 0, "{body}: {runs:?}");
        let negated = runs_of_last(&format!(
            "method M() {{ {} }}",
            body.replace("assert ", "assert false <== ")
        ));
        assert!(negated.failure.is_some(), "{body}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), ..Default::default() })]
    #[test]
    fn sweeping_agrees_with_listing(a in -4i64..5, b in -50i64..50, c in -4i64..5, d in -50i64..50) {
        let found = (-200..200).any(|x| a * x + b < c * x && c * x <= d && x + x >= b);
        let claim = format!("exists x: int :: {a} * x + {b} < {c} * x && {c} * x <= {d} && x + x >= {b}");
        prop_assert_eq!(truth(&claim), Some(found), "{}", claim);
    }
}
