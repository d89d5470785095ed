//! Finds the lines at the end of a turn that its author did not write for this message.

use std::{ops::Range, sync::LazyLock};

use regex::bytes::Regex;

use super::{
    conversation::Conversation,
    line::{Line, LineKind, words_of},
    outline::Outline,
};

/// No signature, disclaimer or footer has more lines.
const MOST_LINES: usize = 48;
const MOST_FOOTER_LINES: usize = 16;
const LINES_TO_PHRASE: usize = 2;
/// Below `-- `, so many lines may say anything, such as a motto.
const MOST_FREE_LINES: usize = 10;
/// Of a name that follows a sign-off, and so ends the letter rather than starting the signature.
const MOST_NAME_WORDS: usize = 2;

/// In words, of a line such as the name of a department.
const LONGEST_TITLE: usize = 10;

/// The phrases of a disclaimer. A person's own sentence may have one, but hardly three.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static DISCLAIMER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(concat!(
        "confiden[tc]i|privileged|intended (only|solely|for|recipient)|addressee|in error|by mistake|notify (the sender|us)|",
        "prohibited|unauthori[sz]ed|disclos|dissemina|proprietary|disclaimer|liabilit|legally|delete (it|this|the|all)|",
        "individual or entity|to whom (it is|they are) addressed|hereby notified|any (attachment|distribution|review)|destroy|",
        "sole use|registered (in|office|address|number)|company (no|number|reg)|rights reserved|virus|",
        "vertraulich|irrtümlich|adressat|unbefugt|nicht gestattet|geschäftsführ|amtsgericht|registergericht|",
        "handelsregister|aufsichtsrat|vorstand|sitz der|hrb |ust-id|destinata|par erreur|interdit|por error|prohibid|",
        "riservat|per errore|vertrouwelijk|geadresseerde|конфиденциальн|保密|机密|機密|收件人|禁止|删除|削除",
    ))
    .unwrap()
});

#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static FOOTER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(concat!(
        "mailing list( --|$| info)|/listinfo|to unsubscribe|^unsubscribe:|you are subscribed|you receive all messages|",
        "html attachment was scrubbed|majordomo|désabonner|désinscri|abmelden|austragen",
    ))
    .unwrap()
});

/// Where the footers of mailing lists start. The end of the outline if it has none.
pub fn footer_start(outline: &Outline<'_>, conversation: &Conversation) -> usize {
    let mut start = outline.lines.len();
    // The highest line so far with a footer's words. Those come first in one, so a rule further up is the sender's own.
    let mut phrase = None;
    for index in (0..outline.lines.len()).rev().take(MOST_LINES).take_while(|&index| outline.lines[index].depth == 0) {
        let (line, text) = (outline.line(index), outline.line(index).text());
        if start - index > MOST_FOOTER_LINES || is_personal(text) {
            break;
        }
        if FOOTER.is_match(text.as_bytes()) || conversation.list_address.as_deref() == Some(text) {
            phrase = Some(index);
        }
        // Google Groups may add this one line, with no rule above it.
        if text.starts_with("to unsubscribe from this group") && outline.lines[index].follows_blank {
            (start, phrase) = (index, None);
        }
        if matches!(line.kind, LineKind::Rule | LineKind::Delimiter) || text.contains("-- next part --") {
            if phrase.take().is_none_or(|phrase| phrase > index + LINES_TO_PHRASE) && start > index + 1 {
                break;
            }
            start = if index + 1 < outline.lines.len() { index } else { start };
        }
    }
    start
}

/// Whether text in lower case speaks in the first person or asks something, as no footer or disclaimer does.
fn is_personal(text: &str) -> bool {
    text.starts_with("i ") || text.contains(" i ") || text.contains("? ") || text.ends_with('?')
}

/// The lines of the signatures in `turn`. A postscript may stand between two. `follows_words` if its author has said
/// something in an earlier turn.
pub fn find(outline: &Outline<'_>, turn: Range<usize>, author: &str, follows_words: bool) -> [Range<usize>; 2] {
    let recent = turn.end.saturating_sub(MOST_LINES).max(turn.start + 1)..turn.end;
    let postscript =
        recent.into_iter().find(|&index| outline.line(index).kind == LineKind::Postscript).unwrap_or(turn.end);
    [(turn.start..postscript, follows_words), (postscript..turn.end, false)].map(|(lines, follows_words)| {
        let end = small_print_start(outline, lines.clone(), follows_words);
        block_start(outline, lines.start..end, author, follows_words)..lines.end
    })
}

/// Where the disclaimers and a device's line start, with which `lines` end.
fn small_print_start(outline: &Outline<'_>, lines: Range<usize>, follows_words: bool) -> usize {
    /// For a paragraph that is a disclaimer by itself.
    const FEWEST_PHRASES: usize = 3;
    let floor = lines.end.saturating_sub(MOST_LINES).max(lines.start);
    let (mut start, mut cursor, mut phrases) = (lines.end, lines.end, 0);
    while cursor > floor {
        if matches!(outline.line(cursor - 1).kind, LineKind::Device | LineKind::Rule) && cursor == start {
            (start, cursor) = (cursor - 1, cursor - 1);
            continue;
        }
        // A wrapped paragraph reaches up to a blank line, or to a line that is too short to have been wrapped.
        let is_wrapped = |index: usize| {
            let above = outline.line(index - 1);
            !outline.lines[index].follows_blank
                && above.text().len() >= 50
                && !matches!(above.kind, LineKind::Rule | LineKind::Contact)
        };
        let first = (floor + 1..cursor).rev().find(|&index| !is_wrapped(index)).unwrap_or(floor);
        let paragraph = (first..cursor).map(|index| outline.line(index).text()).collect::<Vec<_>>().join(" ");
        let count = DISCLAIMER.find_iter(paragraph.as_bytes()).count();
        if (count == 0 && !paragraph.is_empty()) || is_personal(&paragraph) || (first == lines.start && !follows_words)
        {
            break;
        }
        (cursor, phrases) = (first, phrases + count);
        // One more paragraph above a disclaimer needs more than one phrase of its own.
        if phrases >= FEWEST_PHRASES && (count > 1 || paragraph.len() < 40 || start == lines.end) {
            start = first;
        }
    }
    start
}

/// What the lines below a possible start of the signature hold.
#[derive(Default)]
struct Below {
    lines: usize,
    contacts: usize,
    /// Names, titles and addresses.
    titles: usize,
    /// Short lines that are none of those.
    others: usize,
    sentences: usize,
    /// Lines with the punctuation of code or a log.
    oddities: usize,
    /// A question, an item of a list, or a line that introduces something.
    has_content: bool,
    /// The last line that is neither a picture nor a rule is a sentence.
    ends_in_sentence: bool,
}

impl Below {
    fn add(&mut self, line: &Line, is_name: bool) {
        let text = line.text();
        let is_url = line.words <= 2 && text.contains("://") && text.len() <= 80;
        // Plain text has the description of a picture in brackets.
        let is_description = text.starts_with('[') && text.ends_with(']') && !text.contains(['=', '{', '"']);
        let has_stop = text.ends_with(['.', '!', '。', '！']) || line.words > LONGEST_TITLE;
        match line.kind {
            LineKind::Blank | LineKind::Rule | LineKind::Delimiter => return,
            _ if is_description => return,
            LineKind::Contact => self.contacts += 1,
            _ if line.is_list_item() => self.has_content = true,
            _ if is_name || line.is_like_title() => self.titles += 1,
            LineKind::SmallPrint | LineKind::Device => self.titles += 1,
            _ if is_url => self.others += 1,
            _ if line.ends_in_colon() || text.ends_with('?') => self.has_content = true,
            _ if line.is_like_code() => self.oddities += 1,
            // Many put a quotation under their name.
            LineKind::Sentence if !text.starts_with(['"', '“']) && (has_stop || self.contacts == 0) => {
                self.ends_in_sentence |= self.lines == 0;
                self.sentences += 1;
            }
            _ => self.others += 1,
        }
        self.lines += 1;
    }

    /// Whether they could follow a name.
    fn is_signature(&self) -> bool {
        let room = if self.contacts > 0 { 2 + self.contacts } else { self.titles.min(2) };
        !self.has_content
            && self.oddities <= self.contacts.min(1)
            && !self.ends_in_sentence
            && self.sentences <= self.contacts.min(2)
            && self.others <= room
    }
}

/// Where the signature block starts, with which `lines` end. That is below a sign-off, at the author's name, or where
/// the client says so, and only if nothing below looks like a part of the letter.
fn block_start(outline: &Outline<'_>, lines: Range<usize>, author: &str, follows_words: bool) -> usize {
    let (mut start, mut below) = (lines.end, Below::default());
    for index in lines.clone().rev().take(MOST_LINES) {
        let (line, marks) = (outline.line(index), outline.lines[index].marks);
        let above =
            (lines.start..index).rev().take(4).map(|above| outline.line(above)).find(|it| it.kind != LineKind::Blank);
        // Contact details that are all of a message, or that a colon introduces, are what was asked for.
        let may_start = above.map_or(follows_words || index > lines.start, |above| !above.ends_in_colon());
        let is_name = line.is_name_in(author);
        if matches!(line.kind, LineKind::SignOff | LineKind::Thanks) && below.is_signature() {
            let next =
                (index + 1..start).find(|&next| !outline.is_picture(next)).map(|next| (next, outline.line(next)));
            start = match next {
                Some((next, name)) if name.words <= MOST_NAME_WORDS && name.kind == LineKind::Short => {
                    if name.is_like_title() || name.is_name_in(author) { next + 1 } else { start }
                }
                Some((_, first)) if below.contacts == 0 && !first.is_like_title() => start,
                _ if start == index + 2 && below.contacts == 0 => start,
                _ => index + 1,
            };
            // A signature may have a second sign-off, below the one that was typed.
            if !above.is_some_and(|above| above.kind == LineKind::Delimiter) && !marks.in_signature {
                break;
            }
            continue;
        }
        let is_marked = marks.in_signature && (index == lines.start || !outline.lines[index - 1].marks.in_signature);
        let is_delimiter = line.kind == LineKind::Delimiter;
        if !is_name {
            below.add(line, false);
        }
        let precedes_name = || index + 1 < lines.end && outline.line(index + 1).is_name_in(author);
        let starts_here = if is_delimiter && (marks.starts_signature || precedes_name()) {
            below.lines <= MOST_FREE_LINES || below.is_signature()
        } else if is_delimiter || is_marked || marks.starts_signature {
            below.is_signature() && (below.contacts + below.titles > 0 || below.lines == 0 || is_name)
        } else if is_name {
            // One name among others, as in the minutes of a meeting.
            let is_listed = !outline.lines[index].follows_blank && above.is_some_and(Line::is_like_title);
            below.is_signature()
                && (below.lines > 0 || line.kind == LineKind::Contact)
                && (!is_listed || below.contacts > 0)
        } else {
            line.kind == LineKind::Rule
                && (start == index + 1
                    || (below.is_signature() && below.contacts > 0 && names(outline, index..start, author)))
        };
        if starts_here && may_start {
            (start, below) = (index, if is_delimiter { Below::default() } else { below });
        }
        if is_name {
            below.add(line, true);
        }
    }
    start
}

/// Whether one of the lines has a word of the author's name.
fn names(outline: &Outline<'_>, mut lines: Range<usize>, author: &str) -> bool {
    lines.any(|index| words_of(author).any(|word| word.len() > 3 && outline.line(index).text().contains(word)))
}
