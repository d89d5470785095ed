//! Puts words on lines: collapses white space, wraps, and indents.

use crate::{
    error::{Error, Result},
    limits::Budget,
};

/// Output is counted against the budget in batches of this size.
const BATCH_BYTES: usize = 16 << 10;
/// Deeper quotes and lists get no more indent, or else the output could grow as the square of the input.
const MAX_INDENT: usize = 40;

/// Spaces and line ends are written only once a word follows them, so none lead or trail.
pub struct Layout<'b> {
    budget: &'b Budget,
    out: String,
    /// How much of `out` the budget knows of.
    counted: usize,
    /// Once this is set, nothing more is written.
    limit_error: Option<Error>,
    width: usize,
    /// Characters on the last line of `out`.
    column: usize,
    /// The word being gathered, which may span several pieces of text.
    word: String,
    /// What goes before the next word, if that stays on this line.
    pending_gap: Option<char>,
    pending_line_ends: usize,
    /// The line so far has only the likes of a no-break space, with which an editor holds an empty line open.
    is_line_blank: bool,
    /// What each line starts with, in ASCII.
    indent: String,
    /// What the next line starts with: `indent`, but with the markers of list items that have no line yet.
    next_indent: String,
    /// How much of `indent` has stayed since the last word. Blank lines get that much, so that they show as part of a
    /// quote only inside it.
    shared_indent: usize,
}

impl<'b> Layout<'b> {
    pub fn new(width: usize, budget: &'b Budget) -> Self {
        Self {
            budget,
            out: String::new(),
            counted: 0,
            limit_error: None,
            width,
            column: 0,
            word: String::new(),
            pending_gap: None,
            pending_line_ends: 0,
            is_line_blank: false,
            indent: String::new(),
            next_indent: String::new(),
            shared_indent: 0,
        }
    }

    pub fn is_over_limit(&self) -> bool {
        self.limit_error.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.out.is_empty() && self.word.is_empty()
    }

    pub fn words(&mut self, text: &str) {
        for (index, piece) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
            if index > 0 {
                self.end_word();
                self.pending_gap.get_or_insert(' ');
            }
            self.word.push_str(piece);
        }
    }

    /// Keeps the lines of `text`, but not its spaces.
    pub fn lines(&mut self, text: &str) {
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.line_break();
            }
            self.words(line);
        }
    }

    /// Keeps the spaces and the lines of `text`.
    pub fn preformatted(&mut self, text: &str) {
        self.end_word();
        for (index, line) in text.split('\n').enumerate() {
            self.pending_line_ends += usize::from(index > 0);
            let line = line.trim_end_matches('\r');
            if !line.is_empty() {
                self.write(line);
            }
        }
    }

    /// A line of dashes that ends at the column `width`.
    pub fn rule(&mut self, width: usize) {
        self.words(&"-".repeat(width.saturating_sub(self.indent.len())));
    }

    pub fn next_cell(&mut self) {
        self.end_word();
        self.pending_gap = Some('\t');
    }

    /// One more line end before the next word.
    pub fn line_break(&mut self) {
        self.end_word();
        self.pending_line_ends += 1;
    }

    /// At least this many line ends before the next word.
    pub fn separate(&mut self, line_ends: usize) {
        self.end_word();
        self.pending_line_ends = self.pending_line_ends.max(line_ends);
        self.is_line_blank = false;
    }

    /// The next word starts a line, below an empty one if this line is blank.
    pub fn end_line(&mut self) {
        self.end_word();
        self.separate(1 + usize::from(self.is_line_blank));
    }

    pub fn indent_width(&self) -> usize {
        self.indent.len()
    }

    /// Adds `first` to the start of the next line, and `later`, which is as long, to those after it.
    pub fn indent(&mut self, first: &str, later: &str) {
        if self.indent.len() + later.len() <= MAX_INDENT {
            self.next_indent.push_str(first);
            self.indent.push_str(later);
        }
    }

    /// Goes back to an earlier [`Self::indent_width`].
    pub fn outdent(&mut self, width: usize) {
        self.end_word();
        self.indent.truncate(width);
        self.next_indent.truncate(width);
        self.shared_indent = self.shared_indent.min(width);
    }

    pub fn finish(mut self) -> Result<String> {
        self.end_word();
        self.limit_error.map_or_else(|| self.budget.add_rendered(self.out.len() - self.counted), Err)?;
        Ok(self.out)
    }

    /// Counts what has been written, and tells whether more may be.
    fn has_room(&mut self) -> bool {
        if self.out.len() - self.counted >= BATCH_BYTES && !self.is_over_limit() {
            self.limit_error = self.budget.add_rendered(self.out.len() - self.counted).err();
            self.counted = self.out.len();
        }
        !self.is_over_limit()
    }

    fn end_word(&mut self) {
        let mut word = std::mem::take(&mut self.word);
        if !word.chars().all(is_blank) {
            if self.pending_gap.is_some() && self.column + 1 + word.chars().count() > self.width {
                self.pending_line_ends = self.pending_line_ends.max(1);
            }
            self.write(&word);
        } else if !word.is_empty() {
            self.is_line_blank = self.pending_line_ends > 0;
            self.pending_gap.get_or_insert(' ');
        }
        word.clear();
        self.word = word;
    }

    fn write(&mut self, text: &str) {
        if !self.has_room() {
            return;
        }
        self.is_line_blank = false;
        let (gap, line_ends) = (self.pending_gap.take(), std::mem::take(&mut self.pending_line_ends));
        if self.out.is_empty() || line_ends > 0 {
            self.start_line(if self.out.is_empty() { 0 } else { line_ends });
        } else if let Some(gap) = gap {
            self.out.push(gap);
            self.column += 1;
        }
        self.out.push_str(text);
        self.column += text.chars().count();
    }

    fn start_line(&mut self, line_ends: usize) {
        for index in 0..line_ends {
            if !self.has_room() {
                return;
            }
            self.out.extend([if index > 0 { self.indent[..self.shared_indent].trim_end() } else { "" }, "\n"]);
        }
        self.out.push_str(&self.next_indent);
        self.next_indent.clone_from(&self.indent);
        (self.column, self.shared_indent) = (self.indent.len(), self.indent.len());
    }
}

/// No-break and zero-width characters, with which senders fill empty cells and pad a preview.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{ad}' | '\u{34f}' | '\u{200b}'..='\u{200d}' | '\u{feff}')
}
