//! Builds a text from pieces of the source, and remembers where each piece came from.

use mutator_model::{Edit, Span, apply_edits, original_offset};

/// A stretch of the written text.
#[derive(Clone, Debug)]
struct Piece {
    start: usize,
    /// The plan that it belongs to. What all plans share has none.
    owner: Option<usize>,
    /// Where it starts in the source.
    origin: usize,
    /// The rounds of edits that made it from the source, last first. New text has none at all.
    rounds: Option<[Vec<Edit>; 2]>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Writer {
    pub text: String,
    pieces: Vec<Piece>,
}

impl Writer {
    /// Text that is not in the source. Places in it map to `origin`.
    pub fn invent(&mut self, text: &str, origin: usize, owner: Option<usize>) -> Span {
        self.push(text, origin, owner, None)
    }

    /// A text that starts at `origin` in the source, after `edits`, and then after the edits that `dress` asks for.
    /// Both count from the start of the text.
    pub fn splice(
        &mut self,
        (text, origin): (&str, usize),
        edits: Vec<Edit>,
        dress: impl FnOnce(&str) -> Vec<Edit>,
        owner: Option<usize>,
    ) -> Span {
        const CHECKED: &str = "a plan's edits were checked when it was made";
        let edited = apply_edits(text, &edits).expect(CHECKED);
        let dressing = dress(&edited);
        let dressed = apply_edits(&edited, &dressing).expect("dressing replaces whole tokens");
        self.push(&dressed, origin, owner, Some([dressing, edits]))
    }

    fn push(
        &mut self,
        text: &str,
        origin: usize,
        owner: Option<usize>,
        rounds: Option<[Vec<Edit>; 2]>,
    ) -> Span {
        let start = self.text.len();
        self.pieces.push(Piece { start, owner, origin, rounds });
        self.text.push_str(text);
        Span::new(start, self.text.len())
    }

    /// The owner of a byte of the written text, and its position in the source.
    pub fn locate(&self, offset: usize) -> (Option<usize>, usize) {
        let offset = offset.min(self.text.len());
        let index = self.pieces.partition_point(|piece| piece.start <= offset);
        let Some(piece) = self.pieces[..index].last() else { return (None, 0) };
        let inside = piece.rounds.as_ref().map_or(0, |rounds| {
            rounds.iter().fold(offset - piece.start, |offset, edits| original_offset(edits, offset))
        });
        (piece.owner, piece.origin + inside)
    }
}
