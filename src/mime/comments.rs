//! Comments in headers (RFC 5322, 3.2.2).

use std::borrow::Cow;

/// The offset of the `)` that closes the first `(`, or the length if there is none.
pub(super) fn comment_end(bytes: &[u8]) -> usize {
    let (mut depth, mut is_escaped) = (0_usize, false);
    let closes = |&byte: &u8| {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'\\' => is_escaped = true,
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    bytes.iter().position(closes).unwrap_or(bytes.len())
}

/// Parentheses stay in quotes, in angle brackets, and from one on that never closes.
pub fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.contains('(') {
        return text.into();
    }
    let (bytes, mut kept, mut copied, mut at) = (text.as_bytes(), String::new(), 0, 0);
    let mut awaited = None;
    while let Some(&byte) = bytes.get(at) {
        match (byte, awaited) {
            (b'\\', Some(b'"')) => at += 1,
            (_, Some(end)) => awaited = awaited.filter(|_| byte != end),
            (b'"', None) => awaited = Some(b'"'),
            (b'<', None) => awaited = Some(b'>'),
            (b'(', None) => {
                let end = at + comment_end(&bytes[at..]);
                if end == bytes.len() {
                    break;
                }
                kept.push_str(&text[copied..at]);
                (copied, at) = (end + 1, end);
            }
            _ => {}
        }
        at += 1;
    }
    (kept + &text[copied..]).into()
}
