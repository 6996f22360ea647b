//! Trying what Dafny takes on trust against inputs.

use crate::code::{Body, Code};
use crate::explore::Scope;
use crate::inputs::{Input, input_types};
use crate::machine::{Checks, Fault, Machine, Run, Stop, Trace};
use crate::runner::{Outcome, Runner};
use crate::trust::{Refutation, Suspect, Trial};
use mutator_model::{CheckKind, Span};
use mutator_syntax::ast::{MemberId, TypeDeclKind};
use mutator_types::{ConstructorId, Ty};

/// How many undecided inputs are worth a question to Dafny.
const SUSPECTS: usize = 3;
/// After this many undecided inputs, the rest would be undecided too.
const PATIENCE: usize = 12;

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

    /// Whether its proof may use anything that nobody proved.
    pub fn is_doubtful(&self, member: MemberId) -> bool {
        self.library.trust.is_doubtful(member)
    }

    /// For one of [`Runner::assumed_statements`], whether it is true. Without one, whether the
    /// member's code meets its contract, or without code, whether anything can.
    pub fn try_assumption(&self, member: MemberId, stmt: Option<Span>) -> Trial {
        let find = |runner: &Runner| {
            let numbers = runner.numbers_in_types(member);
            let larger = Scope { largest: 12, seed: 1, numbers, ..Scope::default() };
            let more =
                [runner.boundary_inputs(member, &[member]), runner.more_inputs(member, &larger)];
            runner.trial_on(member, stmt, runner.inputs(member).iter().chain(more.iter().flatten()))
        };
        self.library.trust.trials.once((member, stmt), || {
            match self.with_open_invariants(member, find) {
                // Each state may have its result, but a function that reads nothing has one for all.
                Trial::Held if stmt.is_none() && self.unframed_function(member).is_some() => {
                    Trial::Open { is_reached: true, suspects: Vec::new() }
                }
                trial => trial,
            }
        })
    }

    /// [`Runner::try_assumption`], on inputs that meet the facts of a counterexample.
    pub fn refute_near(
        &self,
        member: MemberId,
        stmt: Option<Span>,
        facts: &[String],
    ) -> Option<Refutation> {
        match self.trial_on(member, stmt, self.inputs_where(member, facts).iter()) {
            Trial::Refuted(refutation) => Some(refutation),
            _ => None,
        }
    }

    fn trial_on<'i>(
        &self,
        member: MemberId,
        stmt: Option<Span>,
        inputs: impl Iterator<Item = &'i Input>,
    ) -> Trial {
        let patch = stmt.and_then(|_| self.library.patch(&self.spelt_out(member)).ok());
        let see = |input: &Input| match stmt {
            Some(stmt) => self.see_statement(member, patch.as_deref().unwrap_or(&[]), stmt, input),
            None => self.see_contract(member, input),
        };
        let shown = |input: &Input| self.show_input(member, input);
        let is_definite = !input_types(&self.library, member)
            .iter()
            .any(|ty| self.has_abstract_part(ty, &mut Vec::new()));
        let refuted = |input: &Input| match see(input) {
            Seen::False(refutation) => Some(Refutation { inputs: shown(input), ..refutation }),
            _ => None,
        };
        let (mut held, mut open) = (0, Vec::new());
        for input in inputs {
            match see(input) {
                Seen::False(refutation) if is_definite => {
                    let simpler = self.shrink_input(member, input, refuted);
                    return Trial::Refuted(
                        simpler.unwrap_or(Refutation { inputs: shown(input), ..refutation }),
                    );
                }
                Seen::Held => held += 1,
                Seen::Missed => {}
                seen => open.push((input, is_definite && matches!(seen, Seen::Undecided))),
            }
            if open.len() > PATIENCE + held {
                break;
            }
        }
        if held > 0 && open.is_empty() {
            return Trial::Held;
        }
        let is_reached = held > 0 || open.iter().any(|(_, is_reached)| *is_reached);
        // Dafny can follow a statement where a run cannot, as into the hint of a `calc`.
        open.retain(|(_, is_reached)| *is_reached || (is_definite && stmt.is_some()));
        open.sort_by_cached_key(|(input, is_reached)| {
            (!is_reached, input.complexity(&self.library))
        });
        let suspect = |(input, is_reached)| Suspect { inputs: shown(input), is_reached };
        let mut suspects: Vec<Suspect> = open.into_iter().map(suspect).collect();
        suspects.dedup();
        suspects.truncate(SUSPECTS);
        Trial::Open { is_reached, suspects }
    }

    fn see_statement(&self, member: MemberId, patch: &[Code], stmt: Span, input: &Input) -> Seen {
        let (run, machine) = self.run_traced(member, patch, input);
        let turns = machine.trace.into_iter().flat_map(|trace| trace.assumptions);
        match turns.rev().find(|turn| stmt.covers(turn.span)) {
            Some(last) if last.truth == Some(true) && run.is_ok() => Seen::Held,
            Some(last) if last.truth == Some(true) || last.after_choice => Seen::Lost,
            Some(last) if last.truth == Some(false) => Seen::False(Refutation::default()),
            Some(_) => Seen::Undecided,
            None if run.is_ok() => Seen::Missed,
            None => Seen::Lost,
        }
    }

    fn see_contract(&self, member: MemberId, input: &Input) -> Seen {
        let code = self.library.code(member);
        match code.body {
            _ if code.is_lemma && code.results.is_empty() => self.see_claims(code, input),
            Body::Block(_) | Body::Expr(_) if !code.is_lemma => self.see_code(member, input),
            _ if self.contract(member).accepted(input, None, 1).is_empty() => Seen::Undecided,
            _ => Seen::Held,
        }
    }

    /// An assumption often fails at the end of a type's range, such as 255 for a byte.
    fn numbers_in_types(&self, member: MemberId) -> Vec<i64> {
        let (program, mut numbers) = (self.program(), Vec::new());
        let number = |word: &str| {
            let digits = word.replace('_', "");
            let (digits, radix) =
                digits.strip_prefix("0x").map_or((&digits[..], 10), |it| (it, 16));
            i64::from_str_radix(digits, radix).ok()
        };
        for ty in input_types(&self.library, member) {
            ty.any(&mut |part| {
                if let Ty::Named { id, .. } = *part
                    && self.library.constraint(id).is_some()
                {
                    numbers.extend(program.words(program.type_decl(id).span).filter_map(number));
                }
                false
            });
        }
        numbers.iter().flat_map(|it| [*it, -it]).collect()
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
