//! Candidates about a number, a truth value, an element or a datatype value.

use crate::vocabulary::{Quantity, Vocabulary, pairs};
use mutator_execution::Runner;
use mutator_syntax::ast::TypeDeclKind;
use mutator_types::Ty;

pub fn about(runner: &Runner, words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let mut found = Vec::new();
    if output.is_number() {
        found.extend(formulas(words, output));
    }
    found.extend(membership(words, output));
    if output.ty == Ty::Int {
        found.extend(as_index(words, output));
    }
    if output.is_number() {
        found.extend(bounds(words, output));
    }
    if let Ty::Named { id, .. } = &output.ty
        && let TypeDeclKind::Datatype { constructors, .. } = &runner.program().type_decl(*id).kind
    {
        found.extend(constructors.iter().map(|it| format!("{}.{}?", output.text, it.name.text)));
    }
    found
}

fn literal(term: &Quantity, number: u8) -> String {
    if term.ty == Ty::Real { format!("{number}.0") } else { number.to_string() }
}

fn formulas(words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let (one, two) = (literal(output, 1), literal(output, 2));
    let mut values = vec![literal(output, 0)];
    for Quantity { text: x, .. } in words.alike(output) {
        values.extend([
            format!("{x} + {one}"),
            format!("{x} - {one}"),
            format!("{two} * {x}"),
            format!("{x} * {x}"),
            format!("-{x}"),
        ]);
    }
    for (Quantity { text: x, .. }, Quantity { text: y, .. }) in pairs(words.alike(output)) {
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
            words.inputs.iter().filter(|input| input.element().is_some()).map(Quantity::length),
        );
    }
    let result = &output.text;
    let mut found: Vec<String> =
        values.iter().map(|value| format!("{result} == {value}")).collect();
    found.extend(
        words
            .alike(output)
            .map(|Quantity { text: x, .. }| format!("{result} == {x} || {result} == -{x}")),
    );
    found
}

/// Facts about the inputs that a truth value may stand for.
pub fn tests(words: &Vocabulary) -> Vec<String> {
    let mut found = Vec::new();
    for (Quantity { text: x, .. }, second) in
        pairs(words.inputs.iter()).filter(|(x, y)| x.ty == y.ty)
    {
        let operators =
            if second.is_number() { &["==", "<", "<=", ">", ">="][..] } else { &["=="] };
        found.extend(operators.iter().map(|operator| format!("{x} {operator} {}", second.text)));
    }
    for collection in &words.inputs {
        let Some(element) = collection.element() else { continue };
        found.extend(
            words.of_type(element).map(|item| format!("{} in {}", item.text, collection.text)),
        );
        found.push(format!("{} == 0", collection.length()));
    }
    found
}

fn membership(words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let (result, mut found) = (&output.text, Vec::new());
    let equal = |input: &Quantity| format!("{result} == {}", input.text);
    found.extend(pairs(words.alike(output)).map(|(x, y)| format!("{} || {}", equal(x), equal(y))));
    if words.alike(output).count() == 3 {
        found.push(words.alike(output).map(equal).collect::<Vec<_>>().join(" || "));
    }
    for collection in words.inputs.iter().filter(|input| input.element() == Some(&output.ty)) {
        found.push(format!("{result} in {}", collection.text));
        if collection.is_list() {
            let (index, length) = (&words.index, collection.length());
            let element = collection.at(index);
            found.push(format!(
                "exists {index} :: 0 <= {index} < {length} && {result} == {element}"
            ));
        }
    }
    found
}

/// For the result of a search: where it points, and what lies before and after it.
fn as_index(words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let (result, index, mut found) = (&output.text, &words.index, Vec::new());
    for list in words.inputs.iter().filter(|input| input.is_list() && !input.is_old) {
        let (length, element, hit) = (list.length(), list.at(index), list.at(result));
        let ranges = [
            format!("0 <= {index} < {length}"),
            format!("0 <= {index} < {result}"),
            format!("{result} < {index} < {length}"),
        ];
        let mut claims = Vec::new();
        for Quantity { text: key, .. } in
            list.element().into_iter().flat_map(|it| words.of_type(it))
        {
            claims.push(format!("{element} != {key}"));
            found.extend([
                format!("{hit} == {key}"),
                format!("{key} !in {}", list.text),
                format!("{key} !in {}[..{result}]", list.name),
                format!("{result} == multiset({})[{key}]", list.text),
            ]);
        }
        if matches!(list.element(), Some(Ty::Int | Ty::Real | Ty::Char)) {
            claims.extend(
                ["<=", ">=", "<", ">"].map(|operator| format!("{element} {operator} {hit}")),
            );
        }
        for range in &ranges {
            found.extend(
                claims.iter().map(|claim| format!("forall {index} :: {range} ==> {claim}")),
            );
        }
        found.extend(
            [("0", "<"), ("0", "<="), ("-1", "<")]
                .map(|(low, operator)| format!("{low} <= {result} {operator} {length}")),
        );
    }
    found
}

fn bounds(words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let (result, zero, mut found) = (&output.text, literal(output, 0), Vec::new());
    for operator in [">=", "<="] {
        for list in words
            .inputs
            .iter()
            .filter(|input| input.is_list() && input.element() == Some(&output.ty))
        {
            found.push(words.for_each_index(
                list,
                "",
                &format!("{result} {operator} {}", list.at(&words.index)),
            ));
        }
        let bound = |input: &Quantity| format!("{result} {operator} {}", input.text);
        found.extend(
            pairs(words.alike(output)).map(|(x, y)| format!("{} && {}", bound(x), bound(y))),
        );
        found.extend(words.alike(output).map(bound));
    }
    found.extend(words.alike(output).map(|input| format!("{result} < {}", input.text)));
    found.extend([format!("{result} > {zero}"), format!("{result} >= {zero}")]);
    found
}
