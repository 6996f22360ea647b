//! What Dafny fills in: `{:autocontracts}`, the contract of `by method`, and default arguments.

use crate::with;

const STACK: &str = "
class {:autocontracts} Stack {
  var items: array<int>
  var size: nat
  ghost predicate Valid() { size <= items.Length }
  constructor () { items := new int[1]; size := 0; }
  function Size(): nat { size }
  method Top() returns (top: int) requires size > 0 { top := items[size - 1]; }
  method Push(x: int) requires size < items.Length { items[size] := x; size := size + 1; }
  method Clear() { items := new int[2]; size := 1 - 1; }
}";

const SUM: &str = "
function Sum(n: nat): nat { if n == 0 then 0 else n + Sum(n - 1) } by method {
  if n < 2 { return n; }
  var rest := Sum(n - 1);
  return n + rest;
}";

fn kill_message(marked: &str) -> Option<String> {
    with(marked, |runner, edits| runner.try_kill(edits)).map(|kill| kill.message)
}

#[test]
fn every_original_passes() {
    for source in [STACK, SUM] {
        with(source, |runner, _| {
            let program = runner.program();
            for id in program.member_ids().filter(|&id| program.member(id).body.is_some()) {
                let runs = runner.check_original(id);
                assert!(runs.passing_inputs > 0, "{}: {runs:?}", program.member(id).name.text);
            }
        });
    }
}

#[test]
fn a_method_must_keep_the_invariant_and_may_rely_on_it() {
    let broken = kill_message(&STACK.replace("1 - 1", "«1 - 1|3»"));
    assert_eq!(broken.unwrap(), "the postcondition is false: `{:autocontracts}`");
    assert_eq!(kill_message(&STACK.replace("1 - 1", "«1 - 1|2»")), None);
    assert_eq!(kill_message(&STACK.replace("size - 1", "«size - 1|0»")), None);
}

#[test]
fn an_early_return_leaves_the_new_array_out_of_the_footprint() {
    assert!(kill_message(&STACK.replace("1 - 1;", "0; «|return;»")).is_some());
}

#[test]
fn a_member_may_opt_out() {
    let free =
        STACK.replace("method Clear()", "method {:autocontracts false} Clear() modifies this");
    assert_eq!(kill_message(&free.replace("1 - 1", "«1 - 1|3»")), None);
}

#[test]
fn a_function_must_agree_with_its_method() {
    let message = kill_message(&SUM.replace("then 0", "then «0|1»"));
    assert_eq!(message.unwrap(), "the function and its `by method` body give different results");
    assert_eq!(kill_message(&SUM.replace("then 0", "then «0|n»")), None);
}

#[test]
fn a_default_may_use_constants_and_earlier_arguments() {
    let source = "
        const step := 2
        datatype Range = Range(low: int, high: int := low + step)
        function Width(r: Range, scale: int := -r.low): int { (r.high - r.low) * scale }
        method M(n: int) returns (w: int) ensures w == -2 * n { w := Width(Range(«n|n + 1»)); }";
    assert!(kill_message(source).unwrap().contains("w == -2 * n"));
}

#[test]
fn a_function_equals_itself_and_no_other_is_known_to_differ() {
    let source = "method M(f: int -> int) returns (g: int -> int) ensures g OP f { g := BODY; }";
    let kill = |op, body| kill_message(&source.replace("OP", op).replace("BODY", body));
    assert!(kill("!=", "«x => f(x) + 1|f»").is_some());
    assert_eq!(kill("==", "«f|x => f(x)»"), None);
}
