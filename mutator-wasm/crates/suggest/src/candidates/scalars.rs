//! Candidates about a number, a truth value, an element or a datatype value.

use super::terms::{Scope, Term, pairs};
use mutator_execution::Runner;
use mutator_syntax::ast::TypeDeclKind;
use mutator_types::Ty;

pub fn about(runner: &Runner, scope: &Scope, output: &Term) -> Vec<String> {
    let mut found = Vec::new();
    if output.is_number() {
        found.extend(formulas(scope, output));
    }
    if output.ty == Ty::Bool {
        found.extend(tests(scope).into_iter().map(|test| format!("{} <==> {test}", output.text)));
    }
    found.extend(membership(scope, output));
    if output.ty == Ty::Int {
        found.extend(as_index(scope, output));
    }
    if output.is_number() {
        found.extend(bounds(scope, output));
    }
    if let Ty::Named { id, .. } = &output.ty
        && let TypeDeclKind::Datatype { constructors, .. } = &runner.program().type_decl(*id).kind
    {
        found.extend(constructors.iter().map(|it| format!("{}.{}?", output.text, it.name.text)));
    }
    found
}

fn literal(term: &Term, number: u8) -> String {
    if term.ty == Ty::Real { format!("{number}.0") } else { number.to_string() }
}

fn formulas(scope: &Scope, output: &Term) -> Vec<String> {
    let (one, two) = (literal(output, 1), literal(output, 2));
    let mut values = vec![literal(output, 0)];
    for Term { text: x, .. } in scope.alike(output) {
        values.extend([
            format!("{x} + {one}"),
            format!("{x} - {one}"),
            format!("{two} * {x}"),
            format!("{x} * {x}"),
            format!("-{x}"),
        ]);
    }
    for (Term { text: x, .. }, Term { text: y, .. }) in pairs(scope.alike(output)) {
        let (x, y) = if y.starts_with("old(") { (y, x) } else { (x, y) };
        values.extend([
            format!("{x} + {y}"),
            format!("{x} - {y}"),
            format!("{y} - {x}"),
            format!("{x} * {y}"),
        ]);
    }
    if output.ty == Ty::Int {
        values.extend(
            scope.inputs.iter().filter(|input| input.element().is_some()).map(Term::length),
        );
    }
    let result = &output.text;
    let mut found: Vec<String> =
        values.iter().map(|value| format!("{result} == {value}")).collect();
    found.extend(
        scope
            .alike(output)
            .map(|Term { text: x, .. }| format!("{result} == {x} || {result} == -{x}")),
    );
    found
}

fn tests(scope: &Scope) -> Vec<String> {
    let mut found = Vec::new();
    for (Term { text: x, .. }, second) in pairs(scope.inputs.iter()).filter(|(x, y)| x.ty == y.ty) {
        let operators =
            if second.is_number() { &["==", "<", "<=", ">", ">="][..] } else { &["=="] };
        found.extend(operators.iter().map(|operator| format!("{x} {operator} {}", second.text)));
    }
    for collection in &scope.inputs {
        let Some(element) = collection.element() else { continue };
        found.extend(
            scope.of_type(element).map(|item| format!("{} in {}", item.text, collection.text)),
        );
        found.push(format!("{} == 0", collection.length()));
    }
    found
}

fn membership(scope: &Scope, output: &Term) -> Vec<String> {
    let (result, mut found) = (&output.text, Vec::new());
    let equal = |input: &Term| format!("{result} == {}", input.text);
    found.extend(pairs(scope.alike(output)).map(|(x, y)| format!("{} || {}", equal(x), equal(y))));
    if scope.alike(output).count() == 3 {
        found.push(scope.alike(output).map(equal).collect::<Vec<_>>().join(" || "));
    }
    for collection in scope.inputs.iter().filter(|input| input.element() == Some(&output.ty)) {
        let claim = format!("{result} in {}", collection.text);
        found.extend([claim.clone(), format!("{} > 0 ==> {claim}", collection.length())]);
    }
    found
}

/// For the result of a search.
fn as_index(scope: &Scope, output: &Term) -> Vec<String> {
    let (result, index, mut found) = (&output.text, &scope.index, Vec::new());
    for list in scope.inputs.iter().filter(|input| input.is_list() && !input.is_old) {
        let (length, whole) = (list.length(), &list.text);
        for Term { text: key, .. } in
            list.element().into_iter().flat_map(|element| scope.of_type(element))
        {
            let hit = format!("{} == {key}", list.at(result));
            found.extend([
                format!("{result} < 0 ==> {key} !in {whole}"),
                format!("{result} == {length} ==> {key} !in {whole}"),
                format!("0 <= {result} < {length} ==> {hit}"),
                format!("{key} in {whole} ==> 0 <= {result} < {length} && {hit}"),
                scope.for_each_index(
                    list,
                    &format!("{index} < {result}"),
                    &format!("{} != {key}", list.at(index)),
                ),
                format!("{result} == multiset({whole})[{key}]"),
            ]);
        }
        found.extend(
            ["0 <= {r} < ", "0 <= {r} <= ", "-1 <= {r} < "]
                .map(|range| range.replace("{r}", result) + &length),
        );
        found.push(format!("{result} < 0 ==> {result} == -1"));
    }
    found
}

fn bounds(scope: &Scope, output: &Term) -> Vec<String> {
    let (result, zero, mut found) = (&output.text, literal(output, 0), Vec::new());
    for operator in [">=", "<="] {
        for list in scope
            .inputs
            .iter()
            .filter(|input| input.is_list() && input.element() == Some(&output.ty))
        {
            found.push(scope.for_each_index(
                list,
                "",
                &format!("{result} {operator} {}", list.at(&scope.index)),
            ));
        }
        let bound = |input: &Term| format!("{result} {operator} {}", input.text);
        found.extend(
            pairs(scope.alike(output)).map(|(x, y)| format!("{} && {}", bound(x), bound(y))),
        );
        found.extend(scope.alike(output).map(bound));
    }
    found.extend(scope.alike(output).map(|input| format!("{result} < {}", input.text)));
    found.extend([format!("{result} > {zero}"), format!("{result} >= {zero}")]);
    found
}
