//! A lemma that takes a member's parameters and precondition.

use crate::TIME_LIMIT_SECONDS;
use mutator_batch::{Obligation, ProbeMember};
use mutator_model::Span;
use mutator_syntax::Program;
use mutator_syntax::ast::{Clause, ClauseKind, ExprKind, MemberId, MemberKind, Var, clause_exprs};

const NAME: &str = "TriageProbe";

pub(crate) struct Lemma<'p> {
    program: &'p Program,
    beside: MemberId,
    pub params: Vec<String>,
    pub requires: Vec<String>,
    pub ensures: Vec<String>,
    pub steps: Vec<String>,
    /// The names and contracts of facts that the steps may call.
    pub helpers: Vec<(&'static str, &'static str)>,
    /// Whether the steps call the member, so that a method needs a method with its frame.
    pub calls_member: bool,
    /// What the steps change, which makes it a method.
    pub modifies: Vec<String>,
}

/// The type of a parameter or result, as it is written.
pub(crate) fn type_text<'p>(program: &'p Program, var: &Var) -> &'p str {
    var.ty.as_ref().map_or("", |ty| program.text(ty.span))
}

impl<'p> Lemma<'p> {
    pub fn under_precondition(program: &'p Program, beside: MemberId) -> Self {
        let member = program.member(beside);
        let param = |var: &Var| {
            // Without its `new`, a parameter of a two-state lemma could never be fresh.
            let before = program.words(Span::new(member.name.span.end, var.name.span.start)).last();
            let new = if before == Some("new") { "new " } else { "" };
            format!("{new}{}: {}", var.name.text, type_text(program, var))
        };
        let requires = clause_exprs(&member.clauses, ClauseKind::Requires);
        Self {
            program,
            beside,
            params: member.params.iter().map(param).collect(),
            requires: requires.map(|expr| program.text(expr.span).to_owned()).collect(),
            ensures: Vec::new(),
            steps: Vec::new(),
            helpers: Vec::new(),
            calls_member: false,
            modifies: Vec::new(),
        }
    }

    pub fn probe(self) -> Obligation {
        let member = self.program.member(self.beside);
        let in_type = if member.owner.is_some() { "static " } else { "" };
        let has_this = !member.is_static() && member.kind != MemberKind::Constructor;
        let type_params: Vec<_> =
            member.type_params.iter().map(|it| self.program.text(it.span)).collect();
        let is_method = self.calls_member
            && matches!(member.kind, MemberKind::Method | MemberKind::Constructor);
        let keyword = match member.modifier("twostate") {
            _ if is_method && member.ghost => "ghost method",
            _ if is_method || !self.modifies.is_empty() => "method",
            Some(_) => "twostate lemma {:induction false}",
            None => "lemma {:induction false}",
        };
        let mut text = format!(
            "{}{keyword} {{:timeLimit {TIME_LIMIT_SECONDS}}} {NAME}{}({})\n",
            if has_this { "" } else { in_type },
            angled(&type_params),
            self.params.join(", "),
        );
        text.extend(self.requires.iter().map(|clause| format!("  requires {clause}\n")));
        text.extend(self.ensures.iter().map(|clause| format!("  ensures {clause}\n")));
        text.extend(self.modifies.iter().map(|frame| format!("  modifies {frame}\n")));
        let is_shared = |clause: &&Clause| match clause.kind {
            ClauseKind::Modifies => true,
            kind => {
                kind == ClauseKind::Decreases
                    && clause.exprs.iter().any(|it| it.kind == ExprKind::Wildcard)
            }
        };
        let shared = member.clauses.iter().filter(|_| is_method).filter(is_shared);
        text.extend(shared.map(|clause| format!("  {}\n", self.program.text(clause.span))));
        text += "{\n";
        text.extend(self.steps.iter().map(|step| format!("  {step}\n")));
        text += "}";
        let helper = |(name, contract): (&str, &str)| ProbeMember {
            name: name.into(),
            text: format!("{in_type}lemma {{:verify false}} {name}{contract} {{ }}"),
            is_target: false,
        };
        let mut members = vec![ProbeMember { name: NAME.into(), text, is_target: true }];
        members.extend(self.helpers.into_iter().map(helper));
        Obligation::Probe { beside: self.beside, members }
    }
}

/// `<A, B>`, or nothing for none.
pub(crate) fn angled(names: &[&str]) -> String {
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}
