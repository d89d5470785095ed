//! Finds the lines at the end of a turn that its author did not write for this message.
//!
//! People also put an order, an address or an afterthought below their name. So a block counts as a signature only if it
//! has contact details, a client's delimiter, or nothing but a title and a company.

use std::ops::Range;

use super::{
    line::{Line, LineKind, words_of},
    outline::Outline,
    small_print,
    words::BELOW,
};

/// No signature has more lines.
const MOST_LINES: usize = 48;
/// With more sentences below it, a line is body text and not signature.
const MOST_SENTENCES: usize = 4;
/// Below `-- `, this many lines may say anything, such as a motto.
const MOST_FREE_LINES: usize = 10;
/// Of a signature with no contact details: a name, a title, a department, a company and a town.
const MOST_BARE_LINES: usize = 5;
/// Of a name that follows a sign-off, and so ends the letter rather than starting the signature.
const MOST_SIGNED_WORDS: usize = 2;
/// In words, of a line such as the name of a department.
const LONGEST_TITLE: usize = 10;

/// The lines of a turn's signatures. A postscript may stand between the two.
#[derive(Default)]
pub struct Signatures {
    pub first: Range<usize>,
    pub below_postscript: Range<usize>,
}

impl Signatures {
    /// `follows_words` if the author has said something in an earlier turn.
    pub fn of(outline: &Outline<'_>, turn: Range<usize>, author: &str, follows_words: bool) -> Self {
        let is_postscript = |&index: &usize| {
            let may_start_one =
                outline.text(index).trim_start_matches(['(', '*']).starts_with(['p', 'P', 'n', 'N', 'b', 'B', '追']);
            may_start_one && outline.line(index).kind == LineKind::Postscript
        };
        let mut recent = turn.end.saturating_sub(MOST_LINES).max(turn.start + 1)..turn.end;
        let postscript = recent.find(is_postscript).unwrap_or(turn.end);
        let within = |lines: Range<usize>, follows_words: bool| {
            // What follows a mere greeting is the letter, whatever it looks like.
            let is_said = |&index: &usize| {
                !matches!(outline.line(index).kind, LineKind::Greeting | LineKind::Rule | LineKind::Delimiter)
            };
            let first_said = || lines.clone().take(MOST_LINES).find(is_said).map_or(lines.end, |index| index + 1);
            let said_until = if follows_words { lines.start } else { first_said() };
            let end = small_print::start_in(outline, lines.clone(), said_until);
            Finder { outline, author, said_until, lines: lines.start..end }.start()..lines.end
        };
        Self {
            first: within(turn.start..postscript, follows_words),
            below_postscript: within(postscript..turn.end, false),
        }
    }

    pub fn contains(&self, line: usize) -> bool {
        self.first.contains(&line) || self.below_postscript.contains(&line)
    }
}

struct Finder<'a> {
    outline: &'a Outline<'a>,
    author: &'a str,
    /// No signature starts before this line.
    said_until: usize,
    lines: Range<usize>,
}

/// What the lines from a possible start of the signature hold.
#[derive(Default)]
struct SignatureTally {
    lines: usize,
    contacts: usize,
    has_name: bool,
    /// It is one paragraph of titles, with no number in it.
    is_bare: bool,
}

impl Finder<'_> {
    /// That is below a sign-off, at the author's name, or where the client says so. The end if there is no signature.
    fn start(&self) -> usize {
        let (outline, mut start, mut sentences) = (self.outline, self.lines.end, 0);
        for index in self.lines.clone().rev().take(MOST_LINES) {
            let (line, marks) = (outline.line(index), outline.lines[index].marks);
            sentences += usize::from(line.kind == LineKind::Sentence);
            if sentences > MOST_SENTENCES {
                break;
            }
            if matches!(line.kind, LineKind::SignOff | LineKind::Thanks) {
                start = self.below_sign_off(index).map_or(start, |below| below.min(start));
                // A signature may have a second sign-off, below the one that was typed.
                if !marks.in_signature && self.above(index).next().is_none_or(|it| it.kind != LineKind::Delimiter) {
                    break;
                }
            } else if index >= self.said_until
                && (self.starts_at(index) || (line.kind == LineKind::Rule && start == index + 1))
            {
                start = index;
            }
        }
        start
    }

    fn below_sign_off(&self, sign_off: usize) -> Option<usize> {
        let Some(next) = (sign_off + 1..self.lines.end).find(|&index| !is_ornament(self.outline.line(index))) else {
            return Some(sign_off + 1);
        };
        let (name, block) = (self.outline.line(next), self.block_at(next)?);
        let is_signed = name.words <= MOST_SIGNED_WORDS && name.kind == LineKind::Short;
        if (block.contacts == 0 && !block.is_bare) || (!block.has_name && self.is_introduced(sign_off)) {
            return None;
        }
        Some(if is_signed || block.lines == 1 && block.contacts == 0 { next + 1 } else { sign_off + 1 })
    }

    fn starts_at(&self, index: usize) -> bool {
        let Self { outline, author, .. } = *self;
        let (line, marks) = (outline.line(index), outline.lines[index].marks);
        let is_marked = marks.starts_signature
            || (marks.in_signature && (index == self.lines.start || !outline.lines[index - 1].marks.in_signature));
        let is_delimiter = line.kind == LineKind::Delimiter;
        let precedes_name = || index + 1 < self.lines.end && outline.line(index + 1).is_name_in(author);
        if is_delimiter && (marks.starts_signature || precedes_name()) && self.is_free_text(index) {
            return true;
        }
        let block = || self.block_at(index).filter(|_| !self.is_introduced(index));
        if is_delimiter || is_marked {
            block().is_some_and(|it| it.contacts > 0 || it.lines == 0 || (it.has_name && (it.is_bare || is_marked)))
        } else if line.kind == LineKind::Rule {
            let names_author =
                |line| words_of(author).any(|word| word.len() > 3 && outline.line(line).text().contains(word));
            block().is_some_and(|it| it.contacts > 0) && (index..self.lines.end).any(names_author)
        } else {
            // "For urgent matters contact" may lead up to a colleague who shares a name with the author.
            let is_whole_name =
                || words_of(line.text()).take(2).all(|word| words_of(author).any(|known| known == word));
            let stands_apart = || {
                outline.lines[index].follows_blank
                    || self.above(index).next().is_none_or(|it| it.has_stop() || it.is_like_title())
            };
            line.is_name_in(author)
                && (is_whole_name() || stands_apart())
                && block().is_some_and(|it| it.contacts > 0 || (it.is_bare && self.has_job_title(index)))
        }
    }

    /// A name with no sign-off above it, and no contact details below, may as well be one in a list.
    fn has_job_title(&self, name: usize) -> bool {
        name + 1 < self.lines.end
            && self.outline.lines[name].follows_blank
            && self.outline.line(name + 1).is_job_title()
    }

    /// Whether the lines from a delimiter on are few, and neither ask anything nor have figures.
    fn is_free_text(&self, delimiter: usize) -> bool {
        let lines = (delimiter..self.lines.end).map(|index| self.outline.line(index)).filter(|line| !is_ornament(line));
        lines.clone().count() <= MOST_FREE_LINES
            && !lines.into_iter().any(|it| it.has_amount() || it.text().ends_with('?'))
    }

    /// The lines above `index`, nearest first, without pictures.
    fn above(&self, index: usize) -> impl Iterator<Item = &Line> {
        (0..index).rev().take(6).map(|above| self.outline.line(above)).filter(|line| line.kind != LineKind::Blank)
    }

    /// Contact details that a colon, a question or a word such as "below" leads up to are what was asked for.
    fn is_introduced(&self, index: usize) -> bool {
        let is_answer = index == self.lines.start && self.outline.line(index).kind == LineKind::Short;
        self.above(index).find(|line| !line.is_like_title()).is_some_and(|line| {
            let is_own = index > self.lines.start;
            (is_own
                && (line.ends_in_colon() || BELOW.iter().any(|word| line.text().trim_end_matches('.').ends_with(word))))
                || (is_answer && line.text().ends_with('?'))
        })
    }

    /// `None` if any line from `start` on looks like a part of the letter.
    fn block_at(&self, start: usize) -> Option<SignatureTally> {
        let outline = self.outline;
        let last_contact = (start..self.lines.end).rfind(|&index| outline.line(index).kind == LineKind::Contact);
        let (mut block, mut others) = (SignatureTally { is_bare: true, ..SignatureTally::default() }, 0);
        for index in start..self.lines.end {
            let line = outline.line(index);
            if is_ornament(line) || (block.lines == 0 && matches!(line.kind, LineKind::SignOff | LineKind::Thanks)) {
                continue;
            }
            let is_name = line.is_name_in(self.author);
            let is_title = line.is_like_title() && (!line.has_stop() || line.has_false_stop());
            let is_inside = block.contacts > 0 && last_contact.is_some_and(|last| index < last);
            let is_prose = line.has_stop() || line.ends_in_colon() || line.words > LONGEST_TITLE;
            match line.kind {
                _ if line.has_amount() => return None,
                LineKind::Contact => block.contacts += 1,
                _ if line.is_list_item() => return None,
                _ if is_name || is_title || line.is_contact_label() => {}
                LineKind::Device => {}
                LineKind::SmallPrint if block.contacts > 0 || !is_prose => {}
                // Many put a quotation under their name.
                _ if block.lines > 0 && (!is_prose || is_inside || line.text().starts_with(['"', '“'])) => {
                    others += 1
                }
                _ => return None,
            }
            block.is_bare &= (is_name || is_title)
                && (block.lines == 0 || !outline.lines[index].follows_blank)
                && (is_name || !line.text().contains(|c: char| c.is_ascii_digit()));
            (block.lines, block.has_name) = (block.lines + 1, block.has_name || is_name);
        }
        block.is_bare &= block.lines <= MOST_BARE_LINES;
        (others <= 2 + block.contacts).then_some(block)
    }
}

/// A picture, a rule, or the description of a picture, which plain text has in brackets.
fn is_ornament(line: &Line) -> bool {
    let text = line.text();
    matches!(line.kind, LineKind::Blank | LineKind::Rule | LineKind::Delimiter)
        || (text.starts_with('[') && text.ends_with(']') && !text.contains(['=', '{', '"']))
}
