//! Questions about preconditions and single clauses.

use crate::Questions;
use crate::lemma::Lemma;
use crate::terms;
use mutator_batch::Obligation;
use mutator_model::Edit;
use mutator_syntax::ast::*;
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
        lemma.steps = terms::on_entry(self, id);
        (can_fail && member.kind != MemberKind::Iterator).then(|| lemma.probe())
    }

    /// Proved when the member verifies with `ensures false`. If it assumes nothing, that shows what
    /// [`Self::vacuity`] does, with the help of the member's own proof.
    pub fn vacuity_by_own_proof(self, id: MemberId) -> Option<Obligation> {
        let member = self.program.member(id);
        let is_extreme = ["least", "greatest"].iter().any(|word| member.modifier(word).is_some());
        let is_plain = !is_extreme
            && self.layout.is_checkable(id)
            && self.program.unproved_in(id).is_empty()
            && self.resolution.refined(id).is_none();
        let body = member.block().filter(|_| is_plain)?;
        self.with_edits(vec![
            Edit::insert(body.span.start, "\n ensures false\n"),
            Edit::insert(body.span.start + 1, terms::on_entry(self, id).concat()),
        ])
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
}
