//! Looking for an input on which a mutant differs while the contract accepts both results.

use super::Runner;
use super::pool::{Case, Outcome};
use crate::code::{Code, Expr};
use crate::inputs::{Input, complexity, shrink};
use crate::machine::{Checks, Machine, Run, Stop};
use crate::value::Value;
use mutator_model::{Edit, Values, Witness};
use mutator_syntax::ast::MemberId;
use std::sync::Arc;

/// Differences kept per mutant, to judge suggested clauses by.
const SAMPLES: usize = 10;
/// How many more inputs are tried for samples after the first difference.
const SAMPLE_WINDOW: usize = 60;
const SHRINK_ATTEMPTS: usize = 150;
const MAX_PATHS: usize = 64;
const MAX_UNKNOWNS: usize = 40;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "one per survivor, and matched at once")]
pub enum Search {
    Found(Evidence),
    /// The results were the same on this many inputs.
    NoDifference {
        inputs: usize,
    },
    Unknown {
        reason: String,
    },
}

/// A witness, with the runs behind it.
#[derive(Clone, Debug)]
pub struct Evidence {
    /// The member whose contract accepts both results: the mutated one, or a user of it.
    pub member: MemberId,
    pub witness: Witness,
    /// The results, fields and arrays in which the two outcomes differ, such as `this.count`.
    pub parts: Vec<String>,
    /// Whether the first outcome is what the code does. If not, it is just another accepted one.
    pub is_of_code: bool,
    /// Results that the contract accepted, with nothing changed, on every input that was tried.
    pub always: Option<Values>,
    /// The witness's own run comes first.
    pub(super) differences: Arc<[Difference]>,
}

#[derive(Debug)]
pub(crate) struct Difference {
    pub input: Input,
    pub original: Outcome,
    pub mutant: Outcome,
}

impl Evidence {
    /// Inputs, each with the first outcome and the second. The witness's own comes first.
    pub fn samples(&self) -> impl Iterator<Item = (&Input, &Outcome, &Outcome)> {
        self.differences.iter().map(|it| (&it.input, &it.original, &it.mutant))
    }

    /// Lower is easier to read.
    pub fn complexity(&self) -> usize {
        let Difference { input, mutant, .. } = &self.differences[0];
        4 * input.plans.iter().map(complexity).sum::<usize>()
            + mutant.results.iter().map(complexity).sum::<usize>()
    }
}

impl Runner<'_> {
    /// For a mutant that Dafny verified.
    pub fn search_witness(&self, edits: &[Edit]) -> Search {
        let patch = match self.library.patch(edits) {
            Ok(patch) => patch,
            Err(error) => {
                return Search::Unknown {
                    reason: format!("the mutant could not be read: {error}"),
                };
            }
        };
        let (mut total, mut doubt) = (0, None);
        for entry in self.witness_entries(&patch) {
            match self.search_through(entry, &patch) {
                found @ Search::Found(_) => return found,
                _ if patch.iter().all(|code| code.member != Some(entry)) => {}
                Search::NoDifference { inputs } => total += inputs,
                unknown => doubt = doubt.or(Some(unknown)),
            }
        }
        doubt.unwrap_or(Search::NoDifference { inputs: total })
    }

    /// For a mutant of a function: an input on which it has another value that its own `ensures`
    /// accepts, whatever its users make of that.
    pub fn other_value(&self, function: MemberId, edits: &[Edit]) -> Option<Evidence> {
        match self.search_through(function, &self.library.patch(edits).ok()?) {
            Search::Found(evidence) => Some(evidence),
            _ => None,
        }
    }

    /// For a mutant that an invariant or an assertion killed: a witness, if with those switched
    /// off it breaks nothing on any input tried.
    pub fn masked_witness(&self, edits: &[Edit]) -> Option<Evidence> {
        let patch = self.library.patch(edits).ok()?;
        let checks = if patch.iter().all(|code| code.is_method) {
            Checks::Contracts
        } else {
            Checks::Results
        };
        let is_harmless = |entry: MemberId, case: &Case| match self
            .run_mutant(entry, &patch, case, checks)
        {
            (Ok(_), machine) if checks == Checks::Contracts => !machine.rests_on.contains(&entry),
            (Ok(results), machine) => self
                .accepts(entry, &case.input, &Outcome { results, heap: machine.heap })
                .unwrap_or(false),
            (Err(stop), _) => matches!(stop, Stop::Unknown(_)),
        };
        if !self
            .entries(&patch)
            .into_iter()
            .all(|id| self.all_cases(id).all(|case| is_harmless(id, case)))
        {
            return None;
        }
        let entries = self.witness_entries(&patch).into_iter();
        entries.filter(|id| !self.library.code(*id).ensures.is_empty()).find_map(|entry| match self
            .search_through(entry, &patch)
        {
            Search::Found(evidence) => Some(evidence),
            _ => None,
        })
    }

    /// Whether the postcondition is true, and not merely unknown, after at least half of the
    /// original's runs. Where it is not, finding no witness says little.
    pub fn contract_is_decided(&self, member: MemberId) -> bool {
        let cases = &self.kill_pool(member).cases;
        let is_true =
            |case: &&Case| matches!(self.accepts(member, &case.input, &case.outcome), Ok(true));
        !cases.is_empty() && 2 * cases.iter().filter(is_true).count() >= cases.len()
    }

    /// Members with a postcondition first: a gap in one of those says the most.
    fn witness_entries(&self, patch: &[Code]) -> Vec<MemberId> {
        let is_specified = |id: &MemberId| !self.library.code(*id).ensures.is_empty();
        let is_touched = |id: &MemberId| patch.iter().any(|code| code.member == Some(*id));
        let mut entries = self.entries(patch);
        entries
            .retain(|id| is_touched(id) || (is_specified(id) && !self.program().member(*id).ghost));
        entries.sort_by_key(|id| !is_specified(id));
        entries
    }

    fn search_through(&self, entry: MemberId, patch: &[Code]) -> Search {
        let (mut same, mut unknowns, mut obstacle, mut is_doubted) = (0, 0, None, false);
        let mut found: Vec<(&Case, Difference)> = Vec::new();
        let mut window = SAMPLE_WINDOW;
        for case in self.all_cases(entry) {
            match self.compare(entry, patch, case) {
                Ok(None) => same += 1,
                Ok(Some(difference)) => match self.confirm(entry, &difference) {
                    Ok(()) => found.push((case, difference)),
                    Err(stop) => {
                        (unknowns, obstacle, is_doubted) = (unknowns + 1, Some(stop.reason()), true)
                    }
                },
                Err(stop) => {
                    (unknowns, obstacle) = (unknowns + 1, obstacle.or(Some(stop.reason())))
                }
            }
            window -= usize::from(!found.is_empty());
            if found.len() == SAMPLES || window == 0 || unknowns > MAX_UNKNOWNS {
                break;
            }
        }
        match obstacle {
            _ if !found.is_empty() => Search::Found(self.evidence(entry, patch, found)),
            Some(obstacle) if is_doubted => Search::Unknown {
                reason: format!(
                    "the results differ, but checking the contract stopped at {obstacle}"
                ),
            },
            _ if same > 0 => Search::NoDifference { inputs: same },
            Some(obstacle) => {
                Search::Unknown { reason: format!("execution stopped at {obstacle}") }
            }
            None => Search::Unknown { reason: self.kill_pool(entry).reason() },
        }
    }

    fn evidence(
        &self,
        entry: MemberId,
        patch: &[Code],
        mut found: Vec<(&Case, Difference)>,
    ) -> Evidence {
        found.sort_by_key(|(case, _)| case.complexity);
        let simplest = found[0].0;
        let smaller = shrink(&simplest.input.plans, SHRINK_ATTEMPTS, |plans| {
            let difference = self
                .compare(entry, patch, &self.variant(entry, simplest, plans, Checks::Results)?)
                .ok()??;
            self.confirm(entry, &difference).ok().map(|()| difference)
        });
        let differences = smaller.into_iter().chain(found.into_iter().map(|it| it.1));
        self.evidence_of(entry, differences.collect(), true)
    }

    pub(crate) fn evidence_of(
        &self,
        member: MemberId,
        differences: Arc<[Difference]>,
        is_of_code: bool,
    ) -> Evidence {
        let Difference { input, original, mutant } = &differences[0];
        Evidence {
            member,
            witness: self.show_witness(member, input, [original, mutant]),
            parts: self.differing_parts(member, input, [original, mutant]),
            is_of_code,
            always: None,
            differences,
        }
    }

    /// A difference, if the mutant does what the original does under none of its choices.
    fn compare(&self, entry: MemberId, patch: &[Code], case: &Case) -> Run<Option<Difference>> {
        let behaviours = case.behaviours.get_or_init(|| match case.chose {
            true => self.behaviours(entry, &case.input, case.steps).unwrap_or_default(),
            false => vec![self.observe(entry, &case.input, &case.outcome, None)],
        });
        if behaviours.is_empty() {
            return Err(Stop::Unknown("a choice that the original leaves open"));
        }
        let (results, machine) = self.run_mutant(entry, patch, case, Checks::Results);
        let mutant = Outcome { results: results?, heap: machine.heap };
        let seen = self.observe(entry, &case.input, &mutant, Some(case.input.seed));
        let differs = |original: &Vec<Value>| self.looks_different(original, &seen);
        let difference =
            || Difference { input: case.input.clone(), original: case.outcome.clone(), mutant };
        Ok(behaviours.iter().all(differs).then(difference))
    }

    /// Runs the original under every combination of its choices, if there are few.
    pub(crate) fn behaviours(
        &self,
        entry: MemberId,
        input: &Input,
        steps: u64,
    ) -> Option<Vec<Vec<Value>>> {
        let (mut script, mut seen) = (Vec::new(), Vec::new());
        for _ in 0..MAX_PATHS {
            let mut machine = self.machine(&[], input, Checks::Results);
            machine.limit_steps(4 * steps + 1000);
            machine.choices.follow(script);
            let results =
                machine.run(entry, &input.values).ok().filter(|_| !machine.choices.is_open())?;
            seen.push(self.observe(entry, input, &Outcome { results, heap: machine.heap }, None));
            match machine.choices.next_script() {
                Some(next) => script = next,
                None => return Some(seen),
            }
        }
        None
    }

    fn confirm(&self, entry: MemberId, difference: &Difference) -> Run<()> {
        for outcome in [&difference.mutant, &difference.original] {
            if !self.accepts(entry, &difference.input, outcome)? {
                return Err(Stop::Unknown("a postcondition that is false without the mutation"));
            }
        }
        Ok(())
    }

    /// By the unmutated contract. The frame was checked during the run.
    fn accepts(&self, entry: MemberId, input: &Input, outcome: &Outcome) -> Run<bool> {
        let code = self.library.code(entry);
        self.judge(code, input, outcome, |machine| all_hold(machine, &code.ensures))
    }

    /// Acts in the scope of the postconditions of `code`, after a run that ended in `outcome`.
    pub(super) fn judge<T>(
        &self,
        code: &Code,
        input: &Input,
        outcome: &Outcome,
        action: impl FnOnce(&mut Machine) -> Run<T>,
    ) -> Run<T> {
        let mut machine = self.machine(&[], input, Checks::Results);
        machine.heap = outcome.heap.clone();
        machine.after(code, (&input.values, &input.heap), &outcome.results, action)
    }
}

fn all_hold(machine: &mut Machine, conditions: &[Expr]) -> Run<bool> {
    conditions.iter().try_fold(true, |so_far, condition| Ok(so_far && machine.holds(condition)?))
}
