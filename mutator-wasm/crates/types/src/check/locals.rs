//! Lexical scope.

use super::Checker;
use crate::{Target, Ty};
use mutator_syntax::ast::{NodeId, Var};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    ReadOnly,
    Writable,
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    pub id: NodeId,
    pub access: Access,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Locals<'a> {
    by_name: HashMap<&'a str, Vec<Local>>,
    declared: Vec<&'a str>,
    /// Where each open scope starts in `declared`.
    starts: Vec<usize>,
}

impl<'a> Locals<'a> {
    pub fn find(&self, name: &str) -> Option<Local> {
        self.by_name.get(name)?.last().copied()
    }

    pub fn open(&mut self) {
        self.starts.push(self.declared.len());
    }

    fn close(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for name in self.declared.drain(start..) {
            self.by_name.get_mut(name).and_then(Vec::pop);
        }
    }

    /// Says whether the name is new in the innermost scope.
    fn add(&mut self, name: &'a str, id: NodeId, access: Access) -> bool {
        let depth = self.starts.len();
        let is_new = self.find(name).is_none_or(|earlier| earlier.depth != depth);
        self.by_name.entry(name).or_default().push(Local { id, access, depth });
        self.declared.push(name);
        is_new
    }
}

impl<'a> Checker<'a> {
    pub(super) fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.open();
        let result = resolve(self);
        self.locals.close();
        result
    }

    /// The written type of a variable, or an open one.
    pub(super) fn var_type(&mut self, var: &Var) -> Ty {
        self.node(var.id).declared = var.ty.is_some();
        match &var.ty {
            Some(ty) => self.lower(ty),
            None => {
                self.inferred.push(var.id);
                self.fresh()
            }
        }
    }

    pub(super) fn declare(&mut self, var: &'a Var, access: Access) -> Ty {
        let ty = self.var_type(var);
        self.declare_as(var, ty.clone(), access);
        ty
    }

    pub(super) fn declare_as(&mut self, var: &'a Var, ty: Ty, access: Access) {
        if self.unifier.known(&ty).any(&mut |part| matches!(part, Ty::Pending(_))) {
            let (alone, determined) = self.unifier.settle(&ty);
            self.open_variables.push((var.id, determined.then_some(alone)));
        }
        self.node(var.id).ghost |= var.ghost || self.around.ghost;
        self.record(var.id, var.span, ty);
        let name = var.name.text.as_str();
        if !name.is_empty() {
            self.tables.names.push((var.name.span.start, Target::Local(var.id)));
        }
        if !matches!(name, "" | "_") && !self.locals.add(name, var.id, access) {
            self.error(var.name.span, format!("`{name}` is declared twice"));
        }
    }
}
