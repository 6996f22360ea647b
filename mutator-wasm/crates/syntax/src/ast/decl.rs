//! Modules, types and members. The program holds them in flat lists, in text order.

use super::{Attribute, Block, Clause, Expr, Name, Span, Type, TypeParam, Var};

/// An index into [`crate::Program::modules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub usize);

/// An index into [`crate::Program::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub usize);

/// An index into [`crate::Program::members`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MemberId(pub usize);

impl ModuleId {
    /// The unnamed module around the whole file.
    pub const ROOT: Self = Self(0);
}

/// `module A.B { }` gives a module `B` inside a module `A`, made up if it is not declared.
#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    pub name: Name,
    pub parent: Option<ModuleId>,
    pub is_abstract: bool,
    pub attributes: Vec<Attribute>,
    /// The path after `refines` or `replaces`.
    pub refines: Option<Vec<Name>>,
    pub imports: Vec<Import>,
    pub exports: Vec<Export>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// The alias, or else the last name of the path.
    pub name: Name,
    pub path: Vec<Name>,
    pub opened: bool,
    /// `import A : B`
    pub is_abstract: bool,
    /// The export sets after a backtick. With none, it is the default one.
    pub export_sets: Vec<Name>,
    pub span: Span,
}

/// An export set: what importers of a module may see.
#[derive(Clone, Debug, PartialEq)]
pub struct Export {
    /// The default set has no name, or that of its module.
    pub name: Option<Name>,
    pub extends: Vec<Name>,
    /// Each entry is `*`, a name, or a type's name and its member's, joined by a dot.
    pub provides: Vec<String>,
    pub reveals: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Include {
    pub path: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDecl {
    pub name: Name,
    pub module: ModuleId,
    pub kind: TypeDeclKind,
    pub attributes: Vec<Attribute>,
    pub type_params: Vec<TypeParam>,
    pub extends: Vec<Type>,
    pub members: Vec<MemberId>,
    pub node_count: usize,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeDeclKind {
    Class,
    Trait,
    Datatype {
        coinductive: bool,
        constructors: Vec<DatatypeConstructor>,
    },
    /// `base` is absent in `newtype T = x | P`.
    Newtype {
        base: Option<Type>,
        constraint: Option<Constraint>,
    },
    /// A synonym, or with a constraint a subset type.
    Synonym {
        base: Option<Type>,
        constraint: Option<Constraint>,
    },
    /// `type T`
    Abstract,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DatatypeConstructor {
    pub name: Name,
    pub ghost: bool,
    pub fields: Vec<Var>,
    pub span: Span,
}

/// `x: T | condition witness w`. The variable carries no type: that is the declaration's base.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub var: Var,
    pub condition: Expr,
    pub witness: Option<Expr>,
}

/// A method, function, constant or field, at the top of a module or inside a type.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// An unnamed constructor is `_ctor`, with an empty span where its name would stand.
    pub name: Name,
    /// With its modules and type, such as `Shapes.Counter.Add`.
    pub qualified_name: String,
    pub module: ModuleId,
    pub owner: Option<TypeId>,
    pub kind: MemberKind,
    /// The keyword that says what it is, such as the `predicate` of `least predicate`.
    pub keyword: Name,
    /// Every word before the name except `keyword`: `ghost`, `static`, `opaque`, `least`,
    /// `twostate`, the `method` of Dafny 3's `function method`, and so on.
    pub modifiers: Vec<Name>,
    /// Marked `ghost`, or ghost by its kind: lemmas and extreme or two-state functions.
    pub ghost: bool,
    pub attributes: Vec<Attribute>,
    pub type_params: Vec<TypeParam>,
    pub params: Vec<Var>,
    /// Out-parameters, what an iterator yields, or a function's named result.
    pub results: Vec<Var>,
    /// The type of a function, constant or field. A predicate may have none.
    pub ty: Option<Type>,
    /// The end of the parameters, results and type: clauses start after it.
    pub signature_end: usize,
    pub clauses: Vec<Clause>,
    pub body: Option<Body>,
    pub node_count: usize,
    /// With attributes and modifiers. Fields declared together share one span.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MemberKind {
    Method,
    Lemma,
    Constructor,
    Iterator,
    Function,
    Predicate,
    Const,
    Field,
    /// A declaration that could not be read. Only its name, keyword and span are known.
    Unreadable {
        reason: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    Block(Block),
    /// A function's body, whose `span` includes the braces, or a constant's initialiser, whose
    /// `span` starts at `:=`.
    Expr {
        expr: Expr,
        span: Span,
        by_method: Option<Block>,
    },
}

impl Body {
    pub fn span(&self) -> Span {
        match self {
            Self::Block(block) => block.span,
            Self::Expr { span, .. } => *span,
        }
    }
}

impl Member {
    pub fn is_function(&self) -> bool {
        matches!(self.kind, MemberKind::Function | MemberKind::Predicate)
    }

    /// Whether callers see its contract only, and never its body.
    pub fn is_method_like(&self) -> bool {
        use MemberKind::{Constructor, Iterator, Lemma, Method};
        matches!(self.kind, Method | Lemma | Constructor | Iterator)
    }

    pub fn modifier(&self, word: &str) -> Option<&Name> {
        self.modifiers.iter().find(|modifier| modifier.text == word)
    }

    /// Whether it runs without a `this`.
    pub fn is_static(&self) -> bool {
        self.owner.is_none() || self.modifier("static").is_some()
    }

    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub fn block(&self) -> Option<&Block> {
        match &self.body {
            Some(Body::Block(block)) => Some(block),
            _ => None,
        }
    }

    /// The body of a function, or the initialiser of a constant.
    pub fn expr(&self) -> Option<&Expr> {
        match &self.body {
            Some(Body::Expr { expr, .. }) => Some(expr),
            _ => None,
        }
    }
}
