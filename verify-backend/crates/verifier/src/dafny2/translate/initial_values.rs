//! Dafny 4's rule for definite assignment, under Dafny 2.3's `/definiteAssignment:2`.
//!
//! Both want variables and out-parameters assigned. Dafny 2.3 wants the same of fields and array
//! elements, and does not count `x := *`. Where a type has a default value, Dafny 4 lets all three
//! hold any value of it, so here they are assigned any.

use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_syntax::visit::Node;
use mutator_types::{Decl, Target, Ty, TypeParamId, bind_params};

/// How many declarations one question may look into. It keeps recursive types quick.
const FUEL: usize = 200;

impl<'a> Writer<'a> {
    /// Declares an arbitrary function for each array that the statement leaves unfilled.
    pub fn declare_fillers(&mut self, stmt: &'a Stmt) {
        for child in Node::Stmt(stmt).children() {
            let Node::Expr(Expr {
                id,
                span,
                kind: ExprKind::NewArray { element, lengths, init: None },
            }) = child
            else {
                continue;
            };
            let Some(Ty::Array { element: resolved, .. }) =
                self.scope.tables.map(|tables| tables.ty(*id))
            else {
                continue;
            };
            if self.has_default(resolved) {
                let (filler, indices) =
                    (self.fresh("filler"), vec!["int"; lengths.len()].join(", "));
                self.put(span.start, format!("var {filler}: ({indices}) -> ("));
                match (element, self.type_text(resolved)) {
                    (Some(element), _) => self.tokens(element.span),
                    (None, Some(text)) => self.put(span.start, text),
                    (None, None) => self.gap(span.start, "`new` without this element type"),
                }
                self.put(span.start, ") :| assume true;");
                self.scope.fillers.insert(*id, filler);
            }
        }
    }

    fn type_text(&self, ty: &Ty) -> Option<String> {
        Some(match ty {
            Ty::Bool => "bool".into(),
            Ty::Int => "int".into(),
            Ty::Nat => "nat".into(),
            Ty::Real => "real".into(),
            Ty::Char => "char".into(),
            Ty::BitVector(width) => format!("bv{width}"),
            Ty::Collection(CollectionKind::Seq, parts) => {
                format!("seq<{}>", self.type_text(parts.first()?)?)
            }
            Ty::Param(param) => self.name(&self.type_param(*param)?.name).into_owned(),
            _ => return None,
        })
    }

    fn type_param(&self, param: TypeParamId) -> Option<&'a TypeParam> {
        match param.owner {
            Decl::Type(id) => self.program.type_decl(id).type_params.get(param.index),
            Decl::Member(id) => self.program.member(id).type_params.get(param.index),
        }
    }

    /// Whether it was written here.
    pub fn filled_array(&mut self, array: &'a Expr) -> bool {
        let Some(filler) = self.scope.fillers.remove(&array.id) else { return false };
        self.part(Node::Expr(array), array.span);
        self.put(array.span.start, format!("({filler})"));
        true
    }

    pub fn count_havoc_as_assignment(&mut self, stmt: &'a Stmt) {
        let local = |target: &'a Expr| match (&target.kind, self.target(target.id)) {
            (ExprKind::Name { name, .. }, Some(Target::Local(_))) => Some((name, target.id)),
            _ => None,
        };
        let (variables, assignment): (Vec<_>, _) = match &stmt.kind {
            StmtKind::VarDecl { vars, init: Some(init), .. } => {
                (vars.iter().map(|var| Some((&var.name, var.id))).collect(), init)
            }
            StmtKind::Assign { targets, assignment } => {
                (targets.iter().map(local).collect(), assignment)
            }
            _ => return,
        };
        for (variable, value) in variables.into_iter().zip(&assignment.values) {
            if let (Some((name, id)), ExprKind::Wildcard) = (variable, &value.kind)
                && name.text != "_"
                && self.scope.tables.is_some_and(|tables| self.has_default(tables.ty(id)))
            {
                self.put(value.span.start, format!("{} :| assume true;", self.name(name)));
            }
        }
    }

    pub fn initialise_fields(&mut self, constructor: &Member, body: &Block) {
        let Some(class) = constructor.owner else { return };
        let mut family = self.resolution.family(class);
        family.sort_unstable();
        family.dedup();
        for &id in family.iter().flat_map(|&ty| &self.program.type_decl(ty).members) {
            let field = self.program.member(id);
            let is_state =
                matches!(field.kind, MemberKind::Field | MemberKind::Const) && field.body.is_none();
            let is_wanted = is_state
                && !field.ghost
                && !field.is_static()
                && self.omissions.of(field.span).is_none();
            if let Some(ty) =
                field.ty.as_ref().filter(|_| is_wanted && !self.is_assigned_first(id, body))
                && self.resolution.signature(id).results.iter().all(|ty| self.has_default(ty))
            {
                let (value, start) = (self.fresh("value"), self.out.piece_count());
                self.put(0, format!("var {value}:"));
                self.tokens(ty.span);
                self.put(0, format!(":| assume true; this.{} := {value};", self.name(&field.name)));
                self.out.move_origins(start, body.span.start);
            }
        }
    }

    /// The first mention of the field is a plain assignment to it in the first phase.
    fn is_assigned_first(&self, field: MemberId, body: &Block) -> bool {
        let name = &self.program.member(field).name.text;
        let mentions = |span| self.program.words(span).any(|word| word == name || word == "return");
        let mut first_phase = body.stmts.iter().take_while(|stmt| stmt.kind != StmtKind::New);
        let Some(Stmt { kind: StmtKind::Assign { targets, assignment }, .. }) =
            first_phase.find(|stmt| mentions(stmt.span))
        else {
            return false;
        };
        let is_field = |target: &Expr| self.target(target.id) == Some(Target::Member(field));
        targets.iter().any(is_field)
            && !assignment
                .values
                .iter()
                .any(|value| value.kind == ExprKind::Wildcard || mentions(value.span))
    }

    fn has_default(&self, ty: &Ty) -> bool {
        self.has_default_within(ty, &mut Vec::new(), &mut { FUEL })
    }

    fn has_default_within(&self, ty: &Ty, open: &mut Vec<TypeId>, fuel: &mut usize) -> bool {
        match ty {
            Ty::Object { nullable } => *nullable,
            Ty::Named { nullable: true, .. } => true,
            Ty::Tuple(parts) => parts.iter().all(|part| self.has_default_within(part, open, fuel)),
            Ty::Arrow { arrow: Arrow::Total, result, .. } => {
                self.has_default_within(result, open, fuel)
            }
            Ty::Param(param) => self
                .type_param(*param)
                .is_some_and(|param| param.characteristics.iter().any(|mark| mark == "0")),
            Ty::Named { id, .. } if *fuel == 0 || open.contains(id) || open.len() > 16 => false,
            Ty::Named { id, args, .. } => {
                *fuel -= 1;
                open.push(*id);
                let found = self.declares_default(ty, *id, args, open, fuel);
                open.pop();
                found
            }
            _ => true,
        }
    }

    fn declares_default(
        &self,
        ty: &Ty,
        id: TypeId,
        args: &[Ty],
        open: &mut Vec<TypeId>,
        fuel: &mut usize,
    ) -> bool {
        let declaration = self.program.type_decl(id);
        match &declaration.kind {
            TypeDeclKind::Class | TypeDeclKind::Trait => false,
            TypeDeclKind::Abstract => self.program.words(declaration.span).any(|word| word == "0"),
            TypeDeclKind::Synonym { constraint: None, .. } => self
                .resolution
                .unfold(ty)
                .is_none_or(|base| self.has_default_within(&base, open, fuel)),
            TypeDeclKind::Synonym { .. } | TypeDeclKind::Newtype { .. } => {
                !self.may_be_empty(declaration)
                    && !self.program.words(declaration.span).any(|word| word == "ghost")
            }
            TypeDeclKind::Datatype { constructors, .. } => (0..constructors.len()).any(|index| {
                let bound = bind_params(Decl::Type(id), args);
                let fields = self.resolution.fields(mutator_types::ConstructorId { ty: id, index });
                fields
                    .iter()
                    .all(|field| self.has_default_within(&field.substitute(&bound), open, fuel))
            }),
        }
    }
}
