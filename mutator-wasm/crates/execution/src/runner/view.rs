//! The inputs and outcomes of a member, under the names that its user knows.

use super::Runner;
use super::pool::Outcome;
use crate::inputs::{Input, input_types};
use crate::show::{Snapshot, Writer};
use crate::value::Value;
use mutator_model::{Span, Values, Witness};
use mutator_syntax::ast::MemberId;

impl Runner<'_> {
    pub(super) fn writer(&self) -> Writer<'_> {
        Writer { library: &self.library }
    }

    /// A part of the source without its comments and line breaks.
    pub fn one_line(&self, span: Span) -> String {
        let (mut text, mut end) = (String::new(), None);
        for token in self.program().tokens_in(span) {
            if end.is_some_and(|end| end < token.span.start) {
                text.push(' ');
            }
            text += self.program().text(token.span);
            end = Some(token.span.end);
        }
        text
    }

    /// `this`, then the parameters.
    pub(super) fn input_names(&self, member: MemberId) -> Vec<&str> {
        let params = self.program().member(member).params.iter();
        ["this"].into_iter().chain(params.map(|param| param.name.text.as_str())).collect()
    }

    /// The names under which a member's results are shown and typed. A function's unnamed result
    /// goes by its call, such as `Abs(x)`.
    pub fn result_names(&self, member: MemberId) -> Vec<String> {
        let declared = self.program().member(member);
        if declared.is_method_like() || !declared.results.is_empty() {
            return declared.results.iter().map(|result| result.name.text.clone()).collect();
        }
        let args = format!("({})", self.input_names(member)[1..].join(", "));
        vec![format!("{}{}", declared.name.text, if declared.is_function() { &args } else { "" })]
    }

    /// Snapshots of the results, then of the inputs in the final heap. With a seed, cells that
    /// were never written get values.
    pub(super) fn observe(
        &self,
        member: MemberId,
        input: &Input,
        outcome: &Outcome,
        seed: Option<u64>,
    ) -> Vec<Value> {
        let mut snapshot = Snapshot::of(&self.library, &outcome.heap, seed);
        let code = self.library.code(member);
        let results =
            outcome.results.iter().zip(&code.results).map(|(value, it)| (value, !it.ghost));
        let may_change = code.is_constructor || !code.modifies.is_empty();
        let shown = results.chain(input.values.iter().map(|value| (value, may_change)));
        shown
            .map(|(value, is_seen)| if is_seen { snapshot.take(value) } else { Value::Unset })
            .collect()
    }

    fn state(&self, member: MemberId, snapshots: &[Value], as_state: bool) -> Values {
        let (code, mut values) = (self.library.code(member), Values::new());
        let named = self.input_names(member).into_iter().zip(input_types(&self.library, member));
        for ((name, ty), value) in named.zip(snapshots).skip(usize::from(code.is_static)) {
            if *value != Value::Unset {
                self.writer().entries(name, value, &ty, as_state, &mut values);
            }
        }
        values
    }

    /// An input that is the same object as an earlier one is shown by that one's name.
    pub(super) fn shown_inputs(&self, member: MemberId, input: &Input) -> Values {
        let mut snapshot = Snapshot::of(&self.library, &input.heap, None);
        let alias = |at: usize| {
            let is_same =
                |other: &Value| matches!(other, Value::Ref(_)) && *other == input.values[at];
            input.values[..at].iter().position(is_same)
        };
        let names = self.input_names(member);
        let take = |at: usize| {
            if alias(at).is_some() { Value::Null } else { snapshot.take(&input.values[at]) }
        };
        let snapshots: Vec<Value> = (0..names.len()).map(take).collect();
        let mut values = self.state(member, &snapshots, false);
        for (at, first) in (0..names.len()).filter_map(|at| Some((at, alias(at)?))) {
            values.insert(names[at].into(), names[first].into());
        }
        values
    }

    /// The results, and the parts of the state that either run changed.
    pub(super) fn shown_witness(
        &self,
        member: MemberId,
        input: &Input,
        outcomes: [&Outcome; 2],
    ) -> Witness {
        let code = self.library.code(member);
        let seen = outcomes.map(|outcome| self.observe(member, input, outcome, Some(input.seed)));
        let states =
            seen.each_ref().map(|seen| self.state(member, &seen[code.results.len()..], true));
        let mut snapshot = Snapshot::of(&self.library, &input.heap, None);
        let initial: Vec<Value> = input.values.iter().map(|value| snapshot.take(value)).collect();
        let before = self.state(member, &initial, true);
        let changed = |key: &String| states.iter().any(|state| state.get(key) != before.get(key));
        let [original, mutant] = [0, 1].map(|side| {
            let mut values = Values::new();
            for ((name, result), value) in
                self.result_names(member).iter().zip(&code.results).zip(&seen[side])
            {
                if !result.ghost {
                    self.writer().entries(name, value, &result.ty, false, &mut values);
                }
            }
            values.extend(states[side].clone().into_iter().filter(|(key, _)| changed(key)));
            values
        });
        Witness { inputs: self.shown_inputs(member, input), original, mutant }
    }
}
