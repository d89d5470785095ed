//! Finds what a server or an app adds below a letter: a list's footer, a disclaimer, a device's line.

use std::{ops::Range, sync::LazyLock};

use regex::bytes::Regex;

use super::{conversation::Conversation, line::LineKind, outline::Outline, shapes::pattern};

const MOST_LINES: usize = 48;
const MOST_FOOTER_LINES: usize = 16;
const LINES_TO_PHRASE: usize = 2;

/// The phrases of a disclaimer. People use them too, so none proves anything.
static LEGAL: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        "confiden[tc]i|privileged|intended (only|solely|for|recipient)|addressee|in error|by mistake|notify (the sender|us)|",
        "prohibited|unauthori[sz]ed|disclos|dissemina|proprietary|disclaimer|liabilit|legally|delete|destroy|sole use|",
        "individual or entity|to whom|hereby notified|any (attachment|distribution|review)|rights reserved|virus|",
        "vertraulich|irrtümlich|adressat|unbefugt|nicht gestattet|destinata|par erreur|interdit|por error|prohibid|",
        "riservat|per errore|vertrouwelijk|geadresseerde|конфиденциальн|保密|机密|機密|收件人|禁止|删除|削除",
    ))
});

/// A disclaimer is about the message that it stands in.
static THIS_MESSAGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        "this (e-?mail|mail|message|communication|transmission|electronic)|the information|",
        "dieser? (e-?mail|nachricht)|ce (message|courrie[lr]|mail|e-?mail)|est[ea] (mensa[jg]e|correo|e-?mail)|",
        "questo messaggio|questa (e-?mail|comunicazione)|le informazioni|dit (bericht|e-?mail)|deze e-?mail|",
        "(данное|это) (сообщение|письмо)|[本此](电子)?[邮郵]件|本メール|このメール",
    ))
});

/// What the law has a company say of itself.
static REGISTRATION: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        "registered (in|office).{0,80}[0-9]{5}|company (no|number|reg).{0,20}[0-9]{5}|hr[ab] ?[0-9]{3}|ust-id.{0,12}de ?[0-9]|",
        "^(geschäftsführ|vorstand|vorsitzende|aufsichtsrat|sitz der gesellschaft)[^:]{0,30}:",
    ))
});

static FOOTER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        "mailing list( --|$| info)|/listinfo|^to unsubscribe from this (list|group)|because you are subscribed|",
        "you receive all messages|html attachment was scrubbed|majordomo",
    ))
});

/// The first person, or a question. No footer or disclaimer has those.
static PERSONAL: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(^| )(i (am|have|had|was|got|received|sent|think|need|want|would|will|can|do|found) |i'|ich |je |j'ai )|\?( |$)",
    )
});

/// Where the footers of mailing lists start. The end of the outline if it has none.
pub fn footer_start(outline: &Outline<'_>, conversation: &Conversation) -> usize {
    let mut start = outline.lines.len();
    let may_open_footer =
        |index| outline.text(index).starts_with(['-', '_', '=', '*']) || outline.text(index).starts_with("To un");
    if !(0..start).rev().take(MOST_FOOTER_LINES + 1).any(may_open_footer) {
        return start;
    }
    // The highest line so far with a footer's words. Those come first in one, so a rule further up is the sender's own.
    let mut phrase = None;
    for index in (0..outline.lines.len()).rev().take(MOST_LINES).take_while(|&index| outline.lines[index].depth == 0) {
        let (line, text) = (outline.line(index), outline.line(index).text());
        if start - index > MOST_FOOTER_LINES || PERSONAL.is_match(text.as_bytes()) {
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

/// Where the disclaimers and a device's line start, with which `lines` end. No disclaimer starts before `said_until`.
pub fn start_in(outline: &Outline<'_>, lines: Range<usize>, said_until: usize) -> usize {
    const FEWEST_PHRASES: usize = 3;
    /// As in "Confidentiality notice".
    const MOST_HEADING_WORDS: usize = 3;
    let floor = lines.end.saturating_sub(MOST_LINES).max(lines.start);
    let (mut start, mut cursor) = (lines.end, lines.end);
    let (mut phrases, mut is_about_message) = (Vec::<Vec<u8>>::new(), false);
    while cursor > floor {
        let last = outline.line(cursor - 1);
        let is_added = matches!(last.kind, LineKind::Device | LineKind::Rule)
            || (last.kind != LineKind::Sentence && REGISTRATION.is_match(last.text().as_bytes()));
        if (is_added && cursor == start) || (last.kind == LineKind::Blank && cursor < lines.end) {
            (start, cursor) = (if is_added { cursor - 1 } else { start }, cursor - 1);
            continue;
        }
        let first = (floor + 1..cursor).rev().find(|&index| !is_wrapped(outline, index)).unwrap_or(floor);
        let paragraph = (first..cursor).map(|index| outline.line(index).text()).collect::<Vec<_>>().join(" ");
        let own: Vec<_> = LEGAL.find_iter(paragraph.as_bytes()).map(|found| found.as_bytes()).collect();
        if own.is_empty() || first < said_until || PERSONAL.is_match(paragraph.as_bytes()) {
            break;
        }
        let names_message = THIS_MESSAGE.is_match(paragraph.as_bytes());
        phrases.extend(own.iter().map(|phrase| phrase.to_vec()));
        phrases.sort_unstable();
        phrases.dedup();
        is_about_message |= names_message;
        let is_heading = first + 1 == cursor && cursor == start && last.words <= MOST_HEADING_WORDS && !last.has_stop();
        let is_virus_note = names_message && (paragraph.contains("checked for virus") || paragraph.contains("scanned"));
        if (is_about_message && phrases.len() >= FEWEST_PHRASES && (names_message || is_heading)) || is_virus_note {
            // The last line of the letter may have no full stop, and so look wrapped.
            let is_legal = |text: &[u8]| LEGAL.is_match(text) || THIS_MESSAGE.is_match(text);
            start = (first..cursor).find(|&index| is_legal(outline.line(index).text().as_bytes())).unwrap_or(first);
        }
        cursor = first;
    }
    start
}

/// Whether a line goes on from the one above it.
fn is_wrapped(outline: &Outline<'_>, index: usize) -> bool {
    const SHORTEST_WRAPPED: usize = 50;
    let above = outline.line(index - 1);
    !outline.lines[index].follows_blank
        && above.text().len() >= SHORTEST_WRAPPED
        && !matches!(above.kind, LineKind::Rule | LineKind::Contact)
        && (!above.has_stop() || LEGAL.is_match(above.text().as_bytes()))
}
