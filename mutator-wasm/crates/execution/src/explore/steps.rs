//! Predicates that relate a state to the next one, and what they leave free.

use super::Contract;
use super::changes::{Palette, replaced};
use super::contract::Trial;
use super::solve::{Miss, Solver};
use crate::inputs::{Input, complexity, conjuncts, input_types};
use crate::machine::Comparison;
use crate::runner::Runner;
use crate::value::Value;
use mutator_model::{Values, Witness};
use mutator_syntax::ast::{BinaryOp, Expr, ExprKind, MemberId};
use mutator_syntax::visit::{Node, walk, walk_member};
use mutator_types::{Target, Ty};

const STARTS: usize = 30;
const ATTEMPTS: usize = 120;
/// What two states are often called, apart from `s` and `s'`.
const STATE_NAMES: [(&str, &str); 5] =
    [("pre", "post"), ("before", "after"), ("old", "new"), ("cur", "next"), ("prev", "next")];

/// The positions of a step's two states among its inputs, where 0 is `this`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub current: usize,
    pub next: usize,
}

/// A field of the next state that a step does not settle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FreePart {
    /// Such as `h.open`.
    pub name: String,
    /// The other inputs, and two next states that the step allows.
    pub witness: Witness,
}

impl Runner<'_> {
    /// Whether the predicate is a step of a state machine. Two parameters of one datatype may as
    /// well be an ordering, so it takes a sign: the names, or how the predicate is used.
    pub fn step(&self, member: MemberId) -> Option<Step> {
        let step = self.two_states(member)?;
        let names = self.input_names(member);
        let (current, next) = (names[step.current].to_lowercase(), names[step.next].to_lowercase());
        let is_named = next.ends_with('\'')
            || STATE_NAMES.iter().any(|(a, b)| current.contains(a) && next.contains(b))
            || next.starts_with("next");
        let mut family = vec![member];
        let mut at = 0;
        while let Some(&id) = family.get(at).filter(|_| at < STARTS) {
            let is_new = |it: &MemberId| !family.contains(it) && self.two_states(*it).is_some();
            let more: Vec<_> = self.callers(id).into_iter().filter(is_new).collect();
            family.extend(more);
            at += 1;
        }
        let is_used_so = family.iter().any(|id| {
            let name = self.program().member(*id).name.text.to_lowercase();
            ["next", "step", "transition"].iter().any(|word| name.contains(word))
                || self.callers(*id).into_iter().any(|user| self.keeps_an_invariant(user))
        });
        (is_named || is_used_so).then_some(step)
    }

    /// Whether some input was found on which the predicate is true.
    pub fn can_step(&self, member: MemberId) -> bool {
        self.contract(member).true_inputs(self.two_states(member)).next().is_some()
    }

    /// The fields of the next state that a step never looks at, on some state where it can be
    /// taken. A step that bounds a field, or names a choice for it, has looked.
    pub fn free_parts(&self, member: MemberId) -> Vec<FreePart> {
        let Some(step) = self.step(member).filter(|step| self.is_whole_step(member, *step)) else {
            return Vec::new();
        };
        let (contract, mut found) = (self.contract(member), Vec::<FreePart>::new());
        let mut inputs: Vec<Input> = contract.true_inputs(Some(step)).collect();
        inputs.sort_by_cached_key(|input| input.complexity(&self.library));
        for input in inputs {
            for part in contract.free_on(&input, step) {
                if found.iter().all(|known| known.name != part.name) {
                    found.push(part);
                }
            }
        }
        found
    }

    fn two_states(&self, member: MemberId) -> Option<Step> {
        self.contract(member).is_predicate().then_some(())?;
        let types = input_types(&self.library, member);
        let is_state = |ty: &Ty| match self.resolution().base(ty) {
            Ty::Named { id, .. } => {
                self.library.constructors(id).iter().any(|it| !it.fields.is_empty())
            }
            _ => false,
        };
        (0..types.len()).filter(|at| is_state(&types[*at])).find_map(|current| {
            let alike: Vec<_> =
                (0..types.len()).filter(|at| types[*at] == types[current]).collect();
            (alike.len() == 2).then(|| Step { current, next: alike[1] })
        })
    }

    /// Each call in a member, with what it calls.
    fn calls(&self, member: MemberId) -> Vec<(MemberId, &Expr)> {
        let (tables, mut calls) = (self.resolution().member(member), Vec::new());
        walk_member(self.program().member(member), |node| {
            if let Node::Expr(call @ Expr { kind: ExprKind::Call { .. }, .. }) = node
                && let Some(Target::Member(callee)) = tables.target(call.id)
            {
                calls.push((callee, call));
            }
            true
        });
        calls
    }

    fn callers(&self, callee: MemberId) -> Vec<MemberId> {
        let (program, name) = (self.program(), &self.program().member(callee).name.text);
        let mentions = |id: &MemberId| program.words(program.member(*id).span).any(|it| it == name);
        let calls = |id: &MemberId| self.calls(*id).iter().any(|it| it.0 == callee);
        program.member_ids().filter(|id| *id != callee).filter(mentions).filter(calls).collect()
    }

    /// Whether it is a lemma that says one predicate of each of two states, as in
    /// `Safe(s) && Next(s, t) ==> Safe(t)`.
    fn keeps_an_invariant(&self, member: MemberId) -> bool {
        let calls = self.calls(member);
        let is_invariant = |id| self.contract(id).is_predicate() && self.two_states(id).is_none();
        self.library.code(member).is_lemma
            && calls.iter().any(|(id, call)| {
                let text = self.one_line(call.span);
                is_invariant(*id)
                    && calls.iter().any(|it| it.0 == *id && self.one_line(it.1.span) != text)
            })
    }

    /// Whether the predicate itself sets the next state, and is not a piece that others complete.
    fn is_whole_step(&self, member: MemberId, step: Step) -> bool {
        let next = self.input_names(member)[step.next];
        let mentions =
            |expr: &Expr, name: &str| self.program().words(expr.span).any(|it| it == name);
        let mut sets_next = false;
        walk_member(self.program().member(member), |node| {
            if let Node::Expr(Expr { kind: ExprKind::Binary { op, left, right, .. }, .. }) = node {
                sets_next |= matches!(op, BinaryOp::Eq | BinaryOp::Iff)
                    && mentions(left, next) != mentions(right, next);
            }
            !sets_next
        });
        let is_completed_by = |user: MemberId| {
            let (Some(step), Some(body)) =
                (self.two_states(user), self.program().member(user).expr())
            else {
                return false;
            };
            let (next, calls) = (self.input_names(user)[step.next], self.calls(user));
            let holds_call =
                |expr: &Expr| calls.iter().any(|it| it.0 == member && expr.span.covers(it.1.span));
            let mut is_completed = false;
            walk(Node::Expr(body), &mut |node| {
                if let Node::Expr(Expr {
                    kind: ExprKind::Binary { op: BinaryOp::And, left, right, .. },
                    ..
                }) = node
                {
                    is_completed |= (holds_call(left) && mentions(right, next))
                        || (holds_call(right) && mentions(left, next));
                }
                true
            });
            is_completed
        };
        let is_recursive = self.calls(member).iter().any(|it| it.0 == member);
        sets_next && !is_recursive && !self.callers(member).into_iter().any(is_completed_by)
    }
}

impl Contract<'_> {
    pub(super) fn body_trial(&self, input: &Input) -> Trial {
        self.metered(input, |machine| {
            machine.comparisons = Some(Vec::new());
            let truth = match machine.run(self.member, &input.values).as_deref() {
                Ok([Value::Bool(truth)]) => Some(*truth),
                _ => None,
            };
            Trial { truth, passed: 0, comparisons: machine.comparisons.take().unwrap_or_default() }
        })
    }

    /// Inputs that make the predicate true. A step starts from a next state that changes nothing.
    pub(super) fn true_inputs(&self, step: Option<Step>) -> impl Iterator<Item = Input> {
        let library = &self.runner.library;
        let give_up = self.spent() + library.options.steps;
        let inputs = self.runner.inputs(self.member);
        let starts = inputs.iter().step_by(inputs.len().div_ceil(STARTS).max(1));
        starts.take_while(move |_| self.spent() < give_up).filter_map(move |start| {
            let mut plans = start.plans.clone();
            if let Some(Step { current, next }) = step {
                plans[next] = plans[current].clone();
            }
            let (palette, types) = (Palette::new(library), input_types(library, self.member));
            let precondition = conjuncts(&self.code().requires);
            let solver =
                Solver { palette: &palette, types: &types, attempts: ATTEMPTS, blind: true };
            solver.solve(plans, |plans| {
                let input = self.built(plans, start.seed).ok_or_else(Miss::default)?;
                self.trial(&input, None, &precondition)
                    .into_result()
                    .map_err(|_| Miss::default())?;
                let before = self.spent();
                let trial = self.body_trial(&input);
                // A false `s.open` makes no comparison, so the steps tell how far it got.
                let passed = (self.spent() - before) as usize;
                Trial { passed, ..trial }.into_result().map(|()| input)
            })
        })
    }

    /// The comparisons of a true step, but for those in an invariant, which takes one state.
    fn step_comparisons(&self, input: &Input, state: &Ty) -> Option<Vec<Comparison>> {
        let (library, trial) = (&self.runner.library, self.body_trial(input));
        let is_in_invariant = |comparison: &Comparison| {
            library.program.member_at(comparison.span.start).is_some_and(|id| {
                input_types(library, id).iter().filter(|ty| *ty == state).count() == 1
            })
        };
        (trial.truth == Some(true) && self.admits(input) == Some(true))
            .then(|| trial.comparisons.into_iter().filter(|it| !is_in_invariant(it)).collect())
    }

    fn free_on(&self, input: &Input, step: Step) -> Vec<FreePart> {
        let (runner, library) = (self.runner, &self.runner.library);
        let types = input_types(library, self.member);
        let (state, next) = (&types[step.next], &input.plans[step.next]);
        let (Value::Data(data), Some(made)) = (next, self.step_comparisons(input, state)) else {
            return Vec::new();
        };
        let mut palette = Palette::new(library);
        input.plans.iter().zip(&types).for_each(|(it, ty)| palette.add_all(it, ty, &input.heap));
        let name = runner.input_names(self.member)[step.next];
        let fields =
            data.ty.iter().flat_map(|ty| &library.constructors(*ty)[data.constructor].fields);
        let fields = fields.zip(super::changes::part_types(library, next, state)).enumerate();
        let free = fields.filter_map(|(at, (field, ty))| {
            let mut changes = palette.changes(&data.fields[at], &ty);
            changes.truncate(STARTS);
            changes.sort_by_cached_key(complexity);
            let other = changes.into_iter().find_map(|value| {
                let other = next.with_parts(replaced(&data.fields, at, value));
                let other = self.built(&replaced(&input.plans, step.next, other), input.seed)?;
                (self.step_comparisons(&other, state)? == made).then_some(other)
            })?;
            let [mut inputs, second] = [input, &other].map(|it| runner.show_input(self.member, it));
            let original = Values::from_iter(inputs.shift_remove_entry(name));
            let mutant = second.into_iter().filter(|(key, _)| key == name).collect();
            let label =
                if field.name.text.is_empty() { at.to_string() } else { field.name.text.clone() };
            Some(FreePart {
                name: format!("{name}.{label}"),
                witness: Witness { inputs, original, mutant },
            })
        });
        free.collect()
    }
}
