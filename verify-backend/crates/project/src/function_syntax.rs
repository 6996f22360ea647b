//! Dafny 3's function declarations, rewritten as Dafny 4's without moving any line.

use crate::{FunctionSyntax, Problem};
use mutator_model::{Edit, Span};
use mutator_syntax::{
    Program,
    ast::{Attribute, Body, Member, ModuleId},
    tokenize,
};
use std::path::Path;

/// The edits that make `text` mean in Dafny 4's syntax what it means in the given one.
pub(crate) fn rewrites(
    path: &Path,
    text: &str,
    syntax: FunctionSyntax,
) -> Result<Vec<Edit>, Problem> {
    if syntax == FunctionSyntax::Four && !may_hold_dafny_3(text) {
        return Ok(Vec::new());
    }
    let program = mutator_syntax::parse(text);
    let attributes = program.modules.iter().flat_map(|module| &module.attributes);
    let mut edits: Vec<Edit> = attributes
        .filter_map(|attribute| syntax_option(text, attribute))
        .map(|(span, _)| Edit::replace(span, "4"))
        .collect();
    for member in program.members.iter().filter(|member| member.is_function()) {
        let syntax = module_syntax(&program, member.module).unwrap_or(syntax);
        match (syntax, member.modifier("method")) {
            (FunctionSyntax::Three, Some(method)) => edits.push(Edit::delete(method.span)),
            (FunctionSyntax::Three, None) if is_ghost_in_dafny_3(member) => {
                edits.push(Edit::insert(member.keyword.span.start, "ghost "));
            }
            (FunctionSyntax::Four, Some(method)) => {
                return Err(Problem::Dafny3Syntax {
                    path: path.to_owned(),
                    line: program.line(method.span.start),
                    keyword: member.keyword.text.clone(),
                });
            }
            (_, None) => {}
        }
    }
    Ok(edits)
}

fn may_hold_dafny_3(text: &str) -> bool {
    tokenize(text).windows(2).any(|pair| {
        let words = (&text[pair[0].span.range()], &text[pair[1].span.range()]);
        matches!(words, ("function" | "predicate", "method") | ("{:", "options"))
    })
}

/// Whether it is ghost there, and would not be in Dafny 4.
fn is_ghost_in_dafny_3(member: &Member) -> bool {
    !member.ghost && !matches!(member.body, Some(Body::Expr { by_method: Some(_), .. }))
}

/// The syntax that the module, or one around it, asks for with `{:options}`.
fn module_syntax(program: &Program, module: ModuleId) -> Option<FunctionSyntax> {
    std::iter::successors(Some(module), |&inner| program.module(inner).parent)
        .flat_map(|id| &program.module(id).attributes)
        .find_map(|attribute| syntax_option(&program.files[0].text, attribute))
        .map(|(_, syntax)| syntax)
}

/// The function syntax that an attribute sets, and where its value stands.
fn syntax_option(text: &str, attribute: &Attribute) -> Option<(Span, FunctionSyntax)> {
    let written = (attribute.name == "options").then(|| &text[attribute.span.range()])?;
    let names = ["functionSyntax", "function-syntax"];
    let (_, after) = names.into_iter().find_map(|name| written.split_once(name))?;
    let rest = after.trim_start_matches([':', '=', ' ', '"', ',']);
    let value = rest.split(|c: char| !c.is_ascii_alphanumeric()).next()?;
    let start = attribute.span.end - rest.len();
    Some((Span::new(start, start + value.len()), value.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(text: &str, syntax: FunctionSyntax) -> String {
        let edits = rewrites(Path::new("a.dfy"), text, syntax).unwrap();
        mutator_model::apply_edits(text, &edits).unwrap()
    }

    #[test]
    fn each_kind_of_function_keeps_its_meaning() {
        let cases = [
            ("function F(): int { 1 }", "ghost function F(): int { 1 }"),
            ("predicate method P() { true }", "predicate  P() { true }"),
            ("class C { static predicate P() }", "class C { static ghost predicate P() }"),
        ];
        for (three, four) in cases {
            assert_eq!(rewritten(three, FunctionSyntax::Three), four);
        }
        for unchanged in [
            "least predicate P() { true }",
            "twostate function F(): int { 1 }",
            "function F(): int { 1 } by method { return 1; }",
            "module {:options \"--function-syntax:4\"} M { function F(): int { 1 } }",
        ] {
            assert_eq!(rewritten(unchanged, FunctionSyntax::Three), unchanged);
        }
    }

    #[test]
    fn a_module_may_ask_for_dafny_3() {
        let text = "module {:options \"/functionSyntax:3\"} M { module N { predicate P() } }";
        let four = "module {:options \"/functionSyntax:4\"} M { module N { ghost predicate P() } }";
        assert_eq!(rewritten(text, FunctionSyntax::Four), four);
    }
}
