//! The mbox format: messages one after another, each behind a `From ` line.

mod scanner;
mod separator;
#[cfg(test)]
mod tests;

use std::{ops::Range, sync::LazyLock};

use memchr::memmem::Finder;
pub use scanner::Scanner;
use separator::without_separator;
pub use separator::{LOOKAHEAD, is_separator, starts_like_mbox};

use crate::{
    error::Result,
    limits::{Budget, Work},
    warning::{Warning, WarningCode},
};

/// One message of an mbox, with its separator line and still quoted.
#[derive(Debug, Clone, Copy)]
pub struct MboxEntry<'a> {
    pub bytes: &'a [u8],
    /// See [`Scanner::take_doubt`].
    pub may_hold_another: bool,
}

/// Each message of `bytes`. Input that is no mbox is one message.
pub fn entries<'a>(bytes: &'a [u8], budget: &Budget) -> Result<impl Iterator<Item = MboxEntry<'a>> + use<'a>> {
    // Each possible separator may take a look at all that follows it.
    const MOST_COUNTED: usize = 1000;
    let after_first = if starts_like_mbox(bytes) { &bytes[1..] } else { &[] };
    let candidates = memchr::memmem::find_iter(after_first, b"From ").take(MOST_COUNTED).count();
    budget.spend(Work::Parse, bytes.len().saturating_mul(candidates))?;
    let may_hold_more = candidates > 0;
    let mut scanner = Scanner::default();
    let mut rest = Some(bytes);
    Ok(std::iter::from_fn(move || {
        let bytes = rest?;
        let next = if may_hold_more { scanner.next_message(bytes, true) } else { None };
        rest = next.map(|at| &bytes[at..]);
        Some(MboxEntry { bytes: &bytes[..next.unwrap_or(bytes.len())], may_hold_another: scanner.take_doubt() })
    }))
}

pub fn may_hold_another_warning() -> Warning {
    let why = "A line in this message looks like the start of another. It was read as content, as it is inside a part.";
    WarningCode::MultipleMessages.warn(why)
}

/// Where the message is in an entry: after the separator, and before the blank line that the mailbox put after it.
pub fn message_range(entry: &[u8]) -> Range<usize> {
    let message = without_separator(entry);
    let blank_line = match message {
        [.., b'\n', b'\r', b'\n'] => 2,
        [.., b'\n', b'\n'] => 1,
        _ => 0,
    };
    entry.len() - message.len()..entry.len() - blank_line
}

pub fn has_quoted_lines(message: &[u8]) -> bool {
    quotes(message).next().is_some()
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

/// The position of the last `>` of each quoted "From " line.
fn quotes(message: &[u8]) -> impl Iterator<Item = usize> {
    static QUOTED_FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b">From "));
    let starts_line = |&at: &usize| message[..at].iter().rfind(|&&byte| byte != b'>') == Some(&b'\n');
    QUOTED_FROM.find_iter(message).filter(starts_line)
}
