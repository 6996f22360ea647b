//! The values of literal tokens.

use crate::TokenKind;
use crate::ast::Literal;
use num_bigint::BigInt;
use num_rational::BigRational;

/// Keeps `1e999999999` and megabytes of digits from taking minutes.
const MAX_DIGITS: usize = 10_000;

pub(super) fn value(kind: TokenKind, text: &str) -> Option<Literal> {
    match kind {
        TokenKind::Number => number(&text.replace('_', "")),
        TokenKind::String => string_value(text).map(Literal::String),
        TokenKind::Char => unescape(&text[1..text.len() - 1])?.chars().next().map(Literal::Char),
        TokenKind::Word | TokenKind::Symbol => None,
    }
}

/// Whether a string or character has half of a UTF-16 pair, which no `char` can hold.
pub(super) fn has_surrogate(token: &str) -> bool {
    let is_half = |after: &str| {
        let code = after.get(..4).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        code.is_some_and(|code| char::from_u32(code).is_none())
    };
    token.split("\\u").skip(1).any(is_half)
}

fn number(text: &str) -> Option<Literal> {
    if text.len() > MAX_DIGITS {
        return None;
    }
    if let Some(digits) = text.strip_prefix("0x") {
        return BigInt::parse_bytes(digits.as_bytes(), 16).map(Literal::Int);
    }
    if !text.contains(['.', 'e']) {
        return text.parse().ok().map(Literal::Int);
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok()?;
    if exponent.unsigned_abs() as usize > MAX_DIGITS {
        return None;
    }
    let digits = BigRational::from_integer(format!("{whole}{fraction}").parse().ok()?);
    let scale = BigRational::from_integer(10.into()).pow(exponent - fraction.len() as i32);
    Some(Literal::Real(digits * scale))
}

pub(crate) fn string_value(token: &str) -> Option<String> {
    match token.strip_prefix('@') {
        Some(quoted) => Some(quoted.get(1..quoted.len() - 1)?.replace("\"\"", "\"")),
        None => unescape(token.get(1..token.len() - 1)?),
    }
}

fn unescape(text: &str) -> Option<String> {
    let code = |digits: String| u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32);
    let mut value = String::new();
    let mut rest = text.chars();
    while let Some(character) = rest.next() {
        if character != '\\' {
            value.push(character);
            continue;
        }
        value.push(match rest.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            'u' => code(rest.by_ref().take(4).collect())?,
            'U' => {
                let digits = rest.by_ref().skip(1).take_while(|&c| c != '}');
                code(digits.filter(|&c| c != '_').collect())?
            }
            quoted @ ('\\' | '\'' | '"') => quoted,
            _ => return None,
        });
    }
    Some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact() {
        let real = |n: i32, d: i32| Some(Literal::Real(BigRational::new(n.into(), d.into())));
        assert_eq!(value(TokenKind::Number, "1_000"), Some(Literal::Int(1000.into())));
        assert_eq!(value(TokenKind::Number, "0xfe"), Some(Literal::Int(254.into())));
        assert_eq!(value(TokenKind::Number, "0.25"), real(1, 4));
        assert_eq!(value(TokenKind::Number, "1.5e-1"), real(3, 20));
        assert_eq!(value(TokenKind::Number, "1e999999999"), None);
    }

    #[test]
    fn escapes_are_decoded() {
        assert_eq!(string_value(r#""a\n\"\U{1F600}""#).unwrap(), "a\n\"😀");
        assert_eq!(string_value(r#"@"a\""b""#).unwrap(), "a\\\"b");
        assert_eq!(string_value(r#""\q""#), None);
    }
}
