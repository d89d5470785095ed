//! Text as ASCII that holds no markup, in the two spellings that mailparser uses.

use std::{fmt::Write, sync::LazyLock};

use crate::mime::byte_set;

/// The shortest name that the HTML standard has for each character beyond ASCII, in the order of the characters.
static NAMES: LazyLock<Vec<(u32, &str)>> = LazyLock::new(|| {
    let entry = |line: &'static str| {
        let (code, name) = line.split_once('\t')?;
        Some((u32::from_str_radix(code, 16).ok()?, name))
    };
    include_str!("entity-names.tsv").lines().filter_map(entry).collect()
});

/// With references by name where there is one, as in `&eacute;`.
pub fn push_named(text: &str, html: &mut String) {
    push_escaped(text, html, |character| match character {
        '<' => Some("lt"),
        '>' => Some("gt"),
        '&' => Some("amp"),
        '"' => Some("quot"),
        '\'' => Some("apos"),
        '`' => Some("grave"),
        _ => NAMES.binary_search_by_key(&u32::from(character), |&(code, _)| code).ok().map(|index| NAMES[index].1),
    });
}

/// With references by number, as in `&#xE9;`.
pub fn numbered(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    push_escaped(text, &mut html, |_| None);
    html
}

/// None of these is markup, and a browser would read the numbers of most as other characters, those of Windows-1252.
fn stays_as_it_is(character: char) -> bool {
    matches!(character, '\0' | '\n' | '\r' | '\u{80}' | '\u{82}'..='\u{8c}' | '\u{8e}' | '\u{91}'..='\u{9c}' | '\u{9e}' | '\u{9f}')
}

fn push_escaped(mut text: &str, html: &mut String, name_of: impl Fn(char) -> Option<&'static str>) {
    const NEEDS_ESCAPE: [bool; 256] = byte_set!(0..b' ' | 0x7f..=0xff | b'<' | b'>' | b'&' | b'"' | b'\'' | b'`');
    while let Some(at) = text.bytes().position(|byte| NEEDS_ESCAPE[usize::from(byte)]) {
        html.push_str(&text[..at]);
        let mut rest = text[at..].chars();
        match rest.next().map(|character| (character, name_of(character))) {
            Some((_, Some(name))) => html.extend(["&", name, ";"]),
            Some((character, _)) if stays_as_it_is(character) => html.push(character),
            Some((character, _)) => _ = write!(html, "&#x{:X};", u32::from(character)),
            None => {}
        }
        text = rest.as_str();
    }
    html.push_str(text);
}
