//! What a batch holds of a larger program.

use crate::{batch, batch_of, mutant, targets, tidy};
use expect_test::expect;
use mutator_batch::{Isolation, Layout, Obligation, Settings};
use mutator_model::{Edit, FileId, Span};
use mutator_syntax::{Program, Role, SourceFile, parse_files};
use mutator_types::resolve;

#[test]
fn modules_types_and_imports_that_nothing_reaches_are_left_out() {
    let source = "
        module Lib.Shapes {
          // Not sent.
          datatype Shape = Dot | Line
          datatype Colour = Red
          class Box { var shape: Shape  method Fill() { } }
        }
        module Lib.Unused { function G(): int { 0 } }
        module Main {
          import opened Lib.Shapes
          import Lib.Unused
          method M(box: Box) { print 1; }
        }";
    expect![[r#"
        module Lib.Shapes {
        datatype Shape = Dot | Line
        class Box {
        var shape: Shape
        }
        }
        module Main {
        import opened Lib.Shapes
        method {:verify false} M(box: Box) { print 1; }
        method M_m0(box: Box) { print 2; }
        }
    "#]]
    .assert_eq(&tidy(&batch(source, "1", "2")));
}

#[test]
fn an_export_set_keeps_what_it_names() {
    let source = "
        module A { export provides F, G, B  import B  const F := 0  const G := 0  const H := 0 }
        module B { const Unused := 0 }
        module Main { import A  method M() { print A.F + 1; } }";
    expect![[r#"
        module A { export provides F, G, B
        import B
        const {:verify false} F := 0
        const {:verify false} G := 0
        }
        module B {
        }
        module Main {
        import A
        method {:verify false} M() { print A.F + 1; }
        method M_m0() { print A.F + 2; }
        }
    "#]]
    .assert_eq(&tidy(&batch(source, "1", "2")));
}

const REFINING: &str = "
    abstract module Base { function F(): int  function G(): int { F() + 3 }  lemma Unused() { } }
    module One refines Base { function F(): int { 1 }  lemma Unused() { }  const Own := 0 }
    module Zero refines Base { function F(): int { 0 } }
    module Main { import opened One  method M() { print G() + 5; } }";

#[test]
fn a_refining_module_keeps_all_that_it_refines_and_costs_other_members_nothing() {
    expect![[r#"
        abstract module Base {
        function {:verify false} F(): int
        function {:verify false} G(): int { F() + 3 }
        lemma {:verify false} Unused() { }
        }
        module One refines Base {
        function {:verify false} F(): int { 1 }
        lemma {:verify false} Unused() { }
        }
        module Main {
        import opened One
        method {:verify false} M() { print G() + 5; }
        method M_m0() { print G() + 6; }
        }
    "#]]
    .assert_eq(&tidy(&batch(REFINING, "5", "6")));
}

#[test]
fn a_member_that_refines_another_keeps_its_name() {
    let checked = targets(&batch(REFINING, "1", "2"));
    assert!(
        checked.contains("Mutant_m0.One.F") && checked.contains("Mutant_m0.Main.M"),
        "{checked}"
    );
}

const NAMED: &str = "module A { function F(): int { 1 }  method M() { print 2; } }";

fn project(other: &str) -> Program {
    let user = "include \"a.dfy\" module B { import A  lemma Uses() ensures A.F() > 0 { }  method Calls() { A.M(); } }";
    parse_files(vec![
        SourceFile::new("a.dfy", Role::Mutated, NAMED),
        SourceFile::new("b.dfy", Role::Context, user),
        SourceFile::new("c.dfy", Role::Context, other),
    ])
}

#[test]
fn only_the_named_file_and_the_users_of_its_functions_are_verified() {
    let program = project("module C { method Apart() { } }");
    let resolution = resolve(&program);
    let checkable = |keep_everything| {
        let layout =
            Layout::new(&program, &resolution, Settings { keep_everything, ..Settings::default() });
        let ids = program.member_ids().filter(|&id| layout.is_checkable(id));
        ids.map(|id| &*program.member(id).qualified_name).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(checkable(false), "A.F A.M B.Uses");
    assert_eq!(checkable(true), "A.F A.M B.Uses B.Calls C.Apart");
}

#[test]
fn a_confirmation_holds_whole_files_and_its_places_name_them() {
    let program = project("module C { method Apart() { } }");
    let one = NAMED.find('1').unwrap();
    let edits = vec![Edit::replace(Span::new(one, one + 1), "0")];
    let whole = Obligation::Mutant { edits, isolation: Isolation::WholeFile };
    let batch = batch_of(&program, Settings::default(), vec![whole]);
    assert_eq!(targets(&batch), "A.F A.M B.Uses");
    let text = batch.text();
    assert!(
        text.contains("Calls") && !text.contains("Apart") && !text.contains("include"),
        "{text}"
    );
    let written = program.files[1].text.find("ensures").unwrap();
    assert_eq!(batch.locate(text.find("ensures").unwrap()).1, FileId(1).position(written));
}

#[test]
fn a_digest_ignores_files_that_the_question_does_not_reach() {
    let digest = |other: &str| {
        let program = project(other);
        let resolution = resolve(&program);
        let layout = Layout::new(&program, &resolution, Settings::default());
        layout.digest(&layout.plan(mutant(NAMED, "1", "0")).unwrap())
    };
    assert_eq!(digest("module C { }"), digest("module C { class K { var x: int } }"));
    assert_ne!(digest("module C { }"), digest("module C { import A  const c := A.F() }"));
}
