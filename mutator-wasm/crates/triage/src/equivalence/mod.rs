//! "This mutant does what the original does", for one member that it changes.
//!
//! Every argument takes for granted that the mutant verifies, and so that it terminates.

mod function;
mod lockstep;
mod product;
mod site;

use crate::Questions;
use mutator_batch::Obligation;
use mutator_model::{Edit, Span, apply_edits};
use mutator_syntax::ast::{Block, Member, MemberId, MemberKind};
use mutator_syntax::{Program, tokenize};
use mutator_types::Tables;

/// One way to show that a mutant is harmless.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Argument {
    pub obligation: Obligation,
    /// What a proof shows, in words that follow "Dafny proved that".
    pub claim: &'static str,
}

/// A member, and a mutant's edits to it.
#[derive(Clone, Copy)]
struct Change<'a> {
    program: &'a Program,
    tables: &'a Tables,
    member: &'a Member,
    edits: &'a [Edit],
}

impl Change<'_> {
    fn touches(&self, span: Span) -> bool {
        self.edits.iter().any(|edit| span.covers(edit.span()))
    }

    fn lies_in(&self, span: Span) -> bool {
        self.edits.iter().all(|edit| span.covers(edit.span()))
    }

    /// The text of a span once the edits inside it are made.
    fn mutated(&self, span: Span) -> Option<String> {
        let inside = self.edits.iter().filter(|edit| span.covers(edit.span()));
        let edits: Vec<_> = inside.map(|edit| edit.relative_to(span.start)).collect();
        apply_edits(self.program.text(span), &edits).ok()
    }
}

fn words(text: &str) -> Vec<&str> {
    tokenize(text).into_iter().map(|token| token.text(text)).collect()
}

impl Questions<'_> {
    /// The arguments worth trying, likeliest first.
    pub fn equivalence(self, id: MemberId, edits: &[Edit]) -> Vec<Argument> {
        let own = edits.iter().filter(|edit| self.program.member_edited(edit) == Some(id));
        let edits: Vec<Edit> = own.cloned().collect();
        let member = self.program.member(id);
        let change = Change {
            program: self.program,
            tables: self.resolution.member(id),
            member,
            edits: &edits,
        };
        let Some(body) = member.block() else {
            let claim = "the old and the new body have the same value";
            return function::same_value(change, id)
                .map(|obligation| Argument { obligation, claim })
                .into_iter()
                .collect();
        };
        // An `assume` could rule out the very inputs on which the two differ.
        if member.kind == MemberKind::Iterator || !self.program.unproved_in(id).is_empty() {
            return Vec::new();
        }
        type Build = fn(Change<'_>, &Block) -> Option<Vec<Edit>>;
        let ways: [(Build, &str); 4] = [
            (site::same_at_site, "the change makes no difference at that place"),
            (lockstep::same_effect, "the old and the new statements have the same effect"),
            (product::same_results, "the old and the new body return the same results"),
            (product::same_results_without_loops, "the shortcut returns what the rest would"),
        ];
        let argue = |(build, claim): (Build, _)| {
            Some(Argument { obligation: self.with_edits(build(change, body)?)?, claim })
        };
        ways.into_iter().filter_map(argue).collect()
    }
}
