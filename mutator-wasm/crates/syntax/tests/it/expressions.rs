use mutator_syntax::visit::Node;
use mutator_syntax::{Program, parse};

/// The expression with every compound part in `‹›`.
fn grouped(expression: &str) -> String {
    let program = parse(&format!("function F(): int {{ {expression} }}"));
    assert_eq!(program.diagnostics, [], "{expression}");
    let whole = bracket(&program, Node::Expr(program.members[0].expr().unwrap()));
    whole.strip_prefix('‹').and_then(|rest| rest.strip_suffix('›')).unwrap_or(&whole).to_owned()
}

fn bracket(program: &Program, node: Node<'_>) -> String {
    let (span, children) = (node.span(), node.children());
    let (mut text, mut at) = (String::new(), span.start);
    for child in &children {
        text += &program.files[0].text[at..child.span().start];
        text += &bracket(program, *child);
        at = child.span().end;
    }
    text += &program.files[0].text[at..span.end];
    if children.is_empty() { text } else { format!("‹{text}›") }
}

#[test]
fn operators_group_as_in_dafny() {
    for expected in [
        "a + ‹‹b.c› * ‹‹f(y)›[1]››",
        "‹‹|a|› + ‹|b|›› - 1",
        "‹‹-‹a[i]›› < b› && ‹!‹‹c.d›(e)››",
        "if a then b else ‹c + ‹d[1]››",
        "a ==> ‹b ==> c›",
        "‹a <== b› <== c",
        "‹a ==> b› <==> ‹c || d›",
        "0 <= ‹i + 1› < n",
        "‹a & b› * ‹c as int›",
        "‹x as int› < y",
        "‹a >> 1› > ‹b << 2›",
        "‹&& ‹a < b› && c› && d",
        "p && ‹forall i | ‹i in s› :: ‹q || r››",
        "‹f(‹a < b›, ‹c > d›)› + ‹g<int>(x)›",
        "‹|‹set x | ‹x in s››|› + 1",
        "‹|s|› > ‹|t|›",
        "L(x); ‹var y := ‹f(x)›; y›",
        "x => ‹x + 1›",
        "‹t.0›.1",
        "‹s !! t› && ‹!‹!p››",
    ] {
        let expected = expected.replace("L(x);", "‹L(x)›;");
        assert_eq!(grouped(&expected.replace(['‹', '›'], "")), expected);
    }
}

#[test]
fn what_dafny_finds_ambiguous_is_an_error() {
    for expression in
        ["a && b || c", "a ==> b <== c", "a <== b ==> c", "a & b | c", "a < b >= c", "a != b != c"]
    {
        let program = parse(&format!("predicate P() {{ {expression} }}"));
        assert_eq!(program.diagnostics.len(), 1, "{expression}");
    }
}
