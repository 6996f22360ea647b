//! Whether anything at all says what a member should do.

use crate::Questions;
use mutator_syntax::ast::{Clause, ClauseKind, MemberId};

impl Questions<'_> {
    /// False when the member has no `ensures` and no proof depends on its body.
    pub fn is_specified(self, id: MemberId) -> bool {
        let program = self.program;
        let member = program.member(id);
        let promises = |id| {
            let member = program.member(id);
            let is_promise = |clause: &Clause| {
                matches!(clause.kind, ClauseKind::Ensures | ClauseKind::YieldEnsures)
            };
            member.clauses.iter().any(is_promise)
        };
        let has_implicit_contract = program.has_automatic_contract(member);
        let states_something = |user: MemberId| {
            let mut words = program.words(program.member(user).span);
            words.any(|word| matches!(word, "ensures" | "assert" | "invariant" | "calc"))
        };
        promises(id)
            || self.resolution.refined(id).is_some_and(promises)
            || has_implicit_contract
            || self.layout.dependents(id).into_iter().any(states_something)
    }
}
