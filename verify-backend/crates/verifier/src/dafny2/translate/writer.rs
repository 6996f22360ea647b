//! Copies the tree token by token. The other modules step in where Dafny 2.3 differs.

use super::gaps::Omissions;
use super::helpers::Helper;
use super::output::Output;
use super::{FunctionSyntax, Problem};
use mutator_syntax::Program;
use mutator_syntax::ast::{Block, Expr, ModuleId, Name, NodeId, Span, TypeId};
use mutator_syntax::visit::Node;
use mutator_types::{Resolution, Tables, Target};
use std::collections::{BTreeSet, HashMap};

pub struct Writer<'a> {
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub syntax: FunctionSyntax,
    pub omissions: &'a Omissions,
    pub out: Output,
    pub errors: Vec<Problem>,
    pub gaps: Vec<Problem>,
    /// Of the member or type being written.
    pub scope: Scope<'a>,
    /// What each module needs declared at its end.
    pub helpers: HashMap<ModuleId, BTreeSet<Helper>>,
    /// Starts every name that we make up, and none of the program's.
    pub prefix: String,
}

pub struct Scope<'a> {
    pub module: ModuleId,
    pub tables: Option<&'a Tables>,
    pub loops: Vec<Loop<'a>>,
    /// The indices of `for` loops, which become ordinary variables here.
    pub immutable: Vec<NodeId>,
    /// The function that fills each array which the current statement allocates.
    pub fillers: HashMap<NodeId, String>,
    pub in_print: bool,
    pub first_result: Option<&'a Name>,
    /// The parameter that stands for `this`.
    pub receiver: Option<String>,
    names: usize,
}

pub struct Loop<'a> {
    pub labels: &'a [Name],
    /// The label on its body, if any `continue` may need one.
    pub body_label: Option<String>,
}

impl<'a> Scope<'a> {
    pub fn new(module: ModuleId, tables: Option<&'a Tables>) -> Self {
        Self {
            module,
            tables,
            loops: Vec::new(),
            immutable: Vec::new(),
            fillers: HashMap::new(),
            in_print: false,
            first_result: None,
            receiver: None,
            names: 0,
        }
    }
}

impl<'a> Writer<'a> {
    pub fn new(
        program: &'a Program,
        resolution: &'a Resolution,
        syntax: FunctionSyntax,
        omissions: &'a Omissions,
    ) -> Self {
        let taken = |prefix: &String| program.files[0].text.contains(prefix);
        let prefix = (0..).map(|number| format!("old{number}'")).find(|prefix| !taken(prefix));
        Self {
            program,
            resolution,
            syntax,
            omissions,
            out: Output::default(),
            errors: Vec::new(),
            gaps: Vec::new(),
            scope: Scope::new(ModuleId::ROOT, None),
            helpers: HashMap::new(),
            prefix: prefix.unwrap_or_default(),
        }
    }

    pub fn own_name(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    /// Whether the type's simple name means that type here.
    pub fn is_in_sight(&self, id: TypeId) -> bool {
        let name = &self.program.type_decl(id).name.text;
        self.resolution.lookup(self.scope.module, None, name) == Some(Target::Type(id))
    }

    /// Unique in the member.
    pub fn fresh(&mut self, purpose: &str) -> String {
        self.scope.names += 1;
        self.own_name(&format!("{purpose}{}", self.scope.names))
    }

    pub fn put(&mut self, origin: usize, text: impl AsRef<str>) {
        self.out.invent(text.as_ref(), origin);
    }

    pub fn gap(&mut self, offset: usize, construct: &str) {
        self.gaps.push(Problem::new(offset, format!("Dafny 2.3 has no {construct}")));
    }

    pub fn node(&mut self, node: Node<'a>) {
        let rewritten = match node {
            Node::Stmt(stmt) => self.statement(stmt),
            Node::Expr(expr) => self.moved_use(expr) || self.expression(expr),
            Node::Clause(_) => false,
        };
        if !rewritten {
            self.part(node, node.span());
        }
    }

    /// The part of a node that lies in a span.
    pub fn part(&mut self, node: Node<'a>, span: Span) {
        self.around(span, node.children());
    }

    /// The tokens of a span, and those of the nodes that lie in it.
    pub fn around(&mut self, span: Span, nodes: impl IntoIterator<Item = Node<'a>>) {
        let mut done = span.start;
        for node in nodes {
            if Span::new(done, span.end).covers(node.span()) {
                self.tokens(Span::new(done, node.span().start));
                self.node(node);
                done = node.span().end;
            }
        }
        self.tokens(Span::new(done, span.end));
    }

    pub fn expr(&mut self, expr: &'a Expr) {
        self.node(Node::Expr(expr));
    }

    /// `before (expr) after`
    pub fn enclose(&mut self, before: impl AsRef<str>, expr: &'a Expr, after: impl AsRef<str>) {
        self.put(expr.span.start, format!("{}(", before.as_ref()));
        self.expr(expr);
        self.put(expr.span.start, format!("){}", after.as_ref()));
    }

    pub fn block(&mut self, block: &'a Block) {
        self.around(block.span, block.stmts.iter().map(Node::Stmt));
    }

    /// An assertion that fails with Dafny 4's message for the check that it stands for.
    pub fn check(&mut self, origin: usize, condition: &str, message: &str) {
        self.put(origin, format!("assert {{:error \"{message}\"}} {condition};"));
    }
}
