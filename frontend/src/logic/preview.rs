//! What this browser's worker finds with the interpreter alone, until the server has the last word.

use mutator_model::{Event, FileReport, Finding, KilledBy, MemberReport};
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preview {
    /// By mutant id.
    pub kills: HashMap<String, KilledBy>,
    members: BTreeMap<String, (MemberReport, Vec<Finding>)>,
}

impl Preview {
    pub fn add(&mut self, event: Event) {
        match event {
            Event::Verdict(judged) => {
                self.kills.extend(judged.judgement.killed_by.map(|by| (judged.id, by)));
            }
            Event::Findings { mut member, mut findings } => {
                // Only the server can prove a suggestion, and only it knows whether a class gets any.
                findings.iter_mut().for_each(|finding| finding.suggestions.clear());
                member.help.iter_mut().for_each(|help| help.repair = None);
                // Examples and help come once, and stand from then on.
                if let Some((earlier, _)) = self.members.remove(&member.name) {
                    member.help = member.help.or(earlier.help);
                    if member.examples.is_empty() {
                        member.examples = earlier.examples;
                    }
                }
                self.members.insert(member.name.clone(), (member, findings));
            }
            _ => {}
        }
    }

    /// Adds to the server's report the kinds of finding that it does not have yet, for each member
    /// that it has not assessed.
    pub fn fill(&self, file: &mut FileReport) {
        for (name, (member, found)) in &self.members {
            let mut member = member.clone();
            member.help.take_if(|_| file.member(name).is_some_and(|known| known.help.is_some()));
            match file.member(name) {
                Some(known) if known.assessment.is_some() => continue,
                Some(known) if !known.examples.is_empty() => member.examples.clear(),
                _ => {}
            }
            let mut findings: Vec<_> =
                file.findings.iter().filter(|it| it.member == *name).cloned().collect();
            let kinds: Vec<_> = findings.iter().map(|finding| finding.kind).collect();
            findings.extend(found.iter().filter(|it| !kinds.contains(&it.kind)).cloned());
            file.apply(&Event::Findings { member, findings });
        }
    }
}
