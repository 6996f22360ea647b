//! Members of datatypes and newtypes, as static members of a class beside the type.
//!
//! Their `this` becomes a first parameter, where Dafny 4 also has it in a guessed `decreases`.

use super::writer::Writer;
use mutator_syntax::ast::*;
use mutator_types::Target;

pub fn is_class_like(ty: &TypeDecl) -> bool {
    matches!(ty.kind, TypeDeclKind::Class | TypeDeclKind::Trait)
}

impl<'a> Writer<'a> {
    /// The type of a member that has to move out of it.
    pub fn moved_from(&self, member: &Member) -> Option<&'a TypeDecl> {
        member.owner.map(|id| self.program.type_decl(id)).filter(|ty| !is_class_like(ty))
    }

    pub fn companion_class(&mut self, ty: &'a TypeDecl) {
        self.put(ty.name.span.start, format!("class {} {{", self.own_name(&ty.name.text)));
        ty.members.iter().for_each(|&id| self.member(id));
        self.put(ty.name.span.start, "}");
    }

    /// Writes from `start` to the first parameter, and tells where that is.
    pub fn moved_heading(&mut self, ty: &'a TypeDecl, member: &'a Member, start: usize) -> usize {
        let at = member.name.span.start;
        let after_names =
            member.type_params.last().map_or(member.name.span.end, |last| last.span.end);
        let rest = self.program.tokens_in(Span::new(after_names, member.signature_end));
        let open = rest.iter().find(|token| token.text(&self.program.files[0].text) == "(");
        let Some(open) = open.filter(|_| member.is_function() || member.is_method_like()) else {
            self.gap(at, "constants in datatypes or newtypes");
            return member.span.end;
        };
        self.tokens(Span::new(start, member.name.span.end));
        let is_needed = |param: &&TypeParam| {
            !member.is_static()
                || self.program.words(member.span).any(|word| word == param.name.text)
        };
        let params: Vec<&TypeParam> =
            ty.type_params.iter().filter(is_needed).chain(&member.type_params).collect();
        for (index, param) in params.iter().enumerate() {
            self.put(at, if index == 0 { "<" } else { "," });
            self.tokens(param.name.span.to(param.span));
        }
        self.put(at, if params.is_empty() { "(" } else { ">(" });
        if !member.is_static() {
            let names: Vec<_> = ty.type_params.iter().map(|param| self.name(&param.name)).collect();
            let args =
                if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) };
            let comma = if member.params.is_empty() { "" } else { "," };
            self.scope.receiver = Some(self.own_name("this"));
            self.put(
                at,
                format!("{}: {}{args}{comma}", self.own_name("this"), self.name(&ty.name)),
            );
        }
        open.span.end
    }

    /// Whether it was written here.
    pub fn moved_use(&mut self, expr: &'a Expr) -> bool {
        let at = expr.span.start;
        match (&expr.kind, self.target(expr.id), self.scope.receiver.clone()) {
            (ExprKind::This, _, Some(receiver)) => self.put(at, receiver),
            (
                ExprKind::Name { name, .. },
                Some(Target::Destructor(..) | Target::Discriminator(_)),
                Some(receiver),
            ) => {
                self.put(at, format!("{receiver}.{}", self.name(name)));
            }
            (_, Some(Target::Member(id)), _) => {
                let member = self.program.member(id);
                let Some(ty) = self.moved_from(member) else { return false };
                self.moved_call(expr, ty, member);
            }
            _ => return false,
        }
        true
    }

    fn moved_call(&mut self, call: &'a Expr, ty: &TypeDecl, member: &'a Member) {
        let at = call.span.start;
        let is_in_sight = member.owner.is_some_and(|id| self.is_in_sight(id));
        let ExprKind::Call { callee, args, label: None } = &call.kind else {
            return self.gap(at, "members of datatypes or newtypes as values");
        };
        if !is_in_sight
            || args.iter().any(|arg| arg.name.is_some())
            || args.len() < member.params.len()
        {
            return self.gap(at, "such calls of members of datatypes or newtypes");
        }
        self.put(at, format!("{}.{}(", self.own_name(&ty.name.text), self.name(&member.name)));
        let comma = if args.is_empty() { "" } else { "," };
        match &callee.kind {
            _ if member.is_static() => {}
            ExprKind::Member { receiver, .. } => self.enclose("", receiver, comma),
            _ => self.put(at, self.own_name("this") + comma),
        }
        for (index, arg) in args.iter().enumerate() {
            self.enclose("", &arg.value, if index + 1 < args.len() { "," } else { "" });
        }
        self.put(at, ")");
    }

    /// The tree does not reach into a `calc`, so nothing in one can be rewritten.
    pub fn refuse_moved_uses(&mut self, span: Span) {
        let moved =
            || self.program.members.iter().filter(|member| self.moved_from(member).is_some());
        let mentions =
            |member: &Member| self.program.words(span).any(|word| word == member.name.text);
        if self.scope.receiver.is_some() || moved().any(mentions) {
            self.gap(span.start, "members of datatypes or newtypes in a `calc`");
        }
    }
}
