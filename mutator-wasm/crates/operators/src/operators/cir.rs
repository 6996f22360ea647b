//! Collection initialization replacement.

use crate::change::{Change, Changes};
use crate::code::{Code, ExprSite};
use crate::grouping::Shape;
use crate::layout::quote_text;
use crate::operator::{Finder, Operator, OperatorInfo};
use crate::values::empty;
use crate::values::three_values;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::ExprKind;
use mutator_types::Ty;

pub(crate) const CIR: Operator = Operator {
    info: OperatorInfo {
        code: "CIR",
        name: "Collection initialization replacement",
        rule: "A display or an initialised array is emptied. An empty display or an \
            uninitialised array gets three elements.",
        lesson: "If this survives, your spec does not say what this collection starts with.",
        example: "function Wrap(x: int): seq<int> { [x] + [] }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let span = site.expr.span;
    let is_empty = match &site.expr.kind {
        ExprKind::Display { elements, .. } => elements.is_empty(),
        ExprKind::MapDisplay { entries, .. } => entries.is_empty(),
        ExprKind::NewArray { element: Some(element), lengths, init } => {
            return changes.extend(array(code, site, element.span, lengths.len(), init.is_some()));
        }
        _ => return,
    };
    let Ty::Collection(kind, args) = code.base(site.expr) else { return };
    if !is_empty {
        return changes.extend(code.with_literal(site, empty(kind)));
    }
    let lists: Option<Vec<_>> = args.iter().map(|ty| three_values(code.declarations, ty)).collect();
    if let Some(lists) = lists {
        let entry =
            |index: usize| lists.iter().map(|list| list[index]).collect::<Vec<_>>().join(" := ");
        let elements = [0, 1, 2].map(entry).join(", ");
        let description =
            format!("{} gets the elements {}", code.quote(span), quote_text(&elements));
        changes.add(Change::new(span, vec![Edit::insert(span.end - 1, elements)], description));
    }
}

fn array<'a>(
    code: &Code<'a>,
    site: &ExprSite<'a>,
    element: Span,
    dimensions: usize,
    is_initialised: bool,
) -> Option<Change> {
    let Ty::Array { element: ty, .. } = code.base(site.expr) else { return None };
    let shape = match (is_initialised, dimensions) {
        (true, _) => format!("[{}]", vec!["0"; dimensions.max(1)].join(", ")),
        (false, 1) => format!("[3] [{}]", three_values(code.declarations, &ty)?.join(", ")),
        (false, _) => return None,
    };
    let text = format!("new {}{shape}", code.text(element));
    code.can_lose(site.expr.span).then(|| code.overwrite(site, Shape::PRIMARY, &text))
}

#[cfg(test)]
mod tests {
    use super::CIR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &CIR,
            expect![[r#"
            { [] + [] }
            { [x] + [1, 2, 3] }
        "#]],
        );
    }

    #[test]
    fn maps_and_arrays() {
        let source = "method M() { var m: map<char, bool> := map[]; var a := new real[5]; var b := \
            new int[] [4]; }";
        check(
            &CIR,
            source,
            expect![[r#"
            { var m: map<char, bool> := map['a' := true, 'b' := false, 'c' := true]; var a := new real[5]; var b := new int[] [4]; }
            { var m: map<char, bool> := map[]; var a := new real[3] [1.0, 2.0, 3.0]; var b := new int[] [4]; }
            { var m: map<char, bool> := map[]; var a := new real[5]; var b := new int[0]; }
        "#]],
        );
    }

    #[test]
    fn the_only_source_of_an_element_type_stays() {
        let source = "method M(x: int) { var s := [x]; }";
        check_none(&CIR, source);
    }
}
