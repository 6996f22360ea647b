//! Writes a witness as Dafny, so that the verifier can check it without the interpreter.

use super::pool::Outcome;
use super::witness::Difference;
use super::{Evidence, Runner};
use crate::inputs::{Input, input_types};
use crate::show::{Snapshot, type_text};
use crate::value::{Heap, Plan, Value};
use mutator_syntax::ast::{ClauseKind, Member, MemberId, clause_exprs};
use mutator_types::Ty;

/// Two whole methods. Either can be inserted at `offset`, beside the member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DafnyCheck {
    pub offset: usize,
    /// Asserts every `requires`, and every `ensures` for both results. It verifies only if the
    /// witness is true.
    pub accepts: String,
    /// Asserts that they do not all hold. It verifies only if the witness is false.
    pub refutes: String,
}

impl Evidence {
    /// The methods are called `WitnessAccepted` and `WitnessRefuted`. Absent where a value is an
    /// object, or an array that is not a whole one-dimensional parameter or result.
    pub fn dafny_check(&self, runner: &Runner) -> Option<DafnyCheck> {
        let member = runner.program().member(self.member);
        let mut spec = member.clauses.iter().flat_map(|clause| runner.program().words(clause.span));
        if !member.is_static()
            || spec.any(|word| member.type_params.iter().any(|it| it.name.text == word))
        {
            return None;
        }
        let Difference { input, original, mutant } = &self.differences[0];
        let method = |name: &str, claim: fn(&str) -> String, end: &str| {
            let mut text = format!("\nmethod {name}()\n{{\n  ghost var witnessHolds := true;\n");
            for (label, outcome) in [("BeforeOriginal", original), ("BeforeMutant", mutant)] {
                let script = Script {
                    runner,
                    id: self.member,
                    member,
                    input,
                    label,
                    claim,
                    lines: Vec::new(),
                };
                text += &format!("  {{\n    {}\n  }}\n", script.write(outcome)?.join("\n    "));
            }
            Some(format!("{text}{end}}}\n"))
        };
        let conjoin = |it: &str| format!("witnessHolds := witnessHolds && ({it});");
        Some(DafnyCheck {
            offset: member.span.end,
            accepts: method("WitnessAccepted", |it| format!("assert {it};"), "")?,
            refutes: method("WitnessRefuted", conjoin, "  assert !witnessHolds;\n")?,
        })
    }
}

/// The statements for one of the two results.
struct Script<'s> {
    runner: &'s Runner<'s>,
    id: MemberId,
    member: &'s Member,
    input: &'s Input,
    label: &'s str,
    claim: fn(&str) -> String,
    lines: Vec<String>,
}

fn is_plain(value: &Value) -> bool {
    !matches!(value, Value::Plan(_) | Value::Unset | Value::Function(_))
        && value.parts().iter().all(is_plain)
}

impl Script<'_> {
    fn write(mut self, outcome: &Outcome) -> Option<Vec<String>> {
        let (runner, input) = (self.runner, self.input);
        let (names, types) = (runner.input_names(self.id), input_types(&runner.library, self.id));
        for at in 1..names.len() {
            self.declare(names[at], &input.values[at], &types[at], &input.heap, at)?;
        }
        self.claims(ClauseKind::Requires)?;
        self.lines.push(format!("label {}: assert true;", self.label));
        for at in (1..names.len()).filter(|at| matches!(input.values[*at], Value::Ref(_))) {
            let [before, after] = [&input.heap, &outcome.heap]
                .map(|heap| self.elements(&input.values[at], &types[at], heap));
            if before != after {
                let cells = after?;
                self.lines.extend(
                    cells
                        .iter()
                        .enumerate()
                        .map(|(index, cell)| format!("{}[{index}] := {cell};", names[at])),
                );
                self.mention(names[at], &cells);
            }
        }
        for (at, result) in runner.library.code(self.id).results.iter().enumerate() {
            let name = self.member.results.get(at).map_or("witnessResult", |it| &it.name.text);
            self.declare(name, &outcome.results[at], &result.ty, &outcome.heap, names.len())?;
        }
        self.claims(ClauseKind::Ensures)?;
        Some(self.lines)
    }

    /// Type parameters are `int`, as they were in the run.
    fn type_text(&self, ty: &Ty) -> Option<String> {
        let mut params = Vec::new();
        let is_abstract = ty.any(&mut |part| {
            params.extend(if let Ty::Param(param) = part { Some((*param, Ty::Int)) } else { None });
            matches!(part, Ty::Named { .. }) && self.runner.library.is_opaque(part)
        });
        (!is_abstract).then(|| type_text(self.runner.program(), &ty.substitute(&params)))
    }

    fn snapshot(&self, value: &Value, heap: &Heap) -> Value {
        Snapshot::of(&self.runner.library, heap, Some(self.input.seed)).take(value)
    }

    /// Of a sequence or an array.
    fn elements(&self, value: &Value, ty: &Ty, heap: &Heap) -> Option<Vec<String>> {
        let (snapshot, base) = (self.snapshot(value, heap), self.runner.resolution().base(ty));
        let is_list =
            matches!(snapshot, Value::Seq(_)) || matches!(base, Ty::Array { dimensions: 1, .. });
        let element = base.parts().next().filter(|_| is_list)?;
        snapshot
            .parts()
            .iter()
            .map(|part| is_plain(part).then(|| self.runner.writer().text(part, element)))
            .collect()
    }

    /// Gives the prover a term for each element, to match quantifiers against.
    fn mention(&mut self, name: &str, cells: &[String]) {
        self.lines.extend(
            cells
                .iter()
                .enumerate()
                .map(|(index, cell)| format!("assert {name}[{index}] == {cell};")),
        );
        self.lines.push(format!("assert {name}[..] == [{}];", cells.join(", ")));
    }

    /// The first `known` inputs are declared already.
    fn declare(
        &mut self,
        name: &str,
        value: &Value,
        ty: &Ty,
        heap: &Heap,
        known: usize,
    ) -> Option<()> {
        let is_same = |other: &Value| matches!(other, Value::Ref(_)) && other == value;
        if let Some(earlier) = self.input.values[..known].iter().position(is_same) {
            self.lines
                .push(format!("var {name} := {};", self.runner.input_names(self.id)[earlier]));
            return Some(());
        }
        let (snapshot, cells) = (self.snapshot(value, heap), self.elements(value, ty, heap));
        let line = match (snapshot.as_plan(), self.runner.resolution().base(ty), &cells) {
            (Some(Plan::Array { .. }), Ty::Array { element, .. }, Some(cells)) => {
                let init = if cells.is_empty() {
                    String::new()
                } else {
                    format!(" [{}]", cells.join(", "))
                };
                format!("var {name} := new {}[{}]{init};", self.type_text(&element)?, cells.len())
            }
            _ if is_plain(&snapshot) => {
                format!(
                    "ghost var {name}: {} := {};",
                    self.type_text(ty)?,
                    self.runner.writer().text(&snapshot, ty)
                )
            }
            _ => return None,
        };
        self.lines.push(line);
        cells.iter().for_each(|cells| self.mention(name, cells));
        Some(())
    }

    fn claims(&mut self, kind: ClauseKind) -> Option<()> {
        let (program, own_call) = (self.runner.program(), self.runner.result_names(self.id));
        for condition in clause_exprs(&self.member.clauses, kind) {
            let (mut text, mut end) = (String::new(), condition.span.start);
            for token in program.tokens_in(condition.span) {
                let word = program.text(token.span);
                text.extend([if end < token.span.start { " " } else { "" }, word]);
                if matches!(word, "old" | "fresh" | "unchanged") {
                    text.extend(["@", self.label]);
                }
                end = token.span.end;
            }
            if self.member.is_function() {
                if self.member.results.is_empty() {
                    text = text.replace(&own_call[0], "witnessResult");
                }
                // Any other call of the function itself would get the original's result.
                (!text.contains(&format!("{}(", self.member.name.text))).then_some(())?;
            }
            self.lines.push((self.claim)(&text));
        }
        Some(())
    }
}
