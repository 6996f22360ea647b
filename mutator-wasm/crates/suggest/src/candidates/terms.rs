//! The things that a postcondition can speak of.

use mutator_execution::Runner;
use mutator_syntax::ast::{ClauseKind, CollectionKind, MemberId, MemberKind};
use mutator_types::Ty;

/// Candidates grow with the square of the number of terms.
const MAX_TERMS: usize = 8;

/// A value in the state before or after the call. An array counts as its sequence of elements.
#[derive(Clone, PartialEq)]
pub struct Term {
    pub text: String,
    /// Without `nat` and other subset types.
    pub ty: Ty,
    /// The variable itself, with its type as declared.
    pub name: String,
    pub declared: Ty,
    is_array: bool,
    pub is_old: bool,
    /// The same state before the call.
    pub old: Option<Box<Term>>,
}

impl Term {
    fn new(runner: &Runner, name: &str, declared: &Ty) -> Self {
        let widen = |ty: &Ty| runner.resolution().widen(ty);
        let (text, ty, is_array) = match widen(declared) {
            Ty::Array { dimensions: 1, element, .. } => {
                (format!("{name}[..]"), Ty::seq(widen(&element)), true)
            }
            Ty::Collection(kind, args) => {
                (name.into(), Ty::Collection(kind, args.iter().map(widen).collect()), false)
            }
            other => (name.into(), other, false),
        };
        Self {
            text,
            ty,
            name: name.into(),
            declared: declared.clone(),
            is_array,
            is_old: false,
            old: None,
        }
    }

    fn changing(self) -> Self {
        let old = Self { text: format!("old({})", self.text), is_old: true, ..self.clone() };
        Self { old: Some(Box::new(old)), ..self }
    }

    pub fn kind(&self) -> Option<CollectionKind> {
        if let Ty::Collection(kind, _) = self.ty { Some(kind) } else { None }
    }

    pub fn is_list(&self) -> bool {
        self.kind() == Some(CollectionKind::Seq)
    }

    pub fn is_number(&self) -> bool {
        matches!(self.ty, Ty::Int | Ty::Real)
    }

    /// What `in` finds in it, if it is a finite collection.
    pub fn element(&self) -> Option<&Ty> {
        let is_finite =
            !matches!(self.kind()?, CollectionKind::InfiniteSet | CollectionKind::InfiniteMap);
        self.ty.parts().next().filter(|_| is_finite)
    }

    pub fn length(&self) -> String {
        match (self.is_array, self.is_old && self.name.starts_with("this.")) {
            (true, false) => format!("{}.Length", self.name),
            (true, true) => format!("old({}.Length)", self.name),
            (false, _) => format!("|{}|", self.text),
        }
    }

    pub fn at(&self, index: &str) -> String {
        match (self.is_array, self.is_old) {
            (true, true) => format!("old({}[{index}])", self.name),
            (true, false) => format!("{}[{index}]", self.name),
            (false, _) => format!("{}[{index}]", self.text),
        }
    }
}

pub struct Scope {
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
    /// Names for bound variables that hide nothing: two indices and an element.
    pub index: String,
    pub later_index: String,
    pub item: String,
}

impl Scope {
    pub fn of(runner: &Runner, id: MemberId) -> Self {
        let (program, signature) = (runner.program(), runner.resolution().signature(id));
        let member = program.member(id);
        let frames = member.clauses.iter().filter(|clause| clause.kind == ClauseKind::Modifies);
        let modified: Vec<&str> = frames.flat_map(|clause| program.words(clause.span)).collect();
        let results = runner.result_names(id).into_iter().zip(&signature.results);
        let mut outputs: Vec<Term> =
            results.map(|(name, ty)| Term::new(runner, &name, ty)).collect();
        let mut inputs = Vec::new();
        let is_constructor = member.kind == MemberKind::Constructor;
        let mut add = |term: Term, changes: bool| match (
            changes,
            is_constructor && term.name.starts_with("this."),
        ) {
            (_, true) => outputs.push(term),
            (true, _) => {
                let term = term.changing();
                inputs.extend(term.old.as_deref().cloned());
                outputs.push(term);
            }
            _ => inputs.push(term),
        };
        for (param, ty) in member.params.iter().zip(&signature.params) {
            let (term, changes) =
                (Term::new(runner, &param.name.text, ty), modified.contains(&&*param.name.text));
            fields(runner, &term.name, &term.ty).into_iter().for_each(|field| add(field, changes));
            add(term.clone(), changes && term.is_array);
        }
        if let Some(id) = member.owner.filter(|_| !member.is_static()) {
            let own = fields(runner, "this", &Ty::Named { id, args: Vec::new(), nullable: false });
            own.into_iter().for_each(|field| add(field, !modified.is_empty()));
        }
        inputs.truncate(MAX_TERMS);
        outputs.truncate(MAX_TERMS);
        let mut taken: Vec<String> =
            member.params.iter().chain(&member.results).map(|it| it.name.text.clone()).collect();
        let [index, later_index, item] = [["i", "k", "p"], ["j", "l", "q"], ["x", "e", "v"]]
            .map(|names| unused(names, &mut taken));
        Self { inputs, outputs, index, later_index, item }
    }

    pub fn of_type<'s>(&'s self, ty: &'s Ty) -> impl Iterator<Item = &'s Term> + Clone {
        self.inputs.iter().filter(move |input| input.ty == *ty)
    }

    /// The inputs that can be compared with `term`.
    pub fn alike<'s>(&'s self, term: &'s Term) -> impl Iterator<Item = &'s Term> + Clone {
        self.of_type(&term.ty).filter(|_| !matches!(term.ty, Ty::Arrow { .. } | Ty::Unknown))
    }

    /// `forall i :: 0 <= i < |list| && condition ==> claim`
    pub fn for_each_index(&self, list: &Term, condition: &str, claim: &str) -> String {
        let (index, and) = (&self.index, if condition.is_empty() { "" } else { " && " });
        format!("forall {index} :: 0 <= {index} < {}{and}{condition} ==> {claim}", list.length())
    }
}

/// Each pair of different terms, once.
pub fn pairs<'t>(
    terms: impl Iterator<Item = &'t Term> + Clone,
) -> impl Iterator<Item = (&'t Term, &'t Term)> {
    terms
        .clone()
        .enumerate()
        .flat_map(move |(at, first)| terms.clone().skip(at + 1).map(move |second| (first, second)))
}

fn unused(names: [&str; 3], taken: &mut Vec<String>) -> String {
    let mut options = names
        .map(String::from)
        .into_iter()
        .chain((0..).map(|number| format!("{}{number}", names[0])));
    let name = options.find(|name| !taken.contains(name)).unwrap_or_default();
    taken.push(name.clone());
    name
}

fn fields(runner: &Runner, object: &str, ty: &Ty) -> Vec<Term> {
    let Ty::Named { id, nullable: false, .. } = ty else { return Vec::new() };
    let field = |id: &MemberId| {
        let member = runner.program().member(*id);
        let is_stored =
            matches!(member.kind, MemberKind::Field | MemberKind::Const) && member.body.is_none();
        let ty = runner
            .resolution()
            .signature(*id)
            .results
            .first()
            .filter(|_| is_stored && !member.is_static())?;
        Some(Term::new(runner, &format!("{object}.{}", member.name.text), ty))
    };
    runner.program().type_decl(*id).members.iter().filter_map(field).collect()
}
