//! Quoted strings (RFC 5322, 3.2.4).

pub fn quote(text: &str) -> String {
    let is_plain = memchr::memchr2(b'"', b'\\', text.as_bytes()).is_none();
    let escaped = if is_plain { text } else { &text.replace('\\', "\\\\").replace('"', "\\\"") };
    ["\"", escaped, "\""].concat()
}

/// Text that does not start with a quote comes back as it is.
pub fn unquote(text: &str) -> String {
    let Some(quoted) = text.strip_prefix('"') else { return text.to_owned() };
    let mut characters = quoted.chars();
    std::iter::from_fn(|| match characters.next()? {
        '"' => None,
        '\\' => characters.next(),
        other => Some(other),
    })
    .collect()
}

/// Whether `text` is one quoted string and nothing more.
pub fn is_quoted(text: &str) -> bool {
    let inner = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.is_some_and(|inner| !inner.replace("\\\\", "").replace("\\\"", "").contains(['"', '\\']))
}
