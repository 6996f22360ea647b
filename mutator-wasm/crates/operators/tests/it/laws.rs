//! What holds of every mutant of every program.

use crate::{SAMPLE, list, mutated, try_list, words};
use mutator_model::ListOptions;
use mutator_operators::EditChecker;
use mutator_syntax::ast::{Expr, ExprKind};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{Program, parse};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use std::collections::HashSet;

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

fn number() -> impl Strategy<Value = String> {
    let leaf = select(&["x", "r", "0", "7", "|s|", "s[x]", "Twice(x)"][..]).prop_map(String::from);
    leaf.prop_recursive(2, 6, 2, |inner| {
        let op = select(&["+", " - ", "*", " / ", " % "][..]);
        prop_oneof![
            3 => (inner.clone(), op, inner.clone()).prop_map(|(a, op, b)| format!("{a}{op}{b}")),
            1 => inner.clone().prop_map(|a| format!("-({a})")),
            1 => (inner.clone(), inner).prop_map(|(a, b)| format!("(if p then {a} else {b})")),
        ]
    })
}

fn condition() -> impl Strategy<Value = String> {
    let comparison = (number(), select(&["<", " == ", ">="][..]), number());
    let leaf = prop_oneof![
        comparison.prop_map(|(a, op, b)| format!("{a}{op} {b}")),
        select(&["p", "!p", "0 <= x < r", "x in s", "(exists k :: 0 <= k < x && k in s)"][..])
            .prop_map(String::from),
    ];
    let op = select(&["&&", "||", "==>", "<==", "<==>"][..]);
    (leaf.clone(), op, leaf, any::<bool>()).prop_map(|(a, op, b, again)| {
        if again { format!("{a} {op} {b} {op} p") } else { format!("{a} {op} {b}") }
    })
}

fn method() -> impl Strategy<Value = String> {
    let simple = prop_oneof![
        number().prop_map(|value| format!("r := {value};")),
        number().prop_map(|value| format!("{{ var t := []; t := t + [{value}]; r := |t|; }}")),
        condition().prop_map(|fact| format!("assert {fact};")),
    ];
    let statement = (simple, condition(), 0..4).prop_map(|(body, guard, shape)| match shape {
        0 => format!("if {guard} {{ {body} }} else {{ r := x; }}"),
        1 => format!("while {guard}\n  invariant r >= x\n{{\n  {body}\n}}"),
        _ => body,
    });
    prop::collection::vec(statement, 1..3).prop_map(|body| {
        format!(
            "function Twice(n: int): int\n\
             method M(x: int, p: bool, s: seq<int>) returns (r: int)\n  ensures r > x\n{{\n{}\n}}",
            body.join("\n")
        )
    })
}

fn clauses(program: &Program) -> Vec<Vec<&str>> {
    let mut found = Vec::new();
    for member in &program.members {
        walk_member(member, |node| {
            if let Node::Clause(clause) = node {
                found.push(program.words(clause.span).collect());
            }
            true
        });
    }
    found.sort();
    found
}

/// The tree as the number of children of each node, parentheses aside.
fn outline(program: &Program) -> Vec<usize> {
    let mut arities = Vec::new();
    for member in &program.members {
        walk_member(member, |node| {
            if !matches!(node, Node::Expr(Expr { kind: ExprKind::Paren(_), .. })) {
                arities.push(node.children().len());
            }
            true
        });
    }
    arities
}

fn check_laws(source: &str, options: &ListOptions) {
    let original = parse(source);
    assert_eq!(original.diagnostics, [], "{source}");
    let resolution = mutator_types::resolve(&original);
    let checker = EditChecker::new(&original, &resolution);
    let (mut texts, mut ids) = (HashSet::from([words(source)]), HashSet::new());
    for mutant in try_list(source, options).unwrap().mutants {
        let text = mutated(source, &mutant);
        let program = parse(&text);
        assert_eq!(program.diagnostics, [], "{text}");
        assert!(texts.insert(words(&text)) && ids.insert(mutant.id.clone()), "a repeat: {text}");
        let types = mutator_types::resolve(&program);
        program.member_ids().for_each(|id| assert_eq!(types.member(id).errors(), [], "{text}"));
        let removes_code = ["SDL", "CBE", "VDL"].iter().any(|code| mutant.operator.contains(code));
        let (before, after) = (clauses(&original), clauses(&program));
        assert!(
            before == after || (removes_code && after.iter().all(|it| before.contains(it))),
            "{text}"
        );
        if matches!(mutant.operator.as_str(), "AOR" | "COR") {
            assert_eq!(outline(&program), outline(&original), "regrouped: {text}");
        }
        assert_eq!(
            checker.check(&mutant.operator, &mutant.edits).map(|it| it.id),
            Ok(mutant.id),
            "{text}"
        );
    }
}

#[test]
fn the_sample_obeys_the_laws() {
    check_laws(SAMPLE, &ListOptions::default());
    check_laws(SAMPLE, &ListOptions { num_mutations: 3, ..ListOptions::default() });
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn every_mutant_parses_resolves_differs_and_keeps_the_spec(source in method()) {
        check_laws(&source, &ListOptions::default());
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_program_cut_off_inside_a_member_gets_diagnostics(cut in 0..SAMPLE.len()) {
        let text = String::from_utf8_lossy(&SAMPLE.as_bytes()[..cut]);
        let depth = |bracket: &str| words(&text).iter().filter(|word| *word == bracket).count();
        let report = list(&text);
        let is_balanced = depth("{") == depth("}");
        prop_assert!(is_balanced || !report.diagnostics.is_empty());
    }

    #[test]
    fn a_program_with_a_word_out_of_place_is_still_listed(from in 0..300_usize, to in 0..300_usize) {
        let mut tokens = words(SAMPLE);
        let (from, to) = (from % tokens.len(), to % tokens.len());
        tokens[to] = tokens[from].clone();
        let text = tokens.join(" ");
        for mutant in list(&text).mutants {
            prop_assert_ne!(mutated(&text, &mutant), text.clone());
        }
    }
}

#[test]
fn the_deepest_program_fits_a_small_stack() {
    let sum =
        format!("function F(x: int): int {{ x{} }}", " + x".repeat(mutator_syntax::MAX_DEPTH - 10));
    let depth = mutator_syntax::MAX_NESTING - 10;
    let nested =
        format!("method M(p: bool) {{ {}{} }}", "if p { ".repeat(depth), "}".repeat(depth));
    let count = move || [sum, nested].map(|source| list(&source).mutants.len());
    let counts =
        std::thread::Builder::new().stack_size(2 << 20).spawn(count).unwrap().join().unwrap();
    assert!(counts.iter().all(|&count| count > 0));
}
