//! Candidates about a collection or an array.

use crate::vocabulary::{Quantity, Vocabulary, changes_by, pairs};
use mutator_syntax::ast::CollectionKind;
use mutator_types::Ty;

pub fn about(words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let (Some(kind), Some(element)) = (output.kind(), output.element()) else { return Vec::new() };
    let mut found = Vec::new();
    if output.is_list() {
        found.extend(output.old.iter().flat_map(|old| frames(words, output, old, element)));
        found.extend(permutations(words, output, element));
    }
    found.extend(formulas(words, output, kind, element));
    found.extend(membership(words, output, element));
    if output.is_list() {
        found.extend(orders(words, output, element));
    }
    found.extend(lengths(words, output));
    found
}

/// What stays the same elsewhere, and what the changed places hold.
fn frames(words: &Vocabulary, output: &Quantity, old: &Quantity, element: &Ty) -> Vec<String> {
    let index = &words.index;
    let mut same = format!("{} == {}", output.at(index), old.at(index));
    if output.length() != old.length() {
        same = format!("{index} < {} ==> {same}", old.length());
    }
    let positions = || words.of_type(&Ty::Int).filter(|position| !position.is_old);
    let mut conditions: Vec<String> =
        positions().map(|it| format!("{index} != {}", it.text)).collect();
    for (Quantity { text: x, .. }, Quantity { text: y, .. }) in pairs(positions()) {
        conditions.extend([
            format!("{index} != {x} && {index} != {y}"),
            format!("!({x} <= {index} < {y})"),
        ]);
    }
    let mut found: Vec<String> =
        conditions.iter().map(|it| words.for_each_index(output, it, &same)).collect();
    let length = output.length();
    let mut ranges =
        vec![format!("0 <= {index} < {}", old.length()), format!("0 < {index} < {length} - 1")];
    for Quantity { text: x, .. } in words.of_type(&Ty::Int) {
        ranges.extend([
            format!("0 <= {index} < {x}"),
            format!("{x} <= {index} < {length}"),
            format!("{x} < {index} < {length}"),
        ]);
    }
    found.extend(ranges.iter().map(|it| format!("forall {index} :: {it} ==> {same}")));
    for position in positions() {
        let others =
            positions().filter(|other| *other != position).map(|other| old.at(&other.text));
        let values = words
            .of_type(element)
            .filter(|value| *value != position)
            .map(|value| value.text.clone());
        found.extend(
            values.chain(others).map(|value| format!("{} == {value}", output.at(&position.text))),
        );
    }
    found
}

fn permutations(words: &Vocabulary, output: &Quantity, element: &Ty) -> Vec<String> {
    let bag = |term: &Quantity| format!("multiset({})", term.text);
    let mut others: Vec<String> = words.alike(output).map(bag).collect();
    others.extend(pairs(words.alike(output)).map(|(x, y)| format!("{} + {}", bag(x), bag(y))));
    for input in words.alike(output) {
        let changes = words
            .of_type(element)
            .flat_map(|item| changes_by(CollectionKind::Multiset, &item.text));
        others.extend(changes.map(|change| bag(input) + &change));
    }
    let mut found: Vec<String> =
        others.iter().map(|other| format!("{} == {other}", bag(output))).collect();
    found.extend(words.alike(output).map(|input| format!("{} <= {}", bag(output), bag(input))));
    found
}

fn formulas(
    words: &Vocabulary,
    output: &Quantity,
    kind: CollectionKind,
    element: &Ty,
) -> Vec<String> {
    let mut values = Vec::new();
    let operators = if matches!(kind, CollectionKind::Set | CollectionKind::Multiset) {
        &["+", "*", "-"][..]
    } else {
        &["+"]
    };
    for (x, y) in pairs(words.alike(output)) {
        values.extend(operators.iter().map(|operator| format!("{} {operator} {}", x.text, y.text)));
    }
    for input in words.alike(output) {
        let changes = words.of_type(element).flat_map(|item| changes_by(kind, &item.text));
        values.extend(changes.map(|change| input.text.clone() + &change));
    }
    values.iter().map(|value| format!("{} == {value}", output.text)).collect()
}

fn membership(words: &Vocabulary, output: &Quantity, element: &Ty) -> Vec<String> {
    let (x, result) = (&words.item, &output.text);
    let sources = || words.inputs.iter().filter(|input| input.element() == Some(element));
    let mut conditions: Vec<String> =
        sources().map(|source| format!("{x} in {}", source.text)).collect();
    for (Quantity { text: a, .. }, Quantity { text: b, .. }) in pairs(sources()) {
        conditions.extend(
            ["&& {x} in", "&& {x} !in", "|| {x} in"]
                .map(|link| format!("{x} in {a} {} {b}", link.replace("{x}", x))),
        );
    }
    let mut found: Vec<String> =
        conditions.iter().map(|it| format!("forall {x} :: {it} ==> {x} in {result}")).collect();
    found.extend(conditions.iter().map(|it| format!("forall {x} :: {x} in {result} ==> {it}")));
    found.extend(conditions.iter().map(|it| format!("forall {x} :: {x} in {result} <==> {it}")));
    found.extend(words.of_type(element).flat_map(|item| {
        ["in", "!in"].map(|operator| format!("{} {operator} {result}", item.text))
    }));
    found
}

fn orders(words: &Vocabulary, output: &Quantity, element: &Ty) -> Vec<String> {
    let (i, j, length) = (&words.index, &words.later_index, output.length());
    let mut found = Vec::new();
    for input in words.alike(output) {
        let mirrored = input.at(&format!("{} - 1 - {i}", input.length()));
        found.push(words.for_each_index(output, "", &format!("{} == {mirrored}", output.at(i))));
        found.push(words.for_each_index(
            input,
            "",
            &format!("{} == {}", output.at(i), input.at(i)),
        ));
    }
    found.extend(words.of_type(element).map(|item| {
        words.for_each_index(output, "", &format!("{} == {}", output.at(i), item.text))
    }));
    let operators = if matches!(element, Ty::Int | Ty::Real | Ty::Char) {
        &["<", "<=", "!="][..]
    } else {
        &["!="]
    };
    let related = |operator| {
        format!(
            "forall {i}, {j} :: 0 <= {i} < {j} < {length} ==> {} {operator} {}",
            output.at(i),
            output.at(j)
        )
    };
    found.extend(operators.iter().map(related));
    found
}

fn lengths(words: &Vocabulary, output: &Quantity) -> Vec<String> {
    let collections = || words.inputs.iter().filter(|input| input.element().is_some());
    let mut sizes: Vec<String> = collections().map(Quantity::length).collect();
    sizes.extend(words.of_type(&Ty::Int).map(|input| input.text.clone()));
    let mut exact = sizes.clone();
    exact.extend(sizes.iter().flat_map(|size| [format!("{size} + 1"), format!("{size} - 1")]));
    exact.extend(pairs(collections()).map(|(x, y)| format!("{} + {}", x.length(), y.length())));
    let length = output.length();
    let mut found: Vec<String> = exact.iter().map(|size| format!("{length} == {size}")).collect();
    found.extend(
        sizes
            .iter()
            .flat_map(|size| ["<=", ">="].map(|operator| format!("{length} {operator} {size}"))),
    );
    found.extend([format!("{length} == 0"), format!("{length} > 0")]);
    found
}
