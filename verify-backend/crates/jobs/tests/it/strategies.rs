use crate::{driver, finish, job};
use mutator_analysis::Job;
use mutator_model::{Edit, Mutant, RepairEffort, Span, Strategy, Verdict, Verdict::*};
use std::time::Duration;

/// One way each in which copying a mutant could go wrong. `Secret` has no body, which keeps the
/// interpreter from deciding first.
const SOURCE: &str = "
function Secret(): nat
function Double(x: int): int { x + x }
function Quadruple(x: int): int { Double(Double(x)) }
lemma Grows() ensures Quadruple(Secret()) >= Secret() { }
predicate Small(x: int) { x < 10 }
type Digit = x: int | Small(x) witness 9
method Ping(n: nat) decreases n, 1 { Pong(n); }
method Pong(n: nat) decreases n, 0 { if n > Secret() { Ping(n - 1); } }
trait Shape { method Sides() returns (n: int) ensures n >= 3 }
class Square extends Shape {
  var side: int
  constructor () ensures side > Secret() { side := Secret() + 1; }
  method Sides() returns (n: int) ensures n >= 3 { n := 4; }
}
";

fn custom(source: &str, changes: &[(&str, &str)]) -> Job {
    let mut job = job(source, &[]);
    let mutant = |&(old, new): &(&str, &str)| {
        let start = source.rfind(old).unwrap();
        let edits = vec![Edit::replace(Span::new(start, start + old.len()), new)];
        Mutant { id: format!("{old} to {new}"), edits, ..job.listing.mutants[0].clone() }
    };
    job.listing.mutants = changes.iter().map(mutant).collect();
    job
}

fn verdicts(job: Job) -> Vec<Verdict> {
    finish(&driver(None), job).0.mutants.iter().map(|mutant| mutant.verdict().unwrap()).collect()
}

#[test]
fn both_strategies_give_dafnys_verdicts() {
    let cases = [
        (("x + x", "x - x"), Killed),
        (("x + x", "x * 3"), Alive),
        (("x < 10", "x < 9"), Killed),
        (("x < 10", "x < 11"), Alive),
        (("n - 1", "n"), Killed),
        (("Secret() + 1", "Secret() + 2"), Alive),
        (("Secret() + 1", "Secret()"), Killed),
        (("n := 4", "n := 5"), Alive),
        (("n := 4", "n := true"), Invalid),
    ];
    for strategy in [Strategy::Fast, Strategy::Plain] {
        let job = Job { strategy, ..custom(SOURCE, &cases.map(|(change, _)| change)) };
        assert_eq!(verdicts(job), cases.map(|(_, verdict)| verdict), "{strategy:?}");
    }
}

const ALWAYS: &str =
    "method Always(a: bv64, b: bv64, c: bv64, n: int) returns (r: bool) ensures r { r := true; }";

/// True, but Z3 tries it bit by bit: it neither finishes nor gives up.
fn endless(factor: &str) -> String {
    format!("(a | b) * {factor} + (a & b) * {factor} == a * {factor} + b * {factor}")
}

#[test]
fn a_proof_that_does_not_finish_is_never_alive_and_spares_the_others() {
    let mut job = custom(ALWAYS, &[("true", &endless("c")), ("true", "n <= n")]);
    job.time_limit = Duration::from_secs(1);
    assert_eq!(verdicts(job), [Timeout, Alive]);
}

#[test]
fn a_member_with_slow_mutants_still_has_the_others_tried() {
    let slow = ["c", "(c + 1)", "(c + 2)"].map(endless);
    let quick = ["n <= n", "n < n + 1", "n - 1 < n", "n == n"].map(String::from);
    let changes: Vec<_> = slow.iter().chain(&quick).map(|new| ("true", new.as_str())).collect();
    let mut job = custom(ALWAYS, &changes);
    job.time_limit = Duration::from_secs(3);
    assert_eq!(verdicts(job), [Timeout, Timeout, Timeout, Alive, Alive, Alive, Alive]);
}

/// The verdicts of twenty harmless mutants and `last`, and the number of proofs.
fn many_light_mutants(last: &str) -> (Vec<Verdict>, usize) {
    let source = "method Share(n: int) returns (r: int) requires n != 987654 { r := 1000; }";
    let numbers: Vec<_> = (0..20).map(|it| it.to_string()).chain([last.into()]).collect();
    let changes: Vec<_> = numbers.iter().map(|new| ("1000", new.as_str())).collect();
    let job = Job { repairs: RepairEffort::Off, ..custom(source, &changes) };
    let (file, profile) = finish(&driver(None), job);
    (file.mutants.iter().map(|it| it.verdict().unwrap()).collect(), profile.counts.proofs)
}

#[test]
fn light_survivors_share_a_proof() {
    let (verdicts, proofs) = many_light_mutants("n");
    assert_eq!(verdicts, [Alive; 21]);
    assert!(proofs < 8, "{proofs}");
}

#[test]
fn a_mutant_that_fails_among_them_is_the_only_one_killed() {
    let (verdicts, _) = many_light_mutants("1 / (7 * n + 3 - 864195)");
    assert_eq!(verdicts, [[Alive; 20].as_slice(), &[Killed]].concat());
}
