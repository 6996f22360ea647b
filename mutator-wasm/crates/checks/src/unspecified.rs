//! A member of which nothing says what it must do.

use crate::allow::{self, Allowed};
use crate::{Check, Level};
use mutator_model::{Finding, FindingKind};
use mutator_scheduler::Context;
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use mutator_triage::Questions;

/// With no postcondition to satisfy, a second result shows at once or not at all.
const INPUTS: usize = 3;

pub const CHECK: Check = Check {
    kind: FindingKind::Unspecified,
    title: "no spec",
    summary: "Nothing says what this member must do.",
    explanation: "\
A member with no `ensures` verifies whatever it computes. Dafny has shown only that it ends and does \
not crash.

A method gets this finding when it has results, or may change something. Any other member gets it \
when one of its mutants survives. A function whose body some proof depends on counts as specified.

Add an `ensures` that says what the member is for.",
    example: "\
method Min(a: int, b: int) returns (m: int)
{
  m := if a < b then a else b;
}
",
    level: Level::Warning,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(async move { Vec::from_iter(find(cx, member).await) })),
};

async fn find(cx: &Context, id: MemberId) -> Option<Finding> {
    let member = cx.program().member(id);
    let has_code = member.is_method_like() && !member.ghost && member.body.is_some();
    (has_code && !Questions::of(cx).is_specified(id)).then_some(())?;
    let gaps = cx.run(move |it| {
        let inputs = it.runner().inputs(id);
        it.runner().contract(id).gaps_on(&inputs[..inputs.len().min(INPUTS)])
    });
    let allowed = Allowed::of(cx.program(), id);
    let gap = gaps.await?.into_iter().find(|gap| !allowed.covers(&gap.parts))?;
    Some(Finding {
        witness: Some(gap.witness),
        without_code: !gap.is_of_code,
        ..finding(cx.program(), id)
    })
}

/// Without evidence.
pub fn finding(program: &Program, id: MemberId) -> Finding {
    let member = program.member(id);
    let name = &member.qualified_name;
    let message = format!(
        "Nothing says what `{name}` should do: it has no `ensures`, and no proof depends on its body."
    );
    Finding {
        accept: Some(allow::edit(program, id, &[])),
        ..Finding::new(CHECK.kind, name, program.line(member.keyword.span.start), message)
    }
}
