//! Literal value replacement.

use crate::change::Changes;
use crate::code::{Code, ExprSite};
use crate::grouping::Shape;
use crate::operator::{Finder, Operator, OperatorInfo};
use mutator_syntax::ast::{ExprKind, Literal};
use mutator_types::Ty;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

pub(crate) const LVR: Operator = Operator {
    info: OperatorInfo {
        code: "LVR",
        name: "Literal value replacement",
        rule: "A number becomes one more, one less, and zero. `true` and `false` become each \
            other. A string is emptied or gets extra characters.",
        lesson: "If this survives, your spec does not depend on this exact constant.",
        example: "function Days(): int { 7 }",
    },
    finders: &[Finder::Expr(find)],
};

fn find<'a>(code: &Code<'a>, site: &ExprSite<'a>, changes: &mut Changes) {
    let ExprKind::Literal(literal) = &site.expr.kind else { return };
    let values = match literal {
        Literal::Int(value) if code.base(site.expr) == Ty::Int => {
            neighbours(value).map(|it| it.to_string()).collect()
        }
        Literal::Real(value) => neighbours(value).map(|it| decimal(&it)).collect(),
        Literal::Bool(value) => vec![(!value).to_string()],
        Literal::String(text) => strings(text),
        _ => return,
    };
    changes
        .extend(values.iter().map(|value| code.overwrite(site, Shape::of_literal(value), value)));
}

fn neighbours<N: Clone + Signed>(value: &N) -> impl Iterator<Item = N> {
    let zero = (!value.is_zero() && !value.is_one()).then(N::zero);
    [value.clone() + N::one(), value.clone() - N::one()].into_iter().chain(zero)
}

/// Exact, because a literal's denominator divides a power of ten.
fn decimal(value: &BigRational) -> String {
    let places = usize::try_from(value.denom().bits()).unwrap_or(0);
    let scaled = (value.abs() * num_traits::pow(BigInt::from(10), places)).to_integer().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(scaled.len())) + &scaled;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let fraction = fraction.trim_end_matches('0');
    format!("{}{whole}.{fraction:0<1}", if value.is_negative() { "-" } else { "" })
}

fn strings(text: &str) -> Vec<String> {
    let characters: Vec<String> = text.chars().map(escaped).collect();
    let contents = match &characters[..] {
        [] => vec!["MutDafny".to_owned()],
        [_] => vec![String::new()],
        [first, middle @ .., last] => {
            vec![String::new(), format!("{first}XX{}XX{last}", middle.concat())]
        }
    };
    contents.iter().map(|content| format!("\"{content}\"")).collect()
}

fn escaped(character: char) -> String {
    match character {
        '"' | '\\' | '\n' | '\r' | '\t' | '\0' => character.escape_debug().to_string(),
        _ => character.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::LVR;
    use crate::testing::{check, check_example, check_none};
    use expect_test::expect;

    #[test]
    fn example() {
        check_example(
            &LVR,
            expect![[r#"
            { 8 }
            { 6 }
            { 0 }
        "#]],
        );
    }

    #[test]
    fn reals_stay_exact() {
        let source = "function F(): real { 0.125 }";
        check(
            &LVR,
            source,
            expect![[r#"
            { 1.125 }
            { -0.875 }
            { 0.0 }
        "#]],
        );
    }

    #[test]
    fn strings_keep_their_escapes() {
        let source = "function F(): (string, string, bool) { (\"a\\\"\\n\", \"\", true) }";
        check(
            &LVR,
            source,
            expect![[r#"
            { ("", "", true) }
            { ("aXX\"XX\n", "", true) }
            { ("a\"\n", "MutDafny", true) }
            { ("a\"\n", "", false) }
        "#]],
        );
    }

    #[test]
    fn printed_text_is_not_code() {
        let source = "method M() { print \"hello\", 1; }";
        check_none(&LVR, source);
    }
}
