//! The translated text, with the origin of each piece.

use mutator_model::Span;

#[derive(Default)]
pub struct Output {
    pub text: String,
    /// Where each piece starts in the text, and in the source.
    pieces: Vec<(usize, usize)>,
    /// The end of the last piece in the source, if it was a token.
    token_end: Option<usize>,
}

impl Output {
    /// Tokens that touch in the source touch here too, as the two halves of `>>` must.
    pub fn token(&mut self, text: &str, span: Span) {
        self.push(text, span.start, self.token_end == Some(span.start));
        self.token_end = Some(span.end);
    }

    /// New text, which stands for what is at `origin`.
    pub fn invent(&mut self, text: &str, origin: usize) {
        self.push(text, origin, false);
        self.token_end = None;
    }

    fn push(&mut self, text: &str, origin: usize, touches: bool) {
        if !touches && !self.text.is_empty() {
            // Short lines are quick to count columns in, and a line that starts with `#` is a directive.
            let breaks = self.text.ends_with([';', '}']) && !text.starts_with('#');
            self.text.push(if breaks { '\n' } else { ' ' });
        }
        self.pieces.push((self.text.len(), origin));
        self.text.push_str(text);
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// Has the pieces from `first` on stand for another place than they were copied from.
    pub fn move_origins(&mut self, first: usize, origin: usize) {
        self.pieces[first..].iter_mut().for_each(|piece| piece.1 = origin);
    }

    pub fn origin(&self, offset: usize) -> usize {
        let after = self.pieces.partition_point(|&(start, _)| start <= offset);
        after.checked_sub(1).map_or(0, |piece| self.pieces[piece].1)
    }
}
