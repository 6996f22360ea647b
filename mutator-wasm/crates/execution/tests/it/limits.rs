//! Runaway code ends as unknown, on a small stack.

use crate::{last_member, with};
use mutator_execution::Search;

fn stops_at(reason: &str, marked: &'static str) {
    let run = move || {
        with(marked, |runner, edits| (runner.try_kill(edits), runner.search_witness(edits)))
    };
    let (kill, search) =
        std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
    assert_eq!(kill, None, "{marked}");
    assert!(
        matches!(&search, Search::Unknown { reason: given } if given.contains(reason)),
        "{marked}: {search:?}"
    );
}

#[test]
fn endless_loops_and_recursion_stop() {
    stops_at(
        "too many steps",
        "method M() decreases * { var i := 0; while i < 1 decreases * { i := i «+|-» 1; } }",
    );
    stops_at("too deep", "method M(n: int) decreases * { if «false|true» { M(n + 1); } }");
    stops_at(
        "too deep",
        "function F(n: nat): int { if n == 0 then 0 else 1 + F(n - 1) } method M() { var x := F(«1|1000000»); }",
    );
}

#[test]
fn huge_values_stop() {
    stops_at("too large", "method M() { var a := new int[«1|1000000000000»]; }");
    stops_at("too large", "method M() { var x := 2; for i := 0 to «1|99» { x := x * x; } }");
    stops_at(
        "a run that took too many steps",
        "method M() { var s := [1]; for i := 0 to «1|99» { s := s + s; } }",
    );
    stops_at(
        "too large",
        "datatype L = N | C(L) method M() { var l := N; for i := 0 to «1|99999» { l := C(l); } }",
    );
    stops_at(
        "too large",
        "method M() { var f := (x: int) => x; for i := 0 to «1|99999» { f := (x: int) => f(x); } }",
    );
}

#[test]
fn a_type_without_values_gives_no_inputs() {
    let source =
        "class Ring { var next: Ring } datatype Loop = Again(Loop) method M(r: Ring, l: Loop) {}";
    let runs = with(source, |runner, _| runner.check_original(last_member(runner)));
    assert!(runs.unknown_reason.unwrap().contains("cannot be made"));
}
