//! A weak contract that no surviving mutant gives away.

use crate::gap::{Gap, wording};
use crate::{Check, Level};
use mutator_model::FindingKind;
use mutator_syntax::Program;

pub const CHECK: Check = Check {
    kind: FindingKind::Masked,
    title: "masked weakness",
    summary: "The contract is weak, but invariants or assertions kill the mutants that would show it.",
    explanation: "\
A loop invariant or an `assert` can say more than the contract does. Wrong code then fails to verify, \
and the score looks good. But callers see only the contract, and whoever rewrites the body will \
rewrite its invariants too.

A gap is reported as `masked`, in place of `weak`, when some mutants show it and each of them was \
killed by an invariant or an assertion. Such a mutant met the contract on every input that was tried.

The invariant often holds the missing clause already: copy what it says at the end of the loop into \
an `ensures`.",
    example: "\
method Double(n: nat) returns (r: int)
  ensures r >= 2 * n
{
  r := 0;
  for i := 0 to n
    invariant r == 2 * i
  {
    r := r + 2;
  }
}
",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};

pub(crate) fn message(program: &Program, gap: &Gap) -> String {
    let killed = match gap.mutants.len() {
        1 => "The one mutant that shows this gap was".to_owned(),
        count => format!("The {count} mutants that show this gap were"),
    };
    let weakness = wording::message(program, gap);
    format!("{weakness} {killed} killed by an invariant or an assertion, which callers do not see.")
}
