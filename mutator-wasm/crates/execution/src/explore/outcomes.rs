//! The outcomes of one input: the code's own, those near it, and those that a contract accepts.

use super::Contract;
use super::changes::{Palette, exchanges, interleave, replaced};
use super::parts::Parts;
use super::solve::{Miss, Solver};
use crate::code::{Body, Expr};
use crate::inputs::{Constants, Generator, Input, build_value, complexity, input_types};
use crate::machine::Machine;
use crate::runner::{Outcome, Runner};
use crate::value::{Shape, Value};
use mutator_syntax::ast::{MemberId, MemberKind};
use mutator_types::Ty;

const ATTEMPTS_FOR_FIRST: usize = 120;
const MAX_SIBLINGS: usize = 6;

/// How hard to look on one input.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Changes to each part.
    pub changes: usize,
    /// How many of those get further changes when they are rejected, as when one result goes up
    /// and another must go down.
    pub mended: usize,
    /// Outcomes to find for each part.
    pub wanted: usize,
    /// Turns the list of changes, so that other inputs try other ones.
    pub turn: usize,
}

impl Effort {
    pub const FULL: Self = Self { changes: 120, mended: 10, wanted: 2, turn: 0 };
}

impl Runner<'_> {
    /// What the code does, whether or not it keeps its contract. Absent without a body, and if the
    /// run does not end well.
    pub fn outcome(&self, member: MemberId, input: &Input) -> Option<Outcome> {
        self.contract(member).run(input).map(|(outcome, _)| outcome)
    }

    /// Outcomes near the given one, or near the plainest: of the right types and inside the frame,
    /// but not judged by the postcondition.
    pub fn candidates(
        &self,
        member: MemberId,
        input: &Input,
        near: Option<&Outcome>,
    ) -> Vec<Outcome> {
        let contract = self.contract(member);
        let Some(base) = contract.filled(input, near) else { return Vec::new() };
        let (parts, palette) = (Parts::of(&contract, input, &base), contract.palette(input, &base));
        let changed = parts.leads().map(|at| {
            let changes = palette.changes(&parts.values[at], &parts.types[at]).into_iter();
            let changes = changes.take(Effort::FULL.changes);
            changes.filter_map(|it| parts.outcome(&replaced(&parts.values, at, it))).collect()
        });
        let others = contract.other_runs(input, &base, &palette);
        let start = near.is_none().then(|| base.clone());
        start.into_iter().chain(interleave(changed.chain([others]).collect())).collect()
    }
}

impl Contract<'_> {
    /// Up to `wanted` accepted outcomes that differ from the given one, and from each other.
    pub fn accepted(&self, input: &Input, near: Option<&Outcome>, wanted: usize) -> Vec<Outcome> {
        let is_accepted = near.is_some_and(|outcome| self.accepts(input, outcome) == Some(true));
        let first = near.filter(|_| is_accepted).cloned();
        let Some(first) = first.or_else(|| self.some_outcome(input, near, &self.promises())) else {
            return Vec::new();
        };
        let differ = |a: &Outcome, b: &Outcome| self.runner.differ(self.member, input, a, b);
        let effort = Effort { wanted, ..Effort::FULL };
        let others = self.accepted_near(input, &first, effort, &|other| differ(&first, other));
        let mut found: Vec<Outcome> = Vec::new();
        for outcome in [first.clone()].into_iter().chain(others) {
            if near.into_iter().chain(&found).all(|known| differ(known, &outcome)) {
                found.push(outcome);
            }
        }
        found.truncate(wanted);
        found
    }

    /// What the code does, and whether it made a choice on the way.
    pub(super) fn run(&self, input: &Input) -> Option<(Outcome, bool)> {
        matches!(self.code().body, Body::Block(_) | Body::Expr(_)).then_some(())?;
        self.metered(input, |machine| {
            let results = machine.run(self.member, &input.values).ok()?;
            Some((Outcome { results, heap: machine.heap.clone() }, machine.choices.any_made()))
        })
    }

    pub(super) fn palette(&self, input: &Input, outcome: &Outcome) -> Palette<'_> {
        let (library, mut palette) = (&self.runner.library, self.palette_of_plans());
        for (value, ty) in input.values.iter().zip(input_types(library, self.member)) {
            palette.add_all(value, &ty, &input.heap);
        }
        for (value, result) in outcome.results.iter().zip(&self.code().results) {
            palette.add_all(value, &result.ty, &outcome.heap);
        }
        let Constants { numbers, characters, strings } = self.runner.constants(self.member);
        let numbers = numbers.iter().map(|it| (Value::int(*it), Ty::Int));
        let characters = characters.iter().map(|it| (Value::Char(*it), Ty::Char));
        let strings = strings.iter().map(|it| (Value::string(it), Ty::string()));
        for (value, ty) in numbers.chain(characters).chain(strings) {
            palette.add(&value, &ty);
        }
        palette
    }

    /// The outcome with a value in every result and cell. Without one, nothing changes.
    pub(super) fn filled(&self, input: &Input, outcome: Option<&Outcome>) -> Option<Outcome> {
        let library = &self.runner.library;
        let idle = Outcome { results: Vec::new(), heap: input.heap.clone() };
        let mut results = outcome.unwrap_or(&idle).results.clone();
        let mut palette = None;
        let mut generator =
            Generator::of_plans(library, input.member, fastrand::Rng::with_seed(input.seed));
        let mut plainest = |machine: &mut Machine, ty: &Ty| {
            let values = palette.get_or_insert_with(|| self.palette(input, &idle)).values(ty);
            // A new object first, since a contract often asks for a fresh one.
            let plain = values.into_iter().filter(|value| !matches!(value, Value::Ref(_)));
            let drawn = (0..8).filter_map(|_| generator.value(ty));
            plain.chain(drawn).find_map(|plan| build_value(machine, library, &plan, ty).ok())
        };
        self.metered(input, |machine| {
            machine.heap = outcome.unwrap_or(&idle).heap.clone();
            for result in &self.code().results[results.len()..] {
                results.push(plainest(machine, &result.ty)?);
            }
            for id in 0..machine.heap.next_id() {
                let object = machine.heap.get(id)?.clone();
                for cell in (0..object.cells.len()).filter(|at| object.cells[*at] == Value::Unset) {
                    let value = match &*object.shape {
                        Shape::Instance { class, args } if outcome.is_none() => {
                            let field = library.layout(*class)[cell];
                            plainest(machine, &library.cell_type(*class, args, field))?
                        }
                        _ => machine.read(id, cell).unwrap_or_default(),
                    };
                    machine.heap.write(id, cell, value);
                }
            }
            Some(Outcome { results, heap: machine.heap.clone() })
        })
    }

    /// An outcome that meets the conditions, found from the given one or from the plainest.
    pub(super) fn some_outcome(
        &self,
        input: &Input,
        near: Option<&Outcome>,
        conditions: &[&Expr],
    ) -> Option<Outcome> {
        self.some_outcome_within(input, near, conditions, ATTEMPTS_FOR_FIRST, &|_| true)
    }

    pub(super) fn some_outcome_within(
        &self,
        input: &Input,
        near: Option<&Outcome>,
        conditions: &[&Expr],
        attempts: usize,
        counts: &dyn Fn(&Outcome) -> bool,
    ) -> Option<Outcome> {
        let near = near.filter(|outcome| self.keeps_frame(input, outcome) == Some(true));
        let base = self.filled(input, near)?;
        let (parts, palette) = (Parts::of(self, input, &base), self.palette(input, &base));
        let give_up = self.spent() + self.runner.library.options.steps / 2;
        Solver { palette: &palette, types: &parts.types, attempts, blind: true }.solve(
            parts.values.clone(),
            |values| {
                let outcome = parts.outcome(values).filter(|_| self.spent() < give_up);
                let outcome = outcome.ok_or_else(Miss::default)?;
                self.trial(input, Some(&outcome), conditions).into_result()?;
                counts(&outcome).then_some(outcome).ok_or_else(Miss::default)
            },
        )
    }

    /// Accepted outcomes near an accepted one, of those that `counts`.
    pub(super) fn accepted_near(
        &self,
        input: &Input,
        first: &Outcome,
        effort: Effort,
        counts: &dyn Fn(&Outcome) -> bool,
    ) -> Vec<Outcome> {
        let Some(base) = self.filled(input, Some(first)) else { return Vec::new() };
        let (parts, palette) = (Parts::of(self, input, &base), self.palette(input, &base));
        let promises = self.promises();
        let test = |outcome: Option<Outcome>| {
            let outcome = outcome.ok_or_else(Miss::default)?;
            self.trial(input, Some(&outcome), &promises).into_result()?;
            counts(&outcome).then_some(outcome).ok_or_else(Miss::default)
        };
        let is_compound =
            parts.values.len() > 1 || parts.values.iter().any(|it| it.parts().len() > 1);
        let give_up = self.spent() + self.runner.library.options.steps / 2;
        let mut found = Vec::new();
        for at in parts.leads() {
            let mut changes = palette.changes(&parts.values[at], &parts.types[at]);
            self.spend(4 * changes.len() as u64);
            if let Some(rest) = changes.get_mut(effort.changes / 2..).filter(|it| !it.is_empty()) {
                rest.rotate_left(effort.turn * effort.changes / 2 % rest.len());
            }
            changes.truncate(effort.changes);
            if effort.changes == Effort::FULL.changes {
                changes.sort_by_cached_key(complexity);
            }
            let solved = |change: &Value, attempts: usize| {
                let solver =
                    Solver { palette: &palette, types: &parts.types, attempts, blind: false };
                (self.spent() < give_up).then_some(())?;
                self.spend(40 * attempts as u64);
                solver.solve(replaced(&parts.values, at, change.clone()), |values| {
                    test(
                        Some(values)
                            .filter(|it| *it != parts.values)
                            .and_then(|it| parts.outcome(it)),
                    )
                })
            };
            let known = found.len();
            found.extend(changes.iter().filter_map(|it| solved(it, 0)).take(effort.wanted));
            if found.len() == known && is_compound && effort.mended > 0 {
                let sample = changes.iter().step_by(changes.len().div_ceil(effort.mended).max(1));
                found.extend(sample.filter_map(|it| solved(it, 12)).take(effort.wanted));
            }
        }
        if found.is_empty() && effort.mended > 0 {
            let exchanged = exchanges(&parts.values).into_iter().filter(|it| *it != parts.values);
            let exchanged = exchanged.filter_map(|it| parts.outcome(&it));
            let others = self.other_runs(input, &base, &palette).into_iter().chain(exchanged);
            let others = others.chain(self.with_objects_for_null(input, &base, &parts));
            found.extend(others.filter_map(|it| test(Some(it)).ok()).take(effort.wanted));
        }
        found
    }

    /// The outcome with a new object in each place that holds `null`.
    fn with_objects_for_null(&self, input: &Input, base: &Outcome, parts: &Parts) -> Vec<Outcome> {
        let library = &self.runner.library;
        let mut generator =
            Generator::of_plans(library, input.member, fastrand::Rng::with_seed(input.seed));
        let with_object = |at: usize| {
            let ty = &parts.types[at];
            let plan = (0..4).filter_map(|_| generator.value(ty)).find(|it| *it != Value::Null)?;
            let (object, heap) = self.metered(input, |machine| {
                machine.heap = base.heap.clone();
                Some((build_value(machine, library, &plan, ty).ok()?, machine.heap.clone()))
            })?;
            let base = Outcome { results: base.results.clone(), heap };
            Parts::of(self, input, &base).outcome(&replaced(&parts.values, at, object))
        };
        parts
            .leads()
            .filter(|at| parts.values[*at] == Value::Null)
            .filter_map(with_object)
            .collect()
    }

    /// What the member does with other arguments, and what the other methods of its class do
    /// instead of it or after it. These keep an invariant that single changes would break.
    fn other_runs(&self, input: &Input, base: &Outcome, palette: &Palette) -> Vec<Outcome> {
        let (library, code) = (&self.runner.library, self.code());
        let owner = library.program.member(self.member).owner.filter(|_| !code.is_static);
        let siblings =
            owner.iter().flat_map(|id| &library.program.type_decl(*id).members).filter(|id| {
                let sibling = library.program.member(**id);
                sibling.kind == MemberKind::Method
                    && sibling.body.is_some()
                    && !sibling.is_static()
                    && !library.code(**id).modifies.is_empty()
            });
        let mut starts = vec![(self.member, &input.heap)];
        for id in siblings.take(MAX_SIBLINGS) {
            starts.push((*id, &base.heap));
            starts
                .extend((!code.is_constructor && *id != self.member).then_some((*id, &input.heap)));
        }
        let has_objects = code
            .results
            .iter()
            .any(|result| result.ty.any(&mut |part| library.resolution.is_reference(part)))
            || base.results.iter().any(crate::inputs::holds_reference);
        let mut found = Vec::new();
        if !code.is_constructor && !has_objects {
            found.push(Outcome { results: base.results.clone(), heap: input.heap.clone() });
        }
        for (id, heap) in starts {
            let is_own = id == self.member && std::ptr::eq(heap, &input.heap);
            if library.program.member(id).body.is_none()
                || (has_objects && !std::ptr::eq(heap, &base.heap) && !is_own)
            {
                continue;
            }
            let types = input_types(library, id);
            let lists: Vec<Vec<Value>> = if is_own {
                let changed = (1..types.len()).map(|at| {
                    let changes = palette.changes(&input.values[at], &types[at]).into_iter();
                    changes.take(4).map(|it| replaced(&input.values, at, it)).collect()
                });
                interleave(changed.collect())
            } else {
                let args = types[1..].iter().map(|ty| palette.values(ty).pop());
                Vec::from_iter(
                    [Some(input.values[0].clone())].into_iter().chain(args).collect::<Option<_>>(),
                )
            };
            found.extend(lists.iter().take(8).filter_map(|values| {
                self.metered(input, |machine| {
                    machine.heap = heap.clone();
                    let mut typed = values.iter().zip(&types).skip(1);
                    let fits =
                        typed.all(|(it, ty)| matches!(machine.is_well_typed(it, ty), Ok(true)));
                    (fits && machine.admits(id, values).ok()?).then_some(())?;
                    let results = machine.run(id, values).ok()?;
                    let results = if is_own { results } else { base.results.clone() };
                    Some(Outcome { results, heap: machine.heap.clone() })
                })
            }));
        }
        found.retain(|outcome| self.keeps_frame(input, outcome) == Some(true));
        found
    }
}
