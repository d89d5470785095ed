//! Takes out of plain text what is of no use to a reader, an index or a language model.

use std::{borrow::Cow, sync::LazyLock};

use regex::bytes::Regex;

/// A `data:` URL with its brackets. Its base64 may be wrapped, and each line of it quoted.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static DATA_URL: LazyLock<Regex> = LazyLock::new(|| {
    let base64 =
        r"[\w/.+;=-]*;base64,[A-Za-z0-9+/=%]*(\n[> ]*[A-Za-z0-9+/=%]{40,})*(\n[> ]*[A-Za-z0-9+/]*(=+\B|=*[\]>]))?";
    Regex::new(&format!(
        r"(?-u)[\[<]?\bdata:({base64}|(image|text|application|font|audio|video)/[\w.+;=-]+,[!#-;=?-\\^-~]*)[\]>]?"
    ))
    .unwrap()
});

#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static CID_MARKER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)\[cid:[^\]\s]{0,200}\]|<cid:[^>\s]{0,200}>|\x00").unwrap());

pub fn without_data_urls(text: &str) -> Cow<'_, str> {
    if text.contains("data:") { without(&DATA_URL, text) } else { text.into() }
}

/// Without `[cid:…]`, NUL, and blank lines at either end.
pub fn tidy(text: &str) -> String {
    let may_have_one = memchr::memmem::find(text.as_bytes(), b"cid:").is_some() || text.contains('\0');
    let text = if may_have_one { without(&CID_MARKER, text) } else { text.into() };
    let first_word = text.find(|c: char| !c.is_whitespace()).unwrap_or(text.len());
    text[text[..first_word].rfind('\n').map_or(0, |at| at + 1)..].trim_end().to_owned()
}

/// Each pattern starts and ends with ASCII, so a match never cuts a character.
fn without<'t>(pattern: &Regex, text: &'t str) -> Cow<'t, str> {
    let (mut kept, mut copied) = (String::new(), 0);
    for found in pattern.find_iter(text.as_bytes()) {
        kept.push_str(&text[copied..found.start()]);
        copied = found.end();
    }
    if copied == 0 { text.into() } else { (kept + &text[copied..]).into() }
}
