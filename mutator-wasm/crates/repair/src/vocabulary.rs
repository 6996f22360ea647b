//! The things that a clause can speak of.

use crate::term::Term;
use mutator_execution::Runner;
use mutator_syntax::ast::{ClauseKind, CollectionKind, MemberId, MemberKind, Stmt, StmtKind, Var};
use mutator_syntax::visit::{Node, walk_member};
use mutator_types::Ty;

/// Candidates grow with the square of the number of quantities.
const MAX_QUANTITIES: usize = 8;

/// A value in the state before or after the call. An array counts as its sequence of elements.
#[derive(Clone, PartialEq)]
pub struct Quantity {
    pub text: String,
    /// Without `nat` and other subset types.
    pub ty: Ty,
    /// The variable itself, with its type as declared.
    pub name: String,
    pub declared: Ty,
    pub is_array: bool,
    is_field: bool,
    pub is_old: bool,
    /// The same state before the call.
    pub old: Option<Box<Quantity>>,
}

impl Quantity {
    pub fn new(runner: &Runner, name: &str, declared: &Ty) -> Self {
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
            is_field: false,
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
        match (self.is_array, self.is_old && self.is_field) {
            (true, false) => format!("{}.Length", self.name),
            (true, true) => format!("old({}.Length)", self.name),
            (false, _) => format!("|{}|", self.text),
        }
    }

    /// Its value if it is a whole number, or its length if it has one.
    pub fn number(&self) -> Option<Term> {
        match self.element() {
            Some(_) => Term::parse(&self.length()),
            None => Term::parse(&self.text).filter(|_| self.ty == Ty::Int),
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

#[derive(Clone)]
pub struct Vocabulary {
    pub inputs: Vec<Quantity>,
    pub outputs: Vec<Quantity>,
    /// The names of the parameters, results and locals.
    pub taken: Vec<String>,
    /// The variables and fields that are arrays.
    pub arrays: Vec<String>,
    /// Names for bound variables that hide nothing: two indices and an element.
    pub index: String,
    pub later_index: String,
    pub item: String,
}

impl Vocabulary {
    pub fn of(runner: &Runner, id: MemberId) -> Self {
        let (program, signature) = (runner.program(), runner.resolution().signature(id));
        let member = program.member(id);
        let frames = member.clauses.iter().filter(|clause| clause.kind == ClauseKind::Modifies);
        let modified: Vec<&str> = frames.flat_map(|clause| program.words(clause.span)).collect();
        let results = runner.result_names(id).into_iter().zip(&signature.results);
        let mut outputs: Vec<Quantity> =
            results.map(|(name, ty)| Quantity::new(runner, &name, ty)).collect();
        let mut inputs = Vec::new();
        let (taken, mut arrays) = variables(runner, id);
        let mut add = |quantity: Quantity, changes: bool, is_new: bool| {
            arrays.extend(quantity.is_array.then(|| quantity.name.clone()));
            if is_new {
                outputs.push(quantity);
            } else if changes {
                let quantity = quantity.changing();
                inputs.extend(quantity.old.as_deref().cloned());
                outputs.push(quantity);
            } else {
                inputs.push(quantity);
            }
        };
        for (param, ty) in member.params.iter().zip(&signature.params) {
            let quantity = Quantity::new(runner, &param.name.text, ty);
            let changes = modified.contains(&&*param.name.text);
            let parts = fields(runner, &quantity.ty, |name| format!("{}.{name}", quantity.name));
            parts.into_iter().for_each(|field| add(field, changes, false));
            add(quantity.clone(), changes && quantity.is_array, false);
        }
        if let Some(id) = member.owner.filter(|_| !member.is_static()) {
            let is_hidden = |name: &str| taken.iter().any(|it| it == name);
            let own =
                fields(runner, &Ty::Named { id, args: Vec::new(), nullable: false }, |name| {
                    if is_hidden(name) { format!("this.{name}") } else { name.into() }
                });
            let is_new = member.kind == MemberKind::Constructor;
            own.into_iter().for_each(|field| add(field, !modified.is_empty(), is_new));
        }
        for (name, ty) in runner.result_names(id).iter().zip(&signature.results) {
            if runner.resolution().is_reference(ty) {
                outputs.extend(fields(runner, ty, |field| format!("{name}.{field}")));
            }
        }
        inputs.truncate(MAX_QUANTITIES);
        outputs.truncate(MAX_QUANTITIES);
        let mut used = taken.clone();
        used.extend(inputs.iter().chain(&outputs).map(|it| it.name.clone()));
        let [index, later_index, item] = [["k", "j", "p"], ["l", "j", "q"], ["x", "e", "v"]]
            .map(|names| unused(names, &mut used));
        Self { inputs, outputs, taken, arrays, index, later_index, item }
    }

    pub fn of_type<'s>(&'s self, ty: &'s Ty) -> impl Iterator<Item = &'s Quantity> + Clone {
        self.inputs.iter().filter(move |input| input.ty == *ty)
    }

    /// The inputs that can be compared with `quantity`.
    pub fn alike<'s>(
        &'s self,
        quantity: &'s Quantity,
    ) -> impl Iterator<Item = &'s Quantity> + Clone {
        self.of_type(&quantity.ty)
            .filter(|_| !matches!(quantity.ty, Ty::Arrow { .. } | Ty::Unknown))
    }

    /// `forall i :: 0 <= i < |list| && condition ==> claim`
    pub fn for_each_index(&self, list: &Quantity, condition: &str, claim: &str) -> String {
        let (index, and) = (&self.index, if condition.is_empty() { "" } else { " && " });
        format!("forall {index} :: 0 <= {index} < {}{and}{condition} ==> {claim}", list.length())
    }
}

/// Adding one element to a collection, or taking it away.
pub fn changes_by(kind: CollectionKind, item: &str) -> Vec<String> {
    match kind {
        CollectionKind::Seq => vec![format!(" + [{item}]")],
        CollectionKind::Set => vec![format!(" + {{{item}}}"), format!(" - {{{item}}}")],
        CollectionKind::Multiset => {
            vec![format!(" + multiset{{{item}}}"), format!(" - multiset{{{item}}}")]
        }
        CollectionKind::Map => vec![format!(" - {{{item}}}")],
        CollectionKind::InfiniteSet | CollectionKind::InfiniteMap => Vec::new(),
    }
}

/// Each pair of different quantities, once.
pub fn pairs<'t>(
    quantities: impl Iterator<Item = &'t Quantity> + Clone,
) -> impl Iterator<Item = (&'t Quantity, &'t Quantity)> {
    quantities.clone().enumerate().flat_map(move |(at, first)| {
        quantities.clone().skip(at + 1).map(move |second| (first, second))
    })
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

/// The names of all the member's variables, and of those that are arrays.
fn variables(runner: &Runner, id: MemberId) -> (Vec<String>, Vec<String>) {
    let (member, resolution) = (runner.program().member(id), runner.resolution());
    let mut found: Vec<&Var> = member.params.iter().chain(&member.results).collect();
    walk_member(member, |node| {
        match node {
            Node::Stmt(Stmt { kind: StmtKind::VarDecl { vars, .. }, .. }) => found.extend(vars),
            Node::Stmt(Stmt { kind: StmtKind::For(each), .. }) => found.push(&each.var),
            _ => {}
        }
        matches!(node, Node::Stmt(_))
    });
    let is_array =
        |var: &&&Var| matches!(resolution.base(resolution.member(id).ty(var.id)), Ty::Array { .. });
    let name = |var: &&Var| var.name.text.clone();
    (found.iter().map(name).collect(), found.iter().filter(is_array).map(name).collect())
}

fn fields(runner: &Runner, ty: &Ty, name: impl Fn(&str) -> String) -> Vec<Quantity> {
    let Ty::Named { id, nullable: false, .. } = ty else { return Vec::new() };
    let field = |id: &MemberId| {
        let member = runner.program().member(*id);
        let is_stored =
            matches!(member.kind, MemberKind::Field | MemberKind::Const) && member.body.is_none();
        let results = &runner.resolution().signature(*id).results;
        let ty = results.first().filter(|_| is_stored && !member.is_static())?;
        Some(Quantity { is_field: true, ..Quantity::new(runner, &name(&member.name.text), ty) })
    };
    runner.program().type_decl(*id).members.iter().filter_map(field).collect()
}
