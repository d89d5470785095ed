//! Finds a message that follows the closing delimiter of another with no separator, as after `cat a.eml b.eml`.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::{
    root::{closing_delimiter, header_block},
    separator::LOOKAHEAD,
};
use crate::mime::{bom, head, split::starts_message, tail};

static DASHES: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"\n--"));

/// How far into its header block the From field of the next message may be.
const MAX_LOOKBEHIND: usize = 64 << 10;

/// It looks back from each From field, which the search for separators finds anyway, as far as the one before.
#[derive(Debug, Default)]
pub struct EpilogueSearch {
    searched_to: usize,
    /// That of the current message, once it was needed.
    closing_delimiter: Option<Option<String>>,
}

impl EpilogueSearch {
    /// Where the next message starts, if the `From` at `at` is its From field. `bytes` starts with the current one.
    pub fn message_around(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        let (before, field) = bytes.split_at(at);
        let starts_line = matches!(before, [.., b'\n'] | [.., b'-', b'-'] | [.., 0xef, 0xbb, 0xbf]);
        if !starts_line || !field.starts_with(b"From:") {
            return None;
        }
        let recent = tail(&before[std::mem::replace(&mut self.searched_to, at)..], MAX_LOOKBEHIND);
        DASHES.find(recent)?;
        let delimiter = self.closing_delimiter.get_or_insert_with(|| closing_delimiter(before)).as_ref()?;
        let epilogue = &recent[memmem::rfind(recent, delimiter.as_bytes())? + delimiter.len()..];
        let earlier_fields = bom::strip_utf8(epilogue.trim_ascii_start());
        let start = at - earlier_fields.len();
        let block = header_block(head(&bytes[start..], earlier_fields.len() + LOOKAHEAD));
        starts_message(block).then_some(start)
    }
}
