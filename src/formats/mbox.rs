//! The mbox format: messages one after another, each behind a `From ` line.

mod scanner;
mod separator;
#[cfg(test)]
mod tests;

use std::{borrow::Cow, ops::Range, sync::LazyLock};

use memchr::memmem::Finder;
pub use scanner::{Scanner, continues_after_end};
pub use separator::{LOOKAHEAD, is_separator, starts_like_mbox};
use separator::{separator_at, without_separator};

use crate::{
    error::Result,
    limits::{Budget, Work},
    warning::{Warning, WarningCode},
};

/// One message of an mbox, with its separator line and still quoted.
#[derive(Debug, Clone, Copy)]
pub struct MboxEntry<'a> {
    pub bytes: &'a [u8],
    /// See [`Scanner::take_may_hold_another`].
    pub may_hold_another: bool,
}

impl<'a> MboxEntry<'a> {
    /// The message without what the mailbox added. Programs that save one message put a separator before it too, but
    /// no blank line after it, so `is_alone` keeps its end.
    pub fn message(self, is_alone: bool) -> Cow<'a, [u8]> {
        let range = message_range(self.bytes);
        let message = &self.bytes[range.start..if is_alone { self.bytes.len() } else { range.end }];
        if quotes(message).next().is_none() {
            return message.into();
        }
        unquote_in_place(&mut message.to_vec()).to_vec().into()
    }
}

/// Each message of an mbox. There is at least one.
pub fn entries<'a>(bytes: &'a [u8], budget: &Budget) -> Result<impl Iterator<Item = MboxEntry<'a>> + use<'a>> {
    let may_hold_more = has_later_separator(bytes, budget)?;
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
        Some(MboxEntry {
            bytes: &bytes[..next.unwrap_or(bytes.len())],
            may_hold_another: scanner.take_may_hold_another(),
        })
    }))
}

fn has_later_separator(bytes: &[u8], budget: &Budget) -> Result<bool> {
    for at in memchr::memmem::find_iter(bytes, b"From ").filter(|&at| at > 0) {
        budget.spend(Work::Decode, LOOKAHEAD)?;
        if separator_at(bytes, at).is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn may_hold_another_warning() -> Warning {
    let why = "A line in this message looks like the start of another. It was read as content, as it is quoted or is \
        inside a header or a part.";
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
    let starts_line = |&at: &usize| message[..at].iter().rfind(|&&byte| byte != b'>') == Some(&b'\n');
    QUOTED_FROM.find_iter(message).filter(starts_line)
}
