//! The only markup that lessons and messages have: backticks around Dafny, and paragraphs.

/// Pieces of a sentence, each with whether it is code. A backtick with no partner is text.
pub fn pieces(text: &str) -> Vec<(&str, bool)> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while let Some((before, tail)) = rest.split_once('`') {
        let Some((code, after)) = tail.split_once('`') else { break };
        pieces.extend([(before, false), (code, true)]);
        rest = after;
    }
    pieces.push((rest, false));
    pieces.retain(|(piece, _)| !piece.is_empty());
    pieces
}

/// A check's explanation is Markdown. This drops its emphasis, and makes each item a paragraph.
pub fn plain(markdown: &str) -> String {
    let piece = |(text, is_code): (&str, bool)| match is_code {
        true => format!("`{text}`"),
        false => text.replace('*', "").replace("\n- ", "\n\n• "),
    };
    pieces(markdown).into_iter().map(piece).collect()
}

pub fn paragraphs(text: &str) -> impl Iterator<Item = &str> {
    text.split("\n\n").map(str::trim).filter(|paragraph| !paragraph.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn emphasis_goes_and_code_stays() {
        assert_eq!(plain("A *witness* of `a * b`:\n- one"), "A witness of `a * b`:\n\n• one");
    }

    #[test]
    fn only_paired_backticks_mark_code() {
        assert_eq!(pieces("`a<b` is <i>`x"), [("a<b", true), (" is <i>`x", false)]);
    }
}
