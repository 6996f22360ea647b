//! Generates `docs/operators.md`. To refresh it, run this test with `UPDATE_EXPECT=1`.

use crate::{mutated, try_list};
use expect_test::expect_file;
use mutator_model::ListOptions;
use mutator_operators::{MAX_MUTANTS, OperatorInfo, catalogue};

fn section(info: &OperatorInfo) -> String {
    let OperatorInfo { code, name, rule, lesson, example, .. } = info;
    let options = ListOptions { operators: vec![code.to_string()], ..ListOptions::default() };
    let mutants = try_list(example, &options).unwrap().mutants;
    let changed = mutated(example, &mutants[0]);
    let line = |(old, new): (&str, &str)| {
        if old == new { format!("  {old}\n") } else { format!("- {old}\n+ {new}\n") }
    };
    let diff: String = example.lines().zip(changed.lines()).map(line).collect();
    format!("\n### {code}\n\n**{name}.** {rule}\n\n{lesson}\n\n```diff\n{diff}```\n")
}

#[test]
fn the_reference_is_current() {
    let link = |info: &OperatorInfo| format!("[{}](#{})", info.code, info.code.to_lowercase());
    let index = catalogue().iter().map(link).collect::<Vec<_>>().join(" ");
    let introduction =
        include_str!("reference.md").replace("{MAX_MUTANTS}", &MAX_MUTANTS.to_string());
    let sections: String = catalogue().iter().map(section).collect();
    expect_file!["../../../../../docs/operators.md"]
        .assert_eq(&format!("{introduction}\n{index}\n{sections}"));
}
