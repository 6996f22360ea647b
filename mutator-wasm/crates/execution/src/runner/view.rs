//! The inputs and outcomes of a member, under the names that its user knows.

use super::Runner;
use super::pool::Outcome;
use crate::inputs::{Input, input_types};
use crate::show::{Snapshot, Writer, differ};
use crate::value::{Plan, Value};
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
    pub(crate) fn input_names(&self, member: MemberId) -> Vec<&str> {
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
    pub(crate) fn observe(
        &self,
        member: MemberId,
        input: &Input,
        outcome: &Outcome,
        seed: Option<u64>,
    ) -> Vec<Value> {
        let mut snapshot = Snapshot::of(&self.library, &outcome.heap, seed);
        let code = self.library.code(member);
        let results = outcome
            .results
            .iter()
            .zip(&code.results)
            .map(|(value, it)| (value, !(it.ghost && code.is_method)));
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
    pub fn show_input(&self, member: MemberId, input: &Input) -> Values {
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

    /// The results, and the parts of the state that differ from before the call.
    pub fn show_outcome(&self, member: MemberId, input: &Input, outcome: &Outcome) -> Values {
        self.show_outcomes(member, input, &[outcome]).swap_remove(0)
    }

    /// The results that are one of the input's own objects, each with that input's name.
    pub fn show_aliases(&self, member: MemberId, input: &Input, outcome: &Outcome) -> Values {
        let names = self.input_names(member);
        let alias = |(result, value): (String, &Value)| {
            let at =
                input.values.iter().position(|it| matches!(it, Value::Ref(_)) && it == value)?;
            Some((result, names[at].to_owned()))
        };
        self.result_names(member).into_iter().zip(&outcome.results).filter_map(alias).collect()
    }

    pub fn show_witness(
        &self,
        member: MemberId,
        input: &Input,
        outcomes: [&Outcome; 2],
    ) -> Witness {
        let mut shown = self.show_outcomes(member, input, &outcomes);
        let (mutant, original) = (shown.swap_remove(1), shown.swap_remove(0));
        Witness { inputs: self.show_input(member, input), original, mutant }
    }

    /// For each outcome, its results and the parts of the state that any of them changed.
    pub(crate) fn show_outcomes(
        &self,
        member: MemberId,
        input: &Input,
        outcomes: &[&Outcome],
    ) -> Vec<Values> {
        let (code, names) = (self.library.code(member), self.result_names(member));
        let observe = |outcome: &&Outcome| self.observe(member, input, outcome, Some(input.seed));
        let seen: Vec<Vec<Value>> = outcomes.iter().map(observe).collect();
        let states: Vec<Values> =
            seen.iter().map(|seen| self.state(member, &seen[code.results.len()..], true)).collect();
        let mut snapshot = Snapshot::of(&self.library, &input.heap, None);
        let initial: Vec<Value> = input.values.iter().map(|value| snapshot.take(value)).collect();
        let before = self.state(member, &initial, true);
        let changed = |key: &String| states.iter().any(|state| state.get(key) != before.get(key));
        let shown = |(seen, state): (&Vec<Value>, &Values)| {
            let mut values = Values::new();
            for ((name, result), value) in names.iter().zip(&code.results).zip(seen) {
                if !(result.ghost && code.is_method) {
                    self.writer().entries(name, value, &result.ty, false, &mut values);
                }
            }
            values.extend(state.clone().into_iter().filter(|(key, _)| changed(key)));
            values
        };
        seen.iter().zip(&states).map(shown).collect()
    }

    /// Whether a caller could tell the two outcomes apart.
    pub fn differ(&self, member: MemberId, input: &Input, left: &Outcome, right: &Outcome) -> bool {
        let [left, right] = [left, right].map(|it| self.observe(member, input, it, None));
        self.looks_different(&left, &right)
    }

    /// For two lists from [`Runner::observe`].
    pub(crate) fn looks_different(&self, left: &[Value], right: &[Value]) -> bool {
        left.iter().zip(right).any(|(left, right)| differ(&self.library, left, right))
    }

    /// The results, arrays and fields in which two outcomes differ, such as `a` and `this.count`.
    pub(crate) fn differing_parts(
        &self,
        member: MemberId,
        input: &Input,
        outcomes: [&Outcome; 2],
    ) -> Vec<String> {
        let left = self.observe(member, input, outcomes[0], None);
        let right = self.observe(member, input, outcomes[1], Some(input.seed));
        let inputs = self.input_names(member).into_iter().map(String::from);
        let names = self.result_names(member).into_iter().chain(inputs);
        let mut parts = Vec::new();
        for (name, (left, right)) in names.zip(left.iter().zip(&right)) {
            match (left.as_plan(), right.as_plan()) {
                (
                    Some(Plan::Fields { class, cells }),
                    Some(Plan::Fields { class: same, cells: others }),
                ) if class == same => {
                    let fields = self.library.layout(*class).iter().zip(cells.iter().zip(others));
                    let fields = fields.filter(|(_, (a, b))| differ(&self.library, a, b));
                    let field = |id: &MemberId| &self.program().member(*id).name.text;
                    parts.extend(fields.map(|(id, _)| format!("{name}.{}", field(id))));
                }
                _ => parts.extend(differ(&self.library, left, right).then_some(name)),
            }
        }
        parts
    }
}
