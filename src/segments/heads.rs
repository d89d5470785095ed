//! Finds the lines that introduce an earlier message: an attribution, or a block of header fields.
//!
//! Both are known by shape: a date, an address, a colon, a run of labelled lines. So they are found in any language.

use std::{ops::Range, sync::LazyLock};

use regex::bytes::Regex;

use super::{
    conversation::Conversation,
    outline::Outline,
    shapes::{any_word, banner_text, ends_in_colon, has_address, moment_in, split_field},
    words::{
        COMMIT_LABELS, DATE_LABELS, FORWARD_BANNERS, FROM_LABELS, ORIGINAL_BANNERS, SUBJECT_LABELS, TO_LABELS, WROTE,
    },
};

const LONGEST_ATTRIBUTION: usize = 400;
const MOST_ATTRIBUTION_LINES: usize = 3;
const MOST_FIELDS: usize = 12;
/// A long list of recipients wraps over many lines.
const MOST_BLOCK_LINES: usize = 60;
/// Between two fields, of lines with no address.
const MOST_WRAPPED_LINES: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeadKind {
    /// `On Monday, Ada wrote:`
    Attribution,
    /// `From:`, `Sent:` and so on, or a banner such as `-----Original Message-----`, or both.
    Fields,
    /// The same, under a banner that says that the message is forwarded.
    Forward,
}

#[derive(Debug, Clone)]
pub struct Head {
    pub kind: HeadKind,
    pub lines: Range<usize>,
    /// The lines that name the author.
    pub author: Range<usize>,
    /// Its subject is not that of the message that quotes it.
    pub has_other_topic: bool,
}

/// In order. No two overlap.
pub fn find(outline: &Outline<'_>, conversation: &Conversation) -> Vec<Head> {
    let (mut heads, mut index) = (Vec::<Head>::new(), 0);
    while index < outline.lines.len() {
        let free = heads.last().map_or(0, |head| head.lines.end);
        let head = fields_at(outline, index, free, conversation)
            .or_else(|| attribution_ending_at(outline, index, free, conversation));
        index = head.as_ref().map_or(index + 1, |head| head.lines.end);
        heads.extend(head);
    }
    heads
}

static FORWARD_BANNER: LazyLock<Regex> = LazyLock::new(|| any_word(FORWARD_BANNERS));
static VERB: LazyLock<Regex> = LazyLock::new(|| any_word(WROTE));

fn has_any(text: &str, words: &Regex) -> bool {
    words.is_match(text.to_lowercase().as_bytes())
}

/// A header block that starts at `index`, with or without a banner. The lines from `free` on are in no head yet.
fn fields_at(outline: &Outline<'_>, index: usize, free: usize, conversation: &Conversation) -> Option<Head> {
    let text = outline.text(index);
    let banner = banner_text(text).filter(|banner| !banner.is_empty());
    let is_announcement = || ends_in_colon(text) && text.len() <= 80 && has_any(text, &FORWARD_BANNER);
    let is_forward = banner.map_or_else(is_announcement, |banner| has_any(banner, &FORWARD_BANNER));
    let has_banner = banner.is_some() || is_forward;
    if !has_banner && split_field(text).is_none() {
        return notes_block_at(outline, index, free);
    }
    let follows_rule = index > free && banner_text(outline.text(index - 1)) == Some("");
    let marks = outline.lines[index].marks;
    let is_announced = has_banner || follows_rule || marks.starts_quote || marks.follows_rule;
    let block =
        FieldRun::read(outline, index + usize::from(has_banner), conversation).filter(|it| it.is_head(is_announced));

    let is_known_banner =
        || banner.is_some_and(|it| is_forward || ORIGINAL_BANNERS.contains(&it.to_lowercase().as_str()));
    let block = block.or_else(|| {
        // Alone, `Original` may as well be above the first half of a comparison.
        let is_sure = is_known_banner() && banner.is_some_and(|it| !it.eq_ignore_ascii_case("original"));
        is_sure.then(|| FieldRun { end: index + 1, author: index..index + 1, ..FieldRun::default() })
    })?;
    Some(Head {
        kind: if is_forward { HeadKind::Forward } else { HeadKind::Fields },
        lines: index - usize::from(follows_rule)..block.end,
        author: block.author,
        has_other_topic: block.has_subject && !block.has_same_topic,
    })
}

/// A run of labelled lines.
#[derive(Default)]
struct FieldRun {
    end: usize,
    author: Range<usize>,
    fields: usize,
    has_from: bool,
    has_to: bool,
    has_date_label: bool,
    /// Outlook's label for the date, which no header and no commit has.
    has_sent: bool,
    has_subject: bool,
    has_same_topic: bool,
    has_address: bool,
    starts_with_address: bool,
    has_time: bool,
    has_date: bool,
    /// It is that of a commit or a patch, or starts with lines of the writer's own.
    is_other: bool,
}

impl FieldRun {
    fn read(outline: &Outline<'_>, start: usize, conversation: &Conversation) -> Option<Self> {
        let depth = outline.lines.get(start)?.depth;
        split_field(outline.text(start))?;
        let mut block = Self { author: start..start + 1, ..Self::default() };
        let (mut wrapped, mut lacks_value) = (0, false);
        for index in start..outline.lines.len().min(start + MOST_BLOCK_LINES) {
            let (line, text) = (&outline.lines[index], outline.text(index));
            // Some clients double every line break, so a blank line ends a block only once that looks whole.
            let is_whole = block.has_subject && block.has_from && !lacks_value;
            if line.depth != depth || block.fields == MOST_FIELDS || (line.follows_blank && is_whole) {
                break;
            }
            let value = if let Some((label, value)) = split_field(text).filter(|_| !lacks_value || !has_address(text)) {
                block.add_label(label, value, index);
                (block.end, wrapped, lacks_value) = (index + 1, 0, value.is_empty());
                value
            } else if std::mem::take(&mut lacks_value) || (has_address(text) && !line.follows_blank && !is_whole) {
                block.author.end += usize::from(block.author.end == index);
                block.end = index + 1;
                text
            } else if wrapped < MOST_WRAPPED_LINES && !line.follows_blank && !is_whole {
                wrapped += 1;
                continue;
            } else {
                break;
            };
            let value = &value[..value.floor_char_boundary(LONGEST_ATTRIBUTION)];
            let moment = moment_in(value);
            block.has_address |= has_address(value);
            block.starts_with_address |= block.fields == 1 && block.has_address;
            (block.has_date, block.has_time) = (block.has_date || moment.has_date, block.has_time || moment.has_time);
            block.has_same_topic |= block.fields > 1 && conversation.has_topic(value);
        }
        block.is_other |= start > 0 && outline.text(start - 1).ends_with(" Mon Sep 17 00:00:00 2001");
        Some(block)
    }

    fn add_label(&mut self, label: &str, value: &str, index: usize) {
        let mut label = label.to_lowercase();
        label.retain(|c| c.is_ascii() || !c.is_whitespace());
        let is_in = |labels: &[&str]| labels.contains(&label.as_str());
        if is_in(FROM_LABELS) && !self.has_from {
            // The labelled lines of a signature may stand right above a header block.
            let known = [self.has_to, self.has_date_label, self.has_subject].iter().filter(|&&it| it).count();
            self.is_other |= self.fields > 0 && known == 0;
            (self.has_from, self.author) = (true, index..index + 1);
        }
        self.has_to |= is_in(TO_LABELS);
        self.has_date_label |= is_in(DATE_LABELS);
        self.has_sent |= is_in(DATE_LABELS) && !matches!(label.as_str(), "date" | "datum" | "data" | "fecha");
        self.has_subject |= is_in(SUBJECT_LABELS);
        self.is_other |= (is_in(COMMIT_LABELS) && !self.has_from)
            || (value.starts_with("[PATCH") && !self.has_to && self.fields <= 2);
        // What stands above the fields that we know is the writer's own.
        self.is_other |=
            self.fields == 0 && !is_in(FROM_LABELS) && value.is_empty() && !is_in(SUBJECT_LABELS) && !is_in(TO_LABELS);
        self.fields += 1;
    }

    /// `is_announced` if a banner, a rule or a client's mark stands above it.
    fn is_head(&self, is_announced: bool) -> bool {
        let known = [self.has_to, self.has_date_label, self.has_subject].iter().filter(|&&it| it).count();
        let is_dated = self.has_date_label || self.has_date;
        // A journey, a payment and the trace of a lost message have `From`, `To` and `Date` too.
        let is_mail = (self.has_subject && (self.has_address || self.has_same_topic || self.has_date))
            || (self.has_address && (self.has_sent || is_announced));
        let has_more =
            (is_announced && (is_dated || self.has_same_topic || self.has_to)) || (self.has_sent && self.has_time);
        let by_words = self.has_from && is_mail && known + usize::from(has_more) >= 2;
        let evidence = [self.starts_with_address, self.has_same_topic, is_announced].iter().filter(|&&it| it).count();
        let by_shape = self.fields >= 3 && self.has_date && self.has_time && evidence >= 2;
        !self.is_other && (by_words || by_shape)
    }
}

/// Lotus Notes writes the author, the time, and then `To` and `Subject` as lines of their own. `index` is that of `To`.
fn notes_block_at(outline: &Outline<'_>, index: usize, free: usize) -> Option<Head> {
    if outline.text(index) != "To" {
        return None;
    }
    let time = (free + 1..index).rev().take(3).find(|&above| moment_in(outline.line(above).text()).has_time)?;
    let subject = (index..outline.lines.len()).take(MOST_FIELDS).find(|&below| outline.text(below) == "Subject")?;
    let start = (time - 1 - usize::from(outline.text(time - 1).starts_with("Sent by:") && time > 1)).max(free);
    let lines = start..outline.lines.len().min(subject + 2);
    Some(Head { kind: HeadKind::Fields, lines, author: start..start + 1, has_other_topic: false })
}

fn attribution_ending_at(outline: &Outline<'_>, last: usize, free: usize, conversation: &Conversation) -> Option<Head> {
    let (line, text) = (&outline.lines[last], outline.text(last));
    let precedes_quote = outline.lines.get(last + 1).is_some_and(|next| next.depth > line.depth);
    let is_framed =
        (text.starts_with(">>> ") && text.ends_with(" >>>")) || (text.starts_with("--") && text.ends_with("--"));
    let has_colon = ends_in_colon(text) || is_framed;
    if !(has_colon || precedes_quote || text.ends_with("wrote")) || text.len() > LONGEST_ATTRIBUTION {
        return None;
    }
    let first = wrapped_start(outline, last, free);
    let whole = (first..=last).map(|index| outline.text(index)).collect::<Vec<_>>().join(" ");
    let (moment, has_address, has_verb) = (moment_in(&whole), has_address(&whole), has_any(&whole, &VERB));
    let is_marked = outline.lines[first].marks.starts_quote;
    // Apple Mail puts the attribution inside the quote.
    let opens_quote = line.depth > first.checked_sub(1).map_or(0, |above| outline.lines[above].depth);
    // People end lines in a colon too: "The log of 3 March, 14:00, says:", or "On 3 March the vendor wrote:".
    let names_party = || conversation.is_reply && conversation.names_party(&whole.to_lowercase());
    let has_mailbox = has_address && whole.contains(['<', '(']);
    let is_attribution = if precedes_quote || opens_quote {
        let ends_in_verb =
            || ["wrote", "writes", "schrieb"].iter().any(|verb| whole.trim_end_matches([':', ' ']).ends_with(verb));
        let evidence = [moment.has_date, moment.has_time, has_address, has_verb, is_marked, has_colon];
        (evidence.iter().filter(|&&it| it).count() >= 3 && (has_address || has_verb || is_marked || names_party()))
            || (is_framed && has_verb)
            || (moment.has_date && has_address && whole.starts_with(char::is_numeric) && whole.ends_with('>'))
            || (has_colon
                && ((has_address && whole.contains('<')) || (ends_in_verb() && whole.split(' ').count() <= 6)))
    } else {
        let ends_in_mailbox = has_address && whole.trim_end_matches([':', '：', ' ']).ends_with('>');
        (moment.has_date && has_verb && (is_marked || has_mailbox || (moment.has_time && names_party())))
            || (moment.has_date && moment.has_time && (ends_in_mailbox || (has_mailbox && (is_framed || is_marked))))
            || (has_verb && has_mailbox && is_marked)
            || (is_framed && whole.trim_end_matches(['-', ' ']).ends_with(" wrote"))
    };
    let lines = first..last + 1;
    is_attribution.then(|| Head { kind: HeadKind::Attribution, author: lines.clone(), lines, has_other_topic: false })
}

/// The first line of an attribution that ends at `last` and may have been wrapped.
fn wrapped_start(outline: &Outline<'_>, last: usize, free: usize) -> usize {
    let (mut first, mut has_date) = (last, moment_in(outline.text(last)).has_date);
    while first > free && last - first + 1 < MOST_ATTRIBUTION_LINES {
        let (line, text, above) = (&outline.lines[first], outline.text(first), outline.text(first - 1));
        let is_joined = !line.follows_blank && !line.marks.starts_quote && outline.lines[first - 1].depth == line.depth;
        // Only a long line is wrapped, and not where a sentence ends.
        if !is_joined || !(30..=LONGEST_ATTRIBUTION).contains(&above.len()) || above.ends_with(['.', '?', '!', '。']) {
            break;
        }
        let is_fragment = text.split(' ').count() == 1 || text.split('<').next().is_some_and(|it| it.contains('>'));
        let has_date_above = moment_in(above).has_date;
        // Some languages put the author first, and the date after the break.
        let ends_in_author =
            above.ends_with('>') && has_address(above) && !has_address(text) && split_field(above).is_none();
        if !((has_date_above && !has_date)
            || (is_fragment && (has_address(above) || above.ends_with('<')))
            || above.ends_with('<')
            || (ends_in_author && !text.starts_with("On ")))
        {
            break;
        }
        (first, has_date) = (first - 1, has_date || has_date_above);
    }
    first
}
