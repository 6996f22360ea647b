//! Trying what Dafny takes on trust against inputs.

use crate::code::{Body, Code};
use crate::explore::Scope;
use crate::inputs::{Input, input_types};
use crate::machine::{Checks, Fault, Machine, Run, Stop, Trace};
use crate::runner::{Outcome, Runner};
use mutator_model::{CheckKind, Span, Values};
use mutator_syntax::ast::{ClauseKind, MemberId, TypeDeclKind, clause_exprs};
use mutator_types::{ConstructorId, Ty};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// How many undecided inputs are worth a question to Dafny.
const SUSPECTS: usize = 3;
/// After this many undecided inputs, the rest would be undecided too.
const PATIENCE: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trial {
    /// It was seen to hold on every input that was tried.
    Held,
    Refuted(Refutation),
    Open {
        /// Whether some run came to it.
        is_reached: bool,
        /// The simplest inputs that came to it, and on which it was not seen to hold.
        suspects: Vec<Values>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Refutation {
    pub inputs: Values,
    /// The postcondition that is false.
    pub clause: Option<Span>,
    /// What the code gives, if it was run to its end.
    pub results: Values,
    /// Why the code does not come to its end.
    pub crash: Option<&'static str>,
}

/// Every user of an assumption asks about it, so each is tried once.
#[derive(Default)]
pub(crate) struct Trials(Mutex<BTreeMap<(MemberId, Option<Span>), Trial>>);

impl Trials {
    fn once(&self, key: (MemberId, Option<Span>), find: impl FnOnce() -> Trial) -> Trial {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = known().get(&key).cloned();
        earlier.unwrap_or_else(|| {
            let trial = find();
            known().insert(key, trial.clone());
            trial
        })
    }
}

/// What one input showed.
enum Seen {
    Held,
    False(Refutation),
    /// The run came to the assumption, and could not decide it.
    Undecided,
    /// The run ended without coming to it.
    Missed,
    /// The run was given up, or had made a choice.
    Lost,
}

impl Runner<'_> {
    /// Whether Dafny proves the member, as far as this runner was told.
    pub fn is_proved(&self, member: MemberId) -> bool {
        self.library.trust.is_proved(member)
    }

    /// For a member whose contract nobody proved: whether its code meets the contract, or without
    /// code, whether anything can.
    pub fn try_contract(&self, member: MemberId) -> Trial {
        let code = self.library.code(member);
        self.library.trust.trials.once((member, None), || {
            let trial = self.trial_of(member, |input| match code.body {
                _ if code.is_lemma && code.results.is_empty() => self.see_claims(code, input),
                Body::Block(_) | Body::Expr(_) if !code.is_lemma => self.see_code(member, input),
                _ if self.contract(member).accepted(input, None, 1).is_empty() => Seen::Undecided,
                _ => Seen::Held,
            });
            // Each state may have its result, but a function that reads nothing has one for all.
            let declared = self.program().member(member);
            let outruns_frame = declared.is_function()
                && !self.depends_on_heap(member)
                && clause_exprs(&declared.clauses, ClauseKind::Ensures)
                    .any(|it| self.reads_heap(member, it));
            match trial {
                Trial::Held if outruns_frame => {
                    Trial::Open { is_reached: true, suspects: Vec::new() }
                }
                trial => trial,
            }
        })
    }

    /// For one of [`Runner::assumed_statements`].
    pub fn try_statement(&self, member: MemberId, stmt: Span) -> Trial {
        self.library.trust.trials.once((member, Some(stmt)), || {
            let patch = self.library.patch(&self.spelt_out(member)).unwrap_or_default();
            self.trial_of(member, |input| {
                let (run, machine) = self.run_traced(member, &patch, input);
                let turns = machine.trace.into_iter().flat_map(|trace| trace.assumptions);
                match turns.rev().find(|turn| stmt.covers(turn.span)) {
                    Some(last) if last.truth == Some(true) && run.is_ok() => Seen::Held,
                    Some(last) if last.truth == Some(true) || last.after_choice => Seen::Lost,
                    Some(last) if last.truth == Some(false) => Seen::False(Refutation::default()),
                    Some(_) => Seen::Undecided,
                    None if run.is_ok() => Seen::Missed,
                    None => Seen::Lost,
                }
            })
        })
    }

    fn trial_of(&self, member: MemberId, see: impl Fn(&Input) -> Seen) -> Trial {
        let shown = |input: &Input| self.show_input(member, input);
        let is_definite = !input_types(&self.library, member)
            .iter()
            .any(|ty| self.has_abstract_part(ty, &mut Vec::new()));
        let refuted = |input: &Input| match see(input) {
            Seen::False(refutation) => Some(Refutation { inputs: shown(input), ..refutation }),
            _ => None,
        };
        let larger = self.more_inputs(member, &Scope { largest: 12, seed: 1, ..Scope::default() });
        let in_code = self.boundary_inputs(member, &[member]);
        let (mut held, mut lost, mut suspects) = (0, 0, Vec::new());
        for input in self.inputs(member).iter().chain(&in_code).chain(&larger) {
            match see(input) {
                Seen::False(refutation) if is_definite => {
                    let simpler = self.shrink_input(member, input, refuted);
                    return Trial::Refuted(
                        simpler.unwrap_or(Refutation { inputs: shown(input), ..refutation }),
                    );
                }
                Seen::Held => held += 1,
                Seen::Undecided if is_definite => suspects.push(input),
                Seen::Missed => {}
                _ => lost += 1,
            }
            if lost + suspects.len() > PATIENCE + held {
                break;
            }
        }
        if held > 0 && lost == 0 && suspects.is_empty() {
            return Trial::Held;
        }
        let is_reached = held > 0 || !suspects.is_empty();
        suspects.sort_by_cached_key(|input| input.complexity(&self.library));
        let mut suspects: Vec<Values> = suspects.into_iter().map(shown).collect();
        suspects.dedup();
        suspects.truncate(SUSPECTS);
        Trial::Open { is_reached, suspects }
    }

    /// Runs take an abstract type to be `int`, while an axiom may be about a type with one value.
    fn has_abstract_part(&self, ty: &Ty, seen: &mut Vec<mutator_syntax::ast::TypeId>) -> bool {
        ty.any(&mut |part| {
            let Ty::Named { id, .. } = *part else { return false };
            if seen.contains(&id) {
                return false;
            }
            seen.push(id);
            let (library, resolution) = (&self.library, self.resolution());
            let fields = (0..library.constructors(id).len())
                .flat_map(|index| resolution.fields(ConstructorId { ty: id, index }));
            let cells = library.layout(id).iter().map(|cell| library.value_type(*cell));
            *library.kind(id) == TypeDeclKind::Abstract
                || fields
                    .chain(cells)
                    .chain(&resolution.unfold(part))
                    .any(|inner| self.has_abstract_part(inner, seen))
        })
    }

    fn run_traced<'m>(
        &'m self,
        member: MemberId,
        patch: &'m [Code],
        input: &Input,
    ) -> (Run<Outcome>, Machine<'m>) {
        let mut machine = self.machine(patch, input, Checks::Results);
        machine.limit_steps(self.library.options.steps / 8);
        machine.trace = Some(Trace::default());
        let results = machine.run(member, &input.values);
        (results.map(|results| Outcome { results, heap: machine.heap.clone() }), machine)
    }

    fn see_claims(&self, code: &Code, input: &Input) -> Seen {
        let mut machine = self.machine(&[], input, Checks::Results);
        machine.limit_steps(self.library.options.steps / 8);
        let seen = machine.after(code, (&input.values, &input.heap), &[], |machine| {
            machine.meets(&code.params, &code.requires)?;
            let mut seen = Seen::Held;
            for claim in &code.ensures {
                match machine.holds(claim) {
                    Ok(true) => {}
                    Ok(false) => {
                        return Ok(Seen::False(Refutation {
                            clause: Some(claim.span),
                            ..Refutation::default()
                        }));
                    }
                    Err(_) => seen = Seen::Undecided,
                }
            }
            Ok(seen)
        });
        // A constant without a value was given one, which need not be the one that is meant.
        if machine.has_chosen() { Seen::Lost } else { seen.unwrap_or(Seen::Lost) }
    }

    fn see_code(&self, member: MemberId, input: &Input) -> Seen {
        let failure = match self.run_traced(member, &[], input) {
            (Ok(_), _) => return Seen::Held,
            (Err(Stop::Failed(failure)), machine)
                if failure.member == member && !machine.has_chosen() =>
            {
                failure
            }
            _ => return Seen::Lost,
        };
        match failure.fault {
            Fault::Ensures => {
                let code = self.library.code(member);
                let bare =
                    [Code { ensures: Vec::new(), ..crate::lower::watched(&self.library, member) }];
                let outcome = self
                    .run_traced(member, &bare, input)
                    .0
                    .ok()
                    .filter(|_| !code.ensures.is_empty());
                let Some(outcome) = outcome else { return Seen::Lost };
                let results = self.show_outcome(member, input, &outcome);
                Seen::False(Refutation {
                    clause: Some(failure.span),
                    results,
                    ..Refutation::default()
                })
            }
            fault if matches!(fault.kind(), CheckKind::Decreases | CheckKind::Unassigned) => {
                Seen::Lost
            }
            fault => Seen::False(Refutation {
                crash: Some(fault.description()),
                ..Refutation::default()
            }),
        }
    }
}
