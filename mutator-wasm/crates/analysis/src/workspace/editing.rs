//! What an editor asks about a text: slips that one click can mend, and a spec's word on an answer.

use super::Analysis;
use mutator_execution::{Fields, Options, Runner};
use mutator_model::editing::{Acceptance, QuickFix, Signature, Slot};
use mutator_model::{
    Diagnostic, Edit, FileId, MemberReport, Origin, Severity, Span, Stage, Values, apply_edits,
};
use mutator_syntax::ast::{Member, MemberId, StmtKind};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{Program, pasted, tokenize};
use std::collections::HashSet;

impl Analysis {
    /// Mends pasted characters and Dafny 3's `function method` in a program of one file.
    pub fn quick_fix(&self) -> Option<QuickFix> {
        let source = self.source();
        let characters = match self.program().diagnostics.is_empty() {
            true => Vec::new(),
            false => pasted(source, &tokenize(source)).into_iter().map(|it| it.edit).collect(),
        };
        if characters.is_empty() {
            let edits = Some(dafny_4_functions(self.program())).filter(|it| !it.is_empty())?;
            let text = apply_edits(source, &edits).ok()?;
            return Some(QuickFix { label: "Write the functions as Dafny 4 does".into(), text });
        }
        // A declaration with such a character cannot be read, so its `method` shows only now.
        let text = apply_edits(source, &characters).ok()?;
        let edits = dafny_4_functions(&mutator_syntax::parse(&text));
        let label = match edits.is_empty() {
            true => "Replace the pasted characters",
            false => "Replace the pasted characters, and write the functions as Dafny 4 does",
        };
        Some(QuickFix { label: label.into(), text: apply_edits(&text, &edits).ok()? })
    }

    /// An error for each `function method`, which the grammar reads and Dafny 4 does not.
    pub fn dafny_3_errors(&self) -> Vec<Diagnostic> {
        let program = self.program();
        let error = |(member, method): (&Member, Span)| Diagnostic {
            origin: Origin::Scanner,
            severity: Severity::Error,
            stage: None,
            line: program.line(method.start),
            span: member.keyword.span.to(method),
            message: format!(
                "`{0} method` is Dafny 3. In Dafny 4, write just `{0}`",
                member.keyword.text
            ),
        };
        dafny_3_functions(program).map(error).collect()
    }

    /// Every method, function, predicate and lemma, whether or not it has mutants.
    pub fn outline(&self) -> Vec<MemberReport> {
        let program = self.program();
        let is_listed = |id: &MemberId| {
            let member = program.member(*id);
            member.is_function() || member.is_method_like()
        };
        program.member_ids().filter(is_listed).map(|id| program.member_report(id)).collect()
    }

    /// The first error that our own resolver finds in each member, as a hint until Dafny is asked.
    /// Names that a syntax error or another file may hide would mislead, so then there is none.
    pub fn likely_type_errors(&self) -> Vec<Diagnostic> {
        let program = self.program();
        let words = || program.words(program.file_span(FileId::FIRST));
        if !program.diagnostics.is_empty() || words().any(|it| matches!(it, "include" | "Std")) {
            return Vec::new();
        }
        let first = |id| self.parsed.resolution.member(id).errors().iter().min_by_key(|it| it.span);
        let errors = program.member_ids().filter_map(first).map(|error| Diagnostic {
            origin: Origin::Scanner,
            severity: Severity::Error,
            stage: Some(Stage::Resolution),
            line: program.line(error.span.start),
            span: error.span,
            message: format!("It seems that {}. Run asks Dafny, which decides.", error.message),
        });
        errors.collect()
    }

    /// The members whose specs can be asked about an answer.
    pub fn signatures(&self) -> Vec<Signature> {
        let (program, runner) = (self.program(), self.runner());
        let slots =
            |fields: Fields| fields.into_iter().map(|(name, ty)| Slot { name, ty }).collect();
        let signature = |id| {
            let member = Some(program.member(id)).filter(|member| !member.ghost)?;
            let (inputs, results) = runner.answer_form(id).filter(|form| !form.1.is_empty())?;
            let member = member.qualified_name.clone();
            Some(Signature { member, inputs: slots(inputs), results: slots(results) })
        };
        program.member_ids().filter_map(signature).collect()
    }

    /// Would the member's spec accept these results for these inputs? Values are Dafny literals.
    pub fn try_answer(&self, member: &str, inputs: &Values, results: &Values) -> Acceptance {
        let program = self.program();
        let Some(id) = program.member_ids().find(|&id| program.member(id).qualified_name == member)
        else {
            return Acceptance::Unknown { reason: format!("there is no member `{member}`") };
        };
        self.runner().try_answer(id, inputs, results)
    }

    /// A browser's call stack is small, and overflowing it loses the worker.
    fn runner(&self) -> Runner<'_> {
        let options = Options { depth: 400, ..Options::default() };
        Runner::new(self.program(), &self.parsed.resolution, options)
    }
}

/// With the place of the word `method`. A module with `{:options}` may have asked for that syntax.
fn dafny_3_functions(program: &Program) -> impl Iterator<Item = (&Member, Span)> {
    let has_options = |member: &Member| {
        let modules = std::iter::successors(Some(member.module), |&id| program.module(id).parent);
        modules.flat_map(|id| &program.module(id).attributes).any(|it| it.name == "options")
    };
    let functions = program.members.iter().filter(move |it| it.is_function() && !has_options(it));
    functions.filter_map(|member| Some((member, member.modifier("method")?.span)))
}

/// In Dafny 3 a plain `function` is ghost. One that compiled code uses must be Dafny 4 already.
fn dafny_4_functions(program: &Program) -> Vec<Edit> {
    let old: Vec<_> = dafny_3_functions(program).collect();
    let drop_method = |(member, method): &(&Member, Span)| {
        Edit::delete(Span::new(member.keyword.span.end, method.end))
    };
    let mut edits: Vec<Edit> = old.iter().map(drop_method).collect();
    if !edits.is_empty() {
        let compiled = compiled_members(program);
        let is_ghost = |(id, member): &(MemberId, &Member)| {
            !member.ghost
                && !compiled.contains(id)
                && old.iter().any(|it| it.0.module == member.module)
        };
        let members = program.member_ids().map(|id| (id, program.member(id)));
        let ghosts = members.filter(is_ghost).map(|(_, member)| member.keyword.span.start);
        edits.extend(ghosts.map(|start| Edit::insert(start, "ghost ")));
    }
    edits
}

/// All that is not ghost, but for the plain functions that only specifications and proofs mention.
fn compiled_members(program: &Program) -> HashSet<MemberId> {
    let is_plain = |id: &MemberId| {
        let member = program.member(*id);
        let has_method = |span| program.words(span).any(|word| word == "method");
        member.is_function() && !has_method(member.span)
    };
    let not_ghost = program.member_ids().filter(|&id| !program.member(id).ghost);
    let (mut plain, mut pending): (Vec<_>, Vec<_>) = not_ghost.partition(is_plain);
    let mut compiled = HashSet::new();
    while let Some(id) = pending.pop() {
        compiled.insert(id);
        let mut words: HashSet<&str> = HashSet::new();
        walk_member(program.member(id), |node| match node {
            Node::Clause(_) => false,
            Node::Stmt(stmt) => !matches!(
                stmt.kind,
                StmtKind::Assert { .. }
                    | StmtKind::Assume(_)
                    | StmtKind::VarDecl { ghost: true, .. }
            ),
            Node::Expr(expr) => {
                words.extend(program.words(expr.span));
                false
            }
        });
        pending.extend(plain.extract_if(.., |id| words.contains(&*program.member(*id).name.text)));
    }
    compiled
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixed(source: &str) -> Option<String> {
        Analysis::new(source).quick_fix().map(|fix| fix.text)
    }

    #[test]
    fn one_fix_makes_a_dafny_3_slide_dafny_4() {
        let slide = "predicate P(x: int) { ∀y: int • y ≤ x }\nfunction G(): int { 1 }\n\
            function method F(x: int): int requires P(x) { x\u{a0}+ G() }";
        let plain = "ghost predicate P(x: int) { forall y: int :: y <= x }\nfunction G(): int { 1 }\n\
            function F(x: int): int requires P(x) { x + G() }";
        assert_eq!(fixed(slide).as_deref(), Some(plain));
        assert_eq!(fixed(plain), None);
    }

    #[test]
    fn a_type_error_is_suspected_only_where_every_name_is_in_sight() {
        let wrong = "method M() returns (y: int) {\n y := z; }";
        let errors = Analysis::new(wrong).likely_type_errors();
        assert_eq!(errors[0].line, 2);
        assert!(errors[0].message.starts_with("It seems that `z` is not declared."));
        for other in ["include \"z.dfy\"", "const z := +"] {
            assert_eq!(Analysis::new(&format!("{other}\n{wrong}")).likely_type_errors(), []);
        }
    }

    #[test]
    fn a_module_may_ask_for_dafny_3() {
        let function = "predicate method P() { true }";
        assert_eq!(Analysis::new(function).dafny_3_errors().len(), 1);
        let module = format!("module {{:options \"/functionSyntax:3\"}} M {{ {function} }}");
        assert_eq!((Analysis::new(&module).dafny_3_errors(), fixed(&module)), (vec![], None));
    }
}
