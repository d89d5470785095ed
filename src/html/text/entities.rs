//! Character references, such as `&amp;` and `&#8364;`. The table of names is mail-parser's.

use std::borrow::Cow;

use mail_parser::decoders::html::add_html_token;

use crate::mime::charset::{self, Charset};

/// No name in HTML is longer.
const MAX_NAME: usize = 32;

/// Decodes the character references in text or in an attribute's value. Any other `&` stays.
pub fn unescape(text: &str) -> Cow<'_, str> {
    let (mut out, mut copied) = (String::new(), 0);
    for at in memchr::memchr_iter(b'&', text.as_bytes()) {
        let rest = &text[at + 1..];
        let Some((character, after)) = rest.strip_prefix('#').map_or_else(|| named(rest), numeric) else { continue };
        out.reserve(text.len() - copied);
        out.push_str(&text[copied..at]);
        out.push(character);
        copied = text.len() - after.strip_prefix(';').unwrap_or(after).len();
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(out + &text[copied..]) }
}

/// The character whose number starts `text`, and what follows the number.
fn numeric(text: &str) -> Option<(char, &str)> {
    let (radix, text) = text.strip_prefix(['x', 'X']).map_or((10, text), |rest| (16, rest));
    let (digits, after) = text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
    let character = match u32::from_str_radix(digits, radix) {
        _ if digits.is_empty() => return None,
        // HTML reads these control codes as the Windows characters that senders mean by them.
        Ok(code @ 0x80..=0x9f) => charset::decode(Charset::WINDOWS_1252, &[code as u8]).chars().next(),
        Ok(code @ 1..) => char::from_u32(code),
        _ => None,
    };
    Some((character.unwrap_or(char::REPLACEMENT_CHARACTER), after))
}

/// The character whose name starts `text`, and what follows the name.
fn named(text: &str) -> Option<(char, &str)> {
    let (name, after) = text.split_at(text.bytes().take(MAX_NAME).take_while(u8::is_ascii_alphanumeric).count());
    let character = match name {
        // These few are nearly all that mail has.
        "nbsp" => '\u{a0}',
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        _ => {
            let mut decoded = String::new();
            // It appends a name that it does not know as it is.
            add_html_token(&mut decoded, ["&", name, ";"].concat().as_bytes(), false);
            decoded.parse().ok()?
        }
    };
    // Only the oldest names may lack their semicolon, and not where they name a parameter of a URL, as in `&copy=1`.
    let is_old = matches!(character, '&' | '<' | '>' | '"' | '\u{a0}'..='\u{ff}');
    (after.starts_with(';') || (is_old && !after.starts_with('='))).then_some((character, after))
}
