//! What a member's code and contract say, as terms. None of it is trusted: it only suggests
//! claims, and runs and Dafny decide which of them hold.

mod loops;
mod paths;
mod walk;

pub use loops::{Counter, Loop};
pub use paths::{End, Path, decision};

use crate::term::{Op, Substitution, Term, distinct};
use crate::vocabulary::Vocabulary;
use mutator_execution::Runner;
use mutator_syntax::ast::{ClauseKind, Expr, Member, MemberId, StmtKind, clause_exprs};
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::{Target, Ty};

pub struct Code<'r> {
    pub runner: &'r Runner<'r>,
    pub id: MemberId,
    pub member: &'r Member,
    pub vocabulary: Vocabulary,
    /// The ways through the whole body. A variable that a loop changes stands for its last value.
    pub paths: Vec<Path>,
    /// In the order of [`mutator_execution::loops`].
    pub loops: Vec<Loop>,
}

impl<'r> Code<'r> {
    pub fn read(runner: &'r Runner<'r>, id: MemberId) -> Self {
        let (member, vocabulary) = (runner.program().member(id), Vocabulary::of(runner, id));
        let mut code =
            Self { runner, id, member, vocabulary, paths: Vec::new(), loops: Vec::new() };
        (code.paths, code.loops) = walk::of_member(&code);
        code
    }

    /// `this.count` is `count`, unless a variable hides the field.
    pub fn term(&self, expr: &Expr) -> Term {
        let term = Term::read(self.runner.program(), expr);
        let bare = |part: &&Term| match (&part.op, part.args.first().and_then(Term::as_name)) {
            (Op::Field(name), Some("this")) if !self.vocabulary.taken.contains(name) => {
                Some(((*part).clone(), Term::name(name)))
            }
            _ => None,
        };
        term.substitute(&term.parts().iter().filter_map(bare).collect::<Vec<_>>())
    }

    pub fn clauses(&self, kind: ClauseKind) -> Vec<Term> {
        clause_exprs(&self.member.clauses, kind).flat_map(|it| self.term(it).conjuncts()).collect()
    }

    pub fn assertions(&self) -> Vec<Term> {
        let mut found = Vec::new();
        walk_member(self.member, |node| {
            if let Node::Stmt(stmt) = node
                && let StmtKind::Assert { condition, .. } = &stmt.kind
            {
                found.extend(self.term(condition).conjuncts());
            }
            matches!(node, Node::Stmt(_))
        });
        found
    }

    /// The body of the function that `call` calls, if that is not recursive.
    pub fn unfolded(&self, call: &Term) -> Option<Term> {
        let Op::Call(name) = &call.op else { return None };
        let Target::Member(id) =
            self.runner.resolution().lookup(self.member.module, self.member.owner, name)?
        else {
            return None;
        };
        let function = self.runner.program().member(id);
        let body = Term::read(self.runner.program(), function.expr()?);
        let params = function.params.iter().map(|it| Term::name(&it.name.text));
        let arguments: Substitution = params.zip(call.args.iter().cloned()).collect();
        body.parts().iter().all(|part| part.op != call.op).then(|| body.substitute(&arguments))
    }

    pub fn results(&self) -> Vec<Term> {
        self.member.results.iter().map(|it| Term::name(&it.name.text)).collect()
    }

    /// The variables whose last value becomes a result, each with that result.
    pub fn aliases(&self) -> Substitution {
        let alias = |result: &Term, value: &Term| match &value.op {
            Op::Call(name) => self
                .fields(result, name)
                .into_iter()
                .zip(&value.args)
                .map(|(field, arg)| (arg.clone(), field))
                .collect(),
            Op::Binary(_) => match (&value.args[0], value.offset_from(&value.args[0])) {
                (variable, Some(offset)) => vec![(variable.clone(), result.plus(-offset))],
                _ => Vec::new(),
            },
            _ => vec![(value.clone(), result.clone())],
        };
        let values = self.paths.iter().flat_map(|path| &path.values);
        let outputs = values.filter(|(place, _)| self.is_output(place));
        let found = outputs.flat_map(|(result, value)| alias(result, value));
        distinct(found.filter(|(variable, _)| self.is_local(variable)))
    }

    /// `value.field` for each field of the constructor with this name, if `value` is a result.
    fn fields(&self, value: &Term, constructor: &str) -> Vec<Term> {
        let output = self.vocabulary.outputs.iter().find(|it| Some(&*it.name) == value.as_name());
        let Some(Ty::Named { id, .. }) = output.map(|it| &it.ty) else { return Vec::new() };
        let found = self.runner.resolution().find_constructor(*id, constructor);
        let fields = found.iter().flat_map(|it| &it.declaration(self.runner.program()).fields);
        fields.map(|field| value.field(&field.name.text)).collect()
    }

    pub fn is_output(&self, place: &Term) -> bool {
        let text = place.to_string();
        self.vocabulary.outputs.iter().any(|output| output.name == text)
    }

    /// A variable that is declared in the body.
    pub fn is_local(&self, term: &Term) -> bool {
        let mut signature = self.member.params.iter().chain(&self.member.results);
        term.as_name().is_some_and(|name| {
            self.vocabulary.taken.iter().any(|it| it == name)
                && signature.all(|it| it.name.text != name)
        })
    }

    /// Whether a postcondition can say it.
    pub fn is_public(&self, term: &Term) -> bool {
        !term.parts().iter().any(|part| self.is_local(part) && term.mentions(part))
    }

    pub fn is_array(&self, term: &Term) -> bool {
        self.vocabulary.arrays.contains(&term.to_string())
    }

    pub fn length(&self, list: &Term) -> Term {
        if self.is_array(list) { list.field("Length") } else { list.size() }
    }

    /// An array as the sequence of its elements.
    pub fn elements(&self, list: &Term) -> Term {
        if self.is_array(list) { list.slice(None, None) } else { list.clone() }
    }

    /// With `old` around each read of something that the member may change.
    pub fn aged(&self, term: &Term) -> Term {
        self.aged_where(term, &|place| {
            let text = place.to_string();
            self.vocabulary.outputs.iter().any(|it| it.old.is_some() && it.name == text)
        })
    }

    /// Also around the arrays that it only reads, since one of them may be the one that it changes.
    pub fn aged_with_aliases(&self, term: &Term) -> Term {
        let changes_array =
            self.vocabulary.outputs.iter().any(|it| it.old.is_some() && it.is_array);
        let is_given = |place: &Term| {
            self.member.params.iter().any(|it| place.as_name() == Some(&it.name.text))
        };
        self.aged_where(&self.aged(term), &|place| {
            changes_array && self.is_array(place) && is_given(place)
        })
    }

    /// Without an `old` that has no effect, of which Dafny warns.
    pub fn without_idle_old(&self, term: &Term) -> Term {
        let is_fixed = |part: &&Term| match &part.op {
            Op::Name(name) => self.vocabulary.taken.contains(name),
            Op::Field(name) => name.starts_with("Length"),
            op => matches!(op, Op::Int(_) | Op::Binary(_) | Op::Size),
        };
        match term.is_old() && term.args[0].parts().iter().all(is_fixed) {
            true => term.args[0].clone(),
            false => term.with_args(|arg| self.without_idle_old(arg)),
        }
    }

    fn aged_where(&self, term: &Term, changes: &dyn Fn(&Term) -> bool) -> Term {
        let is_read = match &term.op {
            _ if term.is_old() => return term.clone(),
            Op::Field(name) if name.starts_with("Length") => return term.clone(),
            Op::Name(_)
                if self.is_array(term) && self.vocabulary.taken.contains(&term.to_string()) =>
            {
                false
            }
            Op::Name(_) | Op::Field(_) => changes(term),
            Op::Index | Op::Slice { .. } => changes(&term.args[0]),
            Op::Call(_) => term.args.iter().any(|arg| self.is_array(arg) && changes(arg)),
            _ => false,
        };
        if is_read { term.old() } else { term.with_args(|arg| self.aged_where(arg, changes)) }
    }

    /// The tests of its branches and loops, each in terms of the state at the start of its block.
    pub fn tests(&self) -> Vec<Term> {
        let paths = self.loops.iter().flat_map(|it| &it.paths).chain(&self.paths);
        let guards = self.loops.iter().flat_map(|it| it.guard.clone());
        distinct(paths.flat_map(|it| &it.tests).flat_map(|it| it.0.conjuncts()).chain(guards))
    }

    /// The parameters, with their types.
    pub fn parameters(&self) -> Vec<(Term, Ty)> {
        let given = self.vocabulary.inputs.iter().filter(|it| !it.is_old);
        given.map(|it| (Term::name(&it.name), it.ty.clone())).collect()
    }

    /// A bound variable for an index.
    pub fn index(&self) -> Term {
        Term::name(&self.vocabulary.index)
    }

    /// `forall k :: low <= k < high ==> claim`, where the claim speaks of [`Self::index`].
    pub fn for_all(&self, low: &Term, high: &Term, claim: &Term) -> Term {
        let body = self.index().within(low, high).implies(claim);
        Term::quantified(mutator_syntax::ast::Quantifier::Forall, &self.vocabulary.index, body)
            .simplified()
    }
}
