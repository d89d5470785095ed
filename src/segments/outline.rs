//! The lines of a body, and where its pictures stand among them. A line is only read when it is asked for.

use std::{cell::OnceCell, ops::Range};

use super::{
    line::{self, Kind, Line, SHORT_LINE},
    targets::UseId,
};

/// Of a longer line only the two ends are read. Character references make the source longer than the text.
const LONGEST_SOURCE: usize = 2 * SHORT_LINE;
/// Text past so many pieces or lines is not noted, so that memory stays small. Its pictures have no surroundings.
pub const MOST_PIECES: usize = 200_000;

/// How many lines above and below a picture can say something about it. No signature has more.
pub const REACH: usize = 24;

/// A picture that is a part of the message.
pub struct Spot {
    pub use_id: UseId,
    /// How many lines come before it.
    pub line: usize,
    /// The line that says who wrote the quoted message that it is in.
    pub quote_head: Option<usize>,
    pub in_quote: bool,
    /// How many pictures stand between it and the line before.
    pub pictures_before: usize,
}

#[derive(Default)]
pub struct Outline<'b> {
    pub spots: Vec<Spot>,
    /// The runs of text between tags.
    pieces: Vec<&'b str>,
    /// Which pieces each line is made of.
    lines: Vec<(Range<usize>, OnceCell<Box<Line>>)>,
    /// The first piece of the line that has not ended yet.
    line_start: usize,
    pictures_since_line: usize,
    quote_head: Option<usize>,
    in_quote: bool,
}

impl<'b> Outline<'b> {
    pub fn new() -> Self {
        /// Room for a short letter.
        const USUAL_LINES: usize = 40;
        Self { pieces: Vec::with_capacity(USUAL_LINES), lines: Vec::with_capacity(USUAL_LINES), ..Self::default() }
    }

    pub fn add_text(&mut self, text: &'b str) {
        if !self.is_full() && (self.pieces.len() > self.line_start || !is_blank(text)) {
            self.pieces.push(text);
        }
    }

    #[inline]
    pub fn end_line(&mut self) {
        if self.pieces.len() > self.line_start {
            self.add_line();
        }
    }

    fn add_line(&mut self) {
        let pieces = &self.pieces[self.line_start..];
        let (Some(first), Some(last)) = (pieces.first(), pieces.iter().rfind(|piece| !is_blank(piece))) else { return };
        if line::starts_quote(first.trim_ascii_start(), last.trim_ascii_end()) {
            (self.quote_head, self.in_quote) = (Some(self.lines.len()), true);
        }
        self.lines.push((self.line_start..self.pieces.len(), OnceCell::new()));
        (self.line_start, self.pictures_since_line) = (self.pieces.len(), 0);
    }

    pub fn add_mark(&mut self, kind: Kind) {
        self.end_line();
        if !self.is_full() {
            self.lines.push((0..0, Box::new(Line::mark(kind)).into()));
        }
    }

    pub fn start_quote(&mut self) {
        self.add_mark(Kind::QuoteStart);
        self.in_quote = true;
    }

    pub fn end_quote(&mut self, is_still_quoted: bool) {
        self.add_mark(Kind::Divider);
        (self.quote_head, self.in_quote) = (None, is_still_quoted);
    }

    /// `use_id` is `None` for a picture that is no part of the message.
    pub fn add_picture(&mut self, use_id: Option<UseId>, is_counted: bool) {
        self.end_line();
        let Self { quote_head, in_quote, pictures_since_line: pictures_before, .. } = *self;
        let line = self.lines.len();
        let use_id = use_id.filter(|_| !self.is_full());
        self.spots.extend(use_id.map(|use_id| Spot { use_id, line, quote_head, in_quote, pictures_before }));
        self.pictures_since_line += usize::from(is_counted);
    }

    fn is_full(&self) -> bool {
        self.pieces.len().max(self.lines.len()) >= MOST_PIECES
    }

    pub fn has_text(&self) -> bool {
        !self.pieces.is_empty()
    }

    /// Whether it has text, and all the lines that are within reach of its pictures.
    pub fn is_clear_of_pictures(&self) -> bool {
        self.has_text() && self.spots.last().is_none_or(|spot| self.lines.len() >= spot.line + REACH)
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, index: usize) -> &Line {
        let (pieces, line) = &self.lines[index];
        line.get_or_init(|| Box::new(read(&self.pieces[pieces.clone()])))
    }
}

fn read(pieces: &[&str]) -> Line {
    let joined;
    let source = match pieces {
        [only] => only.trim_ascii(),
        _ => {
            joined = pieces.concat();
            joined.trim_ascii()
        }
    };
    if source.len() <= LONGEST_SOURCE {
        return Line::read(source, false);
    }
    let (start, end) = (source.floor_char_boundary(SHORT_LINE), source.floor_char_boundary(source.len() - SHORT_LINE));
    let has_text_between = !is_blank(&source[start..end]);
    Line::read(&[&source[..start], &source[end..]].join(" "), has_text_between)
}

fn is_blank(text: &str) -> bool {
    let mut rest = text;
    loop {
        rest = rest.trim_ascii_start();
        rest = match rest.as_bytes() {
            [] => return true,
            [b'&', b'n', b'b', b's', b'p', b';', ..] => &rest["&nbsp;".len()..],
            [b'!'..=b'~', ..] => return false,
            _ => match rest.strip_prefix(char::is_whitespace) {
                Some(after) => after,
                None => return false,
            },
        };
    }
}
