//! `fix`, and the repairs and help that `check` reports.

use crate::harness::{Folder, STRONG, WRONG, beside_tests, items, read_as};
use std::fs;

const TRIPLE: &str = "\
// Three times n, à la main.
method Triple(n: nat) returns (r: int)
\tensures r >= 3 * n
{
\tr := 0;
\tfor i := 0 to n
\t\tinvariant r >= 3 * i
\t{
\t\tr := r + 3;
\t}
}
";

fn repaired() -> String {
    TRIPLE
        .replace("3 * n\n", "3 * n\n\tensures r == 3 * n\n")
        .replace("0 to n\n", "0 to n\n\t\tinvariant r == 3 * i\n")
}

#[test]
fn the_diff_is_what_write_does_in_any_encoding() {
    let utf16 = |text: &str| -> Vec<u8> {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = Folder::with(&[("a.dfy", TRIPLE)]);
    let ran = folder.run("fix a.dfy").exits(0).complains("Triple is repaired");
    let patch = diffy::Patch::from_str(&ran.stdout).unwrap();
    assert_eq!(diffy::apply(TRIPLE, &patch).unwrap(), repaired());
    assert_eq!(folder.read("a.dfy"), TRIPLE);

    folder.write("b.dfy", utf16(TRIPLE));
    assert_eq!(folder.run("fix b.dfy --write").exits(0).complains("wrote b.dfy").stdout, "");
    assert_eq!(fs::read(folder.path("b.dfy")).unwrap(), utf16(&repaired()));
    assert_eq!(folder.run("fix b.dfy").exits(0).complains("found nothing").stdout, "");
}

#[test]
fn a_caller_is_repaired_after_its_callee_and_only_named_files_change() {
    let library = "method Up(x: int) returns (y: int)\n  ensures y > x\n{\n  y := x + 1;\n}\n";
    let main = "include \"lib.dfy\"\nmethod Twice(x: int) returns (y: int)\n  ensures y > x\n{\n  y := Up(x);\n  y := Up(y);\n}\n";
    let folder = Folder::with(&[("lib.dfy", library), ("main.dfy", main)]);
    folder.run("fix main.dfy --write").exits(0).complains("no proof of it was found");
    assert_eq!([folder.read("lib.dfy"), folder.read("main.dfy")], [library, main]);
    folder.run("fix main.dfy lib.dfy --write").exits(0);
    assert!(folder.read("lib.dfy").contains("ensures y == x + 1\n"));
    assert!(folder.read("main.dfy").contains("ensures y == x + 2\n"));
}

#[test]
fn a_cause_is_mended_where_it_is_and_a_false_clause_is_explained() {
    let mistake = |name| fs::read_to_string(beside_tests("../mistakes").join(name)).unwrap();
    let source = mistake("swallowed_conjunct.dfy") + &mistake("old_of_reference.dfy") + WRONG;
    let folder = Folder::with(&[("a.dfy", &source)]);
    let ran = folder.run("fix a.dfy --write").exits(4).complains("Previous does not verify");
    ran.complains("This postcondition is false").complains("Shipping is repaired");
    let fixed = folder.read("a.dfy");
    assert!(fixed.contains("slots[j] == old(slots[j])"), "{fixed}");
    assert!(fixed.contains("&& (member ==> fee == 0)"), "{fixed}");
    assert_eq!(fixed.matches("ensures").count(), source.matches("ensures").count());
}

#[test]
fn a_program_that_dafny_rejects_is_left_alone() {
    let ill_typed = format!("{TRIPLE}method M() {{ var x: int := true; }}\n");
    let folder =
        Folder::with(&[("a.dfy", &ill_typed), ("b.dfy", "method M( {"), ("c.dfy", STRONG)]);
    let ran = folder.run("fix . --write").exits(4);
    ran.complains("Dafny rejects a.dfy").complains("b.dfy:1: syntax error");
    assert_eq!(folder.read("a.dfy"), ill_typed);
}

#[test]
fn the_first_ten_lessons_are_repaired_but_for_the_one_whose_precondition_is_wrong() {
    let lessons = fs::read_dir(beside_tests("../../static/lessons")).unwrap();
    let mut folders: Vec<_> =
        lessons.map(|it| it.unwrap().path()).filter(|it| it.is_dir()).collect();
    folders.sort();
    let start = |folder: &std::path::PathBuf| fs::read_to_string(folder.join("start.dfy")).unwrap();
    let folder = Folder::with(&[("a.dfy", &folders[..10].iter().map(start).collect::<String>())]);
    let ran = folder.run("fix a.dfy").exits(0).complains("NearestEnd has no repair");
    assert_eq!(ran.stderr.matches("Dafny proves this. No second result").count(), 9);
}

#[test]
fn check_carries_every_edit_of_a_repair_and_of_the_help() {
    let unproved = repaired().replace("Triple", "Stuck").replace("\t\tinvariant r == 3 * i\n", "");
    let source = format!("{TRIPLE}{unproved}");
    let folder = Folder::with(&[("a.dfy", &source)]);
    let ran = folder.run("check a.dfy --operators AOR --json-file a.json --sarif a.sarif").exits(4);
    ran.prints("ensures r == 3 * n").prints("invariant r == 3 * i");
    let file = &read_as("json", &folder.path("a.json"))["files"][0];
    let (repair, help) = (&file["findings"][0]["suggestions"][0], &file["members"][1]["help"]);
    assert_eq!((&repair["status"], &repair["edit"]), (&"proved".into(), &repair["edits"][0]));
    assert_eq!(crate::harness::mutated(&source, repair), repaired() + &unproved);
    assert_eq!(help["kind"], "needs_invariants");
    let sarif = read_as("sarif", &folder.path("a.sarif"));
    let counts = items(&sarif["runs"][0]["results"])
        .map(|result| items(&result["fixes"][0]["artifactChanges"][0]["replacements"]).count());
    let mut counts: Vec<usize> = counts.collect();
    counts.sort();
    assert_eq!(counts, [1, 2]);
}
