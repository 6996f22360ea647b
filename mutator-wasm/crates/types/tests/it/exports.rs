//! What an export set hides.

use crate::errors;

const LIBRARY: &str = "
    module A {
      export provides Id, Shape, Box, Next, Box.Get reveals Size
      export Full extends A reveals Id, Shape provides Secret
      type Id(==) = int
      type Size = int
      datatype Shape = Dot | Line(length: int)
      class Box { const size: int  function Get(): int { size } }
      function Next(id: Id): Id { id + 1 }
      function Secret(): int { 7 }
    }";

fn in_client(import: &str, body: &str) -> Vec<String> {
    let method = "method M(id: A.Id, size: A.Size, shape: A.Shape, box: A.Box)";
    errors(&format!("{LIBRARY} module B {{ import {import} {method} {{ {body} }} }}"))
}

#[test]
fn what_is_provided_can_be_named_and_what_is_revealed_can_be_used() {
    assert_eq!(in_client("A", "print A.Next(id) == id, size + 1, box.Get();"), [""; 0]);
}

#[test]
fn a_hidden_definition_or_name_is_an_error_until_a_set_gives_it() {
    for body in [
        "print id + id;",
        "print A.Next(1);",
        "print shape.Dot?;",
        "print A.Dot;",
        "print A.Secret();",
    ] {
        assert_ne!(in_client("A", body), [""; 0], "{body}");
        assert_eq!(in_client("A`Full", body), [""; 0], "{body}");
    }
    assert_eq!(in_client("A`{A, Full}", "print box.size;"), ["no member `size` is known here"]);
}

#[test]
fn a_name_that_is_not_exported_hides_no_other() {
    let other = "module C { function Secret(): bool { true } }
        module B { import opened A  import opened C  predicate P() { Secret() } }";
    assert_eq!(errors(&format!("{LIBRARY} {other}")), [""; 0]);
}

#[test]
fn a_refining_module_sees_all_of_its_base() {
    let refining = "module B refines A { function Skip(id: Id): Id { id + Secret() } }";
    assert_eq!(errors(&format!("{LIBRARY} {refining}")), [""; 0]);
}
