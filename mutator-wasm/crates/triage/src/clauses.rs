//! Questions about single clauses and assumptions.

use crate::Questions;
use crate::lemma::{Lemma, angled};
use mutator_batch::Obligation;
use mutator_model::{Edit, Values};
use mutator_syntax::ast::*;
use mutator_syntax::{TokenKind, tokenize};
use mutator_types::Ty;

/// How far into the declarations of types an empty one is looked for.
const MAX_UNFOLDINGS: usize = 4;

impl Questions<'_> {
    /// Whether the member's meaning is a condition: its body.
    pub fn is_predicate(self, id: MemberId) -> bool {
        self.program.member(id).is_function() && self.resolution.signature(id).results == [Ty::Bool]
    }

    /// Whether the type is, or is built on, one that is declared with `witness *`.
    pub fn may_be_empty(self, ty: &Ty) -> bool {
        self.may_be_empty_within(ty, MAX_UNFOLDINGS)
    }

    fn may_be_empty_within(self, ty: &Ty, depth: usize) -> bool {
        let inner = |ty: &Ty| depth > 0 && self.may_be_empty_within(ty, depth - 1);
        match ty {
            Ty::Named { id, .. } => {
                let declaration = self.program.type_decl(*id);
                let words: Vec<&str> = match declaration.kind {
                    TypeDeclKind::Newtype { .. } | TypeDeclKind::Synonym { .. } => {
                        self.program.words(declaration.span).collect()
                    }
                    _ => Vec::new(),
                };
                let only_constructor = mutator_types::ConstructorId { ty: *id, index: 0 };
                words.windows(2).any(|pair| pair == ["witness", "*"])
                    || self.resolution.unfold(ty).is_some_and(|base| inner(&base))
                    || (only_constructor.siblings(self.program).len() == 1
                        && self.resolution.fields(only_constructor).iter().any(inner))
            }
            Ty::Tuple(parts) => parts.iter().any(inner),
            _ => false,
        }
    }

    /// Proved when no input satisfies the precondition and the types of the parameters. A member
    /// where neither can fail has no question.
    pub fn vacuity(self, id: MemberId) -> Option<Obligation> {
        let member = self.program.member(id);
        let can_fail = clause_exprs(&member.clauses, ClauseKind::Requires).next().is_some()
            || self.resolution.signature(id).params.iter().any(|ty| self.may_be_empty(ty));
        let mut lemma = Lemma::under_precondition(self.program, id);
        lemma.ensures.push("false".into());
        (can_fail && member.kind != MemberKind::Iterator).then(|| lemma.probe())
    }

    /// Proved when the type of one parameter has no values.
    pub fn emptiness(self, id: MemberId, position: usize) -> Option<Obligation> {
        self.resolution.signature(id).params.get(position).filter(|ty| self.may_be_empty(ty))?;
        let mut lemma = Lemma::under_precondition(self.program, id);
        lemma.params = vec![lemma.params.swap_remove(position)];
        (lemma.requires, lemma.ensures) = (Vec::new(), vec!["false".into()]);
        Some(lemma.probe())
    }

    /// Proved when the member's contract can be read with the edits, which add assertions to it.
    /// A method's body has no part in that, so it is left out.
    pub fn contract_with(self, id: MemberId, mut edits: Vec<Edit>) -> Option<Obligation> {
        // A refinement may build on the statements of the body.
        let is_refined = self.program.modules.iter().any(|module| module.refines.is_some());
        let body = self.program.member(id).block().filter(|_| !is_refined);
        edits.extend(body.map(|body| Edit::replace(body.span, "{ assume {:axiom} false; }")));
        self.with_edits(edits)
    }

    /// Proved when a conjunct of the postcondition holds for any results and final state. With
    /// `after_earlier`, only those count that meet the clauses before it.
    pub fn holds_without_body(
        self,
        id: MemberId,
        part: &Expr,
        after_earlier: bool,
    ) -> Option<Obligation> {
        let member = self.program.member(id);
        if member.is_function() {
            return self.holds_for_any_result(id, part, after_earlier);
        }
        // Dafny reads a method's postconditions in turn, knowing nothing of the body.
        let check = format!("(assert ({}); true)", self.program.text(part.span));
        let edits = if after_earlier {
            vec![
                Edit::insert(part.span.start, format!("({check} && (")),
                Edit::insert(part.span.end, "))"),
            ]
        } else {
            let first = member.clauses.iter().find(|clause| clause.kind == ClauseKind::Ensures)?;
            vec![Edit::insert(first.span.start, format!("ensures {check} "))]
        };
        self.contract_with(id, edits)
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
        let member = self.program.member(id);
        let facts = self.facts(id, inputs);
        let is_hidden = member.params.iter().any(|param| param.name.text == member.name.text);
        if is_hidden
            || member.modifier("twostate").is_some()
            || (facts.is_empty() && !inputs.is_empty())
        {
            return None;
        }
        let argument = |param: &Var| {
            if param.name_only {
                format!("{0} := {0}", param.name.text)
            } else {
                param.name.text.clone()
            }
        };
        let arguments = member.params.iter().map(argument).collect::<Vec<_>>().join(", ");
        let names = |params: &[TypeParam]| {
            angled(&params.iter().map(|it| it.name.text.as_str()).collect::<Vec<_>>())
        };
        let mut call = format!("{}{}({arguments})", member.name.text, names(&member.type_params));
        let mut results = self.resolution.signature(id).results.len();
        if let (MemberKind::Constructor, Some(owner)) = (&member.kind, member.owner) {
            let class = self.program.type_decl(owner);
            let rest = if member.name.span.is_empty() {
                format!("({arguments})")
            } else {
                format!(".{call}")
            };
            (call, results) =
                (format!("new {}{}{rest}", class.name.text, names(&class.type_params)), 1);
        }
        let targets: Vec<String> = (0..results).map(|at| format!("result{at}_")).collect();
        let mut lemma = Lemma::under_precondition(self.program, id);
        lemma.requires.extend(facts);
        lemma.calls_member = true;
        lemma.steps.push(if results == 0 {
            format!("{call};")
        } else {
            format!("var {} := {call};", targets.join(", "))
        });
        lemma.steps.push("assert false;".into());
        Some(lemma.probe())
    }

    /// Shown inputs as conditions. Leaving out what is no expression only makes a proof harder.
    fn facts(self, id: MemberId, inputs: &Values) -> Vec<String> {
        let member = self.program.member(id);
        let end = member.clauses.last().map_or(member.signature_end, |clause| clause.span.end);
        let resolves = |fact: &String| {
            self.resolves(&[Edit::insert(end, format!("\n requires {fact}\n"))]) == Some(true)
        };
        let fact = |(name, value): (&String, &String)| {
            let is_value = tokenize(value)
                .iter()
                .all(|it| it.kind == TokenKind::Word || !matches!(it.text(value), "*" | "=>"));
            [format!("{name} == {value}"), format!("{name}[..] == {value}")]
                .into_iter()
                .find(resolves)
                .filter(|_| is_value)
        };
        inputs.iter().filter_map(fact).collect()
    }
}
