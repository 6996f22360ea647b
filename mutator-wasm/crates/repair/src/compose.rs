//! Two rounds of edits as one.

use mutator_model::{Edit, Span, apply_edits};
use mutator_syntax::Program;

/// The edits on the original that do what `first` and then `second` do, in text order. `between`
/// is the program after `first`, to which `second` refers.
pub fn composed(between: &Program, first: &[Edit], second: &[Edit]) -> Vec<Edit> {
    let mut first = first.to_vec();
    first.sort_by_key(Edit::span);
    // Where each edit lies in `between`, and by how much it made the text grow on the way there.
    let mut pieces: Vec<(Span, isize)> = second.iter().map(|it| (it.span(), 0)).collect();
    let shift = |earlier: &[(Span, isize)], span: Span| -> isize {
        earlier.iter().filter(|it| it.0.file() == span.file()).map(|it| it.1).sum()
    };
    for edit in &first {
        let start = edit.start.saturating_add_signed(shift(&pieces, edit.span()));
        let growth = edit.text.len() as isize - edit.span().len() as isize;
        pieces.push((Span::new(start, start + edit.text.len()), growth));
    }
    pieces.sort_by_key(|it| it.0);
    let (mut edits, mut done) = (Vec::new(), 0);
    while let Some(&(mut span, _)) = pieces.get(done) {
        let start = span.start.saturating_add_signed(-shift(&pieces[..done], span));
        while let Some((next, _)) = pieces.get(done).filter(|it| it.0.start <= span.end) {
            (span.end, done) = (span.end.max(next.end), done + 1);
        }
        let end = span.end.saturating_add_signed(-shift(&pieces[..done], span));
        let inside = second.iter().filter(|it| span.covers(it.span()));
        let inside: Vec<Edit> = inside.map(|it| it.relative_to(span.start)).collect();
        let text = apply_edits(between.text(span), &inside).expect("edits of a repair are apart");
        edits.push(Edit { start, end, text });
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Each step skips some characters, deletes some and inserts a text.
    fn edits(text: &str, steps: &[(usize, usize, String)]) -> Vec<Edit> {
        let mut end = 0;
        let edit = |(skipped, deleted, new): &(usize, usize, String)| {
            let start = end + skipped;
            end = start + deleted;
            (end <= text.len()).then(|| Edit { start, end, text: new.clone() })
        };
        steps.iter().map_while(edit).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn one_round_gives_the_text_of_two(
            first in prop::collection::vec((0..4usize, 0..3usize, "[x-z]{0,3}"), 0..5),
            second in prop::collection::vec((0..4usize, 0..3usize, "[A-C]{0,3}"), 0..5),
        ) {
            let source = "abcdefghijklmn";
            let first = edits(source, &first);
            let between = apply_edits(source, &first).unwrap();
            let second = edits(&between, &second);
            let both = composed(&mutator_syntax::parse(&between), &first, &second);
            prop_assert_eq!(apply_edits(source, &both), apply_edits(&between, &second));
        }
    }
}
