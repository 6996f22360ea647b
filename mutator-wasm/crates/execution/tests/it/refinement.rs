//! Code that a module inherits, and inputs of the types that larger projects use.

use crate::{runs_of_last, with};

const DIGITS: &str = "
abstract module Digits {
  type Digit
  const base: nat
  function Value(d: Digit): (n: nat) ensures n <= base
  function Sum(ds: seq<Digit>): nat { if ds == [] then 0 else Value(ds[0]) + Sum(ds[1..]) }
}
module Bits refines Digits {
  type Digit = bool
  const base := 1
  function Value(d: Digit): (n: nat) { if d then 1 else 0 }
}";

fn runs(source: &str) {
    let runs = runs_of_last(source);
    assert!(runs.passing_inputs > 0 && runs.failure.is_none(), "{runs:?}");
}

fn kill_message(marked: &str) -> Option<String> {
    with(marked, |runner, edits| runner.try_kill(edits)).map(|kill| kill.message)
}

#[test]
fn a_member_must_keep_the_contract_that_it_inherits() {
    let message = kill_message(&DIGITS.replace("then 1", "then «1|2»")).unwrap();
    assert!(message.contains("n <= base"), "{message}");
    assert_eq!(kill_message(&DIGITS.replace("else 0 }", "else «0|1» }")), None);
}

#[test]
fn inherited_code_runs_with_the_declarations_of_the_module_that_was_named() {
    runs(&format!(
        "{DIGITS}
         module Bytes refines Digits {{
           type Digit = bv8
           const base := 255
           function Value(d: Digit): (n: nat) {{ (d & 0xFF) as nat }}
         }}
         module User {{
           import Bits import opened Bytes
           method M() {{
             assert Bits.Sum([true, true]) == 2 && Sum([3, 4]) == 7;
             var sum := Bits.Sum;
             assert sum([true]) == Bits.base && base == 255;
           }}
         }}"
    ));
}

#[test]
fn an_abstract_import_is_what_the_refining_module_makes_it() {
    runs(&format!(
        "{DIGITS}
         abstract module Twice {{ import D : Digits function Double(ds: seq<D.Digit>): nat {{ 2 * D.Sum(ds) }} }}
         module TwiceBits refines Twice {{
           import D = Bits
           method M(ds: seq<D.Digit>) {{ assert Double(ds + [true]) == Double(ds) + 2; }}
         }}"
    ));
}

#[test]
fn a_generic_trait_gets_a_class_whose_arguments_fit() {
    runs(
        "trait Source<T> { function Next(): T }
         class Flags extends Source<bool> { function Next(): bool { true } }
         class Lists<E> extends Source<seq<E>> {
           const item: E
           constructor (item: E) reads {} { this.item := item; }
           function Next(): seq<E> { [item] }
         }
         method M(source: Source<seq<nat>>) { assert source.Next()[0] >= 0; }",
    );
}

#[test]
fn a_type_that_chance_never_meets_gives_its_witness() {
    runs(
        "type Palindrome = s: seq<int> | |s| == 40 && forall i | 0 <= i < 40 :: s[i] == s[39 - i]
           witness seq(40, _ => 7)
         datatype Pair = Pair(left: Palindrome, right: Palindrome)
         method M(p: Pair, make: int -> Palindrome) { assert |p.left + make(0)| == 80; }",
    );
}
