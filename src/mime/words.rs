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
    payloads: Vec<&'a str>,
}

pub fn decode<'a>(text: impl Into<Cow<'a, str>>) -> String {
    let text = text.into();
    if text.contains('?') { decode_where(&text, |_| true) } else { text.into_owned() }
}

/// Decodes the words whose charset is `wanted`, and leaves the others as written.
pub fn decode_where(text: &str, wanted: impl Fn(&str) -> bool) -> String {
    replace_runs(text, wanted, |run| charset::decode(charset::lookup(run.charset), run.bytes()))
}

/// The label of the first word that cannot be decoded.
pub fn undecodable_charset(text: &str) -> Option<&str> {
    let mut found = None;
    replace_runs(
        text,
        |_| true,
        |run| {
            found =
                found.or_else(|| Some(run.charset).filter(|&label| !charset::is_decodable(Some(label), &run.bytes())));
            String::new()
        },
    );
    found
}

fn replace_runs<'a>(
    text: &'a str,
    wanted: impl Fn(&str) -> bool,
    mut to_text: impl FnMut(WordRun<'a>) -> String,
) -> String {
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
            Some(run) if follows_word && run.continues_with(&word) => run.payloads.push(word.payload),
            _ => {
                decoded.extend(run.take().map(&mut to_text));
                decoded.push_str(if follows_word { "" } else { gap });
                run = Some(WordRun { charset: word.charset, is_base64: word.is_base64, payloads: vec![word.payload] });
            }
        }
        copied = start + word.length;
        from = copied;
    }
    decoded.extend(run.map(to_text));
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
        !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-*.:".contains(&byte));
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

    fn bytes(&self) -> Vec<u8> {
        match self.payloads[..] {
            _ if !self.is_base64 => decode_q(&self.payloads.concat()),
            [payload] => decode_b(payload),
            _ if self.payloads.iter().all(|payload| is_whole_base64(payload)) => {
                self.payloads.iter().flat_map(|payload| decode_b(payload)).collect()
            }
            // The sender encoded the whole text, and then cut that into words.
            _ => decode_b(&self.payloads.concat()),
        }
    }
}

/// Whether an encoder could have written it, with or without padding: the spare bits of its last symbol are zero.
fn is_whole_base64(payload: &str) -> bool {
    let symbols = payload.trim_end_matches('=');
    match (symbols.len() % 4, payload.len() - symbols.len()) {
        (0, 0) => true,
        (2, 0 | 2) => symbols.ends_with(['A', 'Q', 'g', 'w']),
        (3, 0 | 1) => symbols.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        _ => false,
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

    #[test]
    fn base64_may_lack_its_padding_or_be_cut_anywhere() {
        assert_eq!(decode("=?utf-8?B?w6Q?= =?utf-8?B?YQ?= =?utf-8?B?w7Y=?="), "äaö");
        let whole = "w6TDtsO8w58=";
        for at in 1..whole.len() {
            assert_eq!(decode(format!("=?utf-8?B?{}?= =?utf-8?B?{}?=", &whole[..at], &whole[at..])), "äöüß", "{at}");
        }
    }

    #[test]
    fn any_registered_name_is_a_charset() {
        assert_eq!(decode("=?ANSI_X3.4-1968?Q?a?= =?ISO_8859-2:1987?Q?=B1?= =?unicode-1-1-utf-7?Q?+APw-?="), "aąü");
    }
}
