//! One side's contract, in the names that a probe gives to the inputs and results of both.

use crate::join::number;
use crate::words::{Role, Word, within, words, write};
use mutator_model::Span;
use mutator_scheduler::Parsed;
use mutator_syntax::ast::{
    BinaryOp, ClauseKind, Expr, ExprKind, Member, MemberId, MemberKind, clause_exprs,
};
use mutator_syntax::visit::{Node, walk};
use mutator_types::{Decl, Target};
use std::collections::HashMap;

/// What a probe calls things. They go by position, so the two sides' own names do not matter.
#[derive(Clone)]
pub(crate) struct Names {
    pub type_params: Vec<String>,
    pub params: Vec<String>,
    pub results: Vec<String>,
    /// The object that a constructor made. Any other member keeps its `this`.
    pub receiver: Option<String>,
    pub ending: String,
}

impl Names {
    /// The member's own names with an ending, which keeps them apart from every other name.
    pub fn after(member: &Member, ending: &str) -> Self {
        let ended = |name: &str| format!("{name}{ending}");
        let mut results: Vec<_> = member.results.iter().map(|it| ended(&it.name.text)).collect();
        if member.is_function() && results.is_empty() {
            results.push(ended(&member.name.text));
        }
        Self {
            type_params: member.type_params.iter().map(|it| ended(&it.name.text)).collect(),
            params: member.params.iter().map(|it| ended(&it.name.text)).collect(),
            results,
            receiver: None,
            ending: ending.to_owned(),
        }
    }
}

/// One conjunct of a clause.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub text: String,
    /// Equal for two conditions that differ only in layout and in the names of bound variables.
    pub form: Vec<String>,
}

impl Condition {
    pub fn plain(text: String) -> Self {
        Self { form: vec![text.clone()], text }
    }
}

pub(crate) struct Contract<'p> {
    pub parsed: &'p Parsed,
    pub id: MemberId,
    pub member: &'p Member,
    words: Vec<Word<'p>>,
}

impl<'p> Contract<'p> {
    pub fn of(parsed: &'p Parsed, id: MemberId) -> Self {
        Self {
            parsed,
            id,
            member: parsed.program.member(id),
            words: words(parsed, Decl::Member(id)),
        }
    }

    pub fn exprs(&self, kind: ClauseKind) -> impl Iterator<Item = &'p Expr> + use<'p> {
        clause_exprs(&self.member.clauses, kind)
    }

    pub fn conditions(&self, kind: ClauseKind, names: &Names) -> Vec<Condition> {
        self.exprs(kind).flat_map(conjuncts).map(|expr| self.condition(expr, names)).collect()
    }

    pub fn condition(&self, expr: &Expr, names: &Names) -> Condition {
        let mut spellings = self.spellings(expr.span, names);
        for call in self.own_calls(expr) {
            let blank = |word: &Word| (word.span.start, String::new());
            spellings.extend(within(&self.words, call).iter().map(blank));
            spellings.extend(names.results.first().map(|result| (call.start, result.clone())));
        }
        let (words, mut bound) = (within(&self.words, expr.span), Vec::new());
        let form = words.iter().map(|word| match spellings.get(&word.span.start) {
            Some(spelling) => spelling.clone(),
            None if word.role == Role::Local => format!("${}", number(&mut bound, word.text)),
            None => word.text.to_owned(),
        });
        let form = form.filter(|word| !word.is_empty()).collect();
        Condition { text: write(words, |word| spellings.get(&word.span.start).cloned()), form }
    }

    /// Any part of the member, such as a type.
    pub fn text(&self, span: Span, names: &Names) -> String {
        let spellings = self.spellings(span, names);
        write(within(&self.words, span), |word| spellings.get(&word.span.start).cloned())
    }

    /// The words that change, by where they start.
    fn spellings(&self, span: Span, names: &Names) -> HashMap<usize, String> {
        let Member { type_params, params, results, .. } = self.member;
        let renamed: HashMap<&str, &String> =
            (type_params.iter().map(|it| &it.name).zip(&names.type_params))
                .chain(params.iter().map(|it| &it.name).zip(&names.params))
                .chain(results.iter().map(|it| &it.name).zip(&names.results))
                .map(|(old, new)| (old.text.as_str(), new))
                .collect();
        let (mut spellings, mut before) = (HashMap::new(), "");
        for word in within(&self.words, span) {
            let spelling = match (word.role, &names.receiver) {
                (Role::Local, _) => renamed.get(word.text).map(|new| (*new).clone()),
                (_, Some(receiver)) if word.text == "this" => Some(receiver.clone()),
                (Role::Names(Decl::Member(id)), Some(receiver))
                    if !self.parsed.program.member(id).is_static()
                        && !matches!(before, "." | "`") =>
                {
                    Some(format!("{receiver}.{}", word.text))
                }
                _ => None,
            };
            spellings.extend(spelling.map(|spelling| (word.span.start, spelling)));
            before = word.text;
        }
        spellings
    }

    /// In its own postcondition, a function applied to its own parameters is its result.
    fn own_calls(&self, root: &Expr) -> Vec<Span> {
        let tables = self.parsed.resolution.member(self.id);
        let mut found = Vec::new();
        walk(Node::Expr(root), &mut |node| {
            if let Node::Expr(Expr { kind: ExprKind::Call { callee, args, .. }, id, span }) = node
                && tables.target(*id) == Some(Target::Member(self.id))
            {
                let is_on_this = match &callee.kind {
                    ExprKind::Member { receiver, .. } => receiver.kind == ExprKind::This,
                    _ => true,
                };
                let passed =
                    args.iter().map(|it| tables.target(it.value.id).filter(|_| it.name.is_none()));
                let own = self.member.params.iter().map(|param| Some(Target::Local(param.id)));
                found.extend((is_on_this && passed.eq(own)).then_some(*span));
            }
            true
        });
        found
    }

    /// The parts of the member that its contract is made of, but for calls that mean its result.
    pub fn spans(&self) -> Vec<Span> {
        let Member { params, results, ty, clauses, .. } = self.member;
        let types = params.iter().chain(results).filter_map(|it| it.ty.as_ref()).chain(ty);
        let exprs = clauses.iter().flat_map(|clause| &clause.exprs);
        let words = exprs.flat_map(|expr| {
            let calls = self.own_calls(expr);
            let spans = within(&self.words, expr.span).iter().map(|word| word.span);
            spans.filter(move |span| !calls.iter().any(|call| call.covers(*span)))
        });
        types.map(|ty| ty.span).chain(words).collect()
    }

    /// Whether the postcondition may tell the state before the call from the state after it.
    pub fn has_two_states(&self) -> bool {
        let looks_back = |word: &Word| match word.role {
            Role::Names(Decl::Member(id)) => {
                self.parsed.program.member(id).modifier("twostate").is_some()
            }
            _ => matches!(word.text, "old" | "fresh" | "unchanged" | "allocated"),
        };
        let mut promises =
            self.exprs(ClauseKind::Ensures).flat_map(|it| within(&self.words, it.span));
        self.member.kind == MemberKind::Constructor
            || self.exprs(ClauseKind::Modifies).next().is_some()
            || (self.member.modifier("twostate").is_none() && promises.any(looks_back))
    }

    /// Whether a parameter of a two-state member may be an object that did not exist before.
    pub fn is_new(&self, position: usize) -> bool {
        let before =
            Span::new(self.member.name.span.end, self.member.params[position].name.span.start);
        within(&self.words, before).last().is_some_and(|word| word.text == "new")
    }
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.without_parens().kind {
        ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
            [conjuncts(left), conjuncts(right)].concat()
        }
        _ => vec![expr.without_parens()],
    }
}
