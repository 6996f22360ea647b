//! How much of the answer a run may give away.

use mutator_model::{
    Event, Finding, MemberReport, RepairEffort, Suggestion, SuggestionStatus, api::class::Rules,
};
use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
pub struct Help {
    suggestions: bool,
    repairs: bool,
}

impl Help {
    pub const ALL: Self = Self { suggestions: true, repairs: true };

    pub fn under(rules: &Rules) -> Self {
        Self { suggestions: rules.suggestions, repairs: rules.repairs }
    }

    pub fn effort(self) -> RepairEffort {
        match self {
            Self { repairs: true, .. } => RepairEffort::Full,
            Self { suggestions: true, .. } => RepairEffort::Quick,
            _ => RepairEffort::Off,
        }
    }

    /// Takes out of an event what is switched off, whatever the engine was asked for.
    pub fn withhold(self, event: &mut Event) {
        let (members, findings): (&mut [MemberReport], &mut [Finding]) = match event {
            Event::Baseline { file, .. } => (&mut file.members, &mut file.findings),
            Event::Findings { member, findings } | Event::Triage { member, findings, .. } => {
                (std::slice::from_mut(member), findings)
            }
            Event::Queued { .. } | Event::Verdict(_) | Event::Done { .. } | Event::Failed(_) => {
                return;
            }
        };
        // The rest of the help only shows what is wrong, as a witness does.
        for help in members.iter_mut().filter_map(|member| member.help.as_mut()) {
            help.repair.take_if(|_| !self.repairs);
        }
        let accepted = members.iter_mut().flat_map(|member| &mut member.allowed);
        for Finding { suggestions, .. } in findings.iter_mut().chain(accepted) {
            *suggestions = suggestions.drain(..).filter_map(|found| self.allowed(found)).collect();
        }
    }

    /// A repair is a proved change. A suggestion is a clause alone, without what it takes to prove it.
    fn allowed(self, found: Suggestion) -> Option<Suggestion> {
        let is_clause_alone = found.all_edits().len() == 1;
        match self {
            Self { repairs: true, .. } if found.status == SuggestionStatus::Proved => Some(found),
            Self { suggestions: false, .. } => None,
            Self { repairs, .. } if repairs || is_clause_alone => Some(found),
            _ => Some(Suggestion {
                removes: found.removes,
                ..Suggestion::new(found.clause, found.edit)
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mutator_model::Edit;

    #[test]
    fn a_suggestion_comes_without_the_invariants_of_its_repair() {
        let (clause, invariant) = (Edit::insert(0, "ensures P"), Edit::insert(9, "invariant Q"));
        let guess = Suggestion::new("ensures P".into(), clause.clone());
        let status = SuggestionStatus::Proved;
        let repair = Suggestion { status, edits: vec![clause, invariant], ..guess.clone() };
        let given = |suggestions, repairs| {
            [&guess, &repair].map(|found| Help { suggestions, repairs }.allowed(found.clone()))
        };
        assert_eq!(given(false, false), [None, None]);
        assert_eq!(given(true, false), [Some(guess.clone()), Some(guess.clone())]);
        assert_eq!(given(false, true), [None, Some(repair.clone())]);
        assert_eq!(given(true, true), [Some(guess.clone()), Some(repair.clone())]);
    }
}
