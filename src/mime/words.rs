//! RFC 2047 encoded words. The parser is ours because senders write words with bad escapes, spaces and stray
//! characters in them, which mail-parser leaves undecoded.

use std::borrow::Cow;

use super::{
    base64, charset,
    text::{decode_hex_escapes, hex_pair, is_space},
};

struct Word<'a> {
    charset: &'a str,
    is_base64: bool,
    payload: &'a str,
    length: usize,
}

/// Neighbouring words in one charset and encoding. They decode as one, as a character may span them.
struct WordRun<'a> {
    charset: &'a str,
    is_base64: bool,
    payload: String,
}

pub fn decode<'a>(text: impl Into<Cow<'a, str>>) -> String {
    let text = text.into();
    if text.contains('?') { decode_where(&text, |_| true) } else { text.into_owned() }
}

/// A person's name, in which UTF-7 is decoded too.
pub fn decode_name(text: &str) -> String {
    if text.contains('?') { decode_runs(text, |_| true, charset::decode_name) } else { text.to_owned() }
}

/// Decodes the words whose charset is `wanted`, and leaves the others as written.
pub fn decode_where(text: &str, wanted: impl Fn(&str) -> bool) -> String {
    decode_runs(text, wanted, charset::decode_header)
}

fn decode_runs(text: &str, wanted: impl Fn(&str) -> bool, to_text: fn(&str, &[u8]) -> String) -> String {
    let mut decoded = String::with_capacity(text.len());
    let mut run: Option<WordRun<'_>> = None;
    let (mut copied, mut from) = (0, 0);
    while let Some(start) = text[from..].find("=?").map(|at| from + at) {
        let Some(word) = parse_word(&text[start..]).filter(|word| wanted(word.charset)) else {
            from = start + 2;
            continue;
        };
        let gap = &text[copied..start];
        let follows_word = run.is_some() && gap.chars().all(is_space);
        match &mut run {
            Some(run) if follows_word && run.continues_with(&word) => run.payload.push_str(word.payload),
            _ => {
                decoded.extend(run.take().map(|run| run.decode(to_text)));
                decoded.push_str(if follows_word { "" } else { gap });
                run = Some(WordRun {
                    charset: word.charset,
                    is_base64: word.is_base64,
                    payload: word.payload.to_owned(),
                });
            }
        }
        copied = start + word.length;
        from = copied;
    }
    decoded.extend(run.map(|run| run.decode(to_text)));
    decoded + &text[copied..]
}

/// Some senders put raw 8-bit text in a Q word. Once the header is text, such a word is UTF-8, whatever it says.
pub fn relabel_raw(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    let is_raw = |word: &Word<'_>| {
        let mut escapes = word.payload.split('=').skip(1).filter_map(|digits| hex_pair(digits.as_bytes()));
        !word.is_base64 && !word.payload.is_ascii() && escapes.all(|byte| byte.is_ascii())
    };
    let (mut relabelled, mut copied) = (String::new(), 0);
    for (start, _) in text.match_indices("=?") {
        if let Some(word) = parse_word(&text[start..]).filter(|word| start >= copied && is_raw(word)) {
            relabelled.extend([&text[copied..start], "=?utf-8?Q?", word.payload, "?="]);
            copied = start + word.length;
        }
    }
    relabelled + &text[copied..]
}

fn parse_word(text: &str) -> Option<Word<'_>> {
    let mut pieces = text[2..].splitn(4, '?');
    let (label, letter, payload, rest) = (pieces.next()?, pieces.next()?, pieces.next()?, pieces.next()?);
    let is_label =
        !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-*".contains(&byte));
    (is_label && matches!(letter, "B" | "b" | "Q" | "q") && rest.starts_with('=')).then(|| Word {
        charset: label.split('*').next().unwrap_or(label),
        is_base64: matches!(letter, "B" | "b"),
        payload,
        length: text.len() - rest.len() + 1,
    })
}

impl WordRun<'_> {
    fn continues_with(&self, word: &Word<'_>) -> bool {
        self.is_base64 == word.is_base64 && self.charset.eq_ignore_ascii_case(word.charset)
    }

    fn decode(self, to_text: fn(&str, &[u8]) -> String) -> String {
        let mut bytes = if self.is_base64 { decode_b(&self.payload) } else { decode_q(&self.payload) };
        if self.charset.to_ascii_lowercase().starts_with("iso-2022-jp") {
            bytes = without_redundant_escapes(&bytes);
        }
        to_text(self.charset, &bytes)
    }
}

/// Some senders use the URL-safe alphabet.
fn decode_b(payload: &str) -> Vec<u8> {
    base64::decode(payload.replace('-', "+").replace('_', "/").as_bytes())
}

fn decode_q(payload: &str) -> Vec<u8> {
    let spaced = payload.replace(|c: char| c == '_' || c.is_ascii_whitespace(), " ");
    decode_hex_escapes(spaced.as_bytes(), b'=', b'=')
}

/// Each ISO-2022-JP word shifts back to ASCII at its end. Two shifts in a row would decode as U+FFFD.
fn without_redundant_escapes(mut bytes: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(bytes.len());
    while let Some((&byte, rest)) = bytes.split_first() {
        if let [0x1b, b'(' | b'$', _, 0x1b, ..] = bytes {
            bytes = &bytes[3..];
        } else {
            kept.push(byte);
            bytes = rest;
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn joins_neighbours_and_keeps_other_text() {
        assert_eq!(decode("Re: =?utf-8?Q?M=C3?= =?UTF-8?q?=A4rz?= =?latin1*de?B?5A==?= x"), "Re: Märzä x");
        assert_eq!(decode("a=?utf-8?Q?b_c d=ZZ?=e"), "ab c d=ZZe");
        assert_eq!(decode("=?iso-2022-jp?B?GyRCJCIbKEI=?= =?iso-2022-jp?B?GyRCJCQbKEI=?="), "あい");
    }

    #[test]
    fn leaves_what_is_no_word() {
        for text in ["=?utf-8?Q?open", "=?utf-8?X?odd?=", "=??Q?a?=", "=?"] {
            assert_eq!(decode(text), text);
        }
    }
}
