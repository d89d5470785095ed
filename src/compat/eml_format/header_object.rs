//! The `headers` of `parse` and `read`: names as written, and values with their folds and encoded words.

use std::ops::Range;

use crate::{
    error::{Error, Result},
    limits::Budget,
    mime::{
        all_bytes, charset,
        headers::{Field, Groups, Values},
    },
};

/// The fields that have a proper name and a value, by name. A name that repeats gives an array.
#[derive(Debug)]
pub struct HeaderObject {
    /// Every name and value. Allocating each would take a tenth of the time of a short message.
    text: String,
    /// Ranges of `text`: a name, and its values.
    groups: Vec<(Range<usize>, Values<Range<usize>>)>,
}

impl HeaderObject {
    /// `block_length` is that of the header block, from which the buffer gets its capacity.
    pub fn of<'a>(fields: impl Iterator<Item = Field<'a>>, block_length: usize, budget: &Budget) -> Result<Self> {
        let (mut text, mut groups) = (Vec::with_capacity(block_length), Groups::default());
        for field in fields.filter(|field| is_name(field.name) && !field.is_empty()) {
            budget.add_header_values(1)?;
            let start = text.len();
            if is_plain_ascii(field.value) {
                push_refolded(field.value, &mut text);
            } else {
                text.extend_from_slice(value(&field).as_bytes());
            }
            groups.entry(field.name).1.push(start..text.len());
        }
        let with_name = |(name, values): (&[u8], _)| {
            text.extend_from_slice(name);
            (text.len() - name.len()..text.len(), values)
        };
        let groups = groups.list.into_iter().map(with_name).collect();
        // Only a write to the caller's buffer during the call, as by a pending `fs.read`, makes it invalid.
        Ok(Self { text: String::from_utf8(text).map_err(|_| Error::InputDetached)?, groups })
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, impl ExactSizeIterator<Item = &str>)> {
        let text_at = |range: &Range<usize>| self.text.get(range.clone()).unwrap_or_default();
        self.groups.iter().map(move |(name, values)| (text_at(name), values.iter().map(text_at)))
    }
}

fn is_name(name: &[u8]) -> bool {
    !name.is_empty() && name.iter().all(|&byte| byte.is_ascii_graphic() && byte != b':')
}

/// Whether there is nothing to decode: no 8-bit byte, and no escape of ISO-2022-JP.
fn is_plain_ascii(bytes: &[u8]) -> bool {
    all_bytes(bytes, |byte| byte.is_ascii() & (byte != 0x1b))
}

pub fn value(field: &Field<'_>) -> String {
    let mut value = Vec::with_capacity(field.value.len());
    push_refolded(field.value, &mut value);
    charset::decode(None, value)
}

/// A fold becomes CRLF, without the indent.
fn push_refolded(raw: &[u8], value: &mut Vec<u8>) {
    let mut rest = raw.trim_ascii_start();
    while let Some(end) = memchr::memchr(b'\n', rest) {
        value.extend_from_slice(rest[..end].strip_suffix(b"\r").unwrap_or(&rest[..end]));
        rest = rest[end..].trim_ascii_start();
        if !rest.is_empty() {
            value.extend_from_slice(b"\r\n");
        }
    }
    value.extend_from_slice(rest);
}

/// An entry of the object as a header again. Empty if `name` cannot be a header's.
pub fn line(name: &str, value: &str) -> String {
    if is_name(name.as_bytes()) { format!("{name}: {}\r\n", value.replace('\n', "\n ")) } else { String::new() }
}
