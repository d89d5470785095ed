//! The mbox format: messages one after another, each behind a `From ` line.

mod entry;
mod epilogue;
mod mmdf;
mod root;
mod scanner;
mod separator;
#[cfg(test)]
mod tests;

use std::{borrow::Cow, ops::Range, sync::LazyLock};

pub use entry::{separator_time, split_warning, write_entry};
use epilogue::EpilogueSearch;
use memchr::memmem::Finder;
use root::{delimiters, is_declared, root_boundary};
use scanner::FROM;
pub use scanner::Scanner;
pub use separator::{LOOKAHEAD, is_separator, starts_like_mbox};
use separator::{separator_at, without_separator};

use crate::{
    error::Result,
    limits::{Budget, Work},
    warning::{Warning, WarningCode},
};

/// What input is, that has no signature of another format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    Message,
    /// One message that quotes another with its separator, or an mbox that has lost its first. Nothing tells which.
    MessageInDoubt,
    /// Read it with [`entries`]. It may have only one.
    Mbox,
}

/// Whether `bytes` is an mbox. For nearly every message, this costs one substring search.
pub fn framing(bytes: &[u8], budget: &Budget) -> Result<Framing> {
    if starts_like_mbox(bytes) {
        return Ok(Framing::Mbox);
    }
    let Some(first) = entries(bytes, budget)?.next().filter(|it| it.is_in_doubt || it.bytes.len() < bytes.len()) else {
        return Ok(Framing::Message);
    };
    // With no first separator, it takes a multipart to show that the first message has ended.
    let Some(boundary) = root_boundary(bytes) else { return Ok(Framing::MessageInDoubt) };
    let rest = &bytes[first.bytes.len()..];
    let end_in = |bytes| delimiters(bytes, &boundary).find(|&(_, closes)| closes).map(|(start, _)| start);
    let goes_on =
        end_in(first.bytes).is_none() && end_in(rest).is_some_and(|end| !is_declared(&rest[..end], &boundary));
    Ok(match (rest, goes_on) {
        ([], _) => Framing::Message,
        (_, true) => Framing::MessageInDoubt,
        (_, false) => Framing::Mbox,
    })
}

/// One message of an mbox, with its separator line and still quoted.
#[derive(Debug, Clone, Copy)]
pub struct MboxEntry<'a> {
    pub bytes: &'a [u8],
    /// See [`Scanner::take_doubt`].
    pub is_in_doubt: bool,
}

impl<'a> MboxEntry<'a> {
    /// The message without what the mailbox added. Programs that save one message put a separator before it too, but
    /// no blank line after it, so `is_alone` keeps its end.
    pub fn message(self, is_alone: bool) -> Cow<'a, [u8]> {
        let range = message_range(self.bytes);
        let end = if is_alone { mmdf::without_closing_delimiter(self.bytes).len() } else { range.end };
        let message = &self.bytes[range.start..end];
        if quotes(message).next().is_none() {
            return message.into();
        }
        unquote_in_place(&mut message.to_vec()).to_vec().into()
    }
}

/// Each message of an mbox. There is at least one.
pub fn entries<'a>(bytes: &'a [u8], budget: &Budget) -> Result<impl Iterator<Item = MboxEntry<'a>> + use<'a>> {
    let may_hold_more = may_hold_more(bytes, budget)?;
    if may_hold_more {
        // Proving that a separator is content may scan all that follows it, once for each separator.
        budget.spend(Work::Parse, bytes.len().saturating_mul(1000))?;
    }
    let mut scanner = Scanner::default();
    let mut rest = Some(bytes);
    Ok(std::iter::from_fn(move || {
        let bytes = rest?;
        let next = if may_hold_more { scanner.next_message(bytes, true) } else { None };
        rest = next.map(|at| &bytes[at..]);
        Some(MboxEntry { bytes: &bytes[..next.unwrap_or(bytes.len())], is_in_doubt: scanner.take_doubt() })
    }))
}

/// A prefilter for the [`Scanner`].
fn may_hold_more(bytes: &[u8], budget: &Budget) -> Result<bool> {
    let mut epilogue = EpilogueSearch::default();
    for at in from_words(bytes).filter(|&at| at > 0) {
        budget.spend(Work::Scan, LOOKAHEAD)?;
        if separator_at(bytes, at).is_some() || epilogue.message_around(bytes, at).is_some() {
            return Ok(true);
        }
    }
    Ok(mmdf::after_delimiter(bytes).is_some())
}

/// The offset of at least each `From` that a space or a colon follows. Base64 has neither, and to skip it by searching
/// for those is quicker than to search it for the word.
fn from_words(bytes: &[u8]) -> impl Iterator<Item = usize> {
    const WINDOW: usize = 4096;
    let mut end = 0;
    let windows = std::iter::from_fn(move || {
        let mark = end + memchr::memchr2(b' ', b':', &bytes[end..])?;
        end = bytes.len().min(mark + WINDOW);
        // A word that ends the window is found with the next.
        Some(mark.saturating_sub("From".len())..end - 1)
    });
    windows.flat_map(|window| FROM.find_iter(&bytes[window.clone()]).map(move |at| window.start + at))
}

pub fn doubt_warning() -> Warning {
    let why = "It is not certain where this message starts or ends. It may hold another one, or be split from one that \
        quotes it. An mbox that has lost its first \"From \" line is read whole if its name ends in .mbox.";
    WarningCode::MultipleMessages.warn(why)
}

/// Where the message is in an entry: after the separator, and before the blank line that the mailbox put after it.
pub fn message_range(entry: &[u8]) -> Range<usize> {
    let entry = mmdf::without_closing_delimiter(entry);
    let message = without_separator(entry);
    let blank_line = match message {
        [.., b'\n', b'\r', b'\n'] => 2,
        [.., b'\n', b'\n'] => 1,
        _ => 0,
    };
    entry.len() - message.len()..entry.len() - blank_line
}

/// The message as it was before it was stored, with one `>` less on each quoted "From " line. That is exact for mboxrd.
/// In mboxo, a line that the sender had quoted cannot be told from one that the mailbox quoted.
pub fn unquote_in_place(message: &mut [u8]) -> &[u8] {
    let quotes: Vec<_> = quotes(message).collect();
    // Quotes are mostly in the text at the start, so that moves, and the files after it stay where they are.
    for (index, &quote) in quotes.iter().enumerate().rev() {
        let from = index.checked_sub(1).map_or(0, |before| quotes[before] + 1);
        message.copy_within(from..quote, from + quotes.len() - index);
    }
    &message[quotes.len()..]
}

/// The offset of the last `>` of each quoted "From " line.
fn quotes(message: &[u8]) -> impl Iterator<Item = usize> {
    static QUOTED_FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b">From "));
    QUOTED_FROM.find_iter(message).filter(|&at| entry::is_after_line_start_and_quotes(message, at))
}
