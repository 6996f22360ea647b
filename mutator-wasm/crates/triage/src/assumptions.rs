//! Questions about what a program takes on trust.

use crate::lemma::{Lemma, angled};
use crate::{Questions, terms};
use mutator_batch::Obligation;
use mutator_model::{Edit, Span, Values};
use mutator_syntax::ast::*;
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{TokenKind, tokenize};
use mutator_types::Ty;

impl Questions<'_> {
    /// Proved when an `assume`, or else the claim of a lemma, needs no trust. Where it is not,
    /// Dafny's counterexample points to an input worth trying.
    pub fn as_assertion(self, id: MemberId, stmt: Option<Span>) -> Option<Obligation> {
        let member = self.program.member(id);
        let Some(stmt) = stmt else {
            let mut lemma = Lemma::under_precondition(self.program, id);
            let claims = clause_exprs(&member.clauses, ClauseKind::Ensures);
            lemma.ensures.extend(claims.map(|claim| self.program.text(claim.span).to_owned()));
            let is_claim = member.kind == MemberKind::Lemma && member.results.is_empty();
            return is_claim.then(|| lemma.probe());
        };
        let mut condition = None;
        walk_member(member, |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Assume(assumed), span }) = node
                && *span == stmt
            {
                condition = Some(self.program.text(assumed.span));
            }
            true
        });
        self.with_edits(vec![Edit::insert(stmt.start, format!("assert {}; ", condition?))])
    }

    /// [`Self::with_edits`], for the inputs that agree with `inputs` only.
    pub fn with_edits_on(
        self,
        id: MemberId,
        inputs: &Values,
        mut edits: Vec<Edit>,
    ) -> Option<Obligation> {
        let facts: String = self
            .facts(id, inputs)
            .iter()
            .map(|fact| format!(" assume {{:axiom}} {fact};"))
            .collect();
        if !inputs.is_empty() {
            let body = self.program.member(id).block().filter(|_| !facts.is_empty())?;
            edits.insert(0, Edit::insert(body.span.start + 1, facts));
        }
        self.with_edits(edits)
    }

    /// Proved when `false` follows from a call of the member, on the inputs that agree with `inputs`.
    pub fn never_returns(self, id: MemberId, inputs: &Values) -> Option<Obligation> {
        let (facts, call) = (self.facts(id, inputs), self.call(id)?);
        let results = match self.program.member(id).kind {
            MemberKind::Constructor => &[Ty::Unknown][..],
            _ => &self.resolution.signature(id).results,
        };
        let names: Vec<String> = (0..results.len()).map(|at| format!("result{at}_")).collect();
        let mut lemma = Lemma::under_precondition(self.program, id);
        let is_about_inputs = facts.is_empty() == inputs.is_empty();
        lemma.requires.extend(facts);
        lemma.calls_member = true;
        lemma.steps.push(match names.join(", ") {
            none if none.is_empty() => format!("{call};"),
            names => format!("var {names} := {call};"),
        });
        lemma.steps.extend(terms::in_parameters(self, id));
        lemma
            .steps
            .extend(names.iter().zip(results).filter_map(|(it, ty)| terms::in_value(it, ty)));
        lemma.steps.push("assert false;".into());
        is_about_inputs.then(|| lemma.probe())
    }

    /// Proved when `false` follows from using a lemma or function in each of these states in turn.
    /// The states are shown inputs, and assignments lead from one to the next.
    pub fn clashes_across(self, id: MemberId, states: &[Values]) -> Option<Obligation> {
        let member = self.program.member(id);
        let call = match self.call(id)? {
            call if member.is_function() => format!("ghost var result_ := {call};"),
            call if member.kind == MemberKind::Lemma && member.results.is_empty() => call + ";",
            _ => return None,
        };
        let mut lemma = Lemma::under_precondition(self.program, id);
        let allowed: String = lemma.requires.drain(..).map(|it| format!("({it}\n) && ")).collect();
        let types = member.params.iter().zip(&self.resolution.signature(id).params);
        let arrays =
            types.filter(|(_, ty)| matches!(ty, Ty::Array { dimensions: 1, nullable: false, .. }));
        let arrays: Vec<&String> = arrays.map(|(param, _)| &param.name.text).collect();
        let is_field = |name: &str| {
            self.program
                .members
                .iter()
                .any(|it| it.kind == MemberKind::Field && it.name.text == name)
        };
        let is_argument = |name: &String| !name.contains('.') && !arrays.contains(&name);
        let arguments = states.first()?.clone().into_iter().filter(|(name, _)| is_argument(name));
        lemma.requires = self.facts(id, &arguments.collect());
        lemma.requires.extend(arrays.iter().map(|name| format!("{name}.Length == 1")));
        for state in states {
            for (name, value) in state {
                let element = value.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
                let (holder, place, value) = match (name.split_once('.'), element) {
                    (Some((holder, field)), _) if is_field(field) => {
                        (holder, name.clone(), &value[..])
                    }
                    (_, Some(element)) if arrays.contains(&name) && !element.contains(',') => {
                        (&name[..], format!("{name}[0]"), element)
                    }
                    _ => continue,
                };
                if self.is_condition(id, &format!("{place} == {value}")) {
                    lemma.steps.push(format!("{place} := {value};"));
                    lemma.modifies.push(holder.to_owned());
                }
            }
            lemma.steps.push(format!("if {allowed}true {{ {call} }}"));
        }
        lemma.steps.dedup();
        lemma.modifies.sort();
        lemma.modifies.dedup();
        lemma.steps.push("assert false;".into());
        (!lemma.modifies.is_empty()).then(|| lemma.probe())
    }

    /// The member, applied to its own parameters.
    fn call(self, id: MemberId) -> Option<String> {
        let member = self.program.member(id);
        let is_hidden = member.params.iter().any(|param| param.name.text == member.name.text);
        if is_hidden || member.modifier("twostate").is_some() {
            return None;
        }
        let argument = |Var { name, name_only, .. }: &Var| match name_only {
            true => format!("{0} := {0}", name.text),
            false => name.text.clone(),
        };
        let arguments = member.params.iter().map(argument).collect::<Vec<_>>().join(", ");
        let names = |params: &[TypeParam]| {
            angled(&params.iter().map(|it| it.name.text.as_str()).collect::<Vec<_>>())
        };
        let call = format!("{}{}({arguments})", member.name.text, names(&member.type_params));
        let (MemberKind::Constructor, Some(owner)) = (&member.kind, member.owner) else {
            return Some(call);
        };
        let class = self.program.type_decl(owner);
        let rest =
            if member.name.span.is_empty() { format!("({arguments})") } else { format!(".{call}") };
        Some(format!("new {}{}{rest}", class.name.text, names(&class.type_params)))
    }

    /// Shown inputs as conditions. Leaving out what is no expression only makes a proof harder.
    fn facts(self, id: MemberId, inputs: &Values) -> Vec<String> {
        let fact = |(name, value): (&String, &String)| {
            let forms = [format!("{name} == {value}"), format!("{name}[..] == {value}")];
            forms.into_iter().find(|fact| self.is_condition(id, fact))
        };
        inputs.iter().filter_map(fact).collect()
    }

    /// Whether the text could be a precondition of the member, and holds no function or wildcard.
    fn is_condition(self, id: MemberId, text: &str) -> bool {
        let member = self.program.member(id);
        let end = member.clauses.last().map_or(member.signature_end, |clause| clause.span.end);
        tokenize(text)
            .iter()
            .all(|it| it.kind == TokenKind::Word || !matches!(it.text(text), "*" | "=>"))
            && self.resolves(&[Edit::insert(end, format!("\n requires {text}\n"))]) == Some(true)
    }
}
