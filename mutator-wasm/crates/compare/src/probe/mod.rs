//! Writes an implication between two contracts as something for Dafny to prove.
//!
//! A probe assumes one side and asserts the other. Where a postcondition speaks of two states, the
//! probe calls a method that has the assumed contract, and so knows just what any caller would.

mod contract;
mod frame;
mod hints;

use crate::implication::{Implication, Part};
use crate::join::{types, widest};
use crate::words::{reached, unused_ending};
use contract::{Condition, Contract, Names};
use mutator_batch::{Obligation, ProbeMember};
use mutator_scheduler::Parsed;
use mutator_syntax::ast::{ClauseKind, MemberId, MemberKind};
use mutator_types::Ty;

pub(crate) struct Probe<'p> {
    parsed: &'p Parsed,
    given: Contract<'p>,
    goal: Contract<'p>,
    host: MemberId,
    part: Part,
    names: Names,
    params: Vec<Variable>,
    results: Vec<Variable>,
}

/// A parameter or a result, with a type that holds the values of both sides.
struct Variable {
    name: String,
    ty: Ty,
    type_text: String,
    /// What the given side's type, and what the goal's, says beyond that.
    constraints: [Option<Condition>; 2],
}

impl<'p> Probe<'p> {
    pub fn new(parsed: &'p Parsed, implication: Implication) -> Self {
        let [given, goal] = implication.members().map(|id| Contract::of(parsed, id));
        let names = Names::after(given.member, &unused_ending(&[&parsed.program], "_q"));
        let (host, part) = (implication.pair.file, implication.part);
        let mut probe = Self {
            parsed,
            given,
            goal,
            host,
            part,
            names,
            params: Vec::new(),
            results: Vec::new(),
        };
        (probe.params, probe.results) = (probe.variables(0), probe.variables(1));
        probe
    }

    /// The parameters for list 0, and the results for list 1.
    fn variables(&self, list: usize) -> Vec<Variable> {
        let names = [&self.names.params, &self.names.results][list];
        let variable = |(at, name): (usize, &String)| {
            let sides = [&self.given, &self.goal].map(|side| {
                let declared = [&side.member.params, &side.member.results][list].get(at);
                let written = declared.and_then(|it| it.ty.as_ref()).or(side.member.ty.as_ref());
                let text = written.map_or("bool".into(), |ty| side.text(ty.span, &self.names));
                (types(self.parsed, side.id, self.host)[list][at].clone(), text)
            });
            let wide = widest(self.parsed, &sides[0].0);
            let (ty, type_text) = match sides.iter().find(|(ty, _)| *ty == wide) {
                _ if sides[0].0 == sides[1].0 => sides[0].clone(),
                Some(side) => side.clone(),
                None => (wide.clone(), mutator_execution::type_text(&self.parsed.program, &wide)),
            };
            let constraint = |(own, text): (Ty, String)| {
                let value = format!("value{0}{0}", self.names.ending);
                (own != ty).then(|| {
                    Condition::plain(match own {
                        Ty::Nat => format!("0 <= {name}"),
                        _ => format!("exists {value}: {text} :: {value} == {name}"),
                    })
                })
            };
            Variable { name: name.clone(), constraints: sides.map(constraint), ty, type_text }
        };
        names.iter().enumerate().map(variable).collect()
    }

    /// Side 0 is the given one, and side 1 the goal.
    fn conditions(&self, side: usize, part: Part, names: &Names) -> Vec<Condition> {
        let (variables, kind) = match part {
            Part::Requires => (&self.params, ClauseKind::Requires),
            Part::Ensures => (&self.results, ClauseKind::Ensures),
        };
        let constraints = variables.iter().filter_map(|it| it.constraints[side].clone());
        constraints.chain([&self.given, &self.goal][side].conditions(kind, names)).collect()
    }

    /// What is assumed about the inputs.
    fn preconditions(&self) -> Vec<Condition> {
        let sides = if self.part == Part::Ensures { 0..2 } else { 0..1 };
        sides.flat_map(|side| self.conditions(side, Part::Requires, &self.names)).collect()
    }

    fn is_constructor(&self) -> bool {
        self.given.member.kind == MemberKind::Constructor
    }

    /// The conjuncts of the goal that the given side does not state in the same words.
    fn claims(&self) -> Vec<Condition> {
        let receiver = self.is_constructor().then(|| format!("this{}", self.names.ending));
        let names = Names { receiver, ..self.names.clone() };
        let stated = self.conditions(0, self.part, &names);
        let mut claims = self.conditions(1, self.part, &names);
        claims.retain(|claim| !stated.iter().any(|it| it.form == claim.form));
        if self.part == Part::Ensures {
            claims.extend(frame::claims(&self.given, &self.goal, &self.names));
        }
        claims
    }

    /// Whether the given side says all that the goal does in the same words, which needs no Dafny.
    pub fn is_evident(&self) -> bool {
        // There a method with results has a frame or none, depending on its body.
        let may_differ_in_frame = self.is_automatic()
            && self.part == Part::Ensures
            && self.given.id != self.goal.id
            && self.given.member.kind == MemberKind::Method
            && !self.results.is_empty();
        self.claims().is_empty() && !may_differ_in_frame
    }

    /// `{:autocontracts}` would add clauses to a probe too, so no proof of one can be believed.
    pub fn is_automatic(&self) -> bool {
        self.parsed.program.has_automatic_contract(self.given.member)
    }

    /// The members whose definitions and contracts a proof may use.
    pub fn used(&self) -> [Vec<MemberId>; 2] {
        [&self.given, &self.goal].map(|side| reached(self.parsed, side.id, &side.spans()))
    }

    /// A proof of any one of them proves the implication. The first gives the best counterexample.
    pub fn obligations(&self) -> Vec<Obligation> {
        let (used, claims) = (self.used(), self.claims());
        let has_results = self.part == Part::Ensures;
        let variables = self.params.iter().chain(self.results.iter().filter(|_| has_results));
        let values: Vec<_> = variables.map(|it| (it.name.as_str(), it.ty.clone())).collect();
        let mut words = [&self.given, &self.goal]
            .into_iter()
            .flat_map(|side| &side.member.clauses)
            .flat_map(|it| self.parsed.program.words(it.span));
        let mut steps = hints::reveals(self.parsed, &used.concat(), self.host);
        steps.extend(hints::about_values(&values, words.any(|word| word == "multiset")));
        let asserts: Vec<_> = claims.iter().map(|it| format!("assert ({});", it.text)).collect();
        let mut ways = vec![self.members(&[&steps[..], &asserts].concat())];
        let inductions = hints::inductions(self.parsed, &used, self.host, &self.names.ending);
        if !inductions.is_empty() {
            steps.extend(inductions.iter().map(|it| it.step.clone()));
            let lemmas = inductions.into_iter().map(|it| it.lemma);
            ways.push(self.members(&[steps, asserts].concat()).into_iter().chain(lemmas).collect());
        }
        ways.into_iter().map(|members| Obligation::Probe { beside: self.host, members }).collect()
    }

    /// Proved when no input is left to compare on. Absent where nothing restricts the inputs.
    pub fn vacuity(&self) -> Option<Obligation> {
        let preconditions = self.preconditions();
        let lemma = self.lemma(&self.params, &preconditions, &["assert false;".into()]);
        (!preconditions.is_empty())
            .then(|| Obligation::Probe { beside: self.host, members: vec![lemma] })
    }

    /// In the names of the given member.
    pub fn claims_in_own_names(&self) -> Vec<String> {
        self.claims().iter().map(|claim| self.in_own_names(&claim.text)).collect()
    }

    pub fn in_own_names(&self, text: &str) -> String {
        let member = self.given.member;
        let params: Vec<_> = member.params.iter().map(|it| it.name.text.as_str()).collect();
        let call = format!("{}({})", member.name.text, params.join(", "));
        let text = match self.names.results.first() {
            Some(result) if member.results.is_empty() => text.replace(result, &call),
            _ => text.to_owned(),
        };
        text.replace(&self.names.ending, "")
    }

    fn members(&self, steps: &[String]) -> Vec<ProbeMember> {
        let mut assumed = self.preconditions();
        if self.part == Part::Requires {
            return vec![self.lemma(&self.params, &assumed, steps)];
        }
        let promises = self.conditions(0, Part::Ensures, &self.names);
        if self.given.has_two_states() || self.goal.has_two_states() {
            return self.call(&assumed, &promises, steps);
        }
        assumed.extend(promises);
        vec![self.lemma(self.params.iter().chain(&self.results), &assumed, steps)]
    }

    /// `static` where the member has no `this` before it runs.
    fn modifier(&self) -> &'static str {
        let member = self.given.member;
        let has_this = !member.is_static() && !self.is_constructor();
        if member.owner.is_some() && !has_this { "static " } else { "" }
    }

    fn type_params(&self) -> String {
        let params = self.given.member.type_params.iter();
        angled(&params.map(|it| self.given.text(it.span, &self.names)).collect::<Vec<_>>())
    }

    fn lemma<'v>(
        &self,
        variables: impl IntoIterator<Item = &'v Variable>,
        assumed: &[Condition],
        steps: &[String],
    ) -> ProbeMember {
        let is_two_state = self.given.member.modifier("twostate").is_some();
        let declare = |(at, it): (usize, &Variable)| {
            let is_new = is_two_state
                && (at >= self.params.len() || self.given.is_new(at) || self.goal.is_new(at));
            format!("{}{}: {}", if is_new { "new " } else { "" }, it.name, it.type_text)
        };
        let name = format!("Compare{}", self.names.ending);
        let text = format!(
            "{}{}lemma {{:induction false}} {name}{}({})\n{}{}",
            self.modifier(),
            if is_two_state { "twostate " } else { "" },
            self.type_params(),
            variables.into_iter().enumerate().map(declare).collect::<Vec<_>>().join(", "),
            clauses("requires", assumed),
            block(steps),
        );
        ProbeMember { name, text, is_target: true }
    }

    /// A method that has the given contract, and one that calls it and goes on with the steps.
    fn call(
        &self,
        assumed: &[Condition],
        promises: &[Condition],
        steps: &[String],
    ) -> Vec<ProbeMember> {
        let declared = |list: &[Variable], mark: &str| {
            list.iter()
                .map(|it| format!("{mark}{}: {}", it.name, it.type_text))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let frames =
            self.given.exprs(ClauseKind::Modifies).map(|it| self.given.condition(it, &self.names));
        let frames: String = frames.map(|it| format!("  modifies {}\n", it.text)).collect();
        let before = clauses("requires", assumed) + &frames;
        let signature = format!("{}({})", self.type_params(), declared(&self.params, "ghost "));
        let [callee, caller] =
            ["Given", "Compare"].map(|name| format!("{name}{}", self.names.ending));
        let call = format!(
            "{callee}{}({});",
            angled(&self.names.type_params),
            self.names.params.join(", ")
        );
        let (keyword, returns, call) =
            match self.given.member.owner.filter(|_| self.is_constructor()) {
                Some(class) => {
                    let class = self.parsed.program.type_decl(class);
                    let args: Vec<_> =
                        class.type_params.iter().map(|it| it.name.text.clone()).collect();
                    let new = format!("new {}{}.{call}", class.name.text, angled(&args));
                    (
                        "constructor".into(),
                        String::new(),
                        format!("var this{} := {new}", self.names.ending),
                    )
                }
                None if self.results.is_empty() => {
                    (format!("{}method", self.modifier()), String::new(), call)
                }
                None => (
                    format!("{}method", self.modifier()),
                    format!(" returns ({})", declared(&self.results, "ghost ")),
                    format!("ghost var {} := {call}", declared(&self.results, "")),
                ),
            };
        let stand_in = format!(
            "{keyword} {{:verify false}} {callee}{signature}{returns}\n{before}{}{{ }}",
            clauses("ensures", promises)
        );
        let probe = format!(
            "{}method {caller}{signature}\n{before}{}",
            self.modifier(),
            block(&[&[call], steps].concat())
        );
        vec![
            ProbeMember { name: caller, text: probe, is_target: true },
            ProbeMember { name: callee, text: stand_in, is_target: false },
        ]
    }
}

fn clauses(keyword: &str, conditions: &[Condition]) -> String {
    conditions.iter().map(|it| format!("  {keyword} ({})\n", it.text)).collect()
}

fn block(steps: &[String]) -> String {
    format!("{{\n{}}}", steps.iter().map(|step| format!("  {step}\n")).collect::<String>())
}

/// `<A, B>`, or nothing for none.
fn angled(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}
