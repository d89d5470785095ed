//! The `headers` of `parse` and `read`: names as written, and values with their folds and encoded words.

use crate::{
    error::Result,
    limits::Budget,
    mime::{
        charset,
        headers::{Field, group_by_name},
    },
};

/// The fields that have a proper name and a value, by name. A name that repeats gives an array.
#[derive(Debug)]
pub struct HeaderObject(pub Vec<(String, Vec<String>)>);

impl HeaderObject {
    pub fn of<'a>(fields: impl Iterator<Item = Field<'a>>, budget: &Budget) -> Result<Self> {
        let fields = fields.filter(|field| is_name(field.name) && !field.is_empty());
        let groups = group_by_name(fields.map(|field| (field.name, value(&field))));
        budget.add_header_values(groups.iter().map(|(_, values)| values.len()).sum())?;
        Ok(Self(
            groups.into_iter().map(|(name, values)| (String::from_utf8_lossy(name).into_owned(), values)).collect(),
        ))
    }
}

fn is_name(name: &[u8]) -> bool {
    !name.is_empty() && name.iter().all(|&byte| byte.is_ascii_graphic() && byte != b':')
}

/// A fold becomes CRLF, without the indent.
pub fn value(field: &Field<'_>) -> String {
    let mut rest = field.value.trim_ascii_start();
    let mut value = Vec::with_capacity(rest.len());
    while let Some(end) = memchr::memchr(b'\n', rest) {
        value.extend_from_slice(rest[..end].strip_suffix(b"\r").unwrap_or(&rest[..end]));
        rest = rest[end..].trim_ascii_start();
        if !rest.is_empty() {
            value.extend_from_slice(b"\r\n");
        }
    }
    value.extend_from_slice(rest);
    charset::decode(None, value)
}

/// An entry of the object as a header again. Empty if `name` cannot be a header's.
pub fn line(name: &str, value: &str) -> String {
    if is_name(name.as_bytes()) { format!("{name}: {}\r\n", value.replace('\n', "\n ")) } else { String::new() }
}
