//! What the sender newly wrote, as text and as HTML, and what was cut from it.

use std::{collections::HashSet, ops::Range};

use super::{
    clean,
    conversation::Conversation,
    heads::Head,
    history::{Hints, Segment, Segments},
    html_cut,
    markup::{HtmlReader, PictureLine},
    outline::Outline,
    pictures::sides,
    plain,
    shapes::{addresses_in, letters_of, principal_in, split_field},
};
use crate::{
    error::Result,
    limits::{Budget, Work},
    mail::WholeBody,
    mime::address::{self, Mailbox},
};

#[derive(Debug, Default)]
pub struct Latest {
    /// With the quotes that it answers inline.
    pub text: String,
    /// The same cut of the HTML.
    pub html: Option<String>,
    /// The signature block, disclaimers and a list's footer.
    pub signature: Option<String>,
    /// The quoted messages that were cut from the end, with their attribution.
    pub history: Option<String>,
    /// The author of an inline forward, whose text stays in `text`.
    pub forwarded_from: Option<Mailbox>,
}

/// Counts the work of [`latest`] on `body`. Call it first, so that a heavy message moves to the pool before other work.
pub fn spend_on_latest(body: &WholeBody, budget: &Budget) -> Result<()> {
    budget.spend(Work::Parse, 2 * [&body.text, &body.html].into_iter().flatten().map(String::len).sum::<usize>())
}

/// `reader` is that of the body's HTML, if it has been started. `is_meant` tells whether a URL leads to a picture that
/// was kept. Such a one stays, even below the sign-off.
pub fn latest<'b>(
    body: &'b WholeBody,
    reader: Option<HtmlReader<'b>>,
    conversation: &Conversation,
    is_meant: &dyn Fn(&str) -> bool,
) -> Latest {
    let text = clean::without_data_urls(body.text.as_deref().unwrap_or_default());
    let (mut outline, _) = plain::read(&text);
    let (mut latest, mut hints) = (Latest::default(), Hints::default());
    if let Some(html) = &body.html {
        let (html_outline, pictures) = reader.unwrap_or_else(|| HtmlReader::new(html)).finish();
        let mut segments = Segments::of(&html_outline, conversation, Hints::default());
        hints = transfer(&html_outline, &segments, &mut outline);
        for picture in pictures {
            if segments.of_lines[picture.line] == Segment::Signature && (is_meant(picture.url) || is_high(&picture)) {
                segments.of_lines[picture.line] = Segment::Words;
            }
        }
        latest.html = Some(html_cut::cut(html, &ranges_of(Segment::Words, &html_outline, &segments, html.len())));
        latest.forwarded_from = segments.forwarded.and_then(|head| author_in(&head, &html_outline));
    }
    let segments = Segments::of(&outline, conversation, hints);
    let text_of = |segment| {
        let ranges = ranges_of(segment, &outline, &segments, text.len());
        Some(clean::join_tidied(ranges.into_iter().map(|range| &text[range]))).filter(|text| !text.is_empty())
    };
    Latest {
        text: text_of(Segment::Words).unwrap_or_default(),
        signature: text_of(Segment::Signature),
        history: text_of(Segment::History),
        forwarded_from: latest.forwarded_from.or_else(|| author_in(segments.forwarded.as_ref()?, &outline)),
        html: latest.html,
    }
}

/// Whether it is too tall for a signature's banner. A remote picture has no verdict to go by.
fn is_high(picture: &PictureLine<'_>) -> bool {
    const HIGHEST_BANNER: f32 = 320.0;
    sides(&picture.tag).1.is_some_and(|height| height > HIGHEST_BANNER)
}

/// The ranges of the source that the runs of one segment take. What stands before the first line goes with that.
fn ranges_of(segment: Segment, outline: &Outline<'_>, segments: &Segments, length: usize) -> Vec<Range<usize>> {
    let (mut ranges, mut first) = (Vec::<Range<usize>>::new(), 0);
    if outline.lines.is_empty() || outline.is_full() {
        return Vec::from_iter((segment == Segment::Words).then_some(0..length));
    }
    for run in segments.of_lines.chunk_by(PartialEq::eq) {
        let (start, end) = (outline.lines[first].source.start, outline.lines[first + run.len() - 1].source.end);
        // A line of plain text and the pictures on it have one source.
        let start = if first == 0 { 0 } else { start.max(outline.lines[first - 1].source.end) };
        first += run.len();
        ranges.extend((run[0] == segment && start < end).then_some(start..end));
    }
    ranges
}

/// Finds the HTML's cuts in the plain text. It marks the lines of the signature there, and returns the rest as hints.
fn transfer(html_outline: &Outline<'_>, segments: &Segments, text: &mut Outline<'_>) -> Hints {
    /// This many letters tell a line from any other, and are on its first line when it is wrapped.
    const KEY_LETTERS: usize = 24;
    const FEWEST_LETTERS: usize = 8;
    const MOST_SIGNATURE_LINES: usize = 100;
    let key_of = |outline: &Outline<'_>, index| letters_of(outline.text(index)).take(KEY_LETTERS).collect::<String>();
    let lines_in = |wanted| (0..html_outline.lines.len()).filter(move |&index| segments.of_lines[index] == wanted);

    let marked = lines_in(Segment::Signature).filter(|&index| html_outline.lines[index].marks.in_signature);
    let marked: HashSet<_> = marked.take(MOST_SIGNATURE_LINES).map(|index| key_of(html_outline, index)).collect();
    for index in (0..text.lines.len()).filter(|_| !marked.is_empty()) {
        text.lines[index].marks.in_signature = text.lines[index].depth == 0 && marked.contains(&key_of(text, index));
    }

    let history_start = || {
        let start = lines_in(Segment::History)
            .find(|&index| letters_of(html_outline.text(index)).nth(FEWEST_LETTERS).is_some())?;
        let key = key_of(html_outline, start);
        // The sender may have copied that line into their own words, so it is the same occurrence that counts.
        let has_key = |outline: &Outline<'_>, index| letters_of(outline.text(index)).take(KEY_LETTERS).eq(key.chars());
        let earlier = (0..start).filter(|&index| has_key(html_outline, index)).count();
        let is_last = lines_in(Segment::Words).next_back().is_none_or(|last| last < start);
        (0..text.lines.len()).filter(|&index| is_last && has_key(text, index)).nth(earlier)
    };
    Hints {
        history_start: history_start(),
        has_answers_inside: segments.answered_until.is_some(),
        has_no_quote: html_outline.lines.iter().all(|line| line.depth == 0),
    }
}

/// The person in a head's `From`, which may be written `Ada [mailto:ada@example.com]`.
pub fn author_in(head: &Head, outline: &Outline<'_>) -> Option<Mailbox> {
    let whole = head.author.clone().take(3).map(|index| outline.text(index)).collect::<Vec<_>>().join(" ");
    let whole = &whole[..whole.floor_char_boundary(1000)];
    let Some((_, value)) = split_field(whole) else {
        return addresses_in(whole).next().map(|address| Mailbox { name: None, address: Some(address.to_owned()) });
    };
    let value = principal_in(value).replace("[mailto:", "<").replace(']', ">");
    // Plain text has the target of a link after its words: `<ada@example.com<mailto:ada@example.com>>`.
    let mut pieces = value.split("<mailto:");
    let words = pieces.next().unwrap_or_default();
    let value = match pieces.next().and_then(|link| link.split_once('>')) {
        Some((_, rest)) if words.contains('@') => [words, rest].concat(),
        Some((target, _)) => format!("{words} <{target}>"),
        None => words.to_owned(),
    };
    let name_only = || Mailbox { name: Some(value.trim_matches(['"', '\'', ' ']).to_owned()), address: None };
    match value.contains('@') {
        true => address::people(&value).into_iter().find(|person| person.address.is_some()),
        false => (!value.is_empty()).then(name_only),
    }
}
