//! The `headers` of `parse` and `read`: names as written, and values with their folds and encoded words.

use crate::{
    mime::{charset, headers::Field, part::Part},
    value::Value,
};

/// The fields that the object has: those with a proper name and a value.
pub fn fields<'a>(part: &Part<'a>) -> Vec<Field<'a>> {
    let mut fields = Vec::with_capacity(24);
    fields.extend(part.fields().filter(|field| is_name(field.name) && !field.value.trim_ascii_start().is_empty()));
    fields
}

fn is_name(name: &[u8]) -> bool {
    !name.is_empty() && name.iter().all(|&byte| byte.is_ascii_graphic() && byte != b':')
}

/// One string, of which JavaScript makes the object faster than Node-API could. Each field is its name, a colon, its
/// value and two line feeds, which no value has.
pub fn of(fields: &[Field<'_>]) -> Value {
    let mut all = Vec::with_capacity(fields.iter().map(|field| field.name.len() + field.value.len() + 3).sum());
    for field in fields {
        all.extend_from_slice(field.name);
        all.push(b':');
        push_value(field, &mut all);
        all.extend_from_slice(b"\n\n");
    }
    Value::Text(charset::utf8_or_latin1(all))
}

/// The first header of that name, as the object has it.
pub fn first(fields: &[Field<'_>], name: &str) -> Option<String> {
    let field = fields.iter().find(|field| field.is(name))?;
    let mut value = Vec::with_capacity(field.value.len());
    push_value(field, &mut value);
    Some(charset::utf8_or_latin1(value))
}

/// Appends UTF-8. A fold becomes CRLF, without the indent.
fn push_value(field: &Field<'_>, out: &mut Vec<u8>) {
    let start = out.len();
    let mut rest = field.value.trim_ascii_start();
    while let Some(end) = memchr::memchr(b'\n', rest) {
        out.extend_from_slice(rest[..end].strip_suffix(b"\r").unwrap_or(&rest[..end]));
        rest = rest[end..].trim_ascii_start();
        if !rest.is_empty() {
            out.extend_from_slice(b"\r\n");
        }
    }
    out.extend_from_slice(rest);
    if !out[start..].is_ascii() {
        let text = charset::utf8_or_guess(out.split_off(start));
        out.extend_from_slice(text.as_bytes());
    }
}

/// An entry of the object as a header again. Empty if `name` cannot be a header's.
pub fn line(name: &str, value: &str) -> String {
    if is_name(name.as_bytes()) { format!("{name}: {}\r\n", value.replace('\n', "\n ")) } else { String::new() }
}
